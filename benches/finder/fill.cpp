// Fills a cuckoo table of 2^20 slots by a random walk and by the finder, and prints a table in Markdown.
#include <matchpool.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <vector>

namespace {

constexpr uint64_t ALL_SLOTS = 1 << 20, SEEDS = 21;
constexpr size_t MAX_KICKS = 500, MAX_VISITS = 4096;

uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93u;
    bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93u;
    return bits ^ bits >> 32;
}

void require(bool holds, const char *what) {
    if (holds) return;
    std::fprintf(stderr, "not true: %s\n", what);
    std::exit(1);
}

// Keys of 8 bytes, of which 0 marks a free slot. One hash gives all of a key's buckets.
template <uint32_t CHOICES, uint32_t SLOTS> struct Cuckoo {
    std::vector<uint64_t> keys = std::vector<uint64_t>(ALL_SLOTS);
    uint64_t moves = 0, draws = 1;

    static void buckets_of(uint64_t key, uint64_t *buckets) {
        uint64_t hash = mix(key);
        for (uint32_t choice = 0; choice < CHOICES; choice++)
            buckets[choice] = (hash >> 20 * choice) % (ALL_SLOTS / SLOTS);
    }

    uint64_t &at(uint64_t bucket, uint32_t index) { return keys[bucket * SLOTS + index]; }

    uint32_t slot_with(uint64_t bucket, uint64_t key) {
        for (uint32_t index = 0; index < SLOTS; index++) {
            if (at(bucket, index) == key) return index;
        }
        return MATCHPOOL_NO_SLOT;
    }

    bool has(uint64_t key) {
        uint64_t buckets[CHOICES];
        buckets_of(key, buckets);
        return std::any_of(buckets, buckets + CHOICES,
                           [&](uint64_t it) { return slot_with(it, key) != MATCHPOOL_NO_SLOT; });
    }

    bool settle(uint64_t key, const uint64_t *buckets, uint64_t except) {
        for (uint32_t choice = 0; choice < CHOICES; choice++) {
            uint32_t index = buckets[choice] == except ? MATCHPOOL_NO_SLOT : slot_with(buckets[choice], 0);
            if (index != MATCHPOOL_NO_SLOT) return at(buckets[choice], index) = key, true;
        }
        return false;
    }

    // Each key in hand tries its buckets, and then kicks out a random resident of one that it did not come from.
    bool walk(uint64_t key) {
        uint64_t buckets[CHOICES], from = UINT64_MAX;
        for (size_t kicks = 0;; kicks++, moves++) {
            buckets_of(key, buckets);
            if (settle(key, buckets, from)) return true;
            if (kicks == MAX_KICKS) return false;
            draws = draws * 6364136223846793005u + 1;
            uint64_t choice = (draws >> 48) * (kicks == 0 ? CHOICES : CHOICES - 1) >> 16;
            from = buckets[buckets[choice] == from ? CHOICES - 1 : choice];
            std::swap(key, at(from, (draws >> 32) % SLOTS));
        }
    }

    static uint32_t free_slot(uint64_t bucket, void *table) {
        return static_cast<Cuckoo *>(table)->slot_with(bucket, 0);
    }

    static uint32_t resident_buckets(uint64_t bucket, uint32_t index, uint64_t *buckets, void *table) {
        buckets_of(static_cast<Cuckoo *>(table)->at(bucket, index), buckets);
        return CHOICES;
    }

    bool search(uint64_t key, matchpool_finder *finder, bool tries_first) {
        uint64_t buckets[CHOICES];
        buckets_of(key, buckets);
        if (tries_first && settle(key, buckets, UINT64_MAX)) return true;
        const matchpool_slot *path;
        size_t length;
        if (matchpool_finder_find(finder, buckets, CHOICES, free_slot, resident_buckets, this, &path, &length))
            return false;
        for (size_t to = 0; to + 1 < length; to++)
            at(path[to].bucket, path[to].index) = at(path[to + 1].bucket, path[to + 1].index);
        at(path[length - 1].bucket, path[length - 1].index) = key;
        moves += length - 1;
        return true;
    }
};

struct Method {
    const char *name;
    matchpool_policy policy; // 0 for the walk.
    bool tries_first;
};

constexpr Method METHODS[] = {
    {"random walk", 0, true},
    {"SHORTEST_PATH", MATCHPOOL_POLICY_SHORTEST_PATH, true},
    {"BINARY_BFS", MATCHPOOL_POLICY_BINARY_BFS, true},
    {"SHORTEST_PATH for every key", MATCHPOOL_POLICY_SHORTEST_PATH, false},
};

struct Fill {
    double nanoseconds, moves, load_at_refusal, time_over_walks = 0;
};

// The time and the moves for each key up to `load`. Then it goes on to the first refusal, and checks the table.
template <uint32_t CHOICES, uint32_t SLOTS> Fill fill(const Method &method, double load, uint64_t seed) {
    Cuckoo<CHOICES, SLOTS> table;
    matchpool_finder *finder = nullptr;
    require(!method.policy || !matchpool_finder_new(method.policy, SLOTS, CHOICES, MAX_VISITS, seed, &finder),
            "a finder");
    const uint64_t first = (seed << 32) + 1, count = static_cast<uint64_t>(load * ALL_SLOTS);
    uint64_t tried = 0, refused = 0, first_refused = ALL_SLOTS;
    auto insert_next = [&] {
        if (!(finder ? table.search(first + tried, finder, method.tries_first) : table.walk(first + tried))) {
            first_refused = refused++ ? first_refused : tried;
        }
        tried++;
    };

    std::clock_t start = std::clock();
    while (tried < count) insert_next();
    double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC, keys = static_cast<double>(count);
    double moves = static_cast<double>(table.moves);
    while (refused == 0) insert_next();
    uint64_t kept = 0;
    for (uint64_t key = first; key < first + tried; key++) kept += table.has(key);
    require(kept + refused == tried, "each key that was not refused is found");
    matchpool_finder_free(finder);
    return {seconds * 1e9 / keys, moves / keys, static_cast<double>(first_refused) / ALL_SLOTS};
}

double median(std::vector<Fill> fills, double Fill::*figure) {
    std::sort(fills.begin(), fills.end(),
              [&](const Fill &left, const Fill &right) { return left.*figure < right.*figure; });
    return fills[fills.size() / 2].*figure;
}

template <uint32_t CHOICES, uint32_t SLOTS> void compare(double load) {
    std::vector<Fill> fills[std::size(METHODS)];
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        for (size_t turn = 0; turn < std::size(METHODS); turn++) {
            size_t at = (seed + turn) % std::size(METHODS);
            fills[at].push_back(fill<CHOICES, SLOTS>(METHODS[at], load, seed));
        }
        for (auto &laps : fills) laps.back().time_over_walks = laps.back().nanoseconds / fills[0].back().nanoseconds;
    }
    for (size_t at = 0; at < std::size(METHODS); at++) {
        double moves = median(fills[at], &Fill::moves), time = median(fills[at], &Fill::nanoseconds);
        std::printf("| %u x %u, to %.0f%% | %s | %.3f | %.2f | %.0f | %.2f | %.1f%% |\n", CHOICES, SLOTS, 100 * load,
                    METHODS[at].name, moves, moves / median(fills[0], &Fill::moves), time,
                    median(fills[at], &Fill::time_over_walks), 100 * median(fills[at], &Fill::load_at_refusal));
    }
}

} // namespace

int main() {
    std::puts(
        "| buckets x slots | method | moves a key | over the walk's | ns a key | over the walk's | load at the first "
        "refusal |");
    std::puts("|---|---|--:|--:|--:|--:|--:|");
    compare<2, 4>(0.95);
    compare<3, 1>(0.89);
}

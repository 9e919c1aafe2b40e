#include <array>
#include <stdexcept>

#include "check.hpp"

using namespace matchpool;

/// Keys from 1, in 64 buckets of two slots. 0 marks a free slot.
struct OwnTable {
    std::array<std::array<std::uint64_t, 2>, 64> slots{};

    static std::array<std::uint64_t, 2> buckets_of(std::uint64_t key) { return {key * key % 61, key * 37 % 64}; }

    Status insert(Finder &finder, std::uint64_t key) {
        const auto path = finder.find(
            buckets_of(key),
            [&](std::uint64_t bucket) { return slots[bucket][0] == 0 ? 0 : slots[bucket][1] == 0 ? 1 : -1; },
            [&](std::uint64_t bucket, std::uint32_t index, Span<std::uint64_t> out) {
                for (std::size_t at = 0; at < out.size(); at++) out[at] = buckets_of(slots[bucket][index])[at];
                return out.size();
            });
        for (std::size_t at = 0; at < path->size(); at++) {
            (*this)[(*path)[at]] = at + 1 < path->size() ? (*this)[(*path)[at + 1]] : key;
        }
        return path.status();
    }
    std::uint64_t &operator[](Finder::Slot slot) { return slots[slot.bucket][slot.index]; }
    bool contains(std::uint64_t key) const {
        for (std::uint64_t bucket : buckets_of(key)) {
            if (slots[bucket][0] == key || slots[bucket][1] == key) return true;
        }
        return false;
    }
};

static void places_what_a_pool_places(Policy policy) {
    Finder finder = *Finder::create(policy, 2, 2, 64);
    Pool pool = *Pool::create(Policy::ShortestPath, 64);
    SAYS(pool.set_capacity(all_servers, 2), Ok);
    OwnTable table;
    for (std::uint64_t key = 1; key < 150; key++) {
        const auto [first, second] = OwnTable::buckets_of(key);
        CHECK(table.insert(finder, key) == pool.insert(key, {std::uint32_t(first), std::uint32_t(second)}).status());
    }
    for (std::uint64_t key = 1; key < 150; key++) CHECK(table.contains(key) == pool.query(key).ok());
    CHECK(pool.count(Counter::Moves) > 0 && finder.visits() > 1 && finder.bytes() > 0);
}

static int stays(std::uint64_t, std::uint32_t, Span<std::uint64_t>) { return 0; }

static void reads_each_kind_of_answer() {
    Finder finder = *Finder::create(Policy::ShortestPath, 4, 2, 16);
    const auto free_in_nine = [](std::uint64_t bucket) {
        return bucket == 9 ? std::optional<std::size_t>(3) : std::nullopt;
    };
    const auto path = finder.find({5, 9}, free_in_nine, stays);
    CHECK(path && path->size() == 1 && (*path)[0].bucket == 9 && (*path)[0].index == 3);
    SAYS(finder.find({5}, [](std::uint64_t) { return Finder::no_slot; }, stays), NoRoom);
    SAYS(finder.find({5}, [](std::uint64_t) { return SIZE_MAX; }, stays), NoRoom);
    SAYS(finder.find({5}, [](std::uint64_t) { return std::uint64_t{1} << 32; }, stays), ErrInvalid);
    SAYS(finder.find({1, 2, 3}, free_in_nine, stays), ErrInvalid);
    CHECK(mentions(finder.message(), "3"));
    SAYS(Finder().find({9}, free_in_nine, stays), ErrNull);
    SAYS(Finder::create(Policy::Tiered, 4, 2, 16), ErrUnsupported);
}

#if MATCHPOOL_HAS_EXCEPTIONS
static void throws_after_the_search() {
    Finder finder = *Finder::create(Policy::ShortestPath, 4, 2, 16);
    int calls = 0;
    const auto fails = [&](auto...) -> int { throw std::runtime_error(std::to_string(++calls)); };
    const auto full = [](std::uint64_t) { return -1; };
    CHECK(mentions(thrown<std::runtime_error>([&] { (void)finder.find({1, 2}, fails, stays); })->what(), "1"));
    CHECK(mentions(thrown<std::runtime_error>([&] { (void)finder.find({1, 2}, full, fails); })->what(), "2"));
    CHECK(calls == 2 && finder.find({1}, [](std::uint64_t) { return 0; }, stays));
}
#endif

int main() {
    places_what_a_pool_places(Policy::ShortestPath);
    places_what_a_pool_places(Policy::BinaryBfs);
    reads_each_kind_of_answer();
#if MATCHPOOL_HAS_EXCEPTIONS
    throws_after_the_search();
#endif
}

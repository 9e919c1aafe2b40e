// The tables that C and C++ programs use, each behind the loops that the benchmark times. The peers are inlined into
// those loops; matchpool is called through its shared library. contenders.rs loads this and mirrors its types.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <iterator>

// g++ 12 takes a function that only prefetches for one without effect, and drops the peers' calls to theirs.
#if defined(__x86_64__) && !defined(__clang__)
#include <immintrin.h>
static inline void kept_prefetch(const void *address, int = 0, int = 0) { asm volatile("prefetcht0 %a0" : : "p"(address)); }
#define __builtin_prefetch kept_prefetch
#endif

// The allocator of pages.rs.
using Resize = void *(*)(void *start, size_t old_size, size_t size, size_t align);
static Resize resize;

// khash does not say how large a block was, so each has its size before it.
static void *khash_resize(void *items, size_t size) {
    size_t *block = items ? static_cast<size_t *>(items) - 2 : nullptr;
    block = static_cast<size_t *>(resize(block, block ? *block : 0, size ? size + 16 : 0, 16));
    if (!block) return nullptr;
    *block = size + 16;
    return block + 2;
}
#define kmalloc(size) khash_resize(nullptr, size)
#define kcalloc(count, size) std::memset(kmalloc((count) * (size)), 0, (count) * (size))
#define krealloc(items, size) khash_resize(items, size)
#define kfree(items) khash_resize(items, 0)

#include <absl/container/flat_hash_map.h>
#include <boost/unordered/unordered_flat_map.hpp>
#include <htslib/khash.h>
#include <libcuckoo/cuckoohash_map.hh>

#include "matchpool.h"

// What an exported function is to its caller: reached through the linkage table, and never inlined.
#define CALLED template <class Key, class Value> [[gnu::visibility("default"), gnu::noipa, gnu::flatten]]

template <class T> struct Paged {
    using value_type = T;

    Paged() = default;
    template <class U> Paged(const Paged<U> &) {}
    T *allocate(size_t count) { return static_cast<T *>(resize(nullptr, 0, count * sizeof(T), alignof(T))); }
    void deallocate(T *items, size_t count) { resize(items, count * sizeof(T), 0, alignof(T)); }
    bool operator==(const Paged &) const { return true; }
    bool operator!=(const Paged &) const { return false; }
};

template <size_t Words> struct Wide {
    uint64_t words[Words];
    bool operator==(const Wide &other) const { return std::memcmp(words, other.words, sizeof words) == 0; }
};

// One wide multiplication for every 16 bytes: as cheap as a good hash gets, and cheaper than matchpool's own.
struct Hash {
    using is_avalanching = void;

    static uint64_t fold(uint64_t left, uint64_t right) {
        __uint128_t product = static_cast<__uint128_t>(left) * right;
        return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
    }
    size_t operator()(uint64_t key) const noexcept { return fold(key, 0x9e3779b97f4a7c15); }
    template <size_t Words> size_t operator()(const Wide<Words> &key) const noexcept {
        uint64_t state = 0x9e3779b97f4a7c15;
        for (size_t at = 0; at < Words; at += 2) state = fold(key.words[at] ^ state, key.words[at + 1] ^ 0xd6e8feb86659fd93);
        return state;
    }
};

template <class Key, class Value> struct Matchpool {
    matchpool_table *table;

    explicit Matchpool(size_t entries) {
        if (matchpool_table_new(sizeof(Key), sizeof(Value), entries, 1, &table) != MATCHPOOL_OK) std::abort();
    }
    ~Matchpool() { matchpool_table_free(table); }
    bool insert(const Key &key, Value value) { return matchpool_table_insert(table, &key, &value) == MATCHPOOL_OK; }
    bool get(const Key &key, Value &value) { return matchpool_table_get(table, &key, &value) == MATCHPOOL_OK; }
    bool remove(const Key &key) { return matchpool_table_remove(table, &key, nullptr) == MATCHPOOL_OK; }
    Value &counter(const Key &key) {
        void *value;
        if (matchpool_table_find_or_insert(table, &key, &value) < 0) std::abort();
        return *static_cast<Value *>(value);
    }
};

template <class Key, class Value> struct Dense : Matchpool<Key, Value> {
    explicit Dense(size_t entries) : Matchpool<Key, Value>(entries) {
        if (matchpool_table_set_dense(this->table, true) != MATCHPOOL_OK) std::abort();
    }
};

template <class Key, class Value, template <class...> class Map> struct Standard {
    Map<Key, Value, Hash, std::equal_to<Key>, Paged<std::pair<const Key, Value>>> map;

    explicit Standard(size_t entries) { map.reserve(entries); }
    bool insert(const Key &key, Value value) { return map.try_emplace(key, value).second; }
    bool get(const Key &key, Value &value) {
        auto found = map.find(key);
        if (found == map.end()) return false;
        value = found->second;
        return true;
    }
    bool remove(const Key &key) { return map.erase(key) == 1; }
    Value &counter(const Key &key) { return map[key]; }
};
template <class Key, class Value> using Boost = Standard<Key, Value, boost::unordered_flat_map>;
template <class Key, class Value> using Abseil = Standard<Key, Value, absl::flat_hash_map>;

CALLED bool called_insert(void *map, const Key *key, const Value *value) {
    return map && key && value && static_cast<Boost<Key, Value> *>(map)->insert(*key, *value);
}
CALLED bool called_get(void *map, const Key *key, Value *value) {
    return map && key && value && static_cast<Boost<Key, Value> *>(map)->get(*key, *value);
}
CALLED bool called_remove(void *map, const Key *key) {
    return map && key && static_cast<Boost<Key, Value> *>(map)->remove(*key);
}
CALLED void called_counter(void *map, const Key *key, Value **value) {
    if (map && key && value) *value = &static_cast<Boost<Key, Value> *>(map)->counter(*key);
}

// Boost behind calls like matchpool's, to show what those cost.
template <class Key, class Value> struct CalledBoost {
    Boost<Key, Value> map;

    explicit CalledBoost(size_t entries) : map(entries) {}
    bool insert(const Key &key, Value value) { return called_insert(&map, &key, &value); }
    bool get(const Key &key, Value &value) { return called_get(&map, &key, &value); }
    bool remove(const Key &key) { return called_remove<Key, Value>(&map, &key); }
    Value &counter(const Key &key) {
        Value *value;
        called_counter(&map, &key, &value);
        return *value;
    }
};

// Locked once and for all, which is its fastest way for one thread.
template <class Key, class Value> struct Libcuckoo {
    using Map = libcuckoo::cuckoohash_map<Key, Value, Hash, std::equal_to<Key>, Paged<std::pair<const Key, Value>>>;
    Map shared;
    typename Map::locked_table map;

    explicit Libcuckoo(size_t entries) : shared(entries), map(shared.lock_table()) {}
    bool insert(const Key &key, Value value) { return map.insert(key, value).second; }
    bool get(const Key &key, Value &value) {
        auto found = map.find(key);
        if (found == map.end()) return false;
        value = found->second;
        return true;
    }
    bool remove(const Key &key) { return map.erase(key) == 1; }
    Value &counter(const Key &key) { return map.insert(key, Value{}).first->second; }
};

template <class Key, class Value> struct Khash;
#define KHASH_HASH(key) static_cast<khint_t>(Hash()(key))
#define KHASH_EQUAL(left, right) ((left) == (right))
#define KHASH_FOR(name, Word)                                                                                          \
    KHASH_INIT(name, Word, Word, 1, KHASH_HASH, KHASH_EQUAL)                                                           \
    template <> struct Khash<Word, Word> {                                                                             \
        khash_t(name) *map = kh_init(name);                                                                            \
                                                                                                                       \
        explicit Khash(size_t entries) { kh_resize(name, map, static_cast<khint_t>(entries * 100 / 77 + 1)); }         \
        ~Khash() { kh_destroy(name, map); }                                                                            \
        bool insert(Word key, Word value) {                                                                            \
            int is_new;                                                                                                \
            khint_t at = kh_put(name, map, key, &is_new);                                                              \
            if (is_new > 0) kh_value(map, at) = value;                                                                 \
            return is_new > 0;                                                                                         \
        }                                                                                                              \
        bool get(Word key, Word &value) {                                                                              \
            khint_t at = kh_get(name, map, key);                                                                       \
            if (at == kh_end(map)) return false;                                                                       \
            value = kh_value(map, at);                                                                                 \
            return true;                                                                                               \
        }                                                                                                              \
        bool remove(Word key) {                                                                                        \
            khint_t at = kh_get(name, map, key);                                                                       \
            kh_del(name, map, at);                                                                                     \
            return at != kh_end(map);                                                                                  \
        }                                                                                                              \
        Word &counter(Word key) {                                                                                      \
            int is_new;                                                                                                \
            khint_t at = kh_put(name, map, key, &is_new);                                                              \
            if (is_new > 0) kh_value(map, at) = 0;                                                                     \
            return kh_value(map, at);                                                                                  \
        }                                                                                                              \
    };
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion" // In khash's own macros.
KHASH_FOR(of_4, uint32_t)
KHASH_FOR(of_8, uint64_t)
#pragma GCC diagnostic pop

// Gives the calls that succeeded, or the sum of the values found.
using Loop = uint64_t (*)(void *table, const void *keys, const uint64_t *values, size_t count);

struct Contender {
    const char *name;
    size_t key_size, value_size;
    void *(*make)(size_t entries);
    void (*destroy)(void *table);
    size_t (*bytes)(void *table);
    Loop insert, count, get, chase, remove, churn, insert_batch, get_batch;
};

#define LOOP(name)                                                                                                     \
    [[gnu::flatten]] static uint64_t name(void *opaque, const void *bytes, [[maybe_unused]] const uint64_t *values,    \
                                          size_t count)

template <class Key, class Value, template <class, class> class Of> struct Loops {
    using Table = Of<Key, Value>;

    static Table &table(void *opaque) { return *static_cast<Table *>(opaque); }
    static const Key *keys(const void *bytes) { return static_cast<const Key *>(bytes); }

    LOOP(insert) {
        uint64_t added = 0;
        for (size_t at = 0; at < count; at++) added += table(opaque).insert(keys(bytes)[at], Value(values[at]));
        return added;
    }
    // Gives the keys that were new.
    LOOP(tally) {
        uint64_t added = 0;
        for (size_t at = 0; at < count; at++) added += ++table(opaque).counter(keys(bytes)[at]) == 1;
        return added;
    }
    LOOP(get) {
        uint64_t sum = 0;
        Value value;
        for (size_t at = 0; at < count; at++)
            if (table(opaque).get(keys(bytes)[at], value)) sum += value;
        return sum;
    }
    // Each value is the next key.
    LOOP(chase) {
        Value key = 0;
        if constexpr (std::is_same_v<Key, Value>) {
            key = *keys(bytes);
            while (count-- > 0 && table(opaque).get(key, key)) {}
        }
        return key;
    }
    LOOP(remove) {
        uint64_t removed = 0;
        for (size_t at = 0; at < count; at++) removed += table(opaque).remove(keys(bytes)[at]);
        return removed;
    }
    // Keys come in pairs: one leaves and one arrives.
    LOOP(churn) {
        uint64_t done = 0;
        for (size_t at = 0; at < count; at += 2) {
            done += table(opaque).remove(keys(bytes)[at]);
            done += table(opaque).insert(keys(bytes)[at + 1], Value(at));
        }
        return done;
    }
    LOOP(insert_batch) {
        size_t stored;
        matchpool_table_put_batch(table(opaque).table, bytes, values, count, &stored);
        return stored;
    }
    LOOP(get_batch) {
        constexpr size_t batch = 1024;
        uint64_t sum = 0;
        Value answers[batch];
        uint8_t found[batch];
        for (size_t start = 0; start < count; start += batch) {
            size_t size = std::min(batch, count - start);
            matchpool_table_get_batch(table(opaque).table, keys(bytes) + start, size, answers, found);
            for (size_t at = 0; at < size; at++) sum += found[at] ? answers[at] : 0;
        }
        return sum;
    }

    static constexpr Contender named(const char *name) {
        auto make = [](size_t entries) -> void * { return new Table(entries); };
        auto destroy = [](void *opaque) { delete &table(opaque); };
        Contender contender{name,   sizeof(Key), sizeof(Value), make,   destroy, nullptr, insert,
                            tally,  get,         chase,         remove, churn,   nullptr, nullptr};
        if constexpr (std::is_base_of_v<Matchpool<Key, Value>, Table>) {
            contender.bytes = [](void *opaque) { return matchpool_table_bytes(table(opaque).table); };
            if (sizeof(Value) == sizeof(uint64_t)) contender.insert_batch = insert_batch;
            contender.get_batch = get_batch;
        }
        return contender;
    }
};

#define PAIR(Key, Value) Loops<Key, Value, Matchpool>::named("matchpool"), Loops<Key, Value, Boost>::named("boost")
#define ALL(Word)                                                                                                      \
    PAIR(Word, Word), Loops<Word, Word, Dense>::named("matchpool, dense"),                                             \
        Loops<Word, Word, CalledBoost>::named("boost, called"), Loops<Word, Word, Abseil>::named("abseil"),            \
        Loops<Word, Word, Khash>::named("khash")

constexpr Contender all[] = {ALL(uint64_t), Loops<uint64_t, uint64_t, Libcuckoo>::named("libcuckoo"), ALL(uint32_t),
                             PAIR(Wide<2>, uint64_t), PAIR(Wide<4>, uint64_t)};

extern "C" [[gnu::visibility("default")]] const void *contender(size_t number, Resize allocator) {
    resize = allocator;
    return number < std::size(all) ? &all[number] : nullptr;
}

// Three tables of 8-byte keys and values behind the same calls. The peers are inlined, and hash with one wide
// multiplication; matchpool is called through its shared library.
#pragma once

#include <matchpool.h>
#include <oneapi/tbb/concurrent_hash_map.h>
#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <libcuckoo/cuckoohash_map.hh>

inline void require(bool holds, const char *what) {
    if (holds) return;
    std::fprintf(stderr, "not true: %s\n", what);
    std::abort();
}

class Matchpool {
    matchpool_concurrent *table;

    static bool add_one(void *value, bool, void *) { return ++*static_cast<uint64_t *>(value), true; }

public:
    explicit Matchpool(size_t room) { require(!matchpool_concurrent_new(8, 8, room, 1, &table), "a table is made"); }
    Matchpool(const Matchpool &) = delete;
    ~Matchpool() { matchpool_concurrent_free(table); }
    bool insert(uint64_t key, uint64_t value) { return !matchpool_concurrent_insert(table, &key, &value); }
    bool get(uint64_t key, uint64_t &value) { return !matchpool_concurrent_get(table, &key, &value); }
    bool remove(uint64_t key) { return !matchpool_concurrent_remove(table, &key, nullptr); }
    bool count(uint64_t key) { return matchpool_concurrent_update(table, &key, add_one, nullptr) >= 0; }
    size_t len() { return matchpool_concurrent_len(table); }
};

struct PeerHash {
    size_t operator()(uint64_t key) const { return hash(key); }
    static bool equal(uint64_t left, uint64_t right) { return left == right; }
    static size_t hash(uint64_t key) {
        __extension__ auto product = static_cast<unsigned __int128>(key) * 0x9e3779b97f4a7c15;
        return static_cast<size_t>(product ^ product >> 64);
    }
};

// Asks for huge pages, as matchpool does.
template <class Item> struct HugePages : std::allocator<Item> {
    template <class Other> struct rebind {
        using other = HugePages<Other>;
    };

    HugePages() = default;
    template <class Other> HugePages(const HugePages<Other> &) {}

    static bool is_large(size_t count) { return count * sizeof(Item) >= 2 << 20; }

    Item *allocate(size_t count) {
        if (!is_large(count)) return std::allocator<Item>::allocate(count);
        void *start = mmap(nullptr, count * sizeof(Item), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        require(start != MAP_FAILED, "there is memory");
        madvise(start, count * sizeof(Item), MADV_HUGEPAGE);
        return static_cast<Item *>(start);
    }

    void deallocate(Item *start, size_t count) {
        if (!is_large(count)) return std::allocator<Item>::deallocate(start, count);
        munmap(start, count * sizeof(Item));
    }
};

template <template <class> class Allocator> class Libcuckoo {
    libcuckoo::cuckoohash_map<uint64_t, uint64_t, PeerHash, std::equal_to<uint64_t>,
                              Allocator<std::pair<const uint64_t, uint64_t>>>
        map;

public:
    explicit Libcuckoo(size_t room) : map(room > 0 ? room : libcuckoo::DEFAULT_SIZE) {}
    bool insert(uint64_t key, uint64_t value) { return map.insert(key, value); }
    bool get(uint64_t key, uint64_t &value) { return map.find(key, value); }
    bool remove(uint64_t key) { return map.erase(key); }
    bool count(uint64_t key) {
        return map.upsert(key, [](uint64_t &value) { value++; }, uint64_t{1}), true;
    }
    size_t len() { return map.size(); }
};

class Tbb {
    using Map = tbb::concurrent_hash_map<uint64_t, uint64_t, PeerHash>;
    Map map;

public:
    explicit Tbb(size_t room) : map(room) {}
    bool insert(uint64_t key, uint64_t value) { return map.insert({key, value}); }
    bool get(uint64_t key, uint64_t &value) {
        Map::const_accessor entry;
        return map.find(entry, key) && (value = entry->second, true);
    }
    bool remove(uint64_t key) { return map.erase(key); }
    bool count(uint64_t key) {
        Map::accessor entry;
        map.insert(entry, key);
        return entry->second++, true;
    }
    size_t len() { return map.size(); }
};

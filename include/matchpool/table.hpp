// Part of matchpool.hpp: the hash table.

#ifndef MATCHPOOL_TABLE_HPP
#define MATCHPOOL_TABLE_HPP

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "handle.hpp"
#include "span.hpp"

namespace matchpool {

enum class TableCounter : matchpool_table_counter {
    Capacity = MATCHPOOL_TABLE_COUNTER_CAPACITY,
    Evictions = MATCHPOOL_TABLE_COUNTER_EVICTIONS,
    LongestPath = MATCHPOOL_TABLE_COUNTER_LONGEST_PATH,
    Rebuilds = MATCHPOOL_TABLE_COUNTER_REBUILDS,
    KeySize = MATCHPOOL_TABLE_COUNTER_KEY_SIZE,
    ValueSize = MATCHPOOL_TABLE_COUNTER_VALUE_SIZE,
    Choices = MATCHPOOL_TABLE_COUNTER_CHOICES,
    Fixed = MATCHPOOL_TABLE_COUNTER_FIXED,
};

/// In place of a hash: the library hashes and compares a key's bytes, which is the fastest way.
struct ByteHash {};

/// The value of a set. Like any empty type, it takes no room.
struct NoValue {};

namespace detail {

template <class T>
inline constexpr bool stateless = std::is_empty_v<T> && std::is_default_constructible_v<T>;

/// Holds a table's hash and equality. Those without state need no holding.
template <class Hash, class Equal, bool = stateless<Hash> && stateless<Equal>>
class Callbacks {
protected:
    bool keep(Hash, Equal) noexcept { return true; }
    void share(const Callbacks &) noexcept {}
    void *context() const noexcept { return nullptr; }
    static Hash hash_in(void *) noexcept { return Hash(); }
    static Equal equal_in(void *) noexcept { return Equal(); }
};

/// Others live on the heap, where a move leaves them and clones share them.
template <class Hash, class Equal>
class Callbacks<Hash, Equal, false> {
protected:
    bool keep(Hash hash, Equal equal) noexcept {
        shared_.reset(new (std::nothrow) Shared{std::move(hash), std::move(equal), {1}});
        return shared_ != nullptr;
    }
    void share(const Callbacks &other) noexcept {
        ++other.shared_->owners;
        shared_.reset(other.shared_.get());
    }
    void *context() const noexcept { return shared_.get(); }
    static const Hash &hash_in(void *shared) noexcept { return static_cast<Shared *>(shared)->hash; }
    static const Equal &equal_in(void *shared) noexcept { return static_cast<Shared *>(shared)->equal; }

private:
    struct Shared {
        Hash hash;
        Equal equal;
        std::atomic<std::size_t> owners;
    };
    struct Leave {
        void operator()(Shared *shared) const noexcept {
            if (--shared->owners == 0) delete shared;
        }
    };
    std::unique_ptr<Shared, Leave> shared_;
};

}  // namespace detail

/// A cuckoo hash table. A Hash or an Equal of your own must not throw.
template <class K, class V, class Hash = ByteHash, class Equal = std::equal_to<K>>
class Table : public detail::Handle<matchpool_table, matchpool_table_free, matchpool_table_message>,
              private detail::Callbacks<Hash, Equal> {
    static constexpr bool by_bytes = std::is_same_v<Hash, ByteHash>;
    static constexpr std::size_t value_size = std::is_empty_v<V> ? 0 : sizeof(V);

    static_assert(std::is_trivially_copyable_v<K> && std::is_trivially_copyable_v<V>,
                  "a matchpool::Table moves keys and values as bytes, so they must be trivially copyable");
    static_assert(alignof(K) <= 16 && alignof(V) <= 16, "a matchpool::Table aligns keys and values to at most 16 bytes");
    static_assert(!by_bytes || std::has_unique_object_representations_v<K>,
                  "this key type has padding or floating-point members, so equal keys can differ in their bytes: "
                  "give the matchpool::Table a Hash");
    static_assert(!by_bytes || std::is_same_v<Equal, std::equal_to<K>>, "an Equal of your own needs a Hash of your own");

    template <class Value>
    class Iterator;

public:
    using key_type = K;
    using mapped_type = V;
    using iterator = Iterator<V>;
    using const_iterator = Iterator<const V>;

    /// Holds `entries` without growing. Choose the seed at random if others choose your keys.
    static Result<Table> create(std::size_t entries = 0, std::uint64_t seed = 0, Hash hash = Hash(),
                                Equal equal = Equal()) noexcept {
        Result<Table> table = make<Table>(matchpool_table_new, sizeof(K), value_size, entries, seed);
        if constexpr (!by_bytes) {
            if (!table) return table;
            if (!table->keep(std::move(hash), std::move(equal))) return {Status::ErrNoMemory, Table()};
            const Status status{matchpool_table_set_hash(table->raw_, call_hash, call_equal, table->context())};
            if (status != Status::Ok) return {status, Table()};
        }
        return table;
    }
    Result<Table> clone() const noexcept {
        Result<Table> copy = make<Table>(matchpool_table_clone, raw_);
        if (copy) copy->share(*this);
        return copy;
    }
    /// ErrInvalid if the snapshot's keys or values have another size.
    static Result<Table> load(Span<const std::uint8_t> snapshot) noexcept {
        static_assert(by_bytes, "a matchpool::Table with a Hash of your own has no snapshots");
        Result<Table> table = make<Table>(matchpool_table_load, snapshot.data(), snapshot.size());
        const bool fits =
            table->count(TableCounter::KeySize) == sizeof(K) && table->count(TableCounter::ValueSize) == value_size;
        if (table && !fits) return {Status::ErrInvalid, Table()};
        return table;
    }
    Result<std::vector<std::uint8_t>> save() const { return list<std::uint8_t>(matchpool_table_save); }
    /// Gives the snapshot's size, with ErrLimit if the buffer is too small.
    Result<std::size_t> save(Span<std::uint8_t> buffer) const noexcept {
        return output<std::size_t>(matchpool_table_save, buffer.data(), buffer.size());
    }

    /// Keeps an old value, and says Exists.
    Status insert(const K &key, const V &value) noexcept {
        return Status{matchpool_table_insert(raw_, std::addressof(key), std::addressof(value))};
    }
    Status insert(const K &key) noexcept {
        static_assert(value_size == 0, "only a set takes a key without a value");
        return Status{matchpool_table_insert(raw_, std::addressof(key), nullptr)};
    }
    /// Replaces an old value.
    Status put(const K &key, const V &value) noexcept {
        return Status{matchpool_table_put(raw_, std::addressof(key), std::addressof(value))};
    }
    std::optional<V> get(const K &key) const noexcept {
        const V *value = find(key);
        return value ? std::optional<V>(*value) : std::nullopt;
    }
    bool contains(const K &key) const noexcept {
        return matchpool_table_get(raw_, std::addressof(key), nullptr) == MATCHPOOL_OK;
    }
    /// The value in place, or null. It stays valid as matchpool.h says, until a new key is stored.
    const V *find(const K &key) const noexcept {
        return static_cast<V *>(*output<void *>(matchpool_table_find, std::addressof(key)));
    }
    V *find(const K &key) noexcept { return const_cast<V *>(std::as_const(*this).find(key)); }
    /// The value in place, with Ok if it was added as zero bytes and with Exists if it was there; otherwise null.
    Result<V *> find_or_insert(const K &key) noexcept {
        const Result<void *> value = output<void *>(matchpool_table_find_or_insert, std::addressof(key));
        return {value.status(), static_cast<V *>(*value)};
    }
    /// Gives the value that the key had.
    std::optional<V> remove(const K &key) noexcept {
        alignas(V) unsigned char value[sizeof(V)];
        if (matchpool_table_remove(raw_, std::addressof(key), value) != MATCHPOOL_OK) return std::nullopt;
        return *std::launder(reinterpret_cast<V *>(value));
    }

    /// Gives the number stored, whatever the status. A set needs no `values`.
    Result<std::size_t> put_batch(Span<const K> keys, Span<const V> values = {}) noexcept {
        if (value_size > 0 && values.size() != keys.size()) return {Status::ErrInvalid, 0};
        return output<std::size_t>(matchpool_table_put_batch, keys.data(), values.data(), keys.size());
    }
    Status get_batch(Span<const K> keys, Span<V> values, Span<std::uint8_t> found) const noexcept {
        if ((value_size > 0 && values.size() != keys.size()) || found.size() != keys.size()) return Status::ErrInvalid;
        return Status{matchpool_table_get_batch(raw_, keys.data(), keys.size(), values.data(), found.data())};
    }

    /// For `for (auto [key, value] : table)`, which binds references. The loop may remove keys, but not add any.
    iterator begin() noexcept { return iterator(raw_); }
    iterator end() noexcept { return {}; }
    const_iterator begin() const noexcept { return const_iterator(raw_); }
    const_iterator end() const noexcept { return {}; }

    std::size_t size() const noexcept { return matchpool_table_len(raw_); }
    bool empty() const noexcept { return size() == 0; }
    std::size_t slots() const noexcept { return matchpool_table_slots(raw_); }
    std::size_t bytes() const noexcept { return matchpool_table_bytes(raw_); }
    std::uint64_t count(TableCounter counter) const noexcept {
        return *output<std::uint64_t>(matchpool_table_count, matchpool_table_counter(counter));
    }

    Status reserve(std::size_t entries) noexcept { return Status{matchpool_table_reserve(raw_, entries)}; }
    Status shrink() noexcept { return Status{matchpool_table_shrink(raw_)}; }
    Status clear() noexcept { return Status{matchpool_table_clear(raw_)}; }
    Status set_fixed(bool fixed) noexcept { return Status{matchpool_table_set_fixed(raw_, fixed)}; }
    Status set_choices(std::uint32_t choices) noexcept { return Status{matchpool_table_set_choices(raw_, choices)}; }

private:
    static std::uint64_t call_hash(const void *key, void *state) noexcept {
        return static_cast<std::uint64_t>(Table::hash_in(state)(*static_cast<const K *>(key)));
    }
    static bool call_equal(const void *left, const void *right, void *state) noexcept {
        return Table::equal_in(state)(*static_cast<const K *>(left), *static_cast<const K *>(right));
    }

    template <class Value>
    class Iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using difference_type = std::ptrdiff_t;
        using value_type = std::pair<K, V>;
        using reference = std::pair<const K &, Value &>;
        using pointer = void;

        Iterator() noexcept = default;
        reference operator*() const noexcept { return {*static_cast<const K *>(key_), *static_cast<Value *>(value_)}; }
        Iterator &operator++() noexcept {
            if (matchpool_table_next_in_place(table_, &cursor_, &key_, &value_) != MATCHPOOL_OK) key_ = nullptr;
            return *this;
        }
        Iterator operator++(int) noexcept {
            const Iterator before = *this;
            ++*this;
            return before;
        }
        bool operator==(const Iterator &other) const noexcept { return key_ == other.key_; }
        bool operator!=(const Iterator &other) const noexcept { return key_ != other.key_; }

    private:
        friend class Table;
        explicit Iterator(const matchpool_table *table) noexcept : table_(table) { ++*this; }

        const matchpool_table *table_ = nullptr;
        std::size_t cursor_ = 0;
        const void *key_ = nullptr;
        void *value_ = nullptr;
    };
};

template <class K, class Hash = ByteHash, class Equal = std::equal_to<K>>
using Set = Table<K, NoValue, Hash, Equal>;

}  // namespace matchpool

#endif  // MATCHPOOL_TABLE_HPP

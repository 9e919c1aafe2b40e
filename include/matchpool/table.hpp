// Part of matchpool.hpp: the hash table.

#ifndef MATCHPOOL_TABLE_HPP
#define MATCHPOOL_TABLE_HPP

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "handle.hpp"
#include "keys.hpp"
#include "span.hpp"

#define MATCHPOOL_DANGLES \
    [[deprecated("the key would view a temporary string: keep the string for as long as the entry")]]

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
    Dense = MATCHPOOL_TABLE_COUNTER_DENSE,
};

/// A cuckoo hash table. A Hash or an Equal of your own must not throw.
///
/// It comes from `create`. `Table<int, int> table;` is an empty handle, which stores nothing and gives null pointers.
template <class K, class V, class Hash = ByteHash, class Equal = std::equal_to<K>>
class Table : public detail::Handle<matchpool_table, matchpool_table_free, matchpool_table_message>,
              private detail::Callbacks<Hash, Equal> {
    using Entries = detail::Entries<K, V, Hash, Equal>;
    static constexpr std::size_t value_size = Entries::value_size;
    static_assert(sizeof(Entries) > 0, "this runs the checks of the types");

    template <class Value>
    class Iterator;

public:
    using key_type = K;
    using mapped_type = V;
    using iterator = Iterator<V>;
    using const_iterator = Iterator<const V>;

    /// Holds `entries` without growing. Choose the seed at random if others choose your keys.
    template <class E = Entries, std::enable_if_t<!E::by_address, int> = 0>
    static Result<Table> create(std::size_t entries = 0, std::uint64_t seed = 0, Hash hash = Hash(),
                                Equal equal = Equal()) noexcept {
        return start(entries, seed, std::move(hash), std::move(equal));
    }
    template <class E = Entries, std::enable_if_t<E::by_address, int> = 0>
    [[deprecated("these keys are addresses, so equal strings differ: use std::string_view, or else const void *")]]
    static Result<Table> create(std::size_t entries = 0, std::uint64_t seed = 0, Hash = {}, Equal = {}) noexcept {
        return start(entries, seed, {}, {});
    }
    Result<Table> clone() const noexcept {
        Result<Table> copy = make<Table>(matchpool_table_clone, raw_);
        if (copy) copy->share(*this);
        return copy;
    }
    /// ErrInvalid if the snapshot's keys or values have another size. Only keys that go by their bytes have snapshots.
    static Result<Table> load(Span<const std::uint8_t> snapshot) noexcept {
        static_assert(!Entries::by_own_hash, "a matchpool::Table with a Hash of your own has no snapshots");
        if (Entries::by_contents) return {Status::ErrUnsupported, Table()};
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
    /// The value in place, added as `V()` if need be; null if it could not be. To count:
    /// `if (int *count = table.entry(key)) ++*count;`
    [[nodiscard]] V *entry(const K &key) noexcept { return *find_or_make(key); }
    /// The value in place, with Ok if it was added as zero bytes and with Exists if it was there; otherwise null.
    ///
    /// A trap: the Result is true only for Ok, so `if (auto count = table.find_or_insert(key)) ++**count;` counts each
    /// key once. Use `entry` for that.
    Result<V *> find_or_insert(const K &key) noexcept {
        const Result<void *> value = output<void *>(matchpool_table_find_or_insert, std::addressof(key));
        return {value.status(), static_cast<V *>(*value)};
    }
    /// Gives the value that the key had.
    std::optional<V> remove(const K &key) noexcept {
        detail::RawValue<V> value;
        if (matchpool_table_remove(raw_, std::addressof(key), value.bytes) != MATCHPOOL_OK) return std::nullopt;
        return value.get();
    }
    /// Gives the number of keys removed: 1 or 0.
    std::size_t erase(const K &key) noexcept {
        return matchpool_table_remove(raw_, std::addressof(key), nullptr) == MATCHPOOL_OK;
    }
    /// Gives the iterator after it.
    template <class Value>
    Iterator<Value> erase(Iterator<Value> at) noexcept {
        erase(at->first);
        return ++at;
    }

#if MATCHPOOL_HAS_EXCEPTIONS
    /// As `entry`, but throws std::bad_alloc, or a StatusError. Adding a key may move the other values, so
    /// `table[a] = table[b]` is safe only if `a` is there already.
    V &operator[](const K &key) {
        const Result<V *> value = find_or_make(key);
        if (*value) return **value;
        if (value.status() == Status::ErrNoMemory) throw std::bad_alloc();
        throw StatusError(value.status());
    }
    const V &at(const K &key) const {
        if (const V *value = find(key)) return *value;
        throw std::out_of_range("the matchpool::Table has no such key");
    }
    V &at(const K &key) { return const_cast<V &>(std::as_const(*this).at(key)); }

    template <class Text, detail::IfDangling<K, Text> = 0>
    MATCHPOOL_DANGLES V &operator[](Text &&key) {
        return (*this)[K(key)];
    }
#endif
    template <class Text, detail::IfDangling<K, Text> = 0, class... Value>
    MATCHPOOL_DANGLES Status insert(Text &&key, const Value &...value) noexcept {
        return insert(K(key), value...);
    }
    template <class Text, detail::IfDangling<K, Text> = 0>
    MATCHPOOL_DANGLES Status put(Text &&key, const V &value) noexcept {
        return put(K(key), value);
    }
    template <class Text, detail::IfDangling<K, Text> = 0>
    MATCHPOOL_DANGLES V *entry(Text &&key) noexcept {
        return entry(K(key));
    }
    template <class Text, detail::IfDangling<K, Text> = 0>
    MATCHPOOL_DANGLES Result<V *> find_or_insert(Text &&key) noexcept {
        return find_or_insert(K(key));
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

    /// For `for (auto &[key, value] : table)`. These are references into the table, even without the `&`. The loop may
    /// remove keys, but not add any.
    iterator begin() noexcept { return iterator(raw_); }
    iterator end() noexcept { return {}; }
    const_iterator begin() const noexcept { return const_iterator(raw_); }
    const_iterator end() const noexcept { return {}; }
    const_iterator cbegin() const noexcept { return begin(); }
    const_iterator cend() const noexcept { return {}; }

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
    Status set_dense(bool dense) noexcept { return Status{matchpool_table_set_dense(raw_, dense)}; }
    Status set_choices(std::uint32_t choices) noexcept { return Status{matchpool_table_set_choices(raw_, choices)}; }

private:
    static Result<Table> start(std::size_t entries, std::uint64_t seed, Hash hash, Equal equal) noexcept {
        Result<Table> table = make<Table>(matchpool_table_new, sizeof(K), value_size, entries, seed);
        if constexpr (!Entries::by_bytes) {
            if (!table) return table;
            if (!table->keep(std::move(hash), std::move(equal))) return {Status::ErrNoMemory, Table()};
            // A hash of contents needs only the seed, which rides in place of a pointer.
            void *state = Entries::by_contents
                              ? reinterpret_cast<void *>(static_cast<std::uintptr_t>(seed ^ seed >> 32))
                              : table->context();
            const Status status{matchpool_table_set_hash(table->raw_, call_hash, call_equal, state)};
            if (status != Status::Ok) return {status, Table()};
        }
        return table;
    }

    static std::uint64_t call_hash(const void *stored, void *state) noexcept {
        const K &key = *static_cast<const K *>(stored);
        if constexpr (Entries::by_contents) return detail::hash_contents(reinterpret_cast<std::uintptr_t>(state), key);
        else return static_cast<std::uint64_t>(Table::hash_in(state)(key));
    }
    static bool call_equal(const void *first, const void *second, [[maybe_unused]] void *state) noexcept {
        const K &left = *static_cast<const K *>(first), &right = *static_cast<const K *>(second);
        if constexpr (Entries::by_contents) return detail::same_contents(left, right);
        else return Table::equal_in(state)(left, right);
    }

    Result<V *> find_or_make(const K &key) noexcept {
        const Result<V *> value = find_or_insert(key);
        if (value_size > 0 && value.ok()) ::new (static_cast<void *>(*value)) V();
        return value;
    }

    template <class Value>
    class Iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using difference_type = std::ptrdiff_t;
        using value_type = std::pair<K, V>;
        /// Const, so that `auto &` binds to it.
        using reference = const std::pair<const K &, Value &>;
        struct pointer {
            reference entry;
            reference *operator->() const noexcept { return &entry; }
        };

        Iterator() noexcept = default;
        template <class Other, std::enable_if_t<std::is_same_v<const Other, Value>, int> = 0>
        Iterator(const Iterator<Other> &other) noexcept
            : table_(other.table_), cursor_(other.cursor_), key_(other.key_), value_(other.value_) {}

        pointer operator->() const noexcept { return {**this}; }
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
        friend bool operator==(const Iterator &left, const Iterator &right) noexcept { return left.key_ == right.key_; }
        friend bool operator!=(const Iterator &left, const Iterator &right) noexcept { return left.key_ != right.key_; }

    private:
        friend class Table;
        template <class>
        friend class Iterator;
        explicit Iterator(const matchpool_table *table) noexcept : table_(table) { ++*this; }

        const matchpool_table *table_ = nullptr;
        std::size_t cursor_ = 0;
        const void *key_ = nullptr;
        void *value_ = nullptr;
    };
};

template <class K, class Hash = ByteHash, class Equal = std::equal_to<K>>
using Set = Table<K, NoValue, Hash, Equal>;

/// Removes the entries for which `unwanted(entry)` is true, and gives their number.
template <class K, class V, class Hash, class Equal, class Predicate>
std::size_t erase_if(Table<K, V, Hash, Equal> &table, Predicate unwanted) {
    const std::size_t before = table.size();
    for (auto at = table.begin(); at != table.end();) at = unwanted(*at) ? table.erase(at) : std::next(at);
    return before - table.size();
}

}  // namespace matchpool

#undef MATCHPOOL_DANGLES

#endif  // MATCHPOOL_TABLE_HPP

// Part of matchpool.hpp: the hash table for many threads.

#ifndef MATCHPOOL_CONCURRENT_HPP
#define MATCHPOOL_CONCURRENT_HPP

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "caught.hpp"
#include "handle.hpp"
#include "keys.hpp"
#include "span.hpp"

namespace matchpool {

namespace detail {

/// A key that does not go by its bytes is stored with its hash. So the user's Hash runs once, before the call, where it
/// may throw, and never while the table grows.
template <class K>
struct Hashed {
    std::uint64_t hash;
    K key;
};

/// What stands in for an Equal once something has thrown, so that the call does no harm.
enum class StandIn {
    /// A removal then finds nothing.
    Differ,
    /// A store then adds nothing.
    Match,
    /// An update that takes back the key that it added then finds that one, and no other of the same hash.
    SameBytes,
};

/// One call of a concurrent table. Threads share the table's context, so an Equal finds its own call through this.
struct KeyCall {
    Caught caught;
    StandIn stand_in;
};
inline thread_local KeyCall *current_key_call = nullptr;

}  // namespace detail

/// A cuckoo hash table that any number of threads may read and write at once. It takes the types that Table does.
///
/// A callback runs while its key is locked, and must not call this table. If it throws, or the Hash or Equal does, the
/// exception is thrown from the method with no lock held; no key was added or lost.
template <class K, class V, class Hash = ByteHash, class Equal = std::equal_to<K>>
class Concurrent : public detail::Owner<matchpool_concurrent, matchpool_concurrent_free>,
                   private detail::Callbacks<Hash, Equal> {
    using Entries = detail::Entries<K, V, Hash, Equal>;
    using KeyCall = detail::KeyCall;
    using StandIn = detail::StandIn;
    using Stored = std::conditional_t<Entries::by_bytes, K, detail::Hashed<K>>;
    static constexpr std::size_t value_size = Entries::value_size;
    static constexpr bool quiet = !Entries::by_own_hash;

    static_assert(!Entries::by_address,
                  "these keys are addresses, so equal strings differ: use std::string_view, or else const void *");

public:
    using key_type = K;
    using mapped_type = V;

    /// Holds `entries` without growing. Choose the seed at random if others choose your keys.
    static Result<Concurrent> create(std::size_t entries = 0, std::uint64_t seed = 0, Hash hash = Hash(),
                                     Equal equal = Equal()) noexcept {
        Result<Concurrent> table =
            make<Concurrent>(matchpool_concurrent_new, sizeof(Stored), value_size, entries, seed);
        if constexpr (!Entries::by_bytes) {
            if (!table) return table;
            if (!table->keep(std::move(hash), std::move(equal))) return {Status::ErrNoMemory, Concurrent()};
            table->seed_ = seed;
            const Status status{matchpool_concurrent_set_hash(table->raw_, stored_hash, call_equal, table->context())};
            if (status != Status::Ok) return {status, Concurrent()};
        }
        return table;
    }
    /// Takes a Table's snapshot too. ErrInvalid if its keys or values have another size.
    static Result<Concurrent> load(Span<const std::uint8_t> snapshot) noexcept {
        static_assert(Entries::by_bytes, "a table whose keys do not go by their bytes has no snapshots");
        Result<Concurrent> table = make<Concurrent>(matchpool_concurrent_load, snapshot.data(), snapshot.size());
        const bool fits = matchpool_concurrent_key_size(table->raw_) == sizeof(K) &&
                          matchpool_concurrent_value_size(table->raw_) == value_size;
        if (table && !fits) return {Status::ErrInvalid, Concurrent()};
        return table;
    }
    Result<std::vector<std::uint8_t>> save() const {
        std::vector<std::uint8_t> snapshot;
        Result<std::size_t> size = save(snapshot);
        // Others may add keys between asking and saving.
        while (size.status() == Status::ErrLimit && *size > snapshot.size()) {
            snapshot.resize(*size + *size / 8);
            size = save(snapshot);
        }
        snapshot.resize(size ? *size : 0);
        return {size.status(), std::move(snapshot)};
    }
    /// Gives the snapshot's size, with ErrLimit if the buffer is too small.
    Result<std::size_t> save(Span<std::uint8_t> buffer) const noexcept {
        return output<std::size_t>(matchpool_concurrent_save, buffer.data(), buffer.size());
    }

    // The calls that may add a key say Ok if they did and Exists if it was there, but for `put`.

    /// Keeps an old value.
    Status insert(const K &key, const V &value) noexcept(quiet) {
        return with_key(key, StandIn::Match, [&](const void *stored, KeyCall &) {
            return matchpool_concurrent_insert(raw_, stored, std::addressof(value));
        });
    }
    Status insert(const K &key) noexcept(quiet) {
        static_assert(value_size == 0, "only a set takes a key without a value");
        return insert(key, V());
    }
    /// Replaces an old value, and says Ok either way.
    Status put(const K &key, const V &value) noexcept(quiet) {
        if constexpr (Entries::by_bytes) {
            return Status{matchpool_concurrent_put(raw_, std::addressof(key), std::addressof(value))};
        } else {
            const Status status = insert_or_assign(key, value);
            return status == Status::Exists ? Status::Ok : status;
        }
    }
    Status insert_or_assign(const K &key, const V &value) noexcept(quiet) {
        return change(key, [&](void *place, bool) { return assign(place, value), true; });
    }
    /// Runs `update(V &)` on the key's value if it is there, and else adds the key with `value`.
    template <class Update>
    Status upsert(const K &key, Update &&update, const V &value) {
        return uprase_fn(key, [&](V &old) { return (void)update(old), false; }, value);
    }
    /// As `upsert`, and removes the key if `update` gives true.
    template <class Update>
    Status uprase_fn(const K &key, Update &&update, const V &value) {
        return change(key, [&](void *place, bool existed) {
            return existed ? !update(*static_cast<V *>(place)) : (assign(place, value), true);
        });
    }
    /// matchpool_concurrent_update: runs `update(V &, bool existed)`, which gives true to keep the entry and false to
    /// be without it. An absent key's value starts as `V()`.
    template <class Update>
    Status compute(const K &key, Update &&update) {
        return change(key, [&](void *place, bool existed) -> bool {
            if (!existed) assign(place, V());
            return update(*static_cast<V *>(place), existed);
        });
    }

    template <class Text, class... Rest, detail::IfDangling<K, Text> = 0>
    Status insert(Text &&temporary_string, Rest &&...) = delete;
    template <class Text, detail::IfDangling<K, Text> = 0>
    Status put(Text &&temporary_string, const V &) = delete;
    template <class Text, detail::IfDangling<K, Text> = 0>
    Status insert_or_assign(Text &&temporary_string, const V &) = delete;
    template <class Text, class Update, detail::IfDangling<K, Text> = 0>
    Status upsert(Text &&temporary_string, Update &&, const V &) = delete;
    template <class Text, class Update, detail::IfDangling<K, Text> = 0>
    Status uprase_fn(Text &&temporary_string, Update &&, const V &) = delete;
    template <class Text, class Update, detail::IfDangling<K, Text> = 0>
    Status compute(Text &&temporary_string, Update &&) = delete;

    // The calls that add no key say whether it was there.

    std::optional<V> find(const K &key) const noexcept(quiet) {
        detail::RawValue<V> value;
        return copy(key, value.bytes) ? std::optional<V>(value.get()) : std::nullopt;
    }
    bool find(const K &key, V &value) const noexcept(quiet) { return copy(key, std::addressof(value)); }
    bool contains(const K &key) const noexcept(quiet) { return copy(key, nullptr); }
    bool update(const K &key, const V &value) noexcept(quiet) {
        return change(key, [&](void *place, bool existed) { return existed && (assign(place, value), true); }) ==
               Status::Exists;
    }
    /// Runs `update(V &)` on the key's value.
    template <class Update>
    bool update_fn(const K &key, Update &&update) {
        return erase_fn(key, [&](V &value) { return (void)update(value), false; });
    }
    /// As `update_fn`, and removes the key if `update` gives true.
    template <class Update>
    bool erase_fn(const K &key, Update &&update) {
        return change(key, [&](void *place, bool existed) { return existed && !update(*static_cast<V *>(place)); }) ==
               Status::Exists;
    }
    bool erase(const K &key) noexcept(quiet) { return take(key, nullptr); }
    /// Gives the value that the key had.
    std::optional<V> remove(const K &key) noexcept(quiet) {
        detail::RawValue<V> value;
        return take(key, value.bytes) ? std::optional<V>(value.get()) : std::nullopt;
    }

    Status get_batch(Span<const K> keys, Span<V> values, Span<std::uint8_t> found) const noexcept(quiet) {
        if ((value_size > 0 && values.size() != keys.size()) || found.size() != keys.size()) return Status::ErrInvalid;
        if constexpr (Entries::by_bytes) {
            return Status{matchpool_concurrent_get_batch(raw_, keys.data(), keys.size(), values.data(), found.data())};
        } else {
            for (std::size_t at = 0; at < keys.size(); at++) {
                found[at] = copy(keys[at], value_size > 0 ? values.data() + at : nullptr);
            }
            return raw_ ? Status::Ok : Status::ErrNull;
        }
    }

    /// Runs `visit(const K &, const V &)` on the entries. It may give false to stop, which is Done.
    template <class Visit>
    Status for_each(Visit &&visit) const {
        detail::Caught caught;
        auto guarded = [&](const void *stored, const void *place) noexcept {
            return caught.run(false, [&]() -> bool {
                const K &key = key_in(stored);
                const V &value = *static_cast<const V *>(place);
                if constexpr (std::is_void_v<decltype(visit(key, value))>) return visit(key, value), true;
                else return visit(key, value);
            });
        };
        const auto call = [](const void *stored, const void *place, void *context) noexcept {
            return (*static_cast<decltype(guarded) *>(context))(stored, place);
        };
        const Status status{matchpool_concurrent_for_each(raw_, call, &guarded)};
        caught.rethrow();
        return status;
    }

    std::size_t size() const noexcept { return matchpool_concurrent_len(raw_); }
    bool empty() const noexcept { return size() == 0; }
    std::size_t bytes() const noexcept { return matchpool_concurrent_bytes(raw_); }
    Status reserve(std::size_t entries) noexcept { return Status{matchpool_concurrent_reserve(raw_, entries)}; }
    Status clear() noexcept { return Status{matchpool_concurrent_clear(raw_)}; }

private:
    static void assign(void *place, const V &value) noexcept {
        if constexpr (value_size > 0) ::new (place) V(value);
    }
    static const K &key_in(const void *stored) noexcept {
        if constexpr (Entries::by_bytes) return *static_cast<const K *>(stored);
        else return static_cast<const Stored *>(stored)->key;
    }
    static std::uint64_t stored_hash(const void *stored, void *) noexcept {
        return static_cast<const Stored *>(stored)->hash;
    }
    static bool call_equal(const void *left, const void *right, [[maybe_unused]] void *state) noexcept {
        if (stored_hash(left, nullptr) != stored_hash(right, nullptr)) return false;
        if constexpr (Entries::by_contents) {
            return detail::same_contents(key_in(left), key_in(right));
        } else {
            const auto equal = [&]() -> bool { return Concurrent::equal_in(state)(key_in(left), key_in(right)); };
            KeyCall *call = detail::current_key_call;
            if (!call) return equal();
            if (const auto answer = call->caught.run(std::optional<bool>(), equal)) return *answer;
            if (call->stand_in == StandIn::SameBytes) return std::memcmp(left, right, sizeof(Stored)) == 0;
            return call->stand_in == StandIn::Match;
        }
    }

    /// Runs `call(stored key, KeyCall &)`, and then throws what was caught.
    template <class Call>
    Status with_key(const K &key, StandIn stand_in, Call call) const {
        KeyCall current{{}, stand_in};
        matchpool_status status = MATCHPOOL_ERR_NULL;
        if constexpr (Entries::by_bytes) {
            status = call(std::addressof(key), current);
        } else if constexpr (Entries::by_contents) {
            const Stored stored{detail::hash_contents(seed_, key), key};
            status = call(&stored, current);
        } else if (raw_) {
            const Stored stored{static_cast<std::uint64_t>(Concurrent::hash_in(this->context())(key)), key};
            KeyCall *outer = std::exchange(detail::current_key_call, &current);
            status = call(&stored, current);
            detail::current_key_call = outer;
        }
        current.caught.rethrow();
        return Status{status};
    }

    bool copy(const K &key, void *value) const {
        const auto get = [&](const void *stored, KeyCall &) { return matchpool_concurrent_get(raw_, stored, value); };
        return with_key(key, StandIn::Differ, get) == Status::Ok;
    }
    bool take(const K &key, void *value) {
        const auto drop = [&](const void *stored, KeyCall &) {
            return matchpool_concurrent_remove(raw_, stored, value);
        };
        return with_key(key, StandIn::Differ, drop) == Status::Ok;
    }
    /// `keeps(place, existed)` is the C call's updater.
    template <class Keeps>
    Status change(const K &key, Keeps keeps) {
        return with_key(key, StandIn::Match, [&](const void *stored, KeyCall &current) {
            auto guarded = [&](void *place, bool existed) noexcept {
                current.stand_in = StandIn::SameBytes;
                return current.caught.run(existed, [&]() -> bool { return keeps(place, existed); });
            };
            const auto call = [](void *place, bool existed, void *context) noexcept {
                return (*static_cast<decltype(guarded) *>(context))(place, existed);
            };
            return matchpool_concurrent_update(raw_, stored, call, &guarded);
        });
    }

    std::uint64_t seed_ = 0;
};

template <class K, class Hash = ByteHash, class Equal = std::equal_to<K>>
using ConcurrentSet = Concurrent<K, NoValue, Hash, Equal>;

}  // namespace matchpool

#endif  // MATCHPOOL_CONCURRENT_HPP

// Part of matchpool.hpp: which types the tables take, and how they hash and compare them.

#ifndef MATCHPOOL_KEYS_HPP
#define MATCHPOOL_KEYS_HPP

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

namespace matchpool {

/// In place of a hash: the library hashes and compares a key's bytes, which is the fastest way, and does not use its
/// `==`. A std::string_view goes by its characters, and a pair, tuple or array by its members.
struct ByteHash {};

/// The value of a set. Like any empty type, it takes no room.
struct NoValue {};

namespace detail {

/// What is known of a type: whether it can be moved as bytes, whether equal values have equal bytes, whether ByteHash
/// takes it, and whether it views text that it does not own.
template <class T>
struct Traits {
    static constexpr bool movable = std::is_trivially_copyable_v<T>;
    static constexpr bool plain = std::has_unique_object_representations_v<T>;
    static constexpr bool hashable = plain;
    static constexpr bool view = false;
};

template <class T>
struct Traits<const T> : Traits<T> {};

template <class Char>
struct Traits<std::basic_string_view<Char>> {
    static constexpr bool movable = true, plain = false, hashable = true, view = true;
};

template <bool Dense, class... Members>
struct MemberTraits {
    static constexpr bool movable = (Traits<Members>::movable && ...);
    static constexpr bool plain = Dense && (Traits<Members>::plain && ...);
    static constexpr bool hashable = (Traits<Members>::hashable && ...);
    static constexpr bool view = (Traits<Members>::view || ...);
};

template <class First, class Second>
struct Traits<std::pair<First, Second>>
    : MemberTraits<sizeof(std::pair<First, Second>) == sizeof(First) + sizeof(Second), First, Second> {};

/// Never plain, since standard libraries order a tuple's members differently, which snapshots would show.
template <class... Members>
struct Traits<std::tuple<Members...>> : MemberTraits<false, Members...> {};

template <class T, std::size_t N>
struct Traits<std::array<T, N>> : MemberTraits<sizeof(std::array<T, N>) == N * sizeof(T), T> {};

template <class T>
inline constexpr bool is_text = false;
template <class Char>
inline constexpr bool is_text<std::basic_string_view<Char>> = true;

inline std::uint64_t absorb_word(std::uint64_t state, std::uint64_t word) noexcept {
    state = (state ^ word) * 0x9e3779b97f4a7c15u;
    state = (state ^ state >> 32) * 0xd6e8feb86659fd93u;
    return state ^ state >> 29;
}

inline std::uint64_t absorb_bytes(std::uint64_t state, const void *start, std::size_t size) noexcept {
    const auto *bytes = static_cast<const unsigned char *>(start);
    std::uint64_t word = 0;
    for (; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
        std::memcpy(&word, bytes, sizeof word);
        state = absorb_word(state, word);
    }
    for (word = 0; size > 0; size--) word = word << 8 | *bytes++;
    return absorb_word(state, word);
}

/// The hash of a key that ByteHash takes, though not by its bytes. `state` starts as the seed.
template <class T>
std::uint64_t hash_contents(std::uint64_t state, const T &key) noexcept {
    if constexpr (Traits<T>::plain) {
        return absorb_bytes(state, std::addressof(key), sizeof key);
    } else if constexpr (is_text<T>) {
        return absorb_bytes(absorb_word(state, key.size()), key.data(), key.size() * sizeof key[0]);
    } else {
        std::apply([&](const auto &...members) { ((state = hash_contents(state, members)), ...); }, key);
        return state;
    }
}

template <class T>
bool same_contents(const T &left, const T &right) noexcept;

template <class T, std::size_t... At>
bool same_members(const T &left, const T &right, std::index_sequence<At...>) noexcept {
    return (same_contents(std::get<At>(left), std::get<At>(right)) && ...);
}

template <class T>
bool same_contents(const T &left, const T &right) noexcept {
    if constexpr (Traits<T>::plain) return std::memcmp(std::addressof(left), std::addressof(right), sizeof left) == 0;
    else if constexpr (is_text<T>) return left == right;
    else return same_members(left, right, std::make_index_sequence<std::tuple_size_v<T>>());
}

/// What both tables ask of their types, and which of three ways they hash by.
template <class K, class V, class Hash, class Equal>
struct Entries {
    static constexpr bool by_own_hash = !std::is_same_v<Hash, ByteHash>;
    static constexpr bool by_bytes = !by_own_hash && Traits<K>::plain;
    static constexpr bool by_contents = !by_own_hash && !by_bytes;
    static constexpr bool by_address = by_bytes && (std::is_same_v<K, const char *> || std::is_same_v<K, char *>);
    static constexpr std::size_t value_size = std::is_empty_v<V> ? 0 : sizeof(V);

    static_assert(Traits<K>::movable && Traits<V>::movable,
                  "a matchpool table moves keys and values as bytes, so they must be trivially copyable, or pairs, "
                  "tuples or arrays of such; for strings, use std::string_view");
    static_assert(alignof(K) <= 16 && alignof(V) <= 16, "a matchpool table aligns keys and values to at most 16 bytes");
    static_assert(by_own_hash || Traits<K>::hashable,
                  "this key type has padding or floating-point members, so equal keys can differ in their bytes: "
                  "give the matchpool table a Hash");
    static_assert(by_own_hash || std::is_same_v<Equal, std::equal_to<K>>,
                  "an Equal of your own needs a Hash of your own");
};

/// Picks the overloads that take a temporary string for a key that would only view it.
template <class K, class Given>
inline constexpr bool would_dangle = false;
template <class Char, class... More>
inline constexpr bool would_dangle<std::basic_string_view<Char>, std::basic_string<Char, More...>> = true;
template <class K, class Given>
using IfDangling = std::enable_if_t<would_dangle<K, std::remove_const_t<Given>>, int>;

/// Room for a value that a C call writes, since V need have no default constructor.
template <class V>
struct RawValue {
    alignas(V) unsigned char bytes[sizeof(V)];
    const V &get() const noexcept { return *std::launder(reinterpret_cast<const V *>(bytes)); }
};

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

}  // namespace matchpool

#endif  // MATCHPOOL_KEYS_HPP

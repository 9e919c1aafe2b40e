// Part of matchpool.hpp: the finder of eviction paths.

#ifndef MATCHPOOL_FINDER_HPP
#define MATCHPOOL_FINDER_HPP

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>

#include "caught.hpp"
#include "handle.hpp"
#include "placement.hpp"
#include "span.hpp"

namespace matchpool {

/// Finds eviction paths for a cuckoo table or filter that you own.
class Finder : public detail::Handle<matchpool_finder, matchpool_finder_free, matchpool_finder_message> {
public:
    /// A `bucket` and an `index`.
    using Slot = matchpool_slot;
    static constexpr std::uint32_t no_slot = MATCHPOOL_NO_SLOT;

    static Result<Finder> create(Policy policy, std::uint32_t slots, std::uint32_t choices, std::size_t max_visits,
                                 std::uint64_t seed = 0) noexcept {
        Result<Finder> finder =
            make<Finder>(matchpool_finder_new, matchpool_policy(policy), slots, choices, max_visits, seed);
        finder->choices_ = choices;
        return finder;
    }

    /// Gives the path, which is valid until the next search; or NoRoom.
    ///
    /// `free_slot(bucket)` gives the index of a free slot; for none, no_slot, -1 or an empty std::optional.
    /// `resident_buckets(bucket, index, Span<std::uint64_t> out)` writes the resident's buckets, and gives their
    /// number. An exception from either ends the search, and is thrown from here.
    template <class FreeSlot, class ResidentBuckets>
    Result<Span<const Slot>> find(Span<const std::uint64_t> buckets, FreeSlot &&free_slot,
                                  ResidentBuckets &&resident_buckets) {
        struct Search {
            FreeSlot &free_slot;
            ResidentBuckets &resident_buckets;
            std::uint32_t choices;
            detail::Caught caught;
        } search{free_slot, resident_buckets, choices_, {}};

        const auto ask_free = [](std::uint64_t bucket, void *context) noexcept {
            Search &in = *static_cast<Search *>(context);
            return in.caught.run(out_of_range, [&] { return narrow(in.free_slot(bucket)); });
        };
        const auto ask_resident = [](std::uint64_t bucket, std::uint32_t index, std::uint64_t *out,
                                     void *context) noexcept {
            Search &in = *static_cast<Search *>(context);
            const Span<std::uint64_t> room(out, in.choices);
            return in.caught.run(out_of_range, [&] { return narrow(in.resident_buckets(bucket, index, room)); });
        };
        const Slot *path = nullptr;
        std::size_t length = 0;
        const Status status{matchpool_finder_find(raw_, buckets.data(), buckets.size(), ask_free, ask_resident, &search,
                                                  &path, &length)};
        search.caught.rethrow();
        return {status, {path, length}};
    }

    std::size_t visits() const noexcept { return matchpool_finder_visits(raw_); }
    std::size_t bytes() const noexcept { return matchpool_finder_bytes(raw_); }

private:
    /// An answer that ends the search.
    static constexpr std::uint32_t out_of_range = no_slot - 1;

    /// A plain cast could wrap a wild answer into range.
    template <class Number>
    static std::uint32_t narrow(Number answer) noexcept {
        static_assert(std::is_integral_v<Number> && !std::is_same_v<Number, bool>,
                      "a finder's callback gives an index or a count, not a bool");
        const auto wide = static_cast<std::uint64_t>(answer);
        if (answer == static_cast<Number>(-1)) return no_slot;
        return wide <= no_slot ? static_cast<std::uint32_t>(wide) : out_of_range;
    }
    template <class Number>
    static std::uint32_t narrow(std::optional<Number> answer) noexcept {
        return answer ? narrow(*answer) : no_slot;
    }

    std::uint32_t choices_ = 0;
};

}  // namespace matchpool

#endif  // MATCHPOOL_FINDER_HPP

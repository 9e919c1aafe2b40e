// Part of matchpool.hpp: the terms that several handles share.

#ifndef MATCHPOOL_PLACEMENT_HPP
#define MATCHPOOL_PLACEMENT_HPP

#include <cstddef>
#include <cstdint>

#include "../matchpool.h"
#include "span.hpp"

namespace matchpool {

inline constexpr std::uint32_t no_server = MATCHPOOL_NO_SERVER;
inline constexpr std::uint32_t all_servers = MATCHPOOL_ALL_SERVERS;

enum class Policy : matchpool_policy {
    ShortestPath = MATCHPOOL_POLICY_SHORTEST_PATH,
    BinaryBfs = MATCHPOOL_POLICY_BINARY_BFS,
    Tiered = MATCHPOOL_POLICY_TIERED,
    Forest = MATCHPOOL_POLICY_FOREST,
    FirstFit = MATCHPOOL_POLICY_FIRST_FIT,
    Greedy = MATCHPOOL_POLICY_GREEDY,
    Balance = MATCHPOOL_POLICY_BALANCE,
    Ranking = MATCHPOOL_POLICY_RANKING,
    Ocr = MATCHPOOL_POLICY_OCR,
    RelativeBalance = MATCHPOOL_POLICY_RELATIVE_BALANCE,
};

/// The C struct, since the list is not copied. Its `reason` is a MATCHPOOL_REASON_ constant.
using Move = matchpool_move;

namespace detail {

/// Whether `offsets` cuts `count` rows out of `servers`. The C calls cannot see the arrays' sizes.
inline bool packed(std::size_t count, Span<const std::size_t> offsets, Span<const std::uint32_t> servers) noexcept {
    return count == 0 || (offsets.size() == count + 1 && offsets[count] <= servers.size());
}

}  // namespace detail

}  // namespace matchpool

#endif  // MATCHPOOL_PLACEMENT_HPP

// matchpool for C++17, as inline calls of matchpool.h. MIT OR Apache-2.0. Include this file, not its parts.
//
// A method is the C call of the same name, and matchpool.h says what it does. Those marked noexcept never throw. Of the
// others, one that returns a std::vector can throw std::bad_alloc, and one that runs a callback passes on what it
// throws.
//
// Handles come from `create`, and move but do not copy. An empty one, made by default, left by a move or taken from a
// failed Result, answers Status::ErrNull.
//
// A Result is true only if its status is Ok, whatever its value. So `if (auto count = table.find_or_insert(key))` is
// false for a key that was there: to count, write `if (int *count = table.entry(key)) ++*count;`.

#ifndef MATCHPOOL_HPP
#define MATCHPOOL_HPP

#include "matchpool/balancer.hpp"
#include "matchpool/concurrent.hpp"
#include "matchpool/finder.hpp"
#include "matchpool/planning.hpp"
#include "matchpool/pool.hpp"
#include "matchpool/prober.hpp"
#include "matchpool/table.hpp"

#endif  // MATCHPOOL_HPP

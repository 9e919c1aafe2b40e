// matchpool for C++17: Pool, Table, Prober, Planner and Hindsight, as inline calls of matchpool.h. MIT OR Apache-2.0.
//
// A method is the C call of the same name, and matchpool.h says what it does. Nothing here throws, but for the methods
// that return a std::vector, which can throw std::bad_alloc. Handles move and do not copy. An empty one, made by
// default, left by a move or taken from a failed Result, answers Status::ErrNull.

#ifndef MATCHPOOL_HPP
#define MATCHPOOL_HPP

#include "matchpool/planning.hpp"
#include "matchpool/pool.hpp"
#include "matchpool/prober.hpp"
#include "matchpool/table.hpp"

#endif  // MATCHPOOL_HPP

// Part of matchpool.hpp: ending a long call early.

#ifndef MATCHPOOL_STOP_HPP
#define MATCHPOOL_STOP_HPP

#include <atomic>
#include <cstddef>
#include <type_traits>

#include "result.hpp"

namespace matchpool {

namespace detail {

/// Gives a handle its `set_stop`. A call that is stopped says Done. It has changed nothing, but that a pool's batch
/// keeps what it had done.
template <class Self, auto SetStop>
class Stoppable {
public:
    /// Long calls ask `stop()` now and then, and end if it gives true. It is not copied: it must outlive the handle or
    /// the next `set_stop`, and must not throw.
    template <class Stop>
    Status set_stop(Stop &stop) noexcept {
        static_assert(std::is_object_v<Stop>, "a stop callback is an object: wrap a function in a lambda");
        const auto ask = [](void *context) noexcept -> bool {
            Stop &given = *static_cast<Stop *>(context);
            // In place of a callback, a flag that another thread or a signal handler sets.
            if constexpr (std::is_same_v<std::remove_const_t<Stop>, std::atomic<bool>>) return given.load();
            else return given();
        };
        return Status{
            SetStop(static_cast<Self *>(this)->handle(), ask, const_cast<std::remove_const_t<Stop> *>(&stop))};
    }
    template <class Stop>
    Status set_stop(const Stop &&) = delete;
    Status set_stop(std::nullptr_t) noexcept {
        return Status{SetStop(static_cast<Self *>(this)->handle(), nullptr, nullptr)};
    }
};

}  // namespace detail

}  // namespace matchpool

#endif  // MATCHPOOL_STOP_HPP

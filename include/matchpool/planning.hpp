// Part of matchpool.hpp: the planner and hindsight.

#ifndef MATCHPOOL_PLANNING_HPP
#define MATCHPOOL_PLANNING_HPP

#include <cstdint>

#include "handle.hpp"
#include "span.hpp"
#include "stop.hpp"

namespace matchpool {

struct SteadyState {
    double match_rate = 0;
    double ratio = 0;
};

struct PlannerState {
    double served = 0;
    double ratio = 0;
};

/// Predicts a large pool of equal servers under random refills.
class Planner : public detail::Handle<matchpool_planner, matchpool_planner_free, matchpool_planner_message> {
public:
    static Result<Planner> create(double degree, double refills, std::uint32_t capacity) noexcept {
        return make<Planner>(matchpool_planner_new, degree, refills, capacity);
    }

    Status start(std::uint32_t budget) noexcept { return Status{matchpool_planner_start(raw_, budget)}; }
    Status advance(double time) noexcept { return Status{matchpool_planner_advance(raw_, time)}; }

    /// `shares` is empty, or has room for capacity + 1.
    Result<SteadyState> steady_state(Span<double> shares = {}) const noexcept {
        SteadyState end;
        return {Status{matchpool_planner_steady_state(raw_, shares.data(), shares.size(), &end.match_rate, &end.ratio)},
                end};
    }
    Result<PlannerState> state(Span<double> shares = {}) const noexcept {
        PlannerState now;
        return {Status{matchpool_planner_state(raw_, shares.data(), shares.size(), &now.served, &now.ratio)}, now};
    }
};

/// A recording of requests, which tells how many could have been served.
class Hindsight : public detail::Handle<matchpool_hindsight, matchpool_hindsight_free, matchpool_hindsight_message>,
                  public detail::Stoppable<Hindsight, matchpool_hindsight_set_stop> {
public:
    static Result<Hindsight> create(std::uint32_t servers) noexcept {
        return make<Hindsight>(matchpool_hindsight_new, servers);
    }

    Status set_capacity(std::uint32_t server, std::uint32_t capacity) noexcept {
        return Status{matchpool_hindsight_set_capacity(raw_, server, capacity)};
    }
    Status set_budget(std::uint32_t server, std::uint32_t units) noexcept {
        return Status{matchpool_hindsight_set_budget(raw_, server, units)};
    }
    Status set_refill(std::uint64_t period, std::uint32_t amount) noexcept {
        return Status{matchpool_hindsight_set_refill(raw_, period, amount)};
    }

    Status request(Span<const std::uint32_t> candidates) noexcept {
        return Status{matchpool_hindsight_request(raw_, candidates.data(), candidates.size())};
    }
    Status tick(std::uint64_t ticks = 1) noexcept { return Status{matchpool_hindsight_tick(raw_, ticks)}; }
    Status refill(std::uint32_t server, std::uint32_t units) noexcept {
        return Status{matchpool_hindsight_refill(raw_, server, units)};
    }

    Result<std::uint64_t> optimum() noexcept { return output<std::uint64_t>(matchpool_hindsight_optimum); }
    Result<double> lease_bound(std::uint64_t duration) noexcept {
        return output<double>(matchpool_hindsight_lease_bound, duration);
    }
};

}  // namespace matchpool

#endif  // MATCHPOOL_PLANNING_HPP

// Part of matchpool.hpp: the prober.

#ifndef MATCHPOOL_PROBER_HPP
#define MATCHPOOL_PROBER_HPP

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "handle.hpp"
#include "span.hpp"
#include "stop.hpp"

namespace matchpool {

enum class Strategy : matchpool_strategy {
    Greedy = MATCHPOOL_STRATEGY_GREEDY,
    Secretary = MATCHPOOL_STRATEGY_SECRETARY,
    Plan = MATCHPOOL_STRATEGY_PLAN,
    Ocrs = MATCHPOOL_STRATEGY_OCRS,
    Rcrs = MATCHPOOL_STRATEGY_RCRS,
    Priced = MATCHPOOL_STRATEGY_PRICED,
};

using Edge = matchpool_edge;

constexpr Edge edge(std::uint32_t server, double probability, double weight, double cost = 1) noexcept {
    return {server, 0, probability, weight, cost};
}

/// The servers to probe, in order, and the weight that this expects.
struct Plan {
    std::vector<std::uint32_t> servers;
    double value = 0;
};

/// Matches arrivals to servers by offers that may be declined, and bind when accepted.
class Prober : public detail::Handle<matchpool_prober, matchpool_prober_free, matchpool_prober_message>,
               public detail::Stoppable<Prober, matchpool_prober_set_stop> {
public:
    static Result<Prober> create(Strategy strategy, std::uint32_t servers, std::uint32_t arrivals = 0,
                                 std::uint64_t seed = 0) noexcept {
        return make<Prober>(matchpool_prober_new, matchpool_strategy(strategy), servers, arrivals, seed);
    }

    /// `rule(Span<const Edge>)` says whether that set may be probed. It is not copied: it must outlive the prober, and
    /// must not throw.
    template <class Rule>
    Status set_rule(Rule &rule) noexcept {
        static_assert(std::is_object_v<Rule>, "a rule is an object: wrap a function in a lambda");
        const auto call = [](void *context, const Edge *set, std::size_t size) noexcept -> bool {
            return (*static_cast<Rule *>(context))(Span<const Edge>(set, size));
        };
        return Status{matchpool_prober_set_rule(raw_, call, const_cast<std::remove_const_t<Rule> *>(&rule))};
    }
    template <class Rule>
    Status set_rule(const Rule &&) = delete;
    Status set_rule(std::nullptr_t) noexcept { return Status{matchpool_prober_set_rule(raw_, nullptr, nullptr)}; }
    Status set_work_limit(std::uint64_t steps) noexcept { return Status{matchpool_prober_set_work_limit(raw_, steps)}; }

    Result<Plan> best_plan(Span<const Edge> edges, double patience) {
        Plan plan{std::vector<std::uint32_t>(edges.size())};
        std::size_t length = 0;
        const Status status{matchpool_prober_best_plan(raw_, edges.data(), edges.size(), patience, plan.servers.data(),
                                                       edges.size(), &length, &plan.value)};
        plan.servers.resize(length);
        return {status, std::move(plan)};
    }

    /// Gives the new row.
    Result<std::uint32_t> expect(std::uint32_t arrival, double chance, Span<const Edge> edges,
                                 double patience) noexcept {
        return output<std::uint32_t>(matchpool_prober_expect, arrival, chance, edges.data(), edges.size(), patience);
    }
    Result<std::uint32_t> expect_all(double chance, Span<const Edge> edges, double patience) noexcept {
        return output<std::uint32_t>(matchpool_prober_expect_all, chance, edges.data(), edges.size(), patience);
    }
    Result<double> solve() noexcept { return output<double>(matchpool_prober_solve); }
    Status clear_forecast() noexcept { return Status{matchpool_prober_clear_forecast(raw_)}; }

    Status arrive(Span<const Edge> edges, double patience) noexcept {
        return Status{matchpool_prober_arrive(raw_, edges.data(), edges.size(), patience)};
    }
    Status arrive_as(std::uint32_t row) noexcept { return Status{matchpool_prober_arrive_as(raw_, row)}; }
    /// The server for the next offer, or Done.
    Result<std::uint32_t> next() noexcept { return output<std::uint32_t>(matchpool_prober_next); }
    Status report(bool accepted) noexcept { return Status{matchpool_prober_report(raw_, accepted)}; }
    Status restart(std::uint64_t seed) noexcept { return Status{matchpool_prober_restart(raw_, seed)}; }

    double weight_earned() const noexcept { return *output<double>(matchpool_prober_weight_earned); }
    Quantity<double> price(std::uint32_t server) const noexcept {
        return output<double>(matchpool_prober_price, server);
    }
    Result<std::uint64_t> match_of(std::uint32_t server) const noexcept {
        return output<std::uint64_t>(matchpool_prober_match_of, server);
    }
};

}  // namespace matchpool

#endif  // MATCHPOOL_PROBER_HPP

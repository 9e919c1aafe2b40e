#include "check.hpp"

using namespace matchpool;

static_assert(is_a_move_only_pointer<Prober> && is_a_move_only_pointer<Planner> && is_a_move_only_pointer<Hindsight>);

static void dispatches() {
    Prober prober = *Prober::create(Strategy::Greedy, 3);
    const Edge edges[] = {edge(0, 0.5, 9), edge(1, 0.5, 8), edge(2, 0.5, 2)};
    NEAR(prober.best_plan(edges, 2)->value, 6.5);

    const auto not_both = [](Span<const Edge> set) {
        int below_two = 0;
        for (const Edge &offer : set) below_two += offer.server < 2;
        return below_two <= 1;
    };
    SAYS(prober.set_rule(not_both), Ok);
    CHECK(prober.best_plan(edges, 2)->servers == (std::vector<std::uint32_t>{0, 2}));
    SAYS(prober.arrive(edges, 2), Ok);
    while (const auto server = prober.next()) SAYS(prober.report(*server == 2), Ok);
    CHECK(prober.weight_earned() == 2 && prober.match_of(2) && !prober.match_of(0));
    SAYS(prober.restart(1), Ok);
    SAYS(prober.match_of(2), NotFound);

    SAYS(prober.set_work_limit(1), Ok);
    const auto too_hard = prober.best_plan(edges, 2);
    CHECK(too_hard.status() == Status::ErrLimit && too_hard->servers.empty());
    SAYS(prober.set_rule(nullptr), Ok);
    SAYS(prober.arrive({edge(0, 1.25, 1)}, 1), ErrInvalid);
    CHECK(mentions(prober.message(), "1.25"));
}

static void follows_a_forecast() {
    Prober prober = *Prober::create(Strategy::Plan, 1, 1);
    CHECK(*prober.expect(0, 0.25, {}, 1) == 0 && *prober.expect(0, 0.75, {edge(0, 0.5, 8)}, 1) == 1);
    NEAR(*prober.solve(), 3);
    SAYS(prober.clear_forecast(), Ok);
    CHECK(*prober.expect_all(1, {edge(0, 0.5, 1)}, 1) == 0);
    NEAR(*prober.solve(), 0.5);
    SAYS(prober.arrive_as(0), Ok);
    CHECK(*prober.next() == 0);
}

static void keeps_a_server_for_a_better_arrival() {
    Prober prober = *Prober::create(Strategy::Priced, 1, 2);
    CHECK(prober.expect(0, 1, {edge(0, 1, 1)}, 1) && prober.expect(1, 1, {edge(0, 0.5, 8)}, 1) && prober.solve());
    SAYS(prober.arrive_as(0), Ok);
    CHECK(prober.next().status() == Status::Done && *prober.price(0) > 1);
    SAYS(prober.arrive_as(1), Ok);
    CHECK(*prober.next() == 0 && prober.report(true) == Status::Ok && *prober.price(0) == 0);
    SAYS(Prober::create(Strategy::Greedy, 1)->price(0), ErrUnsupported);
}

static void stops_a_solve() {
    const auto always = [] { return true; };
    Prober prober = *Prober::create(Strategy::Plan, 1, 1);
    CHECK(prober.expect(0, 1, {edge(0, 0.5, 8)}, 1) && prober.set_stop(always) == Status::Ok);
    SAYS(prober.solve(), Done);
    SAYS(prober.set_stop(nullptr), Ok);
    NEAR(*prober.solve(), 4);

    std::atomic<bool> flag{true};
    Hindsight leases = *Hindsight::create(1);
    for (int request = 0; request < 4; request++) {
        CHECK(leases.request({0}) == Status::Ok && leases.tick() == Status::Ok);
    }
    SAYS(leases.set_stop(flag), Ok);
    SAYS(leases.lease_bound(2), Done);
    flag = false;
    NEAR(*leases.lease_bound(2), 2);
}

static void plans() {
    // Without refills, two units a server are all that can ever be served.
    Planner planner = *Planner::create(3, 0, 4);
    double shares[5];
    SAYS(planner.start(2), Ok);
    CHECK(planner.state(shares) && shares[2] == 1);
    SAYS(planner.advance(50), Ok);
    NEAR(planner.state()->served, 2);
    NEAR(planner.steady_state(shares)->match_rate, 0);
    NEAR(shares[0], 1);
}

static void looks_back() {
    Hindsight budgets = *Hindsight::create(1);
    SAYS(budgets.set_capacity(0, 9), Ok);
    SAYS(budgets.set_budget(all_servers, 1), Ok);
    SAYS(budgets.set_refill(3, 2), Ok);
    SAYS(budgets.tick(3), Ok);
    SAYS(budgets.refill(0, 4), Ok);
    for (int request = 0; request < 10; request++) SAYS(budgets.request({0}), Ok);
    CHECK(*budgets.optimum() == 7);

    Hindsight leases = *Hindsight::create(1);
    for (int request = 0; request < 4; request++) {
        CHECK(leases.request({0}) == Status::Ok && leases.tick() == Status::Ok);
    }
    NEAR(*leases.lease_bound(2), 2);
}

int main() {
    dispatches();
    follows_a_forecast();
    keeps_a_server_for_a_better_arrival();
    stops_a_solve();
    plans();
    looks_back();
}

#include <atomic>
#include <numeric>

#include "check.hpp"

using namespace matchpool;
using Numbers = std::vector<std::uint32_t>;
using Ids = std::vector<std::uint64_t>;

static_assert(is_a_move_only_pointer<Balancer>);

static Balancer with_clients(std::uint32_t servers, std::size_t count) {
    Balancer balancer = *Balancer::create(servers);
    Ids clients(count);
    std::iota(clients.begin(), clients.end(), 0);
    SAYS(balancer.set_client_batch(clients), Ok);
    return balancer;
}

static std::size_t settle(Balancer &balancer) {
    const auto steps = balancer.plan();
    CHECK(steps && balancer.apply(steps->size()) == Status::Ok);
    return steps->size();
}

static void gives_a_new_server_its_share() {
    Balancer balancer = with_clients(3, 12);
    CHECK(settle(balancer) == 12 && *balancer.add_server() == 3);
    SAYS(balancer.outlook(When::Planned), ErrInvalid);
    for (const Move &step : *balancer.plan()) CHECK(step.to_server == 3 && step.reason == MATCHPOOL_REASON_MOVED);
    CHECK(*balancer.loads() == (Numbers{4, 4, 4, 0}) && *balancer.loads(When::Planned) == (Numbers{3, 3, 3, 3}));
    CHECK(balancer.outlook(When::Planned)->new_copies == 3 && balancer.outlook(When::Now)->greatest_load == 4);
    SAYS(balancer.apply(1), Ok);
    CHECK(*balancer.server_load(3) == 1 && settle(balancer) == 2 && settle(balancer) == 0);
    CHECK(balancer.count(BalancerCounter::NewCopies) == 15);

    SAYS(balancer.set_weight(0, 3), Ok);
    Balancer loaded = *Balancer::load(*balancer.save());
    CHECK(settle(loaded) == 3 && *loaded.loads() == (Numbers{6, 2, 2, 2}));
    SAYS(balancer.save({}), ErrLimit);
}

static void follows_lists_costs_and_zones() {
    Balancer balancer = *Balancer::create(3);
    SAYS(balancer.set_goal(Goal::Cheap, 1), Ok);
    CHECK(balancer.set_zone(2, 7) == Status::Ok && balancer.set_capacity(2, 5) == Status::Ok);
    SAYS(balancer.set_list(9, {2, 1, 0}, {30, 20, 10}), Ok);
    SAYS(balancer.set_client(UINT64_MAX, 9, 2), Ok);
    CHECK(*balancer.lacking_clients() == Ids{UINT64_MAX} && settle(balancer) == 2);
    CHECK(*balancer.loads() == (Numbers{1, 0, 1}) && balancer.query(UINT64_MAX)->size() == 2);
    SAYS(balancer.set_per_zone(2), Ok);
    CHECK(settle(balancer) == 1 && balancer.outlook(When::Now)->cost == 30);

    const auto entries = *balancer.get_list(9);
    CHECK(entries.size() == 3 && entries[2].server == 2 && entries[2].cost == 30 && *balancer.lists() == Ids{9});
    CHECK(balancer.get_client(UINT64_MAX)->list == 9 && balancer.get_client(UINT64_MAX)->copies == 2);
    CHECK(balancer.get_server(2)->zone == 7 && balancer.get_server(2)->capacity == 5 &&
          balancer.get_server(2)->weight == 1);
    CHECK(balancer.drop_list(9) == Status::ErrInvalid && mentions(balancer.message(), "9"));
    CHECK(balancer.release(UINT64_MAX) == Status::Ok && balancer.drop_list(9) == Status::Ok &&
          balancer.clients()->empty());
    SAYS(balancer.get_list(9), NotFound);
}

static void takes_batches() {
    Balancer balancer = *Balancer::create(2);
    SAYS(balancer.set_list_batch({1, 2}, {0, 2, 4}, {0, 1, 0, 1}), Ok);
    SAYS(balancer.set_client_batch({10, 11, 20, 21}, {1, 1, 2, 2}), Ok);
    SAYS(balancer.set_placement_batch({10, 11, 20}, {0, 1, 2, 3}, {0, 0, 1}), Ok);
    SAYS(balancer.set_placement(21, {1}), Ok);
    CHECK(balancer.placements()->size() == 4);
    for (auto [client, server] : *balancer.placements()) CHECK(server == client / 20);
    CHECK(settle(balancer) == 0 && balancer.set_spread_lists(true) == Status::Ok && settle(balancer) == 2);

    SAYS(balancer.set_list(3, {0, 1}, {5}), ErrInvalid);
    SAYS(balancer.set_list_batch({3}, {0, 2}, {0}), ErrInvalid);
    SAYS(balancer.set_client_batch({1, 2}, {}, {1}), ErrInvalid);
    SAYS(balancer.set_placement_batch({10}, {0}, {0}), ErrInvalid);
    SAYS(Balancer().set_client(1, Balancer::every_server), ErrNull);
}

static void stops() {
    Balancer balancer = with_clients(2, 4);
    int asked = 0;
    auto at_once = [&] { return ++asked > 0; };
    SAYS(balancer.set_stop(at_once), Ok);
    const auto stopped = balancer.plan();
    CHECK(!stopped && stopped.status() == Status::Done && stopped->empty() && asked == 1);

    std::atomic<bool> flag{true};
    SAYS(balancer.set_stop(flag), Ok);
    SAYS(balancer.plan(), Done);
    flag = false;
    CHECK(settle(balancer) == 4);
    flag = true;
    CHECK(balancer.set_stop(nullptr) == Status::Ok && settle(balancer) == 0);
}

int main() {
    gives_a_new_server_its_share();
    follows_lists_costs_and_zones();
    takes_batches();
    stops();
}

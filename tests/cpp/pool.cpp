#include <algorithm>
#include <array>
#include <numeric>

#include "check.hpp"

using namespace matchpool;
using Servers = std::vector<std::uint32_t>;
using Clients = std::vector<std::uint64_t>;

static_assert(is_a_move_only_pointer<Pool>);

static void places_and_moves() {
    Pool pool = *Pool::create(Policy::ShortestPath, 2);
    CHECK(*pool.insert(UINT64_MAX, {0}) == 0);
    CHECK(*pool.replace_candidates(UINT64_MAX, std::array<std::uint32_t, 2>{0, 1}) == 0);
    CHECK(*pool.insert(2, Servers{0}) == 0);
    CHECK(pool.moves().size() == 2 && pool.moves()[0].client == UINT64_MAX && pool.moves()[0].to_server == 1);
    CHECK(pool.moves()[0].reason == MATCHPOOL_REASON_MOVED && pool.count(Counter::Moves) == 1);

    const auto refused = pool.insert(3, {1});
    CHECK(!refused && refused.status() == Status::NoRoom && *refused == no_server && !is_error(refused.status()));
    CHECK(pool.bottleneck({1})->size() == 2 && pool.bottleneck({0})->size() == 1);
    CHECK(is_error(pool.insert(3, {77}).status()) && mentions(pool.message(), "77"));
    SAYS(pool.insert(3, {}), NoRoom);

    CHECK(*pool.client_candidates(UINT64_MAX) == (Servers{0, 1}) && *pool.clients_on(0) == Clients{2});
    SAYS(pool.client_candidates(3), NotFound);
    SAYS(pool.clients_on(2), ErrInvalid);
    std::uint64_t both = 0;
    for (auto client : *pool.clients()) both ^= client;
    CHECK(both == UINT64_MAX - 2);

    SAYS(pool.set_move_limit(0), Ok);
    SAYS(pool.release(2), Ok);
    SAYS(pool.insert(3, {1}), NoRoom);
    CHECK(*pool.add_server(5) == 2 && *pool.server_capacity(2) == 5 && *pool.server_load(1) == 1);
}

static void takes_options() {
    Pool pool = *Pool::create(Policy::Tiered, 2);
    SAYS(pool.set_waiting(true), Ok);
    SAYS(pool.set_duration(10), Ok);
    SAYS(pool.reserve(10, 20), Ok);
    CHECK(*pool.insert(1, {0, 1}, InsertOptions().adopt(1).pinned().duration(3).priority(-4)) == 1);
    CHECK(*pool.client_pinned(1) && *pool.client_priority(1) == -4 && *pool.client_lease_end(1) == 3);
    SAYS(pool.insert(2, {1}, InsertOptions().pinned().pinned(false)), Waiting);
    CHECK(*pool.waiting_clients() == Clients{2} && !*pool.client_pinned(2));
    SAYS(pool.unpin(1), Ok);
    CHECK(*pool.query(1) == 0 && *pool.query(2) == 1 && *pool.client_lease_end(2) == 10);
    SAYS(pool.pin(9), NotFound);
    SAYS(pool.renew(2, 1), Ok);
    SAYS(pool.tick(), Ok);
    SAYS(pool.query(2), NotFound);
}

static void spends_budgets() {
    Pool pool = *Pool::create(Policy::Ranking, 1);
    SAYS(pool.set_refill(2, 3), Ok);
    SAYS(pool.set_capacity(all_servers, 9), Ok);
    SAYS(pool.set_budget(0, 1), Ok);
    SAYS(pool.set_weight(0, 2.5), Ok);
    SAYS(pool.insert(1, {0}), Ok);
    SAYS(pool.tick(2), Ok);
    CHECK(*pool.units_left(0) == 3 && pool.weight_earned() == 2.5 && pool.policy() == Policy::Ranking);
    SAYS(Pool::create(Policy::Ocr, 1)->set_fallback(false), Ok);
}

static void takes_batches() {
    Pool pool = *Pool::create(Policy::ShortestPath, 4);
    Servers servers(3);
    Status statuses[3];
    CHECK(*pool.insert_batch({1, 2, 3}, {0, 2, 3, 4}, {0, 1, 0, 1}, servers, statuses) == 3);
    CHECK(servers == (Servers{1, 0, no_server}) && statuses[1] == Status::Ok && statuses[2] == Status::NoRoom);
    SAYS(pool.insert_batch({4}, {0, 2}, {2}), ErrInvalid);
    CHECK(pool.moves().empty());
    SAYS(pool.insert_batch({4}, {0}, {2}), ErrInvalid);
    SAYS(pool.insert_batch({4}, {0, 1}, {2}, servers), ErrInvalid);
    SAYS(pool.insert_group({4, 5}, {0, 1, 3}, {2, 2}), ErrInvalid);
    SAYS(pool.insert_group({4, 5}, {0, 1, 2}, {2, 2}), NoRoom);
    SAYS(pool.insert_group({4, 5}, {0, 1, 2}, {2, 3}), Ok);
}

static void shares_lists() {
    Pool pool = *Pool::create(Policy::ShortestPath, 3);
    CHECK(pool.set_waiting(true) == Status::Ok && pool.set_list(7, {}) == Status::Ok);
    SAYS(pool.insert_on_list(1, 7, InsertOptions().priority(2)), Waiting);
    SAYS(pool.insert_on_list(2, 8), ErrInvalid);
    SAYS(pool.list_add(7, 2), Ok);
    CHECK(*pool.query(1) == 2 && *pool.client_priority(1) == 2 && *pool.client_list(1) == 7 &&
          *pool.lists() == Clients{7});
    CHECK(pool.set_list(7, {2, 0}) == Status::Ok && *pool.list_servers(7) == (Servers{2, 0}));
    CHECK(pool.list_remove(7, 2) == Status::Ok && *pool.query(1) == 0);
    SAYS(pool.drop_list(7), ErrInvalid);
    CHECK(pool.replace_candidates(1, {0}) && pool.client_list(1).status() == Status::NotFound);
    CHECK(pool.drop_list(7) == Status::Ok && pool.list_servers(7).status() == Status::NotFound);
}

static void chooses_servers() {
    for (Choice choice : {Choice::Spread, Choice::Pack}) {
        Pool pool = *Pool::create(Policy::ShortestPath, 2);
        CHECK(pool.choice() == Choice::Default && pool.set_choice(choice) == Status::Ok && pool.choice() == choice);
        SAYS(pool.set_capacity(all_servers, 9), Ok);
        CHECK(pool.insert(0, {1}) && *pool.insert(1, {0, 1}) == (choice == Choice::Pack ? 1 : 0));
    }
}

static void preempts_as_a_group() {
    Pool pool = *Pool::create(Policy::ShortestPath, 2);
    SAYS(pool.set_list(7, {0, 1}), Ok);
    SAYS(pool.insert_group_on_list({1, 2}, 7), Ok);
    SAYS(pool.insert_group_on_list({3, 4, 5}, 7, InsertOptions().priority(1)), NoRoom);
    SAYS(pool.insert_group({3, 4}, {0, 1, 3}, {0, 1}, InsertOptions().priority(1)), ErrInvalid);
    SAYS(pool.insert_group({3, 4}, {0, 1, 2}, {0, 1}, InsertOptions().priority(1).pinned()), Ok);
    CHECK(pool.count(Counter::Evictions) == 2 && pool.is_pinned(4));
}

static void stops_a_batch_and_shrinks() {
    Clients clients(200000);
    std::vector<std::size_t> offsets(clients.size() + 1);
    std::iota(clients.begin(), clients.end(), 0);
    std::iota(offsets.begin(), offsets.end(), 0);
    Pool pool = *Pool::create(Policy::FirstFit, 1);
    const auto always = [] { return true; };
    CHECK(pool.set_capacity(0, UINT32_MAX) == Status::Ok && pool.set_stop(always) == Status::Ok);
    const auto done = pool.insert_batch(clients, offsets, Servers(clients.size()));
    CHECK(done.status() == Status::Done && *done < clients.size() && pool.count(Counter::Placed) == *done);

    SAYS(pool.reserve(clients.size(), clients.size()), Ok);
    const std::uint64_t reserved = pool.count(Counter::Bytes);
    CHECK(pool.shrink() == Status::Ok && pool.count(Counter::Bytes) < reserved / 2);
}

static void saves_and_loads() {
    Pool pool = *Pool::create(Policy::Greedy, 50, 7);
    SAYS(pool.insert(0, {3, 4, 5}), Ok);
    auto snapshot = *pool.save();
    Pool loaded = *Pool::load(snapshot);
    for (std::uint32_t client = 1; client < 40; client++) {
        CHECK(*pool.insert(client, {client, client + 5, 7}) == *loaded.insert(client, {client, client + 5, 7}));
    }
    const auto cramped = pool.save(snapshot);
    CHECK(cramped.status() == Status::ErrLimit && *cramped == pool.save()->size());
    snapshot.pop_back();
    SAYS(Pool::load(snapshot), ErrCorrupt);
}

static void survives_being_empty() {
    auto failed = Pool::create(Policy{99}, 1);
    CHECK(failed.status() == Status::ErrInvalid && !*failed && failed->moves().empty());
    SAYS(failed->insert(1, {0}), ErrNull);
    SAYS(failed->save(), ErrNull);

    Pool first = *Pool::create(Policy::FirstFit, 1), second = *Pool::create(Policy::FirstFit, 2);
    second = std::move(first);
    CHECK(!first && first.count(Counter::Servers) == 0 && second.count(Counter::Servers) == 1);
    Pool &same = second;
    second = std::move(same);
    CHECK(matchpool_tick(second.handle(), 1) == MATCHPOOL_OK);
    CHECK(mentions(version(), MATCHPOOL_VERSION_STRING) && mentions(status_text(Status::NoRoom), "room"));
}

int main() {
    places_and_moves();
    takes_options();
    spends_budgets();
    takes_batches();
    shares_lists();
    chooses_servers();
    preempts_as_a_group();
    stops_a_batch_and_shrinks();
    saves_and_loads();
    survives_being_empty();
}

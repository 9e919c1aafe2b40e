/* The balancer through its C interface: what the C layer adds to the Rust API, which has tests of its own. */
#include "../planning/check.h"
#include "matchpool.h"

#define SAYS(status, call) CHECK((call) == MATCHPOOL_##status)

static const uint64_t CLIENTS[] = {10, 11, 12};

static uint64_t counter(const matchpool_balancer *balancer, matchpool_balancer_counter which) {
    uint64_t value;
    OK(matchpool_balancer_count(balancer, which, &value));
    return value;
}

/* Client 10 wants one copy on list 5, where server 1 is cheaper. Client 11 wants three on list 6, which has two servers,
 * and is on a third. Client 12 is where it should be. */
static matchpool_balancer *told(void) {
    matchpool_balancer *balancer;
    OK(matchpool_balancer_new(3, 7, &balancer));
    OK(matchpool_balancer_set_goal(balancer, MATCHPOOL_GOAL_CHEAP, 1));
    const uint64_t lists[] = {5, 6, MATCHPOOL_EVERY_SERVER};
    const size_t list_offsets[] = {1, 3, 5}, placement_offsets[] = {0, 0, 1, 2};
    const uint32_t servers[] = {99, 1, 0, 0, 1}, costs[] = {99, 2, 9, 3, 4}, copies[] = {1, 3, 1}, now[] = {2, 2};
    OK(matchpool_balancer_set_list_batch(balancer, lists, list_offsets, servers, costs, 2));
    OK(matchpool_balancer_set_client_batch(balancer, CLIENTS, lists, copies, 3));
    OK(matchpool_balancer_set_placement_batch(balancer, CLIENTS, placement_offsets, now, 3));
    return balancer;
}

static void reads_back_what_it_was_told(void) {
    matchpool_balancer *balancer = told();
    uint32_t server, weight, capacity, zone, copies, servers[3], costs[3];
    uint64_t list, ids[3];
    size_t needed;
    OK(matchpool_balancer_add_server(balancer, &server));
    OK(matchpool_balancer_set_weight(balancer, server, 4));
    OK(matchpool_balancer_set_capacity(balancer, MATCHPOOL_ALL_SERVERS, 5));
    OK(matchpool_balancer_set_zone(balancer, server, 6));
    OK(matchpool_balancer_get_server(balancer, 3, &weight, &capacity, &zone));
    CHECK(weight == 4 && capacity == 5 && zone == 6);
    OK(matchpool_balancer_get_client(balancer, 11, &list, &copies));
    CHECK(list == 6 && copies == 3);
    OK(matchpool_balancer_get_list(balancer, 5, servers, costs, 3, &needed));
    CHECK(needed == 2 && servers[0] == 0 && servers[1] == 1 && costs[0] == 9 && costs[1] == 2);
    SAYS(ERR_LIMIT, matchpool_balancer_get_list(balancer, MATCHPOOL_EVERY_SERVER, servers, costs, 3, &needed));
    CHECK(needed == 4);
    SAYS(NOT_FOUND, matchpool_balancer_query(balancer, 13, servers, 3, &needed));
    CHECK(needed == 0);
    OK(matchpool_balancer_clients(balancer, ids, 3, &needed));
    CHECK(needed == 3 && ids[0] + ids[1] + ids[2] == 33);
    OK(matchpool_balancer_lists(balancer, ids, 3, &needed));
    CHECK(needed == 2 && ids[0] + ids[1] == 11);

    OK(matchpool_balancer_set_per_zone(balancer, 9));
    OK(matchpool_balancer_set_spread_lists(balancer, true));
    const uint64_t expected[] = {4, 3, 2, 5, 2, 0, 0, 0, MATCHPOOL_GOAL_CHEAP, 1, 9, 1};
    for (matchpool_balancer_counter which = 1; which <= 12; which++) {
        uint64_t value = counter(balancer, which);
        CHECK(which == MATCHPOOL_BALANCER_COUNTER_BYTES ? value > 256 : value == expected[which - 1]);
    }
    SAYS(ERR_INVALID, matchpool_balancer_count(balancer, 13, &list));
    matchpool_balancer_free(balancer);
}

static void looks_ahead(void) {
    matchpool_balancer *balancer = told();
    struct {
        matchpool_outlook known;
        uint64_t of_a_later_release;
    } wide = {{.size = sizeof wide}, 1};
    matchpool_outlook *outlook = &wide.known;
    SAYS(ERR_INVALID, matchpool_balancer_outlook(balancer, MATCHPOOL_WHEN_PLANNED, outlook));
    SAYS(ERR_INVALID, matchpool_balancer_outlook(balancer, 3, outlook));
    OK(matchpool_balancer_outlook(balancer, MATCHPOOL_WHEN_NOW, outlook));
    CHECK(outlook->size == sizeof wide && wide.of_a_later_release == 0 && outlook->misplaced == 1 && outlook->lacking == 3);

    size_t count, needed;
    OK(matchpool_balancer_plan(balancer, NULL, &count));
    OK(matchpool_balancer_outlook(balancer, MATCHPOOL_WHEN_PLANNED, outlook));
    CHECK(outlook->placed == 4 && outlook->lacking == 1 && outlook->lacking_clients == 1 && outlook->crowded_clients == 1);
    CHECK(outlook->misplaced == 0 && outlook->cost == 9 && outlook->new_copies == 3 && count == 3);
    CHECK(outlook->least_load == 1 && outlook->least_weight == 1 && outlook->greatest_load == 2);
    uint64_t clients[4];
    uint32_t servers[4];
    OK(matchpool_balancer_placements(balancer, MATCHPOOL_WHEN_PLANNED, clients, servers, 4, &needed));
    CHECK(needed == 4 && clients[0] == 10 && servers[0] == 1 && clients[2] == 11 && clients[3] == 12 && servers[3] == 2);
    OK(matchpool_balancer_lacking_clients(balancer, MATCHPOOL_WHEN_PLANNED, clients, 4, &needed));
    CHECK(needed == 1 && clients[0] == 11);
    OK(matchpool_balancer_loads(balancer, MATCHPOOL_WHEN_NOW, servers, 4, &needed));
    CHECK(needed == 3 && servers[0] == 0 && servers[2] == 2);
    outlook->size = sizeof *outlook - 1;
    SAYS(ERR_INVALID, matchpool_balancer_outlook(balancer, MATCHPOOL_WHEN_NOW, outlook));
    matchpool_balancer_free(balancer);
}

static void a_refused_batch_is_no_edit(void) {
    matchpool_balancer *balancer = told();
    const uint64_t strangers[] = {10, 13};
    const size_t rising[] = {0, 1, 2}, falling[] = {0, 2, 1}, vast[] = {0, SIZE_MAX};
    const uint32_t servers[] = {0, 3}, copies[] = {2, 0}, zeros[] = {0, 0};
    OK(matchpool_balancer_plan(balancer, NULL, NULL));
    SAYS(NOT_FOUND, matchpool_balancer_set_placement_batch(balancer, strangers, rising, zeros, 2));
    SAYS(ERR_INVALID, matchpool_balancer_set_placement_batch(balancer, CLIENTS, falling, zeros, 2));
    SAYS(ERR_INVALID, matchpool_balancer_set_list_batch(balancer, strangers, rising, servers, NULL, 2));
    CHECK(strstr(matchpool_balancer_message(balancer), "server 3") != NULL);
    SAYS(ERR_INVALID, matchpool_balancer_set_client_batch(balancer, strangers, NULL, copies, 2));
    SAYS(ERR_LIMIT, matchpool_balancer_set_list_batch(balancer, strangers, vast, servers, NULL, 1));
    SAYS(ERR_LIMIT, matchpool_balancer_set_placement_batch(balancer, CLIENTS, vast, servers, 1));
    SAYS(ERR_LIMIT, matchpool_balancer_set_client_batch(balancer, CLIENTS, NULL, NULL, MATCHPOOL_BALANCER_MAX_CLIENTS + 1));
    SAYS(ERR_INVALID, matchpool_balancer_set_goal(balancer, 0, 0));
    OK(matchpool_balancer_apply(balancer, 3));
    CHECK(counter(balancer, MATCHPOOL_BALANCER_COUNTER_NEW_COPIES) == 3);

    OK(matchpool_balancer_set_client_batch(balancer, strangers, NULL, NULL, 2));
    OK(matchpool_balancer_drop_list(balancer, 5));
    CHECK(counter(balancer, MATCHPOOL_BALANCER_COUNTER_WANTED) == 6);
    matchpool_balancer_free(balancer);
}

static bool is_set(void *flag) { return *(bool *)flag; }

static void stops_and_restarts(void) {
    matchpool_balancer *balancer = told(), *loaded;
    bool should_stop = true;
    const matchpool_move *steps = NULL, *again;
    size_t count = 9, size;
    OK(matchpool_balancer_set_stop(balancer, is_set, &should_stop));
    SAYS(DONE, matchpool_balancer_plan(balancer, &steps, &count));
    CHECK(count == 0 && (uintptr_t)steps >= 4096);
    SAYS(ERR_INVALID, matchpool_balancer_apply(balancer, 0));
    should_stop = false;
    OK(matchpool_balancer_plan(balancer, &steps, &count));

    unsigned char snapshot[1024];
    OK(matchpool_balancer_save(balancer, snapshot, sizeof snapshot, &size));
    SAYS(ERR_CORRUPT, matchpool_balancer_load(snapshot, size - 1, &loaded));
    OK(matchpool_balancer_load(snapshot, size, &loaded));
    OK(matchpool_balancer_plan(loaded, &again, &count));
    CHECK(count == 3 && memcmp(steps, again, count * sizeof *steps) == 0);
    OK(matchpool_balancer_set_stop(loaded, NULL, NULL));
    OK(matchpool_balancer_apply(loaded, count));
    matchpool_balancer_free(loaded);
    matchpool_balancer_free(balancer);
}

int main(void) {
    reads_back_what_it_was_told();
    looks_ahead();
    a_refused_batch_is_no_edit();
    stops_and_restarts();
    puts("the balancer's C calls work");
    return 0;
}

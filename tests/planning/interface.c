/* The C calls of planning: arguments, outputs and statuses. The Rust tests check the figures. */
#include <matchpool.h>

#include "check.h"

#define MATCHPOOL_ALL_SERVERS (UINT32_MAX - 1)

static void a_planner(void) {
    matchpool_planner *planner;
    double shares[2], rate = -1, served, ratio;
    CHECK(matchpool_planner_new(NAN, 0.5, 1, &planner) == MATCHPOOL_ERR_INVALID && planner == NULL);
    OK(matchpool_planner_new(2, 0.5, 1, &planner));
    CHECK(matchpool_planner_steady_state(planner, shares, 1, &rate, NULL) == MATCHPOOL_ERR_LIMIT && rate == -1);
    CHECK(matchpool_planner_steady_state(planner, NULL, 2, NULL, NULL) == MATCHPOOL_ERR_NULL);
    OK(matchpool_planner_steady_state(planner, shares, 2, &rate, &ratio));
    NEAR(shares[0], 0.760699830);
    NEAR(rate, 0.380349915);
    NEAR(ratio, 2 * rate);

    CHECK(matchpool_planner_start(planner, 2) == MATCHPOOL_ERR_INVALID);
    CHECK(strstr(matchpool_planner_message(planner), "budget 2") != NULL);
    OK(matchpool_planner_start(planner, 0));
    OK(matchpool_planner_state(planner, shares, 2, &served, NULL));
    CHECK(shares[0] == 1 && served == 0);
    OK(matchpool_planner_advance(planner, 1e9));
    OK(matchpool_planner_state(planner, NULL, 0, &served, &ratio));
    NEAR(served / 1e9, rate);
    NEAR(ratio, 2 * rate);
    matchpool_planner_free(planner);
}

static void ask_ten_times(matchpool_hindsight *hindsight) {
    const uint32_t both[] = {0, 1};
    for (int i = 0; i < 10; i++) OK(matchpool_hindsight_request(hindsight, both, 2));
}

static void budgets(void) {
    matchpool_hindsight *hindsight;
    uint64_t served;
    OK(matchpool_hindsight_new(2, &hindsight));
    OK(matchpool_hindsight_set_capacity(hindsight, MATCHPOOL_ALL_SERVERS, 5));
    OK(matchpool_hindsight_set_capacity(hindsight, 1, 2));
    OK(matchpool_hindsight_set_budget(hindsight, MATCHPOOL_ALL_SERVERS, 1));
    OK(matchpool_hindsight_set_budget(hindsight, 0, 2));
    OK(matchpool_hindsight_set_refill(hindsight, 3, 1));
    CHECK(matchpool_hindsight_request(hindsight, NULL, 1) == MATCHPOOL_ERR_NULL);
    CHECK(strcmp(matchpool_hindsight_message(hindsight), "candidates is NULL") == 0);
    ask_ten_times(hindsight);
    CHECK(matchpool_hindsight_optimum(hindsight, &served) == MATCHPOOL_OK && served == 2 + 1);
    OK(matchpool_hindsight_tick(hindsight, 7));
    OK(matchpool_hindsight_refill(hindsight, MATCHPOOL_ALL_SERVERS, 1));
    OK(matchpool_hindsight_refill(hindsight, 0, 1));
    ask_ten_times(hindsight);
    CHECK(matchpool_hindsight_optimum(hindsight, &served) == MATCHPOOL_OK && served == 3 + 4 + 2);
    CHECK(matchpool_hindsight_lease_bound(hindsight, 1, NULL) == MATCHPOOL_ERR_UNSUPPORTED);
    matchpool_hindsight_free(hindsight);
}

static void leases(void) {
    matchpool_hindsight *hindsight;
    double bound;
    OK(matchpool_hindsight_new(2, &hindsight));
    ask_ten_times(hindsight);
    OK(matchpool_hindsight_tick(hindsight, 3));
    ask_ten_times(hindsight);
    OK(matchpool_hindsight_lease_bound(hindsight, 3, &bound));
    NEAR(bound, 4);
    OK(matchpool_hindsight_lease_bound(hindsight, 4, &bound));
    NEAR(bound, 2);
    matchpool_hindsight_free(hindsight);
}

static void a_stop(void) {
    matchpool_hindsight *hindsight;
    const uint32_t server = 0;
    bool wanted = true;
    uint64_t served = 9;
    double bound = 9;
    OK(matchpool_hindsight_new(1, &hindsight));
    OK(matchpool_hindsight_request(hindsight, &server, 1));
    OK(matchpool_hindsight_set_stop(hindsight, reads_flag, &wanted));
    CHECK(matchpool_hindsight_optimum(hindsight, &served) == MATCHPOOL_DONE && served == 9);
    CHECK(matchpool_hindsight_lease_bound(hindsight, 1, &bound) == MATCHPOOL_DONE && bound == 9);
    OK(matchpool_hindsight_set_stop(hindsight, NULL, &wanted));
    CHECK(matchpool_hindsight_optimum(hindsight, &served) == MATCHPOOL_OK && served == 1);
    matchpool_hindsight_free(hindsight);
}

int main(void) {
    a_stop();
    a_planner();
    budgets();
    leases();
    puts("the C calls of planning: ok");
    return 0;
}

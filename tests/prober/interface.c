/* The prober's C calls: arguments, outputs and statuses. The Rust tests check what it decides. */
#include <matchpool.h>

#include "../planning/check.h"

#define SAYS(prober, words) CHECK(strstr(matchpool_prober_message(prober), words) != NULL)

static const matchpool_edge EDGES[] = {{0, 0, 1.0, 4.0, 1.0}, {1, 0, 0.25, 12.0, 1.0}, {2, 0, 0.5, 5.0, 1.0}};

static bool avoids(void *context, const matchpool_edge *set, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (set[i].server == *(const uint32_t *)context) return false;
    }
    return true;
}

static void best_plan(void) {
    matchpool_prober *prober;
    uint32_t servers[3], avoided = 1;
    size_t needed = 0;
    double value = -1;
    OK(matchpool_prober_new(MATCHPOOL_STRATEGY_GREEDY, 0, 0, 0, &prober));
    CHECK(matchpool_prober_best_plan(prober, EDGES, 3, 2, servers, 1, &needed, &value) == MATCHPOOL_ERR_LIMIT);
    CHECK(needed == 2 && value == -1);
    OK(matchpool_prober_best_plan(prober, EDGES, 3, 2, servers, 3, &needed, &value));
    CHECK(needed == 2 && servers[0] == 1 && servers[1] == 0 && value == 6);

    OK(matchpool_prober_set_rule(prober, avoids, &avoided));
    OK(matchpool_prober_best_plan(prober, EDGES, 3, INFINITY, servers, 3, &needed, &value));
    CHECK(needed == 2 && servers[0] == 2 && servers[1] == 0 && value == 4.5);
    OK(matchpool_prober_set_work_limit(prober, 1));
    CHECK(matchpool_prober_best_plan(prober, EDGES, 3, 2, servers, 3, NULL, NULL) == MATCHPOOL_ERR_LIMIT);
    SAYS(prober, "work limit of 1");
    OK(matchpool_prober_best_plan(prober, NULL, 0, 2, NULL, 0, &needed, &value));
    CHECK(needed == 0 && value == 0);
    matchpool_prober_free(prober);
}

static void a_run(void) {
    const matchpool_edge unclean = {0, 7, 1.0, 1.0, 1.0};
    matchpool_prober *prober;
    uint32_t server = 0;
    uint64_t arrival = 9;
    double earned;
    CHECK(matchpool_prober_new(7, 3, 0, 0, &prober) == MATCHPOOL_ERR_INVALID && prober == NULL);
    CHECK(matchpool_prober_next(NULL, &server) == MATCHPOOL_ERR_NULL && server == UINT32_MAX);
    OK(matchpool_prober_new(MATCHPOOL_STRATEGY_GREEDY, 3, 0, 0, &prober));
    CHECK(matchpool_prober_solve(prober, NULL) == MATCHPOOL_ERR_UNSUPPORTED);
    CHECK(matchpool_prober_arrive(prober, NULL, 3, 2) == MATCHPOOL_ERR_NULL);
    SAYS(prober, "edges is NULL");
    CHECK(matchpool_prober_arrive(prober, &unclean, 1, 2) == MATCHPOOL_ERR_INVALID);
    SAYS(prober, "reserved field is 7");

    OK(matchpool_prober_arrive(prober, NULL, 0, 2));
    CHECK(*matchpool_prober_message(prober) == '\0');
    OK(matchpool_prober_arrive(prober, EDGES, 3, 2));
    CHECK(matchpool_prober_next(prober, &server) == MATCHPOOL_OK && server == 1);
    CHECK(matchpool_prober_next(prober, &server) == MATCHPOOL_ERR_INVALID && server == UINT32_MAX);
    OK(matchpool_prober_report(prober, false));
    CHECK(matchpool_prober_next(prober, &server) == MATCHPOOL_OK && server == 0);
    OK(matchpool_prober_report(prober, true));
    CHECK(matchpool_prober_next(prober, &server) == MATCHPOOL_DONE && server == UINT32_MAX);
    CHECK(matchpool_prober_weight_earned(prober, &earned) == MATCHPOOL_OK && earned == 4);
    CHECK(matchpool_prober_match_of(prober, 1, &arrival) == MATCHPOOL_NOT_FOUND && arrival == 9);
    CHECK(matchpool_prober_match_of(prober, 0, &arrival) == MATCHPOOL_OK && arrival == 1);
    CHECK(matchpool_prober_match_of(prober, 3, &arrival) == MATCHPOOL_ERR_INVALID);
    OK(matchpool_prober_restart(prober, 1));
    CHECK(matchpool_prober_match_of(prober, 0, NULL) == MATCHPOOL_NOT_FOUND);
    matchpool_prober_free(prober);
    matchpool_prober_free(NULL);
}

static void a_forecast(void) {
    matchpool_prober *prober;
    uint32_t row, server, avoided = 1;
    double value;
    OK(matchpool_prober_new(MATCHPOOL_STRATEGY_PLAN, 3, 1, 0, &prober));
    OK(matchpool_prober_set_rule(prober, avoids, &avoided));
    CHECK(matchpool_prober_expect(prober, 0, 0.5, EDGES, 3, 2, &row) == MATCHPOOL_OK && row == 0);
    OK(matchpool_prober_set_rule(prober, NULL, NULL));
    CHECK(matchpool_prober_solve(prober, &value) == MATCHPOOL_ERR_INVALID);
    SAYS(prober, "add up to 0.5");
    CHECK(matchpool_prober_expect(prober, 0, 0.5, EDGES, 3, 2, &row) == MATCHPOOL_OK && row == 1);
    OK(matchpool_prober_solve(prober, &value));
    NEAR(value, (4.5 + 6) / 2); /* The first row kept its rule. */
    OK(matchpool_prober_arrive_as(prober, 0));
    CHECK(matchpool_prober_next(prober, &server) == MATCHPOOL_OK && server == 2);

    OK(matchpool_prober_clear_forecast(prober));
    CHECK(matchpool_prober_expect_all(prober, 1, EDGES, 3, 1, &row) == MATCHPOOL_OK && row == 0);
    OK(matchpool_prober_solve(prober, &value));
    NEAR(value, 4);
    matchpool_prober_free(prober);
}

static void prices_and_a_stop(void) {
    matchpool_prober *prober;
    bool wanted = true;
    double value = -1, price = -1;
    OK(matchpool_prober_new(MATCHPOOL_STRATEGY_PRICED, 3, 1, 0, &prober));
    OK(matchpool_prober_expect_all(prober, 1, EDGES, 3, 2, NULL));
    OK(matchpool_prober_set_stop(prober, reads_flag, &wanted));
    CHECK(matchpool_prober_solve(prober, &value) == MATCHPOOL_DONE && value == -1);
    CHECK(*matchpool_prober_message(prober) == '\0');
    CHECK(matchpool_prober_price(prober, 0, &price) == MATCHPOOL_ERR_INVALID && price == -1);
    OK(matchpool_prober_set_stop(prober, NULL, NULL));
    OK(matchpool_prober_solve(prober, &value));
    OK(matchpool_prober_price(prober, 0, &price));
    NEAR(price, 3);
    CHECK(matchpool_prober_price(prober, 3, &price) == MATCHPOOL_ERR_INVALID);
    matchpool_prober_free(prober);

    OK(matchpool_prober_new(MATCHPOOL_STRATEGY_SECRETARY, 3, 1, 0, &prober));
    CHECK(matchpool_prober_price(prober, 0, &price) == MATCHPOOL_ERR_UNSUPPORTED);
    OK(matchpool_prober_set_stop(prober, reads_flag, &wanted));
    CHECK(matchpool_prober_arrive(prober, EDGES, 3, 2) == MATCHPOOL_DONE);
    wanted = false;
    OK(matchpool_prober_arrive(prober, EDGES, 3, 2));
    matchpool_prober_free(prober);
}

int main(void) {
    best_plan();
    a_run();
    a_forecast();
    prices_and_a_stop();
    puts("the prober's C calls: ok");
    return 0;
}

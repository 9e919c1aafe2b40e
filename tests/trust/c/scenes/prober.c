#include "../calls.h"

/* Each strategy new, with its forecast given, solved, arrived, with a probe out, and accepted. */
static void *make_prober(int variant) {
    const matchpool_edge edges[] = {{1, 0, 1, 2, 1}, {2, 0, 0.5, 1, 1}};
    matchpool_strategy strategy = (matchpool_strategy)(1 + variant / 6);
    bool has_forecast = strategy >= MATCHPOOL_STRATEGY_PLAN;
    int stage = variant % 6;
    matchpool_prober *prober;
    OK(matchpool_prober_new(strategy, SERVERS, 2, 1, &prober));
    if (stage >= 1 && has_forecast) OK(matchpool_prober_expect_all(prober, 1, edges, 2, 2, NULL));
    if (stage >= 2 && has_forecast) OK(matchpool_prober_solve(prober, NULL));
    if (stage >= 3) {
        OK(has_forecast ? matchpool_prober_arrive_as(prober, 0) : matchpool_prober_arrive(prober, edges, 2, 2));
    }
    if (stage >= 4 && matchpool_prober_next(prober, NULL) == MATCHPOOL_OK && stage >= 5) {
        OK(matchpool_prober_report(prober, true));
    }
    return prober;
}

static uint64_t digest_prober(void *prober) {
    uint64_t digest = 0, arrival;
    double earned;
    for (uint32_t server = 0; server < SERVERS; server++) {
        digest = mix(digest, matchpool_prober_match_of(prober, server, &arrival) == MATCHPOOL_OK ? arrival + 1 : 0);
    }
    OK(matchpool_prober_weight_earned(prober, &earned));
    return mix_real(digest, earned);
}

const struct scene prober_scene = {"matchpool_prober", 36, make_prober, .digest = digest_prober};

#include "../calls.h"

static void *make_planner(int variant) {
    matchpool_planner *planner;
    OK(matchpool_planner_new(3, 0.5, 4, &planner));
    OK(matchpool_planner_advance(planner, variant));
    return planner;
}

static uint64_t digest_planner(void *planner) {
    double shares[5], served;
    OK(matchpool_planner_state(planner, shares, 5, &served, NULL));
    return mix_real(mix_real(0, shares[0]), served);
}

const struct scene planner_scene = {"matchpool_planner", 2, make_planner, .digest = digest_planner};

#include "../calls.h"

/* New, recorded, and recorded with refills. */
static void *make_hindsight(int variant) {
    matchpool_hindsight *hindsight;
    OK(matchpool_hindsight_new(SERVERS, &hindsight));
    if (variant == 2) OK(matchpool_hindsight_set_refill(hindsight, 3, 1));
    for (uint32_t request = 0; variant > 0 && request < 8; request++) {
        uint32_t candidates[] = {request % 2, request % 3};
        OK(matchpool_hindsight_request(hindsight, candidates, 2));
        OK(matchpool_hindsight_tick(hindsight, 1));
    }
    return hindsight;
}

static uint64_t digest_hindsight(void *hindsight) {
    uint64_t served;
    OK(matchpool_hindsight_optimum(hindsight, &served));
    return served;
}

const struct scene hindsight_scene = {"matchpool_hindsight", 3, make_hindsight, .digest = digest_hindsight};

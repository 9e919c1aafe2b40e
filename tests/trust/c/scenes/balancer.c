#include "../calls.h"

enum { LIST = 1, UNUSED_LIST = 2, CLIENTS = 8 };

/* New; told its clients; with a plan standing; with that applied in part; and with a plan under the other settings. */
static void *make_balancer(int variant) {
    const uint32_t servers[] = {0, 1, 4, 5}, costs[] = {3, 0, 2, 1};
    matchpool_balancer *balancer;
    OK(matchpool_balancer_new(SERVERS, 1, &balancer));
    if (variant == 0) return balancer;
    OK(matchpool_balancer_set_list(balancer, LIST, servers, costs, 4));
    OK(matchpool_balancer_set_list(balancer, UNUSED_LIST, NULL, NULL, 0));
    OK(matchpool_balancer_set_capacity(balancer, MATCHPOOL_ALL_SERVERS, 2));
    for (uint32_t server = 0; server < SERVERS; server++) OK(matchpool_balancer_set_zone(balancer, server, server % 2));
    for (uint32_t at = 0; at < CLIENTS; at++) {
        uint64_t client = at < CLIENTS - 2 ? at : NEW_CLIENT + at % 2;
        OK(matchpool_balancer_set_client(balancer, client, at % 2 ? LIST : MATCHPOOL_EVERY_SERVER, 1 + at % 3));
        OK(matchpool_balancer_set_placement(balancer, client, servers, at % 3));
    }
    if (variant == 4) OK(matchpool_balancer_set_goal(balancer, MATCHPOOL_GOAL_CHEAP, 1));
    if (variant == 4) OK(matchpool_balancer_set_spread_lists(balancer, true));
    if (variant >= 2) OK(matchpool_balancer_plan(balancer, NULL, NULL));
    if (variant == 3) OK(matchpool_balancer_apply(balancer, 2));
    return balancer;
}

static void *make_hollow_balancer(void) {
    matchpool_balancer *balancer;
    OK(matchpool_balancer_new(0, 1, &balancer));
    return balancer;
}

/* Its snapshot, and whether a plan stands. */
static uint64_t digest_balancer(void *balancer) {
    unsigned char snapshot[8 * ROOM];
    size_t size;
    uint64_t digest =
        matchpool_balancer_loads(balancer, MATCHPOOL_WHEN_PLANNED, NULL, 0, NULL) == MATCHPOOL_ERR_INVALID;
    OK(matchpool_balancer_save(balancer, snapshot, sizeof snapshot, &size));
    for (size_t at = 0; at < size; at++) digest = mix(digest, snapshot[at]);
    return digest;
}

static void adapt(struct call *call, int variant) {
    const uint64_t lists[] = {LIST, MATCHPOOL_EVERY_SERVER};
    const uint32_t copies[] = {1, 2};
    union argument *when = argument_named(call, "when");
    if (when && (variant == 2 || variant == 4)) when->whole = MATCHPOOL_WHEN_PLANNED;
    if (calls(call, "_drop_list")) argument_named(call, "list")->whole = UNUSED_LIST;
    if (calls(call, "_outlook")) {
        *(matchpool_outlook *)argument_named(call, "outlook")->pointer =
            (matchpool_outlook){.size = sizeof(matchpool_outlook)};
    }
    if (calls(call, "_set_client_batch")) {
        memcpy(argument_named(call, "lists")->pointer, lists, sizeof lists);
        memcpy(argument_named(call, "copies")->pointer, copies, sizeof copies);
    }
}

static int answer(const struct call *call, const char *parameter, int way, int common) {
    bool may_be_null =
        is(parameter, "costs") || (calls(call, "_set_client_batch") && strstr("lists copies", parameter));
    if (way == 0 && may_be_null) return AS_USUAL;
    if (is(parameter, "outlook") || (calls(call, "_placements") && is(parameter, "clients"))) return MATCHPOOL_ERR_NULL;
    if (calls(call, "_get_list") && is(parameter, "servers")) return MATCHPOOL_ERR_NULL;
    if (calls(call, "_apply") && is(parameter, "count") && way == 0) return MATCHPOOL_ERR_INVALID;
    if (calls(call, "_set_client") && is(parameter, "copies")) return MATCHPOOL_ERR_INVALID;
    return common;
}

const struct scene balancer_scene = {"matchpool_balancer", 5, make_balancer, digest_balancer, make_hollow_balancer,
                                     adapt,                answer};

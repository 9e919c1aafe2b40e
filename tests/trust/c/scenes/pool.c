#include "../calls.h"

enum { STAGES = 4, LIST = 1, UNUSED_LIST = 2 };

/* FOREST takes no lists. */
static bool has_lists(int variant) { return variant % STAGES == 3 && 1 + variant / STAGES != MATCHPOOL_POLICY_FOREST; }

static void add_lists(matchpool_pool *pool, matchpool_policy policy) {
    const uint32_t servers[] = {1, 2};
    OK(matchpool_set_list(pool, LIST, servers, 2));
    OK(matchpool_set_list(pool, UNUSED_LIST, NULL, 0));
    if (policy == MATCHPOOL_POLICY_SHORTEST_PATH) OK(matchpool_set_choice(pool, MATCHPOOL_CHOICE_SPREAD));
    if (policy == MATCHPOOL_POLICY_BINARY_BFS) OK(matchpool_set_choice(pool, MATCHPOOL_CHOICE_PACK));
    if (policy < 16) OK(matchpool_set_waiting(pool, true));
}

/* Each policy new, busy with its settings, busy without them, and busy with every other client on a list. */
static void *make_pool(int variant) {
    matchpool_policy policy = (matchpool_policy)(variant / STAGES < 4 ? 1 + variant / STAGES : 12 + variant / STAGES);
    matchpool_pool *pool;
    OK(matchpool_new(policy, SERVERS, 1, &pool));
    if (variant % STAGES == 0) return pool;
    OK(matchpool_set_capacity(pool, MATCHPOOL_ALL_SERVERS, 2));
    if (has_lists(variant)) add_lists(pool, policy);
    if (variant % STAGES == 1) {
        OK(matchpool_set_duration(pool, 2));
        /* Each policy takes one of these. */
        CHECK(!matchpool_set_waiting(pool, true) + !matchpool_set_refill(pool, 2, 1, 0.5) +
                  !matchpool_set_fallback(pool, false) == 1);
    }
    for (uint32_t client = 1; client <= 14; client++) {
        uint32_t candidates[] = {client % 4, client % 4 + 1};
        matchpool_insert_options options = {.size = sizeof options};
        if (variant % STAGES == 1 && policy < 16) {
            options.priority = -(int32_t)(client % 3 != 1), options.flags = client == 2;
        }
        size_t count = client <= 4 ? 2 : 1;
        if (has_lists(variant) && client % 2) options.flags = MATCHPOOL_INSERT_LIST, options.list = LIST, count = 0;
        CHECK(matchpool_insert_with(pool, client, candidates, count, &options, NULL) >= 0);
        if (client == 6) OK(matchpool_tick(pool, 1));
    }
    return pool;
}

static uint64_t digest_pool(void *pool) {
    uint64_t clients[ROOM], digest = 0, sum = 0, value;
    uint32_t numbers[64];
    size_t count, listed;
    for (matchpool_counter counter = 1; matchpool_count(pool, counter, &value) == MATCHPOOL_OK; counter++) {
        if (counter != MATCHPOOL_COUNTER_BYTES && counter != MATCHPOOL_COUNTER_EDGES_SCANNED) {
            digest = mix(digest, value);
        }
    }
    for (uint32_t server = 0; matchpool_units_left(pool, server, numbers) == MATCHPOOL_OK; server++) {
        OK(matchpool_server_capacity(pool, server, numbers + 1));
        digest = mix(mix(digest, numbers[0]), numbers[1]);
    }
    OK(matchpool_get_choice(pool, numbers));
    digest = mix(digest, numbers[0]);
    OK(matchpool_lists(pool, clients, ROOM, &count));
    for (size_t i = 0; i < count; i++) {
        OK(matchpool_list_servers(pool, clients[i], numbers, 64, &listed));
        value = clients[i];
        for (size_t j = 0; j < listed; j++) value = mix(value, numbers[j]);
        sum += mix(value, listed);
    }
    OK(matchpool_clients(pool, clients, ROOM, &count));
    for (size_t i = 0; i < count; i++) {
        bool pinned;
        CHECK(matchpool_query(pool, clients[i], numbers) >= 0);
        OK(matchpool_client_candidates(pool, clients[i], numbers + 1, 63, &listed));
        OK(matchpool_client_lease_end(pool, clients[i], &value));
        OK(matchpool_client_pinned(pool, clients[i], &pinned));
        value = mix(mix(clients[i], value), pinned);
        for (size_t j = 0; j <= listed; j++) value = mix(value, numbers[j]);
        sum += value;
    }
    return mix(digest, sum);
}

static void *make_hollow_pool(void) {
    matchpool_pool *pool;
    OK(matchpool_new(MATCHPOOL_POLICY_SHORTEST_PATH, 0, 1, &pool));
    return pool;
}

/* Where there are lists, newcomers take one, and a priority that evicts if the policy can. */
static void adapt(struct call *call, int variant) {
    if (calls(call, "_drop_list")) argument_named(call, "list")->whole = UNUSED_LIST;
    if (calls(call, "_list_add")) argument_named(call, "server")->whole = SERVERS - 1;
    if (!has_lists(variant) || !argument_named(call, "options")) return;
    matchpool_insert_options *options = argument_named(call, "options")->pointer;
    options->flags = MATCHPOOL_INSERT_LIST, options->list = LIST, options->duration = 0;
    options->priority = variant < 4 * STAGES;
    argument_named(call, "candidates")->pointer = NULL;
    if (calls(call, "_group_with")) argument_named(call, "offsets")->pointer = NULL;
    else argument_named(call, "count")->whole = 0;
}

static int answer(const struct call *call, const char *parameter, int way, int common) {
    const union argument *given = argument_named(call, "options");
    const matchpool_insert_options *options = given ? given->pointer : NULL;
    if (!options || options->flags != MATCHPOOL_INSERT_LIST) return common;
    if (strstr("offsets candidates", parameter)) return AS_USUAL;
    return calls(call, "_insert_with") && is(parameter, "count") && way == 0 ? ANYTHING : common;
}

const struct scene pool_scene = {"matchpool_pool", 10 * STAGES, make_pool, digest_pool,
                                 make_hollow_pool, adapt,       answer};

#include "../calls.h"

/* Each policy new, busy with its settings, and busy without them. */
static void *make_pool(int variant) {
    matchpool_policy policy = (matchpool_policy)(variant / 3 < 4 ? 1 + variant / 3 : 12 + variant / 3);
    matchpool_pool *pool;
    OK(matchpool_new(policy, SERVERS, 1, &pool));
    if (variant % 3 == 0) return pool;
    OK(matchpool_set_capacity(pool, MATCHPOOL_ALL_SERVERS, 2));
    if (variant % 3 == 1) {
        OK(matchpool_set_duration(pool, 2));
        /* Each policy takes one of these. */
        CHECK(!matchpool_set_waiting(pool, true) + !matchpool_set_refill(pool, 2, 1, 0.5) +
                  !matchpool_set_fallback(pool, false) == 1);
    }
    for (uint32_t client = 1; client <= 14; client++) {
        uint32_t candidates[] = {client % 4, client % 4 + 1};
        matchpool_insert_options options = {.size = sizeof options};
        if (variant % 3 == 1 && policy < 16) {
            options.priority = -(int32_t)(client % 3 != 1), options.flags = client == 2;
        }
        CHECK(matchpool_insert_with(pool, client, candidates, client <= 4 ? 2 : 1, &options, NULL) >= 0);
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

const struct scene pool_scene = {"matchpool_pool", 30, make_pool, digest_pool, .make_hollow = make_hollow_pool};

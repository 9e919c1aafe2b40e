/* Exhausted memory and the limits, under a real cap on address space. */
#include "calls.h"

#define CAP ((size_t)96 << 20)

static struct call call;
static long refusals;

/* Blocks that hold all the memory that is left, each pointing to the next smaller one. */
static void *ballast;

static void take_all_memory(void) {
    for (size_t size = CAP; size >= sizeof ballast; size = size > 2048 ? size / 2 : size - 8) {
        for (void **block; (block = malloc(size));) *block = ballast, ballast = block;
    }
}

/* The smallest first. */
static void give_back(size_t blocks) {
    for (void *block; blocks > 0 && (block = ballast); blocks--) {
        ballast = *(void **)block;
        free(block);
    }
}

static bool needs_no_memory(void) {
    static const char *const endings[] = {"_release",     "_table_remove",   "_concurrent_remove",
                                          "_finder_find", "_balancer_apply", "_balancer_drop_list"};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        if (calls(&call, endings[i])) return true;
    }
    return false;
}

/* Gives the call more and more memory, until it answers as it would with plenty. */
static void starve(const struct function *function, int variant) {
    if (frees(function)) return;
    void *handle = make_handle(function, variant);
    prepare(&call, function, handle, variant);
    int64_t usual = perform(&call), status = MATCHPOOL_ERR_NO_MEMORY;
    free_handle(scene_of(function), handle);
    for (size_t blocks = 0; status == MATCHPOOL_ERR_NO_MEMORY; blocks = 2 * blocks + 1) {
        handle = make_handle(function, variant);
        uint64_t before = digest(call.scene, handle);
        prepare(&call, function, handle, variant);
        take_all_memory();
        give_back(blocks);
        status = perform(&call);
        give_back(SIZE_MAX);
        if (status == MATCHPOOL_ERR_NO_MEMORY) {
            refusals++;
            CHECK(!needs_no_memory());
            CHECK(!handle || is_const(function) || message_is(true, call.scene, handle));
            CHECK(may_be_half_done(function) || digest(call.scene, handle) == before);
            prepare(&call, function, handle, variant);
        }
        CHECK((status == MATCHPOOL_ERR_NO_MEMORY ? perform(&call) : status) == usual);
        free_handle(scene_of(function), handle);
    }
}

/* Takes all but 16 MiB or so, so that the cap is soon met. `give_back` returns it. */
static void leave_little(void) {
    for (void **block; (block = malloc(1 << 20));) *block = ballast, ballast = block;
    give_back(16);
}

/* A pool grows until it meets the cap, has lost nobody, and lets all go without any memory. */
static void outgrow_pool(matchpool_policy policy) {
    matchpool_pool *pool;
    matchpool_status status = MATCHPOOL_OK;
    uint64_t count = 0, kept;
    snprintf(trying, sizeof trying, "outgrowing policy %u", policy);
    OK(matchpool_new(policy, 4096, 1, &pool));
    OK(matchpool_set_duration(pool, 100));
    if (matchpool_set_waiting(pool, true) != MATCHPOOL_OK) OK(matchpool_set_capacity(pool, MATCHPOOL_ALL_SERVERS, 99));
    leave_little();
    while (status >= 0) {
        uint32_t server = (uint32_t)(count % 4096);
        if (status == MATCHPOOL_NO_ROOM) status = matchpool_set_capacity(pool, server, (uint32_t)count / 2048);
        else status = matchpool_insert(pool, count, &server, 1, NULL), count += !status || status == MATCHPOOL_WAITING;
    }
    CHECK(status == MATCHPOOL_ERR_NO_MEMORY && count > 10000);
    refusals++;
    take_all_memory();
    CHECK(matchpool_query(pool, count, NULL) == MATCHPOOL_NOT_FOUND);
    for (uint64_t client = 0; client < count; client++) {
        uint32_t server;
        OK(matchpool_query(pool, client, &server));
        CHECK(server == client % 4096);
        OK(matchpool_release(pool, client));
    }
    OK(matchpool_count(pool, MATCHPOOL_COUNTER_PLACED, &kept));
    CHECK(kept == 0);
    give_back(SIZE_MAX);
    matchpool_free(pool);
}

static void outgrow_table(void) {
    matchpool_table *table;
    matchpool_status status;
    uint64_t count = 0, value;
    snprintf(trying, sizeof trying, "outgrowing a table");
    OK(matchpool_table_new(8, 8, 0, 1, &table));
    while ((status = matchpool_table_insert(table, &count, &count)) == MATCHPOOL_OK) count++;
    CHECK(status == MATCHPOOL_ERR_NO_MEMORY && matchpool_table_len(table) == count && count > 100000);
    refusals++;
    take_all_memory();
    for (uint64_t key = 0; key < count; key++) CHECK(!matchpool_table_remove(table, &key, &value) && value == key);
    give_back(SIZE_MAX);
    matchpool_table_free(table);
}

static void outgrow_concurrent(void) {
    matchpool_concurrent *table;
    matchpool_status status;
    uint64_t count = 0, value;
    snprintf(trying, sizeof trying, "outgrowing a concurrent table");
    OK(matchpool_concurrent_new(8, 8, 0, 1, &table));
    leave_little();
    while ((status = matchpool_concurrent_insert(table, &count, &count)) == MATCHPOOL_OK) count++;
    CHECK(status == MATCHPOOL_ERR_NO_MEMORY && matchpool_concurrent_len(table) == count && count > 100000);
    refusals++;
    take_all_memory();
    for (uint64_t key = 0; key < count; key++) CHECK(!matchpool_concurrent_remove(table, &key, &value) && value == key);
    give_back(SIZE_MAX);
    matchpool_concurrent_free(table);
}

/* The plan that had no memory is made once there is some. */
static void outgrow_balancer(void) {
    matchpool_balancer *balancer;
    matchpool_status status;
    uint64_t count = 0;
    size_t steps;
    snprintf(trying, sizeof trying, "outgrowing a balancer");
    OK(matchpool_balancer_new(SERVERS, 1, &balancer));
    leave_little();
    while ((status = matchpool_balancer_set_client(balancer, count, MATCHPOOL_EVERY_SERVER, 1)) == MATCHPOOL_OK) {
        count++;
    }
    CHECK(status == MATCHPOOL_ERR_NO_MEMORY && count > 10000);
    take_all_memory();
    CHECK(matchpool_balancer_plan(balancer, NULL, NULL) == MATCHPOOL_ERR_NO_MEMORY);
    refusals += 2;
    for (uint64_t client = 100; client < count; client++) OK(matchpool_balancer_release(balancer, client));
    give_back(SIZE_MAX);
    OK(matchpool_balancer_plan(balancer, NULL, &steps));
    CHECK(steps == 100);
    matchpool_balancer_free(balancer);
}

/* At a limit the answer is that memory is short. One past it, the answer is the limit. */
#define EDGE(limit, call) \
    do { \
        size_t n = (limit); \
        CHECK((call) == MATCHPOOL_ERR_NO_MEMORY); \
        n++; \
        CHECK((call) == MATCHPOOL_ERR_LIMIT); \
    } while (0)

static void pass_limits(void) {
    const uint32_t server = 0;
    matchpool_pool *pool, *ocr, *no_pool;
    matchpool_table *table, *no_table;
    matchpool_prober *no_prober;
    matchpool_hindsight *no_hindsight;
    matchpool_planner *no_planner;
    matchpool_balancer *no_balancer;
    matchpool_finder *no_finder;
    snprintf(trying, sizeof trying, "the limits");
    OK(matchpool_new(MATCHPOOL_POLICY_SHORTEST_PATH, 1, 1, &pool));
    OK(matchpool_new(MATCHPOOL_POLICY_OCR, 2048, 1, &ocr));
    OK(matchpool_table_new(8, 8, 0, 1, &table));
    take_all_memory();
    EDGE(MATCHPOOL_MAX_SERVERS, matchpool_new(MATCHPOOL_POLICY_TIERED, (uint32_t)n, 1, &no_pool));
    EDGE(MATCHPOOL_MAX_CLIENTS, matchpool_reserve(pool, n, 0));
    EDGE(MATCHPOOL_MAX_EDGES, matchpool_reserve(pool, 0, n));
    CHECK(matchpool_insert(pool, 1, &server, MATCHPOOL_MAX_CANDIDATES + 1, NULL) == MATCHPOOL_ERR_LIMIT);
    EDGE(MATCHPOOL_MAX_OCR_UNITS, matchpool_new(MATCHPOOL_POLICY_OCR, (uint32_t)n, 1, &no_pool));
    EDGE(MATCHPOOL_MAX_OCR_UNITS / 2048, matchpool_set_capacity(ocr, MATCHPOOL_ALL_SERVERS, (uint32_t)n));
    EDGE(MATCHPOOL_MAX_OCR_CAPACITY, matchpool_set_capacity(ocr, 0, (uint32_t)n));
    EDGE(MATCHPOOL_MAX_OCR_CAPACITY, matchpool_add_server(ocr, (uint32_t)n, NULL));
    EDGE(MATCHPOOL_TABLE_MAX_KEY_SIZE, matchpool_table_new(n, 8, 1, 1, &no_table));
    EDGE(MATCHPOOL_TABLE_MAX_VALUE_SIZE, matchpool_table_new(8, n, 1, 1, &no_table));
    EDGE(MATCHPOOL_TABLE_MAX_ENTRIES, matchpool_table_new(8, 8, n, 1, &no_table));
    EDGE(MATCHPOOL_TABLE_MAX_ENTRIES, matchpool_table_reserve(table, n));
    EDGE(1 << 28, matchpool_prober_new(MATCHPOOL_STRATEGY_GREEDY, (uint32_t)n, 1, 1, &no_prober));
    EDGE(1 << 28, matchpool_hindsight_new((uint32_t)n, &no_hindsight));
    EDGE(1 << 20, matchpool_planner_new(2, 1, (uint32_t)n, &no_planner));
    EDGE(MATCHPOOL_BALANCER_MAX_SERVERS, matchpool_balancer_new((uint32_t)n, 1, &no_balancer));
    EDGE(MATCHPOOL_FINDER_MAX_VISITS, matchpool_finder_new(MATCHPOOL_POLICY_SHORTEST_PATH, 4, 2, n, 1, &no_finder));
    OK(matchpool_tick(pool, UINT64_MAX));
    CHECK(matchpool_tick(pool, 1) == MATCHPOOL_ERR_LIMIT);
    give_back(SIZE_MAX);
    matchpool_free(pool);
    matchpool_free(ocr);
    matchpool_table_free(table);
}

/* A stack cannot grow under a cap that is used up. */
static void touch_stack(void) {
    volatile char stack[1 << 19];
    for (size_t at = sizeof stack; at > 0; at -= 1024) stack[at - 1] = 0;
}

int main(void) {
    touch_stack();
    CHECK(cap_address_space(CAP));
    pass_limits();
    outgrow_table();
    outgrow_concurrent();
    outgrow_balancer();
    for (matchpool_policy policy = 1; policy <= 21; policy = policy == 4 ? 16 : policy + 1) outgrow_pool(policy);
    each_call(starve);
    CHECK(refusals > 100);
    printf("capped: %ld calls ran out of memory\n", refusals);
    return 0;
}

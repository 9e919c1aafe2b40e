#include "../calls.h"

/* Empty, small, and grown without the key that calls use. */
static void *make_concurrent(int variant) {
    matchpool_concurrent *table;
    OK(matchpool_concurrent_new(8, 8, 0, 1, &table));
    for (uint64_t at = 0; at < (variant < 2 ? (uint64_t)variant * 10 : 200); at++) {
        uint64_t key = variant < 2 ? at : 1000 + at;
        OK(matchpool_concurrent_insert(table, &key, &key));
    }
    return table;
}

static void *make_set(void) {
    const uint64_t key = KEPT_CLIENT;
    matchpool_concurrent *set;
    OK(matchpool_concurrent_new(8, 0, 0, 1, &set));
    OK(matchpool_concurrent_insert(set, &key, NULL));
    return set;
}

static bool add_entry(const void *key, const void *value, void *sum) {
    *(uint64_t *)sum += mix(mix(1, *(const uint64_t *)key), *(const uint64_t *)value);
    return true;
}

static uint64_t digest_concurrent(void *table) {
    uint64_t sum = matchpool_concurrent_len(table);
    OK(matchpool_concurrent_for_each(table, add_entry, &sum));
    return sum;
}

static bool keep(void *value, bool existed, void *context) {
    (void)existed, (void)context;
    CHECK(is_real_address(value));
    return true;
}

static bool go_on(const void *key, const void *value, void *context) {
    (void)context;
    CHECK(is_real_address(key) && is_real_address(value));
    return true;
}

static void adapt(struct call *call, int variant) {
    (void)variant;
    if (calls(call, "_update")) argument_named(call, "updater")->callback = (void (*)(void))keep;
    if (calls(call, "_for_each")) argument_named(call, "visitor")->callback = (void (*)(void))go_on;
    if (calls(call, "_reserve")) call->arguments[1].whole = 900;
}

const struct scene concurrent_scene = {"matchpool_concurrent", 3, make_concurrent, digest_concurrent, make_set,
                                       .adapt = adapt};

#include "../calls.h"

enum { SLOTS = 2, CHOICES = 3, FREE_BUCKET = NEW_CLIENT + 4 };

static uint32_t free_slot(uint64_t bucket, void *context) {
    (void)context;
    return bucket == FREE_BUCKET ? 1 : MATCHPOOL_NO_SLOT;
}

static uint32_t next_bucket(uint64_t bucket, uint32_t index, uint64_t *buckets, void *context) {
    (void)context;
    CHECK(is_real_address(buckets));
    *buckets = bucket + index;
    return 1;
}

/* Each policy, with visits enough to reach the free bucket and with too few. */
static void *make_finder(int variant) {
    matchpool_policy policy = variant % 2 ? MATCHPOOL_POLICY_BINARY_BFS : MATCHPOOL_POLICY_SHORTEST_PATH;
    matchpool_finder *finder;
    OK(matchpool_finder_new(policy, SLOTS, CHOICES, variant < 2 ? 64 : CHOICES, 1, &finder));
    return finder;
}

/* It keeps nothing of the table, and never allocates. */
static uint64_t digest_finder(void *finder) { return matchpool_finder_bytes(finder); }

static void adapt(struct call *call, int variant) {
    (void)variant;
    if (calls(call, "_new")) argument_named(call, "max_visits")->whole = 64;
    if (!calls(call, "_find")) return;
    argument_named(call, "free_slot")->callback = (void (*)(void))free_slot;
    argument_named(call, "resident_buckets")->callback = (void (*)(void))next_bucket;
}

static int answer(const struct call *call, const char *parameter, int way, int common) {
    (void)call, (void)way;
    return is(parameter, "slots") || is(parameter, "choices") ? MATCHPOOL_ERR_INVALID : common;
}

const struct scene finder_scene = {"matchpool_finder", 4, make_finder, digest_finder, .adapt = adapt, .answer = answer};

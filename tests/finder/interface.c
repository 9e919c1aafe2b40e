/* The finder's C calls: arguments, outputs and statuses. The Rust tests check the paths. */
#include <matchpool.h>

#include "../planning/check.h"

/* Each bucket leads to the one below it, and the bucket `last` answers as told. */
typedef struct {
    uint64_t last;
    uint32_t free, count;
} Chain;

static uint32_t free_slot(uint64_t bucket, void *context) {
    const Chain *chain = context;
    return bucket == chain->last ? chain->free : MATCHPOOL_NO_SLOT;
}

static uint32_t resident_buckets(uint64_t bucket, uint32_t index, uint64_t *buckets, void *context) {
    const Chain *chain = context;
    buckets[0] = bucket - 1;
    return bucket == chain->last ? chain->count : index == 2;
}

static void making(void) {
    matchpool_finder *finder;
    CHECK(matchpool_finder_new(MATCHPOOL_POLICY_TIERED, 4, 2, 9, 0, &finder) == MATCHPOOL_ERR_UNSUPPORTED);
    CHECK(matchpool_finder_new(999, 4, 2, 9, 0, &finder) == MATCHPOOL_ERR_INVALID && finder == NULL);
    CHECK(matchpool_finder_new(MATCHPOOL_POLICY_BINARY_BFS, 4, 2, SIZE_MAX, 0, &finder) == MATCHPOOL_ERR_LIMIT);
    CHECK(matchpool_finder_new(MATCHPOOL_POLICY_BINARY_BFS, 4, 2, 9, 0, NULL) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_finder_bytes(NULL) == 0 && matchpool_finder_visits(NULL) == 0);
    CHECK(*matchpool_finder_message(NULL) == '\0');
    matchpool_finder_free(NULL);
}

static void searching(matchpool_policy policy) {
    const uint64_t key[] = {UINT64_MAX, UINT64_MAX, UINT64_MAX};
    const matchpool_slot *path = NULL;
    size_t length = 99;
    Chain chain = {UINT64_MAX - 2, MATCHPOOL_NO_SLOT, 0};
    matchpool_finder *finder;
    OK(matchpool_finder_new(policy, 4, 2, 9, 0, &finder));
    CHECK(matchpool_finder_bytes(finder) > 9 * sizeof *path);
#define FIND(buckets, count) \
    matchpool_finder_find(finder, buckets, count, free_slot, resident_buckets, &chain, &path, &length)
#define SAYS(text) (strstr(matchpool_finder_message(finder), text) != NULL)

    CHECK(FIND(key, 2) == MATCHPOOL_NO_ROOM && matchpool_finder_visits(finder) == 3);
    CHECK(FIND(NULL, 0) == MATCHPOOL_NO_ROOM && matchpool_finder_visits(finder) == 0);
    CHECK(FIND(NULL, 1) == MATCHPOOL_ERR_NULL && SAYS("buckets"));
    CHECK(FIND(key, 3) == MATCHPOOL_ERR_INVALID && SAYS("3 buckets"));
    chain.count = 3;
    CHECK(FIND(key, 2) == MATCHPOOL_ERR_INVALID && SAYS("resident"));
    chain.free = 4;
    CHECK(FIND(key, 2) == MATCHPOOL_ERR_INVALID && SAYS("slot 4"));
    CHECK(matchpool_finder_find(finder, key, 2, NULL, resident_buckets, NULL, &path, &length) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_finder_find(finder, key, 2, free_slot, NULL, NULL, &path, &length) == MATCHPOOL_ERR_NULL);
    CHECK(path == NULL && length == 99);

    chain.free = 3;
    OK(FIND(key, 2));
    const matchpool_slot expected[] = {{UINT64_MAX - 2, 3, 0}, {UINT64_MAX - 1, 2, 0}, {UINT64_MAX, 2, 0}};
    CHECK(length == 3 && memcmp(path, expected, sizeof expected) == 0 && *matchpool_finder_message(finder) == '\0');
    OK(matchpool_finder_find(finder, key, 1, free_slot, resident_buckets, &chain, NULL, NULL));
    matchpool_finder_free(finder);
}

int main(void) {
    making();
    searching(MATCHPOOL_POLICY_SHORTEST_PATH);
    searching(MATCHPOOL_POLICY_BINARY_BFS);
    return 0;
}

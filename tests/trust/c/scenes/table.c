#include "../calls.h"

/* Empty, small, full to the brim, and the same but fixed; then each of these dense. The full ones lack the key that
 * calls use. */
static void *make_table(int variant) {
    bool dense = variant >= 4;
    variant %= 4;
    matchpool_table *table;
    OK(matchpool_table_new(8, 8, (size_t)variant * 20, 1, &table));
    OK(matchpool_table_set_dense(table, dense));
    OK(matchpool_table_set_fixed(table, variant >= 2));
    for (uint64_t key = variant >= 2 ? 1000 : 0; variant >= 2 || key < (uint64_t)variant * 10; key++) {
        if (matchpool_table_insert(table, &key, &key) != MATCHPOOL_OK) break;
    }
    OK(matchpool_table_set_fixed(table, variant == 3));
    return table;
}

static uint64_t digest_table(void *table) {
    uint64_t key, value, sum = matchpool_table_len(table);
    for (size_t cursor = 0; matchpool_table_next(table, &cursor, &key, &value) == MATCHPOOL_OK;) {
        OK(matchpool_table_get(table, &key, NULL));
        sum += mix(mix(1, key), value);
    }
    return sum;
}

static void *make_set(void) {
    const uint64_t key = KEPT_CLIENT;
    matchpool_table *set;
    OK(matchpool_table_new(8, 0, 0, 1, &set));
    OK(matchpool_table_insert(set, &key, NULL));
    return set;
}

const struct scene table_scene = {"matchpool_table", 8, make_table, digest_table, .make_hollow = make_set};

/* The concurrent table's C calls, from one thread: arguments, outputs and statuses. */
#include <matchpool.h>

#include "../planning/check.h"

/* Adds to the value, and keeps the entry unless that makes it 0. */
static bool add(void *value, bool existed, void *amount) {
    CHECK(existed == (*(int32_t *)value != 0));
    return (*(int32_t *)value += *(int32_t *)amount) != 0;
}

static bool count_down(const void *key, const void *value, void *left) {
    CHECK(*(const uint32_t *)key == *(const uint32_t *)value);
    return --*(int *)left > 0;
}

static uint64_t hash_last_digit(const void *key, void *calls) {
    ++*(int *)calls;
    return *(const uint32_t *)key % 10;
}

static bool same_last_digit(const void *left, const void *right, void *calls) {
    (void)calls;
    return *(const uint32_t *)left % 10 == *(const uint32_t *)right % 10;
}

static void single_keys(matchpool_concurrent *table) {
    uint32_t key = 7;
    int32_t one = 1, minus_two = -2, zero = 0, value = 99;
    CHECK(matchpool_concurrent_get(table, &key, &value) == MATCHPOOL_NOT_FOUND && value == 99);
    CHECK(matchpool_concurrent_remove(table, &key, &value) == MATCHPOOL_NOT_FOUND && value == 99);
    OK(matchpool_concurrent_insert(table, &key, &one));
    CHECK(matchpool_concurrent_insert(table, &key, &value) == MATCHPOOL_EXISTS);
    CHECK(matchpool_concurrent_update(table, &key, add, &one) == MATCHPOOL_EXISTS);
    CHECK(matchpool_concurrent_get(table, &key, &value) == MATCHPOOL_OK && value == 2);
    CHECK(matchpool_concurrent_update(table, &key, add, &minus_two) == MATCHPOOL_EXISTS);
    OK(matchpool_concurrent_update(table, &key, add, &zero));
    CHECK(matchpool_concurrent_len(table) == 0);
    OK(matchpool_concurrent_update(table, &key, add, &one));
    OK(matchpool_concurrent_put(table, &key, &minus_two));
    OK(matchpool_concurrent_get(table, &key, NULL));
    CHECK(matchpool_concurrent_remove(table, &key, &key) == MATCHPOOL_OK && (int32_t)key == -2);
}

static void many_keys(matchpool_concurrent *table) {
    OK(matchpool_concurrent_reserve(table, 1000));
    size_t bytes = matchpool_concurrent_bytes(table);
    for (uint32_t key = 0; key < 1000; key++) OK(matchpool_concurrent_put(table, &key, &key));
    CHECK(matchpool_concurrent_bytes(table) == bytes && bytes > 8000);

    uint32_t keys[] = {5, 1000, 999}, values[] = {1, 1, 1};
    uint8_t found[3];
    OK(matchpool_concurrent_get_batch(table, keys, 3, values, found));
    CHECK(memcmp(found, "\1\0\1", 3) == 0 && values[0] == 5 && values[1] == 1 && values[2] == 999);
    OK(matchpool_concurrent_get_batch(table, NULL, 0, NULL, NULL));
    CHECK(matchpool_concurrent_get_batch(table, keys, SIZE_MAX, values, found) == MATCHPOOL_ERR_LIMIT);
    CHECK(matchpool_concurrent_get_batch(table, keys, 3, values, NULL) == MATCHPOOL_ERR_NULL);

    int left = 1001;
    CHECK(matchpool_concurrent_for_each(table, count_down, &left) == MATCHPOOL_OK && left == 1);
    left = 300;
    CHECK(matchpool_concurrent_for_each(table, count_down, &left) == MATCHPOOL_DONE && left == 0);
}

static void snapshots(matchpool_concurrent *table) {
    static char buffer[1 << 14];
    size_t size, written;
    matchpool_table *plain;
    matchpool_concurrent *copy;
    CHECK(matchpool_concurrent_save(table, NULL, 0, &size) == MATCHPOOL_ERR_LIMIT);
    CHECK(matchpool_concurrent_save(table, buffer, sizeof buffer, &written) == MATCHPOOL_OK && written == size);
    CHECK(matchpool_concurrent_load(buffer, size - 1, &copy) == MATCHPOOL_ERR_CORRUPT && copy == NULL);
    OK(matchpool_table_load(buffer, size, &plain));
    OK(matchpool_table_save(plain, buffer, sizeof buffer, &size));
    OK(matchpool_concurrent_load(buffer, size, &copy));
    CHECK(matchpool_concurrent_len(copy) == 1000);
    CHECK(matchpool_concurrent_key_size(copy) == 4 && matchpool_concurrent_value_size(copy) == 4);
    matchpool_table_free(plain);
    matchpool_concurrent_free(copy);
}

static void own_hash(matchpool_concurrent *table) {
    int calls = 0;
    uint32_t first = 13, second = 23, value;
    size_t size = 1;
    CHECK(matchpool_concurrent_set_hash(table, hash_last_digit, same_last_digit, &calls) == MATCHPOOL_ERR_INVALID);
    OK(matchpool_concurrent_clear(table));
    CHECK(matchpool_concurrent_set_hash(table, hash_last_digit, NULL, &calls) == MATCHPOOL_ERR_NULL);
    OK(matchpool_concurrent_set_hash(table, hash_last_digit, same_last_digit, &calls));
    OK(matchpool_concurrent_insert(table, &first, &first));
    CHECK(matchpool_concurrent_get(table, &second, &value) == MATCHPOOL_OK && value == first);
    CHECK(calls == 2);
    CHECK(matchpool_concurrent_save(table, NULL, 0, &size) == MATCHPOOL_ERR_UNSUPPORTED && size == 0);
}

static void misuse(matchpool_concurrent *table) {
    uint32_t key = 1;
    matchpool_concurrent *other;
    CHECK(matchpool_concurrent_insert(table, NULL, &key) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_concurrent_put(table, &key, NULL) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_concurrent_get(NULL, &key, NULL) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_concurrent_update(table, &key, NULL, NULL) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_concurrent_for_each(table, NULL, NULL) == MATCHPOOL_ERR_NULL);
    CHECK(matchpool_concurrent_len(table) == 0 && matchpool_concurrent_len(NULL) == 0);
    CHECK(matchpool_concurrent_reserve(table, SIZE_MAX) == MATCHPOOL_ERR_LIMIT);
    CHECK(matchpool_concurrent_new(0, 4, 0, 0, &other) == MATCHPOOL_ERR_INVALID && other == NULL);
    CHECK(matchpool_concurrent_new(4, SIZE_MAX, 0, 0, &other) == MATCHPOOL_ERR_LIMIT);
    CHECK(matchpool_concurrent_new(4, 4, SIZE_MAX, 0, &other) == MATCHPOOL_ERR_LIMIT);

    OK(matchpool_concurrent_new(4, 0, 0, 0, &other));
    OK(matchpool_concurrent_insert(other, &key, NULL));
    OK(matchpool_concurrent_remove(other, &key, NULL));
    matchpool_concurrent_free(other);
    matchpool_concurrent_free(NULL);
}

int main(void) {
    matchpool_concurrent *table;
    OK(matchpool_concurrent_new(4, 4, 0, 1, &table));
    misuse(table);
    single_keys(table);
    many_keys(table);
    snapshots(table);
    own_hash(table);
    matchpool_concurrent_free(table);
    return 0;
}

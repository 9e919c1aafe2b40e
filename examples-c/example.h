/* What the pool's examples share. Each defines EXAMPLE as its name before it includes this. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "matchpool.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))

#ifdef __MINGW32__
#define FAILS_LIKE_PRINTF(at) __attribute__((noreturn, format(__MINGW_PRINTF_FORMAT, at, at + 1)))
#elif defined __GNUC__
#define FAILS_LIKE_PRINTF(at) __attribute__((noreturn, format(printf, at, at + 1)))
#else
#define FAILS_LIKE_PRINTF(at)
#endif

FAILS_LIKE_PRINTF(1) static inline void fail(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs(EXAMPLE ": ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    exit(1);
}

/* Stops at an error, and passes on any other status. `pool` is NULL for a call that has none. */
static inline matchpool_status check(const matchpool_pool *pool, matchpool_status status) {
    if (status >= 0) return status;
    const char *message = pool == NULL ? "" : matchpool_message(pool);
    fail("%s", *message != '\0' ? message : matchpool_status_text(status));
}

static inline matchpool_pool *new_pool(matchpool_policy policy, uint32_t servers, uint64_t seed) {
    matchpool_pool *pool;
    check(NULL, matchpool_new(policy, servers, seed, &pool));
    return pool;
}

static inline uint64_t count_of(const matchpool_pool *pool, matchpool_counter counter) {
    uint64_t value;
    check(pool, matchpool_count(pool, counter, &value));
    return value;
}

static inline void *resized(void *items, size_t count, size_t size) {
    items = count < SIZE_MAX / size ? realloc(items, (count + 1) * size) : NULL;
    if (items == NULL) fail("out of memory");
    return items;
}

/* Makes room for one more in an array that starts as NULL and has only ever grown through here. */
static inline void *with_one_more(void *items, size_t count, size_t size) {
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? resized(items, 2 * count, size) : items;
}

/* The next output of SplitMix64, so that an example does the same everywhere. */
static inline uint64_t random_bits(uint64_t *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebu;
    return bits ^ bits >> 31;
}

static inline uint32_t random_below(uint64_t *state, uint32_t bound) {
    return (uint32_t)((random_bits(state) >> 32) * bound >> 32);
}

/* Negative, zero or positive, as qsort wants. */
static inline int compare(uint64_t left, uint64_t right) { return (left > right) - (left < right); }

#endif

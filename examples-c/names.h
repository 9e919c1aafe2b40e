/* Numbers names from 0, in the order in which they first come. */
#ifndef NAMES_H
#define NAMES_H

#include "example.h"

/* Starts as all zeros. The names are not copied. */
typedef struct {
    matchpool_table *numbers;
    const char **names;
    uint32_t count;
} Names;

static inline const char *name_in(const void *key) { return *(const char *const *)key; }

static inline uint64_t hash_name(const void *key, void *context) {
    uint64_t hash = 0;
    (void)context;
    for (const char *at = name_in(key); *at != '\0'; at++) {
        hash += (unsigned char)*at;
        hash = random_bits(&hash);
    }
    return hash;
}

static inline bool same_name(const void *left, const void *right, void *context) {
    (void)context;
    return strcmp(name_in(left), name_in(right)) == 0;
}

static inline uint32_t number_of(Names *names, const char *name) {
    if (names->numbers == NULL) {
        check(NULL, matchpool_table_new(sizeof name, sizeof names->count, 0, 0, &names->numbers));
        check(NULL, matchpool_table_set_hash(names->numbers, hash_name, same_name, NULL));
    }
    void *number;
    if (check(NULL, matchpool_table_find_or_insert(names->numbers, &name, &number)) == MATCHPOOL_OK) {
        if (names->count == UINT32_MAX) fail("there are too many names");
        names->names = with_one_more(names->names, names->count, sizeof *names->names);
        names->names[names->count] = name;
        *(uint32_t *)number = names->count++;
    }
    return *(uint32_t *)number;
}

static inline void free_names(Names *names) {
    matchpool_table_free(names->numbers);
    free(names->names);
}

#endif

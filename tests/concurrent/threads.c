/* Four threads make every call on a table that grows from empty. races.sh runs this under ThreadSanitizer.
 * With an argument, two threads write to a table that has no lock, which the sanitizer must notice. */
#define _POSIX_C_SOURCE 200809L
#include <matchpool.h>
#include <pthread.h>
#include <sched.h>

#include "../planning/check.h"

enum { THREADS = 4, KEYS = 6000, COUNTERS = 8, WORDS = 8 };

/* All the words of a key are equal, and all those of a value, so a torn one shows. */
typedef struct {
    uint64_t words[WORDS];
} Wide;

typedef struct {
    matchpool_concurrent *table;
    size_t words; /* That the table's keys and values have. */
    uint64_t number, inserted, removed;
} Worker;

static Wide wide(uint64_t word) {
    Wide all;
    for (size_t at = 0; at < WORDS; at++) all.words[at] = word;
    return all;
}

static uint64_t word_of(const void *bytes, const Worker *worker) {
    const uint64_t *words = bytes;
    for (size_t at = 1; at < worker->words; at++) CHECK(words[at] == words[0]);
    return words[0];
}

static uint64_t hash(const void *key, void *worker) { return word_of(key, worker); }

static bool equal(const void *left, const void *right, void *worker) {
    return word_of(left, worker) == word_of(right, worker);
}

static bool add_one(void *value, bool existed, void *context) {
    const Worker *worker = context;
    Wide next = wide(word_of(value, worker) + 1);
    CHECK(existed == (next.words[0] > 1));
    memcpy(value, &next, worker->words * sizeof(uint64_t));
    return true;
}

static bool look_at(const void *key, const void *value, void *worker) {
    word_of(value, worker);
    return word_of(key, worker) < KEYS + COUNTERS;
}

static void use_the_whole_table(Worker *worker, uint64_t reached) {
    size_t room = (KEYS + 100) * 2 * sizeof(Wide), size;
    matchpool_concurrent *copy;
    char *snapshot = malloc(room);
    OK(matchpool_concurrent_for_each(worker->table, look_at, worker));
    OK(matchpool_concurrent_reserve(worker->table, (size_t)reached / 2));
    CHECK(matchpool_concurrent_len(worker->table) >= reached && matchpool_concurrent_bytes(worker->table) > 0);
    if (matchpool_concurrent_save(worker->table, snapshot, room, &size) != MATCHPOOL_ERR_UNSUPPORTED) {
        OK(matchpool_concurrent_load(snapshot, size, &copy));
        CHECK(matchpool_concurrent_len(copy) >= reached);
        matchpool_concurrent_free(copy);
    }
    free(snapshot);
}

static void *fill(void *context) {
    Worker *worker = context;
    matchpool_concurrent *table = worker->table;
    Wide value = wide(0), own = wide(worker->number);
    uint8_t found;
    for (uint64_t number = 0; number < KEYS; number++) {
        Wide key = wide(number), earlier = wide(number / 2), counter = wide(KEYS + number % COUNTERS);
        worker->inserted += matchpool_concurrent_insert(table, &key, &own) == MATCHPOOL_OK;
        OK(matchpool_concurrent_put(table, &earlier, &own));
        CHECK(matchpool_concurrent_get(table, &earlier, &value) == MATCHPOOL_OK && word_of(&value, worker) < THREADS);
        CHECK(matchpool_concurrent_get_batch(table, &key, 1, &value, &found) == MATCHPOOL_OK && found);
        CHECK(matchpool_concurrent_update(table, &counter, add_one, worker) >= 0);
        if (number % 2000 == 500 * worker->number) use_the_whole_table(worker, number);
    }
    return NULL;
}

static void *drain(void *context) {
    Worker *worker = context;
    for (uint64_t number = 0; number < KEYS + COUNTERS; number++) {
        Wide key = wide(number), value;
        if (matchpool_concurrent_remove(worker->table, &key, &value) != MATCHPOOL_OK) continue;
        CHECK(number < KEYS || word_of(&value, worker) == THREADS * KEYS / COUNTERS);
        worker->removed++;
    }
    return NULL;
}

static void *put_and_clear(void *context) {
    const Worker *worker = context;
    for (uint64_t number = 0; number < 200; number++) {
        Wide key = wide(number);
        OK(matchpool_concurrent_put(worker->table, &key, &key));
        if (number % 20 == 19) OK(matchpool_concurrent_clear(worker->table));
    }
    return NULL;
}

static void side_by_side(void *(*work)(void *), Worker *workers) {
    pthread_t threads[THREADS];
    for (size_t at = 0; at < THREADS; at++) CHECK(pthread_create(&threads[at], NULL, work, &workers[at]) == 0);
    for (size_t at = 0; at < THREADS; at++) CHECK(pthread_join(threads[at], NULL) == 0);
}

static void run(size_t words, bool has_own_hash) {
    Worker workers[THREADS], all = {.words = words};
    uint64_t inserted = 0, removed = 0;
    OK(matchpool_concurrent_new(words * sizeof(uint64_t), words * sizeof(uint64_t), 0, 1, &all.table));
    if (has_own_hash) OK(matchpool_concurrent_set_hash(all.table, hash, equal, &all));
    for (size_t at = 0; at < THREADS; at++) workers[at] = (Worker){.table = all.table, .words = words, .number = at};
    side_by_side(fill, workers);
    side_by_side(drain, workers);
    side_by_side(put_and_clear, workers);
    for (size_t at = 0; at < THREADS; at++) {
        inserted += workers[at].inserted;
        removed += workers[at].removed;
    }
    CHECK(inserted == KEYS && removed == KEYS + COUNTERS && matchpool_concurrent_len(all.table) == 0);
    matchpool_concurrent_free(all.table);
}

/* Relaxed, so that to the sanitizer it orders nothing. */
static int puts_done;

static void wait_for_puts(int count) {
    while (__atomic_load_n(&puts_done, __ATOMIC_RELAXED) < count) sched_yield();
}

/* Both threads stay until both have written. Left to the scheduler, the sanitizer often missed the race. */
static void *put_unlocked(void *table) {
    const uint64_t key = 0;
    OK(matchpool_table_put(table, &key, &key));
    __atomic_fetch_add(&puts_done, 1, __ATOMIC_RELAXED);
    wait_for_puts(2);
    return NULL;
}

static void race(void) {
    matchpool_table *table;
    pthread_t other;
    OK(matchpool_table_new(8, 8, 1, 0, &table));
    CHECK(pthread_create(&other, NULL, put_unlocked, table) == 0);
    wait_for_puts(1);
    put_unlocked(table);
    CHECK(pthread_join(other, NULL) == 0);
    matchpool_table_free(table);
}

int main(int count, char **arguments) {
    (void)arguments;
    if (count > 1) {
        race();
    } else {
        run(1, false);
        run(WORDS, false);
        run(WORDS, true);
    }
    return 0;
}

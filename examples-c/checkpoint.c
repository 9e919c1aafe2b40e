/* Runs a scheduler up to a given tick, and saves it after every tick so that no crash can lose or tear the file. Run it
 * again, and it goes on from where it was.
 *
 *     checkpoint FILE [LAST_TICK]
 */
#define _POSIX_C_SOURCE 200809L
#define EXAMPLE "checkpoint"
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <unistd.h>

#include "example.h"
#ifdef _WIN32
#include "windows_files.h"
#endif

enum { SERVERS = 500, JOBS_PER_TICK = 25 };

static void must(bool worked, const char *path) {
    if (!worked) fail("%s: %s", path, strerror(errno));
}

/* Whenever this stops, `path` holds either the old snapshot or the new one, whole. */
static void save(const matchpool_pool *pool, const char *path) {
    size_t size;
    matchpool_save(pool, NULL, 0, &size);
    void *snapshot = resized(NULL, size, 1);
    check(NULL, matchpool_save(pool, snapshot, size, NULL));

    /* Write beside the file, since a rename is atomic only within one file system. Sync before the name changes. */
    char *name = resized(NULL, strlen(path) + sizeof ".new", 1);
    sprintf(name, "%s.new", path);
    FILE *file = fopen(name, "wb");
    must(file && fwrite(snapshot, 1, size, file) == size && fflush(file) == 0, name);
    must(fsync(fileno(file)) == 0 && fclose(file) == 0, name);
    must(rename(name, path) == 0, path);

#ifndef _WIN32
    /* The new name survives a power cut only once its folder is synced. */
    int folder = open(dirname(name), O_RDONLY);
    must(folder >= 0 && fsync(folder) == 0 && close(folder) == 0, path);
#endif
    free(name);
    free(snapshot);
}

/* NULL if there is no such file. A damaged one is an error: starting afresh would overwrite it. */
static matchpool_pool *load(const char *path) {
    FILE *file = fopen(path, "rb");
    if (file == NULL && errno == ENOENT) return NULL;
    must(file != NULL, path);
    char *snapshot = NULL;
    size_t size = 0;
    for (size_t room = 4096; !feof(file) && !ferror(file); room *= 2) {
        snapshot = resized(snapshot, room, 1);
        size += fread(snapshot + size, 1, room - size, file);
    }
    matchpool_pool *pool;
    matchpool_status status = matchpool_load(snapshot, size, &pool);
    free(snapshot);
    must(!ferror(file) && fclose(file) == 0, path);
    if (status != MATCHPOOL_OK) fail("%s: %s", path, matchpool_status_text(status));
    return pool;
}

/* The jobs depend on the time alone, as they would if they were read again from a log. */
static void run_tick(matchpool_pool *pool, uint64_t now) {
    uint64_t state = now;
    for (uint64_t job = 0; job < JOBS_PER_TICK; job++) {
        uint32_t servers[2];
        for (size_t i = 0; i < LENGTH(servers); i++) servers[i] = random_below(&state, SERVERS);
        check(pool, matchpool_insert(pool, now * JOBS_PER_TICK + job, servers, LENGTH(servers), NULL));
    }
    check(pool, matchpool_tick(pool, 1));
}

int main(int argc, char **argv) {
    const char *digits = argc == 3 ? argv[2] : "100";
    bool is_number = *digits != '\0' && digits[strspn(digits, "0123456789")] == '\0';
    if (argc < 2 || argc > 3 || !is_number) fail("usage: checkpoint FILE [LAST_TICK]");
    uint64_t last = strtoull(digits, NULL, 10);

    matchpool_pool *pool = load(argv[1]);
    if (pool == NULL) {
        pool = new_pool(MATCHPOOL_POLICY_SHORTEST_PATH, SERVERS, 1);
        check(pool, matchpool_set_duration(pool, 18));
        check(pool, matchpool_set_waiting(pool, true));
    }
    uint64_t now = count_of(pool, MATCHPOOL_COUNTER_NOW);
    printf("starting at tick %" PRIu64 "\n", now);
    for (; now < last; now++) {
        run_tick(pool, now);
        save(pool, argv[1]);
    }
    printf("at tick %" PRIu64 ": %" PRIu64 " jobs run and %" PRIu64 " wait\n", now,
           count_of(pool, MATCHPOOL_COUNTER_PLACED), count_of(pool, MATCHPOOL_COUNTER_WAITING));
    matchpool_free(pool);
    return 0;
}

/* Many threads make every const call on one handle at once, and then the handle passes from thread to thread. Under
 * helgrind, any write by a const call is a race. */
#define _XOPEN_SOURCE 700
#include <pthread.h>

#include "calls.h"

extern const struct scene concurrent_scene;

enum { THREADS = 4, ROUNDS = 3 };

static struct worker {
    pthread_t thread;
    const struct scene *scene;
    void *handle;
    int variant;
    bool is_among_writers;
    uint64_t seen;
    struct call call;
} workers[THREADS + 1];

static void make_calls(struct worker *worker, bool constant) {
    for (const struct function *function = functions; function->name; function++) {
        if (scene_of(function) != worker->scene || is_const(function) != constant || frees(function)) continue;
        if (worker->is_among_writers && strstr(function->name, "_set_hash")) continue;
        prepare(&worker->call, function, worker->handle, worker->variant);
        worker->seen = 31 * worker->seen + (uint64_t)perform(&worker->call);
        for (int i = 1; i < function->count; i++) {
            const char *type = function->parameters[i].type;
            if (strchr(type, '*') && !strstr(type, "**")) worker->seen = 31 * worker->seen + worker->call.arrays[i][0];
        }
    }
}

static void *read_all(void *worker) {
    for (int round = 0; round < ROUNDS; round++) make_calls(worker, true);
    return NULL;
}

static void *change_all(void *worker) {
    make_calls(worker, false);
    return NULL;
}

static void *read_and_change(void *worker) {
    for (int round = 0; round < 100 * ROUNDS; round++) make_calls(worker, round % 2);
    return NULL;
}

static struct worker *assign(int number, const struct scene *scene, void *handle) {
    workers[number].scene = scene, workers[number].handle = handle, workers[number].seen = 0;
    return &workers[number];
}

static void share(const struct scene *scene, int variant) {
    void *shared = scene->make(variant), *own = scene->make(variant);
    for (int i = 0; i <= THREADS; i++) workers[i].variant = variant;
    for (int i = 0; i < THREADS; i++) {
        CHECK(!pthread_create(&workers[i].thread, NULL, read_all, assign(i, scene, shared)));
    }
    read_all(assign(THREADS, scene, own));
    for (int i = 0; i < THREADS; i++) {
        CHECK(!pthread_join(workers[i].thread, NULL) && workers[i].seen == workers[THREADS].seen);
    }

    for (int i = 0; i < THREADS; i++) {
        CHECK(!pthread_create(&workers[i].thread, NULL, change_all, assign(i, scene, shared)));
        change_all(assign(THREADS, scene, own));
        CHECK(!pthread_join(workers[i].thread, NULL) && workers[i].seen == workers[THREADS].seen);
    }
    CHECK(digest(scene, shared) == digest(scene, own));
    free_handle(scene, shared);
    free_handle(scene, own);
}

/* The concurrent table takes all its calls at once. They store one key, and clear all others. */
static void share_among_writers(const struct scene *scene) {
    const uint64_t key = NEW_CLIENT;
    void *table = scene->make(2);
    snprintf(trying, sizeof trying, "writers at once");
    for (int i = 0; i < THREADS; i++) {
        assign(i, scene, table)->is_among_writers = true;
        CHECK(!pthread_create(&workers[i].thread, NULL, read_and_change, &workers[i]));
    }
    for (int i = 0; i < THREADS; i++) CHECK(!pthread_join(workers[i].thread, NULL));
    OK(matchpool_concurrent_insert(table, &key, &key));
    CHECK(matchpool_concurrent_remove(table, &key, NULL) == MATCHPOOL_OK && matchpool_concurrent_len(table) <= 1);
    free_handle(scene, table);
}

int main(void) {
    int handles = 0;
    for (const struct scene *const *scene = scenes; *scene; scene++) {
        for (int variant = 0; variant < (*scene)->variants; variant++, handles++) {
            snprintf(trying, sizeof trying, "%s in variant %d", (*scene)->type, variant);
            share(*scene, variant);
        }
    }
    /* helgrind cannot see its locks. */
    if (!getenv("UNDER_TOOL")) share_among_writers(&concurrent_scene);
    printf("threads: %d handles, each shared by %d threads\n", handles, THREADS);
    return 0;
}

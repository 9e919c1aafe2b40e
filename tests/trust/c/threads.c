/* Many threads make every const call on one handle at once, and then the handle passes from thread to thread. Under
 * helgrind, any write by a const call is a race. */
#define _XOPEN_SOURCE 700
#include <pthread.h>

#include "calls.h"

enum { THREADS = 4, ROUNDS = 3 };

static struct worker {
    pthread_t thread;
    const struct scene *scene;
    void *handle;
    int variant;
    uint64_t seen;
    struct call call;
} workers[THREADS + 1];

static void make_calls(struct worker *worker, bool constant) {
    for (const struct function *function = functions; function->name; function++) {
        if (scene_of(function) != worker->scene || is_const(function) != constant || frees(function)) continue;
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

static struct worker *assign(int number, const struct scene *scene, void *handle) {
    workers[number].scene = scene, workers[number].handle = handle, workers[number].seen = 0;
    return &workers[number];
}

static void share(const struct scene *scene, int variant) {
    void *shared = scene->make(variant), *own = scene->make(variant);
    for (int i = 0; i <= THREADS; i++) workers[i].variant = variant;
    for (int i = 0; i < THREADS; i++) CHECK(!pthread_create(&workers[i].thread, NULL, read_all, assign(i, scene, shared)));
    read_all(assign(THREADS, scene, own));
    for (int i = 0; i < THREADS; i++) CHECK(!pthread_join(workers[i].thread, NULL) && workers[i].seen == workers[THREADS].seen);

    for (int i = 0; i < THREADS; i++) {
        CHECK(!pthread_create(&workers[i].thread, NULL, change_all, assign(i, scene, shared)));
        change_all(assign(THREADS, scene, own));
        CHECK(!pthread_join(workers[i].thread, NULL) && workers[i].seen == workers[THREADS].seen);
    }
    CHECK(digest(scene, shared) == digest(scene, own));
    free_handle(scene, shared);
    free_handle(scene, own);
}

int main(void) {
    int handles = 0;
    for (const struct scene *const *scene = scenes; *scene; scene++) {
        for (int variant = 0; variant < (*scene)->variants; variant++, handles++) {
            snprintf(trying, sizeof trying, "%s in variant %d", (*scene)->type, variant);
            share(*scene, variant);
        }
    }
    printf("threads: %d handles, each shared by %d threads\n", handles, THREADS);
    return 0;
}

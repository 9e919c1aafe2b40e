/* Makes every function panic, at each point where it can. Needs a library built with `--cfg matchpool_fuse`. */
#include "calls.h"

/* Counts down as calls pass such points. The call that takes it to 0 panics. */
extern uint32_t matchpool_fuse;

static struct call call;
static long panics, midway;

static void check_only_message_and_free_work(const struct scene *scene, void *handle, int variant) {
    for (const struct function *function = functions; function->name; function++) {
        if (scene_of(function) != scene || frees(function)) continue;
        prepare(&call, function, handle, variant);
        int64_t result = perform(&call);
        CHECK(!gives_status(function) || result == MATCHPOOL_ERR_PANIC);
    }
    CHECK(message_is(true, scene, handle));
}

static void panic_in(const struct function *function, int variant) {
    bool panicked = gives_status(function);
    for (uint32_t length = 1; panicked; length++) {
        void *handle = make_handle(function, variant);
        prepare(&call, function, handle, variant);
        matchpool_fuse = length;
        int64_t status = perform(&call);
        panicked = matchpool_fuse == 0;
        matchpool_fuse = 0;
        CHECK(panicked == (status == MATCHPOOL_ERR_PANIC));
        CHECK(panicked || length > 1);
        if (panicked && handle) check_only_message_and_free_work(call.scene, handle, variant);
        free_handle(scene_of(function), handle);
        panics += panicked, midway += panicked && length > 1;
    }
}

int main(void) {
    each_call(panic_in);
    CHECK(midway > 0);
    printf("panics: %ld caught, %ld of them in the middle of a change\n", panics, midway);
    return 0;
}

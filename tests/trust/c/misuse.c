/* Calls every function with each bad value of each parameter, and then in random orders. */
#include <float.h>
#include <math.h>
#include <stddef.h>

#include "calls.h"

static struct call call;
static long calls_made;
static bool has_succeeded[1000];

#define SPOIL(field, value) (memcpy((char *)argument->pointer + (field), &(value), sizeof(value)))

static int null_gives(const struct function *function, int index) {
    const struct parameter *parameter = &function->parameters[index];
    if (is(parameter->name, "options")) return ANYTHING;
    if (index == 0 || is_input(parameter) || is(function->parameters[index + 1].name, "room")) {
        return MATCHPOOL_ERR_NULL;
    }
    if (is(parameter->name, "out") || is(parameter->name, "cursor")) return MATCHPOOL_ERR_NULL;
    return is(parameter->name, "values") || is(parameter->name, "found") ? MATCHPOOL_ERR_NULL : AS_USUAL;
}

static int spoil_contents(const char *name, union argument *argument, int way) {
    if (!argument->pointer) return NO_MORE;
    if (is(name, "servers")) name = "candidates";
    const uint32_t far = UINT32_MAX, next = SERVERS + 1000;
    const size_t huge = SIZE_MAX, none = 0;
    const double nan = NAN;
    const size_t edge_reals[] = {offsetof(matchpool_edge, probability), offsetof(matchpool_edge, weight),
                                 offsetof(matchpool_edge, cost)};
    if (way == 0 && strstr("candidates offsets edges clients costs buckets lists copies", name)) {
        argument->pointer = (char *)argument->pointer + 1;
        return MATCHPOOL_ERR_INVALID;
    }
    if (is(name, "candidates") && way <= 2) return SPOIL(4, *(way == 1 ? &far : &next)), MATCHPOOL_ERR_INVALID;
    if (is(name, "offsets") && way == 1) return SPOIL(sizeof huge, huge), MATCHPOOL_ERR_INVALID;
    if (is(name, "offsets") && way == 2) return SPOIL(2 * sizeof huge, huge), MATCHPOOL_ERR_LIMIT;
    if (is(name, "edges") && way <= 3) return SPOIL(edge_reals[way - 1], nan), MATCHPOOL_ERR_INVALID;
    if (is(name, "edges") && way == 4) return SPOIL(offsetof(matchpool_edge, reserved), far), MATCHPOOL_ERR_INVALID;
    if (is(name, "edges") && way == 5) return SPOIL(offsetof(matchpool_edge, server), far), ANYTHING;
    if (!is(name, "options") || way > 3) return NO_MORE;
    if (way == 0) return SPOIL(0, huge), MATCHPOOL_ERR_LIMIT;
    if (way == 1) SPOIL(0, none);
    if (way == 2) SPOIL(offsetof(matchpool_insert_options, flags), far);
    if (way == 3) SPOIL(offsetof(matchpool_insert_options, reserved), far);
    return MATCHPOOL_ERR_INVALID;
}

/* Gives one argument its bad value number `way`, and says what a call that otherwise succeeds must then answer. */
static int spoil_commonly(int index, int way) {
    static const double reals[] = {NAN, -INFINITY, -1, INFINITY, DBL_MAX, DBL_MIN / 4, 0, -0.0};
    static const uint64_t wholes[] = {UINT64_MAX, 0, INT32_MAX, (uint64_t)INT32_MAX + 1, UINT64_MAX - 1};
    const char *type = call.function->parameters[index].type, *name = call.function->parameters[index].name;
    union argument *argument = &call.arguments[index];
    if (strchr(type, '*')) {
        if (way == 0) return argument->pointer = NULL, null_gives(call.function, index);
        return is_input(&call.function->parameters[index]) && index > 0 ? spoil_contents(name, argument, way - 1)
                                                                        : NO_MORE;
    }
    if (call.function->parameters[index].is_callback) {
        if (way > 0) return NO_MORE;
        return argument->callback = NULL, is(name, "rule") || is(name, "stop") ? AS_USUAL : MATCHPOOL_ERR_NULL;
    }
    if (is(type, "double")) {
        if (way >= 8) return NO_MORE;
        return argument->real = reals[way], way < 3 ? MATCHPOOL_ERR_INVALID : ANYTHING;
    }
    if (way >= (is(type, "size_t") ? 2 : 5)) return NO_MORE;
    argument->whole = wholes[way];
    if (strstr(type, "matchpool_")) return MATCHPOOL_ERR_INVALID;
    if (is(name, "server") && way != 1 && way != 4) return MATCHPOOL_ERR_INVALID;
    if (is(name, "servers") && way != 1) return MATCHPOOL_ERR_LIMIT;
    if (is(type, "size_t") && way == 0) return is(name, "room") ? AS_USUAL : MATCHPOOL_ERR_LIMIT;
    return ANYTHING;
}

static int spoil(int index, int way) {
    const struct scene *owner = owner_of(call.function);
    int common = spoil_commonly(index, way);
    if (common == NO_MORE || !owner || !owner->answer) return common;
    return owner->answer(&call, call.function->parameters[index].name, way, common);
}

/* Makes the call, and checks the rules that hold whatever it answers. */
static int64_t perform_by_the_rules(void *handle) {
    const struct function *function = call.function;
    uint64_t before = digest(call.scene, handle);
    int64_t status = perform(&call);
    calls_made++;
    if (!gives_status(function)) return status;
    CHECK(MATCHPOOL_ERR_CORRUPT <= status && status <= MATCHPOOL_DONE && status != MATCHPOOL_ERR_NO_MEMORY);
    if (handle && call.arguments[0].pointer && !is_const(function)) {
        CHECK(message_is(status < 0, call.scene, handle));
    }
    bool keeps_part = may_be_half_done(function) && status != MATCHPOOL_ERR_NULL;
    if (is_const(function) || status == MATCHPOOL_NOT_FOUND || status == MATCHPOOL_EXISTS ||
        (status < 0 && !keeps_part)) {
        CHECK(digest(call.scene, handle) == before);
    }
    return status;
}

/* With an index of -1, nothing is spoiled. */
static int64_t try_once(const struct function *function, int variant, int index, int way, int *expected) {
    void *handle = make_handle(function, variant);
    prepare(&call, function, handle, variant);
    *expected = index < 0 ? ANYTHING : spoil(index, way);
    int64_t status = *expected == NO_MORE ? 0 : perform_by_the_rules(handle);
    bool is_freed = frees(function) && *expected != NO_MORE && call.arguments[0].pointer;
    if (!is_freed) free_handle(scene_of(function), handle);
    return status;
}

static void try_bad_values(const struct function *function, int variant) {
    int expected;
    int64_t usual = try_once(function, variant, -1, 0, &expected);
    has_succeeded[function - functions] |= usual == MATCHPOOL_OK || !gives_status(function);
    for (int index = 0; index < function->count; index++) {
        for (int way = 0;; way++) {
            snprintf(trying, sizeof trying, "%s in variant %d, with bad value %d of %s", function->name, variant, way,
                     function->parameters[index].name);
            int64_t status = try_once(function, variant, index, way, &expected);
            if (expected == NO_MORE) break;
            if (!gives_status(function)) CHECK(call.scene ? status == 0 : status > 0);
            if (!gives_status(function) || usual != MATCHPOOL_OK || expected == ANYTHING) continue;
            snprintf(strchr(trying, '\0'), 32, ", which said %d", (int)status);
            CHECK(status == (expected == AS_USUAL ? MATCHPOOL_OK : expected));
        }
    }
}

/* `perform` looks at every pointer that a call gives. */
static void try_hollow(const struct function *function, int variant) {
    const struct scene *scene = scene_of(function);
    if (variant > 0 || !scene || !scene->make_hollow || frees(function)) return;
    void *handle = scene->make_hollow();
    snprintf(trying, sizeof trying, "%s on a hollow handle", function->name);
    prepare(&call, function, handle, variant);
    perform(&call);
    free_handle(scene, handle);
}

static int below(uint64_t *state, int bound) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (int)((*state >> 33) % (uint64_t)bound);
}

/* Any function after any other, a third of them with a bad or an extreme value. */
static void try_any_order(const struct scene *scene, int variant, uint64_t seed, int function_count) {
    void *handle = scene->make(variant);
    uint64_t state = seed * 1000 + (uint64_t)variant;
    for (int step = 0; step < 60;) {
        const struct function *function = &functions[below(&state, function_count)];
        if (scene_of(function) != scene || frees(function)) continue;
        snprintf(trying, sizeof trying, "%s at step %d in variant %d, seed %d", function->name, step++, variant,
                 (int)seed);
        prepare(&call, function, handle, variant);
        if (below(&state, 3) == 0) spoil(below(&state, function->count), below(&state, 8));
        perform_by_the_rules(handle);
    }
    free_handle(scene, handle);
}

int main(void) {
    int count = 0;
    uint64_t seeds = cap_address_space(1u << 29) ? 40 : 2;
    CHECK(is_real_address(&call) && !is_real_address((void *)8));
    each_call(try_bad_values);
    each_call(try_hollow);
    for (; functions[count].name; count++) {
        snprintf(trying, sizeof trying, "%s", functions[count].name);
        CHECK(has_succeeded[count]);
    }
    for (const struct scene *const *scene = scenes; *scene; scene++) {
        for (int variant = 0; variant < (*scene)->variants; variant++) {
            for (uint64_t seed = 0; seed < seeds; seed++) try_any_order(*scene, variant, seed, count);
        }
    }
    printf("misuse: %ld calls of %d functions\n", calls_made, count);
    return 0;
}

/* Ordinary arguments for any function, chosen by the names and types of its parameters. */
#include "calls.h"

static uint64_t first_word(const void *key, void *context) {
    uint32_t word;
    (void)context;
    memcpy(&word, key, sizeof word);
    return word;
}

static bool same_word(const void *left, const void *right, void *context) {
    return first_word(left, context) == first_word(right, context);
}

static bool at_most_two(void *context, const matchpool_edge *set, size_t count) {
    (void)context;
    CHECK(is_real_address(set));
    return count <= 2;
}

static bool never_stop(void *context) { return (void)context, false; }

/* A scene's `adapt` gives those that only its handle takes. */
static void (*ordinary_callback(const char *type))(void) {
    if (is(type, "matchpool_table_hash")) return (void (*)(void))first_word;
    if (is(type, "matchpool_table_equal")) return (void (*)(void))same_word;
    if (is(type, "matchpool_rule")) return (void (*)(void))at_most_two;
    return is(type, "matchpool_stop") ? (void (*)(void))never_stop : NULL;
}

/* By name, or else by type. */
static uint64_t ordinary_whole(const struct function *function, const struct parameter *parameter) {
    static const struct {
        const char *name;
        uint64_t value;
    } known[] = {{"servers", SERVERS}, {"room", ROOM},  {"count", 2},    {"key_size", 8}, {"value_size", 8},
                 {"entries", 900},     {"clients", 90}, {"edges", 300},  {"choices", 3},  {"steps", 1000},
                 {"capacity", 1},      {"arrivals", 1}, {"arrival", 0},  {"row", 0},      {"status", 0}};
    if (is(parameter->name, "client")) return strstr(function->name, "insert") ? NEW_CLIENT : KEPT_CLIENT;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (is(parameter->name, known[i].name)) return known[i].value;
    }
    CHECK(strstr("uint32_t uint64_t size_t bool", parameter->type) || strstr(parameter->type, "matchpool_"));
    return 1;
}

/* Gives the size. */
static size_t write_snapshot(const struct function *function, uint64_t *array) {
    const struct scene *scene = owner_of(function);
    size_t size;
    union argument save[] = {{.pointer = scene->make(1)}, {.pointer = array}, {.whole = 8 * ROOM}, {.pointer = &size}};
    OK(function_ending(scene, "_save")->call(save));
    free_handle(scene, save[0].pointer);
    return size;
}

static void fill_input(const struct parameter *parameter, uint64_t *array) {
    const uint32_t candidates[] = {0, 5, 4};
    const uint64_t words[] = {NEW_CLIENT, NEW_CLIENT + 1}, kept = KEPT_CLIENT;
    const size_t offsets[] = {0, 2, 3};
    const matchpool_edge edges[] = {{0, 0, 0.5, 2, 1}, {1, 0, 0.9, 1, 1}};
    const matchpool_insert_options options = {.size = sizeof options, .duration = 3};
    if (strstr("candidates servers costs", parameter->name)) memcpy(array, candidates, sizeof candidates);
    else if (is(parameter->name, "key")) memcpy(array, &kept, sizeof kept);
    else if (is(parameter->name, "offsets")) memcpy(array, offsets, sizeof offsets);
    else if (is(parameter->name, "edges")) memcpy(array, edges, sizeof edges);
    else if (is(parameter->name, "options")) memcpy(array, &options, sizeof options);
    else if (strstr("clients keys values buckets lists copies", parameter->name)) memcpy(array, words, sizeof words);
    else CHECK(!"the input is one that this test knows");
}

void prepare(struct call *call, const struct function *function, void *handle, int variant) {
    call->function = function;
    call->scene = scene_of(function);
    call->arguments[0].pointer = handle;
    for (int i = call->scene ? 1 : 0; i < function->count; i++) {
        const struct parameter *parameter = &function->parameters[i];
        union argument *argument = &call->arguments[i];
        if (strchr(parameter->type, '*')) {
            argument->pointer = memset(call->arrays[i], is(parameter->name, "cursor") ? 0 : UNWRITTEN, 64);
            if (!is_input(parameter)) continue;
            if (is(parameter->name, "buffer")) call->arguments[++i].whole = write_snapshot(function, argument->pointer);
            else fill_input(parameter, argument->pointer);
        } else if (parameter->is_callback) argument->callback = ordinary_callback(parameter->type);
        else if (is(parameter->type, "double")) argument->real = 1;
        else argument->whole = ordinary_whole(function, parameter);
    }
    if (owner_of(function) && owner_of(function)->adapt) owner_of(function)->adapt(call, variant);
}

union argument *argument_named(const struct call *call, const char *name) {
    for (int i = 0; i < call->function->count; i++) {
        if (is(call->function->parameters[i].name, name)) return (union argument *)&call->arguments[i];
    }
    return NULL;
}

#define _XOPEN_SOURCE 700
#include "calls.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "functions.inc"

char trying[256];

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: %s: not true: %s\n", file, line, trying, condition);
    exit(1);
}

bool is(const char *text, const char *other) { return text && strcmp(text, other) == 0; }
bool gives_status(const struct function *function) { return is(function->result, "matchpool_status"); }

static bool ends_with(const char *text, const char *ending) {
    return strlen(text) >= strlen(ending) && is(text + strlen(text) - strlen(ending), ending);
}

bool calls(const struct call *call, const char *ending) { return ends_with(call->function->name, ending); }
bool frees(const struct function *function) { return ends_with(function->name, "_free"); }
bool is_input(const struct parameter *parameter) {
    return strncmp(parameter->type, "const ", 6) == 0 && !strstr(parameter->type, "**");
}
bool may_be_half_done(const struct function *function) {
    return is(function->name, "matchpool_insert_batch") || is(function->name, "matchpool_table_put_batch");
}
bool is_const(const struct function *function) {
    return function->count > 0 && strncmp(function->parameters[0].type, "const ", 6) == 0;
}

bool cap_address_space(size_t bytes) {
    struct rlimit limit;
    if (getenv("UNDER_TOOL")) return false;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = bytes;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    return true;
}

static const struct scene *scene_named_in(const char *type) {
    for (const struct scene *const *scene = scenes; *scene; scene++) {
        const char *found = strstr(type, (*scene)->type);
        if (found && found[strlen((*scene)->type)] == ' ') return *scene;
    }
    return NULL;
}

const struct scene *scene_of(const struct function *function) {
    return function->count > 0 ? scene_named_in(function->parameters[0].type) : NULL;
}

const struct scene *owner_of(const struct function *function) {
    if (scene_of(function) || function->count == 0) return scene_of(function);
    return scene_named_in(function->parameters[function->count - 1].type);
}

void each_call(void (*visit)(const struct function *, int variant)) {
    for (const struct function *function = functions; function->name; function++) {
        const struct scene *scene = scene_of(function);
        for (int variant = 0; variant < (scene ? scene->variants : 1); variant++) {
            snprintf(trying, sizeof trying, "%s in variant %d", function->name, variant);
            visit(function, variant);
        }
    }
}

void *make_handle(const struct function *function, int variant) {
    return scene_of(function) ? scene_of(function)->make(variant) : NULL;
}

const struct function *function_ending(const struct scene *scene, const char *ending) {
    for (const struct function *function = functions; function->name; function++) {
        if (ends_with(function->name, ending) && scene_of(function) == scene) return function;
    }
    return NULL;
}

void free_handle(const struct scene *scene, void *handle) {
    if (handle) function_ending(scene, "_free")->call(&(union argument){.pointer = handle});
}

bool message_is(bool expected, const struct scene *scene, void *handle) {
    const struct function *message = function_ending(scene, "_message");
    return !message || (message->call(&(union argument){.pointer = handle}) > 0) == expected;
}

uint64_t mix(uint64_t digest, uint64_t number) { return (digest ^ (digest >> 29) ^ number) * 0x9e3779b97f4a7c15u; }

uint64_t mix_real(uint64_t digest, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return mix(digest, bits);
}

uint64_t digest(const struct scene *scene, void *handle) { return handle ? scene->digest(handle) : 0; }

bool is_real_address(const void *pointer) {
    uintptr_t address = (uintptr_t)pointer, page = (uintptr_t)sysconf(_SC_PAGESIZE);
    /* valgrind takes msync for a read of the whole page. */
    return address >= page && (getenv("UNDER_TOOL") || msync((void *)(address - address % page), 1, MS_ASYNC) == 0);
}

int64_t perform(struct call *call) {
    const struct function *function = call->function;
    int64_t result = function->call(call->arguments);
    for (int i = 0; i < function->count; i++) {
        const struct parameter *parameter = &function->parameters[i];
        void *output = call->arguments[i].pointer;
        if (is(parameter->name, "out") && output) {
            void *made;
            memcpy(&made, output, sizeof made);
            CHECK((made != NULL) == (result == MATCHPOOL_OK));
            free_handle(owner_of(function), made);
        } else if (strstr(parameter->type, "**") && output) {
            const void *given, *before;
            memcpy(&given, output, sizeof given);
            memset(&before, UNWRITTEN, sizeof before);
            CHECK(is_real_address(given) || (result != MATCHPOOL_OK && (given == NULL || given == before)));
        } else if (is(parameter->type, "uint32_t *") && is(parameter->name, "server") && output) {
            uint32_t server;
            memcpy(&server, output, sizeof server);
            CHECK((server != MATCHPOOL_NO_SERVER) == (result == MATCHPOOL_OK));
        }
    }
    return result;
}

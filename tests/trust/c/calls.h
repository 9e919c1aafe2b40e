/* Calls any function of matchpool.h on handles in many states. The lists are made from the header by functions.awk. A
 * handle without a file in scenes/, or a parameter that arguments.c cannot fill, fails the test. */
#ifndef CALLS_H
#define CALLS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "matchpool.h"

enum { MOST_PARAMETERS = 10, SERVERS = 6, KEPT_CLIENT = 1, NEW_CLIENT = 500, ROOM = 4096 };

/* The byte that outputs are filled with before a call. */
enum { UNWRITTEN = 0x5a };

union argument {
    uint64_t whole;
    double real;
    void *pointer;
    void (*callback)(void);
};

struct function {
    const char *name, *result;
    /* Gives the result, the length of a string, or 0 for void. */
    int64_t (*call)(const union argument *);
    int count;
    struct parameter {
        const char *type, *name;
        bool is_callback;
    } parameters[MOST_PARAMETERS];
};

/* Ends with a NULL name. */
extern const struct function functions[];

/* Beside a status, what a spoiled call may be expected to say. */
enum { AS_USUAL = 100, ANYTHING, NO_MORE };

struct call;

/* A handle in one of several states. */
struct scene {
    const char *type;
    int variants;
    void *(*make)(int variant);
    /* A digest of what can be read. It may clear the message. */
    uint64_t (*digest)(void *handle);

    /* The rest may be NULL. */

    /* A handle in which arrays or values have no length, whose pointers are the likeliest to dangle. */
    void *(*make_hollow)(void);
    /* Changes the ordinary arguments to ones that suit this handle. */
    void (*adapt)(struct call *call, int variant);
    /* What a call says with bad value number `way` of a parameter, where most calls would say `common`. */
    int (*answer)(const struct call *call, const char *parameter, int way, int common);
};

/* Ends with NULL. */
extern const struct scene *const scenes[];

/* The arguments of one call, and the memory that they point to. */
struct call {
    const struct function *function;
    const struct scene *scene;
    union argument arguments[MOST_PARAMETERS];
    uint64_t arrays[MOST_PARAMETERS][ROOM];
};

/* Runs `visit` for each function with each variant of its scene, or just once if it takes no handle. */
void each_call(void (*visit)(const struct function *, int variant));

/* The scene of a function's first parameter, or NULL. */
const struct scene *scene_of(const struct function *function);
/* The scene of the handle that it takes or makes, or NULL. */
const struct scene *owner_of(const struct function *function);
/* A scene's function whose name ends so, or NULL. */
const struct function *function_ending(const struct scene *scene, const char *ending);
void *make_handle(const struct function *function, int variant);
void free_handle(const struct scene *scene, void *handle);
/* Whether the handle's message is there or not, as `expected` says. True of a handle that keeps none. */
bool message_is(bool expected, const struct scene *scene, void *handle);

/* Fills in arguments with which the function succeeds in some variant. */
void prepare(struct call *call, const struct function *function, void *handle, int variant);
/* The argument of that name, or NULL. */
union argument *argument_named(const struct call *call, const char *name);
/* Makes the call, checks its outputs, and frees any handle that it made. */
int64_t perform(struct call *call);
/* Whether a pointer is into the process's memory, and so is not NULL or a made-up address such as 0x8. */
bool is_real_address(const void *pointer);

uint64_t digest(const struct scene *scene, void *handle);
uint64_t mix(uint64_t digest, uint64_t number);
uint64_t mix_real(uint64_t digest, double number);

bool is(const char *text, const char *other);
bool calls(const struct call *call, const char *ending);
bool is_input(const struct parameter *parameter);
/* Whether it keeps what it did before a failure. */
bool may_be_half_done(const struct function *function);
bool gives_status(const struct function *function);
bool frees(const struct function *function);
bool is_const(const struct function *function);

/* Limits the address space, and says whether it did: a sanitizer or valgrind needs it all. */
bool cap_address_space(size_t bytes);

/* What is being tried, for a failure to name. */
extern char trying[256];

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == MATCHPOOL_OK)
void fail(const char *file, int line, const char *condition);

#endif

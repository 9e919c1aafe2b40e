/* What the C tests of the prober and of planning share. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == MATCHPOOL_OK)
#define NEAR(found, expected) CHECK(fabs((found) - (expected)) < 1e-6)

static void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    exit(1);
}

/* A stop callback whose context is a bool. */
static inline bool reads_flag(void *flag) { return *(const bool *)flag; }

#endif

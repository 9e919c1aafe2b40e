#include "callbacks.h"

#include "_cgo_export.h"

static bool ask_rule(void *context, const matchpool_edge *set, size_t count) {
    return goMatchpoolRule((uintptr_t)context, (matchpool_edge *)set, count);
}

static bool ask_stop(void *context) { return goMatchpoolStop((uintptr_t)context); }

matchpool_status set_go_rule(matchpool_prober *prober, uintptr_t rule) {
    return matchpool_prober_set_rule(prober, rule ? ask_rule : NULL, (void *)rule);
}

/* These fail only for a handle that has panicked, which the call that follows reports. */

void set_go_pool_stop(matchpool_pool *pool, uintptr_t done) {
    matchpool_set_stop(pool, done ? ask_stop : NULL, (void *)done);
}

void set_go_prober_stop(matchpool_prober *prober, uintptr_t done) {
    matchpool_prober_set_stop(prober, done ? ask_stop : NULL, (void *)done);
}

void set_go_balancer_stop(matchpool_balancer *balancer, uintptr_t done) {
    matchpool_balancer_set_stop(balancer, done ? ask_stop : NULL, (void *)done);
}

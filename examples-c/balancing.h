/* What the balancer's examples share. */
#ifndef BALANCING_H
#define BALANCING_H

#include "example.h"

/* Stops at any status but OK. */
static inline void must(const matchpool_balancer *balancer, matchpool_status status) {
    const char *message = matchpool_balancer_message(balancer);
    if (status != MATCHPOOL_OK) fail("%s", *message != '\0' ? message : matchpool_status_text(status));
}

static inline matchpool_outlook outlook_of(const matchpool_balancer *balancer, matchpool_when when) {
    matchpool_outlook outlook = {.size = sizeof outlook};
    must(balancer, matchpool_balancer_outlook(balancer, when, &outlook));
    return outlook;
}

#endif

/* Hands Go's callbacks to the library. A context is a cgo.Handle: a number, which Go must never hold as a pointer. */
#include <matchpool.h>

matchpool_status set_go_rule(matchpool_prober *prober, uintptr_t rule);
void set_go_pool_stop(matchpool_pool *pool, uintptr_t done);
void set_go_prober_stop(matchpool_prober *prober, uintptr_t done);
void set_go_balancer_stop(matchpool_balancer *balancer, uintptr_t done);

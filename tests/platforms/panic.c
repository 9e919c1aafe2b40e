/* A panic comes back as a status. Needs a library built with `--cfg matchpool_fuse`. */
#include <matchpool.h>
#include <stddef.h>

extern uint32_t matchpool_fuse;

int main(void) {
    matchpool_pool *pool;
    if (matchpool_new(MATCHPOOL_POLICY_SHORTEST_PATH, 1, 0, &pool) != MATCHPOOL_OK) return 1;
    uint32_t server = 0;
    matchpool_fuse = 1;
    matchpool_status status = matchpool_insert(pool, 1, &server, 1, NULL);
    matchpool_free(pool);
    return status == MATCHPOOL_ERR_PANIC ? 0 : 1;
}

/* A program of release 0.1.0: it is built with the header beside it, and runs on today's library. */
#define _DEFAULT_SOURCE
#include <sys/mman.h>
#include <unistd.h>

#include "../../../planning/check.h"
#include "matchpool.h"

#if MATCHPOOL_VERSION_NUMBER != 1000
#error "this must see the released header"
#endif

/* The options end where readable memory does, so reading a field that came later is a crash. */
static matchpool_insert_options *options_at_an_edge(void) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return (matchpool_insert_options *)(void *)(pages + page) - 1;
}

static void uses_a_pool(void) {
    const uint32_t both[] = {0, 1};
    matchpool_insert_options *options = options_at_an_edge();
    const matchpool_move *moves;
    matchpool_pool *pool;
    uint32_t server;
    uint64_t end;
    size_t count;
    bool pinned;
    OK(matchpool_new(MATCHPOOL_POLICY_SHORTEST_PATH, 2, 1, &pool));

    *options = (matchpool_insert_options){sizeof *options, 7, 3, MATCHPOOL_INSERT_PIN | MATCHPOOL_INSERT_ADOPT, 1, 0};
    OK(matchpool_insert_with(pool, 10, both, 2, options, &server));
    OK(matchpool_client_lease_end(pool, 10, &end));
    OK(matchpool_client_pinned(pool, 10, &pinned));
    CHECK(server == 1 && end == 7 && pinned);

    OK(matchpool_insert(pool, 11, both, 2, NULL));
    *options = (matchpool_insert_options){.size = sizeof *options, .priority = 5};
    OK(matchpool_insert_with(pool, 12, both, 2, options, &server));
    OK(matchpool_moves(pool, &moves, &count));
    CHECK(count == 2 && moves[0].client == 11 && moves[0].reason == MATCHPOOL_REASON_EVICTED);
    CHECK(moves[1].client == 12 && moves[1].from_server == MATCHPOOL_NO_SERVER && moves[1].to_server == 0);

    /* A flag of a later release, which needs a field that these options lack. */
    options->flags = 4;
    CHECK(matchpool_insert_with(pool, 13, NULL, 0, options, NULL) == MATCHPOOL_ERR_INVALID);
    matchpool_free(pool);
}

static void uses_a_table(void) {
    matchpool_table *table;
    OK(matchpool_table_new(sizeof(uint32_t), sizeof(uint64_t), 0, 1, &table));
    for (uint32_t draw = 0; draw < 3000; draw++) {
        uint32_t key = draw % 1000;
        void *count;
        CHECK(matchpool_table_find_or_insert(table, &key, &count) == (draw < 1000 ? MATCHPOOL_OK : MATCHPOOL_EXISTS));
        ++*(uint64_t *)count;
    }
    uint64_t count;
    for (size_t cursor = 0; matchpool_table_next(table, &cursor, NULL, &count) == MATCHPOOL_OK;) CHECK(count == 3);
    CHECK(matchpool_table_len(table) == 1000);
    matchpool_table_free(table);
}

static void uses_a_prober(void) {
    const matchpool_edge edges[] = {{0, 0, 0.5, 9, 1}, {1, 0, 0.5, 8, 1}};
    matchpool_prober *prober;
    uint32_t plan[2];
    double value;
    OK(matchpool_prober_new(MATCHPOOL_STRATEGY_GREEDY, 2, 0, 1, &prober));
    OK(matchpool_prober_best_plan(prober, edges, 2, 2, plan, 2, NULL, &value));
    NEAR(value, 6.5);
    CHECK(plan[0] == 0 && plan[1] == 1);
    matchpool_prober_free(prober);
}

int main(void) {
    uses_a_pool();
    uses_a_table();
    uses_a_prober();
    return 0;
}

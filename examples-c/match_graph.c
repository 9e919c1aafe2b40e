/* Finds a maximum matching of a Matrix Market file or an edge list, one client at a time.
 *
 *     match_graph [--pairs] [--policy SHORTEST_PATH|BINARY_BFS|TIERED|FOREST] [--columns A,B] [--names] FILE
 *
 * In a matrix, a row is a client, a column is a server, and every stored entry is an edge.
 *
 * An edge list has a client and a server on each line, as numbers or names. A header may name their columns "client"
 * and "server", or "source" and "target", among others and in any order. Without one they are the first two. Where the
 * file leaves doubt, the program stops and says why: --columns then gives the two by heading or by place, and --names
 * takes every id just as it is written. With --pairs, the matching is printed as an edge list.
 */
#define EXAMPLE "match_graph"
#include "graph_file.h"

#define USAGE \
    "usage: match_graph [--pairs] [--policy SHORTEST_PATH|BINARY_BFS|TIERED|FOREST] [--columns A,B] [--names] FILE"

static matchpool_policy policy_named(const char *name) {
    if (same_word(name, "SHORTEST_PATH")) return MATCHPOOL_POLICY_SHORTEST_PATH;
    if (same_word(name, "BINARY_BFS")) return MATCHPOOL_POLICY_BINARY_BFS;
    if (same_word(name, "TIERED")) return MATCHPOOL_POLICY_TIERED;
    if (same_word(name, "FOREST")) return MATCHPOOL_POLICY_FOREST;
    fail("there is no moving policy '%s'\n" USAGE, name);
}

static int by_server(const void *left, const void *right) {
    return compare(((const Edge *)left)->server, ((const Edge *)right)->server);
}

static int by_client(const void *left, const void *right) {
    int order = compare(((const Edge *)left)->client, ((const Edge *)right)->client);
    return order != 0 ? order : by_server(left, right);
}

/* A client's id can be any number, but servers count from 0. Renumbers them, and gives the number that each had. */
static uint64_t *add_servers(matchpool_pool *pool, Graph *graph) {
    uint64_t *ids = resized(NULL, graph->count, sizeof *ids);
    uint32_t server = MATCHPOOL_NO_SERVER;
    if (graph->count > 0) qsort(graph->edges, graph->count, sizeof *graph->edges, by_server);
    for (size_t at = 0; at < graph->count; at++) {
        Edge *edge = &graph->edges[at];
        if (at == 0 || edge->server != ids[server]) check(pool, matchpool_add_server(pool, 1, &server));
        ids[server] = edge->server;
        edge->server = server;
    }
    return ids;
}

enum { DIGITS = sizeof "18446744073709551615" };

static const char *as_written(const Names *names, uint64_t id, char digits[DIGITS]) {
    if (names->count > 0) return names->names[id];
    snprintf(digits, DIGITS, "%" PRIu64, id);
    return digits;
}

/* In quotes, if it could not be read back without them. */
static void print_id(const Names *names, uint64_t id, char after) {
    char digits[DIGITS];
    const char *text = as_written(names, id, digits);
    const char *quote = strpbrk(text, " \t\n,;\"#%{") != NULL ? "\"" : "";
    fputs(quote, stdout);
    for (; *text != '\0'; text++) {
        if (*text == '"') putchar('"');
        putchar(*text);
    }
    printf("%s%c", quote, after);
}

static void insert_clients(matchpool_pool *pool, Graph *graph) {
    uint32_t *candidates = resized(NULL, graph->count, sizeof *candidates);
    if (graph->count > 0) qsort(graph->edges, graph->count, sizeof *graph->edges, by_client);
    for (size_t at = 0; at < graph->count;) {
        uint64_t client = graph->edges[at].client;
        size_t count = 0;
        while (at < graph->count && graph->edges[at].client == client) {
            candidates[count++] = (uint32_t)graph->edges[at++].server;
        }
        matchpool_status status = matchpool_insert(pool, client, candidates, count, NULL);
        if (status == MATCHPOOL_ERR_INVALID) {
            char digits[DIGITS];
            fail("client %s closes a cycle, which FOREST refuses", as_written(&graph->names[CLIENT], client, digits));
        }
        check(pool, status);
    }
    free(candidates);
}

static void print_pairs(const matchpool_pool *pool, const Graph *graph, const uint64_t *ids) {
    for (size_t at = 0; at < graph->count; at++) {
        uint64_t client = graph->edges[at].client;
        uint32_t server;
        if (at > 0 && client == graph->edges[at - 1].client) continue;
        if (check(pool, matchpool_query(pool, client, &server)) != MATCHPOOL_OK) continue;
        print_id(&graph->names[CLIENT], client, ' ');
        print_id(&graph->names[SERVER], ids[server], '\n');
    }
}

int main(int argc, char **argv) {
    matchpool_policy policy = MATCHPOOL_POLICY_SHORTEST_PATH;
    bool wants_pairs = false;
    EdgeListOptions options = {NULL, false};
    const char *path = NULL;
    for (int at = 1; at < argc; at++) {
        if (strcmp(argv[at], "--pairs") == 0) {
            wants_pairs = true;
        } else if (strcmp(argv[at], "--policy") == 0 && at + 1 < argc) {
            policy = policy_named(argv[++at]);
        } else if (strcmp(argv[at], "--columns") == 0 && at + 1 < argc) {
            options.columns = argv[++at];
        } else if (strcmp(argv[at], "--names") == 0) {
            options.all_names = true;
        } else if (path == NULL && argv[at][0] != '-') {
            path = argv[at];
        } else {
            fail(USAGE);
        }
    }
    if (path == NULL) fail(USAGE);

    Graph graph = read_graph(path, options);
    matchpool_pool *pool = new_pool(policy, 0, 0);
    uint64_t *ids = add_servers(pool, &graph);
    insert_clients(pool, &graph);

    uint64_t matched = count_of(pool, MATCHPOOL_COUNTER_PLACED);
    printf("# %" PRIu64 " clients and %" PRIu64 " servers have %zu edges\n",
           matched + count_of(pool, MATCHPOOL_COUNTER_REFUSED), count_of(pool, MATCHPOOL_COUNTER_SERVERS), graph.count);
    printf("# matched: %" PRIu64 ", moves: %" PRIu64 "\n", matched, count_of(pool, MATCHPOOL_COUNTER_MOVES));
    if (wants_pairs) print_pairs(pool, &graph, ids);

    matchpool_free(pool);
    free(ids);
    free_graph(&graph);
    return 0;
}

/* Replays a GPU cluster's trace, to show how many more jobs fit when running ones may move.
 *
 *     gpu_trace NODES.csv PODS.csv
 *
 * The files have the columns of Alibaba's cluster-trace-gpu-v2023 (github.com/alibaba/clusterdata). A node is a server
 * with as many units as GPUs. A pod that asks for one GPU is a client, whose candidates are the nodes of the models in
 * its gpu_spec, or all if that is empty. Pods with the same gpu_spec share a list. Nobody waits. That cluster was nearly
 * idle, so the replay cuts it down.
 */
#define EXAMPLE "gpu_trace"
#include "csv_file.h"

typedef struct {
    const char *model;
    uint32_t gpus;
} Node;

/* A pod's arrival, or its departure if `models` is NULL. */
typedef struct {
    uint64_t time, pod;
    const char *models;
} Event;

typedef struct {
    Node *nodes;
    Event *events;
    size_t node_count, event_count;
} Trace;

static CsvFile read_nodes(Trace *trace, const char *path) {
    enum { GPUS, MODEL };
    static const char *const columns[] = {"gpu", "model"};
    CsvFile file = open_csv(path, columns, LENGTH(columns));
    while (next_row(&file)) {
        uint64_t gpus = whole_cell(&file, GPUS);
        if (gpus > UINT32_MAX) fail_at(&file.text, "%" PRIu64 " GPUs are too many for one node", gpus);
        if (gpus > 0 && *file.cells[MODEL] == '\0') fail_at(&file.text, "this node has GPUs, but no model");
        trace->nodes = with_one_more(trace->nodes, trace->node_count, sizeof *trace->nodes);
        trace->nodes[trace->node_count++] = (Node){file.cells[MODEL], (uint32_t)gpus};
    }
    return file;
}

static void add_event(Trace *trace, Event event) {
    trace->events = with_one_more(trace->events, trace->event_count, sizeof *trace->events);
    trace->events[trace->event_count++] = event;
}

/* At equal times departures come first, then arrivals in the file's order. */
static int in_time_order(const void *left, const void *right) {
    const Event *first = left, *second = right;
    if (first->time != second->time) return compare(first->time, second->time);
    if ((first->models == NULL) != (second->models == NULL)) return first->models == NULL ? -1 : 1;
    return compare(first->pod, second->pod);
}

static CsvFile read_pods(Trace *trace, const char *path) {
    enum { GPUS, MODELS, CREATED, DELETED };
    static const char *const columns[] = {"num_gpu", "gpu_spec", "creation_time", "deletion_time"};
    CsvFile file = open_csv(path, columns, LENGTH(columns));
    for (uint64_t pod = 0; next_row(&file); pod++) {
        if (whole_cell(&file, GPUS) != 1) continue;
        uint64_t created = whole_cell(&file, CREATED), deleted = whole_cell(&file, DELETED);
        if (created == UINT64_MAX) fail_at(&file.text, "creation_time is too late");
        add_event(trace, (Event){created, pod, file.cells[MODELS]});
        add_event(trace, (Event){deleted > created ? deleted : created + 1, pod, NULL});
    }
    if (trace->event_count > 0) qsort(trace->events, trace->event_count, sizeof *trace->events, in_time_order);
    return file;
}

/* Whether `models`, such as "T4|P100", allows `model`. */
static bool allows(const char *models, const char *model) {
    for (const char *at = models; *at != '\0'; at += strcspn(at, "|")) {
        const char *rest = model;
        at += strspn(at, "| ");
        while (*rest != '\0' && tolower((unsigned char)*at) == tolower((unsigned char)*rest)) at++, rest++;
        at += strspn(at, " ");
        if (*rest == '\0' && (*at == '|' || *at == '\0')) return true;
    }
    return *models == '\0';
}

/* The trace with only the first `per_model` nodes of each model. Its nodes must be freed. */
static Trace cut_down(const Trace *trace, size_t per_model) {
    Trace cut = {resized(NULL, trace->node_count, sizeof(Node)), trace->events, 0, trace->event_count};
    for (size_t node = 0; node < trace->node_count; node++) {
        size_t alike = 0;
        for (size_t kept = 0; kept < cut.node_count; kept++) {
            alike += same_word(cut.nodes[kept].model, trace->nodes[node].model);
        }
        if (alike < per_model) cut.nodes[cut.node_count++] = trace->nodes[node];
    }
    return cut;
}

/* The specs that have a list in one pool. A list's id is its place here. */
typedef struct {
    const char **models;
    size_t count;
} Specs;

/* The list of the nodes that `models` allows, which is made when a pod first asks for it. */
static uint64_t list_for(matchpool_pool *pool, Specs *specs, const Trace *trace, const char *models) {
    for (size_t list = 0; list < specs->count; list++) {
        if (strcmp(specs->models[list], models) == 0) return list;
    }
    uint32_t *nodes = resized(NULL, trace->node_count, sizeof *nodes);
    size_t count = 0;
    for (uint32_t node = 0; node < trace->node_count; node++) {
        if (allows(models, trace->nodes[node].model)) nodes[count++] = node;
    }
    check(pool, matchpool_set_list(pool, specs->count, nodes, count));
    free(nodes);
    specs->models = with_one_more(specs->models, specs->count, sizeof *specs->models);
    specs->models[specs->count] = models;
    return specs->count++;
}

static uint64_t accepted(const Trace *trace, matchpool_policy policy, bool pods_leave) {
    matchpool_pool *pool = new_pool(policy, 0, 0);
    for (size_t node = 0; node < trace->node_count; node++) {
        check(pool, matchpool_add_server(pool, trace->nodes[node].gpus, NULL));
    }
    Specs specs = {NULL, 0};
    matchpool_insert_options options = {.size = sizeof options, .flags = MATCHPOOL_INSERT_LIST};
    for (size_t at = 0; at < trace->event_count; at++) {
        const Event *event = &trace->events[at];
        if (event->models == NULL) {
            if (pods_leave) check(pool, matchpool_release(pool, event->pod)); /* NOT_FOUND if it was refused. */
            continue;
        }
        options.list = list_for(pool, &specs, trace, event->models);
        check(pool, matchpool_insert_with(pool, event->pod, NULL, 0, &options, NULL));
    }
    uint64_t total = count_of(pool, MATCHPOOL_COUNTER_ACCEPTED);
    free(specs.models);
    matchpool_free(pool);
    return total;
}

static void print_row(const char *cluster, const Trace *trace, bool pods_leave) {
    static const matchpool_policy policies[] = {MATCHPOOL_POLICY_SHORTEST_PATH, MATCHPOOL_POLICY_BINARY_BFS,
                                                MATCHPOOL_POLICY_TIERED, MATCHPOOL_POLICY_FIRST_FIT};
    uint64_t gpus = 0;
    for (size_t node = 0; node < trace->node_count; node++) gpus += trace->nodes[node].gpus;
    printf("%-26s%6" PRIu64, cluster, gpus);
    for (size_t at = 0; at < LENGTH(policies); at++) printf("%15" PRIu64, accepted(trace, policies[at], pods_leave));
    printf("\n");
}

int main(int argc, char **argv) {
    if (argc != 3) fail("usage: gpu_trace NODES.csv PODS.csv");
    Trace trace = {NULL, NULL, 0, 0};
    CsvFile nodes = read_nodes(&trace, argv[1]), pods = read_pods(&trace, argv[2]);

    printf("%zu nodes, and %zu pods that ask for one GPU. Accepted:\n", trace.node_count, trace.event_count / 2);
    printf("%-26s%6s%15s%15s%15s%15s\n", "cluster", "GPUs", "SHORTEST_PATH", "BINARY_BFS", "TIERED", "FIRST_FIT");
    static const char *const clusters[] = {"one node of each model", "two of each", "three of each"};
    for (size_t row = 0; row < LENGTH(clusters); row++) {
        Trace cut = cut_down(&trace, row + 1);
        print_row(clusters[row], &cut, true);
        free(cut.nodes);
    }
    print_row("all nodes, nobody leaves", &trace, false);

    free(trace.nodes);
    free(trace.events);
    close_text(&nodes.text);
    close_text(&pods.text);
    return 0;
}

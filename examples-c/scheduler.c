/* A scheduler's loop. Each event is one call to the pool, and the cluster then changes only by applying the move list.
 * The day has a queue, a stuck job explained, a pre-emption, a drain and a group of jobs that start together.
 * A job names a selector, and each selector is a list in the pool.
 */
#define EXAMPLE "scheduler"
#include "example.h"

enum { GPU_A, GPU_B, CPU_A, CPU_B, MACHINES };
static const char *const machines[MACHINES] = {"gpu-a", "gpu-b", "cpu-a", "cpu-b"};
static const uint32_t slots_at_start[MACHINES] = {1, 1, 2, 1};

enum { ANY_CPU, ANY_GPU, BIG_GPU, FAST_GPU, HAS_DISK, SELECTORS };
static const struct selector {
    const char *name;
    size_t count;
    uint32_t machines[MACHINES];
} selectors[SELECTORS] = {
    {"cpu", 2, {CPU_A, CPU_B}}, {"gpu", 2, {GPU_A, GPU_B}},         {"gpu=big", 1, {GPU_A}},
    {"gpu=fast", 1, {GPU_B}},   {"disk", 3, {GPU_A, CPU_A, CPU_B}},
};

enum { WEB, INDEX, TRAIN, TUNE, RENDER, HOTFIX, SHARD_1, SHARD_2, JOBS };
static const struct job {
    const char *name;
    int32_t priority;
    uint64_t selector;
} jobs[JOBS] = {
    {"web", 5, ANY_CPU},     {"index", 1, HAS_DISK},  {"train", 2, BIG_GPU},   {"tune", 1, ANY_GPU},
    {"render", 0, FAST_GPU}, {"hotfix", 9, FAST_GPU}, {"shard-1", 0, ANY_CPU}, {"shard-2", 0, ANY_CPU},
};

typedef enum { SUBMIT, SUBMIT_GROUP, FINISH, RESIZE, UNLABEL, EXPLAIN } Kind;

/* `subject` is a job, the first of a group of `number`, or a machine that gets `number` slots or no longer matches
 * the selector `number`. */
static const struct event {
    Kind kind;
    uint32_t subject, number;
} day[] = {
    {SUBMIT, WEB, 0}, {SUBMIT, INDEX, 0}, {SUBMIT, TRAIN, 0}, {SUBMIT, TUNE, 0}, /* The GPUs fill up, */
    {SUBMIT, RENDER, 0}, {EXPLAIN, RENDER, 0},                                   /* so a job has to queue. */
    {SUBMIT, HOTFIX, 0}, {FINISH, HOTFIX, 0}, {FINISH, TRAIN, 0},                /* Urgent work pre-empts. */
    {RESIZE, CPU_A, 0}, {SUBMIT_GROUP, SHARD_1, 2},                              /* A drain leaves a group no room, */
    {RESIZE, CPU_A, 3}, {SUBMIT_GROUP, SHARD_1, 2},                              /* until the machine is back. */
    {UNLABEL, CPU_A, HAS_DISK},                                                  /* A disk fails. */
};

/* The world outside the pool. */
typedef struct {
    uint32_t machine_of[JOBS], slots[MACHINES], running[MACHINES];
} Cluster;

static void apply(Cluster *cluster, const matchpool_move *move) {
    const char *job = jobs[move->client].name;
    uint32_t from = move->from_server, to = move->to_server;
    if (from != cluster->machine_of[move->client]) fail("%s is not where the pool has it", job);
    if (from != MATCHPOOL_NO_SERVER) cluster->running[from]--;
    if (to != MATCHPOOL_NO_SERVER && cluster->running[to]++ >= cluster->slots[to]) fail("%s is full", machines[to]);
    cluster->machine_of[move->client] = to;

    if (from == MATCHPOOL_NO_SERVER) {
        printf("  start %s on %s\n", job, machines[to]);
    } else if (to != MATCHPOOL_NO_SERVER) {
        printf("  migrate %s from %s to %s\n", job, machines[from], machines[to]);
    } else if (move->reason == MATCHPOOL_REASON_REQUEUED) {
        printf("  suspend %s on %s; it is back in the queue\n", job, machines[from]);
    } else if (move->reason == MATCHPOOL_REASON_LIFTED) {
        printf("  pause %s on %s, to trade places\n", job, machines[from]);
    } else {
        printf("  clean up after %s on %s\n", job, machines[from]);
    }
}

static void apply_moves(Cluster *cluster, const matchpool_pool *pool) {
    const matchpool_move *moves;
    size_t count;
    check(pool, matchpool_moves(pool, &moves, &count));
    for (size_t at = 0; at < count; at++) apply(cluster, &moves[at]);
}

static matchpool_insert_options options_of(const struct job *job) {
    return (matchpool_insert_options){.size = sizeof(matchpool_insert_options),
                                      .flags = MATCHPOOL_INSERT_LIST,
                                      .priority = job->priority,
                                      .list = job->selector};
}

static void submit(matchpool_pool *pool, uint32_t id) {
    const matchpool_insert_options options = options_of(&jobs[id]);
    printf("%s is submitted with priority %" PRId32 "\n", jobs[id].name, jobs[id].priority);
    check(pool, matchpool_insert_with(pool, id, NULL, 0, &options, NULL));
    if (matchpool_query(pool, id, NULL) == MATCHPOOL_WAITING) printf("  it waits in the queue\n");
}

static void submit_group(matchpool_pool *pool, uint32_t first, uint32_t size) {
    const matchpool_insert_options options = options_of(&jobs[first]);
    uint64_t ids[JOBS];
    printf("a group is submitted:");
    for (uint32_t member = 0; member < size; member++) {
        ids[member] = first + member;
        printf(" %s", jobs[first + member].name);
    }
    printf("\n");
    if (check(pool, matchpool_insert_group_with(pool, ids, NULL, NULL, size, &options)) == MATCHPOOL_NO_ROOM) {
        printf("  not all of them fit, so none starts\n");
    }
}

static int rising(const void *left, const void *right) {
    return compare(*(const uint32_t *)left, *(const uint32_t *)right);
}

static void print_machine(const Cluster *cluster, uint32_t machine) {
    printf("  %s, %" PRIu32 " of %" PRIu32 " in use:", machines[machine], cluster->running[machine],
           cluster->slots[machine]);
    for (size_t job = 0; job < JOBS; job++) {
        if (cluster->machine_of[job] == machine) printf(" %s", jobs[job].name);
    }
    printf("\n");
}

static void explain(const Cluster *cluster, const matchpool_pool *pool, const struct job *job) {
    const struct selector *selector = &selectors[job->selector];
    uint32_t full[MACHINES];
    size_t count;
    check(pool, matchpool_bottleneck(pool, selector->machines, selector->count, full, MACHINES, &count));
    qsort(full, count, sizeof *full, rising);
    printf("why does %s wait? Moves reach only these machines, whose jobs can go nowhere else:\n", job->name);
    for (size_t at = 0; at < count; at++) print_machine(cluster, full[at]);
    printf("  one more slot on any of them would let it start\n");
}

static void handle(Cluster *cluster, matchpool_pool *pool, const struct event *event) {
    switch (event->kind) {
    case SUBMIT:
        submit(pool, event->subject);
        break;
    case SUBMIT_GROUP:
        submit_group(pool, event->subject, event->number);
        break;
    case FINISH:
        printf("%s finishes\n", jobs[event->subject].name);
        check(pool, matchpool_release(pool, event->subject));
        break;
    case RESIZE:
        printf("%s %s to %" PRIu32 " slots\n", machines[event->subject],
               event->number < cluster->slots[event->subject] ? "is drained" : "grows", event->number);
        cluster->slots[event->subject] = event->number;
        check(pool, matchpool_set_capacity(pool, event->subject, event->number));
        break;
    case UNLABEL:
        printf("%s loses its label \"%s\"\n", machines[event->subject], selectors[event->number].name);
        check(pool, matchpool_list_remove(pool, event->number, event->subject));
        break;
    case EXPLAIN:
        explain(cluster, pool, &jobs[event->subject]);
        return; /* Reading leaves the last move list in place, and that is applied already. */
    }
    apply_moves(cluster, pool);
}

int main(void) {
    Cluster cluster = {.running = {0}};
    matchpool_pool *pool = new_pool(MATCHPOOL_POLICY_SHORTEST_PATH, MACHINES, 0);
    check(pool, matchpool_set_waiting(pool, true));
    for (size_t job = 0; job < JOBS; job++) cluster.machine_of[job] = MATCHPOOL_NO_SERVER;
    for (uint32_t machine = 0; machine < MACHINES; machine++) {
        cluster.slots[machine] = slots_at_start[machine];
        check(pool, matchpool_set_capacity(pool, machine, slots_at_start[machine]));
    }
    for (uint64_t list = 0; list < SELECTORS; list++) {
        check(pool, matchpool_set_list(pool, list, selectors[list].machines, selectors[list].count));
    }

    for (size_t at = 0; at < LENGTH(day); at++) handle(&cluster, pool, &day[at]);

    printf("at the end of the day:\n");
    for (uint32_t machine = 0; machine < MACHINES; machine++) print_machine(&cluster, machine);
    printf("  waiting: %" PRIu64 ", migrations: %" PRIu64 ", suspensions: %" PRIu64 "\n",
           count_of(pool, MATCHPOOL_COUNTER_WAITING), count_of(pool, MATCHPOOL_COUNTER_MOVES),
           count_of(pool, MATCHPOOL_COUNTER_EVICTIONS));
    matchpool_free(pool);
    return 0;
}

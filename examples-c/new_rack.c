/* A rack of disks joins a Ceph-like cluster, and the copies that it should take move 500 at a time.
 *
 * Each placement group keeps three copies in three racks, and each disk's load follows its size. */
#define EXAMPLE "new_rack"
#include "balancing.h"

enum { RACKS = 8, DISKS_PER_RACK = 24, GROUPS = 8192, COPIES = 3, BATCH = 500 };

static void add_rack(matchpool_balancer *cluster, uint32_t rack) {
    static const uint32_t terabytes[] = {8, 12, 16, 20};
    for (uint32_t bay = 0; bay < DISKS_PER_RACK; bay++) {
        uint32_t disk;
        must(cluster, matchpool_balancer_add_server(cluster, &disk));
        must(cluster, matchpool_balancer_set_weight(cluster, disk, terabytes[bay % LENGTH(terabytes)]));
        must(cluster, matchpool_balancer_set_zone(cluster, disk, rack));
    }
}

static void describe(const matchpool_balancer *cluster, const char *label, matchpool_when when) {
    matchpool_outlook outlook = outlook_of(cluster, when);
    printf("%-9s %.2f to %.2f copies per TB; %" PRIu64 " copies lacking; %" PRIu64 " groups with two in a rack\n", label,
           (double)outlook.least_load / outlook.least_weight, (double)outlook.greatest_load / outlook.greatest_weight,
           outlook.lacking, outlook.crowded_clients);
}

int main(void) {
    matchpool_balancer *cluster;
    must(NULL, matchpool_balancer_new(0, 1, &cluster));
    for (uint32_t rack = 0; rack < RACKS; rack++) add_rack(cluster, rack);
    for (uint64_t group = 0; group < GROUPS; group++) {
        must(cluster, matchpool_balancer_set_client(cluster, group, MATCHPOOL_EVERY_SERVER, COPIES));
    }
    const matchpool_move *steps;
    size_t count;
    must(cluster, matchpool_balancer_plan(cluster, &steps, &count));
    must(cluster, matchpool_balancer_apply(cluster, count));
    describe(cluster, "8 racks:", MATCHPOOL_WHEN_NOW);

    add_rack(cluster, RACKS);
    must(cluster, matchpool_balancer_plan(cluster, &steps, &count));
    describe(cluster, "planned:", MATCHPOOL_WHEN_PLANNED);

    /* Planning anew after each batch costs no further moves, and would take in any disk that failed meanwhile. */
    while (count > 0) {
        size_t batch = count < BATCH ? count : BATCH, to_new_rack = 0;
        /* A real cluster would now copy each steps[i].client from its from_server to its to_server. */
        for (size_t i = 0; i < batch; i++) to_new_rack += steps[i].to_server >= RACKS * DISKS_PER_RACK;
        printf("moved %zu of %zu copies, %zu of them to the new rack\n", batch, count, to_new_rack);
        must(cluster, matchpool_balancer_apply(cluster, batch));
        must(cluster, matchpool_balancer_plan(cluster, &steps, &count));
    }
    describe(cluster, "9 racks:", MATCHPOOL_WHEN_NOW);
    matchpool_balancer_free(cluster);
    return 0;
}

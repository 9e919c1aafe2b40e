/* A hash table that owns its slots, and asks a finder only how to make room. It fills every last slot.
 *
 * Each slot is a bucket of its own, and a key may use the slots that it hashes to. The finder reads the table through
 * two callbacks and keeps nothing about it, so a lookup or an erasure is the table's affair alone.
 */
#define EXAMPLE "placed_table"
#include "example.h"

enum { SLOTS = 1 << 13, CHOICES = 26 }; /* Twice log2 of the slots is enough to fill them all. */

typedef struct {
    uint64_t key, value;
    bool is_taken;
} Slot;

typedef struct {
    Slot slots[SLOTS];
    matchpool_finder *finder;
    size_t moves;
} Table;

static void slots_for(uint64_t key, uint64_t slots[CHOICES]) {
    uint64_t hashes = random_bits(&key);
    for (size_t choice = 0; choice < CHOICES; choice++) slots[choice] = random_below(&hashes, SLOTS);
}

static Slot *find(Table *table, uint64_t key) {
    uint64_t slots[CHOICES];
    slots_for(key, slots);
    for (size_t choice = 0; choice < CHOICES; choice++) {
        Slot *slot = &table->slots[slots[choice]];
        if (slot->is_taken && slot->key == key) return slot;
    }
    return NULL;
}

static uint32_t free_slot(uint64_t bucket, void *context) {
    const Table *table = context;
    return table->slots[bucket].is_taken ? MATCHPOOL_NO_SLOT : 0;
}

static uint32_t resident_buckets(uint64_t bucket, uint32_t index, uint64_t *buckets, void *context) {
    const Table *table = context;
    slots_for(table->slots[bucket + index].key, buckets);
    return CHOICES;
}

/* For a key that is not there. False if no way of moving keys makes room. */
static bool insert(Table *table, uint64_t key, uint64_t value) {
    uint64_t slots[CHOICES];
    const matchpool_slot *path;
    size_t length;
    slots_for(key, slots);
    matchpool_status status =
        matchpool_finder_find(table->finder, slots, CHOICES, free_slot, resident_buckets, table, &path, &length);
    if (status < 0) fail("%s", matchpool_finder_message(table->finder));
    if (status == MATCHPOOL_NO_ROOM) return false;

    /* In the path's order each entry goes to a free slot, so nothing needs to be set aside. */
    for (size_t at = 1; at < length; at++) table->slots[path[at - 1].bucket] = table->slots[path[at].bucket];
    table->slots[path[length - 1].bucket] = (Slot){key, value, true};
    table->moves += length - 1;
    return true;
}

static void erase(Table *table, uint64_t key) {
    Slot *slot = find(table, key);
    if (slot != NULL) slot->is_taken = false;
}

/* Stores the squares of `first` and up until one does not fit, and gives that one. */
static uint64_t fill(Table *table, uint64_t first) {
    uint64_t key = first;
    table->moves = 0;
    while (insert(table, key, key * key)) key++;
    printf("stored %" PRIu64 " keys, with %.2f moves each\n", key - first,
           (double)table->moves / (double)(key - first));
    return key;
}

static void look_up_all(Table *table, uint64_t end) {
    size_t found = 0;
    for (uint64_t key = 0; key < end; key++) {
        const Slot *slot = find(table, key);
        if (slot != NULL && slot->value != key * key) fail("the key %" PRIu64 " has another's value", key);
        found += slot != NULL;
    }
    printf("found %zu keys in %d slots\n", found, SLOTS);
}

int main(void) {
    static Table table;
    /* With a visit for each bucket, NO_ROOM is certain. */
    check(NULL, matchpool_finder_new(MATCHPOOL_POLICY_BINARY_BFS, 1, CHOICES, SLOTS, 0, &table.finder));

    uint64_t end = fill(&table, 0);
    look_up_all(&table, end);

    for (uint64_t key = 0; key < end; key += 2) erase(&table, key);
    printf("erased the even keys\n");
    look_up_all(&table, end);

    end = fill(&table, end);
    look_up_all(&table, end);
    matchpool_finder_free(table.finder);
    return 0;
}

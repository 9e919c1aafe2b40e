/* A cuckoo filter in a mapped file. One process adds lines to it while any others ask about them.
 *
 *     cuckoo_filter create FILE KEYS   makes an empty filter for about that many keys
 *     cuckoo_filter add FILE           adds the lines of standard input
 *     cuckoo_filter query FILE         counts the lines of standard input that it may have, and those that it has not
 *
 * The file holds a 16-bit fingerprint of each key and never the key, so a resident's other bucket must come from its
 * fingerprint alone. The finder keeps nothing, so each writer makes its own. Numbers are in the machine's byte order.
 */
#define _POSIX_C_SOURCE 200809L
#define EXAMPLE "cuckoo_filter"
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "example.h"

#ifdef _WIN32
#include "windows_files.h"
#else
#include <sys/mman.h>
#define O_BINARY 0

static int lock_for_writing(int file) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fcntl(file, F_SETLKW, &lock);
}

static void *map_shared(int file, size_t size, bool writes) {
    void *start = mmap(NULL, size, PROT_READ | (writes ? PROT_WRITE : 0), MAP_SHARED, file, 0);
    return start == MAP_FAILED ? NULL : start;
}
#endif

enum { SLOTS = 4, FREE = 0, MOST_KEYS = 1 << 28 };

static const char MAGIC[8] = {'C', 'U', 'C', 'K', 'O', 'O', '1', '6'};

typedef struct {
    char magic[8];
    uint32_t buckets;
    uint32_t moves; /* Rises before each overwrite, so that a reader can tell if a fingerprint slipped past it. */
    uint16_t slots[][SLOTS];
} Filter;

/* What a writer changes while readers look. */
#define LOAD(place) __atomic_load_n(&(place), __ATOMIC_ACQUIRE)
#define STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELEASE)

typedef struct {
    uint16_t fingerprint;
    uint64_t buckets[2];
} Key;

static uint64_t size_of(uint32_t buckets) { return sizeof(Filter) + (uint64_t)buckets * sizeof(uint16_t[SLOTS]); }

/* The two buckets add up to a hash of the fingerprint, so each leads to the other, for any number of buckets. */
static uint64_t other_bucket(const Filter *filter, uint64_t bucket, uint64_t fingerprint) {
    uint64_t sum = random_below(&fingerprint, filter->buckets);
    return sum >= bucket ? sum - bucket : sum + filter->buckets - bucket;
}

/* Hashes the next line of standard input, if there is one. */
static bool read_key(const Filter *filter, Key *key) {
    uint64_t hash = 0;
    int letter = getchar();
    if (ferror(stdin)) fail("cannot read the keys");
    if (letter == EOF) return false;
    for (; letter != '\n' && letter != EOF; letter = getchar()) {
        hash ^= (uint64_t)letter;
        hash = random_bits(&hash);
    }
    key->fingerprint = (uint16_t)(1 + random_below(&hash, UINT16_MAX));
    key->buckets[0] = random_below(&hash, filter->buckets);
    key->buckets[1] = other_bucket(filter, key->buckets[0], key->fingerprint);
    return true;
}

static uint32_t slot_with(const Filter *filter, uint64_t bucket, uint16_t fingerprint) {
    for (uint32_t index = 0; index < SLOTS; index++) {
        if (LOAD(filter->slots[bucket][index]) == fingerprint) return index;
    }
    return MATCHPOOL_NO_SLOT;
}

/* A fingerprint is always in one of its buckets, but may move from the second to the first between the two looks. */
static bool may_have(const Filter *filter, const Key *key) {
    uint32_t moves;
    do {
        moves = LOAD(filter->moves);
        for (size_t choice = 0; choice < 2; choice++) {
            if (slot_with(filter, key->buckets[choice], key->fingerprint) != MATCHPOOL_NO_SLOT) return true;
        }
    } while (moves != LOAD(filter->moves));
    return false;
}

static uint32_t free_slot(uint64_t bucket, void *filter) { return slot_with(filter, bucket, FREE); }

static uint32_t resident_buckets(uint64_t bucket, uint32_t index, uint64_t *buckets, void *context) {
    const Filter *filter = context;
    buckets[0] = other_bucket(filter, bucket, filter->slots[bucket][index]);
    return 1;
}

/* Each fingerprint is copied before it is overwritten, so a writer that is killed halfway loses none. */
static bool add(Filter *filter, matchpool_finder *finder, const Key *key) {
    const matchpool_slot *path;
    size_t length;
    matchpool_status status =
        matchpool_finder_find(finder, key->buckets, 2, free_slot, resident_buckets, filter, &path, &length);
    if (status < 0) fail("%s", matchpool_finder_message(finder));
    if (status == MATCHPOOL_NO_ROOM) return false;
    for (size_t at = 0; at < length; at++) {
        uint16_t next = at + 1 < length ? filter->slots[path[at + 1].bucket][path[at + 1].index] : key->fingerprint;
        if (at > 0) STORE(filter->moves, filter->moves + 1);
        STORE(filter->slots[path[at].bucket][path[at].index], next);
    }
    return true;
}

static void create(const char *path, const char *count) {
    char *end;
    long keys = strtol(count, &end, 10);
    if (*end != '\0' || keys < 1 || keys > MOST_KEYS) fail("'%s' is not a number from 1 to %d", count, MOST_KEYS);
    Filter header = {.buckets = (uint32_t)((double)keys / (0.95 * SLOTS)) + 8};
    memcpy(header.magic, MAGIC, sizeof MAGIC);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_BINARY, 0666);
    if (file < 0 || write(file, &header, sizeof header) != (ssize_t)sizeof header ||
        ftruncate(file, (off_t)size_of(header.buckets)) != 0 || close(file) != 0) {
        fail("%s: %s", path, strerror(errno));
    }
    printf("%" PRIu32 " slots in %" PRIu64 " bytes\n", header.buckets * SLOTS, size_of(header.buckets));
}

/* The mapping, and a writer's lock against other writers, last until the process ends. */
static Filter *map(const char *path, bool writes) {
    struct stat about;
    int file = open(path, writes ? O_RDWR : O_RDONLY);
    if (file < 0 || (writes && lock_for_writing(file) != 0) || fstat(file, &about) != 0) {
        fail("%s: %s", path, strerror(errno));
    }
    if ((uint64_t)about.st_size < size_of(1)) fail("%s is not a filter", path);
    Filter *filter = map_shared(file, (size_t)about.st_size, writes);
    if (filter == NULL) fail("%s: %s", path, strerror(errno));
    if (memcmp(filter->magic, MAGIC, sizeof MAGIC) != 0 || size_of(filter->buckets) != (uint64_t)about.st_size) {
        fail("%s is not a filter", path);
    }
    return filter;
}

static void add_all(Filter *filter) {
    matchpool_finder *finder;
    check(NULL, matchpool_finder_new(MATCHPOOL_POLICY_SHORTEST_PATH, SLOTS, 2, 4096, 0, &finder));
    size_t lines = 0;
    bool has_room = true;
    for (Key key; has_room && read_key(filter, &key); lines++) {
        has_room = may_have(filter, &key) || add(filter, finder, &key);
    }
    matchpool_finder_free(finder);
    if (!has_room) fail("no room for line %zu; the lines before it were added", lines);
    printf("added %zu keys\n", lines);
}

static void query_all(const Filter *filter) {
    size_t counts[2] = {0, 0};
    for (Key key; read_key(filter, &key);) counts[may_have(filter, &key)]++;
    printf("%zu maybe, %zu absent\n", counts[true], counts[false]);
}

int main(int count, char **arguments) {
    if (count == 4 && strcmp(arguments[1], "create") == 0) {
        create(arguments[2], arguments[3]);
    } else if (count == 3 && strcmp(arguments[1], "add") == 0) {
        add_all(map(arguments[2], true));
    } else if (count == 3 && strcmp(arguments[1], "query") == 0) {
        query_all(map(arguments[2], false));
    } else {
        fail("usage: " EXAMPLE " create FILE KEYS | add FILE | query FILE");
    }
    return 0;
}

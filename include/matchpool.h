/* matchpool: online bipartite matching. MIT OR Apache-2.0.
 *
 * Rules for every call
 * - A status of zero is success, a positive one an ordinary outcome, and a negative one an error.
 * - After an error, NO_ROOM, NOT_FOUND or EXISTS, clients, placements and entries are as they were. A batch keeps
 *   the items before the one that failed.
 * - With any status but OK, a handle output is set to NULL and a server output to NO_SERVER. Other outputs keep
 *   their contents, unless the call says otherwise. A pointer that a call gives is a real address, even for an
 *   empty array.
 * - You may pass NULL for an output of one number or value, and for an array of length 0, but not for a handle
 *   output or a cursor. Freeing NULL does nothing.
 * - ERR_INVALID answers an unknown constant, a value out of range and NaN. ERR_LIMIT answers a size that
 *   overflows, an array of 2 GiB or more on a 32-bit platform, and a clock that would wrap.
 * - Releasing a client and removing a key need no memory, so they work when there is none.
 * - Inputs are copied. A callback and its context are the exception: keep them alive until the handle is freed,
 *   unless the call says otherwise. A callback must not unwind or use the handle, and const calls may run it from
 *   several threads.
 * - There is no global or thread-local state. A handle may pass between threads. Many threads may use one through
 *   a const pointer at once; a non-const call needs it alone, but for the concurrent table's.
 * - The same release, seed and calls give the same decisions: on every platform for a pool or a balancer, and
 *   within one build for a table or a prober. Reading never changes a later decision.
 * - A panic is caught. From then on that handle answers ERR_PANIC to all but its message and free.
 *   WebAssembly cannot catch a panic: there it is a trap, after which the whole instance must be thrown away.
 */

#ifndef MATCHPOOL_H
#define MATCHPOOL_H

/* Generated from src/ffi by `make header`. Edit the sources, not this file. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The version of this header. matchpool_version() gives that of the linked library. */
#define MATCHPOOL_VERSION_MAJOR 0
#define MATCHPOOL_VERSION_MINOR 2
#define MATCHPOOL_VERSION_PATCH 0
#define MATCHPOOL_VERSION_STRING "0.2.0"
/* For #if: version 1.2.3 is 1002003. */
#define MATCHPOOL_VERSION_NUMBER \
  (MATCHPOOL_VERSION_MAJOR * 1000000 + MATCHPOOL_VERSION_MINOR * 1000 + MATCHPOOL_VERSION_PATCH)

/**
 * In place of a server: none.
 */
#define MATCHPOOL_NO_SERVER UINT32_MAX

/**
 * In place of a server, for setters that take one: every server that there is now.
 */
#define MATCHPOOL_ALL_SERVERS (UINT32_MAX - 1)

/**
 * The most servers in a pool.
 */
#define MATCHPOOL_MAX_SERVERS 268435456

/**
 * The most clients that a pool keeps at once.
 */
#define MATCHPOOL_MAX_CLIENTS 1073741824

/**
 * The most candidates of one client, repeats included.
 */
#define MATCHPOOL_MAX_CANDIDATES 268435456

/**
 * The most candidates of all kept clients together. A list's servers count once.
 */
#define MATCHPOOL_MAX_EDGES 2147483648

/**
 * The most lists in a pool.
 */
#define MATCHPOOL_MAX_LISTS 268435456

/**
 * The largest capacity of one server under OCR.
 */
#define MATCHPOOL_MAX_OCR_CAPACITY 65536

/**
 * The largest sum of capacities, and the most servers, under OCR.
 */
#define MATCHPOOL_MAX_OCR_UNITS 67108864

/**
 * Pins the client as soon as it is placed: see matchpool_pin. Moving policies.
 */
#define MATCHPOOL_INSERT_PIN 1

/**
 * Puts the client on the options' `server`, one of its candidates, where it already runs. Nobody moves, waits or is
 * evicted, so a full server is NO_ROOM.
 */
#define MATCHPOOL_INSERT_ADOPT 2

/**
 * Gives the client the servers of the options' `list`: see matchpool_set_list. `count` is then 0. Another count, a list
 * that does not exist, or a `size` too small for the field is ERR_INVALID. With waiting on, a client of an empty list
 * waits, as the list may yet grow.
 */
#define MATCHPOOL_INSERT_LIST 4

/**
 * In place of a list: every server, those added later too, each at cost 0. Every other 64-bit id is yours to use.
 */
#define MATCHPOOL_EVERY_SERVER UINT64_MAX

/**
 * The most servers in a balancer.
 */
#define MATCHPOOL_BALANCER_MAX_SERVERS 16777216

/**
 * The most clients in a balancer, and in one batch.
 */
#define MATCHPOOL_BALANCER_MAX_CLIENTS 268435456

/**
 * The most lists in a balancer, and in one batch.
 */
#define MATCHPOOL_BALANCER_MAX_LISTS 268435456

/**
 * The most servers on all of a balancer's lists together.
 */
#define MATCHPOOL_BALANCER_MAX_LIST_ENTRIES 1073741824

/**
 * The most copies that one client wants or has. More is ERR_INVALID.
 */
#define MATCHPOOL_BALANCER_MAX_COPIES 64

/**
 * The most copies of all clients together, each counting those that it wants or those that it has, whichever is more.
 */
#define MATCHPOOL_BALANCER_MAX_TOTAL_COPIES 1073741824

/**
 * The most bytes in a key.
 */
#define MATCHPOOL_TABLE_MAX_KEY_SIZE 1048576

/**
 * The most bytes in a value.
 */
#define MATCHPOOL_TABLE_MAX_VALUE_SIZE 16777216

/**
 * The most entries that a table can be sized for or grow to.
 */
#define MATCHPOOL_TABLE_MAX_ENTRIES 17179869184

/**
 * In place of a slot's index: none.
 */
#define MATCHPOOL_NO_SLOT UINT32_MAX

/**
 * The most slots in a finder's bucket.
 */
#define MATCHPOOL_FINDER_MAX_SLOTS 64

/**
 * The most buckets that a finder's key can choose from.
 */
#define MATCHPOOL_FINDER_MAX_CHOICES 64

/**
 * The most buckets that one search can be allowed to ask about.
 */
#define MATCHPOOL_FINDER_MAX_VISITS 67108864

/**
 * The steps that the search for one best plan may take, until `matchpool_prober_set_work_limit` says otherwise.
 */
#define MATCHPOOL_DEFAULT_WORK_LIMIT 10000000

/**
 * Copies of clients spread over servers as evenly as can be, with the fewest moves.
 *
 * A pool answers each arrival at once. A balancer is told what is wanted and what is true now, in any number of edits,
 * and then plans. Edits and plans move nothing: only apply and set_placement change where a copy is. The same release,
 * seed and calls give the same steps and the same snapshot on every platform.
 */
typedef struct matchpool_balancer matchpool_balancer;

/**
 * The cuckoo table for any number of threads that read and write at once.
 *
 * Every call except free and set_hash may run beside any other, whether its pointer is const or not. So the handle has
 * no message, and gives no pointers that outlast a call. Each call on one key takes effect at one instant between its
 * start and its end. Callbacks run on the calling thread, mostly while a part of the table is locked. An updater or a
 * visitor need only outlive the call that takes it.
 */
typedef struct matchpool_concurrent matchpool_concurrent;

/**
 * Finds eviction paths for a cuckoo table or filter that you own.
 *
 * It reads your table through two callbacks and keeps nothing about it, so the table may have any layout and live
 * anywhere: in shared memory, in a file, behind your own locks. It never writes to it. The callbacks need only outlive
 * the call that takes them.
 */
typedef struct matchpool_finder matchpool_finder;

/**
 * A recording of the requests, ticks and refills that a pool saw. It tells how many requests could have been served
 * by someone who knew them all in advance.
 */
typedef struct matchpool_hindsight matchpool_hindsight;

/**
 * Predicts a large pool of equal servers under random refills and the GREEDY policy. Of n servers, each is a
 * candidate of a request with probability degree / n, and gains a unit after a request with probability refills / n.
 * Time counts requests per server.
 */
typedef struct matchpool_planner matchpool_planner;

/**
 * Clients on servers, each placed as it arrives.
 *
 * A client has a 64-bit id of your choice and lists the servers that it could use, its candidates. After each
 * non-const call, matchpool_moves lists the placements that changed, and matchpool_message explains an error.
 */
typedef struct matchpool_pool matchpool_pool;

/**
 * Matches arrivals to servers by offers that may be declined, and bind when accepted.
 */
typedef struct matchpool_prober matchpool_prober;

/**
 * A cuckoo hash table of fixed-size keys and values.
 *
 * Some calls hand out pointers into a table. Such a pointer is aligned for any type of the key's or the value's size,
 * up to 16 bytes. It stays valid until its own key is removed, a new key is stored, or the table is reserved, shrunk,
 * cleared or freed. Lookups, replacing a value and removing other keys leave it valid. You may pass one as the key or
 * the value of any call; a call that stores may then allocate a temporary copy, even in a fixed table.
 */
typedef struct matchpool_table matchpool_table;

/**
 * What a call says: zero is success, positive an ordinary outcome, negative an error.
 */
typedef int32_t matchpool_status;

/**
 * How a pool chooses. The first four are moving policies: they place a client whenever moving others can make room,
 * so without pins all accept the same clients. The rest are irrevocable: they never move anyone.
 */
typedef uint32_t matchpool_policy;

/**
 * What matchpool_insert_with takes. Fill it with zeros, which mean a plain insert, and set `size`.
 */
typedef struct matchpool_insert_options {
  /**
   * sizeof(matchpool_insert_options), so that later releases can add fields.
   */
  size_t size;
  /**
   * The length of this client's lease; 0 for the pool's. Every policy but OCR.
   */
  uint64_t duration;
  /**
   * As for matchpool_insert_with_priority. An irrevocable policy takes only 0.
   */
  int32_t priority;
  /**
   * MATCHPOOL_INSERT_ flags, joined by |.
   */
  uint32_t flags;
  /**
   * Read only with MATCHPOOL_INSERT_ADOPT.
   */
  uint32_t server;
  /**
   * 0.
   */
  uint32_t reserved;
  /**
   * Read only with MATCHPOOL_INSERT_LIST.
   */
  uint64_t list;
} matchpool_insert_options;

/**
 * Asked now and then during a long call, on the thread that made it. Give true to end that call, which then says DONE
 * and has changed nothing.
 */
typedef bool (*matchpool_stop)(void *context);

/**
 * Why a placement changed.
 */
typedef uint32_t matchpool_reason;

/**
 * One change of placement.
 */
typedef struct matchpool_move {
  /**
   * Whose.
   */
  uint64_t client;
  /**
   * The server that it left, or NO_SERVER.
   */
  uint32_t from_server;
  /**
   * The server that it went to, or NO_SERVER.
   */
  uint32_t to_server;
  /**
   * Why.
   */
  matchpool_reason reason;
  /**
   * 0.
   */
  uint32_t reserved;
} matchpool_move;

/**
 * A number that matchpool_count reads.
 */
typedef uint32_t matchpool_counter;

/**
 * Which server a client takes when several of its candidates have room. It holds for a newcomer, a waiting client and
 * the last to move on a path, and in a drain as far as the fewest moves allow. It never moves anyone by itself. Under
 * SPREAD and PACK a newcomer with room on any candidate moves nobody, though BINARY_BFS by default may.
 */
typedef uint32_t matchpool_choice;

/**
 * A plan puts each client's copies on distinct servers of its list, none of weight 0, and none over its capacity.
 * Among all such placements it reaches the best by these aims, each breaking the ties of the one before:
 *
 * 1. placed: the most copies;
 * 2. fairness: the least sum over clients of p(p + 1), for p copies placed, so first copies before second ones;
 * 3. spread: the least sum over clients and zones of e(e + 1), for e copies in the zone beyond `per_zone`;
 * 4. evenness: the least sum over servers of load(load + 1) / weight, which gives the least greatest load / weight;
 * 5. cost: the least sum of the copies' costs, plus `move_cost` for each new copy;
 * 6. moves: the fewest new copies, which are pairs of client and server that do not hold now.
 */
typedef uint32_t matchpool_goal;

/**
 * What matchpool_balancer_count can tell.
 */
typedef uint32_t matchpool_balancer_counter;

/**
 * Which placement a call reads.
 */
typedef uint32_t matchpool_when;

/**
 * How good a placement is.
 */
typedef struct matchpool_outlook {
  /**
   * sizeof(matchpool_outlook), which you set, so that later releases can add fields.
   */
  size_t size;
  /**
   * Copies on servers.
   */
  uint64_t placed;
  /**
   * Copies that clients want beyond those that they have.
   */
  uint64_t lacking;
  /**
   * Clients that have fewer copies than they want.
   */
  uint64_t lacking_clients;
  /**
   * Clients short of zones: with more than `per_zone` copies in one.
   */
  uint64_t crowded_clients;
  /**
   * Copies off their client's list, or on a server of weight 0. None after a plan.
   */
  uint64_t misplaced;
  /**
   * The sum of the other copies' costs, without `move_cost`.
   */
  uint64_t cost;
  /**
   * Pairs of client and server that do not hold now.
   */
  uint64_t new_copies;
  /**
   * The load of the first server with the least load / weight, among those of weight above 0. If there is none, this
   * field and the next three are 0.
   */
  uint32_t least_load;
  /**
   * That server's weight.
   */
  uint32_t least_weight;
  /**
   * The load of the first server with the greatest load / weight.
   */
  uint32_t greatest_load;
  /**
   * That server's weight.
   */
  uint32_t greatest_weight;
} matchpool_outlook;

/**
 * What matchpool_table_count can tell.
 */
typedef uint32_t matchpool_table_counter;

/**
 * Your hash of a key. The table mixes it with its seed, so hashes need only differ, not look random.
 */
typedef uint64_t (*matchpool_table_hash)(const void *key, void *context);

/**
 * Whether two keys are the same key.
 */
typedef bool (*matchpool_table_equal)(const void *left, const void *right, void *context);

/**
 * Reads and changes a value while no other thread can. For an absent key, `existed` is false and the value starts as
 * zero bytes. Give true to keep the entry, false to be without it. The value is aligned as the table's pointers are.
 */
typedef bool (*matchpool_concurrent_updater)(void *value, bool existed, void *context);

/**
 * Looks at an entry, aligned as the table's pointers are. Give false to stop.
 */
typedef bool (*matchpool_concurrent_visitor)(const void *key, const void *value, void *context);

/**
 * The index of a free slot in the bucket, or NO_SLOT.
 */
typedef uint32_t (*matchpool_free_slot)(uint64_t bucket, void *context);

/**
 * Writes the buckets that the resident of a slot may use, at most `choices`, and gives their number. Its present
 * bucket may be among them. Give 0 for a resident that must not move. Only full buckets are asked about.
 */
typedef uint32_t (*matchpool_resident_buckets)(uint64_t bucket, uint32_t index, uint64_t *buckets, void *context);

/**
 * A place in your table.
 */
typedef struct matchpool_slot {
  /**
   * Any number of your choice.
   */
  uint64_t bucket;
  /**
   * The slot within that bucket.
   */
  uint32_t index;
  /**
   * Always 0.
   */
  uint32_t reserved;
} matchpool_slot;

/**
 * How a prober chooses its offers. Each ratio is an expectation. All but GREEDY need the `lp` feature.
 */
typedef uint32_t matchpool_strategy;

/**
 * An offer that could be made. An arrival has at most one for each server.
 */
typedef struct matchpool_edge {
  /**
   * Who would get the offer.
   */
  uint32_t server;
  /**
   * Must be 0.
   */
  uint32_t reserved;
  /**
   * The chance that it is accepted, from 0 to 1, independent of all other offers.
   */
  double probability;
  /**
   * What an acceptance earns. An edge that earns nothing, or less, is never probed.
   */
  double weight;
  /**
   * What the offer takes from the arrival's patience; with 1 on every edge, patience counts offers. Costs are
   * added in the order of probing, with no tolerance.
   */
  double cost;
} matchpool_edge;

/**
 * Says whether one arrival may probe this whole set of edges, which is never empty. It must give the same answer
 * for the same set in any order, and allow every subset of a set that it allows.
 */
typedef bool (*matchpool_rule)(void *context, const struct matchpool_edge *set, size_t count);

/**
 * Success.
 */
#define MATCHPOOL_OK 0

/**
 * Not placed and not kept.
 */
#define MATCHPOOL_NO_ROOM 1

/**
 * Kept, but not placed.
 */
#define MATCHPOOL_WAITING 2

/**
 * No such client or key.
 */
#define MATCHPOOL_NOT_FOUND 3

/**
 * That client or key is already there.
 */
#define MATCHPOOL_EXISTS 4

/**
 * Nothing further to hand out.
 */
#define MATCHPOOL_DONE 5

/**
 * A pointer that must not be NULL was.
 */
#define MATCHPOOL_ERR_NULL -1

/**
 * A bad value, or a call out of order.
 */
#define MATCHPOOL_ERR_INVALID -2

/**
 * This policy or build cannot do that.
 */
#define MATCHPOOL_ERR_UNSUPPORTED -3

/**
 * An allocation failed. The call can be tried again.
 */
#define MATCHPOOL_ERR_NO_MEMORY -4

/**
 * Past a documented limit, or a buffer too small.
 */
#define MATCHPOOL_ERR_LIMIT -5

/**
 * Not a whole snapshot that this release can read.
 */
#define MATCHPOOL_ERR_CORRUPT -6

/**
 * A fault in the library was caught. The handle can only be freed.
 */
#define MATCHPOOL_ERR_PANIC -7

/**
 * Each arrival moves the fewest clients possible.
 */
#define MATCHPOOL_POLICY_SHORTEST_PATH 1

/**
 * Each client tries each of its candidates once, two at a time. For hashed candidates.
 */
#define MATCHPOOL_POLICY_BINARY_BFS 2

/**
 * Steers paths around the servers that have changed client most often.
 */
#define MATCHPOOL_POLICY_TIERED 3

/**
 * For graphs without cycles: moves clients in the smallest component that has room.
 */
#define MATCHPOOL_POLICY_FOREST 4

/**
 * The first candidate with room, as listed.
 */
#define MATCHPOOL_POLICY_FIRST_FIT 16

/**
 * A uniformly random candidate with room.
 */
#define MATCHPOOL_POLICY_GREEDY 17

/**
 * The candidate with the most units left; ties go to the lowest server.
 */
#define MATCHPOOL_POLICY_BALANCE 18

/**
 * The first candidate with room in a random order of the servers. With a duration, the order is drawn again once per
 * duration (Periodic Reranking).
 */
#define MATCHPOOL_POLICY_RANKING 19

/**
 * Online correlated rental, for leases of one common duration.
 */
#define MATCHPOOL_POLICY_OCR 20

/**
 * The candidate with the largest share of its capacity left; ties go to the lowest server.
 */
#define MATCHPOOL_POLICY_RELATIVE_BALANCE 21

/**
 * It gained a place; `from_server` is NO_SERVER.
 */
#define MATCHPOOL_REASON_PLACED 1

/**
 * It went from one server to another.
 */
#define MATCHPOOL_REASON_MOVED 2

/**
 * You released it. For this and the reasons below, `to_server` is NO_SERVER.
 */
#define MATCHPOOL_REASON_RELEASED 3

/**
 * Its lease ended.
 */
#define MATCHPOOL_REASON_EXPIRED 4

/**
 * It lost its place and is forgotten.
 */
#define MATCHPOOL_REASON_EVICTED 5

/**
 * It lost its place and now waits.
 */
#define MATCHPOOL_REASON_REQUEUED 6

/**
 * Its server is no longer a candidate, and it steps off its server until a later entry places it.
 */
#define MATCHPOOL_REASON_LIFTED 7

/**
 * Clients on a server now.
 */
#define MATCHPOOL_COUNTER_PLACED 1

/**
 * Clients waiting now.
 */
#define MATCHPOOL_COUNTER_WAITING 2

/**
 * Inserts that gave OK.
 */
#define MATCHPOOL_COUNTER_ACCEPTED 3

/**
 * Inserts that gave NO_ROOM.
 */
#define MATCHPOOL_COUNTER_REFUSED 4

/**
 * Moves from one server to another: the switching cost.
 */
#define MATCHPOOL_COUNTER_MOVES 5

/**
 * The clock.
 */
#define MATCHPOOL_COUNTER_NOW 6

/**
 * Servers.
 */
#define MATCHPOOL_COUNTER_SERVERS 7

/**
 * Bytes of memory held.
 */
#define MATCHPOOL_COUNTER_BYTES 8

/**
 * Clients that lost their place to a priority, a lowered capacity or new candidates, whether forgotten or requeued.
 */
#define MATCHPOOL_COUNTER_EVICTIONS 9

/**
 * Pairs of client and candidate that a moving policy's searches have looked at.
 */
#define MATCHPOOL_COUNTER_EDGES_SCANNED 10

/**
 * The most clients that were moved to place one client.
 */
#define MATCHPOOL_COUNTER_LONGEST_PATH 11

/**
 * The most clients that were moved or evicted off one server.
 */
#define MATCHPOOL_COUNTER_MOST_CHANGES 12

/**
 * As the policy chooses.
 */
#define MATCHPOOL_CHOICE_DEFAULT 1

/**
 * One with the least (load + 1) / capacity.
 */
#define MATCHPOOL_CHOICE_SPREAD 2

/**
 * One with the greatest (load + 1) / capacity.
 */
#define MATCHPOOL_CHOICE_PACK 3

/**
 * The aims in the order of matchpool_goal.
 */
#define MATCHPOOL_GOAL_EVEN 1

/**
 * Cost before evenness.
 */
#define MATCHPOOL_GOAL_CHEAP 2

/**
 * Servers.
 */
#define MATCHPOOL_BALANCER_COUNTER_SERVERS 1

/**
 * Clients.
 */
#define MATCHPOOL_BALANCER_COUNTER_CLIENTS 2

/**
 * Lists, not counting EVERY_SERVER.
 */
#define MATCHPOOL_BALANCER_COUNTER_LISTS 3

/**
 * Copies that all clients want.
 */
#define MATCHPOOL_BALANCER_COUNTER_WANTED 4

/**
 * Copies on servers now.
 */
#define MATCHPOOL_BALANCER_COUNTER_PLACED 5

/**
 * Steps applied so far.
 */
#define MATCHPOOL_BALANCER_COUNTER_STEPS 6

/**
 * Those of the steps applied that were PLACED or MOVED.
 */
#define MATCHPOOL_BALANCER_COUNTER_NEW_COPIES 7

/**
 * Bytes of memory held, the standing plan included.
 */
#define MATCHPOOL_BALANCER_COUNTER_BYTES 8

/**
 * The goal.
 */
#define MATCHPOOL_BALANCER_COUNTER_GOAL 9

/**
 * What each new copy adds to the cost.
 */
#define MATCHPOOL_BALANCER_COUNTER_MOVE_COST 10

/**
 * How many copies of one client may share a zone at no loss of spread.
 */
#define MATCHPOOL_BALANCER_COUNTER_PER_ZONE 11

/**
 * 1 if each list is spread, otherwise 0.
 */
#define MATCHPOOL_BALANCER_COUNTER_SPREAD_LISTS 12

/**
 * The present one.
 */
#define MATCHPOOL_WHEN_NOW 1

/**
 * The one after every step of the standing plan; ERR_INVALID if none stands. The call works on a copy of the whole
 * placement, so it can say ERR_NO_MEMORY.
 */
#define MATCHPOOL_WHEN_PLANNED 2

/**
 * The entries that the table holds without growing.
 */
#define MATCHPOOL_TABLE_COUNTER_CAPACITY 1

/**
 * How many times an insert has moved an entry out of its way.
 */
#define MATCHPOOL_TABLE_COUNTER_EVICTIONS 2

/**
 * The most entries moved to free one slot.
 */
#define MATCHPOOL_TABLE_COUNTER_LONGEST_PATH 3

/**
 * How many times the entries were laid out anew, for another size or seed.
 */
#define MATCHPOOL_TABLE_COUNTER_REBUILDS 4

/**
 * The bytes in each key.
 */
#define MATCHPOOL_TABLE_COUNTER_KEY_SIZE 5

/**
 * The bytes in each value.
 */
#define MATCHPOOL_TABLE_COUNTER_VALUE_SIZE 6

/**
 * The buckets that each key can choose from.
 */
#define MATCHPOOL_TABLE_COUNTER_CHOICES 7

/**
 * 1 if the table is fixed, otherwise 0.
 */
#define MATCHPOOL_TABLE_COUNTER_FIXED 8

/**
 * 1 if the table is dense, otherwise 0.
 */
#define MATCHPOOL_TABLE_COUNTER_DENSE 9

/**
 * The best plan on the free servers. Without a forecast, start here.
 * Earns 1/2 if a weight depends on the server alone.
 */
#define MATCHPOOL_STRATEGY_GREEDY 1

/**
 * Watches the first arrivals, then solves an LP for each. No forecast. Tends to 1/e in random order.
 */
#define MATCHPOOL_STRATEGY_SECRETARY 2

/**
 * Follows the forecast's LP. Earns 1 - 1/e of it if one forecast stands for all arrivals.
 */
#define MATCHPOOL_STRATEGY_PLAN 3

/**
 * Earns exactly half of the forecast's LP, in any order fixed in advance.
 */
#define MATCHPOOL_STRATEGY_OCRS 4

/**
 * Earns at least 1 - 1/e of the forecast's LP, in random order.
 */
#define MATCHPOOL_STRATEGY_RCRS 5

/**
 * The best plan on the free servers, with each weight lowered by the server's price. With a forecast, start here.
 * Earns at least 1 - 1/e of the LP if one forecast stands for all arrivals, and else at least half, in any order.
 */
#define MATCHPOOL_STRATEGY_PRICED 6

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the linked library, such as "0.1.0". The string is static.
 */
const char *matchpool_version(void);

/**
 * A few words for a status, known or not. The string is static, and never NULL.
 */
const char *matchpool_status_text(matchpool_status status);

/**
 * Makes a pool of the servers 0 to `servers` - 1, each of capacity 1, with the clock at 0.
 *
 * The seed decides a randomised policy's draws, and how client ids are hashed: choose it at random if others choose
 * your ids.
 */
matchpool_status matchpool_new(matchpool_policy policy, uint32_t servers, uint64_t seed, struct matchpool_pool **out);

/**
 * Frees a pool.
 */
void matchpool_free(struct matchpool_pool *pool);

/**
 * Why the latest non-const call gave an error, naming the value at fault; else "". Never NULL. The string is valid
 * until the next non-const call.
 */
const char *matchpool_message(const struct matchpool_pool *pool);

/**
 * Writes a snapshot of all but the move list, the message and the callback, which every later release can load.
 *
 * `*needed` always gets its size. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
 */
matchpool_status matchpool_save(const struct matchpool_pool *pool, void *buffer, size_t room, size_t *needed);

/**
 * Makes a pool from exactly the bytes of a snapshot; any others are ERR_CORRUPT. Within one release, it makes the very
 * decisions that the saved pool would have made.
 */
matchpool_status matchpool_load(const void *buffer, size_t size, struct matchpool_pool **out);

/**
 * Places a new client on one of its candidates, moving others if the policy does that. OK with its server, NO_ROOM,
 * WAITING or EXISTS.
 *
 * Every id is valid, and a repeated candidate counts once. No candidates is NO_ROOM, even with waiting on. Under
 * FOREST, two candidates that kept clients already connect are ERR_INVALID.
 */
matchpool_status matchpool_insert(struct matchpool_pool *pool,
                                  uint64_t client,
                                  const uint32_t *candidates,
                                  size_t count,
                                  uint32_t *server);

/**
 * As matchpool_insert, which uses priority 0. If no moves make room, it evicts the client of lowest priority whose
 * leaving does, provided that this priority is strictly lower. Moving policies.
 */
matchpool_status matchpool_insert_with_priority(struct matchpool_pool *pool,
                                                uint64_t client,
                                                const uint32_t *candidates,
                                                size_t count,
                                                int32_t priority,
                                                uint32_t *server);

/**
 * As matchpool_insert, with a priority, a pin, a present server, a duration or a list. `options` may be NULL.
 */
matchpool_status matchpool_insert_with(struct matchpool_pool *pool,
                                       uint64_t client,
                                       const uint32_t *candidates,
                                       size_t count,
                                       const struct matchpool_insert_options *options,
                                       uint32_t *server);

/**
 * Inserts `count` independent clients in order, as matchpool_insert would. Client i has the candidates from
 * `offsets[i]` up to `offsets[i + 1]`. The move list has the changes of all the inserts.
 *
 * `statuses[i]` gets the status of client i, and `servers[i]` the server that it has when the call ends; either array
 * may be NULL. The call says OK if none of them gave an error. A candidate out of range stops it before it begins. Any
 * other error stops it at that client, and keeps those before it. `*done` always gets the number that were handled.
 */
matchpool_status matchpool_insert_batch(struct matchpool_pool *pool,
                                        const uint64_t *clients,
                                        const size_t *offsets,
                                        const uint32_t *candidates,
                                        size_t count,
                                        matchpool_status *statuses,
                                        uint32_t *servers,
                                        size_t *done);

/**
 * Places all of `count` clients, or says NO_ROOM and changes nothing. The group neither waits nor evicts. Client i has
 * the candidates from `offsets[i]` up to `offsets[i + 1]`; the move list says where each went.
 *
 * A known or repeated id is EXISTS. Members have priority 0, are counted singly and are independent afterwards.
 * Moving policies.
 */
matchpool_status matchpool_insert_group(struct matchpool_pool *pool,
                                        const uint64_t *clients,
                                        const size_t *offsets,
                                        const uint32_t *candidates,
                                        size_t count);

/**
 * As matchpool_insert_group, with one priority, duration, pin and list for all members. With a list, `offsets` and
 * `candidates` are NULL. `options` may be NULL.
 *
 * If evicting clients of strictly lower priority makes room for all, the fewest and lowest are evicted. Otherwise it is
 * NO_ROOM and nobody is. A group never waits, even on an empty list. Its pins take hold once all are placed. ADOPT is
 * ERR_INVALID.
 */
matchpool_status matchpool_insert_group_with(struct matchpool_pool *pool,
                                             const uint64_t *clients,
                                             const size_t *offsets,
                                             const uint32_t *candidates,
                                             size_t count,
                                             const struct matchpool_insert_options *options);

/**
 * Lets `stop` end a long matchpool_insert_batch; NULL takes that back. It is asked between two clients, after every
 * millisecond or so of work. The batch then says DONE and keeps the clients before, as after an error.
 */
matchpool_status matchpool_set_stop(struct matchpool_pool *pool, matchpool_stop stop, void *context);

/**
 * Makes room for `clients` clients with `edges` candidates among them, counting those already kept. Up to that size,
 * single inserts and releases then allocate nothing however long they alternate, once each feature that they use has
 * been used. Raising the size step by step costs amortised constant time.
 */
matchpool_status matchpool_reserve(struct matchpool_pool *pool, size_t clients, size_t edges);

/**
 * Gives back the memory that the kept clients do not need, and any reserved. It changes no later decision, and a
 * release still needs no memory. It needs some itself, for the smaller copies.
 */
matchpool_status matchpool_shrink(struct matchpool_pool *pool);

/**
 * Forgets a placed or waiting client: OK or NOT_FOUND. With waiting on, the next in line gets its unit.
 */
matchpool_status matchpool_release(struct matchpool_pool *pool, uint64_t client);

/**
 * Advances the clock, whole or not at all. Leases end in time order and refills arrive; then those who wait are
 * placed, at the new time. Apart from that work, the cost does not depend on `ticks` or on the number of servers.
 * A tick of 0 only empties the move list and the message.
 */
matchpool_status matchpool_tick(struct matchpool_pool *pool, uint64_t ticks);

/**
 * Makes a placed client's lease end `ticks` from now, whether that is later or sooner than before; 0 means the pool's
 * duration. OK, NOT_FOUND, or WAITING for a client that has no lease yet and is left as it is. Every policy but OCR.
 */
matchpool_status matchpool_renew(struct matchpool_pool *pool, uint64_t client, uint64_t ticks);

/**
 * Keeps a client on its server: it is neither moved nor evicted for a priority. If its server shrinks too far, it is
 * evicted. A pin ends with its place. OK, NOT_FOUND, or WAITING for a client whose pin takes hold once it is placed.
 * Moving policies.
 */
matchpool_status matchpool_pin(struct matchpool_pool *pool, uint64_t client);

/**
 * Ends a pin, if there is one. If that lets a waiting client in, this one may at once be moved, or requeued for a
 * higher priority. NOT_FOUND, or OK or WAITING as it stands afterwards. Moving policies.
 */
matchpool_status matchpool_unpin(struct matchpool_pool *pool, uint64_t client);

/**
 * Gives a client other candidates: OK with its server, WAITING, NO_ROOM or NOT_FOUND. Moving policies.
 *
 * A placed client stays on its server if that is among them, unless moving it places someone who waits. Otherwise it
 * loses any pin and is placed as a newcomer of its priority would be. Failing that, it is REQUEUED if waiting is on,
 * which counts as an eviction, and else nothing changes. No candidates is always NO_ROOM. A lease runs on. A waiting
 * client keeps its turn and its pin. A client of a list is taken off it.
 */
matchpool_status matchpool_replace_candidates(struct matchpool_pool *pool,
                                              uint64_t client,
                                              const uint32_t *candidates,
                                              size_t count,
                                              uint32_t *server);

/**
 * Every placement that the latest non-const call changed, a newcomer's too. The array is valid until the next such call.
 *
 * Applied in order, no entry puts a client on a server without a unit left. The list is empty after a refusal, and
 * after an error but for the part of a batch that was done. A client loses a place and gains one in the same call only
 * if it is LIFTED, or was pinned to a server that shrank and is REQUEUED.
 */
matchpool_status matchpool_moves(const struct matchpool_pool *pool,
                                 const struct matchpool_move **moves,
                                 size_t *count);

/**
 * Makes or replaces the list with this id, which is any number of your choice. A repeated server counts once, where it
 * comes first. A client of a list (see MATCHPOOL_INSERT_LIST) is treated as if it had listed those servers itself, in
 * that order, at all times. Every policy but FOREST.
 *
 * Under a moving policy, clients on a server that left the list lose any pin and go elsewhere, moving others if need
 * be, and those who wait are placed where they now fit. Afterwards the placed clients are again a maximum matching of
 * all that were kept, and the best such by priority. A list that only grows moves nobody but to place one who waits.
 * Lower priorities may be evicted for either, but nobody gives way to a waiter of its own priority. One that fits
 * nowhere is REQUEUED, or without waiting EVICTED, and counts as an eviction. The move limit is ignored, and the moves
 * need not be the fewest. Any number of those whose server left may be LIFTED, where they trade places with others.
 * Leases run on. Under an irrevocable policy clients stay where they are until they end, in a snapshot too.
 */
matchpool_status matchpool_set_list(struct matchpool_pool *pool, uint64_t list, const uint32_t *servers, size_t count);

/**
 * As matchpool_set_list with one server more at the end. OK also if the list has it already. ERR_INVALID for a list
 * that does not exist.
 */
matchpool_status matchpool_list_add(struct matchpool_pool *pool, uint64_t list, uint32_t server);

/**
 * As matchpool_set_list with one server fewer. OK also if the list lacks it. ERR_INVALID for a list that does not
 * exist.
 */
matchpool_status matchpool_list_remove(struct matchpool_pool *pool, uint64_t list, uint32_t server);

/**
 * Forgets a list: OK or NOT_FOUND. ERR_INVALID while a kept client uses it.
 */
matchpool_status matchpool_drop_list(struct matchpool_pool *pool, uint64_t list);

/**
 * The id of every list, rising. `room` and `needed` are as for matchpool_clients.
 */
matchpool_status matchpool_lists(const struct matchpool_pool *pool, uint64_t *lists, size_t room, size_t *needed);

/**
 * A list's servers, in order: OK or NOT_FOUND. `room` and `needed` are as for matchpool_clients.
 */
matchpool_status matchpool_list_servers(const struct matchpool_pool *pool,
                                        uint64_t list,
                                        uint32_t *servers,
                                        size_t room,
                                        size_t *needed);

/**
 * The list that a client is on. NOT_FOUND if it has candidates of its own, or there is no such client.
 */
matchpool_status matchpool_client_list(const struct matchpool_pool *pool, uint64_t client, uint64_t *list);

/**
 * How a client stands: OK with its server, WAITING or NOT_FOUND.
 */
matchpool_status matchpool_query(const struct matchpool_pool *pool, uint64_t client, uint32_t *server);

/**
 * Reads a counter.
 */
matchpool_status matchpool_count(const struct matchpool_pool *pool, matchpool_counter counter, uint64_t *value);

/**
 * The policy that the pool was made with.
 */
matchpool_status matchpool_get_policy(const struct matchpool_pool *pool, matchpool_policy *policy);

/**
 * The sum, over all placements so far, of the weight that the server then had.
 */
matchpool_status matchpool_weight_earned(const struct matchpool_pool *pool, double *weight);

/**
 * A server's budget under refills, and else its capacity less its load, or 0 if that is negative.
 */
matchpool_status matchpool_units_left(const struct matchpool_pool *pool, uint32_t server, uint32_t *units);

/**
 * The number of clients on a server.
 */
matchpool_status matchpool_server_load(const struct matchpool_pool *pool, uint32_t server, uint32_t *load);

/**
 * A server's capacity.
 */
matchpool_status matchpool_server_capacity(const struct matchpool_pool *pool, uint32_t server, uint32_t *capacity);

/**
 * The priority of a placed or waiting client. OK or NOT_FOUND.
 */
matchpool_status matchpool_client_priority(const struct matchpool_pool *pool, uint64_t client, int32_t *priority);

/**
 * Whether a client is pinned, or will be once it is placed. OK or NOT_FOUND.
 */
matchpool_status matchpool_client_pinned(const struct matchpool_pool *pool, uint64_t client, bool *pinned);

/**
 * The time at which a client's lease ends, or 0 if it waits or is held until released. OK or NOT_FOUND.
 */
matchpool_status matchpool_client_lease_end(const struct matchpool_pool *pool, uint64_t client, uint64_t *end);

/**
 * A client's candidates as it listed them, without repeats. OK or NOT_FOUND.
 *
 * This call and those below fill an array of `room` items. `*needed` always gets the number of items, or 0 if there is
 * no answer. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
 */
matchpool_status matchpool_client_candidates(const struct matchpool_pool *pool,
                                             uint64_t client,
                                             uint32_t *servers,
                                             size_t room,
                                             size_t *needed);

/**
 * Every kept client, placed or waiting, in no promised order.
 */
matchpool_status matchpool_clients(const struct matchpool_pool *pool, uint64_t *clients, size_t room, size_t *needed);

/**
 * The clients on one server, in no promised order.
 */
matchpool_status matchpool_clients_on(const struct matchpool_pool *pool,
                                      uint32_t server,
                                      uint64_t *clients,
                                      size_t room,
                                      size_t *needed);

/**
 * The waiting clients: highest priority first, then longest wait.
 */
matchpool_status matchpool_waiting_clients(const struct matchpool_pool *pool,
                                           uint64_t *clients,
                                           size_t room,
                                           size_t *needed);

/**
 * Why these candidates have no room: the servers that moves reach from them, in no promised order, all full of clients
 * that can go nowhere else. One more unit on any of them makes room. None if there is room, whatever the move limit.
 * Moving policies.
 */
matchpool_status matchpool_bottleneck(const struct matchpool_pool *pool,
                                      const uint32_t *candidates,
                                      size_t count,
                                      uint32_t *servers,
                                      size_t room,
                                      size_t *needed);

/**
 * Forgets each placed client `ticks` after it gained its place; a move does not restart that. With 0, the default, a
 * client is held until it is released, as is one whose end lies beyond the clock's range. Before the first insert only.
 */
matchpool_status matchpool_set_duration(struct matchpool_pool *pool, uint64_t ticks);

/**
 * Makes units a budget: a placement spends one for good, and a release gives nothing back.
 *
 * Whenever the clock reaches a multiple of `period`, each server gains `amount` with probability `chance`, by a coin of
 * its own, up to its capacity, which now caps units and not clients. A client is forgotten at the next tick, or after
 * its duration if it has one. Irrevocable policies but OCR, and before the first insert only.
 */
matchpool_status matchpool_set_refill(struct matchpool_pool *pool, uint64_t period, uint32_t amount, double chance);

/**
 * Keeps clients that find no room or lose it, and places them once that is possible: highest priority first, then
 * fewest moves, then longest wait. A wait never expires, and a lease starts on placement. Off by default. Moving
 * policies, and before the first insert only.
 */
matchpool_status matchpool_set_waiting(struct matchpool_pool *pool, bool wait);

/**
 * Whether OCR takes the lowest free candidate when the one that it selected is busy. On by default. Before the first
 * insert only.
 */
matchpool_status matchpool_set_fallback(struct matchpool_pool *pool, bool fall_back);

/**
 * Sets how many clients a server, or ALL_SERVERS, holds; under refills, how many units. 0 drains it.
 *
 * Below the load, a moving policy moves clients away and evicts the fewest possible, lowest priority first, from any
 * server that moves reach. Under an irrevocable policy the clients stay until they end, and nobody new comes until
 * there is room.
 */
matchpool_status matchpool_set_capacity(struct matchpool_pool *pool, uint32_t server, uint32_t capacity);

/**
 * Sets the units that a server, or ALL_SERVERS, has now. ERR_INVALID above its capacity, or without refills. Until they
 * are set or spent, a server's units follow its capacity; after that, raising the capacity adds none.
 */
matchpool_status matchpool_set_budget(struct matchpool_pool *pool, uint32_t server, uint32_t units);

/**
 * Sets what a placement on a server, or on ALL_SERVERS, earns: finite, not negative, and 1 by default. OCR and RANKING.
 */
matchpool_status matchpool_set_weight(struct matchpool_pool *pool, uint32_t server, double weight);

/**
 * Adds a server, and gives its number, which is the next in order.
 */
matchpool_status matchpool_add_server(struct matchpool_pool *pool, uint32_t capacity, uint32_t *server);

/**
 * Sets the most clients that placing one newcomer may move; lowering a capacity ignores it. UINT32_MAX, the default, is
 * no limit. SHORTEST_PATH. A limit together with waiting, or with a priority other than 0, is ERR_UNSUPPORTED.
 */
matchpool_status matchpool_set_move_limit(struct matchpool_pool *pool, uint32_t moves);

/**
 * Sets the choice of server, at any time. SHORTEST_PATH and BINARY_BFS.
 */
matchpool_status matchpool_set_choice(struct matchpool_pool *pool, matchpool_choice choice);

/**
 * The choice of server, which is DEFAULT under a policy that has none.
 */
matchpool_status matchpool_get_choice(const struct matchpool_pool *pool, matchpool_choice *choice);

/**
 * Makes a balancer of the servers 0 to `servers` - 1, each of weight 1, in zone 0, with capacity UINT32_MAX. It starts
 * with GOAL_EVEN, a `move_cost` of 0 and a `per_zone` of 1.
 *
 * The seed settles ties, and decides how ids are hashed: choose it at random if others choose your ids.
 */
matchpool_status matchpool_balancer_new(uint32_t servers, uint64_t seed, struct matchpool_balancer **out);

/**
 * Frees a balancer.
 */
void matchpool_balancer_free(struct matchpool_balancer *balancer);

/**
 * Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
 */
const char *matchpool_balancer_message(const struct matchpool_balancer *balancer);

/**
 * Writes a snapshot of all but the standing plan, the stop callback and the message, which every later release can load.
 *
 * `*needed` always gets its size. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
 */
matchpool_status matchpool_balancer_save(const struct matchpool_balancer *balancer,
                                         void *buffer,
                                         size_t room,
                                         size_t *needed);

/**
 * Makes a balancer from exactly the bytes of a snapshot; any others are ERR_CORRUPT. No plan stands in it. Within one
 * release, it makes the very plans that the saved one would have made.
 */
matchpool_status matchpool_balancer_load(const void *buffer, size_t size, struct matchpool_balancer **out);

/**
 * Sets which of evenness and cost comes first, and what each new copy adds to the cost.
 */
matchpool_status matchpool_balancer_set_goal(struct matchpool_balancer *balancer,
                                             matchpool_goal goal,
                                             uint32_t move_cost);

/**
 * Sets how many copies of one client may share a zone at no loss of spread; at least 1.
 */
matchpool_status matchpool_balancer_set_per_zone(struct matchpool_balancer *balancer, uint32_t copies);

/**
 * Off at first. On, one more aim stands just before moves: each list's clients spread over its servers, as a topic's
 * partitions should over consumers. It is the least sum over lists and servers of e(e + 1), for e clients beyond that
 * server's share of the list's by weight, rounded down. Only clients that want one copy count.
 */
matchpool_status matchpool_balancer_set_spread_lists(struct matchpool_balancer *balancer, bool spread);

/**
 * Adds a server like those of matchpool_balancer_new, and gives its number, which is the next in order.
 */
matchpool_status matchpool_balancer_add_server(struct matchpool_balancer *balancer, uint32_t *server);

/**
 * Sets the weight of a server, or of ALL_SERVERS. Loads follow the weights, and 0 drains a server.
 */
matchpool_status matchpool_balancer_set_weight(struct matchpool_balancer *balancer, uint32_t server, uint32_t weight);

/**
 * Sets the most copies that a plan leaves on a server, or on ALL_SERVERS.
 */
matchpool_status matchpool_balancer_set_capacity(struct matchpool_balancer *balancer,
                                                 uint32_t server,
                                                 uint32_t capacity);

/**
 * Puts a server, or ALL_SERVERS, in a zone. Any number names one.
 */
matchpool_status matchpool_balancer_set_zone(struct matchpool_balancer *balancer, uint32_t server, uint32_t zone);

/**
 * Makes or replaces a list, which any number of clients share. It may be empty. `costs` is NULL for all 0. A repeated
 * server counts once, with its first cost. EVERY_SERVER is ERR_INVALID.
 */
matchpool_status matchpool_balancer_set_list(struct matchpool_balancer *balancer,
                                             uint64_t list,
                                             const uint32_t *servers,
                                             const uint32_t *costs,
                                             size_t count);

/**
 * Forgets a list: OK or NOT_FOUND. ERR_INVALID while a client uses it, and for EVERY_SERVER. Needs no memory.
 */
matchpool_status matchpool_balancer_drop_list(struct matchpool_balancer *balancer, uint64_t list);

/**
 * Makes or changes a client, which wants `copies` (1 to 64) on the servers of a list that exists, else ERR_INVALID.
 * A new one has none yet; a known one keeps those that it has.
 */
matchpool_status matchpool_balancer_set_client(struct matchpool_balancer *balancer,
                                               uint64_t client,
                                               uint64_t list,
                                               uint32_t copies);

/**
 * Says where a client's copies are now: OK or NOT_FOUND. Up to 64 distinct servers, whether it may stay there or not,
 * and however many it wants. A repeated server counts once.
 */
matchpool_status matchpool_balancer_set_placement(struct matchpool_balancer *balancer,
                                                  uint64_t client,
                                                  const uint32_t *servers,
                                                  size_t count);

/**
 * Forgets a client and its copies: OK or NOT_FOUND.
 */
matchpool_status matchpool_balancer_release(struct matchpool_balancer *balancer, uint64_t client);

/**
 * Does matchpool_balancer_set_list for `count` lists. List i has the servers, and the costs unless that is NULL, from
 * `offsets[i]` up to `offsets[i + 1]`.
 *
 * This batch and those below are whole or not at all: with any status but OK, nothing has changed. Items take effect
 * in order, so the last of a repeated id wins.
 */
matchpool_status matchpool_balancer_set_list_batch(struct matchpool_balancer *balancer,
                                                   const uint64_t *lists,
                                                   const size_t *offsets,
                                                   const uint32_t *servers,
                                                   const uint32_t *costs,
                                                   size_t count);

/**
 * Does matchpool_balancer_set_client for `count` clients. `lists` is NULL for EVERY_SERVER throughout, and `copies` is
 * NULL for 1 throughout.
 */
matchpool_status matchpool_balancer_set_client_batch(struct matchpool_balancer *balancer,
                                                     const uint64_t *clients,
                                                     const uint64_t *lists,
                                                     const uint32_t *copies,
                                                     size_t count);

/**
 * Does matchpool_balancer_set_placement for `count` clients. Client i is on the servers from `offsets[i]` up to
 * `offsets[i + 1]`. OK, or NOT_FOUND if any client is unknown.
 */
matchpool_status matchpool_balancer_set_placement_batch(struct matchpool_balancer *balancer,
                                                        const uint64_t *clients,
                                                        const size_t *offsets,
                                                        const uint32_t *servers,
                                                        size_t count);

/**
 * Has each later plan ask `stop` as its work begins and often during it. NULL sets no callback. It is no edit.
 */
matchpool_status matchpool_balancer_set_stop(struct matchpool_balancer *balancer, matchpool_stop stop, void *context);

/**
 * The steps from what is true now to the best placement: PLACED for a further copy, MOVED, and EVICTED for a copy that
 * goes without another in its stead. No client has both a PLACED and an EVICTED. None if nothing can be bettered.
 * The array is valid until the next non-const call. DONE if the stop callback ended the work. With any status but OK,
 * the array is empty.
 *
 * You may stop after any step. No step takes a server more than one copy above its load after the plan, so it may pass
 * its capacity by one for a while. No client has more copies in a zone than the greater of its counts there before and
 * after. A step mends if it is PLACED, or leaves a server that is off the client's list or of weight 0; no other step
 * comes while one that mends could. Under tight capacities, a healthy copy may be EVICTED for another client's.
 *
 * The plan stands until matchpool_balancer_apply or an edit. Until then, this gives the same steps at once.
 */
matchpool_status matchpool_balancer_plan(struct matchpool_balancer *balancer,
                                         const struct matchpool_move **moves,
                                         size_t *count);

/**
 * Takes the first `count` steps of the standing plan as done, and ends that plan. ERR_INVALID if there are fewer, or if
 * there was an edit since; a call that did not say OK is none. With no edit, the next plan has just as many new copies
 * as were left undone. Needs no memory.
 */
matchpool_status matchpool_balancer_apply(struct matchpool_balancer *balancer, size_t count);

/**
 * Reads a counter or a setting.
 */
matchpool_status matchpool_balancer_count(const struct matchpool_balancer *balancer,
                                          matchpool_balancer_counter counter,
                                          uint64_t *value);

/**
 * The copies on a server now.
 */
matchpool_status matchpool_balancer_server_load(const struct matchpool_balancer *balancer,
                                                uint32_t server,
                                                uint32_t *load);

/**
 * A server's weight, capacity and zone.
 */
matchpool_status matchpool_balancer_get_server(const struct matchpool_balancer *balancer,
                                               uint32_t server,
                                               uint32_t *weight,
                                               uint32_t *capacity,
                                               uint32_t *zone);

/**
 * A client's list and the copies that it wants. OK or NOT_FOUND.
 */
matchpool_status matchpool_balancer_get_client(const struct matchpool_balancer *balancer,
                                               uint64_t client,
                                               uint64_t *list,
                                               uint32_t *copies);

/**
 * Where a client's copies are now, in no promised order: OK or NOT_FOUND. A `room` of 64 always suffices.
 *
 * This call and those below fill arrays of `room` items. `*needed` always gets the number of items, or 0 if there is
 * no answer. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
 */
matchpool_status matchpool_balancer_query(const struct matchpool_balancer *balancer,
                                          uint64_t client,
                                          uint32_t *servers,
                                          size_t room,
                                          size_t *needed);

/**
 * Every client, in no promised order.
 */
matchpool_status matchpool_balancer_clients(const struct matchpool_balancer *balancer,
                                            uint64_t *clients,
                                            size_t room,
                                            size_t *needed);

/**
 * Every list but EVERY_SERVER, in no promised order.
 */
matchpool_status matchpool_balancer_lists(const struct matchpool_balancer *balancer,
                                          uint64_t *lists,
                                          size_t room,
                                          size_t *needed);

/**
 * A list's servers in rising order, and their costs unless `costs` is NULL. OK or NOT_FOUND. Takes EVERY_SERVER too.
 */
matchpool_status matchpool_balancer_get_list(const struct matchpool_balancer *balancer,
                                             uint64_t list,
                                             uint32_t *servers,
                                             uint32_t *costs,
                                             size_t room,
                                             size_t *needed);

/**
 * Measures a placement. Set `outlook->size` first; fields of later releases get 0.
 */
matchpool_status matchpool_balancer_outlook(const struct matchpool_balancer *balancer,
                                            matchpool_when when,
                                            struct matchpool_outlook *outlook);

/**
 * Every copy: `clients[i]` has one on `servers[i]`. A client's copies are adjacent, and clients come in the order of
 * matchpool_balancer_clients. `room` and `needed` as for matchpool_balancer_query, here and below.
 */
matchpool_status matchpool_balancer_placements(const struct matchpool_balancer *balancer,
                                               matchpool_when when,
                                               uint64_t *clients,
                                               uint32_t *servers,
                                               size_t room,
                                               size_t *needed);

/**
 * Every server's load, by its number.
 */
matchpool_status matchpool_balancer_loads(const struct matchpool_balancer *balancer,
                                          matchpool_when when,
                                          uint32_t *loads,
                                          size_t room,
                                          size_t *needed);

/**
 * The clients that have fewer copies than they want, in no promised order.
 */
matchpool_status matchpool_balancer_lacking_clients(const struct matchpool_balancer *balancer,
                                                    matchpool_when when,
                                                    uint64_t *clients,
                                                    size_t room,
                                                    size_t *needed);

/**
 * Adds an entry: OK. If the key is there, its value is kept and the status is EXISTS.
 *
 * `value` may be NULL in a set. A fixed table says NO_ROOM where it would have grown. If your own hash gives so many
 * keys one value that their buckets are full, a table that is not fixed says ERR_LIMIT rather than grow without end.
 */
matchpool_status matchpool_table_insert(struct matchpool_table *table, const void *key, const void *value);

/**
 * As matchpool_table_insert, but a key that is there gets the new value, and the status is OK.
 */
matchpool_status matchpool_table_put(struct matchpool_table *table, const void *key, const void *value);

/**
 * Copies a key's value to `value`, which may be NULL: OK or NOT_FOUND.
 */
matchpool_status matchpool_table_get(const struct matchpool_table *table, const void *key, void *value);

/**
 * Removes a key and copies its value to `value`, which may be NULL: OK or NOT_FOUND. No other entry moves.
 */
matchpool_status matchpool_table_remove(struct matchpool_table *table, const void *key, void *value);

/**
 * Points `*value` at a key's value inside the table: OK or NOT_FOUND.
 *
 * See matchpool_table for how long the pointer is valid. You may write through it while no other thread uses the table.
 */
matchpool_status matchpool_table_find(const struct matchpool_table *table, const void *key, void **value);

/**
 * Points `*value` at a key's value inside the table, adding the key with a value of zero bytes if need be.
 *
 * The status is OK if the key was added and EXISTS if it was there; `*value` is written in both cases. It is refused as
 * matchpool_table_insert is. See matchpool_table for how long the pointer is valid.
 */
matchpool_status matchpool_table_find_or_insert(struct matchpool_table *table, const void *key, void **value);

/**
 * Makes a table that holds `entries` without growing, and grows when it must.
 *
 * Keys and values are byte strings of the given sizes, which you may pass at any alignment. Every key is valid. A
 * `value_size` of 0 makes a set; a `key_size` of 0 is ERR_INVALID. The seed decides where keys land: choose it at
 * random if others choose your keys.
 */
matchpool_status matchpool_table_new(size_t key_size,
                                     size_t value_size,
                                     size_t entries,
                                     uint64_t seed,
                                     struct matchpool_table **out);

/**
 * Frees a table.
 */
void matchpool_table_free(struct matchpool_table *table);

/**
 * Makes an independent copy, with the same settings and counters. It shares the hash's context, if there is one.
 */
matchpool_status matchpool_table_clone(const struct matchpool_table *table, struct matchpool_table **out);

/**
 * Why the latest non-const call gave an error, naming the value at fault; otherwise "". Never NULL. The text stays
 * valid until the next non-const call.
 */
const char *matchpool_table_message(const struct matchpool_table *table);

/**
 * Writes a snapshot of the entries, the settings and the room that was reserved.
 *
 * `*needed` gets its size even when that is over `room`, which is ERR_LIMIT; so ask first with NULL and 0. A table
 * with your own hash is ERR_UNSUPPORTED, and its size is 0.
 */
matchpool_status matchpool_table_save(const struct matchpool_table *table, void *buffer, size_t room, size_t *needed);

/**
 * Makes a table from exactly the bytes of a snapshot; anything else is ERR_CORRUPT. The counters of evictions and
 * rebuilds start at 0, and the entries may come in another order.
 */
matchpool_status matchpool_table_load(const void *buffer, size_t size, struct matchpool_table **out);

/**
 * Does what matchpool_table_put would for `count` packed keys and values in order, faster in a large table.
 *
 * It stops at the first key that it cannot store, with that key's status, and keeps those before it. `*stored` always
 * gets their number.
 */
matchpool_status matchpool_table_put_batch(struct matchpool_table *table,
                                           const void *keys,
                                           const void *values,
                                           size_t count,
                                           size_t *stored);

/**
 * Looks up `count` packed keys, faster than single calls do in a large table, and says OK.
 *
 * If key i is there, `found[i]` is 1 and its value is copied to place i of `values`. If not, `found[i]` is 0 and that
 * place is left alone. `values` may be NULL in a set. The arrays must not overlap.
 */
matchpool_status matchpool_table_get_batch(const struct matchpool_table *table,
                                           const void *keys,
                                           size_t count,
                                           void *values,
                                           uint8_t *found);

/**
 * Copies the next entry to `key` and `value`, either of which may be NULL: OK, or DONE after the last.
 *
 * Start with `*cursor` at 0. If keys are removed between calls, each of the others still comes once. Storing a new
 * key, reserving or shrinking may skip or repeat entries.
 */
matchpool_status matchpool_table_next(const struct matchpool_table *table, size_t *cursor, void *key, void *value);

/**
 * As matchpool_table_next, but points `*key` and `*value` into the table, as matchpool_table_find does.
 */
matchpool_status matchpool_table_next_in_place(const struct matchpool_table *table,
                                               size_t *cursor,
                                               const void **key,
                                               void **value);

/**
 * The number of entries; 0 for NULL.
 */
size_t matchpool_table_len(const struct matchpool_table *table);

/**
 * Every place that an entry can take without growing, the small stash included; 0 for NULL.
 */
size_t matchpool_table_slots(const struct matchpool_table *table);

/**
 * All the memory that the table holds, its handle included; 0 for NULL.
 */
size_t matchpool_table_bytes(const struct matchpool_table *table);

/**
 * Reads a counter or a setting.
 */
matchpool_status matchpool_table_count(const struct matchpool_table *table,
                                       matchpool_table_counter counter,
                                       uint64_t *value);

/**
 * Makes the table hold `entries` in all without growing. It never shrinks, and works on a fixed table too. A table
 * that has entries takes a whole step of growth at least, so that many small calls cost as little as one.
 */
matchpool_status matchpool_table_reserve(struct matchpool_table *table, size_t entries);

/**
 * Gives back the memory that the entries do not need, in a fixed table too. It allocates the smaller table first.
 */
matchpool_status matchpool_table_shrink(struct matchpool_table *table);

/**
 * Removes every entry, and keeps the memory, the settings and the counters.
 */
matchpool_status matchpool_table_clear(struct matchpool_table *table);

/**
 * A fixed table does not allocate to insert. It fills as far past its capacity as it can, and then says NO_ROOM.
 * Default: false.
 */
matchpool_status matchpool_table_set_fixed(struct matchpool_table *table, bool fixed);

/**
 * Trades speed for memory; ERR_INVALID unless the table is empty. A dense table is sized to fill 96% of its slots rather
 * than 85%, and grows by a third, into new memory, where others double in place. Default: false.
 */
matchpool_status matchpool_table_set_dense(struct matchpool_table *table,
                                           bool dense);

/**
 * Sets the buckets per key, from 2 (the default) to 8; ERR_INVALID unless the table is empty. More are slower and
 * allow a higher load: with 6, a fixed table fills every slot.
 */
matchpool_status matchpool_table_set_choices(struct matchpool_table *table, uint32_t choices);

/**
 * Replaces the hash and the equality of bytes by your own; ERR_INVALID unless the table is empty.
 *
 * A key can then be a struct with padding, or a pointer to a string that you own. The table still copies the key's own
 * bytes, and keeps the first of equal keys. Equal keys must have equal hashes, and a stored key's hash must not change.
 * The callbacks get `context`, which may be NULL, and keys that are either in the table, aligned, or your own argument.
 */
matchpool_status matchpool_table_set_hash(struct matchpool_table *table,
                                          matchpool_table_hash hash,
                                          matchpool_table_equal equal,
                                          void *context);

/**
 * As matchpool_table_new, for a table that threads share.
 */
matchpool_status matchpool_concurrent_new(size_t key_size,
                                          size_t value_size,
                                          size_t capacity,
                                          uint64_t seed,
                                          struct matchpool_concurrent **out);

/**
 * Frees a concurrent table. No other call may be running on it.
 */
void matchpool_concurrent_free(struct matchpool_concurrent *table);

/**
 * As matchpool_table_set_hash. No other call may be running on the table. Several threads may later run the callbacks
 * at once, on keys that nobody changes meanwhile.
 */
matchpool_status matchpool_concurrent_set_hash(struct matchpool_concurrent *table,
                                               matchpool_table_hash hash,
                                               matchpool_table_equal equal,
                                               void *context);

/**
 * As matchpool_table_save, and in its format: a snapshot of one instant, during which writers wait.
 *
 * The table may grow after you asked for the size, so offer more or try again after ERR_LIMIT. With OK, `*needed` is
 * the number of bytes written.
 */
matchpool_status matchpool_concurrent_save(const struct matchpool_concurrent *table,
                                           void *buffer,
                                           size_t room,
                                           size_t *needed);

/**
 * Makes a concurrent table from exactly the bytes of a snapshot of either kind of table; anything else is ERR_CORRUPT.
 * It takes the entries, the seed and the room, and ignores the other settings.
 */
matchpool_status matchpool_concurrent_load(const void *buffer, size_t size, struct matchpool_concurrent **out);

/**
 * Adds an entry: OK. If the key is there, its value is kept and the status is EXISTS. `value` may be NULL in a set.
 * It fails as matchpool_table_insert does in a table that is not fixed.
 */
matchpool_status matchpool_concurrent_insert(struct matchpool_concurrent *table, const void *key, const void *value);

/**
 * Adds an entry, or replaces the value of a key that is there: OK either way.
 */
matchpool_status matchpool_concurrent_put(struct matchpool_concurrent *table, const void *key, const void *value);

/**
 * Copies a key's value to `value`, which may be NULL: OK or NOT_FOUND.
 */
matchpool_status matchpool_concurrent_get(const struct matchpool_concurrent *table, const void *key, void *value);

/**
 * Removes a key, and copies its value to `value`, which may be NULL: OK or NOT_FOUND. It never allocates.
 */
matchpool_status matchpool_concurrent_remove(struct matchpool_concurrent *table, const void *key, void *value);

/**
 * Runs the updater once: OK if the key was absent, EXISTS if not. After an error it has not run. An absent key is
 * given room first, so it can fail as an insert does.
 */
matchpool_status matchpool_concurrent_update(struct matchpool_concurrent *table,
                                             const void *key,
                                             matchpool_concurrent_updater updater,
                                             void *context);

/**
 * As matchpool_table_get_batch. It is many single lookups in no particular order, not one transaction.
 */
matchpool_status matchpool_concurrent_get_batch(const struct matchpool_concurrent *table,
                                                const void *keys,
                                                size_t count,
                                                void *values,
                                                uint8_t *found);

/**
 * Visits exactly once each key that is there throughout, and any other at most once, while other threads go on: it
 * holds up only those that want the small part that it is in. OK at the end, DONE if the visitor stopped it.
 */
matchpool_status matchpool_concurrent_for_each(const struct matchpool_concurrent *table,
                                               matchpool_concurrent_visitor visitor,
                                               void *context);

/**
 * Makes the table hold `capacity` entries in all without growing, one part at a time. It never shrinks. After an
 * error, the parts that had grown stay so.
 */
matchpool_status matchpool_concurrent_reserve(struct matchpool_concurrent *table, size_t capacity);

/**
 * Empties one part at a time, and keeps the memory. A key that is stored meanwhile may stay.
 */
matchpool_status matchpool_concurrent_clear(struct matchpool_concurrent *table);

/**
 * The number of entries, which is exact while nobody writes; 0 for NULL. It waits for no other call.
 */
size_t matchpool_concurrent_len(const struct matchpool_concurrent *table);

/**
 * All the memory that the table holds, its handle included, which is exact while nobody writes; 0 for NULL.
 */
size_t matchpool_concurrent_bytes(const struct matchpool_concurrent *table);

/**
 * The bytes in each key; 0 for NULL.
 */
size_t matchpool_concurrent_key_size(const struct matchpool_concurrent *table);

/**
 * The bytes in each value; 0 for NULL.
 */
size_t matchpool_concurrent_value_size(const struct matchpool_concurrent *table);

/**
 * Makes a finder for buckets of 1 to 64 `slots`, and keys with at most `choices` buckets, 2 to 64. One search asks
 * about at most `max_visits` buckets, at least `choices` and at most 2^26; memory follows that number alone.
 *
 * SHORTEST_PATH finds the fewest moves. BINARY_BFS follows two of the ways out of each bucket, chosen at random, and
 * the others only before it would give up. Any other policy is ERR_UNSUPPORTED.
 */
matchpool_status matchpool_finder_new(matchpool_policy policy,
                                      uint32_t slots,
                                      uint32_t choices,
                                      size_t max_visits,
                                      uint64_t seed,
                                      struct matchpool_finder **out);

/**
 * Frees a finder.
 */
void matchpool_finder_free(struct matchpool_finder *finder);

/**
 * Why the latest search gave an error, naming the value at fault; otherwise "". Never NULL. The text stays valid until
 * the next search.
 */
const char *matchpool_finder_message(const struct matchpool_finder *finder);

/**
 * Finds room for a key that may use `count` buckets, at most `choices`: OK or NO_ROOM. It never allocates. With a
 * `max_visits` of at least your number of buckets, NO_ROOM means that no moves whatever make room.
 *
 * path[0] is free. For i from 1, copy the resident of path[i] to path[i - 1]; then store the key in the last. In that
 * order every resident is in one of its buckets at all times. No bucket is on a path twice. The path is valid until
 * the next search. A callback's answer that is out of range ends the search at once, with ERR_INVALID.
 */
matchpool_status matchpool_finder_find(struct matchpool_finder *finder,
                                       const uint64_t *buckets,
                                       size_t count,
                                       matchpool_free_slot free_slot,
                                       matchpool_resident_buckets resident_buckets,
                                       void *context,
                                       const struct matchpool_slot **path,
                                       size_t *length);

/**
 * The buckets that the latest search asked about; 0 for NULL.
 */
size_t matchpool_finder_visits(const struct matchpool_finder *finder);

/**
 * All the memory that the finder holds, its handle included; 0 for NULL.
 */
size_t matchpool_finder_bytes(const struct matchpool_finder *finder);

/**
 * Makes a prober over servers 0..servers-1, at most 2^28, for runs of `arrivals` arrivals. GREEDY takes any number.
 */
matchpool_status matchpool_prober_new(matchpool_strategy strategy,
                                      uint32_t servers,
                                      uint32_t arrivals,
                                      uint64_t seed,
                                      struct matchpool_prober **out);

/**
 * Frees a prober.
 */
void matchpool_prober_free(struct matchpool_prober *prober);

/**
 * Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
 */
const char *matchpool_prober_message(const struct matchpool_prober *prober);

/**
 * From now on, an arrival or row that is given by its edges must satisfy `rule` as well as its patience. NULL sets
 * no rule. Earlier rows and arrivals keep the rule and context that they came with, and may still call them.
 */
matchpool_status matchpool_prober_set_rule(struct matchpool_prober *prober, matchpool_rule rule, void *context);

/**
 * Lets `stop` end a long call: `matchpool_prober_solve`, an arrival, or `matchpool_prober_best_plan`. An LP asks it at
 * the start, and all ask it after about each millisecond of work. NULL sets none.
 */
matchpool_status matchpool_prober_set_stop(struct matchpool_prober *prober, matchpool_stop stop, void *context);

/**
 * Sets the steps, at least 1, that the search for any one best plan may take. Past them a call gives ERR_LIMIT,
 * never a worse plan. Equal or whole costs take O(edges * patience); other costs and a rule can take exponentially
 * many.
 */
matchpool_status matchpool_prober_set_work_limit(struct matchpool_prober *prober, uint64_t steps);

/**
 * The exact best plan for one arrival alone: the servers to probe, in order, and the weight that it expects. Of the
 * prober it uses only the callbacks, the work limit and the message, so one of 0 servers will do. `*needed` always
 * gets the plan's length, or 0 if there is none; ERR_LIMIT if that is over `room`. A `room` of `count` suffices.
 */
matchpool_status matchpool_prober_best_plan(struct matchpool_prober *prober,
                                            const struct matchpool_edge *edges,
                                            size_t count,
                                            double patience,
                                            uint32_t *servers,
                                            size_t room,
                                            size_t *needed,
                                            double *value);

/**
 * Forecasts that arrival number `arrival` has these edges and this patience with probability `chance`, and gives
 * the new row's number, counting from 0. An arrival that may stay away gets a row with no edges. GREEDY and
 * SECRETARY take no forecast, and say ERR_UNSUPPORTED to every call about one.
 */
matchpool_status matchpool_prober_expect(struct matchpool_prober *prober,
                                         uint32_t arrival,
                                         double chance,
                                         const struct matchpool_edge *edges,
                                         size_t count,
                                         double patience,
                                         uint32_t *row);

/**
 * As `matchpool_prober_expect`, for every arrival at once, so that the LP does not grow with their number. One
 * forecast cannot have both kinds of row.
 */
matchpool_status matchpool_prober_expect_all(struct matchpool_prober *prober,
                                             double chance,
                                             const struct matchpool_edge *edges,
                                             size_t count,
                                             double patience,
                                             uint32_t *row);

/**
 * Solves the forecast's LP, after which it takes no more rows. No way of probing expects more than `*value`.
 * ERR_INVALID unless each arrival's chances add up to 1, within 1e-9. ERR_LIMIT if the LP is too large, or its value
 * cannot be confirmed to one part in a million.
 */
matchpool_status matchpool_prober_solve(struct matchpool_prober *prober, double *value);

/**
 * Drops the forecast, solved or not, and the run that follows it, so that another can be given.
 */
matchpool_status matchpool_prober_clear_forecast(struct matchpool_prober *prober);

/**
 * Starts an arrival under GREEDY or SECRETARY, and drops the offers left for the one before. Its probes will cost
 * at most `patience`, which may be infinite. ERR_INVALID while a probe awaits its report. SECRETARY solves an LP
 * here, as `matchpool_prober_solve` does, and forgets earlier arrivals that would put it past a limit.
 */
matchpool_status matchpool_prober_arrive(struct matchpool_prober *prober,
                                         const struct matchpool_edge *edges,
                                         size_t count,
                                         double patience);

/**
 * Starts the arrival that turned out as `row` of the solved forecast, and drops the offers left for the one before.
 * Each arrival comes once a run, in any order. ERR_INVALID while a probe awaits its report.
 */
matchpool_status matchpool_prober_arrive_as(struct matchpool_prober *prober, uint32_t row);

/**
 * OK with the server to make the next offer to, whose answer must be reported before anything else. DONE once one
 * has accepted or none is left to try.
 */
matchpool_status matchpool_prober_next(struct matchpool_prober *prober, uint32_t *server);

/**
 * Tells the answer to the latest offer. An acceptance takes the server and ends the arrival.
 */
matchpool_status matchpool_prober_report(struct matchpool_prober *prober, bool accepted);

/**
 * Starts a new run, in which all servers are free and nobody has arrived. The forecast and all settings stay.
 */
matchpool_status matchpool_prober_restart(struct matchpool_prober *prober, uint64_t seed);

/**
 * Under PRICED, what `server` can expect to earn from the arrivals that have yet to start, or 0 once it is taken. The
 * latest arrival makes it no offer of that weight or less. ERR_INVALID until the forecast is solved, and
 * ERR_UNSUPPORTED under any other strategy.
 */
matchpool_status matchpool_prober_price(const struct matchpool_prober *prober, uint32_t server, double *price);

/**
 * The weight of this run's accepted offers.
 */
matchpool_status matchpool_prober_weight_earned(const struct matchpool_prober *prober, double *weight);

/**
 * OK with the arrival that took `server` in this run, or NOT_FOUND while it is free. An arrival with rows of its own
 * goes by its number in the forecast, any other by the count of arrivals before it.
 */
matchpool_status matchpool_prober_match_of(const struct matchpool_prober *prober, uint32_t server, uint64_t *arrival);

/**
 * Makes an empty recording over servers 0..servers-1, each of capacity 1, with the clock at 0. Servers, requests,
 * candidates in all and refills of single servers are limited to 2^28 each.
 */
matchpool_status matchpool_hindsight_new(uint32_t servers, struct matchpool_hindsight **out);

/**
 * Frees a recording.
 */
void matchpool_hindsight_free(struct matchpool_hindsight *hindsight);

/**
 * Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
 */
const char *matchpool_hindsight_message(const struct matchpool_hindsight *hindsight);

/**
 * Sets the most units that a server, or ALL_SERVERS, can hold, and cuts its budget to that. Like every setting, it is
 * ERR_INVALID once anything is recorded.
 */
matchpool_status matchpool_hindsight_set_capacity(struct matchpool_hindsight *hindsight,
                                                  uint32_t server,
                                                  uint32_t capacity);

/**
 * Sets the units that a server, or ALL_SERVERS, starts with, up to its capacity, which is the default.
 */
matchpool_status matchpool_hindsight_set_budget(struct matchpool_hindsight *hindsight, uint32_t server, uint32_t units);

/**
 * Gives every server `amount` units, up to its capacity, whenever the clock reaches a multiple of `period`.
 */
matchpool_status matchpool_hindsight_set_refill(struct matchpool_hindsight *hindsight,
                                                uint64_t period,
                                                uint32_t amount);

/**
 * Records a request that any one of the candidates could serve. A repeated candidate counts once.
 */
matchpool_status matchpool_hindsight_request(struct matchpool_hindsight *hindsight,
                                             const uint32_t *candidates,
                                             size_t count);

/**
 * Records that the clock advanced, at a cost that does not grow with `ticks`.
 */
matchpool_status matchpool_hindsight_tick(struct matchpool_hindsight *hindsight, uint64_t ticks);

/**
 * Records that a server, or ALL_SERVERS, was given `units` now. Include those that did not fit: with other choices,
 * they might.
 */
matchpool_status matchpool_hindsight_refill(struct matchpool_hindsight *hindsight, uint32_t server, uint32_t units);

/**
 * Lets `stop` end `matchpool_hindsight_optimum` and `matchpool_hindsight_lease_bound`, which ask it at the start and
 * after about each millisecond of work. NULL sets none. It can be set at any time.
 */
matchpool_status matchpool_hindsight_set_stop(struct matchpool_hindsight *hindsight,
                                              matchpool_stop stop,
                                              void *context);

/**
 * The most of the requests so far that could have been served, if each spends a unit for good. It is exact.
 */
matchpool_status matchpool_hindsight_optimum(struct matchpool_hindsight *hindsight, uint64_t *served);

/**
 * An upper bound on the requests so far that could have been served, if each holds a unit for `duration` ticks, or
 * for good if that is 0. It is an LP's value, and may be above the optimum. ERR_UNSUPPORTED with budgets or refills,
 * or without the `lp` feature. ERR_LIMIT as for `matchpool_prober_solve`.
 */
matchpool_status matchpool_hindsight_lease_bound(struct matchpool_hindsight *hindsight,
                                                 uint64_t duration,
                                                 double *bound);

/**
 * Makes a planner that stands at time 0 with full budgets. `degree` is above 0 and `refills` at least 0, both up to
 * 1e9. A server holds at most `capacity` units, from 1 to 2^20.
 */
matchpool_status matchpool_planner_new(double degree,
                                       double refills,
                                       uint32_t capacity,
                                       struct matchpool_planner **out);

/**
 * Frees a planner.
 */
void matchpool_planner_free(struct matchpool_planner *planner);

/**
 * Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
 */
const char *matchpool_planner_message(const struct matchpool_planner *planner);

/**
 * Where the pool ends up: the share of servers with each budget from 0 to the capacity, the share of requests that
 * are served, and a lower bound on the long-run ratio to the optimum in hindsight. A `room` of 0 leaves the shares
 * out; any other below capacity + 1 is ERR_LIMIT.
 */
matchpool_status matchpool_planner_steady_state(const struct matchpool_planner *planner,
                                                double *shares,
                                                size_t room,
                                                double *match_rate,
                                                double *ratio);

/**
 * Goes back to time 0, with `budget` units on every server.
 */
matchpool_status matchpool_planner_start(struct matchpool_planner *planner, uint32_t budget);

/**
 * Moves on by `time` requests per server. That takes about 10 * time * (degree + refills) * (capacity + 8) steps, or
 * fewer if the steady state is reached. Past 2^28 it is ERR_LIMIT, and shorter advances cover the same way.
 */
matchpool_status matchpool_planner_advance(struct matchpool_planner *planner, double time);

/**
 * Where the pool stands now: the shares, as in `matchpool_planner_steady_state`; the requests served per server since
 * time 0; and a lower bound on their ratio to the optimum in hindsight.
 */
matchpool_status matchpool_planner_state(const struct matchpool_planner *planner,
                                         double *shares,
                                         size_t room,
                                         double *served,
                                         double *ratio);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* MATCHPOOL_H */

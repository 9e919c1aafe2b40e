/* The header of release 0.1.0, without its comments. Never change it. */
#ifndef MATCHPOOL_H
#define MATCHPOOL_H
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#define MATCHPOOL_VERSION_MAJOR 0
#define MATCHPOOL_VERSION_MINOR 1
#define MATCHPOOL_VERSION_PATCH 0
#define MATCHPOOL_VERSION_STRING "0.1.0"
#define MATCHPOOL_VERSION_NUMBER \
  (MATCHPOOL_VERSION_MAJOR * 1000000 + MATCHPOOL_VERSION_MINOR * 1000 + MATCHPOOL_VERSION_PATCH)
#define MATCHPOOL_NO_SERVER UINT32_MAX
#define MATCHPOOL_ALL_SERVERS (UINT32_MAX - 1)
#define MATCHPOOL_MAX_SERVERS 268435456
#define MATCHPOOL_MAX_CLIENTS 1073741824
#define MATCHPOOL_MAX_CANDIDATES 268435456
#define MATCHPOOL_MAX_EDGES 2147483648
#define MATCHPOOL_MAX_OCR_CAPACITY 65536
#define MATCHPOOL_MAX_OCR_UNITS 67108864
#define MATCHPOOL_INSERT_PIN 1
#define MATCHPOOL_INSERT_ADOPT 2
#define MATCHPOOL_TABLE_MAX_KEY_SIZE 1048576
#define MATCHPOOL_TABLE_MAX_VALUE_SIZE 16777216
#define MATCHPOOL_TABLE_MAX_ENTRIES 17179869184
#define MATCHPOOL_DEFAULT_WORK_LIMIT 10000000
typedef struct matchpool_hindsight matchpool_hindsight;
typedef struct matchpool_planner matchpool_planner;
typedef struct matchpool_pool matchpool_pool;
typedef struct matchpool_prober matchpool_prober;
typedef struct matchpool_table matchpool_table;
typedef int32_t matchpool_status;
typedef uint32_t matchpool_policy;
typedef struct matchpool_insert_options {
  size_t size;
  uint64_t duration;
  int32_t priority;
  uint32_t flags;
  uint32_t server;
  uint32_t reserved;
} matchpool_insert_options;
typedef uint32_t matchpool_reason;
typedef struct matchpool_move {
  uint64_t client;
  uint32_t from_server;
  uint32_t to_server;
  matchpool_reason reason;
  uint32_t reserved;
} matchpool_move;
typedef uint32_t matchpool_counter;
typedef uint32_t matchpool_table_counter;
typedef uint64_t (*matchpool_table_hash)(const void *key, void *context);
typedef bool (*matchpool_table_equal)(const void *left, const void *right, void *context);
typedef uint32_t matchpool_strategy;
typedef struct matchpool_edge {
  uint32_t server;
  uint32_t reserved;
  double probability;
  double weight;
  double cost;
} matchpool_edge;
typedef bool (*matchpool_rule)(void *context, const struct matchpool_edge *set, size_t count);
#define MATCHPOOL_OK 0
#define MATCHPOOL_NO_ROOM 1
#define MATCHPOOL_WAITING 2
#define MATCHPOOL_NOT_FOUND 3
#define MATCHPOOL_EXISTS 4
#define MATCHPOOL_DONE 5
#define MATCHPOOL_ERR_NULL -1
#define MATCHPOOL_ERR_INVALID -2
#define MATCHPOOL_ERR_UNSUPPORTED -3
#define MATCHPOOL_ERR_NO_MEMORY -4
#define MATCHPOOL_ERR_LIMIT -5
#define MATCHPOOL_ERR_CORRUPT -6
#define MATCHPOOL_ERR_PANIC -7
#define MATCHPOOL_POLICY_SHORTEST_PATH 1
#define MATCHPOOL_POLICY_BINARY_BFS 2
#define MATCHPOOL_POLICY_TIERED 3
#define MATCHPOOL_POLICY_FOREST 4
#define MATCHPOOL_POLICY_FIRST_FIT 16
#define MATCHPOOL_POLICY_GREEDY 17
#define MATCHPOOL_POLICY_BALANCE 18
#define MATCHPOOL_POLICY_RANKING 19
#define MATCHPOOL_POLICY_OCR 20
#define MATCHPOOL_POLICY_RELATIVE_BALANCE 21
#define MATCHPOOL_REASON_PLACED 1
#define MATCHPOOL_REASON_MOVED 2
#define MATCHPOOL_REASON_RELEASED 3
#define MATCHPOOL_REASON_EXPIRED 4
#define MATCHPOOL_REASON_EVICTED 5
#define MATCHPOOL_REASON_REQUEUED 6
#define MATCHPOOL_REASON_LIFTED 7
#define MATCHPOOL_COUNTER_PLACED 1
#define MATCHPOOL_COUNTER_WAITING 2
#define MATCHPOOL_COUNTER_ACCEPTED 3
#define MATCHPOOL_COUNTER_REFUSED 4
#define MATCHPOOL_COUNTER_MOVES 5
#define MATCHPOOL_COUNTER_NOW 6
#define MATCHPOOL_COUNTER_SERVERS 7
#define MATCHPOOL_COUNTER_BYTES 8
#define MATCHPOOL_COUNTER_EVICTIONS 9
#define MATCHPOOL_COUNTER_EDGES_SCANNED 10
#define MATCHPOOL_COUNTER_LONGEST_PATH 11
#define MATCHPOOL_COUNTER_MOST_CHANGES 12
#define MATCHPOOL_TABLE_COUNTER_CAPACITY 1
#define MATCHPOOL_TABLE_COUNTER_EVICTIONS 2
#define MATCHPOOL_TABLE_COUNTER_LONGEST_PATH 3
#define MATCHPOOL_TABLE_COUNTER_REBUILDS 4
#define MATCHPOOL_TABLE_COUNTER_KEY_SIZE 5
#define MATCHPOOL_TABLE_COUNTER_VALUE_SIZE 6
#define MATCHPOOL_TABLE_COUNTER_CHOICES 7
#define MATCHPOOL_TABLE_COUNTER_FIXED 8
#define MATCHPOOL_STRATEGY_GREEDY 1
#define MATCHPOOL_STRATEGY_SECRETARY 2
#define MATCHPOOL_STRATEGY_PLAN 3
#define MATCHPOOL_STRATEGY_OCRS 4
#define MATCHPOOL_STRATEGY_RCRS 5
#ifdef __cplusplus
extern "C" {
#endif
const char *matchpool_version(void);
const char *matchpool_status_text(matchpool_status status);
matchpool_status matchpool_new(matchpool_policy policy, uint32_t servers, uint64_t seed, struct matchpool_pool **out);
void matchpool_free(struct matchpool_pool *pool);
const char *matchpool_message(const struct matchpool_pool *pool);
matchpool_status matchpool_save(const struct matchpool_pool *pool, void *buffer, size_t room, size_t *needed);
matchpool_status matchpool_load(const void *buffer, size_t size, struct matchpool_pool **out);
matchpool_status matchpool_insert(struct matchpool_pool *pool, uint64_t client, const uint32_t *candidates, size_t count, uint32_t *server);
matchpool_status matchpool_insert_with_priority(struct matchpool_pool *pool, uint64_t client, const uint32_t *candidates, size_t count, int32_t priority, uint32_t *server);
matchpool_status matchpool_insert_with(struct matchpool_pool *pool, uint64_t client, const uint32_t *candidates, size_t count, const struct matchpool_insert_options *options, uint32_t *server);
matchpool_status matchpool_insert_batch(struct matchpool_pool *pool, const uint64_t *clients, const size_t *offsets, const uint32_t *candidates, size_t count, matchpool_status *statuses, uint32_t *servers, size_t *done);
matchpool_status matchpool_insert_group(struct matchpool_pool *pool, const uint64_t *clients, const size_t *offsets, const uint32_t *candidates, size_t count);
matchpool_status matchpool_reserve(struct matchpool_pool *pool, size_t clients, size_t edges);
matchpool_status matchpool_release(struct matchpool_pool *pool, uint64_t client);
matchpool_status matchpool_tick(struct matchpool_pool *pool, uint64_t ticks);
matchpool_status matchpool_renew(struct matchpool_pool *pool, uint64_t client, uint64_t ticks);
matchpool_status matchpool_pin(struct matchpool_pool *pool, uint64_t client);
matchpool_status matchpool_unpin(struct matchpool_pool *pool, uint64_t client);
matchpool_status matchpool_replace_candidates(struct matchpool_pool *pool, uint64_t client, const uint32_t *candidates, size_t count, uint32_t *server);
matchpool_status matchpool_moves(const struct matchpool_pool *pool, const struct matchpool_move **moves, size_t *count);
matchpool_status matchpool_query(const struct matchpool_pool *pool, uint64_t client, uint32_t *server);
matchpool_status matchpool_count(const struct matchpool_pool *pool, matchpool_counter counter, uint64_t *value);
matchpool_status matchpool_get_policy(const struct matchpool_pool *pool, matchpool_policy *policy);
matchpool_status matchpool_weight_earned(const struct matchpool_pool *pool, double *weight);
matchpool_status matchpool_units_left(const struct matchpool_pool *pool, uint32_t server, uint32_t *units);
matchpool_status matchpool_server_load(const struct matchpool_pool *pool, uint32_t server, uint32_t *load);
matchpool_status matchpool_server_capacity(const struct matchpool_pool *pool, uint32_t server, uint32_t *capacity);
matchpool_status matchpool_client_priority(const struct matchpool_pool *pool, uint64_t client, int32_t *priority);
matchpool_status matchpool_client_pinned(const struct matchpool_pool *pool, uint64_t client, bool *pinned);
matchpool_status matchpool_client_lease_end(const struct matchpool_pool *pool, uint64_t client, uint64_t *end);
matchpool_status matchpool_client_candidates(const struct matchpool_pool *pool, uint64_t client, uint32_t *servers, size_t room, size_t *needed);
matchpool_status matchpool_clients(const struct matchpool_pool *pool, uint64_t *clients, size_t room, size_t *needed);
matchpool_status matchpool_clients_on(const struct matchpool_pool *pool, uint32_t server, uint64_t *clients, size_t room, size_t *needed);
matchpool_status matchpool_waiting_clients(const struct matchpool_pool *pool, uint64_t *clients, size_t room, size_t *needed);
matchpool_status matchpool_bottleneck(const struct matchpool_pool *pool, const uint32_t *candidates, size_t count, uint32_t *servers, size_t room, size_t *needed);
matchpool_status matchpool_set_duration(struct matchpool_pool *pool, uint64_t ticks);
matchpool_status matchpool_set_refill(struct matchpool_pool *pool, uint64_t period, uint32_t amount, double chance);
matchpool_status matchpool_set_waiting(struct matchpool_pool *pool, bool wait);
matchpool_status matchpool_set_fallback(struct matchpool_pool *pool, bool fall_back);
matchpool_status matchpool_set_capacity(struct matchpool_pool *pool, uint32_t server, uint32_t capacity);
matchpool_status matchpool_set_budget(struct matchpool_pool *pool, uint32_t server, uint32_t units);
matchpool_status matchpool_set_weight(struct matchpool_pool *pool, uint32_t server, double weight);
matchpool_status matchpool_add_server(struct matchpool_pool *pool, uint32_t capacity, uint32_t *server);
matchpool_status matchpool_set_move_limit(struct matchpool_pool *pool, uint32_t moves);
matchpool_status matchpool_table_new(size_t key_size, size_t value_size, size_t entries, uint64_t seed, struct matchpool_table **out);
void matchpool_table_free(struct matchpool_table *table);
matchpool_status matchpool_table_clone(const struct matchpool_table *table, struct matchpool_table **out);
const char *matchpool_table_message(const struct matchpool_table *table);
matchpool_status matchpool_table_save(const struct matchpool_table *table, void *buffer, size_t room, size_t *needed);
matchpool_status matchpool_table_load(const void *buffer, size_t size, struct matchpool_table **out);
matchpool_status matchpool_table_insert(struct matchpool_table *table, const void *key, const void *value);
matchpool_status matchpool_table_put(struct matchpool_table *table, const void *key, const void *value);
matchpool_status matchpool_table_get(const struct matchpool_table *table, const void *key, void *value);
matchpool_status matchpool_table_remove(struct matchpool_table *table, const void *key, void *value);
matchpool_status matchpool_table_find(const struct matchpool_table *table, const void *key, void **value);
matchpool_status matchpool_table_find_or_insert(struct matchpool_table *table, const void *key, void **value);
matchpool_status matchpool_table_put_batch(struct matchpool_table *table, const void *keys, const void *values, size_t count, size_t *stored);
matchpool_status matchpool_table_get_batch(const struct matchpool_table *table, const void *keys, size_t count, void *values, uint8_t *found);
matchpool_status matchpool_table_next(const struct matchpool_table *table, size_t *cursor, void *key, void *value);
matchpool_status matchpool_table_next_in_place(const struct matchpool_table *table, size_t *cursor, const void **key, void **value);
size_t matchpool_table_len(const struct matchpool_table *table);
size_t matchpool_table_slots(const struct matchpool_table *table);
size_t matchpool_table_bytes(const struct matchpool_table *table);
matchpool_status matchpool_table_count(const struct matchpool_table *table, matchpool_table_counter counter, uint64_t *value);
matchpool_status matchpool_table_reserve(struct matchpool_table *table, size_t entries);
matchpool_status matchpool_table_shrink(struct matchpool_table *table);
matchpool_status matchpool_table_clear(struct matchpool_table *table);
matchpool_status matchpool_table_set_fixed(struct matchpool_table *table, bool fixed);
matchpool_status matchpool_table_set_choices(struct matchpool_table *table, uint32_t choices);
matchpool_status matchpool_table_set_hash(struct matchpool_table *table, matchpool_table_hash hash, matchpool_table_equal equal, void *context);
matchpool_status matchpool_prober_new(matchpool_strategy strategy, uint32_t servers, uint32_t arrivals, uint64_t seed, struct matchpool_prober **out);
void matchpool_prober_free(struct matchpool_prober *prober);
const char *matchpool_prober_message(const struct matchpool_prober *prober);
matchpool_status matchpool_prober_set_rule(struct matchpool_prober *prober, matchpool_rule rule, void *context);
matchpool_status matchpool_prober_set_work_limit(struct matchpool_prober *prober, uint64_t steps);
matchpool_status matchpool_prober_best_plan(struct matchpool_prober *prober, const struct matchpool_edge *edges, size_t count, double patience, uint32_t *servers, size_t room, size_t *needed, double *value);
matchpool_status matchpool_prober_expect(struct matchpool_prober *prober, uint32_t arrival, double chance, const struct matchpool_edge *edges, size_t count, double patience, uint32_t *row);
matchpool_status matchpool_prober_expect_all(struct matchpool_prober *prober, double chance, const struct matchpool_edge *edges, size_t count, double patience, uint32_t *row);
matchpool_status matchpool_prober_solve(struct matchpool_prober *prober, double *value);
matchpool_status matchpool_prober_clear_forecast(struct matchpool_prober *prober);
matchpool_status matchpool_prober_arrive(struct matchpool_prober *prober, const struct matchpool_edge *edges, size_t count, double patience);
matchpool_status matchpool_prober_arrive_as(struct matchpool_prober *prober, uint32_t row);
matchpool_status matchpool_prober_next(struct matchpool_prober *prober, uint32_t *server);
matchpool_status matchpool_prober_report(struct matchpool_prober *prober, bool accepted);
matchpool_status matchpool_prober_restart(struct matchpool_prober *prober, uint64_t seed);
matchpool_status matchpool_prober_weight_earned(const struct matchpool_prober *prober, double *weight);
matchpool_status matchpool_prober_match_of(const struct matchpool_prober *prober, uint32_t server, uint64_t *arrival);
matchpool_status matchpool_hindsight_new(uint32_t servers, struct matchpool_hindsight **out);
void matchpool_hindsight_free(struct matchpool_hindsight *hindsight);
const char *matchpool_hindsight_message(const struct matchpool_hindsight *hindsight);
matchpool_status matchpool_hindsight_set_capacity(struct matchpool_hindsight *hindsight, uint32_t server, uint32_t capacity);
matchpool_status matchpool_hindsight_set_budget(struct matchpool_hindsight *hindsight, uint32_t server, uint32_t units);
matchpool_status matchpool_hindsight_set_refill(struct matchpool_hindsight *hindsight, uint64_t period, uint32_t amount);
matchpool_status matchpool_hindsight_request(struct matchpool_hindsight *hindsight, const uint32_t *candidates, size_t count);
matchpool_status matchpool_hindsight_tick(struct matchpool_hindsight *hindsight, uint64_t ticks);
matchpool_status matchpool_hindsight_refill(struct matchpool_hindsight *hindsight, uint32_t server, uint32_t units);
matchpool_status matchpool_hindsight_optimum(struct matchpool_hindsight *hindsight, uint64_t *served);
matchpool_status matchpool_hindsight_lease_bound(struct matchpool_hindsight *hindsight, uint64_t duration, double *bound);
matchpool_status matchpool_planner_new(double degree, double refills, uint32_t capacity, struct matchpool_planner **out);
void matchpool_planner_free(struct matchpool_planner *planner);
const char *matchpool_planner_message(const struct matchpool_planner *planner);
matchpool_status matchpool_planner_steady_state(const struct matchpool_planner *planner, double *shares, size_t room, double *match_rate, double *ratio);
matchpool_status matchpool_planner_start(struct matchpool_planner *planner, uint32_t budget);
matchpool_status matchpool_planner_advance(struct matchpool_planner *planner, double time);
matchpool_status matchpool_planner_state(const struct matchpool_planner *planner, double *shares, size_t room, double *served, double *ratio);
#ifdef __cplusplus
}
#endif
#endif

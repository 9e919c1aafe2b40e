// Mistakes that matchpool.hpp must turn into errors or warnings. refusals.sh looks for each reason that follows "says".
#include <matchpool.hpp>
#include <string>

using namespace matchpool;

struct Padded {
    char kind;
    int id;
};
struct alignas(32) Wide {
    char bytes[32];
};

Table<Padded, int> padded;                                  // says has padding
Table<double, int> real;                                    // says floating-point
Table<std::pair<int, float>, int> half_real;                // says floating-point
Table<int, std::string> owning;                             // says trivially copyable
Table<int, std::pair<int, std::string>> half_owning;        // says trivially copyable
Table<int, Wide> wide;                                      // says 16 bytes
auto loaded = Table<int, int, std::hash<int>>::load({});    // says no snapshots
auto valueless = Table<int, int>().insert(1);               // says only a set
auto by_address = Table<const char *, int>::create();       // says equal strings differ

void plan_for_ever(Balancer &balancer) {
    while (balancer.plan()) continue;    // says not the amount
    (void)balancer.set_weight(0, 0.5);   // says deleted
    if (balancer.lacking_clients()) return;  // says not the amount
}

void answer_with_a_bool(Finder &finder) {
    (void)finder.find({1}, [](auto) { return true; }, [](auto...) { return 0; });  // says not a bool
}

Concurrent<const char *, int> shared_by_address;  // says equal strings differ
void keep_a_temporary(Concurrent<std::string_view, int> &words) {
    (void)words.upsert(std::to_string(1), [](int &) {}, 1);  // says deleted
}

auto stop_that_is_gone = Hindsight().set_stop([] { return true; });  // says deleted

void misuse(Pool &pool, Prober &prober, Table<std::string_view, int> &words, const std::string &word) {
    (void)prober.set_rule([](Span<const Edge>) { return true; });  // says deleted
    pool.insert(1, {0});                                           // says nodiscard
    if (pool.client_pinned(1)) return;                             // says not the answer
    if (auto pinned = pool.client_pinned(1); !pinned) return;      // says not the answer
    if (pool.units_left(0)) return;                                // says not the amount
    if (!pool.server_load(0)) return;                              // says not the amount
    if (pool.client_priority(1)) return;                           // says not the amount
    if (pool.waiting_clients()) return;                            // says not the amount
    if (!pool.clients_on(0)) return;                               // says not the amount
    if (pool.bottleneck({0})) return;                              // says not the amount
    (void)words.insert(word + "s", 1);                             // says temporary string
    (void)words.put(word.substr(1), 1);                            // says temporary string
    (void)words.entry(std::to_string(1));                          // says temporary string
    words[word + "s"]++;                                           // says temporary string
}

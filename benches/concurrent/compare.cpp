// The concurrent table beside libcuckoo and oneTBB. Prints the tables of docs/performance/concurrent.md.
// Arguments, if any, are the numbers of threads to try.
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <memory>
#include <thread>
#include <vector>

#include "contenders.hpp"

namespace {

constexpr uint64_t ENTRIES = 3'000'000, LAPS = 5;

enum Work { FILL, READ, MIX, HOT_KEY, COUNT, WORKS };
constexpr const char *WORK_NAMES[WORKS] = {"fill", "read", "80% reads", "one hot key", "count from empty"};

// Nanoseconds for each call, over all threads.
struct Cost {
    double elapsed, processor;
};
using Costs = std::array<Cost, WORKS>;

// Distinct numbers give distinct keys.
uint64_t key_of(uint64_t number) {
    number = (number ^ number >> 31) * 0xbf58476d1ce4e5b9u;
    return number ^ number >> 29;
}

// A number below ENTRIES, at random.
uint64_t draw(uint64_t call) { return (key_of(key_of(call + ENTRIES)) >> 32) * ENTRIES >> 32; }

// Shares the calls out among the threads. Every call must give true.
template <class Call> Cost timed(uint64_t threads, uint64_t calls, Call call) {
    std::vector<std::thread> running;
    auto start = std::chrono::steady_clock::now();
    std::clock_t processor_start = std::clock();
    for (uint64_t thread = 0; thread < threads; thread++) {
        running.emplace_back([=] {
            bool all_right = true;
            for (uint64_t at = calls * thread / threads; at < calls * (thread + 1) / threads; at++)
                all_right &= call(at);
            require(all_right, "every answer is right");
        });
    }
    for (std::thread &thread : running) thread.join();
    std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - start;
    double processor = 1e9 * static_cast<double>(std::clock() - processor_start) / CLOCKS_PER_SEC;
    return {elapsed.count() / static_cast<double>(calls), processor / static_cast<double>(calls)};
}

template <class Table> Costs lap(uint64_t threads) {
    Costs costs;
    std::unique_ptr<Table> table;
    // Making the table counts, since some touch their memory then and others later.
    Cost making = timed(1, 1, [&](uint64_t) { return (table = std::make_unique<Table>(ENTRIES)) != nullptr; });
    auto has = [&](uint64_t number, uint64_t expected) {
        uint64_t value;
        return table->get(key_of(number), value) && value == expected;
    };
    costs[FILL] = timed(threads, ENTRIES, [&](uint64_t at) { return table->insert(key_of(at), at); });
    costs[FILL].elapsed += making.elapsed / ENTRIES;
    costs[FILL].processor += making.processor / ENTRIES;
    costs[READ] = timed(threads, ENTRIES, [&](uint64_t at) { return has(draw(at), draw(at)); });
    costs[MIX] = timed(threads, ENTRIES, [&](uint64_t at) {
        if (at % 10 == 4) return table->insert(key_of(ENTRIES + at), at);
        if (at % 10 == 9) return table->remove(key_of(ENTRIES + at - 5));
        return has(draw(at), draw(at));
    });
    costs[HOT_KEY] = timed(threads, ENTRIES, [&](uint64_t) { return table->count(key_of(0)); });
    require(has(0, ENTRIES), "no count of the hot key is lost");

    table = std::make_unique<Table>(0);
    costs[COUNT] =
        timed(threads, 2 * ENTRIES, [&](uint64_t at) { return table->count(key_of(at % 2 == 0 ? at / 2 : draw(at))); });
    require(table->len() == ENTRIES, "each key was counted");
    return costs;
}

double resident_bytes() {
    double pages;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

// In a process of its own, so that it finds no memory that another table left behind.
template <class Table> void print_memory(size_t room) {
    std::fflush(stdout);
    if (fork() == 0) {
        double before = resident_bytes();
        Table table(room);
        for (uint64_t at = 0; at < ENTRIES; at++) table.insert(key_of(at), at);
        std::printf(" %.1f |", (resident_bytes() - before) / ENTRIES);
        std::fflush(stdout);
        _exit(0);
    }
    int status;
    require(wait(&status) > 0 && status == 0, "memory is measured");
}

struct Contender {
    const char *name;
    Costs (*lap)(uint64_t threads);
    void (*print_memory)(size_t room);
};

template <class Table> constexpr Contender contender(const char *name) {
    return {name, lap<Table>, print_memory<Table>};
}

enum { OURS, LIBCUCKOO, LIBCUCKOO_HUGE };
constexpr Contender CONTENDERS[] = {contender<Matchpool>("matchpool"),
                                    contender<Libcuckoo<std::allocator>>("libcuckoo"),
                                    contender<Libcuckoo<HugePages>>("libcuckoo, huge pages"), contender<Tbb>("oneTBB")};

double median(std::vector<Costs> laps, size_t work, double Cost::*clock) {
    std::sort(laps.begin(), laps.end(),
              [&](Costs &left, Costs &right) { return left[work].*clock < right[work].*clock; });
    return laps[laps.size() / 2][work].*clock;
}

void print_times(uint64_t threads) {
    std::vector<Costs> laps[std::size(CONTENDERS)];
    for (uint64_t turn = 0; turn < LAPS * std::size(CONTENDERS); turn++) {
        size_t at = (turn + turn / std::size(CONTENDERS)) % std::size(CONTENDERS);
        laps[at].push_back(CONTENDERS[at].lap(threads));
    }
    for (size_t work : {FILL, READ, MIX, COUNT, HOT_KEY}) {
        std::printf("| %d | %s |", static_cast<int>(threads), WORK_NAMES[work]);
        for (const auto &costs : laps) {
            std::printf(" %.0f (%.0f) |", median(costs, work, &Cost::elapsed), median(costs, work, &Cost::processor));
        }
        for (size_t peer : {LIBCUCKOO, LIBCUCKOO_HUGE}) {
            std::printf(" %.2f |", median(laps[OURS], work, &Cost::elapsed) / median(laps[peer], work, &Cost::elapsed));
        }
        std::puts("");
    }
    std::fflush(stdout);
}

} // namespace

int main(int count, char **arguments) {
    std::puts("| resident bytes an entry | sized | grown from empty |\n|---|--:|--:|");
    for (const Contender &each : CONTENDERS) {
        std::printf("| %s |", each.name);
        each.print_memory(ENTRIES);
        each.print_memory(0);
        std::puts("");
    }

    std::puts(
        "\n| threads | work | matchpool | libcuckoo | with huge pages | oneTBB | over libcuckoo's | with huge pages |");
    std::puts("|--:|---|--:|--:|--:|--:|--:|--:|");
    std::vector<uint64_t> threads = {1, 2, 8};
    if (count > 1) threads.clear();
    for (int at = 1; at < count; at++) threads.push_back(std::strtoull(arguments[at], nullptr, 10));
    for (uint64_t each : threads) {
        require(each > 0 && ENTRIES / 10 % each == 0, "the number of threads divides 300,000");
        print_times(each);
    }
}

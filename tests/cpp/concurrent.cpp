#include <atomic>
#include <map>
#include <stdexcept>
#include <thread>

#include "check.hpp"

using namespace matchpool;
using Counts = Concurrent<int, long>;

template <class Table>
static auto entries_of(const Table &table) {
    std::map<typename Table::key_type, typename Table::mapped_type> map;
    SAYS(table.for_each([&](const auto &key, const auto &value) { CHECK(map.emplace(key, value).second); }), Ok);
    return map;
}

template <class Work>
static void in_four_threads(Work work) {
    std::thread threads[] = {std::thread(work, 0), std::thread(work, 1), std::thread(work, 2), std::thread(work, 3)};
    for (std::thread &thread : threads) thread.join();
}

template <class Table>
static void has_libcuckoos_calls() {
    auto table = *Table::create();
    const auto doubles = [](long &value) { value *= 2; };
    long value = -1;
    CHECK(!table.find(1, value) && value == -1 && !table.update(1, 5) && !table.update_fn(1, doubles) && table.empty());
    CHECK(table.insert(1, 10) == Status::Ok && table.insert(1, 11) == Status::Exists && table.find(1) == 10);
    CHECK(table.insert_or_assign(2, 20) == Status::Ok && table.insert_or_assign(2, 21) == Status::Exists);
    CHECK(table.upsert(3, doubles, 30) == Status::Ok && table.upsert(3, doubles, 0) == Status::Exists);
    CHECK(table.put(4, 40) == Status::Ok && table.put(4, 41) == Status::Ok && table.update_fn(4, doubles));
    CHECK(table.update(1, 12) && entries_of(table) == (std::map<int, long>{{1, 12}, {2, 21}, {3, 60}, {4, 82}}));

    const auto drops_at_zero = [](long &left) { return --left == 0; };
    CHECK(table.uprase_fn(5, drops_at_zero, 2) == Status::Ok && table.erase_fn(5, drops_at_zero) && table.find(5) == 1);
    CHECK(table.uprase_fn(5, drops_at_zero, 2) == Status::Exists && !table.contains(5));
    SAYS(table.compute(6, [](long &sum, bool existed) { return (sum += 7), !existed; }), Ok);
    CHECK(table.remove(6) == 7 && table.erase(4) && !table.erase(4) && table.size() == 3);

    long values[2] = {};
    std::uint8_t found[2];
    SAYS(table.get_batch({9, 2}, values, found), Ok);
    CHECK(!found[0] && found[1] && values[1] == 21);
    SAYS(table.get_batch({9}, values, found), ErrInvalid);
    SAYS(table.for_each([](int, long) { return false; }), Done);
    CHECK(table.reserve(10000) == Status::Ok && table.bytes() > 100000 && table.clear() == Status::Ok && table.empty());
    CHECK(Table().insert(1, 1) == Status::ErrNull && !Table().contains(1));
}

static void counts_strings_in_threads() {
    std::vector<std::string> words;
    for (int word = 0; word < 8000; word++) words.push_back("word " + std::to_string(word % 1000));
    auto table = *Concurrent<std::string_view, int>::create(0, 7);
    in_four_threads([&](int) {
        for (const std::string &word : words) CHECK(!is_error(table.upsert(word, [](int &count) { count++; }, 1)));
    });
    CHECK(table.size() == 1000);
    for (const auto &[word, count] : entries_of(table)) CHECK(count == 32);
}

static void saves_while_it_grows() {
    Counts table = *Counts::create();
    in_four_threads([&](int thread) {
        for (int key = thread; key < 8000; key += 4) {
            SAYS(table.insert(key, key), Ok);
            if (key % 1001 == 0) CHECK((Table<int, long>::load(*table.save())->get(key) == key));
        }
    });
    CHECK(entries_of(*Counts::load(*table.save())) == entries_of(table) && table.size() == 8000);
    SAYS((Concurrent<int, char>::load(*table.save())), ErrInvalid);
}

static void aligns_values_and_keeps_sets() {
    struct alignas(16) Wide {
        long double sum = 1;
    };
    auto table = *Concurrent<char, Wide>::create();
    const auto is_aligned = [](const Wide &value, auto...) { return std::uintptr_t(&value) % 16 == 0; };
    for (char key = 0; key < 100; key++) SAYS(table.compute(key, is_aligned), Ok);
    SAYS(table.for_each([&](char, const Wide &value) { return is_aligned(value) && value.sum == 1; }), Ok);
    CHECK(table.size() == 100);

    auto set = *ConcurrentSet<std::pair<char, int>>::create();
    CHECK(set.insert({'a', 1}) == Status::Ok && set.insert({'a', 1}) == Status::Exists && entries_of(set).size() == 1);
}

#if MATCHPOOL_HAS_EXCEPTIONS
static void throws_a_callbacks_exception_after_the_call() {
    Counts table = *Counts::create();
    SAYS(table.insert(1, 10), Ok);
    const auto fails = [](auto &&...) -> bool { throw 7; };
    CHECK(thrown<int>([&] { table.update_fn(1, fails); }) == 7 &&
          thrown<int>([&] { (void)table.upsert(1, fails, 0); }));
    CHECK(thrown<int>([&] { (void)table.compute(2, fails); }) && thrown<int>([&] { (void)table.for_each(fails); }));
    CHECK(entries_of(table) == (std::map<int, long>{{1, 10}}));
}

static void takes_back_only_its_own_key_among_equal_hashes() {
    const auto poor = [](int) { return 0; };
    auto table = *Concurrent<int, long, decltype(poor)>::create(0, 0, poor);
    CHECK(table.insert(1, 10) == Status::Ok && table.insert(2, 20) == Status::Ok);
    CHECK(thrown<int>([&] { (void)table.compute(3, [](long &, bool) -> bool { throw 7; }); }));
    CHECK(entries_of(table) == (std::map<int, long>{{1, 10}, {2, 20}}));
}

/// Negative keys are the caller's faults: -1 cannot be hashed, and the others cannot be compared.
static void throws_what_the_hash_or_equality_threw_in_its_own_thread() {
    const auto hash = [](int key) { return key == -1 ? throw key : key < 0 ? 0 : key; };
    const auto equal = [](int left, int right) {
        return left < 0 || right < 0 ? throw std::min(left, right) : left == right;
    };
    auto table = *Concurrent<int, long, decltype(hash), decltype(equal)>::create(0, 0, hash, equal);
    SAYS(table.insert(0, 10), Ok);
    in_four_threads([&](int thread) {
        const int bad = -1 - thread;
        for (int round = 1; round <= 100; round++) {
            CHECK(thrown<int>([&] { (void)table.insert(bad, 1); }) == bad &&
                  thrown<int>([&] { table.erase(bad); }) == bad);
            CHECK(thrown<int>([&] { (void)table.put(bad, 1); }) == bad && thrown<int>([&] { table.find(bad); }) == bad);
            CHECK(thrown<int>([&] { table.erase_fn(bad, [](long) { return true; }); }) == bad);
            SAYS(table.insert(4 * round + thread, 0), Ok);
        }
    });
    CHECK(table.size() == 401 && table.find(0) == 10);
}
#endif

int main() {
    has_libcuckoos_calls<Counts>();
    has_libcuckoos_calls<Concurrent<int, long, std::hash<int>>>();
    counts_strings_in_threads();
    saves_while_it_grows();
    aligns_values_and_keeps_sets();
#if MATCHPOOL_HAS_EXCEPTIONS
    throws_a_callbacks_exception_after_the_call();
    takes_back_only_its_own_key_among_equal_hashes();
    throws_what_the_hash_or_equality_threw_in_its_own_thread();
#endif
}

// What users of the standard containers write.
#include <algorithm>
#include <map>
#include <string>

#include "check.hpp"

using namespace matchpool;

static void keys_on_the_contents_of_strings() {
    std::vector<std::string> words;
    for (std::size_t at = 0; at < 600; at++) words.push_back(std::string(at % 20, 'a') + std::to_string(at % 200));
    words.insert(words.end(), {"", "", std::string(1, '\0')});
    auto table = *Table<std::string_view, int>::create(0, 7);
    std::map<std::string_view, int> map;
    for (const std::string &word : words) CHECK(++*table.entry(word) == ++map[word]);
    const auto copy = *table.clone();
    CHECK(copy.size() == 202 && map == decltype(map)(copy.begin(), copy.end()));
    CHECK(copy.get(std::string("a1")) == 3 && copy.get(std::string_view()) == 2 && !copy.contains("a"));
    SAYS(table.save(), ErrUnsupported);
    SAYS(decltype(table)::load(*Table<std::array<char, sizeof(std::string_view)>, int>::create()->save()),
         ErrUnsupported);

    const std::wstring one = L"ab", other = L"ab";
    auto wide = *Set<std::array<std::wstring_view, 2>>::create();
    SAYS(wide.insert({one, L"c"}), Ok);
    CHECK(wide.contains({other, L"c"}) && !wide.contains({L"a", L"bc"}) && !wide.contains({one, L"d"}));
}

static void keys_on_pairs() {
    auto grid = *Table<std::pair<int, int>, std::pair<char, double>>::create();
    SAYS(grid.put({1, 2}, {'a', 0.5}), Ok);
    CHECK(!grid.contains({2, 1}) && decltype(grid)::load(*grid.save())->get({1, 2}) == std::pair('a', 0.5));

    using Padded = std::pair<char, std::uint64_t>;
    alignas(Padded) unsigned char room[2][sizeof(Padded)];
    memset(room[0], 0x00, sizeof(Padded));
    memset(room[1], 0xff, sizeof(Padded));
    auto padded = *Set<Padded>::create();
    SAYS(padded.insert(*new (room[0]) Padded('a', 5)), Ok);
    SAYS(padded.insert(*new (room[1]) Padded('a', 5)), Exists);
    SAYS(padded.insert({'a', 6}), Ok);

    const std::string name = "ann";
    auto mixed = *Table<std::tuple<std::string_view, int, std::pair<bool, int>>, int>::create();
    SAYS(mixed.put({name, 1, {true, 2}}, 9), Ok);
    CHECK(mixed.get({"ann", 1, {true, 2}}) == 9 && !mixed.get({"ann", 1, {false, 2}}));
}

static void counts() {
    auto table = *Table<int, int>::create();
    for (int time = 0; time < 3; time++) {
        if (auto count = table.entry(7)) ++*count;
        if (auto count = table.find_or_insert(8)) ++**count;
    }
    CHECK(table.get(7) == 3 && table.get(8) == 1);

    struct Lives {
        int left = 9;
    };
    auto cats = *Table<int, Lives>::create();
    CHECK(--cats.entry(1)->left == 8 && cats.entry(1)->left == 8);

    Table<int, int> empty;
    CHECK(!empty.entry(1) && !*empty.find_or_insert(1) && empty.find_or_insert(1).status() == Status::ErrNull);
}

static void loops_and_erases() {
    auto table = *Table<int, int>::create();
    for (int key = 0; key < 100; key++) SAYS(table.put(key, 0), Ok);
    for (auto &[key, value] : table) value = key;
    for (auto [key, value] : table) value += key;
    for (auto &entry : table) entry.second++;
    for (const auto &[key, value] : std::as_const(table)) CHECK(value == 2 * key + 1);

    auto at = table.begin();
    const auto &first = *at;
    CHECK(first.first != (++at)->first && first.first == table.cbegin()->first && table.begin() == table.cbegin());

    CHECK(table.erase(99) == 1 && table.erase(99) == 0);
    for (at = table.begin(); at != table.end();) at = at->first % 2 ? table.erase(at) : std::next(at);
    CHECK(table.size() == 50 && erase_if(table, [](const auto &entry) { return entry.first >= 10; }) == 45);
    CHECK(std::count_if(table.begin(), table.end(), [](auto entry) { return entry.first < 10; }) == 5);
}

static void tells_an_answer_from_a_status() {
    Pool pool = *Pool::create(Policy::ShortestPath, 1);
    SAYS(pool.insert(1, {0}), Ok);
    CHECK(!pool.is_pinned(1) && !pool.is_pinned(2) && pool.client_pinned(1).ok() && !pool.client_pinned(2).ok());
    SAYS(pool.pin(1), Ok);
    CHECK(pool.is_pinned(1));

    auto left = pool.units_left(0);
    CHECK(left && *left == 0 && !pool.units_left(1).ok());
    left = pool.query(2);
    const Result<std::uint32_t> load = pool.server_load(0);
    CHECK(!left && load && *load == 1);
    const auto some = load ? pool.clients() : pool.waiting_clients();
    CHECK(some->size() == 1);
}

#if MATCHPOOL_HAS_EXCEPTIONS
static void subscripts() {
    auto table = *Table<std::string_view, int>::create();
    for (const char *word : {"to", "be", "or", "not", "to", "be"}) table[word]++;
    CHECK(table.size() == 4 && table.at("to") == 2 && std::as_const(table).at("or") == 1);
    CHECK(thrown<std::out_of_range>([&] { table.at("question"); }));

    Table<int, int> empty;
    CHECK(mentions(thrown<StatusError>([&] { empty[1]; })->what(), "create()"));

    auto fixed = *Table<int, int>::create(10);
    SAYS(fixed.set_fixed(true), Ok);
    const auto full = thrown<StatusError>([&] {
        for (int key = 0; key < 1000; key++) fixed[key] = key;
    });
    CHECK(full->status() == Status::NoRoom && fixed[9] == 9);
}
#endif

int main() {
    keys_on_the_contents_of_strings();
    keys_on_pairs();
    counts();
    loops_and_erases();
    tells_an_answer_from_a_status();
#if MATCHPOOL_HAS_EXCEPTIONS
    subscripts();
#endif
}

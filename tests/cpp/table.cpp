#include <map>
#include <random>

#include "check.hpp"

using namespace matchpool;

struct Padded {
    char kind;
    std::uint64_t id;
    bool operator==(const Padded &other) const { return kind == other.kind && id == other.id; }
};
struct HashPadded {
    std::size_t operator()(const Padded &key) const { return key.id * 31 + std::size_t(key.kind); }
};
struct alignas(16) NoDefault {
    explicit NoDefault(double given) : number(given) {}
    double number;
};

static_assert(is_a_move_only_pointer<Table<int, int>> && is_a_move_only_pointer<Table<Padded, int, HashPadded>>);

static void agrees_with_a_map() {
    auto table = *Table<std::uint32_t, std::uint64_t>::create();
    std::map<std::uint32_t, std::uint64_t> map;
    std::mt19937_64 random(1);
    for (int step = 0; step < 50000; step++) {
        const auto key = std::uint32_t(random() % 2000);
        const std::uint64_t value = random();
        const auto expected = map.count(key) ? std::optional(map[key]) : std::nullopt;
        CHECK(table.get(key) == expected && table.contains(key) == expected.has_value());
        if (step % 4 == 0) {
            CHECK(table.insert(key, value) == (map.emplace(key, value).second ? Status::Ok : Status::Exists));
        } else if (step % 4 == 1) {
            SAYS(table.put(key, map[key] = value), Ok);
        } else if (step % 4 == 2) {
            CHECK(++**table.find_or_insert(key) == ++map[key]);
        } else {
            CHECK(table.remove(key) == expected);
            map.erase(key);
        }
    }
    for (auto [key, value] : table) {
        if (key % 2) {
            value = map[key] = key;
        } else {
            map.erase(key);
            table.remove(key);
        }
    }
    CHECK(table.size() == map.size() && map == decltype(map)(std::as_const(table).begin(), std::as_const(table).end()));

    auto loaded = *decltype(table)::load(*table.save());
    CHECK(map == decltype(map)(loaded.begin(), loaded.end()));
    SAYS((Table<std::uint64_t, std::uint32_t>::load(*table.save())), ErrInvalid);
    SAYS(decltype(table)::load({1, 2, 3}), ErrCorrupt);
    const std::size_t before = table.bytes();
    CHECK(table.clear() == Status::Ok && table.shrink() == Status::Ok && table.bytes() < before);
    CHECK(table.empty() && table.begin() == table.end());
}

static void ignores_padding_under_a_hash() {
    auto table = *Table<Padded, NoDefault, HashPadded>::create();
    Padded keys[2];
    memset(&keys[0], 0x00, sizeof(Padded));
    memset(&keys[1], 0xff, sizeof(Padded));
    keys[0].kind = keys[1].kind = 'a';
    keys[0].id = keys[1].id = 5;
    SAYS(table.insert(keys[0], NoDefault(1.5)), Ok);
    SAYS(table.save(), ErrUnsupported);
    CHECK(table.get(keys[1])->number == 1.5 && table.remove(keys[1])->number == 1.5 && !table.find(keys[0]));
}

static void keeps_a_hash_with_state_for_its_clones() {
    const auto modulus = std::make_shared<int>(100);
    {
        const auto hash = [modulus](int key) { return key % *modulus; };
        const auto equal = [modulus](int left, int right) { return (left - right) % *modulus == 0; };
        using Residues = Table<int, int, decltype(hash), decltype(equal)>;
        Residues table = *Residues::create(0, 1, hash, equal);
        SAYS(table.put(7, 1), Ok);
        Residues copy = *table.clone();
        table = Residues();
        SAYS(table.clone(), ErrNull);
        CHECK(copy.get(307) == 1 && !copy.get(308) && modulus.use_count() == 5);
    }
    CHECK(modulus.use_count() == 1);
}

static void takes_batches() {
    auto table = *Table<int, double>::create();
    CHECK(*table.put_batch({1, 2, 1}, {0.5, 1.5, 2.5}) == 3);
    std::vector<double> values(2, -1);
    std::uint8_t found[2];
    SAYS(table.get_batch({1, 3}, values, found), Ok);
    CHECK(values == (std::vector{2.5, -1.0}) && found[0] == 1 && found[1] == 0);
    SAYS(table.get_batch({1, 2, 3}, values, found), ErrInvalid);
    SAYS(table.put_batch({1, 2}, {0.5}), ErrInvalid);
}

static void fills_a_fixed_set() {
    auto set = *Set<int>::create();
    CHECK(set.set_choices(6) == Status::Ok && set.reserve(100) == Status::Ok && set.set_fixed(true) == Status::Ok);
    CHECK(*set.put_batch({-1, -2}) == 2 && set.count(TableCounter::ValueSize) == 0);
    for (int key = 0; set.insert(key) == Status::Ok;) key++;
    CHECK(set.size() == set.slots() && std::size_t(std::distance(set.begin(), set.end())) == set.size());
    const auto refused = set.find_or_insert(-3);
    CHECK(refused.status() == Status::NoRoom && *refused == nullptr);
    CHECK(set.get(-1) && !set.get(-3) && set.remove(-1) && !set.remove(-1));
}

static void saves_memory_when_dense() {
    auto table = *Table<std::uint64_t, std::uint64_t>::create(10000);
    const std::size_t by_default = table.bytes();
    CHECK(table.set_dense(true) == Status::Ok && table.count(TableCounter::Dense) == 1 && table.bytes() < by_default);
    CHECK(table.put(1, 1) == Status::Ok && table.set_dense(false) == Status::ErrInvalid);
}

int main() {
    agrees_with_a_map();
    ignores_padding_under_a_hash();
    keeps_a_hash_with_state_for_its_clones();
    takes_batches();
    fills_a_fixed_set();
    saves_memory_when_dense();
}

// Part of matchpool.hpp: the balancer.

#ifndef MATCHPOOL_BALANCER_HPP
#define MATCHPOOL_BALANCER_HPP

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "handle.hpp"
#include "placement.hpp"
#include "span.hpp"
#include "stop.hpp"

namespace matchpool {

enum class Goal : matchpool_goal {
    Even = MATCHPOOL_GOAL_EVEN,
    Cheap = MATCHPOOL_GOAL_CHEAP,
};

/// Which placement to read: the present one, or the one that the standing plan would reach.
enum class When : matchpool_when {
    Now = MATCHPOOL_WHEN_NOW,
    Planned = MATCHPOOL_WHEN_PLANNED,
};

enum class BalancerCounter : matchpool_balancer_counter {
    Servers = MATCHPOOL_BALANCER_COUNTER_SERVERS,
    Clients = MATCHPOOL_BALANCER_COUNTER_CLIENTS,
    Lists = MATCHPOOL_BALANCER_COUNTER_LISTS,
    Wanted = MATCHPOOL_BALANCER_COUNTER_WANTED,
    Placed = MATCHPOOL_BALANCER_COUNTER_PLACED,
    Steps = MATCHPOOL_BALANCER_COUNTER_STEPS,
    NewCopies = MATCHPOOL_BALANCER_COUNTER_NEW_COPIES,
    Bytes = MATCHPOOL_BALANCER_COUNTER_BYTES,
    Goal = MATCHPOOL_BALANCER_COUNTER_GOAL,
    MoveCost = MATCHPOOL_BALANCER_COUNTER_MOVE_COST,
    PerZone = MATCHPOOL_BALANCER_COUNTER_PER_ZONE,
    SpreadLists = MATCHPOOL_BALANCER_COUNTER_SPREAD_LISTS,
};

/// Spreads copies of clients over servers as evenly as can be, with the fewest moves.
///
/// Arrays whose sizes disagree are ErrInvalid, with no message.
class Balancer : public detail::Handle<matchpool_balancer, matchpool_balancer_free, matchpool_balancer_message>,
                 public detail::Stoppable<Balancer, matchpool_balancer_set_stop> {
public:
    /// In place of a list.
    static constexpr std::uint64_t every_server = MATCHPOOL_EVERY_SERVER;

    using Outlook = matchpool_outlook;
    struct Server {
        std::uint32_t weight = 0, capacity = 0, zone = 0;
    };
    struct Client {
        std::uint64_t list = 0;
        std::uint32_t copies = 0;
    };
    struct ListEntry {
        std::uint32_t server = 0, cost = 0;
    };
    struct Copy {
        std::uint64_t client = 0;
        std::uint32_t server = 0;
    };

    static Result<Balancer> create(std::uint32_t servers, std::uint64_t seed = 0) noexcept {
        return make<Balancer>(matchpool_balancer_new, servers, seed);
    }
    static Result<Balancer> load(Span<const std::uint8_t> snapshot) noexcept {
        return make<Balancer>(matchpool_balancer_load, snapshot.data(), snapshot.size());
    }
    Result<std::vector<std::uint8_t>> save() const { return list<std::uint8_t>(matchpool_balancer_save); }
    /// Gives the snapshot's size, with ErrLimit if the buffer is too small.
    Result<std::size_t> save(Span<std::uint8_t> buffer) const noexcept {
        return output<std::size_t>(matchpool_balancer_save, buffer.data(), buffer.size());
    }

    Status set_goal(Goal goal, std::uint32_t move_cost = 0) noexcept {
        return Status{matchpool_balancer_set_goal(raw_, matchpool_goal(goal), move_cost)};
    }
    Status set_per_zone(std::uint32_t copies) noexcept { return Status{matchpool_balancer_set_per_zone(raw_, copies)}; }
    Status set_spread_lists(bool spread) noexcept { return Status{matchpool_balancer_set_spread_lists(raw_, spread)}; }

    Result<std::uint32_t> add_server() noexcept { return output<std::uint32_t>(matchpool_balancer_add_server); }
    Status set_weight(std::uint32_t server, std::uint32_t weight) noexcept {
        return Status{matchpool_balancer_set_weight(raw_, server, weight)};
    }
    /// A pool's weights are real numbers. Here 0.5 would become 0, which drains the server.
    template <class Real, std::enable_if_t<std::is_floating_point_v<Real>, int> = 0>
    Status set_weight(std::uint32_t server, Real weights_are_whole_numbers) = delete;
    Status set_capacity(std::uint32_t server, std::uint32_t capacity) noexcept {
        return Status{matchpool_balancer_set_capacity(raw_, server, capacity)};
    }
    Status set_zone(std::uint32_t server, std::uint32_t zone) noexcept {
        return Status{matchpool_balancer_set_zone(raw_, server, zone)};
    }

    /// `costs` is empty, for all 0, or as long as `servers`.
    Status set_list(std::uint64_t id, Span<const std::uint32_t> servers,
                    Span<const std::uint32_t> costs = {}) noexcept {
        if (!suits(costs, servers.size())) return mismatch();
        return Status{matchpool_balancer_set_list(raw_, id, servers.data(), or_null(costs), servers.size())};
    }
    Status drop_list(std::uint64_t id) noexcept { return Status{matchpool_balancer_drop_list(raw_, id)}; }
    Status set_client(std::uint64_t client, std::uint64_t list_id, std::uint32_t copies = 1) noexcept {
        return Status{matchpool_balancer_set_client(raw_, client, list_id, copies)};
    }
    Status set_placement(std::uint64_t client, Span<const std::uint32_t> servers) noexcept {
        return Status{matchpool_balancer_set_placement(raw_, client, servers.data(), servers.size())};
    }
    Status release(std::uint64_t client) noexcept { return Status{matchpool_balancer_release(raw_, client)}; }

    Status set_list_batch(Span<const std::uint64_t> ids, Span<const std::size_t> offsets,
                          Span<const std::uint32_t> servers, Span<const std::uint32_t> costs = {}) noexcept {
        if (!detail::packed(ids.size(), offsets, servers) || !suits(costs, servers.size())) return mismatch();
        return Status{matchpool_balancer_set_list_batch(raw_, ids.data(), offsets.data(), servers.data(),
                                                        or_null(costs), ids.size())};
    }
    /// `list_ids` may be empty for every_server throughout, and `copies` for 1.
    Status set_client_batch(Span<const std::uint64_t> ids, Span<const std::uint64_t> list_ids = {},
                            Span<const std::uint32_t> copies = {}) noexcept {
        if (!suits(list_ids, ids.size()) || !suits(copies, ids.size())) return mismatch();
        return Status{
            matchpool_balancer_set_client_batch(raw_, ids.data(), or_null(list_ids), or_null(copies), ids.size())};
    }
    Status set_placement_batch(Span<const std::uint64_t> ids, Span<const std::size_t> offsets,
                               Span<const std::uint32_t> servers) noexcept {
        if (!detail::packed(ids.size(), offsets, servers)) return mismatch();
        return Status{
            matchpool_balancer_set_placement_batch(raw_, ids.data(), offsets.data(), servers.data(), ids.size())};
    }

    /// Gives the steps, which are valid until the next non-const call. They may be none, so `while (balancer.plan())`
    /// would never end, and warns: ask `plan->empty()`.
    Quantity<Span<const Move>> plan() noexcept {
        const Move *steps = nullptr;
        std::size_t size = 0;
        const Status status{matchpool_balancer_plan(raw_, &steps, &size)};
        return Result<Span<const Move>>{status, {steps, size}};
    }
    Status apply(std::size_t steps) noexcept { return Status{matchpool_balancer_apply(raw_, steps)}; }

    Result<Outlook> outlook(When when) const noexcept {
        Outlook found{};
        found.size = sizeof found;
        return {Status{matchpool_balancer_outlook(raw_, matchpool_when(when), &found)}, found};
    }
    Result<std::vector<Copy>> placements(When when = When::Now) const {
        return zip<Copy, std::uint64_t>(matchpool_balancer_placements, matchpool_when(when));
    }
    Result<std::vector<std::uint32_t>> loads(When when = When::Now) const {
        return list<std::uint32_t>(matchpool_balancer_loads, matchpool_when(when));
    }
    Quantity<std::vector<std::uint64_t>> lacking_clients(When when = When::Now) const {
        return list<std::uint64_t>(matchpool_balancer_lacking_clients, matchpool_when(when));
    }

    Result<std::vector<std::uint32_t>> query(std::uint64_t client) const {
        return list<std::uint32_t>(matchpool_balancer_query, client);
    }
    Quantity<std::uint32_t> server_load(std::uint32_t server) const noexcept {
        return output<std::uint32_t>(matchpool_balancer_server_load, server);
    }
    Result<std::vector<std::uint64_t>> clients() const { return list<std::uint64_t>(matchpool_balancer_clients); }
    Result<std::vector<std::uint64_t>> lists() const { return list<std::uint64_t>(matchpool_balancer_lists); }
    Result<std::vector<ListEntry>> get_list(std::uint64_t id) const {
        return zip<ListEntry, std::uint32_t>(matchpool_balancer_get_list, id);
    }
    Result<Client> get_client(std::uint64_t client) const noexcept {
        Client found;
        return {Status{matchpool_balancer_get_client(raw_, client, &found.list, &found.copies)}, found};
    }
    Result<Server> get_server(std::uint32_t server) const noexcept {
        Server found;
        return {Status{matchpool_balancer_get_server(raw_, server, &found.weight, &found.capacity, &found.zone)},
                found};
    }
    /// 0 if the handle is empty or has failed.
    std::uint64_t count(BalancerCounter counter) const noexcept {
        return *output<std::uint64_t>(matchpool_balancer_count, matchpool_balancer_counter(counter));
    }

private:
    template <class T>
    static bool suits(Span<T> optional, std::size_t size) noexcept {
        return optional.empty() || optional.size() == size;
    }
    template <class T>
    static T *or_null(Span<T> optional) noexcept {
        return optional.empty() ? nullptr : optional.data();
    }
    Status mismatch() const noexcept { return raw_ ? Status::ErrInvalid : Status::ErrNull; }

    /// As `list`, for a call that fills two arrays.
    template <class Pair, class First, class Call, class Argument>
    Result<std::vector<Pair>> zip(Call call, Argument argument) const {
        std::vector<std::uint32_t> seconds;
        const auto firsts =
            list<First>([&](const matchpool_balancer *raw, First *into, std::size_t room, std::size_t *needed) {
                seconds.resize(room);
                return call(raw, argument, into, seconds.data(), room, needed);
            });
        std::vector<Pair> pairs(firsts->size());
        for (std::size_t at = 0; at < pairs.size(); at++) pairs[at] = {(*firsts)[at], seconds[at]};
        return {firsts.status(), std::move(pairs)};
    }
};

}  // namespace matchpool

#endif  // MATCHPOOL_BALANCER_HPP

// Part of matchpool.hpp: the pool.

#ifndef MATCHPOOL_POOL_HPP
#define MATCHPOOL_POOL_HPP

#include <cstddef>
#include <cstdint>
#include <vector>

#include "handle.hpp"
#include "placement.hpp"
#include "span.hpp"
#include "stop.hpp"

namespace matchpool {

enum class Choice : matchpool_choice {
    Default = MATCHPOOL_CHOICE_DEFAULT,
    Spread = MATCHPOOL_CHOICE_SPREAD,
    Pack = MATCHPOOL_CHOICE_PACK,
};

enum class Counter : matchpool_counter {
    Placed = MATCHPOOL_COUNTER_PLACED,
    Waiting = MATCHPOOL_COUNTER_WAITING,
    Accepted = MATCHPOOL_COUNTER_ACCEPTED,
    Refused = MATCHPOOL_COUNTER_REFUSED,
    Moves = MATCHPOOL_COUNTER_MOVES,
    Now = MATCHPOOL_COUNTER_NOW,
    Servers = MATCHPOOL_COUNTER_SERVERS,
    Bytes = MATCHPOOL_COUNTER_BYTES,
    Evictions = MATCHPOOL_COUNTER_EVICTIONS,
    EdgesScanned = MATCHPOOL_COUNTER_EDGES_SCANNED,
    LongestPath = MATCHPOOL_COUNTER_LONGEST_PATH,
    MostChanges = MATCHPOOL_COUNTER_MOST_CHANGES,
};

/// What an insert can take beside candidates: `InsertOptions().priority(2).pinned()`.
class InsertOptions {
public:
    InsertOptions() noexcept { raw_.size = sizeof raw_; }

    InsertOptions &priority(std::int32_t value) noexcept {
        raw_.priority = value;
        return *this;
    }
    InsertOptions &duration(std::uint64_t ticks) noexcept {
        raw_.duration = ticks;
        return *this;
    }
    InsertOptions &pinned(bool pin = true) noexcept {
        raw_.flags = (raw_.flags & ~std::uint32_t{MATCHPOOL_INSERT_PIN}) | (pin ? MATCHPOOL_INSERT_PIN : 0u);
        return *this;
    }
    /// The candidate on which the client already runs.
    InsertOptions &adopt(std::uint32_t server) noexcept {
        raw_.flags |= MATCHPOOL_INSERT_ADOPT;
        raw_.server = server;
        return *this;
    }

private:
    friend class Pool;

    InsertOptions &on_list(std::uint64_t id) noexcept {
        raw_.flags |= MATCHPOOL_INSERT_LIST;
        raw_.list = id;
        return *this;
    }

    matchpool_insert_options raw_{};
};

/// Clients on servers, each placed as it arrives.
class Pool : public detail::Handle<matchpool_pool, matchpool_free, matchpool_message>,
             public detail::Stoppable<Pool, matchpool_set_stop> {
public:
    static Result<Pool> create(Policy policy, std::uint32_t servers, std::uint64_t seed = 0) noexcept {
        return make<Pool>(matchpool_new, matchpool_policy(policy), servers, seed);
    }
    static Result<Pool> load(Span<const std::uint8_t> snapshot) noexcept {
        return make<Pool>(matchpool_load, snapshot.data(), snapshot.size());
    }
    Result<std::vector<std::uint8_t>> save() const { return list<std::uint8_t>(matchpool_save); }
    /// Gives the snapshot's size, with ErrLimit if the buffer is too small.
    Result<std::size_t> save(Span<std::uint8_t> buffer) const noexcept {
        return output<std::size_t>(matchpool_save, buffer.data(), buffer.size());
    }

    /// Gives the client's server. It is false for Waiting too, though the client is kept.
    Result<std::uint32_t> insert(std::uint64_t client, Span<const std::uint32_t> candidates) noexcept {
        return output<std::uint32_t>(matchpool_insert, client, candidates.data(), candidates.size());
    }
    Result<std::uint32_t> insert(std::uint64_t client, Span<const std::uint32_t> candidates,
                                 const InsertOptions &options) noexcept {
        return output<std::uint32_t>(matchpool_insert_with, client, candidates.data(), candidates.size(),
                                     &options.raw_);
    }
    /// As `insert`, with the servers of a list for its candidates.
    Result<std::uint32_t> insert_on_list(std::uint64_t client, std::uint64_t list_id,
                                         InsertOptions options = {}) noexcept {
        return insert(client, {}, options.on_list(list_id));
    }
    /// Gives the number handled, whatever the status. `servers` and `statuses` are empty or as long as `clients`.
    /// Arrays whose sizes disagree are ErrInvalid, with no message, here and in the other batches.
    Result<std::size_t> insert_batch(Span<const std::uint64_t> clients, Span<const std::size_t> offsets,
                                     Span<const std::uint32_t> candidates, Span<std::uint32_t> servers = {},
                                     Span<Status> statuses = {}) noexcept {
        const auto fits = [&](std::size_t size) { return size == 0 || size == clients.size(); };
        if (!detail::packed(clients.size(), offsets, candidates) || !fits(servers.size()) || !fits(statuses.size())) {
            return {mismatch(), 0};
        }
        return output<std::size_t>(matchpool_insert_batch, clients.data(), offsets.data(), candidates.data(),
                                   clients.size(),
                                   statuses.empty() ? nullptr : reinterpret_cast<matchpool_status *>(statuses.data()),
                                   servers.empty() ? nullptr : servers.data());
    }
    Status insert_group(Span<const std::uint64_t> clients, Span<const std::size_t> offsets,
                        Span<const std::uint32_t> candidates) noexcept {
        if (!detail::packed(clients.size(), offsets, candidates)) return mismatch();
        return Status{matchpool_insert_group(raw_, clients.data(), offsets.data(), candidates.data(), clients.size())};
    }
    /// With a priority, it evicts lower ones if that makes room for all.
    Status insert_group(Span<const std::uint64_t> clients, Span<const std::size_t> offsets,
                        Span<const std::uint32_t> candidates, const InsertOptions &options) noexcept {
        if (!detail::packed(clients.size(), offsets, candidates)) return mismatch();
        return Status{matchpool_insert_group_with(raw_, clients.data(), offsets.data(), candidates.data(),
                                                  clients.size(), &options.raw_)};
    }
    Status insert_group_on_list(Span<const std::uint64_t> clients, std::uint64_t list_id,
                                InsertOptions options = {}) noexcept {
        options.on_list(list_id);
        return Status{
            matchpool_insert_group_with(raw_, clients.data(), nullptr, nullptr, clients.size(), &options.raw_)};
    }
    Result<std::uint32_t> replace_candidates(std::uint64_t client, Span<const std::uint32_t> candidates) noexcept {
        return output<std::uint32_t>(matchpool_replace_candidates, client, candidates.data(), candidates.size());
    }
    Status release(std::uint64_t client) noexcept { return Status{matchpool_release(raw_, client)}; }
    Status tick(std::uint64_t ticks = 1) noexcept { return Status{matchpool_tick(raw_, ticks)}; }
    Status renew(std::uint64_t client, std::uint64_t ticks = 0) noexcept {
        return Status{matchpool_renew(raw_, client, ticks)};
    }
    Status pin(std::uint64_t client) noexcept { return Status{matchpool_pin(raw_, client)}; }
    Status unpin(std::uint64_t client) noexcept { return Status{matchpool_unpin(raw_, client)}; }

    Status set_list(std::uint64_t id, Span<const std::uint32_t> servers) noexcept {
        return Status{matchpool_set_list(raw_, id, servers.data(), servers.size())};
    }
    Status list_add(std::uint64_t id, std::uint32_t server) noexcept {
        return Status{matchpool_list_add(raw_, id, server)};
    }
    Status list_remove(std::uint64_t id, std::uint32_t server) noexcept {
        return Status{matchpool_list_remove(raw_, id, server)};
    }
    Status drop_list(std::uint64_t id) noexcept { return Status{matchpool_drop_list(raw_, id)}; }

    /// Valid until the next non-const call: copy it before a loop over it changes the pool.
    Span<const Move> moves() const noexcept {
        const Move *first = nullptr;
        std::size_t size = 0;
        matchpool_moves(raw_, &first, &size);
        return {first, size};
    }

    Status set_duration(std::uint64_t ticks) noexcept { return Status{matchpool_set_duration(raw_, ticks)}; }
    Status set_refill(std::uint64_t period, std::uint32_t amount, double chance = 1) noexcept {
        return Status{matchpool_set_refill(raw_, period, amount, chance)};
    }
    Status set_waiting(bool wait) noexcept { return Status{matchpool_set_waiting(raw_, wait)}; }
    Status set_fallback(bool fall_back) noexcept { return Status{matchpool_set_fallback(raw_, fall_back)}; }
    Status set_choice(Choice choice) noexcept { return Status{matchpool_set_choice(raw_, matchpool_choice(choice))}; }
    Status set_move_limit(std::uint32_t limit) noexcept { return Status{matchpool_set_move_limit(raw_, limit)}; }
    Status set_capacity(std::uint32_t server, std::uint32_t capacity) noexcept {
        return Status{matchpool_set_capacity(raw_, server, capacity)};
    }
    Status set_budget(std::uint32_t server, std::uint32_t units) noexcept {
        return Status{matchpool_set_budget(raw_, server, units)};
    }
    Status set_weight(std::uint32_t server, double weight) noexcept {
        return Status{matchpool_set_weight(raw_, server, weight)};
    }
    Result<std::uint32_t> add_server(std::uint32_t capacity = 1) noexcept {
        return output<std::uint32_t>(matchpool_add_server, capacity);
    }
    Status reserve(std::size_t clients, std::size_t edges) noexcept {
        return Status{matchpool_reserve(raw_, clients, edges)};
    }
    Status shrink() noexcept { return Status{matchpool_shrink(raw_)}; }

    Result<std::uint32_t> query(std::uint64_t client) const noexcept {
        return output<std::uint32_t>(matchpool_query, client);
    }
    /// 0 if the handle is empty or has failed, as are the other plain numbers in this file.
    std::uint64_t count(Counter counter) const noexcept {
        return *output<std::uint64_t>(matchpool_count, matchpool_counter(counter));
    }
    Policy policy() const noexcept { return Policy{*output<matchpool_policy>(matchpool_get_policy)}; }
    Choice choice() const noexcept { return Choice{*output<matchpool_choice>(matchpool_get_choice)}; }
    double weight_earned() const noexcept { return *output<double>(matchpool_weight_earned); }
    Quantity<std::uint32_t> units_left(std::uint32_t server) const noexcept {
        return output<std::uint32_t>(matchpool_units_left, server);
    }
    Quantity<std::uint32_t> server_load(std::uint32_t server) const noexcept {
        return output<std::uint32_t>(matchpool_server_load, server);
    }
    Quantity<std::uint32_t> server_capacity(std::uint32_t server) const noexcept {
        return output<std::uint32_t>(matchpool_server_capacity, server);
    }
    Quantity<std::int32_t> client_priority(std::uint64_t client) const noexcept {
        return output<std::int32_t>(matchpool_client_priority, client);
    }
    /// False for a client that is not there.
    bool is_pinned(std::uint64_t client) const noexcept { return *client_pinned(client); }
    Result<bool> client_pinned(std::uint64_t client) const noexcept {
        return output<bool>(matchpool_client_pinned, client);
    }
    Quantity<std::uint64_t> client_lease_end(std::uint64_t client) const noexcept {
        return output<std::uint64_t>(matchpool_client_lease_end, client);
    }
    Result<std::vector<std::uint32_t>> client_candidates(std::uint64_t client) const {
        return list<std::uint32_t>(matchpool_client_candidates, client);
    }
    /// NotFound also for a client that is on no list.
    Result<std::uint64_t> client_list(std::uint64_t client) const noexcept {
        return output<std::uint64_t>(matchpool_client_list, client);
    }
    Result<std::vector<std::uint32_t>> list_servers(std::uint64_t id) const {
        return list<std::uint32_t>(matchpool_list_servers, id);
    }
    Result<std::vector<std::uint64_t>> lists() const { return list<std::uint64_t>(matchpool_lists); }
    Result<std::vector<std::uint64_t>> clients() const { return list<std::uint64_t>(matchpool_clients); }
    Quantity<std::vector<std::uint64_t>> clients_on(std::uint32_t server) const {
        return list<std::uint64_t>(matchpool_clients_on, server);
    }
    Quantity<std::vector<std::uint64_t>> waiting_clients() const {
        return list<std::uint64_t>(matchpool_waiting_clients);
    }
    Quantity<std::vector<std::uint32_t>> bottleneck(Span<const std::uint32_t> candidates) const {
        return list<std::uint32_t>(matchpool_bottleneck, candidates.data(), candidates.size());
    }

private:
    /// The tick empties the move list, so that the previous call's moves are not applied twice.
    Status mismatch() noexcept {
        const Status status = tick(0);
        return status == Status::Ok ? Status::ErrInvalid : status;
    }
};

}  // namespace matchpool

#endif  // MATCHPOOL_POOL_HPP

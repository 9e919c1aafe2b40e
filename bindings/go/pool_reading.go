package matchpool

/*
#cgo noescape matchpool_moves
#cgo nocallback matchpool_moves
#cgo noescape matchpool_query
#cgo nocallback matchpool_query
#cgo noescape matchpool_count
#cgo nocallback matchpool_count
#cgo noescape matchpool_server_load
#cgo nocallback matchpool_server_load
#cgo noescape matchpool_units_left
#cgo nocallback matchpool_units_left
#include <matchpool.h>
*/
import "C"

// Moves gives every placement that the latest change altered, a newcomer's too. Carried out in order, none overfills a
// server. Goroutines that share a pool need a lock of their own around a change and its Moves.
func (p *Pool) Moves() ([]Move, error) { return p.AppendMoves(nil) }

// AppendMoves is [Pool.Moves] with a slice to append to, and allocates nothing if that has room.
func (p *Pool) AppendMoves(moves []Move) ([]Move, error) {
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		var first *C.matchpool_move
		var count C.size_t
		status := C.matchpool_moves(raw, &first, &count)
		moves = appendMoves(moves, first, count)
		return status
	})
	return moves, err
}

// Counter names a number that [Pool.Count] reads.
type Counter uint32

// The counters of a pool.
const (
	CounterPlaced       Counter = C.MATCHPOOL_COUNTER_PLACED        // Clients on a server now.
	CounterWaiting      Counter = C.MATCHPOOL_COUNTER_WAITING       // Clients waiting now.
	CounterAccepted     Counter = C.MATCHPOOL_COUNTER_ACCEPTED      // Inserts that placed their client.
	CounterRefused      Counter = C.MATCHPOOL_COUNTER_REFUSED       // Inserts that found no room.
	CounterMoves        Counter = C.MATCHPOOL_COUNTER_MOVES         // Moves from one server to another.
	CounterNow          Counter = C.MATCHPOOL_COUNTER_NOW           // The clock.
	CounterServers      Counter = C.MATCHPOOL_COUNTER_SERVERS       // Servers.
	CounterBytes        Counter = C.MATCHPOOL_COUNTER_BYTES         // Bytes of memory held.
	CounterEvictions    Counter = C.MATCHPOOL_COUNTER_EVICTIONS     // Clients evicted or requeued.
	CounterEdgesScanned Counter = C.MATCHPOOL_COUNTER_EDGES_SCANNED // Candidates that searches looked at.
	CounterLongestPath  Counter = C.MATCHPOOL_COUNTER_LONGEST_PATH  // The most moves to place one client.
	CounterMostChanges  Counter = C.MATCHPOOL_COUNTER_MOST_CHANGES  // The most clients taken off one server.
)

// Count reads a counter.
func (p *Pool) Count(counter Counter) (uint64, error) {
	var value C.uint64_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_count(raw, C.matchpool_counter(counter), &value)
	})
	return uint64(value), err
}

// Query gives a client's server, or [NoServer] with [ErrWaiting] or [ErrNotFound].
func (p *Pool) Query(client uint64) (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_query(raw, C.uint64_t(client), &server)
	})
	return uint32(server), err
}

// Policy gives the policy that the pool was made with.
func (p *Pool) Policy() (Policy, error) {
	var policy C.matchpool_policy
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_get_policy(raw, &policy)
	})
	return Policy(policy), err
}

// WeightEarned gives the sum, over all placements so far, of the weight that the server then had.
func (p *Pool) WeightEarned() (float64, error) {
	var weight C.double
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_weight_earned(raw, &weight)
	})
	return float64(weight), err
}

// UnitsLeft gives a server's budget under refills, and else its capacity less its load, or 0 if that is negative.
func (p *Pool) UnitsLeft(server uint32) (uint32, error) {
	var units C.uint32_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_units_left(raw, C.uint32_t(server), &units)
	})
	return uint32(units), err
}

// ServerLoad gives the number of clients on a server.
func (p *Pool) ServerLoad(server uint32) (uint32, error) {
	var load C.uint32_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_server_load(raw, C.uint32_t(server), &load)
	})
	return uint32(load), err
}

// ServerCapacity gives a server's capacity.
func (p *Pool) ServerCapacity(server uint32) (uint32, error) {
	var capacity C.uint32_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_server_capacity(raw, C.uint32_t(server), &capacity)
	})
	return uint32(capacity), err
}

// ClientPriority gives the priority of a placed or waiting client.
func (p *Pool) ClientPriority(client uint64) (int32, error) {
	var priority C.int32_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_client_priority(raw, C.uint64_t(client), &priority)
	})
	return int32(priority), err
}

// ClientPinned tells whether a client is pinned, or will be once it is placed.
func (p *Pool) ClientPinned(client uint64) (bool, error) {
	var pinned C.bool
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_client_pinned(raw, C.uint64_t(client), &pinned)
	})
	return bool(pinned), err
}

// ClientLeaseEnd gives the time at which a client's lease ends, or 0 if it waits or is held until released.
func (p *Pool) ClientLeaseEnd(client uint64) (uint64, error) {
	var end C.uint64_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_client_lease_end(raw, C.uint64_t(client), &end)
	})
	return uint64(end), err
}

// ClientCandidates gives a client's candidates as it listed them, without repeats.
func (p *Pool) ClientCandidates(client uint64) ([]uint32, error) {
	return readAll(p.handle, 8, func(raw rawPool, items []uint32, needed *C.size_t) C.matchpool_status {
		return C.matchpool_client_candidates(raw, C.uint64_t(client), uint32s(items), size(items), needed)
	})
}

// Clients gives every kept client, placed or waiting, in no promised order.
func (p *Pool) Clients() ([]uint64, error) {
	return readAll(p.handle, 0, func(raw rawPool, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_clients(raw, uint64s(items), size(items), needed)
	})
}

// ClientsOn gives the clients on one server, in no promised order.
func (p *Pool) ClientsOn(server uint32) ([]uint64, error) {
	return readAll(p.handle, 0, func(raw rawPool, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_clients_on(raw, C.uint32_t(server), uint64s(items), size(items), needed)
	})
}

// WaitingClients gives those who wait: highest priority first, then longest wait.
func (p *Pool) WaitingClients() ([]uint64, error) {
	return readAll(p.handle, 0, func(raw rawPool, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_waiting_clients(raw, uint64s(items), size(items), needed)
	})
}

// Bottleneck tells why these candidates have no room: one more unit on any of the servers that it gives would make
// some. It gives none if there is room. Moving policies.
func (p *Pool) Bottleneck(candidates []uint32) ([]uint32, error) {
	return readAll(p.handle, 0, func(raw rawPool, items []uint32, needed *C.size_t) C.matchpool_status {
		return C.matchpool_bottleneck(raw, uint32s(candidates), size(candidates), uint32s(items), size(items), needed)
	})
}

// Choice gives the present choice: see [Pool.SetChoice].
func (p *Pool) Choice() (Choice, error) {
	var choice C.matchpool_choice
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_get_choice(raw, &choice)
	})
	return Choice(choice), err
}

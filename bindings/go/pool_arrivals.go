package matchpool

// The directives let the arguments of the frequent calls stay on the stack.

/*
#cgo noescape matchpool_insert
#cgo nocallback matchpool_insert
#cgo noescape matchpool_insert_with_priority
#cgo nocallback matchpool_insert_with_priority
#cgo noescape matchpool_insert_with
#cgo nocallback matchpool_insert_with
#include "callbacks.h"
*/
import "C"

import "context"

// Insert places a new client on one of its candidates, moving others if the policy does that, and gives its server.
// Otherwise it gives [NoServer] with [ErrNoRoom], [ErrExists] or, if the pool has kept the client, [ErrWaiting].
func (p *Pool) Insert(client uint64, candidates []uint32) (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert(raw, C.uint64_t(client), uint32s(candidates), size(candidates), &server)
	})
	return uint32(server), err
}

// InsertWithPriority is [Pool.Insert], which uses priority 0, with another. If no moves make room, it evicts the client
// of lowest priority whose leaving does, provided that this priority is lower. Moving policies.
func (p *Pool) InsertWithPriority(client uint64, candidates []uint32, priority int32) (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert_with_priority(
			raw, C.uint64_t(client), uint32s(candidates), size(candidates), C.int32_t(priority), &server)
	})
	return uint32(server), err
}

// InsertOptions adds to an insert. The zero value adds nothing.
type InsertOptions struct {
	Priority int32  // See [Pool.InsertWithPriority].
	Duration uint64 // The length of this client's lease; 0 for the pool's.
	Pin      bool   // Pins the client as soon as it is placed: see [Pool.Pin].
	Adopt    bool   // Puts the client on Server, where it already runs. Nobody moves, waits or is evicted.
	Server   uint32 // One of the candidates; read only with Adopt.
}

func (o InsertOptions) raw() C.matchpool_insert_options {
	raw := C.matchpool_insert_options{
		size:     C.sizeof_matchpool_insert_options,
		duration: C.uint64_t(o.Duration),
		priority: C.int32_t(o.Priority),
		server:   C.uint32_t(o.Server),
	}
	if o.Pin {
		raw.flags |= C.MATCHPOOL_INSERT_PIN
	}
	if o.Adopt {
		raw.flags |= C.MATCHPOOL_INSERT_ADOPT
	}
	return raw
}

// InsertWith is [Pool.Insert] with options.
func (p *Pool) InsertWith(client uint64, candidates []uint32, options InsertOptions) (uint32, error) {
	return p.insertWith(client, candidates, options.raw())
}

func (p *Pool) insertWith(client uint64, candidates []uint32, options C.matchpool_insert_options) (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert_with(
			raw, C.uint64_t(client), uint32s(candidates), size(candidates), &options, &server)
	})
	return uint32(server), err
}

// Arrival is one client of a batch or a group.
type Arrival struct {
	Client     uint64   `json:"client"`
	Candidates []uint32 `json:"candidates"`
}

func (a *Arrival) row() (uint64, []uint32) { return a.Client, a.Candidates }

// Outcome is what became of one client of a batch.
type Outcome struct {
	Status Status // What Insert would have said.
	Server uint32 // Where it is when the batch ends, or NoServer.
}

// InsertBatch inserts independent clients in order, in one call to the library. [Pool.Moves] has the changes of all.
//
// An ordinary outcome, such as [ErrNoRoom], is only that client's Status. A candidate out of range stops the batch
// before it begins. Any other error, or the end of the context, stops it at some client: those before it are kept, and
// their outcomes given.
func (p *Pool) InsertBatch(ctx context.Context, arrivals []Arrival) ([]Outcome, error) {
	flat := flatten(arrivals, (*Arrival).row)
	statuses, servers := make([]Status, len(arrivals)), make([]uint32, len(arrivals))
	var done C.size_t
	install := func(raw rawPool, done C.uintptr_t) { C.set_go_pool_stop(raw, done) }
	err := p.handle.changeUntil(ctx, install, func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert_batch(raw, uint64s(flat.ids), &flat.offsets[0], uint32s(flat.servers),
			size(arrivals), (*C.matchpool_status)(start(statuses)), uint32s(servers), &done)
	})
	outcomes := make([]Outcome, done)
	for i := range outcomes {
		outcomes[i] = Outcome{statuses[i], servers[i]}
	}
	return outcomes, err
}

// InsertGroup places all of these clients, or gives [ErrNoRoom] or [ErrExists] and changes nothing. A group neither
// waits nor evicts. [Pool.Moves] tells where each member went. Moving policies.
func (p *Pool) InsertGroup(members []Arrival) error {
	flat := flatten(members, (*Arrival).row)
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert_group(raw, uint64s(flat.ids), &flat.offsets[0], uint32s(flat.servers), size(members))
	})
}

// Reserve makes room for so many clients with so many candidates among them, counting those already kept.
func (p *Pool) Reserve(clients, edges int) error {
	if clients < 0 || edges < 0 {
		return &Error{ErrInvalid, "the room to reserve is negative"}
	}
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_reserve(raw, C.size_t(clients), C.size_t(edges))
	})
}

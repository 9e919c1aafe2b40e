package matchpool

// #include "callbacks.h"
import "C"

import "context"

// Plan gives the steps from what is true now to the best placement, and none if nothing can be bettered. You may stop
// after any step. The plan stands until the next edit or [Balancer.Apply].
//
// If the context ends first, Plan gives its error and has changed nothing.
func (b *Balancer) Plan(ctx context.Context) ([]Move, error) {
	var steps []Move
	install := func(raw rawBalancer, done C.uintptr_t) { C.set_go_balancer_stop(raw, done) }
	err := b.handle.changeUntil(ctx, install, func(raw rawBalancer) C.matchpool_status {
		var first *C.matchpool_move
		var count C.size_t
		status := C.matchpool_balancer_plan(raw, &first, &count)
		steps = appendMoves(nil, first, count)
		return status
	})
	return steps, err
}

// Apply takes the first count steps of the standing plan as done, and ends that plan.
func (b *Balancer) Apply(count int) error {
	if count < 0 {
		return &Error{ErrInvalid, "the count of steps is negative"}
	}
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_apply(raw, C.size_t(count))
	})
}

// When picks the placement that a method reads.
type When uint32

// The two placements.
const (
	Now     When = C.MATCHPOOL_WHEN_NOW     // The present one.
	Planned When = C.MATCHPOOL_WHEN_PLANNED // The one after all of the standing plan; ErrInvalid if none stands.
)

// Share is a server's load over its weight, as an exact fraction.
type Share struct{ Load, Weight uint32 }

// Outlook tells how good a placement is.
type Outlook struct {
	Placed          uint64 // Copies on servers.
	Lacking         uint64 // Copies that clients want beyond those that they have.
	LackingClients  uint64 // Clients that have fewer copies than they want.
	CrowdedClients  uint64 // Clients with more copies in one zone than PerZone.
	Misplaced       uint64 // Copies off their client's list, or on a server of weight 0.
	Cost            uint64 // The sum of the other copies' costs, without MoveCost.
	NewCopies       uint64 // Pairs of client and server that do not hold now.
	Least, Greatest Share  // Among the servers of weight above 0; zero if there is none.
}

// Outlook sums up a placement.
func (b *Balancer) Outlook(when When) (Outlook, error) {
	o := C.matchpool_outlook{size: C.sizeof_matchpool_outlook}
	err := b.handle.read(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_outlook(raw, C.matchpool_when(when), &o)
	})
	return Outlook{
		Placed:         uint64(o.placed),
		Lacking:        uint64(o.lacking),
		LackingClients: uint64(o.lacking_clients),
		CrowdedClients: uint64(o.crowded_clients),
		Misplaced:      uint64(o.misplaced),
		Cost:           uint64(o.cost),
		NewCopies:      uint64(o.new_copies),
		Least:          Share{uint32(o.least_load), uint32(o.least_weight)},
		Greatest:       Share{uint32(o.greatest_load), uint32(o.greatest_weight)},
	}, err
}

// Placements gives the servers of every client that has a copy.
func (b *Balancer) Placements(when When) ([]Placement, error) {
	var servers []uint32
	clients, err := readAll(b.handle, 0, func(raw rawBalancer, items []uint64, needed *C.size_t) C.matchpool_status {
		servers = make([]uint32, len(items))
		return C.matchpool_balancer_placements(
			raw, C.matchpool_when(when), uint64s(items), uint32s(servers), size(items), needed)
	})
	var placements []Placement
	first := 0
	for end := 1; end <= len(clients); end++ {
		if end == len(clients) || clients[end] != clients[first] {
			placements = append(placements, Placement{clients[first], servers[first:end:end]})
			first = end
		}
	}
	return placements, err
}

// Loads gives every server's load, by its number.
func (b *Balancer) Loads(when When) ([]uint32, error) {
	return readAll(b.handle, 0, func(raw rawBalancer, items []uint32, needed *C.size_t) C.matchpool_status {
		return C.matchpool_balancer_loads(raw, C.matchpool_when(when), uint32s(items), size(items), needed)
	})
}

// LackingClients gives the clients that have fewer copies than they want, in no promised order.
func (b *Balancer) LackingClients(when When) ([]uint64, error) {
	return readAll(b.handle, 0, func(raw rawBalancer, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_balancer_lacking_clients(raw, C.matchpool_when(when), uint64s(items), size(items), needed)
	})
}

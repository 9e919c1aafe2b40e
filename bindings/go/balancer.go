package matchpool

// #include <matchpool.h>
import "C"

import "cmp"

// EveryServer stands in for a list: every server, those added later too, each at cost 0.
const EveryServer uint64 = C.MATCHPOOL_EVERY_SERVER

// The limits of a balancer.
const (
	BalancerMaxServers     = C.MATCHPOOL_BALANCER_MAX_SERVERS
	BalancerMaxClients     = C.MATCHPOOL_BALANCER_MAX_CLIENTS
	BalancerMaxLists       = C.MATCHPOOL_BALANCER_MAX_LISTS
	BalancerMaxListEntries = C.MATCHPOOL_BALANCER_MAX_LIST_ENTRIES // The servers of all lists together.
	BalancerMaxCopies      = C.MATCHPOOL_BALANCER_MAX_COPIES       // Of one client.
	BalancerMaxTotalCopies = C.MATCHPOOL_BALANCER_MAX_TOTAL_COPIES // Of all clients together.
)

// Goal says which of evenness and cost counts first in a plan.
type Goal uint32

// The goals.
const (
	GoalEven  Goal = C.MATCHPOOL_GOAL_EVEN  // The cheapest of the most even placements.
	GoalCheap Goal = C.MATCHPOOL_GOAL_CHEAP // The most even of the cheapest.
)

// Balancer spreads copies of clients over servers as evenly as can be, with the fewest moves. Tell it what is wanted
// and what is true now, in any number of edits; then [Balancer.Plan], carry out the steps, and [Balancer.Apply] them.
//
// The zero Balancer is ready for [Balancer.UnmarshalBinary] only.
type Balancer struct{ handle *handle[rawBalancer] }

type rawBalancer = *C.matchpool_balancer

var balancerKind = &kind[rawBalancer]{
	free:    func(raw rawBalancer) { C.matchpool_balancer_free(raw) },
	message: func(raw rawBalancer) *C.char { return C.matchpool_balancer_message(raw) },
}

// BalancerOptions are the settings of a new balancer. All but the seed have setters too.
type BalancerOptions struct {
	Goal        Goal   // GoalEven if 0.
	MoveCost    uint32 // See [Balancer.SetGoal].
	PerZone     uint32 // See [Balancer.SetPerZone]; 1 if 0.
	SpreadLists bool   // See [Balancer.SetSpreadLists].
	Seed        uint64 // Settles ties, and how ids are hashed. Draw it at random if others choose your ids.
}

// NewBalancer makes a balancer of the servers 0 to servers-1, each of weight 1, in zone 0 and with no limit on its
// load. The options may be nil.
func NewBalancer(servers uint32, options *BalancerOptions) (*Balancer, error) {
	options = cmp.Or(options, &BalancerOptions{})
	h, err := balancerKind.open(func(out *rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_new(C.uint32_t(servers), C.uint64_t(options.Seed), out)
	})
	if err != nil {
		return nil, err
	}
	b := &Balancer{h}
	err = cmp.Or(
		b.SetGoal(cmp.Or(options.Goal, GoalEven), options.MoveCost),
		b.SetPerZone(cmp.Or(options.PerZone, 1)),
		b.SetSpreadLists(options.SpreadLists),
	)
	if err != nil {
		b.Close()
		return nil, err
	}
	return b, nil
}

// Close frees the balancer, once the calls under way have ended. It may be called again, and always gives nil.
func (b *Balancer) Close() error { return b.handle.close() }

// MarshalBinary gives a snapshot of all but the latest plan, which every later release can load, in any language.
func (b *Balancer) MarshalBinary() ([]byte, error) {
	return readAll(b.handle, 0, func(raw rawBalancer, buffer []byte, needed *C.size_t) C.matchpool_status {
		return C.matchpool_balancer_save(raw, start(buffer), size(buffer), needed)
	})
}

// UnmarshalBinary makes the balancer that of a snapshot. Other bytes give [ErrCorrupt] and change nothing.
func (b *Balancer) UnmarshalBinary(snapshot []byte) error {
	return balancerKind.load(&b.handle, func(out *rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_load(start(snapshot), size(snapshot), out)
	})
}

// Clone makes an independent balancer, which will plan just as this one. It has no plan yet.
func (b *Balancer) Clone() (*Balancer, error) { return clone(b) }

// SetGoal sets the goal, and what each new copy adds to the cost.
func (b *Balancer) SetGoal(goal Goal, moveCost uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_goal(raw, C.matchpool_goal(goal), C.uint32_t(moveCost))
	})
}

// SetPerZone sets how many copies of one client may share a zone at no loss of spread.
func (b *Balancer) SetPerZone(copies uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_per_zone(raw, C.uint32_t(copies))
	})
}

// SetSpreadLists adds an aim just before the fewest moves: each list's clients spread over its servers by weight, as a
// topic's partitions should over consumers. Only clients that want one copy count.
func (b *Balancer) SetSpreadLists(spread bool) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_spread_lists(raw, C.bool(spread))
	})
}

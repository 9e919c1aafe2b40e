package matchpool

// #include <matchpool.h>
import "C"

// SetDuration makes the pool forget each client so many ticks after it gained its place. With 0, the default, a client
// is held until it is released. Before the first insert only.
func (p *Pool) SetDuration(ticks uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_duration(raw, C.uint64_t(ticks))
	})
}

// SetRefill makes units a budget, which a placement spends for good. Every period ticks, each server gains amount with
// that chance, up to its capacity. Irrevocable policies but OCR, and before the first insert only.
func (p *Pool) SetRefill(period uint64, amount uint32, chance float64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_refill(raw, C.uint64_t(period), C.uint32_t(amount), C.double(chance))
	})
}

// SetWaiting makes the pool keep clients that find no room or lose it, and place them once it can: highest priority
// first, then fewest moves, then longest wait. Moving policies, and before the first insert only.
func (p *Pool) SetWaiting(wait bool) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_waiting(raw, C.bool(wait))
	})
}

// SetFallback says whether OCR takes the lowest free candidate when the one that it selected is busy, as it does by
// default. Before the first insert only.
func (p *Pool) SetFallback(fallBack bool) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_fallback(raw, C.bool(fallBack))
	})
}

// SetCapacity sets how many clients a server, or [AllServers], holds; 0 drains it. Below the load, a moving policy
// moves clients away and evicts the fewest, and an irrevocable one lets them stay until they end.
func (p *Pool) SetCapacity(server, capacity uint32) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_capacity(raw, C.uint32_t(server), C.uint32_t(capacity))
	})
}

// SetBudget sets the units that a server, or [AllServers], has now. Only with refills.
func (p *Pool) SetBudget(server, units uint32) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_budget(raw, C.uint32_t(server), C.uint32_t(units))
	})
}

// SetWeight sets what a placement on a server, or on [AllServers], earns; 1 by default. OCR and Ranking.
func (p *Pool) SetWeight(server uint32, weight float64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_weight(raw, C.uint32_t(server), C.double(weight))
	})
}

// AddServer adds a server and gives its number, which is the next in order.
func (p *Pool) AddServer(capacity uint32) (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_add_server(raw, C.uint32_t(capacity), &server)
	})
	return uint32(server), err
}

// SetMoveLimit sets the most clients that placing one newcomer may move; [math.MaxUint32], the default, is no limit.
// ShortestPath, without waiting or priorities.
func (p *Pool) SetMoveLimit(moves uint32) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_move_limit(raw, C.uint32_t(moves))
	})
}

// Choice is which server a client takes when several of its candidates have room.
type Choice uint32

// The choices.
const (
	ChoiceDefault Choice = C.MATCHPOOL_CHOICE_DEFAULT // Whichever the policy finds.
	ChoiceSpread  Choice = C.MATCHPOOL_CHOICE_SPREAD  // One with the least (load + 1) / capacity.
	ChoicePack    Choice = C.MATCHPOOL_CHOICE_PACK    // One with the greatest.
)

// SetChoice sets the choice from now on, and moves nobody. ShortestPath and BinaryBFS.
func (p *Pool) SetChoice(choice Choice) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_choice(raw, C.matchpool_choice(choice))
	})
}

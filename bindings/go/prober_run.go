package matchpool

// #include <matchpool.h>
import "C"

import "context"

// Arrive starts an arrival without a forecast, and drops the offers left for the one before. Its probes will cost at
// most patience, which may be infinite.
func (p *Prober) Arrive(ctx context.Context, edges []Edge, patience float64) error {
	return p.changeUntil(ctx, func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_arrive(raw, rawEdges(edges), size(edges), C.double(patience))
	})
}

// ArriveAs starts the arrival that turned out as this row of the solved forecast. Each comes once a run, in any order.
func (p *Prober) ArriveAs(ctx context.Context, row uint32) error {
	return p.changeUntil(ctx, func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_arrive_as(raw, C.uint32_t(row))
	})
}

// Next gives the server to make the next offer to, whose answer must be reported before anything else. It gives
// [ErrDone] once one has accepted or none is left to try.
func (p *Prober) Next() (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_next(raw, &server)
	})
	return uint32(server), err
}

// Report tells the answer to the latest offer. An acceptance takes the server and ends the arrival.
func (p *Prober) Report(accepted bool) error {
	return p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_report(raw, C.bool(accepted))
	})
}

// Restart starts a new run, in which all servers are free. The forecast, the rule and the work limit stay.
func (p *Prober) Restart(seed uint64) error {
	return p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_restart(raw, C.uint64_t(seed))
	})
}

// WeightEarned gives the weight of this run's accepted offers.
func (p *Prober) WeightEarned() (float64, error) {
	var weight C.double
	err := p.handle.read(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_weight_earned(raw, &weight)
	})
	return float64(weight), err
}

// MatchOf gives the arrival that took a server in this run, or [ErrNotFound] while it is free. An arrival with rows of
// its own goes by its number in the forecast, and any other by the count of arrivals before it.
func (p *Prober) MatchOf(server uint32) (uint64, error) {
	var arrival C.uint64_t
	err := p.handle.read(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_match_of(raw, C.uint32_t(server), &arrival)
	})
	return uint64(arrival), err
}

package matchpool

// #include "callbacks.h"
import "C"

import (
	"cmp"
	"context"
)

// Strategy is how a prober chooses its offers. All but the first need a library that was built with the LP solver.
type Strategy uint32

// The strategies. The first two take no forecast.
const (
	StrategyGreedy    Strategy = C.MATCHPOOL_STRATEGY_GREEDY    // The best plan on the free servers.
	StrategySecretary Strategy = C.MATCHPOOL_STRATEGY_SECRETARY // Watches, then solves an LP for each arrival.
	StrategyPlan      Strategy = C.MATCHPOOL_STRATEGY_PLAN      // Follows the forecast's LP.
	StrategyOCRS      Strategy = C.MATCHPOOL_STRATEGY_OCRS      // For any order that is fixed in advance.
	StrategyRCRS      Strategy = C.MATCHPOOL_STRATEGY_RCRS      // For a random order.
	StrategyPriced    Strategy = C.MATCHPOOL_STRATEGY_PRICED    // Prices each server. With a forecast, start here.
)

// DefaultWorkLimit holds until [Prober.SetWorkLimit] sets another.
const DefaultWorkLimit = C.MATCHPOOL_DEFAULT_WORK_LIMIT

// Prober matches arrivals to servers by offers that may be declined, and bind when accepted.
//
// A method with a context gives the context's error if that ends first. It has then changed nothing.
type Prober struct {
	handle *handle[rawProber]
	rules  *rules
}

type rawProber = *C.matchpool_prober

var proberKind = &kind[rawProber]{
	free:    func(raw rawProber) { C.matchpool_prober_free(raw) },
	message: func(raw rawProber) *C.char { return C.matchpool_prober_message(raw) },
}

// ProberOptions are what a prober is made with.
type ProberOptions struct {
	Strategy Strategy // StrategyGreedy if 0.
	Arrivals uint32   // In one run. StrategyGreedy takes any number.
	Seed     uint64
}

// NewProber makes a prober over the servers 0 to servers-1. The options may be nil.
func NewProber(servers uint32, options *ProberOptions) (*Prober, error) {
	options = cmp.Or(options, &ProberOptions{})
	strategy := C.matchpool_strategy(cmp.Or(options.Strategy, StrategyGreedy))
	h, err := proberKind.open(func(out *rawProber) C.matchpool_status {
		return C.matchpool_prober_new(
			strategy, C.uint32_t(servers), C.uint32_t(options.Arrivals), C.uint64_t(options.Seed), out)
	})
	if err != nil {
		return nil, err
	}
	return &Prober{h, &rules{}}, nil
}

// Close frees the prober, once the calls under way have ended. It may be called again, and always gives nil.
func (p *Prober) Close() error { return p.handle.close() }

func (p *Prober) change(call func(raw rawProber) C.matchpool_status) error {
	return p.handle.change(func(raw rawProber) C.matchpool_status { return p.rules.passOnPanic(call(raw)) })
}

func (p *Prober) changeUntil(ctx context.Context, call func(raw rawProber) C.matchpool_status) error {
	return p.handle.changeUntil(ctx,
		func(raw rawProber, done C.uintptr_t) { C.set_go_prober_stop(raw, done) },
		func(raw rawProber) C.matchpool_status { return p.rules.passOnPanic(call(raw)) })
}

// SetRule makes later arrivals and rows satisfy a rule as well as their patience; nil sets none. Earlier ones keep the
// rule that they came with, so the prober holds on to every rule that it is given.
func (p *Prober) SetRule(rule Rule) error {
	return p.change(func(raw rawProber) C.matchpool_status { return C.set_go_rule(raw, p.rules.keep(rule)) })
}

// SetWorkLimit sets the steps that the search for one best plan may take. Past them a call gives [ErrLimit], never a
// worse plan.
func (p *Prober) SetWorkLimit(steps uint64) error {
	return p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_set_work_limit(raw, C.uint64_t(steps))
	})
}

// BestPlan gives the exact best plan for one arrival alone: the servers to probe, in order, and the weight that it
// expects. Of the prober it uses only the rule and the work limit, so one of 0 servers will do.
func (p *Prober) BestPlan(ctx context.Context, edges []Edge, patience float64) ([]uint32, float64, error) {
	servers := make([]uint32, len(edges))
	var needed C.size_t
	var value C.double
	err := p.changeUntil(ctx, func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_best_plan(
			raw, rawEdges(edges), size(edges), C.double(patience), uint32s(servers), size(servers), &needed, &value)
	})
	if err != nil {
		return nil, 0, err
	}
	return servers[:needed], float64(value), nil
}

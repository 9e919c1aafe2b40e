package matchpool

// #include <matchpool.h>
import "C"

import "context"

// Expect forecasts that the arrival of this number has these edges and this patience with that chance, and gives the
// new row's number. An arrival that may stay away gets a row with no edges.
func (p *Prober) Expect(arrival uint32, chance float64, edges []Edge, patience float64) (uint32, error) {
	var row C.uint32_t
	err := p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_expect(
			raw, C.uint32_t(arrival), C.double(chance), rawEdges(edges), size(edges), C.double(patience), &row)
	})
	return uint32(row), err
}

// ExpectAll is [Prober.Expect] for every arrival at once, so that the LP does not grow with their number. One forecast
// cannot have both kinds of row.
func (p *Prober) ExpectAll(chance float64, edges []Edge, patience float64) (uint32, error) {
	var row C.uint32_t
	err := p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_expect_all(
			raw, C.double(chance), rawEdges(edges), size(edges), C.double(patience), &row)
	})
	return uint32(row), err
}

// Solve solves the forecast's LP and gives its value, which no way of probing can expect to pass. Each arrival's
// chances must add up to 1.
func (p *Prober) Solve(ctx context.Context) (float64, error) {
	var value C.double
	err := p.changeUntil(ctx, func(raw rawProber) C.matchpool_status { return C.matchpool_prober_solve(raw, &value) })
	return float64(value), err
}

// ClearForecast drops the forecast, solved or not, and the run that follows it.
func (p *Prober) ClearForecast() error {
	return p.change(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_clear_forecast(raw)
	})
}

// Price gives what a server can expect from the arrivals yet to start, or 0 once it is taken. StrategyPriced, after
// [Prober.Solve].
func (p *Prober) Price(server uint32) (float64, error) {
	var price C.double
	err := p.handle.read(func(raw rawProber) C.matchpool_status {
		return C.matchpool_prober_price(raw, C.uint32_t(server), &price)
	})
	return float64(price), err
}

package matchpool_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	. "matchpool"
)

func newProber(t testing.TB, servers uint32, options ProberOptions) *Prober {
	prober := must(NewProber(servers, &options))
	t.Cleanup(func() { prober.Close() })
	return prober
}

func near(t *testing.T, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-5 {
		t.Fatalf("got %v, want %v", got, want)
	}
}

var offers = []Edge{{0, 0.5, 4, 2}, {1, 0.5, 3, 1}, {2, 0.25, 2, 1}}

func TestBestPlanKeepsToPatienceAndRule(t *testing.T) {
	prober := newProber(t, 0, ProberOptions{})
	plans := func(want string) {
		t.Helper()
		servers, value, err := prober.BestPlan(t.Context(), offers, 3)
		shows(t, want, servers, value, err)
	}
	plans("[0 1] 2.75 <nil>")
	check(t, prober.SetRule(func(set []Edge) bool {
		runtime.GC()
		for _, edge := range set {
			if edge == offers[1] {
				return false
			}
		}
		return true
	}))
	plans("[0 2] 2.25 <nil>")
	check(t, prober.SetWorkLimit(1))
	_, _, err := prober.BestPlan(t.Context(), offers, 3)
	wantError(t, err, ErrLimit)
	check(t, prober.SetWorkLimit(DefaultWorkLimit))
	check(t, prober.SetRule(nil))
	plans("[0 1] 2.75 <nil>")
}

func TestAPanicInARuleComesOutOfTheMethod(t *testing.T) {
	prober := newProber(t, 3, ProberOptions{})
	check(t, prober.SetRule(func([]Edge) bool { panic("in the rule") }))
	func() {
		defer func() { shows(t, "in the rule", recover()) }()
		prober.BestPlan(t.Context(), offers, 3)
	}()
	check(t, prober.SetRule(nil))
	check(t, prober.Arrive(t.Context(), offers, 3))
	shows(t, "0", must(prober.Next()))
}

func TestARowKeepsItsRule(t *testing.T) {
	prober := newProber(t, 3, ProberOptions{Strategy: StrategyOCRS, Arrivals: 1})
	check(t, prober.SetRule(func(set []Edge) bool { return len(set) == 1 }))
	must(prober.Expect(0, 1, offers, 4))
	check(t, prober.SetRule(nil))
	runtime.GC()
	near(t, must(prober.Solve(t.Context())), 2)

	check(t, prober.ClearForecast())
	must(prober.Expect(0, 1, offers, 4))
	near(t, must(prober.Solve(t.Context())), 2.875)
}

func TestARunByAForecast(t *testing.T) {
	prober := newProber(t, 1, ProberOptions{Strategy: StrategyPriced, Arrivals: 1})
	must(prober.ExpectAll(0.5, nil, 1))
	row := must(prober.ExpectAll(0.5, []Edge{{Server: 0, Probability: 1, Weight: 6, Cost: 1}}, 1))
	near(t, must(prober.Solve(t.Context())), 3)
	near(t, must(prober.Price(0)), 3)

	check(t, prober.ArriveAs(t.Context(), row))
	shows(t, "0", must(prober.Next()))
	check(t, prober.Report(true))
	wantError(t, errorOf(prober.Next()), ErrDone)
	shows(t, "6 0", must(prober.WeightEarned()), must(prober.MatchOf(0)))
	check(t, prober.Restart(1))
	wantError(t, errorOf(prober.MatchOf(0)), ErrNotFound)
}

func TestAContextStopsASolve(t *testing.T) {
	const size = 60
	prober := newProber(t, size, ProberOptions{Strategy: StrategyRCRS, Arrivals: size})
	random := rand.New(rand.NewPCG(1, 2))
	for arrival := range uint32(size) {
		var edges []Edge
		for _, server := range random.Perm(size)[:8] {
			edges = append(edges, Edge{uint32(server), random.Float64(), random.Float64(), 1})
		}
		must(prober.Expect(arrival, 1, edges, 3))
	}
	wantError(t, errorOf(prober.Solve(newEndsOnceRunning())), context.Canceled)
	must(prober.Solve(context.Background()))
}

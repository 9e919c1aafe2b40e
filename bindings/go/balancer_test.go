package matchpool_test

import (
	"context"
	"slices"
	"testing"

	. "matchpool"
)

func newBalancer(t testing.TB, servers uint32, options BalancerOptions) *Balancer {
	balancer := must(NewBalancer(servers, &options))
	t.Cleanup(func() { balancer.Close() })
	return balancer
}

func wishes(count int, list uint64, copies uint32) []Wish {
	all := make([]Wish, count)
	for i := range all {
		all[i] = Wish{uint64(i), list, copies}
	}
	return all
}

func settle(t *testing.T, balancer *Balancer) []Move {
	steps := must(balancer.Plan(t.Context()))
	check(t, balancer.Apply(len(steps)))
	return steps
}

func TestLoadsFollowWeights(t *testing.T) {
	balancer := newBalancer(t, 3, BalancerOptions{})
	check(t, balancer.SetWeight(1, 2))
	check(t, balancer.SetWeight(2, 3))
	check(t, balancer.SetClients(wishes(600, EveryServer, 1)))
	wantError(t, errorOf(balancer.Loads(Planned)), ErrInvalid)
	must(balancer.Plan(t.Context()))
	shows(t, "[0 0 0] [100 200 300]", must(balancer.Loads(Now)), must(balancer.Loads(Planned)))

	wantError(t, balancer.Apply(-1), ErrInvalid)
	check(t, balancer.Apply(250))
	shows(t, "350 300", len(settle(t, balancer)), must(balancer.ServerLoad(2)))
	shows(t, "0 600", len(settle(t, balancer)), must(balancer.Count(BalancerNewCopies)))
}

func TestTheOutlookHasEachFigureInItsField(t *testing.T) {
	balancer := newBalancer(t, 3, BalancerOptions{})
	check(t, balancer.SetWeight(0, 11))
	check(t, balancer.SetWeight(2, 13))
	check(t, balancer.SetList(1, on(0, 1), on(10, 100)))
	check(t, balancer.SetClients(wishes(5, 1, 3)))
	check(t, balancer.SetPlacements([]Placement{{0, on(0, 1, 2)}, {1, on(1, 0)}, {2, on(1)}, {3, on(0)}, {4, nil}}))
	want := Outlook{
		Placed: 7, Lacking: 8, LackingClients: 4, CrowdedClients: 2, Misplaced: 1, Cost: 330,
		Least: Share{1, 13}, Greatest: Share{3, 1},
	}
	if got := must(balancer.Outlook(Now)); got != want {
		t.Fatalf("%+v", got)
	}
	shows(t, "[1 2 3 4]", slices.Sorted(slices.Values(must(balancer.LackingClients(Now)))))

	placed := map[uint64][]uint32{}
	for _, placement := range must(balancer.Placements(Now)) {
		placed[placement.Client] = slices.Sorted(slices.Values(placement.Servers))
	}
	shows(t, "map[0:[0 1 2] 1:[0 1] 2:[1] 3:[0]]", placed)
	must(balancer.Plan(t.Context()))
	shows(t, "4 5", must(balancer.Outlook(Planned)).NewCopies, len(must(balancer.Placements(Planned))))
}

func TestABalancerTellsWhatItWasTold(t *testing.T) {
	balancer := newBalancer(t, 2, BalancerOptions{Goal: GoalCheap, MoveCost: 5, PerZone: 3, SpreadLists: true})
	shows(t, "2 5 3 1", must(balancer.Count(BalancerGoal)), must(balancer.Count(BalancerMoveCost)),
		must(balancer.Count(BalancerPerZone)), must(balancer.Count(BalancerSpreadLists)))
	server := must(balancer.AddServer())
	check(t, balancer.SetCapacity(server, 8))
	check(t, balancer.SetZone(server, 9))
	shows(t, "{1 8 9}", must(balancer.Server(2)))

	check(t, balancer.SetLists([]List{{1, on(1, 0), nil}, {2, on(2, 1), on(6, 7)}, {3, nil, nil}}))
	shows(t, "{1 [0 1] [0 0]} {2 [1 2] [7 6]}", must(balancer.List(1)), must(balancer.List(2)))
	wantError(t, balancer.SetList(4, on(0, 1), on(5)), ErrInvalid)
	wantError(t, balancer.SetLists([]List{{4, on(0), on(5, 6)}}), ErrInvalid)
	check(t, balancer.DropList(3))
	shows(t, "2", len(must(balancer.Lists())))

	check(t, balancer.SetClient(7, 2, 4))
	check(t, balancer.SetPlacement(7, on(1)))
	shows(t, "{7 2 4} [1]", must(balancer.Client(7)), must(balancer.Query(7)))
	check(t, balancer.Release(7))
	wantError(t, errorOf(balancer.Query(7)), ErrNotFound)
}

func TestAContextStopsAPlan(t *testing.T) {
	balancer := newBalancer(t, 70, BalancerOptions{})
	check(t, balancer.SetClients(wishes(10, EveryServer, BalancerMaxCopies)))
	steps, err := balancer.Plan(newEndsOnceRunning())
	wantError(t, err, context.Canceled)
	wantError(t, balancer.Apply(0), ErrInvalid)
	shows(t, "0 640", len(steps), len(must(balancer.Plan(context.Background()))))
	check(t, balancer.Apply(640))
	shows(t, "64", len(must(balancer.Query(3))))
}

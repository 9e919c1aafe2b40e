package matchpool_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	. "matchpool"
)

func randomArrivals(count int, servers uint32, degree int) []Arrival {
	random := rand.New(rand.NewPCG(1, 2))
	arrivals := make([]Arrival, count)
	for i := range arrivals {
		arrivals[i].Client = uint64(i)
		for range degree {
			arrivals[i].Candidates = append(arrivals[i].Candidates, random.Uint32N(servers))
		}
	}
	return arrivals
}

// mostPlaced is the size of a maximum matching, by plain depth-first search.
func mostPlaced(arrivals []Arrival) int {
	holders := map[uint32]Arrival{}
	var place func(Arrival, map[uint32]bool) bool
	place = func(arrival Arrival, seen map[uint32]bool) bool {
		for _, server := range arrival.Candidates {
			if seen[server] {
				continue
			}
			seen[server] = true
			if holder, taken := holders[server]; !taken || place(holder, seen) {
				holders[server] = arrival
				return true
			}
		}
		return false
	}
	for _, arrival := range arrivals {
		place(arrival, map[uint32]bool{})
	}
	return len(holders)
}

func TestABatchIsItsInsertsAndPlacesTheMost(t *testing.T) {
	arrivals := append(randomArrivals(300, 280, 2), Arrival{Client: 0}, Arrival{Client: 999})
	for _, policy := range []Policy{ShortestPath, BinaryBFS, Tiered} {
		batched, single := newPool(t, 280, PoolOptions{Policy: policy}), newPool(t, 280, PoolOptions{Policy: policy})
		outcomes := must(batched.InsertBatch(t.Context(), arrivals))
		var moves []Move
		for i, arrival := range arrivals {
			wantError(t, errorOf(single.Insert(arrival.Client, arrival.Candidates)), outcomes[i].Status.Err())
			moves = must(single.AppendMoves(moves))
		}
		for i, arrival := range arrivals[:300] {
			if server, _ := single.Query(arrival.Client); server != outcomes[i].Server {
				t.Fatal(arrival, "is on", server, "not", outcomes[i])
			}
		}
		if !slices.Equal(moves, must(batched.Moves())) || len(must(batched.Clients())) != mostPlaced(arrivals) {
			t.Fatal("policy", policy, "has other moves, or places too few")
		}
	}
}

func TestABatchThatStopsKeepsWhatItDid(t *testing.T) {
	forest := newPool(t, 2, PoolOptions{Policy: Forest})
	outcomes, err := forest.InsertBatch(t.Context(), []Arrival{{1, on(0, 1)}, {2, on(0, 1)}})
	wantError(t, err, ErrInvalid)
	shows(t, "1 [1]", len(outcomes), must(forest.Clients()))

	arrivals := randomArrivals(200_000, 200_000, 3)
	pool := newPool(t, 200_000, PoolOptions{Waiting: true})
	outcomes, err = pool.InsertBatch(newEndsOnceRunning(), arrivals)
	wantError(t, err, context.Canceled)
	if len(outcomes) == len(arrivals) || len(outcomes) != len(must(pool.Clients())) {
		t.Fatal(len(outcomes), "outcomes")
	}

	// A context that has ended does nothing, and leaves no earlier moves to be carried out twice.
	ended, end := context.WithCancel(t.Context())
	end()
	must(pool.Insert(1<<40, on(0, 1, 2, 3, 4)))
	outcomes, err = pool.InsertBatch(ended, arrivals)
	shows(t, "[] context canceled []", outcomes, err, must(pool.Moves()))
}

func TestPrioritiesPinsAndWaiting(t *testing.T) {
	pool := newPool(t, 2, PoolOptions{Waiting: true})
	shows(t, "1", must(pool.InsertWith(1, on(0, 1), InsertOptions{Adopt: true, Server: 1, Pin: true, Priority: -3})))
	must(pool.Insert(2, on(0)))
	server, err := pool.Insert(3, on(1))
	if server != NoServer || err != ErrWaiting {
		t.Fatal(server, err)
	}
	must(pool.InsertWithPriority(4, on(0, 1), 5))
	shows(t, "[2 requeued from 0 4 placed on 0]", must(pool.Moves()))
	shows(t, "true -3 [0 1] [3 2]", must(pool.ClientPinned(1)), must(pool.ClientPriority(1)),
		must(pool.ClientCandidates(1)), must(pool.WaitingClients()))

	wantError(t, pool.Unpin(1), ErrWaiting)
	shows(t, "[3] [0]", must(pool.ClientsOn(1)), must(pool.Bottleneck(on(0)))[:1])
	check(t, pool.Pin(3))
	shows(t, "2 3", must(pool.AddServer(3)), must(pool.ServerCapacity(2)))
	shows(t, "2 2 1", must(pool.ReplaceCandidates(2, on(2))), must(pool.UnitsLeft(2)), must(pool.ServerLoad(2)))
	wantError(t, pool.Release(9), ErrNotFound)
}

func TestLeasesBudgetsAndLimits(t *testing.T) {
	leases := newPool(t, 1, PoolOptions{Capacity: 2, Duration: 10})
	must(leases.Insert(1, on(0)))
	must(leases.InsertWith(2, on(0), InsertOptions{Duration: 3}))
	check(t, leases.Renew(1, 20))
	check(t, leases.Tick(5))
	shows(t, "[2 expired from 0] 20 5", must(leases.Moves()), must(leases.ClientLeaseEnd(1)),
		must(leases.Count(CounterNow)))

	budgets := newPool(t, 1, PoolOptions{Policy: Balance, Capacity: 9})
	check(t, budgets.SetRefill(2, 3, 1))
	check(t, budgets.SetBudget(0, 1))
	check(t, budgets.Tick(4))
	shows(t, "7 true", must(budgets.UnitsLeft(0)), must(budgets.Policy()) == Balance)

	weighted := newPool(t, 1, PoolOptions{Policy: OCR, Duration: 5})
	check(t, weighted.SetFallback(true))
	check(t, weighted.SetWeight(AllServers, 2.5))
	must(weighted.Insert(1, on(0)))
	shows(t, "2.5", must(weighted.WeightEarned()))

	still := newPool(t, 2, PoolOptions{})
	check(t, still.SetMoveLimit(0))
	must(still.Insert(1, on(0, 1)))
	wantError(t, errorOf(still.Insert(2, on(0))), ErrNoRoom)
}

func TestGroups(t *testing.T) {
	pool := newPool(t, 1, PoolOptions{Capacity: 3})
	check(t, pool.InsertGroup([]Arrival{{1, on(0)}, {2, on(0)}}))
	pair := []Arrival{{3, on(0)}, {4, on(0)}}
	wantError(t, pool.InsertGroup(pair), ErrNoRoom)
	check(t, pool.InsertGroupWith(pair, InsertOptions{Priority: 1}))
	check(t, pool.SetList(7, on(0)))
	check(t, pool.InsertGroupOnList([]uint64{5, 6, 7}, 7, InsertOptions{Priority: 2}))
	shows(t, "[5 6 7] 4", slices.Sorted(slices.Values(must(pool.Clients()))), must(pool.Count(CounterEvictions)))
}

func TestListsAndChoices(t *testing.T) {
	pool := newPool(t, 4, PoolOptions{Capacity: 20})
	check(t, pool.Reserve(10_000, 10_000))
	check(t, pool.SetChoice(ChoiceSpread))
	check(t, pool.SetList(0, on(0, 1, 2)))
	check(t, pool.ListAdd(0, 3))
	for client := range uint64(24) {
		must(pool.InsertOnList(client, 0, InsertOptions{}))
	}
	shows(t, "6 true", must(pool.ServerLoad(3)), must(pool.Choice()) == ChoiceSpread)
	check(t, pool.ListRemove(0, 1))
	shows(t, "0 [0 2 3] [0] 0", must(pool.ServerLoad(1)), must(pool.ListServers(0)), must(pool.Lists()),
		must(pool.ClientList(5)))
	wantError(t, pool.DropList(0), ErrInvalid)
	wantError(t, pool.DropList(1), ErrNotFound)

	before := must(pool.Count(CounterBytes))
	check(t, pool.Shrink())
	if after := must(pool.Count(CounterBytes)); after >= before {
		t.Fatal(before, "bytes became", after)
	}
}

func TestFrequentCallsAllocateNothing(t *testing.T) {
	pool := newPool(t, 2, PoolOptions{})
	moves := make([]Move, 0, 4)
	shows(t, "0", testing.AllocsPerRun(100, func() {
		pool.Insert(1, []uint32{0, 1})
		pool.Insert(1, []uint32{0})
		pool.Query(1)
		pool.Release(1)
		pool.AppendMoves(moves)
	}))
}

func BenchmarkPool(b *testing.B) {
	const clients = 100_000
	arrivals := randomArrivals(clients, clients/8, 5)
	perClient := func(name string, filled bool, work func(*Pool)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				pool := must(NewPool(clients/8, &PoolOptions{Capacity: 10}))
				if filled {
					must(pool.InsertBatch(b.Context(), arrivals))
				}
				b.StartTimer()
				work(pool)
				pool.Close()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*clients), "ns/op")
		})
	}
	perClient("Insert", false, func(pool *Pool) {
		for _, arrival := range arrivals {
			pool.Insert(arrival.Client, arrival.Candidates)
		}
	})
	perClient("InsertBatch", false, func(pool *Pool) { must(pool.InsertBatch(b.Context(), arrivals)) })
	perClient("Query", true, func(pool *Pool) {
		for client := range uint64(clients) {
			pool.Query(client)
		}
	})
}

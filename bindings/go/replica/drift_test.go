package replica

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"matchpool"
)

// otherRelease stands for one that settles ties the other way.
func otherRelease(pool *matchpool.Pool, call *Call) (Result, error) {
	reversed := *call
	reversed.Servers = slices.Clone(call.Servers)
	slices.Reverse(reversed.Servers)
	return execute(pool, &reversed)
}

// failing runs out of memory at the call that counts down to 0.
func failing(countdown *atomic.Int32) executor {
	return func(pool *matchpool.Pool, call *Call) (Result, error) {
		if countdown.Add(-1) == 0 {
			pool.AddServer(1) // Stands for the hints that such a failure may leave changed.
			return Result{}, matchpool.ErrNoMemory
		}
		return execute(pool, call)
	}
}

// placements notes what inserts with a tie were answered, to check that it still holds later.
type placements map[uint64]uint32

func (p placements) insert(f *fixture) Answer {
	client := uint64(len(p))
	answer := f.do(Insert(client, []uint32{0, 1}))
	check(f, answer.Results[0].Err())
	p[client] = answer.Results[0].Server
	return answer
}

func (p placements) verify(f *fixture) {
	f.Helper()
	for client, server := range p {
		if result := f.do(Query(client)).Results[0]; result.Server != server {
			f.Errorf("client %d was answered with %d, and is now at %v", client, server, result)
		}
	}
}

func TestAnotherReleaseIsCaughtAndMended(t *testing.T) {
	f := newFixture(t, 2, func(index int, c *Config) {
		if index == 1 {
			c.execute = otherRelease
		}
	})
	placed := placements{}
	f.awaitAgreement(placed.insert(f).Position)
	if f.nodes[0].Status().Divergences+f.nodes[1].Status().Divergences == 0 {
		t.Fatal("nobody noticed")
	}
	placed.verify(f)
}

func TestARollingUpgradeKeepsEveryAnswer(t *testing.T) {
	f := newFixture(t, 3, nil)
	placed := placements{}
	placed.insert(f)
	leader := f.leader()
	for step := 1; step <= 3; step++ {
		index := (leader + step) % 3
		f.nodes[index].Close()
		f.configs[index].execute = otherRelease
		f.open(index)
		f.awaitAgreement(placed.insert(f).Position)
		placed.insert(f)
	}
	placed.verify(f)
	if placed[0] == placed[6] {
		t.Fatal("the new release settles ties as the old one did, so this test shows nothing")
	}
}

func TestAnotherReleaseNeverRewritesTheLogOfACrash(t *testing.T) {
	f := newFixture(t, 1, nil)
	placed := placements{}
	placed.insert(f)
	f.crash(0)

	f.configs[0].execute = otherRelease
	f.open(0)
	f.await("the refusal", func() bool { return strings.Contains(f.nodes[0].Status().Diverged, "at position 1") })
	brief, stop := context.WithTimeout(f.ctx, 200*time.Millisecond)
	defer stop()
	_, err := f.client.Do(brief, Query(0))
	wantError(t, err, context.DeadlineExceeded)
	_, err = f.nodes[0].LocalSnapshot()
	wantError(t, err, ErrDiverged)
	if f.nodes[0].Close() == nil {
		t.Fatal("it claims to have left a snapshot")
	}

	// The way out: run the old release once more, and stop it cleanly.
	f.configs[0].execute = nil
	f.open(0)
	placed.insert(f)
	check(t, f.nodes[0].Close())
	f.configs[0].execute = otherRelease
	f.open(0)
	placed.verify(f)
}

func TestADivergedReplicaHandsOverTheLead(t *testing.T) {
	f := newFixture(t, 3, nil)
	placed := placements{}
	f.awaitAgreement(placed.insert(f).Position)
	for index := range 3 {
		f.crash(index)
	}
	// Only these two can win an election, and both diverge as they repeat the log.
	for index := range 2 {
		f.configs[index].execute = otherRelease
		f.open(index)
	}
	f.await("both to diverge", func() bool {
		return f.nodes[0].Status().Diverged != "" &&
			f.nodes[1].Status().Diverged != ""
	})
	f.open(2)
	placed.verify(f)
	f.awaitAgreement(f.do().Position)
}

func TestNoMemoryInTheDraftIsNotLogged(t *testing.T) {
	var countdown atomic.Int32
	f := newFixture(t, 1, func(_ int, c *Config) { c.execute = failing(&countdown) })
	request, err := f.client.NewRequest(f.ctx, Insert(1, []uint32{0}), AddServer(1))
	check(t, err)
	countdown.Store(2)
	_, err = f.client.Send(f.ctx, request)
	wantError(t, err, matchpool.ErrNoMemory)

	answer, err := f.client.Send(f.ctx, request)
	check(t, err)
	if answer.Position != 1 || answer.Results[0].Status != matchpool.OK || answer.Results[1].Server != 4 {
		t.Fatal(answer)
	}
	if status := f.nodes[0].Status(); status.Divergences != 0 {
		t.Fatal(status)
	}
}

func TestNoMemoryInAReplicaIsMended(t *testing.T) {
	for _, size := range []int{1, 2} {
		t.Run(fmt.Sprint(size, " replicas"), func(t *testing.T) {
			countdowns := make([]atomic.Int32, size)
			f := newFixture(t, size, func(index int, c *Config) { c.execute = failing(&countdowns[index]) })
			f.do()
			// A lone leader fails after its draft has not; with two, the follower does.
			victim := (f.leader() + 1) % size
			countdowns[victim].Store(int32(3 - size))
			request := Request{ID: "once", Calls: []Call{AddServer(1)}}
			if _, err := f.client.Send(f.ctx, request); err != nil {
				wantError(t, err, matchpool.ErrNoMemory)
				t.Skip("the victim became the leader meanwhile")
			}
			f.awaitAgreement(2)
			if status := f.nodes[victim].Status(); status.Divergences != 1 ||
				f.do(AddServer(1)).Results[0].Server != 5 {
				t.Fatal(status)
			}
		})
	}
}

func TestEntriesThatDoNotFit(t *testing.T) {
	pool, err := matchpool.NewPool(1, nil)
	check(t, err)
	whole, err := pool.MarshalBinary()
	check(t, err)
	s := newState(execute, hclog.NewNullLogger())
	apply := func(data []byte) error {
		err, _ := s.Apply(&raft.Log{Data: data}).(error)
		return err
	}
	request := func(after uint64, call Call) []byte {
		results := encodeResults([]Result{{Server: matchpool.NoServer}})
		return (&entry{after, 1000, []loggedRequest{{"", encodeCalls([]Call{call}), results}}, nil}).encode()
	}
	stands := func(position uint64, diverged bool) {
		t.Helper()
		if status := s.status(); status.Position != position || (status.Diverged != "") != diverged {
			t.Fatal(status)
		}
	}
	check(t, apply((&entry{pool: whole}).encode()))
	check(t, apply(request(0, Tick(1))))
	wantError(t, apply(request(0, Tick(1))), errVoid) // From a leader that was deposed meanwhile.
	check(t, apply((&entry{after: 1, pool: []byte("of a later format")}).encode()))
	stands(1, false)

	check(t, apply(request(1, Call{Op: "of a later release"})))
	stands(2, true)
	check(t, apply((&entry{after: 2, pool: whole}).encode()))
	stands(2, false)

	wantError(t, apply([]byte{format + 1}), ErrDiverged)
	wantError(t, apply((&entry{after: 2, pool: whole}).encode()), ErrDiverged)
	stands(2, true)
}

package main

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"matchpool"
	"matchpool/replica"
	"matchpool/replica/internal/loopback"
)

const (
	kills        = 20
	callers      = 4
	mostRequests = 10_000 // Of each caller.
	servers      = 20
)

var poolOptions = matchpool.PoolOptions{Capacity: 4, Waiting: true, Duration: 100}

// exchange is a request that was answered: a tick, an insert and a release.
type exchange struct {
	request replica.Request
	answer  replica.Answer
}

// load keeps a group busy, and notes every answer and every move that it hears of.
type load struct {
	answered atomic.Int64
	stopping atomic.Bool
	running  sync.WaitGroup

	mutex     sync.Mutex
	exchanges map[uint64]exchange // By position.
	followed  replica.Changes
}

func (l *load) call(ctx context.Context, t *testing.T, client *replica.Client, caller uint64) {
	defer l.running.Done()
	random := rand.New(rand.NewPCG(caller, 0))
	for i := uint64(0); i < mostRequests && !l.stopping.Load(); i++ {
		id := i*callers + caller
		candidates := []uint32{random.Uint32N(servers), random.Uint32N(servers)}
		request := replica.Request{ID: fmt.Sprint(id), Calls: []replica.Call{
			replica.Tick(1),
			replica.InsertWith(id, candidates, matchpool.InsertOptions{Priority: random.Int32N(3)}),
			replica.Release(id - (20+random.Uint64N(10))*callers),
		}}
		answer, err := client.Send(ctx, request)
		if err != nil {
			t.Error(err)
			return
		}
		l.mutex.Lock()
		if _, taken := l.exchanges[answer.Position]; taken {
			t.Errorf("two requests were answered at position %d", answer.Position)
		}
		l.exchanges[answer.Position] = exchange{request, answer}
		l.mutex.Unlock()
		l.answered.Add(1)
		time.Sleep(time.Duration(random.IntN(4)) * time.Millisecond)
	}
}

func (l *load) follow(ctx context.Context, t *testing.T, client *replica.Client) {
	for position := uint64(0); ; {
		changes, err := client.Changes(ctx, position)
		if err != nil {
			if ctx.Err() == nil {
				t.Error(err)
			}
			return
		}
		position = changes.Position
		l.mutex.Lock()
		l.followed = replica.Changes{Position: position, Moves: append(l.followed.Moves, changes.Moves...)}
		l.mutex.Unlock()
	}
}

// advance waits until more requests are answered than can have been under way.
func (l *load) advance(ctx context.Context, t *testing.T) {
	t.Helper()
	goal := l.answered.Load() + 10*callers
	check(t, await(ctx, func() error {
		if answered := l.answered.Load(); answered < goal {
			return fmt.Errorf("stuck after %d answers", answered)
		}
		return nil
	}))
}

func TestNothingIsLostOrDoubledInCrashes(t *testing.T) {
	t.Parallel()
	ctx, g := testGroup(t, "-servers", fmt.Sprint(servers), "-capacity", "4", "-waiting", "-duration", "100",
		"-timeout", "150ms", "-snapshot-every", "50")
	l := &load{exchanges: map[uint64]exchange{}}
	ctx, stop := context.WithCancel(ctx)
	var following sync.WaitGroup
	defer func() {
		stop()
		l.running.Wait()
		following.Wait()
	}()
	following.Add(1)
	go func() {
		defer following.Done()
		l.follow(ctx, t, g.client)
	}()
	for caller := range uint64(callers) {
		l.running.Add(1)
		go l.call(ctx, t, g.client, caller)
	}

	for range kills {
		l.advance(ctx, t)
		leader, err := g.leader(ctx)
		check(t, err)
		g.kill(leader)
		l.advance(ctx, t)
		check(t, g.start(leader, g.founders))
	}
	g.kill(g.founders...)
	for _, address := range g.founders {
		check(t, g.start(address, g.founders))
	}
	l.advance(ctx, t)
	addEmptyReplica(ctx, t, g)
	l.advance(ctx, t)
	l.stopping.Store(true)
	l.running.Wait()

	last := uint64(len(l.exchanges))
	snapshots, err := g.snapshots(ctx, last)
	check(t, err)
	if len(snapshots) != 4 || snapshots[0].Position != last || !alike(snapshots) {
		t.Fatalf("after %d requests, %d replicas stand at %d, or differ", last, len(snapshots), snapshots[0].Position)
	}
	check(t, await(ctx, func() error {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		if l.followed.Position != last {
			return fmt.Errorf("the moves were followed up to %d of %d", l.followed.Position, last)
		}
		return nil
	}))
	l.compareWithPlainPool(t, snapshots[0])

	for _, position := range []uint64{1, last / 2, last} {
		again, err := g.client.Send(ctx, l.exchanges[position].request)
		if err != nil || !reflect.DeepEqual(again, l.exchanges[position].answer) {
			t.Errorf("request %d, sent again, gave %v and %v", position, again, err)
		}
	}
	t.Log(last, "requests made", len(l.followed.Moves), "moves")
}

func addEmptyReplica(ctx context.Context, t *testing.T, g *group) {
	addresses, err := loopback.Addresses(1)
	check(t, err)
	// It takes no snapshot of its own, so any that it has was sent to it.
	g.flags = append(g.flags, "-snapshot-every", "1000000")
	check(t, g.start(addresses[0], nil))
	check(t, g.client.AddMember(ctx, addresses[0]))
	if sent, _ := os.ReadDir(filepath.Join(g.folder(addresses[0]), "snapshots")); len(sent) == 0 {
		t.Error("the new replica caught up without a snapshot")
	}
}

// compareWithPlainPool makes each answered request once, in order, on a pool that never crashed.
func (l *load) compareWithPlainPool(t *testing.T, replicated replica.Snapshot) {
	pool, err := matchpool.NewPool(servers, &poolOptions)
	check(t, err)
	defer pool.Close()
	var all []matchpool.Move
	for _, position := range slices.Sorted(maps.Keys(l.exchanges)) {
		calls, results := l.exchanges[position].request.Calls, l.exchanges[position].answer.Results
		compare := func(result replica.Result, said error) {
			moves, err := pool.Moves()
			if err != nil || said != result.Err() || !slices.Equal(moves, result.Moves) {
				t.Fatalf("position %d was answered with %v, not %v and %v", position, result, said, moves)
			}
			all = append(all, moves...)
		}
		compare(results[0], pool.Tick(1))
		_, err := pool.InsertWithPriority(calls[1].Client, calls[1].Servers, calls[1].Priority)
		compare(results[1], err)
		compare(results[2], pool.Release(calls[2].Client))
	}
	if !slices.Equal(all, l.followed.Moves) {
		t.Errorf("the %d moves that were followed are not the %d that were made", len(l.followed.Moves), len(all))
	}
	plain, err := pool.MarshalBinary()
	check(t, err)
	if !alike([]replica.Snapshot{replicated, {Pool: plain}}) {
		t.Error("the replicas' pool is not the plain one")
	}
}

package replica

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"matchpool"
	"matchpool/replica/internal/loopback"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

// fixture is a group of nodes in this process, with a client.
type fixture struct {
	*testing.T
	ctx     context.Context
	configs []Config
	nodes   []*Node
	client  *Client
}

// newFixture opens a group with 4 servers of capacity 100. adjust may be nil.
func newFixture(t *testing.T, size int, adjust func(index int, config *Config)) *fixture {
	t.Parallel()
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(stop)
	f := &fixture{T: t, ctx: ctx, nodes: make([]*Node, size)}
	addresses, err := loopback.Addresses(size)
	check(t, err)
	// On a busy machine, a short timeout would have one election follow another.
	timeout := 300 * time.Millisecond
	if size == 1 {
		timeout = 50 * time.Millisecond
	}
	for i, address := range addresses {
		config := Config{
			Dir: t.TempDir(), Address: address, Founders: addresses, Timeout: timeout,
			Servers: 4, Pool: matchpool.PoolOptions{Capacity: 100},
		}
		if adjust != nil {
			adjust(i, &config)
		}
		f.configs = append(f.configs, config)
		f.open(i)
	}
	f.client, err = NewClient(addresses, &ClientOptions{TLS: f.configs[0].TLS})
	check(t, err)
	t.Cleanup(func() { f.client.Close() })
	return f
}

func (f *fixture) open(index int) {
	f.Helper()
	node, err := Open(f.configs[index])
	check(f, err)
	f.nodes[index] = node
	f.Cleanup(func() { node.Close() })
}

// crash stops a node with no handing over and no last snapshot.
func (f *fixture) crash(index int) {
	check(f, f.nodes[index].raft.Shutdown().Error())
	f.nodes[index].Close()
}

func (f *fixture) do(calls ...Call) Answer {
	f.Helper()
	answer, err := f.client.Do(f.ctx, calls...)
	check(f, err)
	return answer
}

func (f *fixture) await(what string, holds func() bool) {
	f.Helper()
	for !holds() {
		if f.ctx.Err() != nil {
			f.Fatal("still waiting for", what)
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func (f *fixture) leader() (index int) {
	f.Helper()
	f.await("a leader", func() bool {
		index = slices.IndexFunc(f.nodes, func(n *Node) bool { return n.Status().Leader == n.config.Address })
		return index >= 0
	})
	return index
}

// awaitAgreement waits until every node has the same pool, at this position.
func (f *fixture) awaitAgreement(position uint64) {
	f.Helper()
	f.await("equal pools", func() bool {
		first, _ := f.nodes[0].LocalSnapshot()
		return !slices.ContainsFunc(f.nodes, func(n *Node) bool {
			own, err := n.LocalSnapshot()
			return err != nil || own.Position != position || !slices.Equal(own.Pool, first.Pool)
		})
	})
}

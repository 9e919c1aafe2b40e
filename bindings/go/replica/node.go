package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// Node is one replica. It serves clients and the other replicas at its address until it is closed. Goroutines may share
// it.
type Node struct {
	config    Config
	state     *state
	storage   *storage
	transport *raft.NetworkTransport
	raft      *raft.Raft
	sequencer *sequencer
	server    *http.Server
	served    chan error
	peers     *caller

	life    context.Context // Ends as Close begins.
	end     context.CancelFunc
	workers sync.WaitGroup
	close   func() error
}

// Open starts a replica, with whatever its folder holds.
func Open(config Config) (*Node, error) {
	config.setDefaults()
	if err := config.check(); err != nil {
		return nil, err
	}
	listener, err := config.listen("tcp", config.Listen)
	if err != nil {
		return nil, fmt.Errorf("replica: %w", err)
	}
	n := &Node{config: config, peers: newCaller(config.TLS, raftTimeouts*config.Timeout)}
	if err := n.start(listener); err != nil {
		listener.Close()
		return nil, fmt.Errorf("replica: %s: %w", config.Dir, err)
	}
	return n, nil
}

// raftTimeouts is how long one replica waits for another's answer, in units of Config.Timeout.
const raftTimeouts = 20

func (n *Node) start(listener net.Listener) (err error) {
	c := &n.config
	log := hclog.New(&hclog.LoggerOptions{Name: c.Address, Output: c.Log, Level: hclog.Warn})
	if n.storage, err = openStorage(c.Dir, c.Address, log); err != nil {
		return err
	}
	n.state = newState(c.execute, log)
	streams := newStreams(c.Address, c.TLS)
	n.transport = raft.NewNetworkTransportWithLogger(streams, 3, raftTimeouts*c.Timeout, log)

	settings := raft.DefaultConfig()
	settings.LocalID, settings.Logger = raft.ServerID(c.Address), log
	settings.HeartbeatTimeout, settings.ElectionTimeout, settings.LeaderLeaseTimeout = c.Timeout, c.Timeout, c.Timeout
	settings.SnapshotThreshold, settings.TrailingLogs = c.SnapshotEvery, c.SnapshotEvery
	settings.SnapshotInterval = c.Timeout
	settings.ShutdownOnRemove = false
	if err = n.storage.found(c.Founders, settings, n.transport); err == nil {
		n.raft, err = raft.NewRaft(settings, n.state, n.storage.log, n.storage.bolt, n.storage.snapshots, n.transport)
	}
	if err != nil {
		if why := n.state.status().Diverged; why != "" {
			err = fmt.Errorf("%w: %s", err, why)
		}
		return errors.Join(err, n.release())
	}

	n.life, n.end = context.WithCancel(context.Background())
	n.close = sync.OnceValue(n.shutDown)
	n.sequencer = &sequencer{config: c, raft: n.raft, state: n.state, jobs: make(chan *job)}
	n.server = newServer(n, streams, log.StandardLogger(&hclog.StandardLoggerOptions{ForceLevel: hclog.Warn}))
	n.served = make(chan error, 1)
	go func() { n.served <- n.server.Serve(c.TLS.secure(listener)) }()
	for _, work := range []func(<-chan struct{}){n.sequencer.run, n.askForRepairs} {
		n.workers.Add(1)
		go func() {
			defer n.workers.Done()
			work(n.life.Done())
		}()
	}
	return nil
}

// Close stops the replica. A leader first hands over. It leaves a snapshot, so that a later release has no calls to
// repeat, and gives an error if it could not. It may be called again.
func (n *Node) Close() error { return n.close() }

func (n *Node) shutDown() error {
	n.end()
	n.workers.Wait()
	saved := saveWhenSettled(func() error { return n.raft.Snapshot().Error() }, max(n.config.Timeout, time.Second))
	n.server.Close()
	if err := <-n.served; err != http.ErrServerClosed {
		saved = errors.Join(saved, err)
	}
	return errors.Join(saved, n.raft.Shutdown().Error(), n.release())
}

// saveWhenSettled tries again while a change of members is committed but not yet applied. Raft has no value for that
// error.
func saveWhenSettled(save func() error, patience time.Duration) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		err := save()
		if err == nil || errors.Is(err, raft.ErrNothingNewToSnapshot) {
			return nil
		}
		if !strings.Contains(err.Error(), "wait until the configuration entry") || time.Now().After(deadline) {
			return err
		}
	}
}

func (n *Node) release() error {
	n.peers.close()
	n.transport.CloseStreams()
	n.state.close()
	return errors.Join(n.transport.Close(), n.storage.bolt.Close())
}

// askForRepairs has the leader log its pool whenever this one has diverged.
func (n *Node) askForRepairs(closing <-chan struct{}) {
	ticker := time.NewTicker(n.config.Timeout)
	defer ticker.Stop()
	for {
		select {
		case <-closing:
			return
		case <-ticker.C:
		}
		if status := n.Status(); status.Diverged != "" && status.Leader != "" && status.Leader != status.Address {
			n.peers.call(n.life, status.Leader, http.MethodPost, pathRepair, nil, nil) // The next tick tries again.
		}
	}
}

// Do makes a request, on the leader only. A [Client] finds the leader and retries by itself.
//
// After [ErrUnknown], which also comes with the end of the context, the request may yet be done. After any other error
// this call has done nothing. That includes [matchpool.ErrNoMemory].
func (n *Node) Do(ctx context.Context, request Request) (Answer, error) {
	j := &job{id: request.ID, since: request.Since, calls: encodeCalls(request.Calls), done: make(chan struct{})}
	switch {
	case len(j.calls) > n.config.MaxRequestBytes:
		return Answer{}, fmt.Errorf("%w: %d bytes are over %d", ErrTooLarge, len(j.calls), n.config.MaxRequestBytes)
	case ctx.Err() != nil:
		return Answer{}, ctx.Err()
	}
	if err := cmp.Or(checkID(request.ID), checkOps(request.Calls)); err != nil {
		return Answer{}, err
	}
	select {
	case n.sequencer.jobs <- j:
	case <-n.life.Done():
		return Answer{}, ErrClosed
	case <-ctx.Done():
		return Answer{}, ctx.Err()
	}
	select {
	case <-j.done:
	case <-ctx.Done():
		return Answer{}, fmt.Errorf("%w: %w", ErrUnknown, ctx.Err())
	}
	if j.err != nil {
		return Answer{}, j.err
	}
	return j.answer, nil
}

// Changes waits until this replica has requests after a position, and gives their moves. Pass the position that it
// gives to the next call, here or on any other replica, and you get every move once and in order.
//
// After [ErrForgotten], start again from a [Snapshot].
func (n *Node) Changes(ctx context.Context, after uint64) (Changes, error) {
	return n.state.changes(ctx, after, n.life.Done())
}

// Snapshot gives the pool with every request that was answered before this call, on the leader only.
func (n *Node) Snapshot(ctx context.Context) (Snapshot, error) {
	// This goes through the log, which shows that the node still leads.
	if _, err := n.Do(ctx, Request{}); err != nil {
		return Snapshot{}, err
	}
	return n.LocalSnapshot()
}

// LocalSnapshot gives this replica's pool, which may be behind the leader's, or empty if it has none yet.
func (n *Node) LocalSnapshot() (Snapshot, error) {
	if n.life.Err() != nil {
		return Snapshot{}, ErrClosed
	}
	return n.state.snapshot()
}

// Status tells how this replica stands, without asking the others.
func (n *Node) Status() Status {
	status := n.state.status()
	leader, _ := n.raft.LeaderWithID()
	status.Address, status.Leader = n.config.Address, string(leader)
	for _, server := range n.raft.GetConfiguration().Configuration().Servers {
		if server.Suffrage == raft.Voter {
			status.Members = append(status.Members, string(server.Address))
		}
	}
	return status
}

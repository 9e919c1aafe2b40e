package replica

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"matchpool"
)

var errVoid = errors.New("the entry was made from an earlier state")

// state is raft's state machine. Its history is copied from the log, so that stays right even if its pool diverges.
type state struct {
	execute executor
	log     hclog.Logger

	mutex       sync.RWMutex
	pool        *matchpool.Pool // nil until the first leader has made one.
	history     history
	diverged    error // Wraps ErrDiverged.
	unreadable  bool  // An entry was, so the history is behind too, and no pool can mend that.
	divergences uint64
	advanced    chan struct{} // Closed and replaced when the position rises.
}

func newState(execute executor, log hclog.Logger) *state {
	return &state{execute: execute, log: log, history: newHistory(0, nil), advanced: make(chan struct{})}
}

// Apply gives an error if the entry did not become part of the history.
func (s *state) Apply(logged *raft.Log) any {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	e, err := decodeEntry(logged.Data)
	if err != nil {
		s.unreadable = true
		s.diverge(fmt.Errorf("entry %d of the log: %w", logged.Index, err))
	}
	switch {
	case s.unreadable:
		return s.diverged
	case e.after != s.history.position():
		return errVoid
	case len(e.pool) > 0:
		s.adopt(e.pool)
		return nil
	}
	s.history.trim(e.historyBytes)
	for _, request := range e.requests {
		s.history.add(record{request.id, digest(request.calls), request.results})
		if s.diverged != nil {
			continue
		}
		if err := s.repeat(request); err != nil {
			s.diverge(fmt.Errorf("at position %d: %w", s.history.position(), err))
		}
	}
	s.announce()
	return nil
}

// repeat makes a request's calls, and fails unless they give what they gave the leader.
func (s *state) repeat(request loggedRequest) error {
	calls, badCalls := decodeCalls(request.calls)
	logged, badResults := decodeResults(request.results)
	if badCalls != nil || badResults != nil || len(calls) != len(logged) || s.pool == nil {
		return errMalformed
	}
	for i := range calls {
		result, err := s.execute(s.pool, &calls[i])
		if err != nil {
			return fmt.Errorf("call %d, %s: %w", i, calls[i].Op, err)
		}
		if !result.agrees(logged[i]) {
			return fmt.Errorf("call %d, %s, has another result in release %s", i, calls[i].Op, matchpool.Version())
		}
	}
	return nil
}

func (s *state) adopt(snapshot []byte) {
	pool, err := loadPool(snapshot)
	switch {
	case err == nil:
		s.replacePool(pool)
	case s.pool == nil || s.diverged != nil:
		s.diverge(fmt.Errorf("loading the leader's pool: %w", err))
	default:
		s.log.Warn("cannot load the leader's pool, so keeping this one, which is in step", "error", err)
	}
}

func loadPool(snapshot []byte) (*matchpool.Pool, error) {
	pool := new(matchpool.Pool)
	if err := pool.UnmarshalBinary(snapshot); err != nil {
		return nil, err
	}
	return pool, nil
}

func (s *state) replacePool(pool *matchpool.Pool) {
	if s.pool != nil {
		s.pool.Close()
	}
	if s.diverged != nil {
		s.log.Warn("in step with the log again", "position", s.history.position())
	}
	s.pool, s.diverged = pool, nil
}

func (s *state) diverge(why error) {
	if s.diverged == nil {
		s.divergences++
	}
	s.diverged = fmt.Errorf("%w: %v", ErrDiverged, why)
	s.log.Error("diverged from the log", "why", why)
}

func (s *state) announce() {
	close(s.advanced)
	s.advanced = make(chan struct{})
}

// StoreConfiguration only makes raft count changes of members as applied. Otherwise no snapshot could follow one.
func (s *state) StoreConfiguration(uint64, raft.Configuration) {}

// Snapshot fails while the pool has diverged, so that raft keeps the log.
func (s *state) Snapshot() (raft.FSMSnapshot, error) {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	pool, err := s.savePool()
	if err != nil {
		return nil, err
	}
	return &image{s.history.forgotten, slices.Clone(s.history.records), pool}, nil
}

func (i *image) Persist(sink raft.SnapshotSink) error {
	_, err := sink.Write(i.encode())
	return err
}

func (i *image) Release() {}

func (s *state) Restore(source io.ReadCloser) error {
	bytes, err := io.ReadAll(source)
	if err != nil {
		return err
	}
	restored, err := decodeImage(bytes)
	var pool *matchpool.Pool
	if err == nil && len(restored.pool) > 0 {
		pool, err = loadPool(restored.pool)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err != nil {
		s.diverge(fmt.Errorf("loading a snapshot: %w", err))
		return err
	}
	s.history, s.unreadable = newHistory(restored.forgotten, restored.records), false
	s.replacePool(pool)
	s.announce()
	return nil
}

func (s *state) savePool() ([]byte, error) {
	if s.diverged != nil || s.pool == nil {
		return nil, s.diverged
	}
	return s.pool.MarshalBinary()
}

func (s *state) snapshot() (Snapshot, error) {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	pool, err := s.savePool()
	return Snapshot{s.history.position(), pool}, err
}

func (s *state) recall(id string, since uint64, calls []byte) (Answer, error) {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.history.recall(id, since, calls)
}

// changes waits until there is a position after this one.
func (s *state) changes(ctx context.Context, after uint64, closing <-chan struct{}) (Changes, error) {
	for {
		s.mutex.RLock()
		changes, err := s.history.changes(after)
		advanced := s.advanced
		s.mutex.RUnlock()
		if err != nil || changes.Position > after {
			return changes, err
		}
		select {
		case <-advanced:
		case <-closing:
			return changes, ErrClosed
		case <-ctx.Done():
			return changes, ctx.Err()
		}
	}
}

// status fills the fields that the state knows.
func (s *state) status() Status {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	status := Status{Position: s.history.position(), Release: matchpool.Version(), Divergences: s.divergences}
	if s.diverged != nil {
		status.Diverged = s.diverged.Error()
	}
	return status
}

func (s *state) close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pool != nil {
		s.pool.Close()
	}
}

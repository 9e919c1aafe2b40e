package replica

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"matchpool"
)

// entryBytes is the size at which an entry takes no further requests.
const entryBytes = 1 << 20

// repairTimeouts is the least time between two pools in the log, since a replica of another release may diverge anew
// after each.
const repairTimeouts = 10

// job is a request on its way through the sequencer.
type job struct {
	id     string
	since  uint64
	calls  []byte
	answer Answer
	err    error
	done   chan struct{}
}

func (j *job) finish(err error) {
	j.err = err
	close(j.done)
}

// sequencer is the one goroutine that writes to the log. It runs the requests that have queued up on the draft, logs
// them as one entry, and answers once that is committed.
type sequencer struct {
	config *Config
	raft   *raft.Raft
	state  *state

	jobs         chan *job // Unbuffered, so a job that is taken is always finished.
	repairWanted atomic.Bool
	repaired     time.Time

	draft    *matchpool.Pool // The leader's copy of the pool. It runs ahead of the log, so any failure discards it.
	position uint64          // The draft's.
	term     uint64          // In which the draft was made.
}

func (s *sequencer) run(closing <-chan struct{}) {
	defer s.discardDraft()
	ticker := time.NewTicker(s.config.Timeout)
	defer ticker.Stop()
	for {
		select {
		case first := <-s.jobs:
			s.serve(first)
		case <-s.raft.LeaderCh():
			s.look()
		case <-ticker.C:
			s.look()
		case <-closing:
			s.resign()
			return
		}
	}
}

// look does what a leader must without being asked.
func (s *sequencer) look() {
	if err := s.prepare(); errors.Is(err, ErrDiverged) {
		s.handOver()
	} else if err == nil && time.Since(s.repaired) >= repairTimeouts*s.config.Timeout {
		if s.repairWanted.Swap(false) || s.state.status().Diverged != "" {
			s.logPool()
			s.repaired = time.Now()
		}
	}
}

// resign leaves every follower in step, whatever its release, so that any can lead at once.
func (s *sequencer) resign() {
	if s.prepare() == nil && s.logPool() == nil && len(s.otherVoters()) > 0 {
		s.raft.LeadershipTransfer().Error() // If that fails, there is an election.
	}
}

// handOver picks at random, or two replicas that have diverged might pass the lead back and forth.
func (s *sequencer) handOver() {
	if others := s.otherVoters(); len(others) > 0 {
		next := others[rand.IntN(len(others))]
		s.raft.LeadershipTransferToServer(next.ID, next.Address).Error() // The next look tries again.
	}
}

func (s *sequencer) otherVoters() []raft.Server {
	servers := slices.Clone(s.raft.GetConfiguration().Configuration().Servers)
	return slices.DeleteFunc(servers, func(server raft.Server) bool {
		return server.Suffrage != raft.Voter || string(server.ID) == s.config.Address
	})
}

// prepare makes sure that there is a draft, equal to the pool at the end of the log.
func (s *sequencer) prepare() error {
	term := s.raft.CurrentTerm()
	if s.raft.State() != raft.Leader {
		s.discardDraft()
		return ErrNotLeader
	}
	if s.draft != nil && s.term == term {
		return nil
	}
	s.discardDraft()
	if err := s.raft.Barrier(0).Error(); err != nil {
		return fmt.Errorf("%w: %v", ErrNotLeader, err)
	}
	latest, err := s.state.snapshot()
	if err != nil {
		return err
	}
	s.position, s.term = latest.Position, term
	if latest.Pool != nil {
		s.draft, err = loadPool(latest.Pool)
		return err
	}
	if s.draft, err = matchpool.NewPool(s.config.Servers, &s.config.Pool); err != nil {
		return err
	}
	return s.logPool()
}

func (s *sequencer) discardDraft() {
	if s.draft != nil {
		s.draft.Close()
		s.draft = nil
	}
}

func (s *sequencer) logPool() error {
	pool, err := s.draft.MarshalBinary()
	if err != nil {
		return err
	}
	return s.commit(&entry{after: s.position, pool: pool})
}

func (s *sequencer) commit(e *entry) error {
	future := s.raft.Apply(e.encode(), 0)
	err := future.Error()
	if err == nil {
		err, _ = future.Response().(error)
	}
	if err != nil {
		s.discardDraft()
		return fmt.Errorf("%w: %v", ErrUnknown, err)
	}
	s.position += uint64(len(e.requests))
	return nil
}

// serve takes this job, and any that are ready after it, to their end.
func (s *sequencer) serve(first *job) {
	if err := s.prepare(); err != nil {
		first.finish(err)
		return
	}
	e := &entry{after: s.position, historyBytes: uint64(s.config.HistoryBytes)}
	var logged, repeats []*job
	ids, size := map[string]bool{}, 0
	for next := first; next != nil; next = s.readyJob(size) {
		if next.id != "" && ids[next.id] {
			repeats = append(repeats, next)
			continue
		}
		if s.recalls(next) {
			continue
		}
		if err := s.try(next); err != nil {
			// Such a failure may change later ties. It stays out of the log, and takes the draft with it.
			s.discardDraft()
			next.finish(err)
			break
		}
		request := loggedRequest{next.id, next.calls, encodeResults(next.answer.Results)}
		e.requests, logged, ids[next.id] = append(e.requests, request), append(logged, next), true
		next.answer.Position = s.position + uint64(len(logged))
		size += len(request.calls) + len(request.results)
	}
	if len(logged) == 0 {
		return
	}
	err := s.commit(e)
	for _, done := range logged {
		done.finish(err)
	}
	for _, repeat := range repeats {
		if !s.recalls(repeat) {
			repeat.finish(ErrUnknown)
		}
	}
}

func (s *sequencer) readyJob(size int) *job {
	if size < entryBytes {
		select {
		case next := <-s.jobs:
			return next
		default:
		}
	}
	return nil
}

// recalls finishes a job that must not be done now, and says whether it did.
func (s *sequencer) recalls(j *job) bool {
	answer, err := s.state.recall(j.id, j.since, j.calls)
	if err == nil && answer.Position == 0 {
		return false
	}
	j.answer = answer
	j.finish(err)
	return true
}

// try runs the calls as the replicas will read them, and not from the caller's memory, which may have changed.
func (s *sequencer) try(j *job) error {
	calls, err := decodeCalls(j.calls)
	j.answer.Results = make([]Result, len(calls))
	for i := 0; i < len(calls) && err == nil; i++ {
		j.answer.Results[i], err = s.config.execute(s.draft, &calls[i])
	}
	return err
}

package replica

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/hashicorp/raft"
)

// AddMember adds the replica at this address, which was opened on an empty folder without founders. On the leader only.
//
// The newcomer gets its vote once it has caught up, so one that is slow or absent never costs the group its majority.
// If the context ends before that, call this again, or [Node.RemoveMember].
func (n *Node) AddMember(ctx context.Context, address string) error {
	if err := n.config.TLS.permits(address); err != nil {
		return fmt.Errorf("%w: %w", ErrBadRequest, err)
	}
	id, at := raft.ServerID(address), raft.ServerAddress(address)
	if err := n.await(ctx, func() raft.Future { return n.raft.AddNonvoter(id, at, 0, 0) }); err != nil {
		return err
	}
	for goal := n.Status().Position; !n.hasReached(ctx, address, goal); {
		select {
		case <-time.After(n.config.Timeout / 4):
		case <-n.life.Done():
			return ErrClosed
		case <-ctx.Done():
			return fmt.Errorf("replica: %s has not caught up: %w", address, ctx.Err())
		}
	}
	return n.await(ctx, func() raft.Future { return n.raft.AddVoter(id, at, 0, 0) })
}

func (n *Node) hasReached(ctx context.Context, address string, position uint64) bool {
	var status Status
	err := n.peers.call(ctx, address, http.MethodGet, pathStatus, nil, &status)
	return err == nil && status.Leader == n.config.Address && status.Position >= position && status.Diverged == ""
}

// RemoveMember takes the replica at this address out of the group, if it is in it. On the leader only.
func (n *Node) RemoveMember(ctx context.Context, address string) error {
	return n.await(ctx, func() raft.Future { return n.raft.RemoveServer(raft.ServerID(address), 0, 0) })
}

func (n *Node) await(ctx context.Context, change func() raft.Future) error {
	done := make(chan error, 1)
	go func() { done <- change().Error() }()
	select {
	case <-n.life.Done():
		return ErrClosed
	case <-ctx.Done():
		return fmt.Errorf("%w: %w", ErrUnknown, ctx.Err())
	case err := <-done:
		switch {
		case err == nil:
			return nil
		case errors.Is(err, raft.ErrNotLeader), errors.Is(err, raft.ErrLeadershipTransferInProgress):
			return ErrNotLeader
		case errors.Is(err, raft.ErrLeadershipLost), errors.Is(err, raft.ErrRaftShutdown):
			return fmt.Errorf("%w: %v", ErrUnknown, err)
		}
		return fmt.Errorf("%w: %v", ErrBadRequest, err)
	}
}

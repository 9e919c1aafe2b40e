package replica

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"matchpool"
)

// DefaultAddress is where a node listens unless it is told otherwise.
const DefaultAddress = "127.0.0.1:7460"

// Config says how to run one replica.
type Config struct {
	// Dir holds the log and the snapshots, and is made if need be. It belongs to one Address for good.
	Dir string
	// Address is the host and port at which clients and the other replicas reach this one; DefaultAddress if empty.
	Address string
	// Listen is the address to bind, if that differs.
	Listen string
	// TLS is needed unless every address is a loopback IP address.
	TLS *TLS

	// Founders are the addresses of a new group's replicas, this one's among them, and alike on each. They count only
	// while Dir is empty. Without any, the replica waits for [Node.AddMember].
	Founders []string
	// Servers and Pool are what the first leader of a new group makes the pool with.
	Servers uint32
	Pool    matchpool.PoolOptions

	// Timeout is the silence after which a leader counts as lost; half a second if 0. It should be well above the time
	// to reach the other replicas and write to their disks.
	Timeout time.Duration
	// MaxRequestBytes limits a request, both as it is sent and as it is logged; 1 MiB if 0.
	MaxRequestBytes int
	// HistoryBytes is about the memory for the latest answers, which serve retries and [Node.Changes]; 32 MiB if 0.
	HistoryBytes int
	// SnapshotEvery is the number of log entries after which a snapshot is due, and that are kept behind one; 8,192 if
	// 0.
	SnapshotEvery uint64
	// Log gets warnings and errors, unless it is nil.
	Log io.Writer

	// Tests put their own in place of these.
	execute executor
	listen  func(network, address string) (net.Listener, error)
}

func (c *Config) setDefaults() {
	c.Address = cmp.Or(c.Address, DefaultAddress)
	c.Listen = cmp.Or(c.Listen, c.Address)
	c.Timeout = cmp.Or(c.Timeout, 500*time.Millisecond)
	c.MaxRequestBytes = cmp.Or(c.MaxRequestBytes, 1<<20)
	c.HistoryBytes = cmp.Or(c.HistoryBytes, 32<<20)
	c.SnapshotEvery = cmp.Or(c.SnapshotEvery, 8192)
	c.Log = cmp.Or(c.Log, io.Discard)
	if c.execute == nil {
		c.execute = execute
	}
	if c.listen == nil {
		c.listen = net.Listen
	}
}

func (c *Config) check() error {
	switch {
	case c.Dir == "":
		return errors.New("replica: Dir is not set")
	case c.Timeout < 5*time.Millisecond:
		return fmt.Errorf("replica: a Timeout of %v is under 5ms", c.Timeout)
	case c.MaxRequestBytes < 0 || c.HistoryBytes < 0:
		return errors.New("replica: a number of bytes is negative")
	case len(c.Founders) > 0 && !slices.Contains(c.Founders, c.Address):
		return fmt.Errorf("replica: %s is not among the founders", c.Address)
	}
	if err := c.TLS.permits(append([]string{c.Address, c.Listen}, c.Founders...)...); err != nil {
		return err
	}
	// Bad options would otherwise show only in whichever replica came to lead.
	pool, err := matchpool.NewPool(c.Servers, &c.Pool)
	if err != nil {
		return fmt.Errorf("replica: making the pool: %w", err)
	}
	return pool.Close()
}

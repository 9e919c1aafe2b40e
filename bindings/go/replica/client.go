package replica

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// The pause between two tries doubles from the first of these to the second.
const (
	shortestPause = time.Millisecond
	longestPause  = 50 * time.Millisecond
)

// Client calls a group of replicas. It finds the leader, and tries again until it has an answer or its context ends, so
// give that a deadline. Goroutines may share a client, and their requests then share the log's writes to disk.
type Client struct {
	caller    *caller
	tls       *TLS
	addresses []string
	latest    atomic.Pointer[sighting]

	mutex  sync.Mutex
	leader string // As far as is known.
	turn   int    // Of the address to try if that is wrong.
}

// sighting is a position that the group had reached by some time.
type sighting struct {
	position uint64
	at       time.Time
}

// freshFor is how long a sighting saves asking for the position. An old one might be forgotten.
const freshFor = time.Second

// ClientOptions are a client's settings.
type ClientOptions struct {
	TLS      *TLS          // Needed unless every address is a loopback IP address.
	Patience time.Duration // How long to wait for one replica before trying another; 3 seconds if 0.
}

// NewClient makes a client of the group that has replicas at these addresses, without connecting yet. The options may
// be nil.
func NewClient(addresses []string, options *ClientOptions) (*Client, error) {
	options = cmp.Or(options, &ClientOptions{})
	if len(addresses) == 0 {
		return nil, errors.New("replica: a client needs an address")
	}
	if err := options.TLS.permits(addresses...); err != nil {
		return nil, err
	}
	caller := newCaller(options.TLS, cmp.Or(options.Patience, 3*time.Second))
	return &Client{caller: caller, tls: options.TLS, addresses: slices.Clone(addresses), leader: addresses[0]}, nil
}

// Close ends the idle connections. It always gives nil.
func (c *Client) Close() error {
	c.caller.close()
	return nil
}

// Do makes the calls as one request, at most once however often it has to send them. After [ErrUnknown] they may or may
// not have been made; to be able to ask again then, use [Client.NewRequest] and [Client.Send].
func (c *Client) Do(ctx context.Context, calls ...Call) (Answer, error) {
	for latest := c.latest.Load(); ; latest = nil {
		if latest == nil || time.Since(latest.at) > freshFor {
			fresh, err := c.NewRequest(ctx)
			if err != nil {
				return Answer{}, err
			}
			latest = &sighting{position: fresh.Since}
		}
		answer, err := c.Send(ctx, Request{rand.Text(), latest.position, calls})
		if err == nil {
			c.latest.Store(&sighting{answer.Position, time.Now()})
		}
		// Forgotten, with no try in doubt, means that nothing was done: others have only outrun the position.
		if !errors.Is(err, ErrForgotten) || errors.Is(err, ErrUnknown) {
			return answer, err
		}
	}
}

// NewRequest gives the calls a new ID and the group's present position. The request can be stored as JSON, and sent by
// any client.
func (c *Client) NewRequest(ctx context.Context, calls ...Call) (Request, error) {
	request := Request{ID: rand.Text(), Calls: calls}
	_, err := c.askLeader(ctx, http.MethodGet, pathPosition, nil, &request.Since)
	return request, err
}

// Send makes a request, which needs an ID, or gives its first answer if it was made before.
//
// An error that matches [ErrUnknown] leaves open whether it was done. After any other, this call has done nothing.
func (c *Client) Send(ctx context.Context, request Request) (Answer, error) {
	if request.ID == "" {
		return Answer{}, fmt.Errorf("%w: without an id, a retry could be done twice", ErrBadRequest)
	}
	var answer Answer
	doubtful, err := c.askLeader(ctx, http.MethodPost, pathDo, request.encode(), &answer)
	if err != nil && doubtful {
		return Answer{}, fmt.Errorf("%w: %w", ErrUnknown, err)
	} else if err != nil {
		return Answer{}, err
	}
	return answer, nil
}

// Changes is [Node.Changes] on whichever replica leads.
func (c *Client) Changes(ctx context.Context, after uint64) (Changes, error) {
	for {
		var changes Changes
		_, err := c.askLeader(ctx, http.MethodGet, fmt.Sprintf("%s?after=%d", pathChanges, after), nil, &changes)
		if err != nil {
			return Changes{Position: after}, err
		}
		if changes.Position > after {
			return changes, nil
		}
	}
}

// Snapshot is [Node.Snapshot] on whichever replica leads.
func (c *Client) Snapshot(ctx context.Context) (snapshot Snapshot, err error) {
	_, err = c.askLeader(ctx, http.MethodPost, pathSnapshot, nil, &snapshot)
	return snapshot, err
}

// AddMember is [Node.AddMember] on whichever replica leads. Under TLS it needs a replica's certificate.
func (c *Client) AddMember(ctx context.Context, address string) error {
	_, err := c.askLeader(ctx, http.MethodPost, pathMembers, member{address}.encode(), nil)
	return err
}

// RemoveMember is [Node.RemoveMember] on whichever replica leads. Under TLS it needs a replica's certificate.
func (c *Client) RemoveMember(ctx context.Context, address string) error {
	_, err := c.askLeader(ctx, http.MethodDelete, pathMembers, member{address}.encode(), nil)
	return err
}

// Status is [Node.Status] on the replica at this address. It tries once.
func (c *Client) Status(ctx context.Context, address string) (status Status, err error) {
	err = c.caller.call(ctx, address, http.MethodGet, pathStatus, nil, &status)
	return status, err
}

// LocalSnapshot is [Node.LocalSnapshot] on the replica at this address. It tries once.
func (c *Client) LocalSnapshot(ctx context.Context, address string) (snapshot Snapshot, err error) {
	err = c.caller.call(ctx, address, http.MethodGet, pathLocal, nil, &snapshot)
	return snapshot, err
}

// askLeader tries until some replica gives an answer or a final error. It also tells whether any try may have had an
// effect unseen.
func (c *Client) askLeader(
	ctx context.Context, method, path string, body []byte, answer any,
) (doubtful bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	for pause := shortestPause; ; pause = min(2*pause, longestPause) {
		address := c.likelyLeader()
		if err = c.caller.call(ctx, address, method, path, body, answer); err == nil {
			return doubtful, nil
		}
		failed := &failure{}
		switch {
		case errors.Is(err, errUnreached):
		case !errors.As(err, &failed) || errors.Is(err, ErrUnknown):
			doubtful = true
		case !errors.Is(err, ErrNotLeader) && !errors.Is(err, ErrDiverged) && !errors.Is(err, ErrClosed):
			return doubtful, err
		}
		c.moveOn(address, failed.Leader)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return doubtful, fmt.Errorf("%w; the last try gave: %w", ctx.Err(), err)
		}
	}
}

func (c *Client) likelyLeader() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.leader
}

// moveOn gives up on an address, for the one that it named as leader or else the next in turn.
func (c *Client) moveOn(from, named string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch {
	case c.leader != from: // Another goroutine has moved on already.
	case named != from && c.tls.permits(named) == nil:
		c.leader = named
	default:
		c.turn = (c.turn + 1) % len(c.addresses)
		c.leader = c.addresses[c.turn]
	}
}

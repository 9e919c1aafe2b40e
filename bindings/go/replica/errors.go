package replica

import "errors"

// The ways in which a whole request fails. The outcome of a single call is in its [Result].
var (
	// ErrNotLeader says that this replica does not lead. [Status] names the one that does, if it knows.
	ErrNotLeader = errors.New("replica: not the leader")
	// ErrUnknown says that the request may or may not have been done. Send the same one again to find out.
	ErrUnknown = errors.New("replica: the outcome is unknown")
	// ErrDiverged says that this replica's pool is out of step with the log, and awaits the leader's.
	ErrDiverged = errors.New("replica: diverged from the log")
	// ErrForgotten says that a position lies before all that the group remembers: see [Config].HistoryBytes.
	ErrForgotten = errors.New("replica: that position is forgotten")
	// ErrTooLarge says that a request is over [Config].MaxRequestBytes.
	ErrTooLarge = errors.New("replica: the request is too large")
	// ErrBadRequest says that a request is malformed, or has the ID of another.
	ErrBadRequest = errors.New("replica: bad request")
	// ErrRefused says that the caller may not ask that.
	ErrRefused = errors.New("replica: refused")
	// ErrInsecure says that an address needs mutual TLS.
	ErrInsecure = errors.New("replica: only a loopback IP address may go without mutual TLS")
	// ErrClosed says that the node was closed.
	ErrClosed = errors.New("replica: the node is closed")
)

package replica

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"matchpool"
)

// maxIDBytes bounds what the history keeps of a request beside its results.
const maxIDBytes = 128

// Request is calls that are made in order, with no others between them. One that fails does not stop the rest.
type Request struct {
	// ID makes it safe to send the request again. Choose up to 128 bytes of UTF-8 that no other request has, as
	// crypto/rand.Text does. A request without one is done each time that it arrives.
	ID string `json:"id,omitempty"`
	// Since is a position that the group had reached before the request was first sent. If answers after that position
	// have been forgotten, and this one's is not among the rest, the request gets ErrForgotten and is not done again.
	Since uint64 `json:"since,omitzero"`
	Calls []Call `json:"calls"`
}

// checkID refuses bytes that JSON would alter, since two ids could then become one.
func checkID(id string) error {
	if len(id) > maxIDBytes || !utf8.ValidString(id) {
		return fmt.Errorf("%w: an id is at most %d bytes of UTF-8", ErrBadRequest, maxIDBytes)
	}
	return nil
}

// Answer has a result for each call of a request.
type Answer struct {
	Position uint64   `json:"position"` // Of this request among all that the group has done, from 1.
	Results  []Result `json:"results"`
}

// Result is what one call gave.
type Result struct {
	Status  matchpool.Status `json:"status"`
	Server  uint32           `json:"server"` // NoServer if the call gives none.
	Message string           `json:"message,omitempty"`
	Moves   []matchpool.Move `json:"moves,omitempty"`
}

// Err gives the error that the call would have given on a pool of your own.
func (r Result) Err() error {
	if r.Message != "" {
		return &matchpool.Error{Status: r.Status, Message: r.Message}
	}
	return r.Status.Err()
}

// agrees leaves out the message, which a release may word differently.
func (r Result) agrees(other Result) bool {
	return r.Status == other.Status && r.Server == other.Server && slices.Equal(r.Moves, other.Moves)
}

// Changes has the moves, in order, of all requests after some position and up to this one.
type Changes struct {
	Position uint64           `json:"position"`
	Moves    []matchpool.Move `json:"moves"`
}

// Snapshot is the pool as it was at a position.
type Snapshot struct {
	Position uint64 `json:"position"`
	Pool     []byte `json:"pool"` // For matchpool.Pool.UnmarshalBinary.
}

// Status is one replica's view of itself and its group.
type Status struct {
	Address     string   `json:"address"`
	Leader      string   `json:"leader"` // Empty if it knows of none.
	Members     []string `json:"members"`
	Position    uint64   `json:"position"`
	Release     string   `json:"release"`            // Of the library.
	Diverged    string   `json:"diverged,omitempty"` // Why its pool is out of step, while it is.
	Divergences uint64   `json:"divergences"`        // How often that has happened since it was opened.
}

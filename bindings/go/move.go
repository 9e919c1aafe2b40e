package matchpool

// #include <matchpool.h>
import "C"

import (
	"fmt"
	"slices"
	"unsafe"
)

// Numbers that stand in for a server.
const (
	NoServer   uint32 = C.MATCHPOOL_NO_SERVER   // None.
	AllServers uint32 = C.MATCHPOOL_ALL_SERVERS // For a setter: every server that there is now.
)

// Reason tells why a placement changed.
type Reason uint32

// The reasons. From is [NoServer] for the first, and To for all after the second.
const (
	Placed   Reason = C.MATCHPOOL_REASON_PLACED   // It gained a place.
	Moved    Reason = C.MATCHPOOL_REASON_MOVED    // It went from one server to another.
	Released Reason = C.MATCHPOOL_REASON_RELEASED // You released it.
	Expired  Reason = C.MATCHPOOL_REASON_EXPIRED  // Its lease ended.
	Evicted  Reason = C.MATCHPOOL_REASON_EVICTED  // It lost its place for good.
	Requeued Reason = C.MATCHPOOL_REASON_REQUEUED // It lost its place and now waits.
	Lifted   Reason = C.MATCHPOOL_REASON_LIFTED   // It steps off its server until a later move places it.
)

var reasonNames = map[Reason]string{
	Placed: "placed", Moved: "moved", Released: "released", Expired: "expired",
	Evicted: "evicted", Requeued: "requeued", Lifted: "lifted",
}

func (r Reason) String() string {
	if name, known := reasonNames[r]; known {
		return name
	}
	return fmt.Sprintf("Reason(%d)", uint32(r))
}

// Move is one change of placement.
type Move struct {
	Client uint64 `json:"client"`
	From   uint32 `json:"from"`
	To     uint32 `json:"to"`
	Reason Reason `json:"reason"`
}

func (m Move) String() string {
	text := fmt.Sprintf("%d %v", m.Client, m.Reason)
	switch {
	case m.From == NoServer:
		return fmt.Sprintf("%s on %d", text, m.To)
	case m.To == NoServer:
		return fmt.Sprintf("%s from %d", text, m.From)
	}
	return fmt.Sprintf("%s from %d to %d", text, m.From, m.To)
}

// appendMoves copies an array of the library's, so the handle must still be locked.
func appendMoves(moves []Move, first *C.matchpool_move, count C.size_t) []Move {
	moves = slices.Grow(moves, int(count))
	for _, m := range unsafe.Slice(first, count) {
		moves = append(moves, Move{uint64(m.client), uint32(m.from_server), uint32(m.to_server), Reason(m.reason)})
	}
	return moves
}

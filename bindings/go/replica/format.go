package replica

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"matchpool"
)

// format starts every log entry and every image. The files in testdata fix it: a change needs another number.
const format = 1

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("the checksum is wrong")
)

// seal ends an entry or an image with a checksum. The log has none of its own, and a damaged call may still give the
// result that was logged.
func seal(bytes []byte) []byte {
	return binary.LittleEndian.AppendUint32(bytes, crc32.Checksum(bytes, castagnoli))
}

// unseal gives a reader of what lies between the format and the checksum.
func unseal(bytes []byte) (*reader, error) {
	r := &reader{rest: bytes}
	if found := r.number(); !r.failed && found != format {
		return nil, fmt.Errorf("format %d is unknown to this release", found)
	}
	if len(r.rest) < crc32.Size {
		return nil, errMalformed
	}
	end := len(bytes) - crc32.Size
	if crc32.Checksum(bytes[:end], castagnoli) != binary.LittleEndian.Uint32(bytes[end:]) {
		return nil, errDamaged
	}
	r.rest = r.rest[:len(r.rest)-crc32.Size]
	return r, nil
}

// entry is what the log holds: requests that the leader has run, or its whole pool.
type entry struct {
	after        uint64 // The position at which the leader's pool stood before. At any other, the entry is void.
	historyBytes uint64 // The leader's setting, so that all replicas forget the same.
	requests     []loggedRequest
	pool         []byte
}

type loggedRequest struct {
	id             string
	calls, results []byte
}

func (e *entry) encode() []byte {
	w := &writer{}
	w.number(format)
	w.number(e.after)
	w.number(e.historyBytes)
	writeList(w, e.requests, func(w *writer, request loggedRequest) {
		w.text(request.id)
		w.bytes(request.calls)
		w.bytes(request.results)
	})
	w.bytes(e.pool)
	return seal(*w)
}

func decodeEntry(bytes []byte) (entry, error) {
	r, err := unseal(bytes)
	if err != nil {
		return entry{}, err
	}
	e := entry{after: r.number(), historyBytes: r.number()}
	e.requests = readList(r, func(r *reader) loggedRequest { return loggedRequest{r.text(), r.bytes(), r.bytes()} })
	e.pool = r.bytes()
	return e, r.end()
}

// image is all of a replica's state, as raft keeps it in a snapshot.
type image struct {
	forgotten uint64
	records   []record
	pool      []byte // Empty until the first leader has made one.
}

// record is what is remembered of a request. It never changes.
type record struct {
	id      string
	digest  uint64 // Of its calls.
	results []byte
}

func (i *image) encode() []byte {
	w := &writer{}
	w.number(format)
	w.number(i.forgotten)
	writeList(w, i.records, func(w *writer, kept record) {
		w.text(kept.id)
		w.number(kept.digest)
		w.bytes(kept.results)
	})
	w.bytes(i.pool)
	return seal(*w)
}

func decodeImage(bytes []byte) (image, error) {
	r, err := unseal(bytes)
	if err != nil {
		return image{}, err
	}
	i := image{forgotten: r.number()}
	i.records = readList(r, func(r *reader) record { return record{r.text(), r.number(), r.bytes()} })
	i.pool = r.bytes()
	return i, r.end()
}

func encodeCalls(calls []Call) []byte {
	w := make(writer, 0, 32*len(calls))
	writeList(&w, calls, func(w *writer, c Call) {
		w.text(c.Op)
		w.number(c.Client)
		writeList(w, c.Clients, (*writer).number)
		writeList(w, c.Members, func(w *writer, member matchpool.Arrival) {
			w.number(member.Client)
			writeList(w, member.Candidates, (*writer).server)
		})
		w.server(c.Server)
		writeList(w, c.Servers, (*writer).server)
		w.number(c.List)
		w.number(c.Ticks)
		w.number(uint64(c.Amount))
		w.number(math.Float64bits(c.Real))
		w.signed(c.Priority)
		w.flag(c.Pin)
		w.flag(c.Adopt)
		w.flag(c.On)
	})
	return w
}

func decodeCalls(bytes []byte) ([]Call, error) {
	r := &reader{rest: bytes}
	calls := readList(r, func(r *reader) Call {
		return Call{
			Op:      r.text(),
			Client:  r.number(),
			Clients: readList(r, (*reader).number),
			Members: readList(r, func(r *reader) matchpool.Arrival {
				return matchpool.Arrival{Client: r.number(), Candidates: readList(r, (*reader).server)}
			}),
			Server:   r.server(),
			Servers:  readList(r, (*reader).server),
			List:     r.number(),
			Ticks:    r.number(),
			Amount:   r.small(),
			Real:     math.Float64frombits(r.number()),
			Priority: r.signed(),
			Pin:      r.flag(),
			Adopt:    r.flag(),
			On:       r.flag(),
		}
	})
	return calls, r.end()
}

func encodeResults(results []Result) []byte {
	w := make(writer, 0, 16*len(results))
	writeList(&w, results, func(w *writer, result Result) {
		w.signed(int32(result.Status))
		w.server(result.Server)
		w.text(result.Message)
		writeList(w, result.Moves, func(w *writer, move matchpool.Move) {
			w.number(move.Client)
			w.server(move.From)
			w.server(move.To)
			w.number(uint64(move.Reason))
		})
	})
	return w
}

func decodeResults(bytes []byte) ([]Result, error) {
	r := &reader{rest: bytes}
	results := readList(r, func(r *reader) Result {
		return Result{
			Status:  matchpool.Status(r.signed()),
			Server:  r.server(),
			Message: r.text(),
			Moves: readList(r, func(r *reader) matchpool.Move {
				return matchpool.Move{
					Client: r.number(), From: r.server(), To: r.server(), Reason: matchpool.Reason(r.small()),
				}
			}),
		}
	})
	return results, r.end()
}

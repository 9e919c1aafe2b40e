package replica

import (
	"encoding/binary"
	"errors"
	"math"
)

var errMalformed = errors.New("the bytes are cut short or malformed")

// writer and reader handle what all stored bytes are made of: varints, and lists that start with their length.
type writer []byte

func (w *writer) number(n uint64) { *w = binary.AppendUvarint(*w, n) }

func (w *writer) signed(n int32) { w.number(uint64(uint32(n<<1 ^ n>>31))) }

// server adds 1, so that NoServer takes one byte.
func (w *writer) server(server uint32) { w.number(uint64(server + 1)) }

func (w *writer) flag(on bool) {
	if on {
		w.number(1)
	} else {
		w.number(0)
	}
}

func (w *writer) text(text string) {
	w.number(uint64(len(text)))
	*w = append(*w, text...)
}

func (w *writer) bytes(bytes []byte) {
	w.number(uint64(len(bytes)))
	*w = append(*w, bytes...)
}

func writeList[T any](w *writer, items []T, write func(*writer, T)) {
	w.number(uint64(len(items)))
	for _, item := range items {
		write(w, item)
	}
}

// reader gives zeros after its first failure, which end reports.
type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) upTo(most uint64) uint64 {
	n, width := binary.Uvarint(r.rest)
	if width <= 0 || n > most {
		r.rest, r.failed = nil, true
		return 0
	}
	r.rest = r.rest[width:]
	return n
}

func (r *reader) number() uint64 { return r.upTo(math.MaxUint64) }

func (r *reader) small() uint32 { return uint32(r.upTo(math.MaxUint32)) }

func (r *reader) signed() int32 {
	n := r.small()
	return int32(n>>1) ^ -int32(n&1)
}

func (r *reader) server() uint32 { return r.small() - 1 }

func (r *reader) flag() bool { return r.upTo(1) == 1 }

// length is at most the bytes left.
func (r *reader) length() int {
	n := r.number()
	if n > uint64(len(r.rest)) {
		r.rest, r.failed = nil, true
		return 0
	}
	return int(n)
}

// bytes shares the reader's memory.
func (r *reader) bytes() []byte {
	n := r.length()
	bytes := r.rest[:n:n]
	r.rest = r.rest[n:]
	return bytes
}

func (r *reader) text() string { return string(r.bytes()) }

func readList[T any](r *reader, read func(*reader) T) []T {
	n := r.length()
	if n == 0 {
		return nil
	}
	// A false length must not claim much memory.
	items := make([]T, 0, min(n, 1024))
	for len(items) < n && !r.failed {
		items = append(items, read(r))
	}
	return items
}

func (r *reader) end() error {
	if r.failed || len(r.rest) > 0 {
		return errMalformed
	}
	return nil
}

package matchpool

// #include <matchpool.h>
import "C"

import (
	"runtime"
	"sync"
)

// kind has the calls that every sort of handle has. P is its C pointer.
type kind[P any] struct {
	free    func(P)
	message func(P) *C.char
}

// handle owns a C object, and keeps the library's rule that a change needs it alone. A nil one counts as closed.
type handle[P any] struct {
	mutex   sync.RWMutex
	raw     P
	closed  bool
	kind    *kind[P]
	cleanup runtime.Cleanup
}

// open takes charge of the object that create makes.
func (k *kind[P]) open(create func(out *P) C.matchpool_status) (*handle[P], error) {
	var raw P
	if err := Status(create(&raw)).Err(); err != nil {
		return nil, err
	}
	return k.own(raw), nil
}

func (k *kind[P]) own(raw P) *handle[P] {
	h := &handle[P]{raw: raw, kind: k}
	h.cleanup = runtime.AddCleanup(h, k.free, raw)
	return h
}

// load gives *h the object that create makes in place of its own, if it has one, and changes nothing on failure.
func (k *kind[P]) load(h **handle[P], create func(out *P) C.matchpool_status) error {
	loaded, err := k.open(create)
	if err != nil {
		return err
	}
	if *h == nil {
		*h = loaded
		return nil
	}
	defer loaded.close()
	return (*h).swap(loaded)
}

// swap trades objects with a handle that no other goroutine knows.
func (h *handle[P]) swap(other *handle[P]) error {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.closed {
		return ErrClosed
	}
	h.cleanup.Stop()
	other.cleanup.Stop()
	h.raw, other.raw = other.raw, h.raw
	h.cleanup = runtime.AddCleanup(h, h.kind.free, h.raw)
	other.cleanup = runtime.AddCleanup(other, other.kind.free, other.raw)
	return nil
}

func (h *handle[P]) close() error {
	if h == nil {
		return nil
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if !h.closed {
		h.closed = true
		h.cleanup.Stop()
		h.kind.free(h.raw)
	}
	return nil
}

// change makes a non-const call. Here and in read, the deferred unlock also holds off the cleanup until the call ends.
func (h *handle[P]) change(call func(raw P) C.matchpool_status) error {
	if h == nil {
		return ErrClosed
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.closed {
		return ErrClosed
	}
	status := Status(call(h.raw))
	if status < 0 {
		if message := C.GoString(h.kind.message(h.raw)); message != "" {
			return &Error{status, message}
		}
	}
	return status.Err()
}

// read makes a const call, which leaves no message.
func (h *handle[P]) read(call func(raw P) C.matchpool_status) error {
	if h == nil {
		return ErrClosed
	}
	h.mutex.RLock()
	defer h.mutex.RUnlock()
	if h.closed {
		return ErrClosed
	}
	return Status(call(h.raw)).Err()
}

// readAll makes a const call that fills an array, and makes it again if that needs more room than the guess.
func readAll[T, P any](
	h *handle[P], guess int, call func(raw P, items []T, needed *C.size_t) C.matchpool_status,
) ([]T, error) {
	items := make([]T, guess)
	var needed C.size_t
	err := h.read(func(raw P) C.matchpool_status {
		status := call(raw, items, &needed)
		if Status(status) == ErrLimit && needed > size(items) {
			items = make([]T, needed)
			status = call(raw, items, &needed)
		}
		return status
	})
	if err != nil {
		return nil, err
	}
	return items[:needed], nil
}

package matchpool

// #include <matchpool.h>
import "C"

import (
	"context"
	"runtime/cgo"
)

// changeUntil makes a long call that ctx can stop. install hands the library goMatchpoolStop with a context, or for 0
// no callback. Every call that might ask installs its own, so one that is left over is never asked.
func (h *handle[P]) changeUntil(
	ctx context.Context, install func(raw P, done C.uintptr_t), call func(raw P) C.matchpool_status,
) error {
	var done cgo.Handle
	if channel := ctx.Done(); channel != nil {
		done = cgo.NewHandle(channel)
		defer done.Delete()
	}
	err := h.change(func(raw P) C.matchpool_status {
		install(raw, C.uintptr_t(done))
		// A short call may never ask. As a change of its own, install has emptied the pool's move list.
		if ctx.Err() != nil {
			return C.MATCHPOOL_DONE
		}
		return call(raw)
	})
	if err == ErrDone {
		return ctx.Err()
	}
	return err
}

//export goMatchpoolStop
func goMatchpoolStop(done C.uintptr_t) C.bool {
	select {
	case <-cgo.Handle(done).Value().(<-chan struct{}):
		return true
	default:
		return false
	}
}

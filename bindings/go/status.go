package matchpool

// #include <matchpool.h>
import "C"

import "errors"

// Status is what a call said. All but [OK] serve as errors: the positive ones are ordinary outcomes.
type Status int32

// The statuses, with the numbers that they have in C.
const (
	OK             Status = C.MATCHPOOL_OK
	ErrNoRoom      Status = C.MATCHPOOL_NO_ROOM         // Not placed and not kept.
	ErrWaiting     Status = C.MATCHPOOL_WAITING         // Kept, but not placed yet.
	ErrNotFound    Status = C.MATCHPOOL_NOT_FOUND       // No such client or list.
	ErrExists      Status = C.MATCHPOOL_EXISTS          // That client is already there.
	ErrDone        Status = C.MATCHPOOL_DONE            // Nothing further to hand out.
	ErrInvalid     Status = C.MATCHPOOL_ERR_INVALID     // A bad value, or a call out of order.
	ErrUnsupported Status = C.MATCHPOOL_ERR_UNSUPPORTED // This policy or build cannot do that.
	ErrNoMemory    Status = C.MATCHPOOL_ERR_NO_MEMORY   // An allocation failed. The call can be tried again.
	ErrLimit       Status = C.MATCHPOOL_ERR_LIMIT       // Past a documented limit.
	ErrCorrupt     Status = C.MATCHPOOL_ERR_CORRUPT     // Not a whole snapshot that this release can read.
	ErrPanic       Status = C.MATCHPOOL_ERR_PANIC       // A fault in the library. The handle can only be closed.
)

// ErrClosed answers the use of a handle that was closed, or never made.
var ErrClosed = errors.New("matchpool: the handle is closed")

func (s Status) Error() string {
	return "matchpool: " + C.GoString(C.matchpool_status_text(C.matchpool_status(s)))
}

// Is lets [ErrUnsupported] match [errors.ErrUnsupported] too.
func (s Status) Is(target error) bool {
	return s == ErrUnsupported && target == errors.ErrUnsupported
}

// Err gives nil for [OK], and else the status itself.
func (s Status) Err() error {
	if s == OK {
		return nil
	}
	return s
}

// Error is a status with the library's account of it, which names the value at fault.
type Error struct {
	Status  Status
	Message string
}

func (e *Error) Error() string { return "matchpool: " + e.Message }

// Unwrap gives the status.
func (e *Error) Unwrap() error { return e.Status }

// Version gives that of the linked library, such as "0.2.0".
func Version() string { return C.GoString(C.matchpool_version()) }

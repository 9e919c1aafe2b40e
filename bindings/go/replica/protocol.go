package replica

import (
	"encoding/json"
	"errors"
	"net/http"

	"matchpool"
)

const (
	pathDo       = "/v1/do"
	pathChanges  = "/v1/changes"
	pathPosition = "/v1/position"
	pathSnapshot = "/v1/snapshot"
	pathLocal    = "/v1/local-snapshot"
	pathStatus   = "/v1/status"
	pathMembers  = "/v1/members"
	pathRepair   = "/v1/repair"
	pathRaft     = "/v1/raft"
)

// member is the body that adds or removes one.
type member struct {
	Address string `json:"address"`
}

func (m member) encode() []byte {
	text, _ := json.Marshal(m) // A string cannot fail.
	return text
}

// failure is an error as it travels.
type failure struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	Leader  string `json:"leader,omitempty"`
}

// The first also stands for any error that is not listed.
var failureKinds = []struct {
	code   string
	status int
	err    error
}{
	{"unknown", http.StatusServiceUnavailable, ErrUnknown},
	{"not_leader", http.StatusMisdirectedRequest, ErrNotLeader},
	{"diverged", http.StatusServiceUnavailable, ErrDiverged},
	{"closed", http.StatusServiceUnavailable, ErrClosed},
	{"forgotten", http.StatusGone, ErrForgotten},
	{"too_large", http.StatusRequestEntityTooLarge, ErrTooLarge},
	{"bad_request", http.StatusBadRequest, ErrBadRequest},
	{"refused", http.StatusForbidden, ErrRefused},
	{"no_memory", http.StatusInsufficientStorage, matchpool.ErrNoMemory},
	{"panic", http.StatusInternalServerError, matchpool.ErrPanic},
}

// describe gives an error's form and its HTTP status.
func describe(err error, leader string) (failure, int) {
	kind := failureKinds[0]
	for _, candidate := range failureKinds {
		if errors.Is(err, candidate.err) {
			kind = candidate
			break
		}
	}
	return failure{kind.code, err.Error(), leader}, kind.status
}

func (f *failure) Error() string { return f.Message }

func (f *failure) Unwrap() error {
	for _, kind := range failureKinds {
		if kind.code == f.Code {
			return kind.err
		}
	}
	return ErrUnknown
}

package replica

import (
	"errors"
	"testing"
	"time"

	"github.com/hashicorp/raft"
)

func TestTheLastSnapshotWaitsForAChangeOfMembers(t *testing.T) {
	early := errors.New("cannot take snapshot now, wait until the configuration entry at 7 has been applied (have applied 6)")
	answers := func(all ...error) func() error {
		return func() (next error) {
			next, all = all[0], all[1:]
			return next
		}
	}
	check(t, saveWhenSettled(answers(early, early, nil), time.Minute))
	check(t, saveWhenSettled(answers(early, raft.ErrNothingNewToSnapshot), time.Minute))
	wantError(t, saveWhenSettled(answers(ErrDiverged), time.Minute), ErrDiverged)
	wantError(t, saveWhenSettled(func() error { return early }, 30*time.Millisecond), early)
}

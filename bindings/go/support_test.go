package matchpool_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"matchpool"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// must gives a call's value. Its panic fails the test.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t testing.TB, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

// shows compares values with how they should print, with spaces between.
func shows(t testing.TB, want string, values ...any) {
	t.Helper()
	if got := fmt.Sprintln(values...); got != want+"\n" {
		t.Fatalf("got %swant %s", got, want)
	}
}

func newPool(t testing.TB, servers uint32, options matchpool.PoolOptions) *matchpool.Pool {
	pool := must(matchpool.NewPool(servers, &options))
	t.Cleanup(func() { pool.Close() })
	return pool
}

func on(servers ...uint32) []uint32 { return servers }

// endsOnceRunning is a context that ends just after a method has looked at it, so only the library's callback can
// notice.
type endsOnceRunning struct {
	context.Context
	end context.CancelFunc
}

func newEndsOnceRunning() context.Context {
	ctx, end := context.WithCancel(context.Background())
	return endsOnceRunning{ctx, end}
}

func (c endsOnceRunning) Err() error {
	defer c.end()
	return c.Context.Err()
}

package matchpool_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"reflect"
	"slices"
	"sync"
	"testing"

	"matchpool"
)

func handles() []io.Closer {
	return []io.Closer{
		must(matchpool.NewPool(2, nil)), must(matchpool.NewBalancer(2, nil)), must(matchpool.NewProber(2, nil)),
	}
}

// callEach calls every method but Close and UnmarshalBinary with zeros, and gives each one's error.
func callEach(handle any) map[string]error {
	said := map[string]error{}
	value := reflect.ValueOf(handle)
	for i := range value.NumMethod() {
		name, method := value.Type().Method(i).Name, value.Method(i)
		if name == "Close" || name == "UnmarshalBinary" {
			continue
		}
		var arguments []reflect.Value
		for j := range method.Type().NumIn() {
			argument := reflect.Zero(method.Type().In(j))
			if argument.Type() == reflect.TypeFor[context.Context]() {
				argument = reflect.ValueOf(context.Background())
			}
			arguments = append(arguments, argument)
		}
		outputs := method.Call(arguments)
		said[name], _ = outputs[len(outputs)-1].Interface().(error)
	}
	return said
}

func TestEveryMethodOfAClosedOrZeroHandleIsAnError(t *testing.T) {
	for _, handle := range append(handles(), &matchpool.Pool{}, &matchpool.Balancer{}, &matchpool.Prober{}) {
		check(t, handle.Close())
		check(t, handle.Close())
		for name, err := range callEach(handle) {
			if err != matchpool.ErrClosed {
				t.Errorf("%T.%s gave %v", handle, name, err)
			}
		}
	}
}

func TestZerosAndNilSlicesNeverReachCAsNull(t *testing.T) {
	for _, handle := range handles() {
		for name, err := range callEach(handle) {
			var status matchpool.Status
			if err != nil && (!errors.As(err, &status) || status == -1 || status == matchpool.ErrPanic) {
				t.Errorf("%T.%s gave %v", handle, name, err)
			}
		}
		handle.Close()
	}
}

func TestCloseMayRaceWithAnyCall(t *testing.T) {
	for range 20 {
		for _, handle := range handles() {
			var running sync.WaitGroup
			for i := range 4 {
				running.Add(1)
				go func() {
					defer running.Done()
					callEach(handle)
					if i%2 == 1 {
						handle.Close()
					}
				}()
			}
			running.Wait()
			for _, err := range callEach(handle) {
				wantError(t, err, matchpool.ErrClosed)
			}
		}
	}
}

func TestGoroutinesShareAPool(t *testing.T) {
	pool := newPool(t, 2, matchpool.PoolOptions{Capacity: 1000})
	var running sync.WaitGroup
	for first := range uint64(4) {
		running.Add(1)
		go func() {
			defer running.Done()
			for client := first; client < 1000; client += 4 {
				must(pool.Insert(client, on(0, 1)))
				if !slices.Contains(must(pool.Clients()), client) {
					t.Error(client, "is missing")
				}
			}
		}()
	}
	running.Wait()
	shows(t, "1000", must(pool.Count(matchpool.CounterPlaced)))
}

func TestACopyOfAHandleIsTheSameHandle(t *testing.T) {
	pool := newPool(t, 1, matchpool.PoolOptions{})
	copied := *pool
	pool.Close()
	wantError(t, copied.Tick(1), matchpool.ErrClosed)
}

func TestErrors(t *testing.T) {
	pool := newPool(t, 2, matchpool.PoolOptions{Policy: matchpool.FirstFit})
	err := errorOf(pool.Insert(1, on(7)))
	wantError(t, err, matchpool.ErrInvalid)
	var explained *matchpool.Error
	if !errors.As(err, &explained) || !bytes.Contains([]byte(err.Error()), []byte("candidate 7")) {
		t.Fatal(err)
	}
	// A read has no message, and must not borrow the one before.
	if err := errorOf(pool.ServerLoad(9)); err != matchpool.ErrInvalid {
		t.Fatal(err)
	}
	wantError(t, pool.SetWaiting(true), errors.ErrUnsupported)
	wantError(t, pool.Reserve(-1, 0), matchpool.ErrInvalid)
	wantError(t, errorOf(matchpool.NewPool(matchpool.MaxServers+1, nil)), matchpool.ErrLimit)
	wantError(t, errorOf(matchpool.NewPool(1, &matchpool.PoolOptions{Policy: 99})), matchpool.ErrInvalid)
	wantError(t, errorOf(matchpool.NewBalancer(1, &matchpool.BalancerOptions{Goal: 9})), matchpool.ErrInvalid)
	wantError(t, errorOf(matchpool.NewProber(1, &matchpool.ProberOptions{Strategy: 99})), matchpool.ErrInvalid)
}

func TestSnapshotsTravelByGob(t *testing.T) {
	type state struct {
		Pool     *matchpool.Pool
		Balancer *matchpool.Balancer
	}
	saved := state{newPool(t, 3, matchpool.PoolOptions{}), newBalancer(t, 3, matchpool.BalancerOptions{})}
	must(saved.Pool.Insert(5, on(2)))
	check(t, saved.Balancer.SetClient(6, matchpool.EveryServer, 2))
	var buffer bytes.Buffer
	var loaded state
	check(t, gob.NewEncoder(&buffer).Encode(saved))
	check(t, gob.NewDecoder(&buffer).Decode(&loaded))
	shows(t, "2 2", must(loaded.Pool.Query(5)), must(loaded.Balancer.Client(6)).Copies)

	// Bad bytes change nothing, good ones replace all, and neither revives a closed handle.
	snapshot := must(saved.Pool.MarshalBinary())
	check(t, loaded.Pool.Release(5))
	for _, bad := range [][]byte{nil, snapshot[:len(snapshot)-1], must(saved.Balancer.MarshalBinary())} {
		wantError(t, loaded.Pool.UnmarshalBinary(bad), matchpool.ErrCorrupt)
	}
	wantError(t, loaded.Balancer.UnmarshalBinary(snapshot), matchpool.ErrCorrupt)
	shows(t, "[]", must(loaded.Pool.Clients()))
	check(t, loaded.Pool.UnmarshalBinary(snapshot))
	shows(t, "[5]", must(loaded.Pool.Clients()))
	loaded.Pool.Close()
	wantError(t, loaded.Pool.UnmarshalBinary(snapshot), matchpool.ErrClosed)

	check(t, must(saved.Pool.Clone()).Release(5))
	check(t, must(saved.Balancer.Clone()).Release(6))
	shows(t, "[5] [6]", must(saved.Pool.Clients()), must(saved.Balancer.Clients()))
}

package matchpool

import (
	"runtime"
	"sync/atomic"
	"testing"
	"time"
	"weak"
)

func collectUntil(t *testing.T, holds func() bool) {
	t.Helper()
	for range 2000 {
		if runtime.GC(); holds() {
			return
		}
		time.Sleep(5 * time.Millisecond)
	}
	t.Fatal("it was never collected")
}

func TestEachObjectIsFreedOnce(t *testing.T) {
	var made, freed atomic.Int32
	counted := &kind[rawPool]{message: poolKind.message, free: func(raw rawPool) {
		freed.Add(1)
		poolKind.free(raw)
	}}
	open := func() *handle[rawPool] {
		pool, err := NewPool(1, nil)
		if err != nil {
			t.Fatal(err)
		}
		made.Add(1)
		pool.handle.cleanup.Stop()
		return counted.own(pool.handle.raw)
	}
	open()
	open().close()
	open().swap(open())
	collectUntil(t, func() bool { return freed.Load() >= made.Load() })
	runtime.GC()
	time.Sleep(10 * time.Millisecond)
	if freed.Load() != 4 {
		t.Fatal(freed.Load(), "frees of 4 objects")
	}
}

func TestARuleThatRefersToItsProberDoesNotKeepIt(t *testing.T) {
	forgotten := func() weak.Pointer[handle[rawProber]] {
		prober, err := NewProber(1, nil)
		if err != nil {
			t.Fatal(err)
		}
		prober.SetRule(func([]Edge) bool { return prober.handle != nil })
		return weak.Make(prober.handle)
	}()
	collectUntil(t, func() bool { return forgotten.Value() == nil })
}

package matchpool

// #include <matchpool.h>
import "C"

import (
	"runtime"
	"runtime/cgo"
	"unsafe"
	"weak"
)

// Edge is an offer that could be made. An arrival has at most one for each server.
type Edge struct {
	Server      uint32
	Probability float64 // The chance that it is accepted, independent of all other offers.
	Weight      float64 // What an acceptance earns.
	Cost        float64 // What it takes from the arrival's patience. With 1 on every edge, patience counts offers.
}

func rawEdges(edges []Edge) *C.matchpool_edge {
	raw := make([]C.matchpool_edge, len(edges))
	for i, e := range edges {
		raw[i] = C.matchpool_edge{
			server: C.uint32_t(e.Server), probability: C.double(e.Probability),
			weight: C.double(e.Weight), cost: C.double(e.Cost),
		}
	}
	return (*C.matchpool_edge)(start(raw))
}

// Rule says whether one arrival may probe this whole set of edges. It must answer alike for any order, and allow every
// subset of a set that it allows. It must not use the prober, which would deadlock, or call [runtime.Goexit].
//
// A panic in a rule comes out of the method that asked it, which has by then taken it for a no.
type Rule func(set []Edge) bool

// rules keeps every rule that a prober was given, since earlier rows may still ask theirs. The prober's lock guards it.
type rules struct {
	kept     []*keptRule
	panicked any
}

type keptRule struct {
	allows Rule
	owner  *rules
}

// keep gives the context by which the library names a rule. It is weak, or a rule that refers to its prober would keep
// that from ever being collected.
func (r *rules) keep(rule Rule) C.uintptr_t {
	if rule == nil {
		return 0
	}
	kept := &keptRule{rule, r}
	r.kept = append(r.kept, kept)
	context := cgo.NewHandle(weak.Make(kept))
	runtime.AddCleanup(kept, cgo.Handle.Delete, context)
	return C.uintptr_t(context)
}

// passOnPanic follows each call that may have asked a rule.
func (r *rules) passOnPanic(status C.matchpool_status) C.matchpool_status {
	if value := r.panicked; value != nil {
		r.panicked = nil
		panic(value)
	}
	return status
}

//export goMatchpoolRule
func goMatchpoolRule(context C.uintptr_t, first *C.matchpool_edge, count C.size_t) C.bool {
	rule := cgo.Handle(context).Value().(weak.Pointer[keptRule]).Value()
	if rule.owner.panicked != nil {
		return false
	}
	// A panic must not unwind through the library.
	defer func() { rule.owner.panicked = recover() }()
	set := make([]Edge, count)
	for i, e := range unsafe.Slice(first, count) {
		set[i] = Edge{uint32(e.server), float64(e.probability), float64(e.weight), float64(e.cost)}
	}
	return C.bool(rule.allows(set))
}

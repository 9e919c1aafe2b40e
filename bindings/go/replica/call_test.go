package replica

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"matchpool"
)

var constructors = []any{
	Insert, InsertWith, InsertOnList, InsertGroup, InsertGroupWith, InsertGroupOnList, ReplaceCandidates, Query,
	Release, Pin, Unpin, Renew, Tick, SetList, ListAdd, ListRemove, DropList, AddServer, SetCapacity, SetBudget,
	SetWeight, SetMoveLimit, SetChoice, SetDuration, SetRefill, SetWaiting, SetFallback, Shrink,
}

func nameOf(constructor any) string {
	return strings.TrimPrefix(runtime.FuncForPC(reflect.ValueOf(constructor).Pointer()).Name(), "matchpool/replica.")
}

func TestEveryChangeOfAPoolHasACall(t *testing.T) {
	others := strings.Fields(`
		AppendMoves Bottleneck ClientCandidates ClientLeaseEnd ClientPinned ClientPriority Clients ClientsOn Count Moves
		Choice ClientList ListServers Lists Policy ServerCapacity ServerLoad UnitsLeft WaitingClients WeightEarned
		Clone Close MarshalBinary UnmarshalBinary Reserve InsertBatch InsertWithPriority`)
	pool := reflect.TypeFor[*matchpool.Pool]()
	for i := range pool.NumMethod() {
		name := pool.Method(i).Name
		if !slices.Contains(others, name) && !slices.ContainsFunc(constructors,
			func(c any) bool { return nameOf(c) == name }) {
			t.Error("no call stands for", name)
		}
	}
}

// Random calls go through the log's format to one pool, and straight to the methods of their names on another.
func TestEachCallIsTheMethodOfItsName(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	succeeded := map[string]bool{}
	for round := range 300 {
		options := &matchpool.PoolOptions{
			Policy: []matchpool.Policy{matchpool.ShortestPath, matchpool.Balance, matchpool.OCR}[round%3],
		}
		logged, _ := matchpool.NewPool(4, options)
		plain, _ := matchpool.NewPool(4, options)
		for range 40 {
			constructor := constructors[random.IntN(len(constructors))]
			name := nameOf(constructor)
			// Small numbers, so that calls often meet the same clients and lists.
			call, arguments := construct(constructor, func() int { return random.IntN(4) })
			calls, err := decodeCalls(encodeCalls([]Call{call}))
			check(t, errors.Join(err, checkOps(calls)))
			result, err := execute(logged, &calls[0])
			check(t, err)

			outputs := reflect.ValueOf(plain).MethodByName(name).Call(arguments)
			said, _ := outputs[len(outputs)-1].Interface().(error)
			got, _ := logged.MarshalBinary()
			want, _ := plain.MarshalBinary()
			if !reflect.DeepEqual(result.Err(), said) || !slices.Equal(got, want) ||
				len(outputs) == 2 && uint64(result.Server) != outputs[0].Uint() {
				t.Fatalf("%+v gave %+v, where %s gave %v", calls[0], result, name, said)
			}
			succeeded[name] = succeeded[name] || said == nil
		}
	}
	for _, constructor := range constructors {
		if !succeeded[nameOf(constructor)] {
			t.Error(nameOf(constructor), "never succeeded")
		}
	}
}

// A leader's draft comes from a snapshot, as does the pool of a replica that has restarted, while others have run on.
func TestAPoolFromASnapshotStaysInStep(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	policies := []matchpool.Policy{
		matchpool.ShortestPath, matchpool.BinaryBFS, matchpool.Tiered, matchpool.Forest, matchpool.FirstFit,
		matchpool.Greedy, matchpool.Balance, matchpool.Ranking, matchpool.OCR, matchpool.RelativeBalance,
	}
	for round := range 40 {
		options := &matchpool.PoolOptions{Policy: policies[round%len(policies)], Capacity: 2, Seed: uint64(round)}
		options.Waiting = options.Policy <= matchpool.Forest && round < 20
		running, err := matchpool.NewPool(8, options)
		check(t, err)
		for range 20 {
			loaded, err := running.Clone()
			check(t, err)
			for range 10 {
				call, _ := construct(constructors[random.IntN(len(constructors))], func() int { return random.IntN(8) })
				want, _ := execute(running, &call)
				if got, err := execute(loaded, &call); err != nil || !got.agrees(want) {
					t.Fatalf("round %d: %+v gave %+v and %v, not %+v", round, call, got, err, want)
				}
			}
			got, _ := loaded.MarshalBinary()
			if want, err := running.MarshalBinary(); err != nil || !slices.Equal(got, want) {
				t.Fatal("the snapshots differ in round", round, err)
			}
		}
	}
}

// construct makes a call of arguments that are filled with the numbers that next gives.
func construct(constructor any, next func() int) (Call, []reflect.Value) {
	function := reflect.ValueOf(constructor)
	var arguments []reflect.Value
	for i := range function.Type().NumIn() {
		arguments = append(arguments, draw(next, reflect.New(function.Type().In(i)).Elem()))
	}
	return function.Call(arguments)[0].Interface().(Call), arguments
}

func draw(next func() int, value reflect.Value) reflect.Value {
	small := next()
	switch {
	case value.CanUint():
		value.SetUint(uint64(small))
	case value.CanInt():
		value.SetInt(int64(small - 1))
	case value.CanFloat():
		value.SetFloat(float64(small) / 4)
	case value.Kind() == reflect.Bool:
		value.SetBool(small == 0)
	case value.Kind() == reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), small, small))
		for i := range small {
			draw(next, value.Index(i))
		}
	default:
		for i := range value.NumField() {
			draw(next, value.Field(i))
		}
	}
	return value
}

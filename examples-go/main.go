// A small scheduler on the Go package: jobs name a selector, wait their turn, and outlive a drained node and a restart.
// After `make install`: go run .
package main

import (
	"errors"
	"fmt"
	"log"

	"matchpool"
)

// The selectors, each a list of nodes.
const (
	anyNode = iota
	withGPU
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// carryOut is where a real scheduler would start, move and stop the jobs, in this order.
func carryOut(pool *matchpool.Pool, event string) {
	moves, err := pool.Moves()
	check(err)
	fmt.Println(event)
	for _, move := range moves {
		fmt.Println("  job", move)
	}
}

func submit(pool *matchpool.Pool, job, selector uint64, priority int32) {
	_, err := pool.InsertOnList(job, selector, matchpool.InsertOptions{Priority: priority})
	if errors.Is(err, matchpool.ErrWaiting) {
		fmt.Println("job", job, "arrives, and waits")
		return
	}
	check(err)
	carryOut(pool, fmt.Sprint("job ", job, " arrives"))
}

func main() {
	pool, err := matchpool.NewPool(2, &matchpool.PoolOptions{Waiting: true})
	check(err)
	defer pool.Close()
	check(pool.SetList(anyNode, []uint32{0, 1}))
	check(pool.SetList(withGPU, []uint32{0}))

	submit(pool, 1, anyNode, 0)
	submit(pool, 2, withGPU, 1)
	submit(pool, 3, withGPU, 0)

	snapshot, err := pool.MarshalBinary()
	check(err)
	restarted := new(matchpool.Pool)
	check(restarted.UnmarshalBinary(snapshot))
	defer restarted.Close()

	node, err := restarted.AddServer(2)
	check(err)
	check(restarted.ListAdd(withGPU, node))
	carryOut(restarted, "after a restart, a node with GPUs joins")
	check(restarted.SetCapacity(0, 0))
	carryOut(restarted, "node 0 is drained")
}

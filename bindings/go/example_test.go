package matchpool_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"matchpool"
)

func ExamplePool() {
	pool, err := matchpool.NewPool(2, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer pool.Close()

	for client, candidates := range [][]uint32{{0, 1}, {0}, {1}} {
		_, err := pool.Insert(uint64(client), candidates)
		if errors.Is(err, matchpool.ErrNoRoom) {
			fmt.Println("no room for", client)
		} else if err != nil {
			log.Fatal(err)
		}
		moves, _ := pool.Moves()
		for _, move := range moves {
			fmt.Println(move)
		}
	}
	// Output:
	// 0 placed on 0
	// 0 moved from 0 to 1
	// 1 placed on 0
	// no room for 2
}

func ExamplePool_InsertOnList() {
	pool, _ := matchpool.NewPool(1, &matchpool.PoolOptions{Waiting: true})
	defer pool.Close()

	const withGPU = 7
	pool.SetList(withGPU, nil)
	_, err := pool.InsertOnList(1, withGPU, matchpool.InsertOptions{})
	fmt.Println(errors.Is(err, matchpool.ErrWaiting))

	pool.ListAdd(withGPU, 0)
	fmt.Println(pool.Moves())
	// Output:
	// true
	// [1 placed on 0] <nil>
}

func ExamplePool_MarshalBinary() {
	pool, _ := matchpool.NewPool(3, nil)
	defer pool.Close()
	pool.Insert(42, []uint32{2})
	snapshot, _ := pool.MarshalBinary()

	var loaded matchpool.Pool
	if err := loaded.UnmarshalBinary(snapshot); err != nil {
		log.Fatal(err)
	}
	defer loaded.Close()
	fmt.Println(loaded.Query(42))
	// Output: 2 <nil>
}

func ExampleBalancer() {
	balancer, _ := matchpool.NewBalancer(3, nil)
	defer balancer.Close()
	for shard := range uint64(12) {
		balancer.SetClient(shard, matchpool.EveryServer, 1)
		balancer.SetPlacement(shard, []uint32{uint32(shard % 3)})
	}

	balancer.AddServer()
	steps, err := balancer.Plan(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	// Here you would copy each step's shard.
	balancer.Apply(len(steps))
	loads, _ := balancer.Loads(matchpool.Now)
	fmt.Println(len(steps), "moves give", loads)
	// Output: 3 moves give [3 3 3 3]
}

func ExampleProber() {
	prober, _ := matchpool.NewProber(3, nil)
	defer prober.Close()

	prober.Arrive(context.Background(), []matchpool.Edge{
		{Server: 0, Probability: 0.3, Weight: 12, Cost: 1},
		{Server: 1, Probability: 0.9, Weight: 8, Cost: 1},
		{Server: 2, Probability: 0.5, Weight: 5, Cost: 1},
	}, 2)
	for {
		driver, err := prober.Next()
		if errors.Is(err, matchpool.ErrDone) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		fmt.Println("asking driver", driver)
		prober.Report(driver == 1)
	}
	fmt.Println(prober.WeightEarned())
	// Output:
	// asking driver 0
	// asking driver 1
	// 8 <nil>
}

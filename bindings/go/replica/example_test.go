package replica_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"matchpool/replica"
	"matchpool/replica/internal/loopback"
)

// A group of one. A real one has three or five founders, each of which opens a node like this.
func Example() {
	dir, _ := os.MkdirTemp("", "replica")
	defer os.RemoveAll(dir)
	founders, _ := loopback.Addresses(1)
	node, err := replica.Open(replica.Config{Dir: dir, Address: founders[0], Founders: founders, Servers: 2})
	if err != nil {
		log.Fatal(err)
	}
	defer node.Close()

	client, err := replica.NewClient(founders, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	answer, err := client.Do(ctx, replica.Insert(1, []uint32{0, 1}), replica.Insert(2, []uint32{0}))
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range answer.Results {
		fmt.Println(result.Err(), result.Moves)
	}
	// Output:
	// <nil> [1 placed on 0]
	// <nil> [1 moved from 0 to 1 2 placed on 0]
}

package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"matchpool/replica"
)

func demo(*flag.FlagSet) func(context.Context, io.Writer) error {
	return func(ctx context.Context, out io.Writer) error {
		ctx, stop := context.WithTimeout(ctx, time.Minute)
		defer stop()
		dir, err := os.MkdirTemp("", "replicated-pool")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir)
		g, err := startGroup(dir, "-servers", "3")
		if err != nil {
			return err
		}
		defer g.close()
		fmt.Fprintln(out, "Three replicas run at", g.founders)
		return showFailover(ctx, g, out)
	}
}

func showFailover(ctx context.Context, g *group, out io.Writer) error {
	request, err := g.client.NewRequest(ctx, replica.Insert(1, []uint32{0, 1}))
	if err != nil {
		return err
	}
	first, err := g.client.Send(ctx, request)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "Client 1 arrives:", first.Results[0].Moves)

	leader, err := g.leader(ctx)
	if err != nil {
		return err
	}
	g.kill(leader)
	killed := time.Now()
	fmt.Fprintln(out, "SIGKILL for the leader,", leader)

	second, err := g.client.Do(ctx, replica.Insert(2, []uint32{0}))
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Client 2 arrives, and is answered after %d ms: %v\n",
		time.Since(killed).Milliseconds(), second.Results[0].Moves)

	again, err := g.client.Send(ctx, request)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "The first request is sent again, and gets its first answer:", again.Results[0].Moves)

	changes, err := g.client.Changes(ctx, 0)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "The new leader has every move, once:", changes.Moves)

	if err := g.start(leader, nil); err != nil {
		return err
	}
	snapshots, err := g.snapshots(ctx, second.Position)
	if err != nil {
		return err
	}
	if !alike(snapshots) {
		return errors.New("the replicas' pools differ")
	}
	fmt.Fprintln(out, "The old leader is back, and the three pools are equal byte for byte.")
	return nil
}

func alike(snapshots []replica.Snapshot) bool {
	for _, snapshot := range snapshots {
		if len(snapshot.Pool) == 0 || !bytes.Equal(snapshot.Pool, snapshots[0].Pool) {
			return false
		}
	}
	return true
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"matchpool/replica"
	"matchpool/replica/internal/loopback"
)

// group is three replicas on loopback, each a process of this very program. They end with their parent, and in any case
// after five minutes.
type group struct {
	dir       string
	flags     []string
	founders  []string
	processes map[string]*exec.Cmd // By address.
	client    *replica.Client
}

func startGroup(dir string, flags ...string) (g *group, err error) {
	g = &group{dir: dir, flags: flags, processes: map[string]*exec.Cmd{}}
	if g.founders, err = loopback.Addresses(3); err != nil {
		return nil, err
	}
	if g.client, err = replica.NewClient(g.founders, nil); err != nil {
		return nil, err
	}
	for _, address := range g.founders {
		if err := g.start(address, g.founders); err != nil {
			g.close()
			return nil, err
		}
	}
	return g, nil
}

func (g *group) folder(address string) string {
	return filepath.Join(g.dir, strings.ReplaceAll(address, ":", "-"))
}

func (g *group) start(address string, founders []string) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	log, err := os.OpenFile(g.folder(address)+".log", os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	process := exec.Command(program, "serve", "-until-eof", "-for", "5m",
		"-dir", g.folder(address), "-address", address, "-founders", strings.Join(founders, ","))
	process.Args = append(process.Args, g.flags...)
	process.Stderr = log
	if _, err = process.StdinPipe(); err == nil {
		err = process.Start()
	}
	if err == nil {
		g.processes[address] = process
	}
	return err
}

// kill sends SIGKILL to all of these before it waits for any.
func (g *group) kill(addresses ...string) {
	for _, address := range addresses {
		g.processes[address].Process.Kill()
	}
	for _, address := range addresses {
		g.processes[address].Wait()
		delete(g.processes, address)
	}
}

func (g *group) close() {
	g.client.Close()
	for address := range g.processes {
		g.kill(address)
	}
}

// leader waits for a replica that says that it leads.
func (g *group) leader(ctx context.Context) (leader string, err error) {
	err = await(ctx, func() error {
		for address := range g.processes {
			if status, _ := g.client.Status(ctx, address); status.Leader == address {
				leader = address
				return nil
			}
		}
		return errors.New("there is no leader")
	})
	return leader, err
}

// snapshots waits until all replicas stand at one position, at least this one, and gives their pools.
func (g *group) snapshots(ctx context.Context, least uint64) (snapshots []replica.Snapshot, err error) {
	err = await(ctx, func() error {
		snapshots = nil
		for address := range g.processes {
			snapshot, err := g.client.LocalSnapshot(ctx, address)
			if err != nil {
				return err
			}
			snapshots = append(snapshots, snapshot)
			if snapshot.Position < least || snapshot.Position != snapshots[0].Position {
				return fmt.Errorf("%s stands at %d", address, snapshot.Position)
			}
		}
		return nil
	})
	return snapshots, err
}

func await(ctx context.Context, check func() error) error {
	for {
		err := check()
		if err == nil {
			return nil
		}
		select {
		case <-time.After(10 * time.Millisecond):
		case <-ctx.Done():
			return fmt.Errorf("%w: %w", ctx.Err(), err)
		}
	}
}

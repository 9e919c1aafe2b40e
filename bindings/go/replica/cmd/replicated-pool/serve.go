package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"os"
	"strconv"

	"matchpool/replica"
)

func serve(flags *flag.FlagSet) func(context.Context, io.Writer) error {
	config := replica.Config{Log: os.Stderr}
	flags.StringVar(&config.Dir, "dir", "", "the `folder` for the log and the snapshots")
	flags.StringVar(&config.Address, "address", replica.DefaultAddress, "where others reach this replica")
	flags.StringVar(&config.Listen, "listen", "", "the `address` to bind, if that differs")
	founders := flags.String("founders", "", "the `addresses` of a new group, with commas; without, wait to be added")
	smallFlag(flags, &config.Servers, "servers", "a new pool's `number` of servers")
	smallFlag(flags, &config.Pool.Capacity, "capacity", "the `number` of clients that each holds (default 1)")
	smallFlag(flags, (*uint32)(&config.Pool.Policy), "policy", "its policy's `number` in C (default SHORTEST_PATH)")
	flags.Uint64Var(&config.Pool.Duration, "duration", 0, "its leases' length in `ticks`")
	flags.BoolVar(&config.Pool.Waiting, "waiting", false, "let clients wait for room")
	flags.Uint64Var(&config.Pool.Seed, "seed", 0, "its seed")
	flags.DurationVar(&config.Timeout, "timeout", 0, "the silence after which a leader counts as lost (default 500ms)")
	flags.IntVar(&config.MaxRequestBytes, "max-request", 0, "the most `bytes` in a request (default 1 MiB)")
	flags.IntVar(&config.HistoryBytes, "history", 0, "the `bytes` of answers to remember (default 32 MiB)")
	flags.Uint64Var(&config.SnapshotEvery, "snapshot-every", 0, "log `entries` between snapshots (default 8192)")
	lifetime := flags.Duration("for", 0, "stop after this long")
	untilEOF := flags.Bool("until-eof", false, "stop when standard input ends, as a pipe does when the parent dies")
	loadTLS := tlsFlags(flags)

	return func(ctx context.Context, _ io.Writer) (err error) {
		if flags.NArg() > 0 {
			return errors.New("serve takes only flags")
		}
		config.Founders = splitAddresses(*founders)
		if config.TLS, err = loadTLS(); err != nil {
			return err
		}
		node, err := replica.Open(config)
		if err != nil {
			return err
		}
		ctx, stop := limit(ctx, *lifetime)
		defer stop()
		if *untilEOF {
			go func() {
				io.Copy(io.Discard, os.Stdin)
				stop()
			}()
		}
		<-ctx.Done()
		return node.Close()
	}
}

func smallFlag(flags *flag.FlagSet, value *uint32, name, usage string) {
	flags.Func(name, usage, func(text string) error {
		number, err := strconv.ParseUint(text, 10, 32)
		*value = uint32(number)
		return err
	})
}

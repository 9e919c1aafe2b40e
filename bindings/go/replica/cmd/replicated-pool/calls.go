package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"matchpool/replica"
)

// session is what a command that calls a group works with. It prints a line of JSON for each answer.
type session struct {
	client    *replica.Client
	addresses []string
	arguments []string
	print     func(any) error
}

func calling(call func(context.Context, session) error) command {
	return func(flags *flag.FlagSet) func(context.Context, io.Writer) error {
		group := flags.String("group", replica.DefaultAddress, "the `addresses` of replicas, with commas")
		lifetime := flags.Duration("for", time.Minute, "stop after this long; 0 for never")
		loadTLS := tlsFlags(flags)
		return func(ctx context.Context, out io.Writer) error {
			tls, err := loadTLS()
			if err != nil {
				return err
			}
			addresses := splitAddresses(*group)
			client, err := replica.NewClient(addresses, &replica.ClientOptions{TLS: tls})
			if err != nil {
				return err
			}
			defer client.Close()
			ctx, stop := limit(ctx, *lifetime)
			defer stop()
			return call(ctx, session{client, addresses, flags.Args(), json.NewEncoder(out).Encode})
		}
	}
}

func limit(ctx context.Context, lifetime time.Duration) (context.Context, context.CancelFunc) {
	if lifetime == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, lifetime)
}

func do(ctx context.Context, s session) error {
	calls := make([]replica.Call, len(s.arguments))
	for i, text := range s.arguments {
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&calls[i]); err != nil {
			return fmt.Errorf("call %d: %w", i, err)
		}
		if strings.TrimSpace(text[decoder.InputOffset():]) != "" {
			return fmt.Errorf("call %d: give each call as an argument of its own", i)
		}
	}
	answer, err := s.client.Do(ctx, calls...)
	if err != nil {
		return err
	}
	return s.print(answer)
}

func follow(ctx context.Context, s session) error {
	position, err := strconv.ParseUint(strings.Join(s.arguments, " "), 10, 64)
	if err != nil {
		return errors.New("follow takes one position, which is 0 for the start")
	}
	for {
		changes, err := s.client.Changes(ctx, position)
		if ctx.Err() != nil {
			return nil
		}
		if err == nil {
			err = s.print(changes)
		}
		if err != nil {
			return err
		}
		position = changes.Position
	}
}

// status fails if any replica is out of reach or has diverged, so that it can serve as a health check.
func status(ctx context.Context, s session) error {
	var failures []error
	for _, address := range s.addresses {
		status, err := s.client.Status(ctx, address)
		if err == nil {
			err = s.print(status)
		}
		if status.Diverged != "" {
			err = fmt.Errorf("%s has diverged", address)
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

func changeMember(change func(*replica.Client, context.Context, string) error) func(context.Context, session) error {
	return func(ctx context.Context, s session) error {
		if len(s.arguments) != 1 {
			return errors.New("name one address")
		}
		return change(s.client, ctx, s.arguments[0])
	}
}

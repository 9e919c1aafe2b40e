// Replicated-pool runs a replica of a pool, calls a group of them, or shows a failover.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"matchpool/replica"
)

const usage = `usage: replicated-pool COMMAND [FLAG...] [ARGUMENT...]

  serve            run a replica
  do CALL...       make calls, such as '{"op": "insert", "client": 7, "servers": [0, 1]}'
  follow POSITION  print the moves after a position, as they come
  status           show how each replica stands
  add ADDRESS      add a replica to the group
  remove ADDRESS   take one out
  demo             start three replicas, kill the leader, and go on

COMMAND -h lists a command's flags.`

// command defines its flags, and gives what to run once they are parsed.
type command func(flags *flag.FlagSet) func(ctx context.Context, out io.Writer) error

var commands = map[string]command{
	"serve":  serve,
	"do":     calling(do),
	"follow": calling(follow),
	"status": calling(status),
	"add":    calling(changeMember((*replica.Client).AddMember)),
	"remove": calling(changeMember((*replica.Client).RemoveMember)),
	"demo":   demo,
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, arguments []string, out io.Writer) error {
	if len(arguments) == 0 || commands[arguments[0]] == nil {
		return errors.New(usage)
	}
	flags := flag.NewFlagSet(arguments[0], flag.ExitOnError)
	start := commands[arguments[0]](flags)
	flags.Parse(arguments[1:])
	return start(ctx, out)
}

// tlsFlags gives what loads the files, or nil if none is named.
func tlsFlags(flags *flag.FlagSet) func() (*replica.TLS, error) {
	certificate := flags.String("cert", "", "the PEM `file` of this party's certificate, for mutual TLS")
	key := flags.String("key", "", "the PEM `file` of its key")
	authority := flags.String("ca", "", "the PEM `file` of the authority that signs all parties")
	return func() (*replica.TLS, error) {
		if *certificate+*key+*authority == "" {
			return nil, nil
		}
		if *certificate == "" || *key == "" || *authority == "" {
			return nil, errors.New("mutual TLS needs all of -cert, -key and -ca")
		}
		return replica.LoadTLS(*certificate, *key, *authority)
	}
}

func splitAddresses(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

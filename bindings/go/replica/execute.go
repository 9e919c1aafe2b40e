package replica

import (
	"errors"
	"fmt"

	"matchpool"
)

// executor runs a call. An error, unlike a result, is no answer that other replicas would give too.
type executor func(pool *matchpool.Pool, call *Call) (Result, error)

// errUnknownOp leaves the pool untouched.
var errUnknownOp = errors.New("no such op")

func execute(pool *matchpool.Pool, call *Call) (Result, error) {
	server, err := dispatch(pool, call)
	result := Result{Server: server}
	switch failure := err.(type) {
	case nil:
	case matchpool.Status:
		result.Status = failure
	case *matchpool.Error:
		result.Status, result.Message = failure.Status, failure.Message
	default:
		return result, err
	}
	if result.Status == matchpool.ErrNoMemory || result.Status == matchpool.ErrPanic {
		return result, err
	}
	if call.Op == "query" {
		return result, nil // The move list is still that of the call before.
	}
	result.Moves, err = pool.Moves()
	return result, err
}

func dispatch(pool *matchpool.Pool, c *Call) (uint32, error) {
	switch c.Op {
	case "insert":
		return pool.InsertWith(c.Client, c.Servers, c.options())
	case "insert_on_list":
		return pool.InsertOnList(c.Client, c.List, c.options())
	case "insert_group":
		return matchpool.NoServer, pool.InsertGroup(c.Members)
	case "insert_group_with":
		return matchpool.NoServer, pool.InsertGroupWith(c.Members, c.options())
	case "insert_group_on_list":
		return matchpool.NoServer, pool.InsertGroupOnList(c.Clients, c.List, c.options())
	case "replace_candidates":
		return pool.ReplaceCandidates(c.Client, c.Servers)
	case "query":
		return pool.Query(c.Client)
	case "release":
		return matchpool.NoServer, pool.Release(c.Client)
	case "pin":
		return matchpool.NoServer, pool.Pin(c.Client)
	case "unpin":
		return matchpool.NoServer, pool.Unpin(c.Client)
	case "renew":
		return matchpool.NoServer, pool.Renew(c.Client, c.Ticks)
	case "tick":
		return matchpool.NoServer, pool.Tick(c.Ticks)
	case "set_list":
		return matchpool.NoServer, pool.SetList(c.List, c.Servers)
	case "list_add":
		return matchpool.NoServer, pool.ListAdd(c.List, c.Server)
	case "list_remove":
		return matchpool.NoServer, pool.ListRemove(c.List, c.Server)
	case "drop_list":
		return matchpool.NoServer, pool.DropList(c.List)
	case "add_server":
		return pool.AddServer(c.Amount)
	case "set_capacity":
		return matchpool.NoServer, pool.SetCapacity(c.Server, c.Amount)
	case "set_budget":
		return matchpool.NoServer, pool.SetBudget(c.Server, c.Amount)
	case "set_weight":
		return matchpool.NoServer, pool.SetWeight(c.Server, c.Real)
	case "set_move_limit":
		return matchpool.NoServer, pool.SetMoveLimit(c.Amount)
	case "set_choice":
		return matchpool.NoServer, pool.SetChoice(matchpool.Choice(c.Amount))
	case "set_duration":
		return matchpool.NoServer, pool.SetDuration(c.Ticks)
	case "set_refill":
		return matchpool.NoServer, pool.SetRefill(c.Ticks, c.Amount, c.Real)
	case "set_waiting":
		return matchpool.NoServer, pool.SetWaiting(c.On)
	case "set_fallback":
		return matchpool.NoServer, pool.SetFallback(c.On)
	case "shrink":
		return matchpool.NoServer, pool.Shrink()
	}
	return matchpool.NoServer, errUnknownOp
}

// checkOps finds an unknown op before any call of the request is made.
func checkOps(calls []Call) error {
	// The zero pool answers every known op with ErrClosed.
	var none matchpool.Pool
	for i := range calls {
		if _, err := dispatch(&none, &Call{Op: calls[i].Op}); err == errUnknownOp {
			return fmt.Errorf("%w: call %d has the unknown op %.40q", ErrBadRequest, i, calls[i].Op)
		}
	}
	return nil
}

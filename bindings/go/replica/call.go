package replica

import "matchpool"

// Call is one call on the pool. The functions below make each kind, and so show which fields it reads.
type Call struct {
	Op       string              `json:"op"`
	Client   uint64              `json:"client,omitzero"`
	Clients  []uint64            `json:"clients,omitempty"`
	Members  []matchpool.Arrival `json:"members,omitempty"`
	Server   uint32              `json:"server,omitzero"`
	Servers  []uint32            `json:"servers,omitempty"`
	List     uint64              `json:"list,omitzero"`
	Ticks    uint64              `json:"ticks,omitzero"`
	Amount   uint32              `json:"amount,omitzero"`
	Real     float64             `json:"real,omitzero"`
	Priority int32               `json:"priority,omitzero"`
	Pin      bool                `json:"pin,omitzero"`
	Adopt    bool                `json:"adopt,omitzero"`
	On       bool                `json:"on,omitzero"`
}

func (c Call) with(o matchpool.InsertOptions) Call {
	c.Priority, c.Ticks, c.Pin, c.Adopt, c.Server = o.Priority, o.Duration, o.Pin, o.Adopt, o.Server
	return c
}

func (c *Call) options() matchpool.InsertOptions {
	return matchpool.InsertOptions{
		Priority: c.Priority, Duration: c.Ticks, Pin: c.Pin, Adopt: c.Adopt, Server: c.Server,
	}
}

// Insert is [matchpool.Pool.Insert].
func Insert(client uint64, candidates []uint32) Call {
	return Call{Op: "insert", Client: client, Servers: candidates}
}

// InsertWith is [matchpool.Pool.InsertWith].
func InsertWith(client uint64, candidates []uint32, options matchpool.InsertOptions) Call {
	return Call{Op: "insert", Client: client, Servers: candidates}.with(options)
}

// InsertOnList is [matchpool.Pool.InsertOnList].
func InsertOnList(client, list uint64, options matchpool.InsertOptions) Call {
	return Call{Op: "insert_on_list", Client: client, List: list}.with(options)
}

// InsertGroup is [matchpool.Pool.InsertGroup].
func InsertGroup(members []matchpool.Arrival) Call {
	return Call{Op: "insert_group", Members: members}
}

// InsertGroupWith is [matchpool.Pool.InsertGroupWith].
func InsertGroupWith(members []matchpool.Arrival, options matchpool.InsertOptions) Call {
	return Call{Op: "insert_group_with", Members: members}.with(options)
}

// InsertGroupOnList is [matchpool.Pool.InsertGroupOnList].
func InsertGroupOnList(clients []uint64, list uint64, options matchpool.InsertOptions) Call {
	return Call{Op: "insert_group_on_list", Clients: clients, List: list}.with(options)
}

// ReplaceCandidates is [matchpool.Pool.ReplaceCandidates].
func ReplaceCandidates(client uint64, candidates []uint32) Call {
	return Call{Op: "replace_candidates", Client: client, Servers: candidates}
}

// Query is [matchpool.Pool.Query].
func Query(client uint64) Call {
	return Call{Op: "query", Client: client}
}

// Release is [matchpool.Pool.Release].
func Release(client uint64) Call {
	return Call{Op: "release", Client: client}
}

// Pin is [matchpool.Pool.Pin].
func Pin(client uint64) Call {
	return Call{Op: "pin", Client: client}
}

// Unpin is [matchpool.Pool.Unpin].
func Unpin(client uint64) Call {
	return Call{Op: "unpin", Client: client}
}

// Renew is [matchpool.Pool.Renew].
func Renew(client, ticks uint64) Call {
	return Call{Op: "renew", Client: client, Ticks: ticks}
}

// Tick is [matchpool.Pool.Tick].
func Tick(ticks uint64) Call {
	return Call{Op: "tick", Ticks: ticks}
}

// SetList is [matchpool.Pool.SetList].
func SetList(list uint64, servers []uint32) Call {
	return Call{Op: "set_list", List: list, Servers: servers}
}

// ListAdd is [matchpool.Pool.ListAdd].
func ListAdd(list uint64, server uint32) Call {
	return Call{Op: "list_add", List: list, Server: server}
}

// ListRemove is [matchpool.Pool.ListRemove].
func ListRemove(list uint64, server uint32) Call {
	return Call{Op: "list_remove", List: list, Server: server}
}

// DropList is [matchpool.Pool.DropList].
func DropList(list uint64) Call {
	return Call{Op: "drop_list", List: list}
}

// AddServer is [matchpool.Pool.AddServer].
func AddServer(capacity uint32) Call {
	return Call{Op: "add_server", Amount: capacity}
}

// SetCapacity is [matchpool.Pool.SetCapacity].
func SetCapacity(server, capacity uint32) Call {
	return Call{Op: "set_capacity", Server: server, Amount: capacity}
}

// SetBudget is [matchpool.Pool.SetBudget].
func SetBudget(server, units uint32) Call {
	return Call{Op: "set_budget", Server: server, Amount: units}
}

// SetWeight is [matchpool.Pool.SetWeight].
func SetWeight(server uint32, weight float64) Call {
	return Call{Op: "set_weight", Server: server, Real: weight}
}

// SetMoveLimit is [matchpool.Pool.SetMoveLimit].
func SetMoveLimit(moves uint32) Call {
	return Call{Op: "set_move_limit", Amount: moves}
}

// SetChoice is [matchpool.Pool.SetChoice].
func SetChoice(choice matchpool.Choice) Call {
	return Call{Op: "set_choice", Amount: uint32(choice)}
}

// SetDuration is [matchpool.Pool.SetDuration].
func SetDuration(ticks uint64) Call {
	return Call{Op: "set_duration", Ticks: ticks}
}

// SetRefill is [matchpool.Pool.SetRefill].
func SetRefill(period uint64, amount uint32, chance float64) Call {
	return Call{Op: "set_refill", Ticks: period, Amount: amount, Real: chance}
}

// SetWaiting is [matchpool.Pool.SetWaiting].
func SetWaiting(wait bool) Call {
	return Call{Op: "set_waiting", On: wait}
}

// SetFallback is [matchpool.Pool.SetFallback].
func SetFallback(fallBack bool) Call {
	return Call{Op: "set_fallback", On: fallBack}
}

// Shrink is [matchpool.Pool.Shrink].
func Shrink() Call {
	return Call{Op: "shrink"}
}

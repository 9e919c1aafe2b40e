package matchpool

// #include <matchpool.h>
import "C"

import "fmt"

// AddServer adds a server and gives its number, which is the next in order.
func (b *Balancer) AddServer() (uint32, error) {
	server := C.uint32_t(NoServer)
	err := b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_add_server(raw, &server)
	})
	return uint32(server), err
}

// SetWeight sets the share that a server, or [AllServers], should take; 0 drains it.
func (b *Balancer) SetWeight(server, weight uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_weight(raw, C.uint32_t(server), C.uint32_t(weight))
	})
}

// SetCapacity sets the most copies that a plan leaves on a server, or on [AllServers].
func (b *Balancer) SetCapacity(server, capacity uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_capacity(raw, C.uint32_t(server), C.uint32_t(capacity))
	})
}

// SetZone puts a server, or [AllServers], in a zone. Any number names one.
func (b *Balancer) SetZone(server, zone uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_zone(raw, C.uint32_t(server), C.uint32_t(zone))
	})
}

// List is the servers that some clients may use.
type List struct {
	ID      uint64 // Any number but EveryServer.
	Servers []uint32
	Costs   []uint32 // Of a copy on each of the servers, or none for all 0.
}

func (l *List) row() (uint64, []uint32) { return l.ID, l.Servers }

func (l *List) check() error {
	if len(l.Costs) != 0 && len(l.Costs) != len(l.Servers) {
		return &Error{
			ErrInvalid, fmt.Sprintf("list %d has %d servers but %d costs", l.ID, len(l.Servers), len(l.Costs)),
		}
	}
	return nil
}

// SetList makes or replaces a list. The costs may be nil, for all 0.
func (b *Balancer) SetList(list uint64, servers, costs []uint32) error {
	if err := (&List{list, servers, costs}).check(); err != nil {
		return err
	}
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_list(raw, C.uint64_t(list), uint32s(servers), uint32s(costs), size(servers))
	})
}

// SetLists is [Balancer.SetList] for many, in one call to the library that is done whole or not at all.
func (b *Balancer) SetLists(lists []List) error {
	flat := flatten(lists, (*List).row)
	var costs []uint32
	for i := range lists {
		if err := lists[i].check(); err != nil {
			return err
		}
		if len(lists[i].Costs) > 0 {
			if costs == nil {
				costs = make([]uint32, len(flat.servers))
			}
			copy(costs[flat.offsets[i]:], lists[i].Costs)
		}
	}
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_list_batch(
			raw, uint64s(flat.ids), &flat.offsets[0], uint32s(flat.servers), uint32s(costs), size(lists))
	})
}

// DropList forgets a list, or gives [ErrNotFound]. It gives [ErrInvalid] while a client uses it.
func (b *Balancer) DropList(list uint64) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_drop_list(raw, C.uint64_t(list))
	})
}

// SetClient makes or changes a client, which wants so many copies on distinct servers of a list, or of [EveryServer]. A
// known client keeps the copies that it has.
func (b *Balancer) SetClient(client, list uint64, copies uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_client(raw, C.uint64_t(client), C.uint64_t(list), C.uint32_t(copies))
	})
}

// Wish is what one client wants: see [Balancer.SetClient].
type Wish struct {
	Client uint64
	List   uint64
	Copies uint32
}

// SetClients is [Balancer.SetClient] for many, in one call to the library that is done whole or not at all.
func (b *Balancer) SetClients(wishes []Wish) error {
	clients, lists, copies := make([]uint64, len(wishes)), make([]uint64, len(wishes)), make([]uint32, len(wishes))
	for i, wish := range wishes {
		clients[i], lists[i], copies[i] = wish.Client, wish.List, wish.Copies
	}
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_client_batch(
			raw, uint64s(clients), uint64s(lists), uint32s(copies), size(wishes))
	})
}

// SetPlacement says where a client's copies are now, whether they may stay there or not. An unknown client gives
// [ErrNotFound].
func (b *Balancer) SetPlacement(client uint64, servers []uint32) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_placement(raw, C.uint64_t(client), uint32s(servers), size(servers))
	})
}

// Placement is where one client's copies are.
type Placement struct {
	Client  uint64
	Servers []uint32
}

func (p *Placement) row() (uint64, []uint32) { return p.Client, p.Servers }

// SetPlacements is [Balancer.SetPlacement] for many, in one call to the library that is done whole or not at all.
func (b *Balancer) SetPlacements(placements []Placement) error {
	flat := flatten(placements, (*Placement).row)
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_set_placement_batch(
			raw, uint64s(flat.ids), &flat.offsets[0], uint32s(flat.servers), size(placements))
	})
}

// Release forgets a client and its copies, or gives [ErrNotFound].
func (b *Balancer) Release(client uint64) error {
	return b.handle.change(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_release(raw, C.uint64_t(client))
	})
}

package matchpool

// #include <matchpool.h>
import "C"

// Query gives the servers of a client's copies, in no promised order, or [ErrNotFound].
func (b *Balancer) Query(client uint64) ([]uint32, error) {
	return readAll(b.handle, 8, func(raw rawBalancer, items []uint32, needed *C.size_t) C.matchpool_status {
		return C.matchpool_balancer_query(raw, C.uint64_t(client), uint32s(items), size(items), needed)
	})
}

// ServerLoad gives the number of copies on a server.
func (b *Balancer) ServerLoad(server uint32) (uint32, error) {
	var load C.uint32_t
	err := b.handle.read(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_server_load(raw, C.uint32_t(server), &load)
	})
	return uint32(load), err
}

// Clients gives every client, in no promised order.
func (b *Balancer) Clients() ([]uint64, error) {
	return readAll(b.handle, 0, func(raw rawBalancer, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_balancer_clients(raw, uint64s(items), size(items), needed)
	})
}

// Lists gives every list but [EveryServer], in no promised order.
func (b *Balancer) Lists() ([]uint64, error) {
	return readAll(b.handle, 0, func(raw rawBalancer, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_balancer_lists(raw, uint64s(items), size(items), needed)
	})
}

// List gives a list with its servers in rising order, or [ErrNotFound].
func (b *Balancer) List(list uint64) (List, error) {
	var costs []uint32
	servers, err := readAll(b.handle, 0, func(raw rawBalancer, items []uint32, needed *C.size_t) C.matchpool_status {
		costs = make([]uint32, len(items))
		return C.matchpool_balancer_get_list(raw, C.uint64_t(list), uint32s(items), uint32s(costs), size(items), needed)
	})
	return List{list, servers, costs[:len(servers)]}, err
}

// Client gives what a client wants, or [ErrNotFound].
func (b *Balancer) Client(client uint64) (Wish, error) {
	var list C.uint64_t
	var copies C.uint32_t
	err := b.handle.read(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_get_client(raw, C.uint64_t(client), &list, &copies)
	})
	return Wish{client, uint64(list), uint32(copies)}, err
}

// Server is what a balancer was told of one server.
type Server struct{ Weight, Capacity, Zone uint32 }

// Server gives a server's settings.
func (b *Balancer) Server(server uint32) (Server, error) {
	var weight, capacity, zone C.uint32_t
	err := b.handle.read(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_get_server(raw, C.uint32_t(server), &weight, &capacity, &zone)
	})
	return Server{uint32(weight), uint32(capacity), uint32(zone)}, err
}

// BalancerCounter names a number or a setting that [Balancer.Count] reads.
type BalancerCounter uint32

// The counters of a balancer.
const (
	BalancerServers     BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_SERVERS
	BalancerClients     BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_CLIENTS
	BalancerLists       BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_LISTS
	BalancerWanted      BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_WANTED     // Copies that all clients want.
	BalancerPlaced      BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_PLACED     // Copies on servers now.
	BalancerSteps       BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_STEPS      // Steps applied so far.
	BalancerNewCopies   BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_NEW_COPIES // Those that made a copy.
	BalancerBytes       BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_BYTES      // Memory held.
	BalancerGoal        BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_GOAL
	BalancerMoveCost    BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_MOVE_COST
	BalancerPerZone     BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_PER_ZONE
	BalancerSpreadLists BalancerCounter = C.MATCHPOOL_BALANCER_COUNTER_SPREAD_LISTS // 1 or 0.
)

// Count reads a counter or a setting.
func (b *Balancer) Count(counter BalancerCounter) (uint64, error) {
	var value C.uint64_t
	err := b.handle.read(func(raw rawBalancer) C.matchpool_status {
		return C.matchpool_balancer_count(raw, C.matchpool_balancer_counter(counter), &value)
	})
	return uint64(value), err
}

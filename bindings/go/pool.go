package matchpool

// #include <matchpool.h>
import "C"

import "cmp"

// Policy is how a pool chooses.
type Policy uint32

// The moving policies place a client whenever moving others can make room.
const (
	ShortestPath Policy = C.MATCHPOOL_POLICY_SHORTEST_PATH // Each arrival moves the fewest clients.
	BinaryBFS    Policy = C.MATCHPOOL_POLICY_BINARY_BFS    // For hashed candidates, tried two at a time.
	Tiered       Policy = C.MATCHPOOL_POLICY_TIERED        // Avoids the servers that have changed most.
	Forest       Policy = C.MATCHPOOL_POLICY_FOREST        // For graphs without cycles.
)

// The irrevocable policies never move anyone.
const (
	FirstFit        Policy = C.MATCHPOOL_POLICY_FIRST_FIT        // The first candidate with room.
	Greedy          Policy = C.MATCHPOOL_POLICY_GREEDY           // A random candidate with room.
	Balance         Policy = C.MATCHPOOL_POLICY_BALANCE          // The one with the most units left.
	Ranking         Policy = C.MATCHPOOL_POLICY_RANKING          // The first in a random order of the servers.
	OCR             Policy = C.MATCHPOOL_POLICY_OCR              // Online correlated rental, for leases.
	RelativeBalance Policy = C.MATCHPOOL_POLICY_RELATIVE_BALANCE // The one with the largest share left.
)

// The limits of a pool.
const (
	MaxServers     = C.MATCHPOOL_MAX_SERVERS
	MaxClients     = C.MATCHPOOL_MAX_CLIENTS
	MaxLists       = C.MATCHPOOL_MAX_LISTS
	MaxCandidates  = C.MATCHPOOL_MAX_CANDIDATES   // Of one client or list.
	MaxEdges       = C.MATCHPOOL_MAX_EDGES        // The candidates of all kept clients together.
	MaxOCRCapacity = C.MATCHPOOL_MAX_OCR_CAPACITY // Of one server under OCR.
	MaxOCRUnits    = C.MATCHPOOL_MAX_OCR_UNITS    // The sum of capacities under OCR.
)

// Pool holds clients on servers, each placed as it arrives. A client has an id of your choice, and lists the servers
// that it could use, its candidates. After each change, [Pool.Moves] tells what to carry out.
//
// The zero Pool is ready for [Pool.UnmarshalBinary] only.
type Pool struct{ handle *handle[rawPool] }

type rawPool = *C.matchpool_pool

var poolKind = &kind[rawPool]{
	free:    func(raw rawPool) { C.matchpool_free(raw) },
	message: func(raw rawPool) *C.char { return C.matchpool_message(raw) },
}

// PoolOptions are the common settings of a new pool. The others have setters.
type PoolOptions struct {
	Policy   Policy // ShortestPath if 0.
	Capacity uint32 // Of each server; 1 if 0.
	Duration uint64 // See [Pool.SetDuration].
	Waiting  bool   // See [Pool.SetWaiting].
	Seed     uint64 // Decides random draws and how ids are hashed. Draw it at random if others choose your ids.
}

// NewPool makes a pool of the servers 0 to servers-1. The options may be nil.
func NewPool(servers uint32, options *PoolOptions) (*Pool, error) {
	options = cmp.Or(options, &PoolOptions{})
	policy := C.matchpool_policy(cmp.Or(options.Policy, ShortestPath))
	h, err := poolKind.open(func(out *rawPool) C.matchpool_status {
		return C.matchpool_new(policy, C.uint32_t(servers), C.uint64_t(options.Seed), out)
	})
	if err != nil {
		return nil, err
	}
	p := &Pool{h}
	if options.Capacity != 0 {
		err = p.SetCapacity(AllServers, options.Capacity)
	}
	if err == nil && options.Duration != 0 {
		err = p.SetDuration(options.Duration)
	}
	if err == nil && options.Waiting {
		err = p.SetWaiting(true)
	}
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Close frees the pool, once the calls under way have ended. It may be called again, and always gives nil.
func (p *Pool) Close() error { return p.handle.close() }

// MarshalBinary gives a snapshot, which every later release can load, in any language.
func (p *Pool) MarshalBinary() ([]byte, error) {
	return readAll(p.handle, 0, func(raw rawPool, buffer []byte, needed *C.size_t) C.matchpool_status {
		return C.matchpool_save(raw, start(buffer), size(buffer), needed)
	})
}

// UnmarshalBinary makes the pool that of a snapshot. Other bytes give [ErrCorrupt] and change nothing.
func (p *Pool) UnmarshalBinary(snapshot []byte) error {
	return poolKind.load(&p.handle, func(out *rawPool) C.matchpool_status {
		return C.matchpool_load(start(snapshot), size(snapshot), out)
	})
}

// Clone makes an independent pool, which will decide just as this one.
func (p *Pool) Clone() (*Pool, error) { return clone(p) }

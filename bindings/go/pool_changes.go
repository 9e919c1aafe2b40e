package matchpool

// #include <matchpool.h>
import "C"

// Release forgets a placed or waiting client, or gives [ErrNotFound]. With waiting on, the next in line gets its unit.
func (p *Pool) Release(client uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_release(raw, C.uint64_t(client))
	})
}

// Tick advances the clock, whole or not at all. Leases end and refills arrive; then those who wait are placed.
func (p *Pool) Tick(ticks uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_tick(raw, C.uint64_t(ticks))
	})
}

// Renew makes a placed client's lease end so many ticks from now; 0 means the pool's duration. A client that has no
// lease yet gives [ErrWaiting] and is left as it is. Every policy but OCR.
func (p *Pool) Renew(client, ticks uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_renew(raw, C.uint64_t(client), C.uint64_t(ticks))
	})
}

// Pin keeps a client on its server: it is neither moved nor evicted for a priority. With [ErrWaiting], the pin takes
// hold once the client is placed. Moving policies.
func (p *Pool) Pin(client uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_pin(raw, C.uint64_t(client))
	})
}

// Unpin ends a pin, if there is one, which may let others in at once. [ErrWaiting] says that the pin is gone and the
// client waits. Moving policies.
func (p *Pool) Unpin(client uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_unpin(raw, C.uint64_t(client))
	})
}

// ReplaceCandidates gives a client other candidates, and tells its server. It stays where it is if it can. With no room
// it gives [ErrWaiting] if waiting is on, and else [ErrNoRoom] and changes nothing. Moving policies.
func (p *Pool) ReplaceCandidates(client uint64, candidates []uint32) (uint32, error) {
	server := C.uint32_t(NoServer)
	err := p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_replace_candidates(raw, C.uint64_t(client), uint32s(candidates), size(candidates), &server)
	})
	return uint32(server), err
}

// Shrink gives back the memory that the kept clients do not need. It changes no later decision.
func (p *Pool) Shrink() error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_shrink(raw)
	})
}

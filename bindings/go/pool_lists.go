package matchpool

// #include <matchpool.h>
import "C"

// SetList makes or replaces a list of candidates that any number of clients share. Its id is any number of your choice.
//
// Under a moving policy, clients on a server that left the list go elsewhere, wait or are evicted, and those who wait
// are placed where they now fit. Every policy but Forest.
func (p *Pool) SetList(list uint64, servers []uint32) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_set_list(raw, C.uint64_t(list), uint32s(servers), size(servers))
	})
}

// ListAdd is [Pool.SetList] with one server more at the end.
func (p *Pool) ListAdd(list uint64, server uint32) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_list_add(raw, C.uint64_t(list), C.uint32_t(server))
	})
}

// ListRemove is [Pool.SetList] with one server fewer.
func (p *Pool) ListRemove(list uint64, server uint32) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_list_remove(raw, C.uint64_t(list), C.uint32_t(server))
	})
}

// DropList forgets a list, or gives [ErrNotFound]. It gives [ErrInvalid] while a kept client uses it.
func (p *Pool) DropList(list uint64) error {
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_drop_list(raw, C.uint64_t(list))
	})
}

func (o InsertOptions) rawWithList(list uint64) C.matchpool_insert_options {
	raw := o.raw()
	raw.flags |= C.MATCHPOOL_INSERT_LIST
	raw.list = C.uint64_t(list)
	return raw
}

// InsertOnList is [Pool.InsertWith] for a client whose candidates are, at all times, the servers of a list.
func (p *Pool) InsertOnList(client, list uint64, options InsertOptions) (uint32, error) {
	return p.insertWith(client, nil, options.rawWithList(list))
}

// InsertGroupWith is [Pool.InsertGroup] with one priority, duration and pin for all members. If evicting clients of
// lower priority makes room for all, the fewest and lowest are evicted. Otherwise nobody is.
func (p *Pool) InsertGroupWith(members []Arrival, options InsertOptions) error {
	flat, rawOptions := flatten(members, (*Arrival).row), options.raw()
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert_group_with(
			raw, uint64s(flat.ids), &flat.offsets[0], uint32s(flat.servers), size(members), &rawOptions)
	})
}

// InsertGroupOnList is [Pool.InsertGroupWith] for members that all use one list.
func (p *Pool) InsertGroupOnList(clients []uint64, list uint64, options InsertOptions) error {
	rawOptions := options.rawWithList(list)
	return p.handle.change(func(raw rawPool) C.matchpool_status {
		return C.matchpool_insert_group_with(raw, uint64s(clients), nil, nil, size(clients), &rawOptions)
	})
}

// Lists gives the id of every list, in rising order.
func (p *Pool) Lists() ([]uint64, error) {
	return readAll(p.handle, 0, func(raw rawPool, items []uint64, needed *C.size_t) C.matchpool_status {
		return C.matchpool_lists(raw, uint64s(items), size(items), needed)
	})
}

// ListServers gives a list's servers in order, or [ErrNotFound].
func (p *Pool) ListServers(list uint64) ([]uint32, error) {
	return readAll(p.handle, 0, func(raw rawPool, items []uint32, needed *C.size_t) C.matchpool_status {
		return C.matchpool_list_servers(raw, C.uint64_t(list), uint32s(items), size(items), needed)
	})
}

// ClientList gives the list that a client uses, or [ErrNotFound] if there is no such client or it uses none.
func (p *Pool) ClientList(client uint64) (uint64, error) {
	var list C.uint64_t
	err := p.handle.read(func(raw rawPool) C.matchpool_status {
		return C.matchpool_client_list(raw, C.uint64_t(client), &list)
	})
	return uint64(list), err
}

package matchpool

// #include <matchpool.h>
import "C"

import "unsafe"

// Go memory is lent to the library for one call only, and never holds a pointer.

func size[T any](items []T) C.size_t { return C.size_t(len(items)) }

// start gives nil for an empty slice, whose own pointer may lie past its array or in another object.
func start[T any](items []T) unsafe.Pointer {
	if len(items) == 0 {
		return nil
	}
	return unsafe.Pointer(&items[0])
}

func uint32s(items []uint32) *C.uint32_t { return (*C.uint32_t)(start(items)) }

func uint64s(items []uint64) *C.uint64_t { return (*C.uint64_t)(start(items)) }

// rows is a table of servers with a row for each client or list, as the batch calls take it.
type rows struct {
	ids     []uint64
	offsets []C.size_t
	servers []uint32
}

func flatten[T any](items []T, row func(*T) (uint64, []uint32)) rows {
	flat := rows{ids: make([]uint64, len(items)), offsets: make([]C.size_t, len(items)+1)}
	for i := range items {
		id, servers := row(&items[i])
		flat.ids[i], flat.offsets[i+1] = id, flat.offsets[i]+size(servers)
	}
	flat.servers = make([]uint32, 0, flat.offsets[len(items)])
	for i := range items {
		_, servers := row(&items[i])
		flat.servers = append(flat.servers, servers...)
	}
	return flat
}

//go:build matchpool_static

package matchpool

// The linker prefers the shared library, so the archive is named first, and leaves that nothing to supply.

// #cgo LDFLAGS: -Wl,-Bstatic -lmatchpool -Wl,-Bdynamic -Wl,--as-needed
// #cgo pkg-config: --static matchpool
import "C"

//go:build !matchpool_static

package matchpool

// #cgo pkg-config: matchpool
import "C"

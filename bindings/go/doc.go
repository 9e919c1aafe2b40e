// Package matchpool places clients on servers. It calls the C library of that name, which pkg-config must find.
//
//   - A [Pool] answers each arrival at once, and may move others to make room.
//   - A [Balancer] is told what is wanted, and plans the fewest moves to the most even placement.
//   - A [Prober] makes offers that may be declined.
//
// # Errors
//
// A method returns nil just when the C call says OK. Any other outcome, even one as ordinary as [ErrNoRoom], is an
// error that [errors.Is] matches with its [Status].
//
// # Handles
//
// Goroutines may share a handle: reads run side by side, and changes take turns. Close frees its memory, which the
// garbage collector cannot see and so may be slow to free otherwise. After Close, every other method gives [ErrClosed].
// Slices are copied both ways, so you own all that you pass and get.
//
// # Linking
//
// The shared library is the default. The build tag matchpool_static links the archive in its place.
package matchpool

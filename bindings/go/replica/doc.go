// Package replica keeps one matchpool.Pool on several machines, as the state machine of hashicorp/raft.
//
// A [Node] is one replica, to embed in a program, and a [Client] calls a group of them from elsewhere. A request that
// was answered is on the disks of a majority, and one that is sent again gets its first answer.
//
// The leader runs each request on a copy of the pool, and logs the calls together with their results. Every replica
// repeats the calls and compares. One that gets anything else, as another release may or one that ran out of memory,
// says so in its [Status], decides nothing further, and has the leader put the whole pool in the log.
package replica

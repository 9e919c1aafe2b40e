package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"matchpool/replica"
)

// BenchmarkCalls has each caller insert clients with five candidates, and release each 500 inserts later.
func BenchmarkCalls(b *testing.B) {
	for _, shape := range []struct{ callers, batch int }{{1, 1}, {64, 1}, {1, 100}, {1, 1000}, {8, 1000}} {
		b.Run(fmt.Sprintf("callers=%d/batch=%d", shape.callers, shape.batch), func(b *testing.B) {
			ctx, g := testGroup(b, "-servers", "1000", "-capacity", "40")
			_, err := g.client.Do(ctx)
			check(b, err)
			var requests atomic.Int64
			var running sync.WaitGroup
			b.ResetTimer()
			for caller := range shape.callers {
				running.Add(1)
				go func() {
					defer running.Done()
					next := churn(uint64(caller))
					calls := make([]replica.Call, shape.batch)
					for requests.Add(1) <= int64(b.N) {
						for i := range calls {
							calls[i] = next()
						}
						if _, err := g.client.Do(ctx, calls...); err != nil {
							b.Error(err)
							return
						}
					}
				}()
			}
			running.Wait()
			b.ReportMetric(float64(b.N*shape.batch)/b.Elapsed().Seconds(), "calls/s")
		})
	}
}

func churn(caller uint64) func() replica.Call {
	random := rand.New(rand.NewPCG(caller, 0))
	oldest, next := caller<<32, caller<<32
	return func() replica.Call {
		if next-oldest > 500 {
			oldest++
			return replica.Release(oldest - 1)
		}
		candidates := make([]uint32, 5)
		for i := range candidates {
			candidates[i] = random.Uint32N(1000)
		}
		next++
		return replica.Insert(next-1, candidates)
	}
}

// BenchmarkFailover times the span from the leader's SIGKILL to the next answer.
func BenchmarkFailover(b *testing.B) {
	for _, timeout := range []string{"500ms", "100ms"} {
		b.Run("timeout="+timeout, func(b *testing.B) {
			ctx, g := testGroup(b, "-servers", "1000", "-timeout", timeout)
			var spans []time.Duration
			var answer replica.Answer
			for b.Loop() {
				_, err := g.snapshots(ctx, answer.Position)
				check(b, err)
				_, err = g.client.Do(ctx, replica.Tick(1))
				check(b, err)
				leader, err := g.leader(ctx)
				check(b, err)
				killed := time.Now()
				g.kill(leader)
				answer, err = g.client.Do(ctx, replica.Tick(1))
				check(b, err)
				spans = append(spans, time.Since(killed))
				check(b, g.start(leader, nil))
			}
			slices.Sort(spans)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(spans[len(spans)/2].Milliseconds()), "median-ms")
			b.ReportMetric(float64(spans[len(spans)-1].Milliseconds()), "worst-ms")
		})
	}
}

// BenchmarkSync gives the disk's share: the log syncs twice for each entry, on each replica.
func BenchmarkSync(b *testing.B) {
	file, err := os.Create(filepath.Join(b.TempDir(), "page"))
	check(b, err)
	defer file.Close()
	page := make([]byte, 4096)
	for b.Loop() {
		_, err := file.WriteAt(page, 0)
		check(b, err)
		check(b, file.Sync())
	}
}

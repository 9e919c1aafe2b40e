//go:build unix

package kafka

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

const (
	benchTopics     = 250
	benchPartitions = 400 // Of each topic.
	benchConsumers  = 1000
	benchRuns       = 5
)

type subscription func(random *rand.Rand, consumer, topic int) bool

var shapes = []struct {
	name       string
	subscribes subscription
}{
	{"all topics", func(*rand.Rand, int, int) bool { return true }},
	{"a random half", func(r *rand.Rand, _, _ int) bool { return r.IntN(2) == 0 }},
	{"about 5 each", func(r *rand.Rand, c, t int) bool { return c%benchTopics == t || r.IntN(60) == 0 }},
	{"nested", func(_ *rand.Rand, c, t int) bool { return t <= c*c/4000 }},
}

// BenchmarkBesideSticky prints a table. It fails if ours is less even or, without topic spread, moves more or takes
// over twice the time.
func BenchmarkBesideSticky(b *testing.B) {
	fmt.Println("\nEach cell has ours / ours without topic spread / sticky.\n" +
		"| subscriptions | event | loads | excess | moves | ms |\n|---|---|---|---|---|---|")
	var ratios [2][]float64
	for _, shape := range shapes {
		// The last two always start from one assignment, sticky's, so that their moves compare.
		own, common := &simulation{partitions: map[string]int32{}}, &simulation{}
		common.partitions = own.partitions
		random := rand.New(rand.NewPCG(1, 2))
		for _, event := range []string{"cold", "one joins", "one leaves"} {
			happen(event, random, shape.subscribes, own, common)
			all := measure(b, []*simulation{
				own.with(Balancer(nil)),
				common.with(Balancer(&Options{NoTopicSpread: true})),
				common.with(kgo.CooperativeStickyBalancer()),
			})
			printRow(shape.name, event, all)
			plain, sticky := all[1], all[2]
			own, common = all[0].simulation, sticky.simulation
			for i, ours := range all[:2] {
				ratios[i] = append(ratios[i], ours.milliseconds()/sticky.milliseconds())
				if ours.unevenness() > sticky.unevenness() {
					b.Error("ours is less even")
				} else if ours.unevenness() < sticky.unevenness() {
					fmt.Println("ours is more even:", ours.unevenness(), "against", sticky.unevenness())
				}
			}
			if plain.unevenness() == sticky.unevenness() && plain.moved > sticky.moved {
				b.Error("ours moves more")
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(geometricMean(ratios[0]), "spread/sticky")
	b.ReportMetric(geometricMean(ratios[1]), "plain/sticky")
	if geometricMean(ratios[1]) > 2 {
		b.Error("ours takes over twice the time")
	}
}

// happen changes the members of all the groups alike.
func happen(event string, random *rand.Rand, subscribes subscription, groups ...*simulation) {
	if event == "one leaves" {
		gone := random.IntN(benchConsumers)
		for _, s := range groups {
			s.consumers = slices.Delete(s.consumers, gone, gone+1)
		}
		return
	}
	for range map[string]int{"cold": benchConsumers, "one joins": 1}[event] {
		var topics []string
		for topic := range benchTopics {
			name := fmt.Sprintf("topic-%03d", topic)
			groups[0].partitions[name] = benchPartitions
			if subscribes(random, groups[0].joined, topic) {
				topics = append(topics, name)
			}
		}
		for _, s := range groups {
			s.join(nil, topics...)
		}
	}
}

func printRow(shape, event string, all []*measured) {
	var cells [4][]string
	for _, m := range all {
		for i, value := range []any{m.loadRange(), m.excess(), m.moved, math.Round(m.milliseconds())} {
			cells[i] = append(cells[i], fmt.Sprint(value))
		}
	}
	fmt.Printf("| %s | %s |", shape, event)
	for _, cell := range cells {
		fmt.Printf(" %s |", strings.Join(cell, " / "))
	}
	fmt.Println()
}

type measured struct {
	*simulation
	time  time.Duration // The leader's, over all rounds.
	moved int
}

// measure settles the groups side by side. Each round counts with the median of its runs, which are interleaved.
func measure(b *testing.B, groups []*simulation) []*measured {
	var all []*measured
	var before []map[partition]*consumer
	for _, s := range groups {
		all, before = append(all, &measured{simulation: s}), append(before, s.owners())
	}
	for unsettled, rounds := all, 0; len(unsettled) > 0; rounds++ {
		if rounds == 10 {
			b.Fatal("a group does not settle")
		}
		times := make([][]time.Duration, len(unsettled))
		assignments := make([]assignment, len(unsettled))
		for run := range benchRuns {
			for i, m := range unsettled {
				if run > 0 && times[i][0] > 2*time.Second {
					continue
				}
				members := m.requests()
				runtime.GC()
				started := processorTime()
				assignments[i] = m.lead(b, members)
				times[i] = append(times[i], processorTime()-started)
			}
		}
		var again []*measured
		for i, m := range unsettled {
			m.time += slices.Sorted(slices.Values(times[i]))[len(times[i])/2]
			if m.deliver(b, assignments[i]) {
				again = append(again, m)
			}
		}
		unsettled = again
	}
	for i, m := range all {
		m.checkAllOwned(b)
		m.moved = m.moves(before[i])
	}
	return all
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func (m *measured) milliseconds() float64 {
	return m.time.Seconds() * 1000
}

func (m *measured) loadRange() string {
	return fmt.Sprintf("%d–%d", slices.Min(m.loads()), slices.Max(m.loads()))
}

// excess counts the partitions that consumers have of a topic beyond its even share, rounded up.
func (s *simulation) excess() (sum int) {
	subscribers := map[string]int{}
	for _, c := range s.consumers {
		for _, topic := range c.topics {
			subscribers[topic]++
		}
	}
	for _, c := range s.consumers {
		for topic, numbers := range c.owned {
			sum += max(0, len(numbers)-(int(s.partitions[topic])+subscribers[topic]-1)/subscribers[topic])
		}
	}
	return sum
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}

package kafka

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type partition struct {
	topic  string
	number int32
}

type consumer struct {
	id, rack   string
	topics     []string
	balancer   kgo.GroupBalancer
	owned      map[string][]int32
	generation int32
}

// simulation plays the coordinator for any balancer, through the interface that the client uses.
type simulation struct {
	consumers  []*consumer
	partitions map[string]int32
	racks      map[string][]string // Only our balancer can be told these without a client.
	joined     int
	generation int32
}

func (s *simulation) join(b kgo.GroupBalancer, topics ...string) *consumer {
	c := &consumer{id: fmt.Sprintf("member-%05d", s.joined), topics: slices.Sorted(slices.Values(topics)), balancer: b}
	s.consumers = append(s.consumers, c)
	s.joined++
	return c
}

func (s *simulation) requests() (members []kmsg.JoinGroupResponseMember) {
	for _, c := range s.consumers {
		bytes := c.balancer.JoinGroupMetadata(c.topics, c.owned, c.generation)
		if c.rack != "" {
			var metadata kmsg.ConsumerMemberMetadata
			metadata.ReadFrom(bytes)
			metadata.Rack = &c.rack
			bytes = metadata.AppendTo(nil)
		}
		members = append(members, kmsg.JoinGroupResponseMember{MemberID: c.id, ProtocolMetadata: bytes})
	}
	return members
}

// lead is all that the group's leader does between the members' bytes and its own.
func (s *simulation) lead(t testing.TB, members []kmsg.JoinGroupResponseMember) []kmsg.SyncGroupRequestGroupAssignment {
	leader := s.consumers[0].balancer
	parsed, _, err := leader.MemberBalancer(members)
	check(t, err)
	var into kgo.IntoSyncAssignment
	if s.racks != nil {
		into, err = leader.(*balancer).assign(parsed.(*kgo.ConsumerBalancer), s.partitions, s.racks)
	} else {
		into, err = parsed.(kgo.GroupMemberBalancerOrError).BalanceOrError(s.partitions)
	}
	check(t, err)
	return into.IntoSyncAssignment()
}

// deliver hands out one round's assignments, and says whether anyone lost a partition and so joins again.
func (s *simulation) deliver(t testing.TB, assignments []kmsg.SyncGroupRequestGroupAssignment) (again bool) {
	t.Helper()
	if len(assignments) != len(s.consumers) {
		t.Fatal(len(assignments), "assignments for", len(s.consumers), "members")
	}
	s.generation++
	claimed := s.owners()
	given := map[partition]bool{}
	for i, c := range s.consumers {
		owned, err := c.balancer.ParseSyncAssignment(assignments[i].MemberAssignment)
		check(t, err)
		for p := range each(owned) {
			if given[p] || assignments[i].MemberID != c.id || !slices.Contains(c.topics, p.topic) ||
				p.number >= s.partitions[p.topic] {
				t.Fatalf("%s must not get %v", c.id, p)
			}
			if claimed[p] != nil && !slices.Contains(c.owned[p.topic], p.number) {
				t.Fatalf("%s gets %v while %s has it", c.id, p, claimed[p].id)
			}
			given[p] = true
		}
		for p := range each(c.owned) {
			again = again || !slices.Contains(owned[p.topic], p.number)
		}
		c.owned, c.generation = owned, s.generation
	}
	return again
}

// settle runs rounds until nobody joins again, and gives their number.
func (s *simulation) settle(t testing.TB) (rounds int) {
	t.Helper()
	for again := true; again; rounds++ {
		if rounds == 10 {
			t.Fatal("the group does not settle")
		}
		again = s.deliver(t, s.lead(t, s.requests()))
	}
	s.checkAllOwned(t)
	return rounds
}

func (s *simulation) checkAllOwned(t testing.TB) {
	t.Helper()
	wanted, total := map[string]bool{}, 0
	for _, c := range s.consumers {
		for _, topic := range c.topics {
			wanted[topic] = true
		}
	}
	for topic := range wanted {
		total += int(s.partitions[topic])
	}
	if owned := len(s.owners()); owned != total {
		t.Fatal(owned, "of", total, "partitions have an owner")
	}
}

func each(owned map[string][]int32) func(func(partition) bool) {
	return func(yield func(partition) bool) {
		for topic, numbers := range owned {
			for _, number := range numbers {
				if !yield(partition{topic, number}) {
					return
				}
			}
		}
	}
}

func (s *simulation) owners() map[partition]*consumer {
	owners := map[partition]*consumer{}
	for _, c := range s.consumers {
		for p := range each(c.owned) {
			owners[p] = c
		}
	}
	return owners
}

func (s *simulation) loads() []int {
	loads := make([]int, len(s.consumers))
	for i, c := range s.consumers {
		for _, numbers := range c.owned {
			loads[i] += len(numbers)
		}
	}
	return loads
}

// unevenness is the sum of the squares of the loads.
func (s *simulation) unevenness() (sum int) {
	for _, load := range s.loads() {
		sum += load * load
	}
	return sum
}

// moves counts the partitions that have another owner than before, or had none.
func (s *simulation) moves(before map[partition]*consumer) (count int) {
	for p, c := range s.owners() {
		if before[p] == nil || before[p].id != c.id {
			count++
		}
	}
	return count
}

// with gives a copy whose consumers all use this balancer.
func (s *simulation) with(b kgo.GroupBalancer) *simulation {
	copied := *s
	copied.consumers = nil
	for _, c := range s.consumers {
		other := *c
		other.balancer, other.owned = b, maps.Clone(c.owned)
		copied.consumers = append(copied.consumers, &other)
	}
	return &copied
}

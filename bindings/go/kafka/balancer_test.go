package kafka

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

func shows(t *testing.T, want string, got any) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Fatalf("got %v, want %s", got, want)
	}
}

func TestANewcomerTakesItsShareInTwoRounds(t *testing.T) {
	s := &simulation{partitions: map[string]int32{"a": 12}}
	for range 3 {
		s.join(Balancer(nil), "a")
	}
	shows(t, "1", s.settle(t))
	before := s.owners()
	s.join(Balancer(nil), "a")
	shows(t, "[2 [3 3 3 3] 3]", []any{s.settle(t), s.loads(), s.moves(before)})
	shows(t, "1", s.settle(t))
}

func TestWeights(t *testing.T) {
	s := &simulation{partitions: map[string]int32{"a": 60}}
	for _, weight := range []uint32{0, 2, 3} {
		s.join(Balancer(&Options{Weight: weight}), "a")
	}
	s.settle(t)
	shows(t, "[10 20 30]", s.loads())
}

func TestTopicsAreSpreadUnlessThatIsOff(t *testing.T) {
	for off, want := range map[bool]int{false: 2, true: 4} {
		s := &simulation{partitions: map[string]int32{"a": 4, "b": 4}}
		for _, own := range []string{"a", "b"} {
			s.join(Balancer(&Options{NoTopicSpread: off}), "a", "b").owned = map[string][]int32{own: {0, 1, 2, 3}}
		}
		s.settle(t)
		shows(t, fmt.Sprint(want), len(s.consumers[0].owned["a"]))
	}
}

func TestClaimsThatClash(t *testing.T) {
	clash := func(generation int32) *simulation {
		s := &simulation{partitions: map[string]int32{"a": 2}, generation: 9}
		first, second := s.join(Balancer(nil), "a"), s.join(Balancer(nil), "a")
		first.owned, first.generation = map[string][]int32{"a": {0}}, generation
		second.owned, second.generation = map[string][]int32{"a": {0, 0}}, 5
		s.deliver(t, s.lead(t, s.requests()))
		return s
	}
	// The later generation keeps it. In a tie both give it up, and one gets it in the next round.
	shows(t, "map[a:[0]]", clash(6).consumers[0].owned)
	shows(t, "map[a:[0]]", clash(4).consumers[1].owned)
	tie := clash(5)
	if owner := tie.owners()[partition{"a", 0}]; owner != nil {
		t.Fatal(owner.id, "keeps it")
	}
	shows(t, "[1 [1 1]]", []any{tie.settle(t), tie.loads()})
}

func TestAStaleClaimantWaitsForTheOwnerToLetGo(t *testing.T) {
	s := &simulation{partitions: map[string]int32{"a": 1}, generation: 9}
	stale, owner := s.join(Balancer(nil), "a"), s.join(Balancer(nil))
	stale.owned, stale.generation = map[string][]int32{"a": {0}}, 1
	owner.owned, owner.generation = map[string][]int32{"a": {0}}, 9
	s.deliver(t, s.lead(t, s.requests()))
	shows(t, "[0 0]", s.loads())
	s.settle(t)
	shows(t, "[1 0]", s.loads())
}

func TestWhatDoesNotExistIsPassedOver(t *testing.T) {
	s := &simulation{partitions: map[string]int32{"a": 2, "empty": 0, "unwanted": 3}}
	s.join(Balancer(nil), "a", "a", "empty", "missing").owned = map[string][]int32{"a": {-1, 1, 2}, "missing": {0}}
	s.join(Balancer(nil), "missing")
	s.join(Balancer(nil))
	s.settle(t)
	shows(t, "[map[a:[0 1]] [2 0 0]]", []any{s.consumers[0].owned, s.loads()})
	shows(t, "[]", s.lead(t, nil))
}

func TestUnreadableMemberData(t *testing.T) {
	for data, want := range map[string]string{
		"":                           "[4 4]",
		"\x01\x00":                   "[4 4]",
		"\x00\x00\x00\x00\x03":       "[4 4]",
		"\x01\x00\x00\x00\x00":       "[4 4]",
		"\x02\x00\x00\x00\x03 later": "[2 6]",
	} {
		s := &simulation{partitions: map[string]int32{"a": 8}}
		s.join(Balancer(nil), "a")
		s.join(Balancer(nil), "a")
		members := s.requests()
		members[1].ProtocolMetadata = (&kmsg.ConsumerMemberMetadata{Topics: []string{"a"},
			UserData: []byte(data)}).AppendTo(nil)
		s.deliver(t, s.lead(t, members))
		shows(t, want, s.loads())
	}

	whole := Balancer(nil).JoinGroupMetadata([]string{"a"}, map[string][]int32{"a": {0}}, 1)
	for cut := range whole {
		members := []kmsg.JoinGroupResponseMember{{ProtocolMetadata: whole[:cut]}}
		if _, _, err := Balancer(nil).MemberBalancer(members); err == nil {
			t.Error("a subscription of", cut, "bytes was read")
		}
	}
}

func TestEqualStatesGiveEqualMetadata(t *testing.T) {
	owned := map[string][]int32{"a": {0}, "b": {1}, "c": {2}, "d": {3}}
	first := Balancer(nil).JoinGroupMetadata(nil, owned, 1)
	for range 20 {
		shows(t, fmt.Sprint(first), Balancer(nil).JoinGroupMetadata(nil, owned, 1))
	}
}

func randomTopics(random *rand.Rand, s *simulation) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.partitions)), func(string) bool { return random.IntN(3) == 0 })
}

func TestChurnBesideTheStickyBalancer(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := &simulation{partitions: map[string]int32{"a": 1, "b": 5, "c": 12, "d": 30}}
		for range 15 {
			if victim := random.IntN(12); victim < len(s.consumers)-1 {
				s.consumers = slices.Delete(s.consumers, victim, victim+1)
			} else if victim == len(s.consumers)-1 {
				s.consumers[0].topics = randomTopics(random, s)
			} else {
				s.join(nil, randomTopics(random, s)...)
			}
			s.partitions["b"] += random.Int32N(2)

			before := s.owners()
			sticky, plain, spread := s.with(kgo.CooperativeStickyBalancer()),
				s.with(Balancer(&Options{NoTopicSpread: true})), s.with(Balancer(nil))
			sticky.settle(t)
			if plain.settle(t) > 2 || spread.settle(t) > 2 {
				t.Fatal("seed", seed, "took more than two rounds")
			}
			if plain.unevenness() > sticky.unevenness() || spread.unevenness() != plain.unevenness() ||
				plain.unevenness() == sticky.unevenness() && plain.moves(before) > sticky.moves(before) {
				t.Fatal("seed", seed, plain.loads(), plain.moves(before), "beside", sticky.loads(),
					sticky.moves(before))
			}
			s = []*simulation{sticky, plain, spread}[random.IntN(3)]
		}
	}
}

// aims gives what is to be least, in order: unevenness by weight, partitions out of their rack, and moves.
func aims(s *simulation, weights []int, owners, before map[partition]*consumer) []int {
	sums, loads := make([]int, 3), map[*consumer]int{}
	for p, c := range owners {
		loads[c]++
		sums[0] += loads[c] * 6 / weights[slices.Index(s.consumers, c)]
		if c.rack != s.racks[p.topic][p.number] {
			sums[1]++
		}
		if before[p] != c {
			sums[2]++
		}
	}
	return sums
}

func TestWeightsAndRacksBesideEveryAssignment(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		rack := func() string { return string(rune('x' + random.IntN(3))) }
		s := &simulation{
			partitions: map[string]int32{"a": 2, "b": 4},
			racks:      map[string][]string{"a": {rack(), rack()}, "b": {rack(), rack(), rack(), rack()}},
		}
		weights := []int{1 + random.IntN(3), 1 + random.IntN(3), 1 + random.IntN(3)}
		for i, weight := range weights {
			b := Balancer(&Options{Weight: uint32(weight), PreferRack: true, NoTopicSpread: true})
			c := s.join(b, [][]string{{"a", "b"}, randomTopics(random, s)}[min(i, 1)]...)
			c.rack, c.owned = rack(), map[string][]int32{"b": {int32(i)}}
		}
		before := s.owners()
		s.settle(t)
		reached := aims(s, weights, s.owners(), before)

		all, tried := slices.Collect(maps.Keys(s.owners())), map[partition]*consumer{}
		var try func(int)
		try = func(next int) {
			if next == len(all) {
				if other := aims(s, weights, tried, before); slices.Compare(other, reached) < 0 {
					t.Fatal("seed", seed, "reached", reached, "but", other, "can be")
				}
				return
			}
			for _, c := range s.consumers {
				if slices.Contains(c.topics, all[next].topic) {
					tried[all[next]] = c
					try(next + 1)
				}
			}
		}
		try(0)
	}
}

func TestRacksCountOnlyWhenAskedFor(t *testing.T) {
	for prefer, want := range map[bool]string{false: "map[a:[0]]", true: "map[a:[1]]"} {
		s := &simulation{partitions: map[string]int32{"a": 2}, racks: map[string][]string{"a": {"y", "x"}}}
		for i, rack := range []string{"x", "y"} {
			c := s.join(Balancer(&Options{PreferRack: prefer}), "a")
			c.rack, c.owned = rack, map[string][]int32{"a": {int32(i)}}
		}
		s.settle(t)
		shows(t, want, s.consumers[0].owned)
	}
}

package kafka

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"matchpool"
)

// userDataVersion is the first byte of a member's user data. Its weight follows, in four bytes, big-endian. A later
// version may only add to the end.
const userDataVersion = 1

const nobody = matchpool.NoServer

// group is what the members said, in numbers. A member is the balancer's server, and a partition its client: the
// partitions of all topics are numbered in one row.
type group struct {
	members []member
	topics  []topic // By name.
	claims  []claim // For each partition.
}

type member struct {
	id, rack string
	weight   uint32
}

type topic struct {
	name        string
	first, size int // Its partitions.
	subscribers []uint32
}

// claim is who owns a partition. The latest generation wins, and a tie leaves it to nobody.
type claim struct {
	made       bool
	member     uint32
	generation int32
}

func (c *claim) add(member uint32, generation int32) {
	switch {
	case !c.made || generation > c.generation:
		*c = claim{true, member, generation}
	case generation == c.generation && member != c.member:
		c.member = nobody
	}
}

// readGroup passes over topics and partitions that do not exist.
func readGroup(consumers *kgo.ConsumerBalancer, partitions map[string]int32) *group {
	g := &group{topics: make([]topic, 0, len(consumers.MemberTopics()))}
	named, total := map[string]*topic{}, 0
	for _, name := range slices.Sorted(maps.Keys(consumers.MemberTopics())) {
		if size := int(partitions[name]); size > 0 {
			g.topics = append(g.topics, topic{name: name, first: total, size: size})
			named[name] = &g.topics[len(g.topics)-1]
			total += size
		}
	}
	g.claims = make([]claim, total)
	consumers.EachMember(func(joined *kmsg.JoinGroupResponseMember, metadata *kmsg.ConsumerMemberMetadata) {
		number := uint32(len(g.members))
		g.members = append(g.members, readMember(joined.MemberID, metadata))
		for _, name := range metadata.Topics {
			if t := named[name]; t != nil {
				t.subscribers = append(t.subscribers, number)
			}
		}
		for _, owned := range metadata.OwnedPartitions {
			t := named[owned.Topic]
			for _, partition := range owned.Partitions {
				if t != nil && partition >= 0 && int(partition) < t.size {
					g.claims[t.first+int(partition)].add(number, metadata.Generation)
				}
			}
		}
	})
	return g
}

// readMember takes user data that it cannot read as a weight of 1, so that one member cannot stall the group with it.
func readMember(id string, metadata *kmsg.ConsumerMemberMetadata) member {
	m := member{id: id, weight: 1}
	if data := metadata.UserData; len(data) >= 5 && data[0] >= userDataVersion {
		m.weight = max(1, binary.BigEndian.Uint32(data[1:]))
	}
	if metadata.Rack != nil {
		m.rack = *metadata.Rack
	}
	return m
}

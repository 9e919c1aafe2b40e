package kafka

import "github.com/twmb/franz-go/pkg/kmsg"

// assignment is what the leader sends for each member, even one that gets nothing.
type assignment []kmsg.SyncGroupRequestGroupAssignment

func (a assignment) IntoSyncAssignment() []kmsg.SyncGroupRequestGroupAssignment { return a }

// encode sorts the partitions by owner in one array, where a map for each member would cost more than the plan.
func (g *group) encode(owners []uint32) assignment {
	ends := make([]int, len(g.members)+1)
	for _, owner := range owners {
		if owner != nobody {
			ends[owner+1]++
		}
	}
	for number := range g.members {
		ends[number+1] += ends[number]
	}
	topics, partitions := make([]int32, len(owners)), make([]int32, len(owners))
	for index, t := range g.topics {
		for partition, owner := range owners[t.first:][:t.size] {
			if owner != nobody {
				topics[ends[owner]], partitions[ends[owner]] = int32(index), int32(partition)
				ends[owner]++
			}
		}
	}

	encoded := make(assignment, len(g.members))
	var own kmsg.ConsumerMemberAssignment
	var buffer []byte
	first := 0
	for number, m := range g.members {
		own.Topics = own.Topics[:0]
		for end := first + 1; end <= ends[number]; end++ {
			if end == ends[number] || topics[end] != topics[first] {
				run := kmsg.ConsumerMemberAssignmentTopic{
					Topic: g.topics[topics[first]].name, Partitions: partitions[first:end],
				}
				own.Topics, first = append(own.Topics, run), end
			}
		}
		buffer = own.AppendTo(buffer[:0])
		encoded[number] = kmsg.SyncGroupRequestGroupAssignment{
			MemberID: m.id, MemberAssignment: append([]byte(nil), buffer...),
		}
	}
	return encoded
}

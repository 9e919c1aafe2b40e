// Package kafka assigns a consumer group's partitions with matchpool's balancer, for the client franz-go.
//
// It is cooperative, so consumers go on with the partitions that they keep. Its aims, each breaking the ties of the one
// before, are: loads as even as the subscriptions allow, by weight; partitions in their own rack, if that is asked for;
// each topic spread over its consumers; and the fewest moves. It reaches each exactly.
package kafka

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Options are one consumer's settings. Give all members the same but for Weight, since those of the leader count.
type Options struct {
	// Weight is this consumer's share of the partitions beside the others'; 1 if 0.
	Weight uint32
	// PreferRack gives as many partitions as evenness allows to consumers in the rack of the partition's leader. A
	// consumer names its rack with kgo.Rack.
	PreferRack bool
	// NoTopicSpread lets a topic's partitions gather on a few consumers, which can save moves and time.
	NoTopicSpread bool
}

// Balancer gives what to pass to kgo.Balancers. Its protocol is named "matchpool". The options may be nil.
func Balancer(options *Options) kgo.GroupBalancer {
	return &balancer{*cmp.Or(options, &Options{})}
}

type balancer struct{ options Options }

func (*balancer) ProtocolName() string { return "matchpool" }

func (*balancer) IsCooperative() bool { return true }

// JoinGroupMetadata sorts the topics, since the coordinator takes any change in these bytes as a reason to rebalance.
func (b *balancer) JoinGroupMetadata(topics []string, owned map[string][]int32, generation int32) []byte {
	metadata := kmsg.NewConsumerMemberMetadata()
	metadata.Version = 3 // The first with a rack, which the client fills in.
	metadata.Topics, metadata.Generation = topics, generation
	metadata.UserData = binary.BigEndian.AppendUint32([]byte{userDataVersion}, cmp.Or(b.options.Weight, 1))
	for _, topic := range slices.Sorted(maps.Keys(owned)) {
		claim := kmsg.ConsumerMemberMetadataOwnedPartition{Topic: topic, Partitions: owned[topic]}
		metadata.OwnedPartitions = append(metadata.OwnedPartitions, claim)
	}
	return metadata.AppendTo(nil)
}

func (*balancer) ParseSyncAssignment(assignment []byte) (map[string][]int32, error) {
	return kgo.ParseConsumerSyncAssignment(assignment)
}

// MemberBalancer fails if a member's subscription is unreadable: it might own anything, so no assignment would be safe.
func (b *balancer) MemberBalancer(
	members []kmsg.JoinGroupResponseMember,
) (kgo.GroupMemberBalancer, map[string]struct{}, error) {
	consumers, err := kgo.NewConsumerBalancer(b, members)
	if err != nil {
		return nil, nil, err
	}
	return consumers, consumers.MemberTopics(), nil
}

func (b *balancer) Balance(consumers *kgo.ConsumerBalancer, partitions map[string]int32) kgo.IntoSyncAssignment {
	assigned, err := b.assign(consumers, partitions, consumers.PartitionRacks())
	if err != nil {
		consumers.SetError(err)
		return nil
	}
	return assigned
}

func (b *balancer) assign(
	consumers *kgo.ConsumerBalancer, partitions map[string]int32, racks map[string][]string,
) (assignment, error) {
	if !b.options.PreferRack {
		racks = nil
	}
	g := readGroup(consumers, partitions)
	owners, err := g.plan(racks, !b.options.NoTopicSpread)
	if err != nil {
		return nil, err
	}
	// A partition changes hands in two rounds: all who claim it give it up and join again, and then it is free.
	for partition, claim := range g.claims {
		if claim.made && claim.member != owners[partition] {
			owners[partition] = nobody
		}
	}
	return g.encode(owners), nil
}

package kafka_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"matchpool/kafka"
)

const (
	partitionsPerTopic = 12
	mostRecords        = 100_000
	brokerRack         = "here" // As broker/run.sh sets it.
)

type partition struct {
	topic  string
	number int32
}

// trial is a group of real consumers on two new topics, and a ledger of what their clients report.
type trial struct {
	*testing.T
	ctx      context.Context
	broker   string
	name     string
	topics   []string
	producer *kgo.Client

	mutex    sync.Mutex
	owners   map[partition]string
	gains    int
	received map[int]int
}

func newTrial(t *testing.T) *trial {
	broker := os.Getenv("MATCHPOOL_TEST_BROKER")
	if broker == "" {
		t.Skip("`make test-kafka` runs this with a broker")
	}
	t.Parallel()
	ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(stop)
	r := &trial{
		T: t, ctx: ctx, broker: broker, name: rand.Text(), owners: map[partition]string{}, received: map[int]int{},
	}
	// A new topic is unknown for a while, even to its broker.
	r.producer = r.client(kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.ProducerLinger(0),
		kgo.UnknownTopicRetries(-1))
	create := kmsg.NewPtrCreateTopicsRequest()
	for _, suffix := range []string{"-a", "-b"} {
		topic := kmsg.NewCreateTopicsRequestTopic()
		topic.Topic, topic.NumPartitions, topic.ReplicationFactor = r.name+suffix, partitionsPerTopic, 1
		create.Topics, r.topics = append(create.Topics, topic), append(r.topics, topic.Topic)
	}
	created, err := create.RequestWith(ctx, r.producer)
	if err != nil {
		t.Fatal(err)
	}
	for _, topic := range created.Topics {
		if err := kerr.ErrorForCode(topic.ErrorCode); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

func (r *trial) client(options ...kgo.Opt) *kgo.Client {
	client, err := kgo.NewClient(append(options, kgo.SeedBrokers(r.broker),
		kgo.MetadataMinAge(100*time.Millisecond))...)
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(client.Close)
	return client
}

// join starts a consumer, and gives what makes it leave.
func (r *trial) join(name string, balancer kgo.GroupBalancer, options ...kgo.Opt) (leave func()) {
	note := func(gained bool) func(context.Context, *kgo.Client, map[string][]int32) {
		return func(_ context.Context, _ *kgo.Client, changed map[string][]int32) { r.note(name, changed, gained) }
	}
	client := r.client(append([]kgo.Opt{
		kgo.ConsumerGroup(r.name), kgo.ConsumeTopics(r.topics[0], r.topics[1], r.name+"-missing"),
		kgo.Balancers(balancer),
		kgo.HeartbeatInterval(100 * time.Millisecond), kgo.FetchMaxWait(100 * time.Millisecond),
		kgo.BlockRebalanceOnPoll(), kgo.DisableAutoCommit(),
		kgo.OnPartitionsAssigned(note(true)), kgo.OnPartitionsRevoked(note(false)), kgo.OnPartitionsLost(note(false)),
	}, options...)...)
	polling, stop := context.WithCancel(r.ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		for polling.Err() == nil {
			if records := client.PollFetches(polling).Records(); len(records) > 0 {
				r.receive(name, records)
				client.CommitRecords(r.ctx, records...) // If this fails, the next owner reads them again.
			}
			client.AllowRebalance()
		}
	}()
	leave = func() {
		stop()
		<-done
		client.Close()
	}
	r.Cleanup(leave)
	return leave
}

func (r *trial) note(name string, changed map[string][]int32, gained bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for topic, numbers := range changed {
		for _, number := range numbers {
			p := partition{topic, number}
			if owner := r.owners[p]; owner != "" && owner != name {
				r.Errorf("%s and %s both have %v", owner, name, p)
			}
			if delete(r.owners, p); gained {
				r.owners[p] = name
				r.gains++
			}
		}
	}
}

func (r *trial) receive(name string, records []*kgo.Record) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, record := range records {
		if owner := r.owners[partition{record.Topic, record.Partition}]; owner != name {
			r.Errorf("%s got a record of a partition that %q has", name, owner)
		}
		number, _ := strconv.Atoi(string(record.Value))
		r.received[number]++
	}
}

// produce sends records to all partitions until the function that it gives is called, which tells their number.
func (r *trial) produce() (stop func() int) {
	producing, cancel := context.WithCancel(r.ctx)
	sent, done := 0, make(chan struct{})
	go func() {
		defer close(done)
		for sent < mostRecords && producing.Err() == nil {
			var records []*kgo.Record
			for i := range 2 * partitionsPerTopic {
				value := []byte(strconv.Itoa(sent + i))
				records = append(records, &kgo.Record{Topic: r.topics[i%2], Partition: int32(i / 2), Value: value})
			}
			if err := r.producer.ProduceSync(r.ctx, records...).FirstErr(); err != nil {
				r.Error(err)
				return
			}
			sent += len(records)
			time.Sleep(20 * time.Millisecond)
		}
	}()
	stop = func() int {
		cancel()
		<-done
		return sent
	}
	r.Cleanup(func() { stop() })
	return stop
}

// await waits until the ledger reads as wanted.
func (r *trial) await(want string, read func() any) {
	r.Helper()
	for {
		r.mutex.Lock()
		got := fmt.Sprint(read())
		r.mutex.Unlock()
		if got == want {
			return
		}
		if r.ctx.Err() != nil || r.Failed() {
			r.Fatalf("got %s, want %s", got, want)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// loads reads the ledger, which must be locked.
func (r *trial) loads() map[string]int {
	loads := map[string]int{}
	for _, name := range r.owners {
		loads[name]++
	}
	return loads
}

// settles waits until each consumer has so many partitions of either topic, and has then had records.
func (r *trial) settles(want string) {
	r.Helper()
	r.await(want, func() any {
		counts := map[string][2]int{}
		for p, name := range r.owners {
			count := counts[name]
			count[p.topic[len(p.topic)-1]-'a']++
			counts[name] = count
		}
		return counts
	})
	goal := -1
	r.await("true", func() any {
		if goal < 0 {
			goal = len(r.received) + 4*partitionsPerTopic
		}
		return len(r.received) >= goal
	})
}

// garbled is a member whose user data the leader cannot read, and which at first claims partitions that another has.
type garbled struct{ kgo.GroupBalancer }

func (g garbled) JoinGroupMetadata(topics []string, owned map[string][]int32, generation int32) []byte {
	if generation < 1 {
		owned = map[string][]int32{topics[0]: {0, 1, 2, 3, 4, 5, 6, 7, 8}}
	}
	var metadata kmsg.ConsumerMemberMetadata
	metadata.ReadFrom(g.GroupBalancer.JoinGroupMetadata(topics, owned, generation))
	metadata.UserData = []byte("?")
	return metadata.AppendTo(nil)
}

func TestBrokerWithConsumersThatComeAndGo(t *testing.T) {
	r := newTrial(t)
	stop := r.produce()
	leaveA := r.join("a", kafka.Balancer(nil))
	r.settles("map[a:[12 12]]")
	leaveB := r.join("b", garbled{kafka.Balancer(&kafka.Options{Weight: 9})})
	r.settles("map[a:[6 6] b:[6 6]]")
	r.join("c", kafka.Balancer(&kafka.Options{Weight: 2}))
	r.settles("map[a:[3 3] b:[3 3] c:[6 6]]")
	leaveA() // The group's leader.
	r.settles("map[b:[4 4] c:[8 8]]")
	r.await("54", func() any { return r.gains }) // 24 + 12 + 12 + 6, and not one more.

	r.join("d", kafka.Balancer(nil))
	r.join("e", kafka.Balancer(&kafka.Options{Weight: 3}))
	leaveB()
	r.settles("map[c:[4 4] d:[2 2] e:[6 6]]")

	sent := stop()
	r.await(fmt.Sprint(sent), func() any { return len(r.received) })
	t.Log(sent, "records arrived")
}

func TestBrokerSwitchesOnceAllMembersOfferIt(t *testing.T) {
	r := newTrial(t)
	stop := r.produce()
	sticky := kgo.CooperativeStickyBalancer()
	leaveOld := r.join("old", sticky)
	for name, weight := range map[string]uint32{"a": 1, "b": 3} {
		r.join(name, nil, kgo.Balancers(kafka.Balancer(&kafka.Options{Weight: weight}), sticky))
	}
	r.await("map[a:8 b:8 old:8]", func() any { return r.loads() })
	leaveOld()
	r.settles("map[a:[3 3] b:[9 9]]")
	r.await(fmt.Sprint(stop()), func() any { return len(r.received) })
}

// The one broker leads every partition, so racks can only decide who gets the odd one: 24 over five leaves one short.
func TestBrokerTellsOfRacks(t *testing.T) {
	r := newTrial(t)
	r.produce()
	balancer := kafka.Balancer(&kafka.Options{PreferRack: true})
	for _, name := range []string{"far-1", "far-2", "far-3", "far-4"} {
		r.join(name, balancer, kgo.Rack("far"))
	}
	r.settles("map[far-1:[3 3] far-2:[3 3] far-3:[3 3] far-4:[3 3]]")
	// By the fewest moves alone, the newcomer would be the one.
	r.join("near", balancer, kgo.Rack(brokerRack))
	r.await("[24 5]", func() any { return []int{len(r.owners), r.loads()["near"]} })
}

package kafka_test

import (
	"log"

	"github.com/twmb/franz-go/pkg/kgo"

	"matchpool/kafka"
)

func ExampleBalancer() {
	client, err := kgo.NewClient(
		kgo.SeedBrokers("127.0.0.1:9092"),
		kgo.ConsumerGroup("billing"),
		kgo.ConsumeTopics("orders", "refunds"),
		kgo.Rack("east"),
		kgo.Balancers(kafka.Balancer(&kafka.Options{Weight: 2, PreferRack: true})),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()
}

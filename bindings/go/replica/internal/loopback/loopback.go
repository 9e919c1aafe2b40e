// Package loopback finds addresses for replicas on one machine.
package loopback

import (
	"fmt"
	"math/rand/v2"
	"net"
)

// Addresses gives distinct loopback addresses whose ports were free a moment ago.
//
// Where all of 127.0.0.0/8 can be bound, as on Linux, they get a host of their own. Otherwise another program could be
// given the port of a replica that is down, and would then get its traffic.
func Addresses(count int) ([]string, error) {
	own := fmt.Sprintf("127.%d.%d.%d", 1+rand.IntN(254), rand.IntN(256), 1+rand.IntN(254))
	if addresses, err := on(own, count); err == nil {
		return addresses, nil
	}
	return on("127.0.0.1", count)
}

func on(host string, count int) ([]string, error) {
	var addresses []string
	for range count {
		listener, err := net.Listen("tcp", host+":0")
		if err != nil {
			return nil, err
		}
		defer listener.Close()
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses, nil
}

package replica

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

const upgradeHeaders = "Connection: Upgrade\r\nUpgrade: raft\r\n\r\n"

// streams carries raft's traffic on upgraded HTTP connections, so that a replica has one port and one address.
type streams struct {
	address  string
	tls      *TLS
	accepted chan net.Conn
	closed   chan struct{}
	once     sync.Once
}

func newStreams(address string, tls *TLS) *streams {
	return &streams{address: address, tls: tls, accepted: make(chan net.Conn), closed: make(chan struct{})}
}

func (s *streams) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	connection, err := s.tls.dial(ctx, string(address))
	if err != nil {
		return nil, err
	}
	connection.SetDeadline(time.Now().Add(timeout))
	fmt.Fprintf(connection, "GET %s HTTP/1.1\r\nHost: %s\r\n%s", pathRaft, address, upgradeHeaders)
	// Nothing follows the response until raft has written, so the buffer swallows nothing.
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	if err == nil && response.StatusCode != http.StatusSwitchingProtocols {
		err = fmt.Errorf("%s says %s", address, response.Status)
	}
	if err != nil {
		connection.Close()
		return nil, err
	}
	connection.SetDeadline(time.Time{})
	return connection, nil
}

func (s *streams) upgrade(w http.ResponseWriter, r *http.Request) error {
	if r.Header.Get("Upgrade") != "raft" {
		return fmt.Errorf("%w: this path is for raft", ErrBadRequest)
	}
	connection, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return err
	}
	io.WriteString(connection, "HTTP/1.1 101 Switching Protocols\r\n"+upgradeHeaders)
	select {
	case s.accepted <- connection:
	case <-s.closed:
		connection.Close()
	}
	return nil
}

func (s *streams) Accept() (net.Conn, error) {
	select {
	case connection := <-s.accepted:
		return connection, nil
	case <-s.closed:
		return nil, net.ErrClosed
	}
}

func (s *streams) Close() error {
	s.once.Do(func() { close(s.closed) })
	return nil
}

func (s *streams) Addr() net.Addr { return streamAddress(s.address) }

type streamAddress string

func (streamAddress) Network() string { return "tcp" }

func (a streamAddress) String() string { return string(a) }

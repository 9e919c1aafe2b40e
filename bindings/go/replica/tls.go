package replica

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
)

// TLS is one party's side of mutual TLS. Whoever has a certificate of the authority may call the pool. Only one that is
// also marked for server authentication, as a replica's must be, may take part in raft or change the members.
type TLS struct {
	Certificate tls.Certificate
	Authority   *x509.CertPool
}

// LoadTLS reads three PEM files.
func LoadTLS(certificateFile, keyFile, authorityFile string) (*TLS, error) {
	certificate, err := tls.LoadX509KeyPair(certificateFile, keyFile)
	if err != nil {
		return nil, fmt.Errorf("replica: %w", err)
	}
	pem, err := os.ReadFile(authorityFile)
	if err != nil {
		return nil, fmt.Errorf("replica: %w", err)
	}
	authority := x509.NewCertPool()
	if !authority.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("replica: %s holds no certificate", authorityFile)
	}
	return &TLS{certificate, authority}, nil
}

// permits says whether these addresses may be bound or dialled. Here and below, a nil TLS means plain TCP. No name
// counts as loopback, since what it stands for can change.
func (t *TLS) permits(addresses ...string) error {
	// Without an authority, crypto/tls would trust all of the system's.
	if t != nil && (t.Authority == nil || len(t.Certificate.Certificate) == 0) {
		return errors.New("replica: TLS needs both a certificate and an authority")
	}
	for _, address := range addresses {
		host, port, _ := net.SplitHostPort(address)
		if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 {
			return fmt.Errorf("replica: %q is not a host and a port from 1 to 65535", address)
		}
		if t == nil && !isLoopback(host) {
			return fmt.Errorf("%w, not %s", ErrInsecure, address)
		}
	}
	return nil
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback()
}

func (t *TLS) config() *tls.Config {
	return &tls.Config{
		Certificates: []tls.Certificate{t.Certificate},
		RootCAs:      t.Authority,
		ClientCAs:    t.Authority,
		ClientAuth:   tls.RequireAndVerifyClientCert,
		MinVersion:   tls.VersionTLS13,
	}
}

func (t *TLS) secure(listener net.Listener) net.Listener {
	if t == nil {
		return listener
	}
	return tls.NewListener(listener, t.config())
}

// dial makes every outgoing connection, so that no address from a log or an answer escapes the check.
func (t *TLS) dial(ctx context.Context, address string) (net.Conn, error) {
	if err := t.permits(address); err != nil {
		return nil, err
	}
	if t == nil {
		return new(net.Dialer).DialContext(ctx, "tcp", address)
	}
	return (&tls.Dialer{Config: t.config()}).DialContext(ctx, "tcp", address)
}

func isReplica(connection *tls.ConnectionState) bool {
	return connection == nil || slices.Contains(connection.PeerCertificates[0].ExtKeyUsage, x509.ExtKeyUsageServerAuth)
}

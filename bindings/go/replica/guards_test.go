package replica

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"matchpool"
)

var errNotBound = errors.New("this test binds nothing")

// opening gives how far Open gets, with a stand-in for the call that binds.
func opening(t *testing.T, config Config) (asked string, err error) {
	config.Dir = t.TempDir()
	config.listen = func(_, address string) (net.Listener, error) {
		asked = address
		return nil, errNotBound
	}
	_, err = Open(config)
	return asked, err
}

// None of these addresses is bound, dialled or looked up.
func TestOtherAddressesNeedMutualTLS(t *testing.T) {
	secure := newAuthority(t).issue(DefaultAddress, x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth)
	for _, address := range []string{
		":7460", "0.0.0.0:7460", "[::]:7460", "192.0.2.1:7460", "pool.invalid:1", "localhost:1",
	} {
		for _, config := range []Config{
			{Address: address}, {Listen: address}, {Founders: []string{DefaultAddress, address}},
		} {
			_, err := opening(t, config)
			wantError(t, err, ErrInsecure)
			config.TLS = secure
			_, err = opening(t, config)
			wantError(t, err, errNotBound)
		}
		_, err := NewClient([]string{address}, nil)
		wantError(t, err, ErrInsecure)

		client, err := NewClient([]string{DefaultAddress}, nil)
		check(t, err)
		if client.moveOn(DefaultAddress, address); client.likelyLeader() != DefaultAddress {
			t.Error("a client would follow a replica's word to", address)
		}
	}
	if asked, _ := opening(t, Config{}); asked != "127.0.0.1:7460" {
		t.Error("by default it listens at", asked)
	}
	_, err := opening(t, Config{Address: "[::1]:7460"})
	wantError(t, err, errNotBound)
}

func TestBadConfigs(t *testing.T) {
	half := newAuthority(t).issue(DefaultAddress)
	half.Authority = nil
	for want, config := range map[string]Config{
		"authority": {TLS: half},
		"port":      {Address: "127.0.0.1:0"},
		"founders":  {Founders: []string{"127.0.0.1:1"}},
		"Timeout":   {Timeout: 100},
		"negative":  {HistoryBytes: -1},
		"pool":      {Pool: matchpool.PoolOptions{Policy: matchpool.FirstFit, Waiting: true}},
	} {
		if asked, err := opening(t, config); asked != "" || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

func TestAFolderHasOneOwner(t *testing.T) {
	f := newFixture(t, 2, nil)
	f.nodes[1].Close()
	thief := f.configs[1]
	thief.Dir = f.configs[0].Dir
	for _, want := range []string{"may be using", "belongs to"} {
		if _, err := Open(thief); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatal(err)
		}
		f.nodes[0].Close()
	}
}

func TestBadRequests(t *testing.T) {
	f := newFixture(t, 1, func(_ int, c *Config) { c.MaxRequestBytes = 1000 })
	f.do()
	large := Insert(1, make([]uint32, 1000))
	_, err := f.client.Do(f.ctx, large)
	wantError(t, err, ErrTooLarge)
	_, err = f.client.Do(f.ctx, Call{Op: strings.Repeat("x", 8<<20)}) // Refused while it is still being sent.
	wantError(t, err, ErrTooLarge)
	_, err = f.nodes[0].Do(f.ctx, Request{Calls: []Call{large}})
	wantError(t, err, ErrTooLarge)
	_, err = f.client.Do(f.ctx, Tick(1), Call{Op: "tock"})
	wantError(t, err, ErrBadRequest)
	_, err = f.client.Send(f.ctx, Request{})
	wantError(t, err, ErrBadRequest)
	for _, id := range []string{"\xff", strings.Repeat("x", maxIDBytes+1)} {
		_, err = f.client.Send(f.ctx, Request{ID: id})
		wantError(t, err, ErrBadRequest)
		_, err = f.nodes[0].Do(f.ctx, Request{ID: id})
		wantError(t, err, ErrBadRequest)
	}

	compact := string((&Request{Calls: []Call{Tick(1)}}).encode())
	for _, c := range []struct {
		host, kind, body string
		want             int
	}{
		{DefaultAddress, typeJSON, `{"calls": [`, http.StatusBadRequest},
		{DefaultAddress, typeJSON, `{} {}`, http.StatusBadRequest},
		{DefaultAddress, typeJSON, `{"calls": [{"op": "tick", "tics": 1}]}`, http.StatusBadRequest},
		{DefaultAddress, typeJSON, `{}` + strings.Repeat(" ", 1000), http.StatusRequestEntityTooLarge},
		{DefaultAddress, typeCompact, "", http.StatusBadRequest},
		{DefaultAddress, typeCompact, compact[:len(compact)-1], http.StatusBadRequest},
		{DefaultAddress, typeCompact, compact + "x", http.StatusBadRequest},
		{DefaultAddress, "text/plain", `{}`, http.StatusBadRequest},
		{"page.invalid:7460", typeJSON, `{}`, http.StatusForbidden},
		{DefaultAddress, typeJSON, `{}`, http.StatusOK},
	} {
		request, response := httptest.NewRequest("POST", pathDo, strings.NewReader(c.body)), httptest.NewRecorder()
		request.Host = c.host
		request.Header.Set("Content-Type", c.kind)
		if f.nodes[0].server.Handler.ServeHTTP(response, request); response.Code != c.want {
			t.Errorf("%.50s gave %d: %s", c.body, response.Code, response.Body)
		}
	}
	if position := f.nodes[0].Status().Position; position != 2 {
		t.Fatal("a refused request was logged: the position is", position)
	}
}

func TestMutualTLS(t *testing.T) {
	ours := newAuthority(t)
	f := newFixture(t, 2, func(_ int, c *Config) {
		c.TLS = ours.issue(c.Address, x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth)
	})
	f.awaitAgreement(f.do(Insert(1, []uint32{0})).Position)
	address := f.configs[0].Address

	user := ours.issue(address, x509.ExtKeyUsageClientAuth)
	client, err := NewClient([]string{address}, &ClientOptions{TLS: user})
	check(t, err)
	_, err = client.Do(f.ctx, Release(1))
	check(t, err)
	wantError(t, client.RemoveMember(f.ctx, address), ErrRefused)
	wantError(t, client.caller.call(f.ctx, address, "GET", pathRaft, nil, nil), ErrRefused)

	stranger := newAuthority(t).issue(address, x509.ExtKeyUsageClientAuth)
	stranger.Authority = user.Authority
	for _, side := range []*TLS{stranger, nil} {
		if newCaller(side, time.Minute).call(f.ctx, address, "GET", pathStatus, nil, nil) == nil {
			t.Error("a caller without our certificate was answered")
		}
	}
	anonymous := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: user.Authority}}}
	if _, err := anonymous.Get("https://" + address + pathStatus); err == nil {
		t.Error("a caller without any certificate was answered")
	}
}

type authority struct {
	t           *testing.T
	certificate *x509.Certificate
	key         ed25519.PrivateKey
}

func newAuthority(t *testing.T) authority {
	public, key, _ := ed25519.GenerateKey(rand.Reader)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "authority"}, NotAfter: time.Now().Add(time.Hour),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, key)
	check(t, err)
	certificate, err := x509.ParseCertificate(der)
	check(t, err)
	return authority{t, certificate, key}
}

// issue goes by way of files, as a user does.
func (a authority) issue(address string, usages ...x509.ExtKeyUsage) *TLS {
	public, key, _ := ed25519.GenerateKey(rand.Reader)
	host, _, _ := net.SplitHostPort(address)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), ExtKeyUsage: usages, IPAddresses: []net.IP{net.ParseIP(host)},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, a.certificate, public, a.key)
	check(a.t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	check(a.t, err)
	file := func(kind string, bytes []byte) string {
		name := filepath.Join(a.t.TempDir(), "pem")
		check(a.t, os.WriteFile(name, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: bytes}), 0o600))
		return name
	}
	side, err := LoadTLS(file("CERTIFICATE", der), file("PRIVATE KEY", private), file("CERTIFICATE", a.certificate.Raw))
	check(a.t, err)
	return side
}

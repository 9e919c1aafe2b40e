package replica

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"
)

// errUnreached says that a request surely did not arrive.
var errUnreached = errors.New("no connection")

// caller makes one HTTP request of one replica.
type caller struct{ transport *http.Transport }

func newCaller(tls *TLS, patience time.Duration) *caller {
	return &caller{&http.Transport{
		// The dialer does the TLS, so the URLs say http either way.
		DialContext: func(ctx context.Context, _, address string) (net.Conn, error) {
			ctx, cancel := context.WithTimeout(ctx, patience)
			defer cancel()
			connection, err := tls.dial(ctx, address)
			if err != nil {
				return nil, fmt.Errorf("%w: %v", errUnreached, err)
			}
			return connection, nil
		},
		ResponseHeaderTimeout: patience,
		MaxIdleConnsPerHost:   256,
		IdleConnTimeout:       time.Minute,
		DisableCompression:    true,
	}}
}

// call gives a *failure if the replica sent one. The answer may be nil. Bodies are JSON, unless it is an *Answer.
func (c *caller) call(ctx context.Context, address, method, path string, body []byte, answer any) error {
	request, err := http.NewRequestWithContext(ctx, method, "http://"+address+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", typeJSON)
	done, compact := answer.(*Answer)
	if compact {
		request.Header.Set("Content-Type", typeCompact)
	}
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	switch {
	case err != nil:
		return err
	case response.StatusCode != http.StatusOK:
		var failed failure
		if json.Unmarshal(text, &failed) != nil || failed.Code == "" {
			return fmt.Errorf("%s says %s", address, response.Status)
		}
		return &failed
	case answer == nil:
		return nil
	case compact:
		*done, err = decodeAnswer(text)
		return err
	}
	return json.Unmarshal(text, answer)
}

func (c *caller) close() { c.transport.CloseIdleConnections() }

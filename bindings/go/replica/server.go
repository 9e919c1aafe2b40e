package replica

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"mime"
	"net"
	"net/http"
	"strconv"
	"time"
)

// longestPoll is how long a request for changes waits for some.
const longestPoll = time.Second

// server puts a node's methods on HTTP.
type server struct{ node *Node }

func newServer(n *Node, streams *streams, log *log.Logger) *http.Server {
	s := server{n}
	mux := http.NewServeMux()
	mux.Handle("POST "+pathDo, s.route(anyone, s.do))
	mux.Handle("GET "+pathChanges, s.route(anyone, answers(s.changes)))
	mux.Handle("GET "+pathPosition, s.route(anyone, answers(s.position)))
	mux.Handle("POST "+pathSnapshot, s.route(anyone, answers(s.snapshot)))
	mux.Handle("GET "+pathLocal, s.route(anyone, answers(s.localSnapshot)))
	mux.Handle("GET "+pathStatus, s.route(anyone, answers(s.status)))
	mux.Handle("POST "+pathMembers, s.route(replicas, answers(changeMember(n.AddMember))))
	mux.Handle("DELETE "+pathMembers, s.route(replicas, answers(changeMember(n.RemoveMember))))
	mux.Handle("POST "+pathRepair, s.route(replicas, answers(s.repair)))
	mux.Handle("GET "+pathRaft, s.route(replicas, streams.upgrade))
	return &http.Server{
		Handler:           http.MaxBytesHandler(mux, int64(n.config.MaxRequestBytes)),
		MaxHeaderBytes:    8 << 10,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		WriteTimeout:      5 * time.Minute,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          log,
	}
}

type audience int

const (
	anyone audience = iota
	replicas
)

type handler func(http.ResponseWriter, *http.Request) error

func (s server) route(who audience, handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", typeJSON)
		err := admit(who, r)
		if err == nil {
			err = handle(w, r)
		}
		if err != nil {
			body, status := describe(err, s.node.Status().Leader)
			w.WriteHeader(status)
			json.NewEncoder(w).Encode(body)
		}
	}
}

// admit also keeps out web pages, which can reach a loopback port: a page cannot send either type to another site
// unasked, and under a name of its own it gives itself away by the host.
func admit(who audience, r *http.Request) error {
	host, _, _ := net.SplitHostPort(r.Host)
	kind := contentType(r)
	switch {
	case r.TLS == nil && !isLoopback(host):
		return fmt.Errorf("%w: the host must be a loopback IP address", ErrRefused)
	case who == replicas && !isReplica(r.TLS):
		return fmt.Errorf("%w: that needs a replica's certificate", ErrRefused)
	case r.Method != http.MethodGet && kind != typeJSON && (kind != typeCompact || r.URL.Path != pathDo):
		return fmt.Errorf("%w: the Content-Type must be %s", ErrBadRequest, typeJSON)
	}
	return nil
}

func contentType(r *http.Request) string {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return kind
}

func answers(answer func(*http.Request) (any, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := answer(r)
		if err == nil {
			json.NewEncoder(w).Encode(body) // A caller that gets half of it asks again.
		}
		return err
	}
}

func readBody(r *http.Request, body any) error {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	err := decoder.Decode(body)
	if err == nil {
		if _, err = decoder.Token(); err == io.EOF {
			return nil
		} else if err == nil {
			err = errors.New("more follows the JSON")
		}
	}
	return badBody(err)
}

func badBody(err error) error {
	if tooLarge := new(http.MaxBytesError); errors.As(err, &tooLarge) {
		return fmt.Errorf("%w: the body is over %d bytes", ErrTooLarge, tooLarge.Limit)
	}
	return fmt.Errorf("%w: %v", ErrBadRequest, err)
}

func (s server) do(w http.ResponseWriter, r *http.Request) error {
	if contentType(r) == typeJSON {
		return answers(s.doJSON)(w, r)
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return badBody(err)
	}
	request, err := decodeRequest(body)
	if err != nil {
		return badBody(err)
	}
	answer, err := s.node.Do(r.Context(), request)
	if err == nil {
		w.Header().Set("Content-Type", typeCompact)
		w.Write(answer.encode())
	}
	return err
}

func (s server) doJSON(r *http.Request) (any, error) {
	var request Request
	if err := readBody(r, &request); err != nil {
		return nil, err
	}
	return s.node.Do(r.Context(), request)
}

// position, like changes, is the leader's to tell, since a follower that is cut off would stand still unnoticed.
func (s server) position(*http.Request) (any, error) {
	status := s.node.Status()
	if status.Leader != status.Address {
		return nil, ErrNotLeader
	}
	return status.Position, nil
}

func (s server) changes(r *http.Request) (any, error) {
	after, err := strconv.ParseUint(r.URL.Query().Get("after"), 10, 64)
	if err != nil {
		return nil, fmt.Errorf("%w: after must be a position", ErrBadRequest)
	}
	if _, err := s.position(r); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), longestPoll)
	defer cancel()
	changes, err := s.node.Changes(ctx, after)
	if errors.Is(err, context.DeadlineExceeded) {
		err = nil
	}
	return changes, err
}

func (s server) snapshot(r *http.Request) (any, error) { return s.node.Snapshot(r.Context()) }

func (s server) localSnapshot(*http.Request) (any, error) { return s.node.LocalSnapshot() }

func (s server) status(*http.Request) (any, error) { return s.node.Status(), nil }

func (s server) repair(*http.Request) (any, error) {
	s.node.sequencer.repairWanted.Store(true)
	return struct{}{}, nil
}

func changeMember(change func(context.Context, string) error) func(*http.Request) (any, error) {
	return func(r *http.Request) (any, error) {
		var body member
		if err := readBody(r, &body); err != nil {
			return nil, err
		}
		return struct{}{}, change(r.Context(), body.Address)
	}
}

package replica

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"matchpool"
)

func TestResultsAreThoseOfAPool(t *testing.T) {
	f := newFixture(t, 1, nil)
	results := f.do(SetCapacity(0, 1), Insert(1, []uint32{0}), Insert(2, []uint32{0}), Insert(3, []uint32{9}),
		Insert(4, []uint32{1}), Query(1)).Results
	for i, want := range []error{nil, nil, matchpool.ErrNoRoom, matchpool.ErrInvalid, nil, nil} {
		wantError(t, results[i].Err(), want)
	}
	if results[3].Message == "" || results[4].Server != 1 || results[5].Server != 0 || results[5].Moves != nil {
		t.Fatal(results)
	}
}

func TestJSONAndCompactBodiesAreOneRequest(t *testing.T) {
	f := newFixture(t, 1, nil)
	first, err := f.client.Send(f.ctx, Request{ID: "one", Calls: []Call{Insert(7, []uint32{1}), Pin(8)}})
	check(t, err)
	body := `{"id": "one", "calls": [{"op": "insert", "client": 7, "servers": [1]}, {"op": "pin", "client": 8}]}`
	var again json.RawMessage
	check(t, f.client.caller.call(f.ctx, f.configs[0].Address, http.MethodPost, pathDo, []byte(body), &again))
	want := `{"position":1,"results":[{"status":0,"server":1,"moves":[{"client":7,"from":4294967295,"to":1,` +
		`"reason":1}]},{"status":3,"server":4294967295}]}`
	if written, _ := json.Marshal(first); string(again) != want || string(written) != want {
		t.Fatalf("got %s and %s", written, again)
	}
}

func TestCopiesOfARequestAreDoneOnce(t *testing.T) {
	f := newFixture(t, 3, func(_ int, c *Config) { c.Timeout = time.Second })
	f.do()
	const requests, copies = 10, 6
	var answers [requests][copies]Answer
	var sending sync.WaitGroup
	for i := range requests * copies {
		sending.Add(1)
		go func() {
			defer sending.Done()
			var err error
			request := Request{ID: fmt.Sprint(i / copies), Calls: []Call{AddServer(1)}}
			if answers[i/copies][i%copies], err = f.client.Send(f.ctx, request); err != nil {
				t.Error(err)
			}
		}()
	}
	sending.Wait()
	for _, same := range answers {
		if slices.ContainsFunc(same[:], func(a Answer) bool { return !reflect.DeepEqual(a, same[0]) }) {
			t.Error("one request had these answers:", same)
		}
	}
	if next := f.do(AddServer(1)); next.Results[0].Server != 4+requests || next.Position != requests+2 {
		t.Fatal(next)
	}
	_, err := f.client.Send(f.ctx, Request{ID: "0", Calls: []Call{AddServer(2)}})
	wantError(t, err, ErrBadRequest)
}

func TestARetryAfterATimeOutGetsTheFirstAnswer(t *testing.T) {
	f := newFixture(t, 1, nil)
	f.do()
	// This relay holds back the first answer until the caller has given up on it.
	var tries atomic.Int32
	relay := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: f.configs[0].Address})
	relay.Transport = &http.Transport{DialContext: new(net.Dialer).DialContext, DisableKeepAlives: true}
	relay.ErrorHandler = func(http.ResponseWriter, *http.Request, error) {}
	relay.ModifyResponse = func(response *http.Response) error {
		if response.Request.URL.Path == pathDo && tries.Add(1) == 1 {
			<-response.Request.Context().Done()
		}
		return response.Request.Context().Err()
	}
	server := httptest.NewServer(relay)
	defer server.Close()
	client, err := NewClient([]string{server.Listener.Addr().String()}, &ClientOptions{Patience: time.Second})
	check(t, err)
	answer, err := client.Do(f.ctx, Insert(1, []uint32{2}))
	check(t, err)
	if tries.Load() < 2 || answer.Results[0].Status != matchpool.OK || f.nodes[0].Status().Position != 2 {
		t.Fatal(tries.Load(), "tries gave", answer)
	}
}

func TestWhatIsForgottenIsNotDoneAgain(t *testing.T) {
	f := newFixture(t, 1, func(_ int, c *Config) { c.HistoryBytes = 1000 })
	old, err := f.client.NewRequest(f.ctx, AddServer(1))
	check(t, err)
	_, err = f.client.Send(f.ctx, old)
	check(t, err)
	for client := range uint64(20) {
		f.do(Insert(client, []uint32{0}))
	}
	_, err = f.client.Send(f.ctx, old)
	wantError(t, err, ErrForgotten)
	_, err = f.client.Changes(f.ctx, 0)
	wantError(t, err, ErrForgotten)

	// A client that others have outrun still works, and a follower starts again from a snapshot.
	fresh, err := NewClient(f.configs[0].Founders, nil)
	check(t, err)
	fresh.latest.Store(&sighting{1, time.Now().Add(time.Hour)})
	snapshot, err := fresh.Snapshot(f.ctx)
	check(t, err)
	answer, err := fresh.Do(f.ctx, AddServer(1), Release(3))
	check(t, err)
	changes, err := fresh.Changes(f.ctx, snapshot.Position)
	check(t, err)
	var pool matchpool.Pool
	check(t, pool.UnmarshalBinary(snapshot.Pool))
	load, _ := pool.ServerLoad(0)
	if answer.Results[0].Server != 5 || load != 20 || fmt.Sprint(changes.Moves) != "[3 released from 0]" {
		t.Fatal(answer, load, changes)
	}
}

func TestLongChangesComeInParts(t *testing.T) {
	var records []record
	for client := range uint64(3) {
		moves := slices.Repeat([]matchpool.Move{{Client: client}}, movesPerRead/2)
		records = append(records, record{results: encodeResults([]Result{{Moves: moves}})})
	}
	h := newHistory(10, records)
	first, _ := h.changes(10)
	second, _ := h.changes(first.Position)
	if first.Position != 12 || len(first.Moves) != movesPerRead || second.Position != 13 ||
		second.Moves[0].Client != 2 {
		t.Fatal(first.Position, len(first.Moves), second.Position)
	}
}

func TestOnlyALeaderWithAMajorityAnswers(t *testing.T) {
	f := newFixture(t, 2, nil)
	f.do(Insert(1, []uint32{0}))
	leader := f.leader()
	changes, err := f.nodes[1-leader].Changes(f.ctx, 0)
	if err != nil || len(changes.Moves) != 1 {
		t.Fatal(changes, err)
	}

	f.crash(1 - leader)
	request := Request{ID: "in doubt", Calls: []Call{Insert(2, []uint32{1})}}
	if _, err = f.nodes[leader].Do(f.ctx, request); !errors.Is(err, ErrUnknown) {
		wantError(t, err, ErrNotLeader)
	}
	_, err = f.nodes[leader].Snapshot(f.ctx)
	wantError(t, err, ErrNotLeader)
	brief, stop := context.WithTimeout(f.ctx, 100*time.Millisecond)
	defer stop()
	_, err = f.client.Send(brief, request)
	wantError(t, err, context.DeadlineExceeded)

	f.open(1 - leader)
	answer, err := f.client.Send(f.ctx, request)
	if err != nil || answer.Position != 2 || answer.Results[0].Status != matchpool.OK {
		t.Fatal(answer, err)
	}
}

func TestAReplicaThatIsDownLeavesNoDoubt(t *testing.T) {
	f := newFixture(t, 3, nil)
	f.nodes[0].Close() // The client tries this one first.
	_, err := f.client.Send(f.ctx, Request{ID: "x", Calls: []Call{{Op: "tock"}}})
	if !errors.Is(err, ErrBadRequest) || errors.Is(err, ErrUnknown) {
		t.Fatal(err)
	}
}

func TestAClosedNodeSaysSo(t *testing.T) {
	f := newFixture(t, 1, nil)
	f.do()
	node := f.nodes[0]
	check(t, node.Close())
	check(t, node.Close())
	_, err := node.Do(f.ctx, Request{})
	wantError(t, err, ErrClosed)
	_, err = node.Changes(f.ctx, 1)
	wantError(t, err, ErrClosed)
	_, err = node.LocalSnapshot()
	wantError(t, err, ErrClosed)
	wantError(t, node.RemoveMember(f.ctx, node.Status().Address), ErrClosed)
}

func TestAnAbsentNewcomerGetsNoVote(t *testing.T) {
	f := newFixture(t, 1, nil)
	f.do()
	absent := httptest.NewServer(http.NotFoundHandler())
	defer absent.Close()
	brief, stop := context.WithTimeout(f.ctx, 300*time.Millisecond)
	defer stop()
	wantError(t, f.nodes[0].AddMember(brief, absent.Listener.Addr().String()), context.DeadlineExceeded)
	if answer := f.do(); answer.Position != 2 || len(f.nodes[0].Status().Members) != 1 {
		t.Fatal(answer, f.nodes[0].Status())
	}
}

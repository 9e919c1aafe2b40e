package main

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"matchpool/replica"
)

// TestMain lets this binary stand in for the program, which a group starts as its replicas.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "serve" {
		main()
		return
	}
	os.Exit(m.Run())
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func testGroup(t testing.TB, flags ...string) (context.Context, *group) {
	g, err := startGroup(t.TempDir(), flags...)
	check(t, err)
	t.Cleanup(func() {
		g.close()
		logs, _ := filepath.Glob(filepath.Join(g.dir, "*.log"))
		for _, name := range logs {
			log, _ := os.ReadFile(name)
			// A replica that is killed cannot report these by its exit.
			for _, fault := range []string{"DATA RACE", "panic:", "diverged"} {
				if at := strings.Index(string(log), fault); at >= 0 {
					t.Errorf("%s: %.4000s", name, log[at:])
				}
			}
			if t.Failed() {
				t.Logf("%s ends:\n%s", name, log[max(0, len(log)-2000):])
			}
		}
	})
	ctx, stop := context.WithTimeout(context.Background(), 4*time.Minute)
	t.Cleanup(stop)
	return ctx, g
}

func TestDemo(t *testing.T) {
	t.Parallel()
	var out strings.Builder
	check(t, run(t.Context(), []string{"demo"}, &out))
	for _, want := range []string{
		"gets its first answer: [1 placed on 0]\n",
		"once: [1 placed on 0 1 moved from 0 to 1 2 placed on 0]\n",
		"equal byte for byte",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is not in:\n%s", want, &out)
		}
	}
}

func TestCommands(t *testing.T) {
	t.Parallel()
	ctx, g := testGroup(t, "-servers", "2", "-capacity", "3")
	says := func(want, command string, arguments ...string) {
		t.Helper()
		var out strings.Builder
		check(t, run(ctx, append([]string{command, "-group", strings.Join(g.founders, ",")}, arguments...), &out))
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s said %s, without %s", command, &out, want)
		}
	}
	moves := `"moves":[{"client":7,"from":4294967295,"to":1,"reason":1}]`
	says(`{"position":1,"results":[{"status":0,"server":1,`+moves, "do",
		`{"op": "insert", "client": 7, "servers": [1]}`)
	says(`{"position":1,`+moves+"}\n", "follow", "-for", "3s", "0")
	says(`"position":1`, "status")
	says("", "remove", g.founders[2])
	says("", "add", g.founders[2])

	// SIGTERM and SIGINT stop a replica cleanly.
	process := g.processes[g.founders[0]]
	check(t, process.Process.Signal(os.Interrupt))
	check(t, process.Wait())
	says(`"server":1`, "do", `{"op": "query", "client": 7}`)
}

func TestMistakesAreCaughtBeforeAnyCall(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		t.Error("a mistake got as far as", r.URL)
	}))
	defer server.Close()
	group, address := "-group="+server.Listener.Addr().String(), "-address="+server.Listener.Addr().String()
	for want, arguments := range map[string][]string{
		"usage":         {"help"},
		"unknown field": {"do", group, `{"op": "insert", "candidates": [0]}`},
		"of its own":    {"do", group, `{"op": "tick"} {"op": "tick"}`},
		"one position":  {"follow", group},
		"one address":   {"add", group},
		"all of -cert":  {"serve", address, "-cert", "only.pem"},
		"Dir":           {"serve", address},
	} {
		err := run(t.Context(), arguments, nil)
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, replica.ErrUnknown) {
			t.Errorf("%v gave %v", arguments, err)
		}
	}
}

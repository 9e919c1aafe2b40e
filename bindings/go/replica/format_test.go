package replica

import (
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"matchpool"
)

var (
	// Every field differs from every other.
	fullCall = Call{
		"op", math.MaxUint64, []uint64{2, 3}, []matchpool.Arrival{{Client: 4, Candidates: []uint32{5}}},
		matchpool.AllServers, []uint32{6, 7}, 8, 9, 10, 0.5, math.MinInt32, true, false, true,
	}
	fullResult = Result{-2, matchpool.NoServer, "why", []matchpool.Move{{Client: 300, From: 1, To: 2, Reason: 7}}}

	sampleEntry = &entry{2, 3, []loggedRequest{{"id", []byte{4}, []byte{5}}}, []byte{6}}
	sampleImage = &image{2, []record{{"id", 3, []byte{4}}}, []byte{5}}
)

func TestFormat1OfCallsAndResults(t *testing.T) {
	calls, _ := hex.DecodeString("01" + "026f70" + "ffffffffffffffffff01" + "020203" + "01040106" + "ffffffff0f" +
		"020708" + "08090a" + "80808080808080f03f" + "ffffffff0f" + "010001")
	results, _ := hex.DecodeString("01" + "03" + "00" + "03776879" + "01ac02020307")
	decodedCalls, _ := decodeCalls(calls)
	decodedResults, _ := decodeResults(results)
	got := []any{decodedCalls, decodedResults, encodeCalls(decodedCalls), encodeResults(decodedResults)}
	if want := []any{[]Call{fullCall}, []Result{fullResult}, calls, results}; !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestFormat1OfEntriesAndImages(t *testing.T) {
	for want, got := range map[string][]byte{
		"01" + "0203" + "01" + "026964" + "0104" + "0105" + "0106" + "3d5a7456": sampleEntry.encode(),
		"01" + "02" + "01" + "026964" + "03" + "0104" + "0105" + "f4f19abd":     sampleImage.encode(),
	} {
		if hex.EncodeToString(got) != want {
			t.Errorf("got %x, want %s", got, want)
		}
	}
	if got := digest([]byte("123456789")); got != 0x995dc9bbdf1939fa {
		t.Errorf("the digest is %x, which is not CRC-64/XZ", got)
	}
}

func TestEveryFlippedBitIsNoticed(t *testing.T) {
	for _, whole := range [][]byte{sampleEntry.encode(), sampleImage.encode()} {
		for bit := range 8 * len(whole) {
			damaged := slices.Clone(whole)
			damaged[bit/8] ^= 1 << (bit % 8)
			_, asEntry := decodeEntry(damaged)
			if _, asImage := decodeImage(damaged); asEntry == nil || asImage == nil {
				t.Errorf("%x was read", damaged)
			}
		}
	}
}

// An op's name, and the field that each of its arguments goes in, are part of the format too.
func TestFormat1OfEachOp(t *testing.T) {
	stored, err := os.ReadFile("testdata/format-1-ops.txt")
	check(t, err)
	lines := strings.Split(string(stored), "\n")
	for _, constructor := range constructors {
		count := 0
		call, _ := construct(constructor, func() int { count++; return count })
		if line := fmt.Sprintf("%s %x", nameOf(constructor), encodeCalls([]Call{call})); !slices.Contains(lines, line) {
			t.Error("this is not in the file:", line)
		}
	}
}

// The folder is that of a replica which crashed with one request in its snapshot, and a whole pool and one more request
// in its log. Never make it anew: it stands for the folders that users have.
func TestAFolderOfFormat1Opens(t *testing.T) {
	f := newFixture(t, 1, func(_ int, c *Config) {
		check(t, os.CopyFS(c.Dir, os.DirFS("testdata/format-1")))
		c.Listen, c.Address, c.Founders = c.Address, DefaultAddress, nil
	})
	node := f.nodes[0]
	// The client would follow the folder's own address, which is not this test's to dial.
	f.await("the log", func() bool {
		_, err := node.Snapshot(f.ctx)
		return err == nil
	})
	changes, err := node.Changes(f.ctx, 0)
	check(t, err)
	again, err := node.Do(f.ctx, Request{ID: "first", Calls: []Call{Insert(1, []uint32{0}), Insert(2, []uint32{0})}})
	check(t, err)
	now, err := node.Do(f.ctx, Request{Calls: []Call{Query(1), Query(2)}})
	check(t, err)
	got := fmt.Sprint(changes.Moves, again.Position, again.Results[1].Status, now.Results[0].Status,
		now.Results[1].Server)
	want := fmt.Sprint("[1 placed on 0 1 released from 0 2 placed on 0] 1 ", matchpool.ErrWaiting,
		matchpool.ErrNotFound, 0)
	if got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
}

func FuzzDecoders(f *testing.F) {
	calls, results := encodeCalls([]Call{fullCall}), encodeResults([]Result{fullResult})
	for _, whole := range [][]byte{
		calls, results, (&Request{"id", 1, []Call{fullCall}}).encode(), (&Answer{1, []Result{fullResult}}).encode(),
		(&entry{1, 2, []loggedRequest{{"id", calls, results}}, []byte{3}}).encode(),
		(&image{1, []record{{"id", 2, results}}, []byte{3}}).encode(),
	} {
		f.Add(whole)
		f.Add(whole[:max(0, len(whole)-crc32.Size)])
		f.Add(whole[:len(whole)/2])
	}
	f.Fuzz(func(t *testing.T, bytes []byte) {
		survives(t, bytes, decodeCalls, encodeCalls)
		survives(t, bytes, decodeResults, encodeResults)
		survives(t, bytes, decodeRequest, func(r Request) []byte { return r.encode() })
		survives(t, bytes, decodeAnswer, func(a Answer) []byte { return a.encode() })
		for _, stored := range [][]byte{bytes, seal(slices.Clone(bytes))} {
			survives(t, stored, decodeEntry, func(e entry) []byte { return e.encode() })
			survives(t, stored, decodeImage, func(i image) []byte { return i.encode() })
		}
	})
}

// survives checks that what decodes is written back stably, and is refused with a byte more or less.
func survives[T any](t *testing.T, bytes []byte, decode func([]byte) (T, error), encode func(T) []byte) {
	value, err := decode(bytes)
	if err != nil {
		return
	}
	written := encode(value)
	again, err := decode(written)
	_, shorter := decode(written[:len(written)-1])
	_, longer := decode(append(written, 0))
	if err != nil || shorter == nil || longer == nil || !reflect.DeepEqual(encode(again), written) {
		t.Fatalf("%x: %v, %v, %v", bytes, err, shorter, longer)
	}
}

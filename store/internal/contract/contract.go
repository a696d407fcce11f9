// Package contract is the test suite that every store.Backend must pass.
package contract

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// Run tests the empty backends that create makes. Each log is verified after its test.
func Run(t *testing.T, create func(*testing.T) store.Backend) {
	for name, test := range map[string]func(*testing.T, store.Backend, *store.Log){
		"root is that of RFC 6962": rootFollowsRFC, "append is all or nothing": allOrNothing, "racing writers": racingWriters,
		"known-at points": knownAt, "archive": archive, "shelf": shelf,
	} {
		t.Run(name, func(t *testing.T) {
			backend := create(t)
			log := store.NewLog(backend)
			test(t, backend, log)
			verified, err := log.Verify(t.Context(), func(string) error { return nil })
			if head := must(log.Head(t.Context())); err != nil || verified != head {
				t.Errorf("Verify gives %v, %v; the head is %v", verified, err, head)
			}
			if err := backend.Close(); err != nil {
				t.Error(err)
			}
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var epoch = time.Date(2025, 4, 1, 9, 0, 0, 0, domain.Japan)

// Batch returns a commit with a block of three events for each body.
func Batch(at time.Time, bodies ...[]byte) store.Batch {
	return store.Batch{Time: at, User: "tester", Count: 3 * int64(len(bodies)), Blocks: func(yield func(store.Block, error) bool) {
		for _, body := range bodies {
			if !yield(store.NewBlock("test/1", 3, body)) {
				return
			}
		}
	}}
}

func appendTo(ctx context.Context, log *store.Log, batch store.Batch) store.Head {
	return must(log.Append(ctx, must(log.Head(ctx)), batch))
}

// treeHash is section 2.1 of RFC 6962, written out.
func treeHash(leaves [][]byte) store.Root {
	if len(leaves) == 1 {
		return sha256.Sum256(append([]byte{0}, leaves[0]...))
	}
	split := 1 << (bits.Len(uint(len(leaves)-1)) - 1)
	left, right := treeHash(leaves[:split]), treeHash(leaves[split:])
	return sha256.Sum256(append(append([]byte{1}, left[:]...), right[:]...))
}

func rootFollowsRFC(t *testing.T, backend store.Backend, log *store.Log) {
	ctx, random := t.Context(), rand.New(rand.NewPCG(1, 2))
	var leaves, sent [][]byte
	for range 12 {
		var bodies [][]byte
		for range 1 + random.IntN(9) {
			size := random.IntN(2000)
			if size%8 == 0 { // large records are hashed out of turn
				size += 1 << 20
			}
			bodies = append(bodies, bytes.Repeat([]byte{byte(len(sent) + len(bodies))}, size))
		}
		head := appendTo(ctx, log, Batch(epoch, bodies...))
		for sent = append(sent, bodies...); len(leaves) < len(sent); {
			leaves = append(leaves, must(backend.Record(ctx, int64(len(leaves)))))
		}
		if want := (store.Head{Size: domain.Seq(3 * len(sent)), Records: int64(len(sent)), Root: treeHash(leaves)}); head != want {
			t.Fatalf("head is %v, want %v", head, want)
		}
	}
	i := 2
	for r, err := range log.Records(ctx, 8, domain.Seq(3*len(sent)), nil) {
		if err != nil || r.First != domain.Seq(3*i+1) || !bytes.Equal(must(r.Body()), sent[i]) || !r.Commit.Time.Equal(epoch) {
			t.Fatalf("record %d came back as %+v, %v", i, r, err)
		}
		i++
	}
	if i != len(sent) {
		t.Errorf("read up to record %d of %d", i, len(sent))
	}
}

func allOrNothing(t *testing.T, _ store.Backend, log *store.Log) {
	ctx := t.Context()
	before := appendTo(ctx, log, Batch(epoch, []byte("first")))
	large := bytes.Repeat([]byte("x"), 17<<20) // several of these are staged before the failure
	failure := errors.New("the file went away")
	failing := Batch(epoch, large, large, large)
	blocks := failing.Blocks
	failing.Count, failing.Blocks = 12, func(yield func(store.Block, error) bool) {
		blocks(yield)
		if head := must(log.Head(ctx)); head != before {
			t.Errorf("a reader saw %v during the commit", head)
		}
		yield(store.Block{}, failure)
	}
	if _, err := log.Append(ctx, before, failing); !errors.Is(err, failure) {
		t.Errorf("Append gives %v", err)
	}
	short := Batch(epoch, []byte("a"))
	short.Count++
	if _, err := log.Append(ctx, before, short); err == nil {
		t.Error("a commit that lacks an event was accepted")
	}
	if head := appendTo(ctx, log, Batch(epoch, []byte("second"))); head.Size != 6 {
		t.Errorf("the log has %d events, want 6", head.Size)
	}
	if _, err := log.Append(ctx, before, Batch(epoch, []byte("late"))); domain.KindOf(err) != domain.Conflict {
		t.Errorf("an overtaken append gives %v", err)
	}
}

func racingWriters(t *testing.T, backend store.Backend, log *store.Log) {
	ctx := t.Context()
	var writers sync.WaitGroup
	for writer := range 4 {
		writers.Go(func() {
			for range 10 {
				unlock := must(backend.Lock(ctx))
				if _, err := log.Append(ctx, must(log.Head(ctx)), Batch(epoch, []byte{byte(writer)})); err != nil {
					t.Error(err)
				}
				unlock()
			}
		})
	}
	if length, err := log.Wait(ctx, 39); length != 40 {
		t.Errorf("Wait gives %d, %v", length, err)
	}
	writers.Wait()
}

func knownAt(t *testing.T, _ store.Backend, log *store.Log) {
	ctx, x := t.Context(), []byte("x")
	first := appendTo(ctx, log, Batch(epoch, x))
	second := appendTo(ctx, log, Batch(epoch.Add(2*time.Hour), x, x))
	third := appendTo(ctx, log, Batch(epoch.Add(time.Hour), x)) // the clock was put back
	for seq, want := range map[domain.Seq]store.Head{3: first, 6: first, 8: first, 9: second, 12: third, 99: third} {
		if head := must(log.HeadAt(ctx, seq)); head != want {
			t.Errorf("at event %d the head is %v, want %v", seq, head, want)
		}
	}
	for after, want := range map[time.Duration]domain.Seq{-1000: 0, 0: 3, 90 * time.Minute: 3, 2 * time.Hour: 12} {
		if head := must(log.HeadAtTime(ctx, epoch.Add(after))); head.Size != want {
			t.Errorf("after %v the log has %d events, want %d", after, head.Size, want)
		}
	}
	if err := log.Extends(ctx, second.Size, second.Root); err != nil {
		t.Error(err)
	}
	for _, claimed := range []store.Head{{Size: 9, Root: first.Root}, {Size: 6, Root: first.Root}, {Size: 13, Root: third.Root}} {
		if err := log.Extends(ctx, claimed.Size, claimed.Root); domain.KindOf(err) != domain.Difference {
			t.Errorf("Extends(%v) gives %v", claimed, err)
		}
	}
}

func archive(t *testing.T, _ store.Backend, log *store.Log) {
	ctx := t.Context()
	source := store.NewLog(must(store.Temporary()))
	appendTo(ctx, source, Batch(epoch, []byte("one"), []byte("two")))
	head := appendTo(ctx, source, Batch(epoch, []byte("three")))
	var whole bytes.Buffer
	if err := source.Export(ctx, &whole, head); err != nil {
		t.Fatal(err)
	}
	for i := range whole.Len() {
		flipped := bytes.Clone(whole.Bytes())
		flipped[i] ^= 1 << (i % 8)
		if log.Import(ctx, bytes.NewReader(flipped), head) == nil || log.Import(ctx, bytes.NewReader(whole.Bytes()[:i]), head) == nil {
			t.Fatalf("an archive damaged at byte %d was accepted", i)
		}
	}
	if err := log.Import(ctx, &whole, head); err != nil || must(log.Head(ctx)) != head {
		t.Errorf("the copy has another head: %v", err)
	}
}

func shelf(t *testing.T, backend store.Backend, _ *store.Log) {
	ctx, s := t.Context(), backend.Shelf()
	set := func(key, value string) {
		if err := s.Update(ctx, key, func([]byte) ([]byte, error) { return []byte(value), nil }); err != nil {
			t.Error(err)
		}
	}
	var counters sync.WaitGroup
	for range 8 {
		counters.Go(func() {
			err := s.Update(ctx, "count", func(old []byte) ([]byte, error) {
				n, _ := strconv.Atoi(string(old))
				return []byte(strconv.Itoa(n + 1)), nil
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	counters.Wait()
	scales, _ := s.(interface {
		Weigh(context.Context, string) (int64, error)
	})
	empty := must(scales.Weigh(ctx, "a%/"))
	set("a%/1", "kept")
	set("a%/\x00吉", "too")
	set("a%/3", "dropped")
	set("a%/3", "")
	set("ab/1", "other")
	refusal := errors.New("no")
	if err := s.Update(ctx, "a%/1", func([]byte) ([]byte, error) { return []byte("lost"), refusal }); !errors.Is(err, refusal) {
		t.Errorf("Update gives %v", err)
	}
	got := fmt.Sprintf("%s %q %d %v",
		must(s.Get(ctx, "count")), must(s.List(ctx, "a%/")), len(must(s.List(ctx, ""))), must(s.Get(ctx, "a%/")) == nil)
	if want := `8 map["a%/\x00吉":"too" "a%/1":"kept"] 4 true`; got != want {
		t.Errorf("the shelf holds %s, want %s", got, want)
	}
	if full := must(scales.Weigh(ctx, "a%/")); empty != 0 || full != 4+4+7+3 {
		t.Errorf("the keys and values weighed %d bytes, and then %d", empty, full)
	}
}

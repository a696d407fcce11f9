package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// work is a command whose writes are made to fail, or are cut off.
type work struct {
	name string
	args []string
	// isDone checks that a folder is sound, with the work done wholly or not at all, and says which.
	isDone func(workplace) bool
}

// grewTo returns the check of a command that adds to the books, which it has done if their log has the larger size.
func grewTo(before, after int64) func(workplace) bool {
	return func(w workplace) bool {
		w.Helper()
		size := printed[struct{ Size int64 }](w, "verify").Size
		if size != before && size != after {
			w.Fatalf("the log has %d events, and should have %d or %d", size, before, after)
		}
		return size == after
	}
}

// madeBooks returns the check of a command that makes books. If it has not, it must be able to run again.
func madeBooks(args []string) func(workplace) bool {
	return func(w workplace) bool {
		w.Helper()
		made := w.run("log", "--books", "new/books").status == 0
		if !made {
			w = w.copy()
			w.must(args...)
		}
		w.must("verify", "--books", "new/books")
		w.must("checkpoint", "--books", "new/books") // which needs the signing key
		return made
	}
}

func madeBackup(w workplace) bool {
	w.Helper()
	w.must("verify")
	if _, err := os.Stat(w.path("backups/today.zip")); err != nil {
		return false
	}
	w.must("restore", "backups/today.zip", "--books", newWorkplace(w.T).path("restored"))
	return true
}

func (w workplace) copy() workplace {
	copied := newWorkplace(w.T)
	w.check(os.CopyFS(copied.folder, os.DirFS(w.folder)))
	return copied
}

// eachWork runs trial for each kind of work, with books on which it has yet to be done.
func eachWork(t *testing.T, trial func(workplace, work)) {
	w := newWorkplace(t).withExample()
	w.must("file", "--as-of", "2025-03-31")
	w.must("backup", "before.zip")
	size := func(w workplace) int64 { return printed[struct{ Size int64 }](w, "verify", "--log-only").Size }
	for _, each := range []work{
		{name: "import", args: w.writePolicies(0, 5000)},
		{name: "file", args: []string{"file", "--as-of", "2025-03-31"}},
		{name: "approve", args: []string{"approve", "2025-03-31-1", "--acknowledge", "read", "--user", "approver"}},
		{"backup", []string{"backup", "backups/today.zip"}, madeBackup},
		{name: "init", args: []string{"init", "--company", "Sample Fire", "--books", "new/books"}},
		{name: "restore", args: []string{"restore", "before.zip", "--books", "new/books"}},
	} {
		t.Run(each.name, func(t *testing.T) {
			w := workplace{t, w.folder}.copy()
			if each.name == "file" { // or the draft would stand
				w.must(w.writePolicies(1, 1)...)
			}
			if slices.Contains(each.args, "new/books") {
				each.isDone = madeBooks(each.args)
			} else if each.isDone == nil {
				done := w.copy()
				done.must(each.args...)
				each.isDone = grewTo(size(w), size(done))
			}
			trial(w, each)
		})
	}
}

// on runs work on a copy of a folder, and keeps a disk in step with it. fail is asked before each call, counted from 0.
func (each work) on(original workplace, fail func(d *disk, n int, call diskCall) unix.Errno) (*disk, outcome) {
	w := original.copy()
	d, n := newDisk(w), 0
	w.Cleanup(d.close)
	got := w.trace(each.args, func(call diskCall) unix.Errno {
		failure := fail(d, n, call)
		n++
		switch {
		case call.isSync() && failure != 0:
			d.failSync(call.file)
		case call.isSync():
			d.sync(call.file)
		case call.name == "pwrite" && failure == 0:
			d.write(call.file, call.offset, call.count)
		}
		return failure
	})
	return d, got
}

// calls returns the calls that work makes when nothing fails.
func (each work) calls(w workplace) (calls []diskCall) {
	_, got := each.on(w, func(_ *disk, _ int, call diskCall) unix.Errno { calls = append(calls, call); return 0 })
	if got.status != 0 || !slices.ContainsFunc(calls, diskCall.isSync) {
		w.Fatalf("%v exits %d after %d calls:\n%s", each.args, got.status, len(calls), got.stderr)
	}
	return calls
}

// share returns all the numbers below n or, unless the trials are full, a few of them.
func share(random *rand.Rand, n, few int) []int { return random.Perm(n)[:min(n, trials(few, n))] }

func TestAFailedWriteOrSyncLosesNothingAcknowledged(t *testing.T) {
	t.Parallel()
	eachWork(t, func(w workplace, each work) {
		random, calls := rand.New(rand.NewPCG(1959, uint64(len(each.name)))), each.calls(w)
		w.Logf("%d calls", len(calls))
		for _, trial := range share(random, 2*len(calls), 2) {
			first, lasting := trial/2, trial%2 == 1
			w.Run(fmt.Sprintf("%s %d, and all after it: %t", calls[first].name, first, lasting), func(t *testing.T) {
				d, got := each.on(workplace{t, w.folder}, func(_ *disk, n int, _ diskCall) unix.Errno {
					if n == first || n > first && lasting {
						return unix.EIO
					}
					return 0
				})
				each.checkAfterFailure(d, got, random)
			})
		}
	})
}

func (each work) checkAfterFailure(d *disk, got outcome, random *rand.Rand) {
	if got.status < 0 || got.status > 1 || strings.Contains(got.stderr, "Restore a backup") || strings.Contains(got.stderr, "goroutine ") {
		d.Fatalf("%v exits %d:\n%s", each.args, got.status, got.stderr)
	}
	outlasted := each.isDone(d.cutPower(random, random.Float64()))
	done := each.isDone(d.workplace)
	if got.status == 0 && (!done || !outlasted) {
		d.Errorf("it was acknowledged, but done: %t, and after a power cut: %t", done, outlasted)
	}
	mayBeRepeated := each.name == "backup" || each.name == "restore" // which record nothing, and refuse to overwrite
	ownsUp := strings.Contains(got.stderr, "recorded or none") || outlasted && strings.Contains(got.stderr, "safely recorded")
	if got.status != 0 && (done || outlasted) && !mayBeRepeated && !ownsUp {
		d.Errorf("it was done, but said:\n%s", got.stderr)
	}
}

func TestAPowerCutLosesNothingAcknowledged(t *testing.T) {
	t.Parallel()
	eachWork(t, func(w workplace, each work) {
		random := rand.New(rand.NewPCG(1923, uint64(len(each.name))))
		var syncs []int
		for n, call := range each.calls(w) {
			if call.isSync() {
				syncs = append(syncs, n)
			}
		}
		// Between two syncs the writes only add up, so cutting just before each covers every moment.
		chances := []float64{0.5, 0, 0.1, 0.9, 1}[:trials(1, 5)]
		chosen := share(random, len(syncs), 2)
		var during []workplace
		d, got := each.on(w, func(d *disk, n int, _ diskCall) unix.Errno {
			if slices.Contains(chosen, slices.Index(syncs, n)) {
				for _, chance := range chances {
					during = append(during, d.cutPower(random, chance))
				}
			}
			return 0
		})
		w.Logf("%d cuts at %d syncs", len(during), len(syncs))
		for _, left := range during {
			each.isDone(left)
		}
		for _, chance := range []float64{0, 0.5}[:trials(1, 2)] {
			if got.status != 0 || !each.isDone(d.cutPower(random, chance)) {
				w.Errorf("%v exits %d, and is not done after a power cut:\n%s", each.args, got.status, got.stderr)
			}
		}
	})
}

// bbolt takes up a commit whose last sync has failed, and would then build on pages that the disk may lack.
func TestAFailedLastSyncIsMadeGoodOrOwnedUpTo(t *testing.T) {
	t.Parallel()
	w := newWorkplace(t)
	w.must("init", "--company", "Sample Fire")
	before := printed[struct{ Size int64 }](w, "verify").Size
	each := work{"import", w.writePolicies(0, 1), grewTo(before, before+2)}
	for failures, wantStatus := range map[int]int{1: 0, 100: 1} {
		wroteMeta, left := false, failures
		d, got := each.on(w, func(_ *disk, _ int, call diskCall) unix.Errno {
			wroteMeta = wroteMeta || call.name == "pwrite" && call.count == os.Getpagesize() && call.offset < 2*call.count
			if !wroteMeta || left == 0 {
				return 0
			}
			if left < failures || call.isSync() {
				left--
				return unix.EIO
			}
			return 0
		})
		if got.status != wantStatus {
			t.Errorf("after %d failures, it exits %d:\n%s", failures, got.status, got.stderr)
		}
		each.checkAfterFailure(d, got, rand.New(rand.NewPCG(1, 2)))
	}
}

package main

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/isewan/isewan/store"
)

func (w workplace) kept(name string) string {
	path, err := filepath.Abs("testdata/format-1/" + name)
	w.check(err)
	return path
}

// unpack makes books in a folder from a log that a release wrote.
func unpack(kept, folder string) error {
	packed, err := os.Open(filepath.Join(kept, "log.db.gz"))
	if err != nil {
		return err
	}
	defer packed.Close()
	unpacked, err := gzip.NewReader(packed)
	if err != nil {
		return err
	}
	log, err := io.ReadAll(unpacked)
	if err := errors.Join(err, os.Mkdir(folder, 0o700)); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, "log.db"), log, 0o600)
}

func (w workplace) withKeptBooks() workplace {
	w.check(unpack(w.kept(""), w.path("books")))
	return w
}

// keptBooks returns the script command kept.
func keptBooks(t *testing.T) func(*testscript.TestScript, bool, []string) {
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		t.Fatal(err)
	}
	return func(ts *testscript.TestScript, _ bool, args []string) {
		ts.Check(unpack(filepath.Join(testdata, args[0]), ts.MkAbs("books")))
	}
}

func (w workplace) mustPrint(want string, args ...string) {
	w.Helper()
	if got := w.must(args...); !strings.Contains(got, want) {
		w.Errorf("%v prints no %q:\n%s", args, want, got)
	}
}

func TestBooksOfFormat1OpenAndReplay(t *testing.T) {
	t.Parallel()
	w := newWorkplace(t).withKeptBooks()
	w.must("verify")
	if got := w.must("replay", "--models", "--json"); strings.Count(got, `"identical": true`) != 3 ||
		strings.Count(got, `"rerun": true`) != 2 {
		t.Errorf("two filings and two of our own runs should have come out the same:\n%s", got)
	}
	// This row was imported with a value in nearly every column.
	w.mustPrint(`"effective":"2025-05-01","policy":"𠮷-1","location":"2","line":"fire","perils":"earthquake;snow","prefecture":"tokyo",`+
		`"sum_insured":1234567891,"inception":"2025-06-01","expiry":"2027-05-31","latitude":35.6812362,"longitude":139.7671248,`+
		`"value":2000000000,"deductible":1000000,"limit":900000000,"payout_share":"0.15"`, "log", "--export", "-")
	w.must("export", "2026-09-30-1")
	// The run in use has a 70-year loss of ¥158.
	w.mustPrint(`"method": 2`, "file", "--as-of", "2025-03-31", "--json",
		"--accept", "check.absurd,check.reserve_above_ceiling", "--reason", "A test")
	w.mustPrint("Filings: 3", "replay")

	w.mustPrint(`"status": "published"`, "verify", "--bundle", w.kept("bundle.zip"), "--key", w.kept("key.txt"), "--json")
	w.mustPrint("219 events", "restore", w.kept("backup.zip"), "--books", "restored")
}

func TestAnEventFromANewerVersionIsRefusedPlainly(t *testing.T) {
	t.Parallel()
	w := newWorkplace(t).withExample()
	backend, err := store.OpenFolder(w.path("books"))
	w.check(err)
	log := store.NewLog(backend)
	head, err := log.Head(t.Context())
	w.check(err)
	_, err = log.Append(t.Context(), head, store.Batch{Time: time.Now(), Count: 1, Blocks: func(yield func(store.Block, error) bool) {
		yield(store.NewBlock("books.upgraded/99", 1, []byte("{}")))
	}})
	w.check(err)
	w.check(backend.Close())
	for _, args := range [][]string{
		{"figures", "--as-of", "2025-03-31"}, {"file", "--as-of", "2025-03-31"}, {"verify"}, {"replay"}, {"log"}, {"rebuild"},
	} {
		if got := w.run(args...); got.status != 1 || !strings.Contains(got.stderr, "books.upgraded/99, which this version") {
			t.Errorf("%v gives %+v", args, got)
		}
	}
}

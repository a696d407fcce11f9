package store

import (
	"bytes"
	"crypto/rand"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

func anyType(string) error { return nil }

// filledFolder makes a log of 40 commits, and closes it.
func filledFolder(t *testing.T) (folder string, head Head) {
	folder = t.TempDir()
	backend, err := CreateFolder(folder)
	if err != nil {
		t.Fatal(err)
	}
	defer backend.Close()
	for i := range 40 {
		head, err = NewLog(backend).Append(t.Context(), head,
			Batch{Time: time.Unix(int64(i), 0), Count: 1, Blocks: func(yield func(Block, error) bool) {
				yield(NewBlock("test/1", 1, bytes.Repeat([]byte{byte(i)}, 400)))
			}})
		if err != nil {
			t.Fatal(err)
		}
	}
	return folder, head
}

func verifyFolder(t *testing.T, folder string) (Head, error) {
	backend, err := OpenFolder(folder)
	if err != nil {
		return Head{}, err
	}
	defer backend.Close()
	return NewLog(backend).Verify(t.Context(), anyType)
}

// The start of each page holds bbolt's own structure, which no checksum of ours covers.
func TestDamagedPagesAreCaughtOrHarmless(t *testing.T) {
	folder, want := filledFolder(t)
	path := filepath.Join(folder, logFile)
	whole, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	caught := 0
	try := func(damaged []byte) {
		if err := os.WriteFile(path, damaged, 0o600); err != nil {
			t.Fatal(err)
		}
		if head, err := verifyFolder(t, folder); domain.KindOf(err) == domain.Damaged {
			caught++
		} else if err != nil || head != want {
			t.Errorf("got %v, %v; want %v or a Damaged fault", head, err, want)
		}
	}
	for page := 0; page < min(len(whole), 24*os.Getpagesize()); page += os.Getpagesize() {
		try(whole[:page])
		for offset := page / 4096 % 3; offset < 72; offset += 3 {
			flipped := slices.Clone(whole)
			flipped[page+offset] ^= 1 << ((offset + page/4096) % 8)
			try(flipped)
		}
	}
	if caught < 30 {
		t.Errorf("only %d were caught, so the damage missed the log", caught)
	}
}

func rewrite(t *testing.T, folder string, change func(*kv.File) error) {
	file, err := kv.Open(filepath.Join(folder, logFile))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := change(file); err != nil {
		t.Fatal(err)
	}
}

func TestAlteredRecordWithGoodChecksumIsCaught(t *testing.T) {
	folder, _ := filledFolder(t)
	rewrite(t, folder, func(file *kv.File) error {
		record, _ := kv.Get(file, recordBucket, kv.Number(7))
		return file.Put(kv.Pair{Bucket: recordBucket, Key: kv.Number(7), Value: record[:len(record)-1] + "!"})
	})
	if _, err := verifyFolder(t, folder); domain.CodeOf(err) != "store.altered" {
		t.Errorf("Verify gives %v", err)
	}
	backend, err := OpenFolder(folder)
	if err != nil {
		t.Fatal(err)
	}
	defer backend.Close()
	for _, err := range NewLog(backend).Records(t.Context(), 8, 8, nil) {
		if domain.CodeOf(err) != "store.altered" {
			t.Errorf("reading gives %v", err)
		}
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	folder, _ := filledFolder(t)
	rewrite(t, folder, func(file *kv.File) error { return file.Put(kv.Pair{Bucket: metaBucket, Key: formatKey, Value: "2"}) })
	if _, err := OpenFolder(folder); domain.CodeOf(err) != "store.newer_format" {
		t.Errorf("OpenFolder gives %v", err)
	}
}

func TestCheckpointHoldsOnlyUnalteredAndForItsKey(t *testing.T) {
	secret, public, _ := NewKey(rand.Reader)
	_, other, _ := NewKey(rand.Reader)
	want := Checkpoint{Head: Head{Size: 31, Records: 9, Root: Root{1, 2, 3}}, Remarks: []string{"filing 2025-03-31-1"}}
	signed, err := want.Sign(secret)
	if err != nil {
		t.Fatal(err)
	}
	got, by, err := OpenCheckpoint(bytes.ReplaceAll(signed, []byte("\n"), []byte("\r\n")), other, public)
	if err != nil || got.Head != want.Head || !slices.Equal(got.Remarks, want.Remarks) || by != public {
		t.Errorf("got %v, signed by %s, %v", got, by, err)
	}
	if _, _, err := OpenCheckpoint(signed, other); domain.CodeOf(err) != "store.other_signer" {
		t.Errorf("another key gives %v", err)
	}
	_, _, err = OpenCheckpoint(bytes.Replace(signed, []byte("events 31"), []byte("events 30"), 1), public)
	if domain.CodeOf(err) != "store.bad_checkpoint" {
		t.Errorf("an altered checkpoint gives %v", err)
	}
}

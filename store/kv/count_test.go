package kv

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/isewan/isewan/domain"
)

func TestCountFindsEachPairAndAnyThatWasAltered(t *testing.T) {
	path := filepath.Join(t.TempDir(), "some.db")
	file, err := Create(path, Pair{"b", "k", "first"}, Pair{"b", "k\x00", "second"}, Pair{"b", "l", "third"}, Pair{"other", "k", "x"})
	if err != nil {
		t.Fatal(err)
	}
	for bucket, want := range map[string]int{"b": 3, "other": 1, "absent": 0} {
		if got, err := file.Count(bucket); got != want || err != nil {
			t.Errorf("%s has %d pairs (%v), want %d", bucket, got, err, want)
		}
	}
	closing := file.Close()
	raw, err := os.ReadFile(path)
	if err := errors.Join(closing, err, os.WriteFile(path, bytes.ReplaceAll(raw, []byte("second"), []byte("sekond")), 0o600)); err != nil {
		t.Fatal(err)
	}
	file, err = Open(path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = file.Count("b")
	if closing := file.Close(); domain.KindOf(err) != domain.Damaged || closing != nil {
		t.Errorf("counting an altered pair gave %v, and closing %v", err, closing)
	}
}

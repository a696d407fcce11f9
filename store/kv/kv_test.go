package kv

import (
	"encoding/binary"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/property"
)

// Whichever layer holds a pair, a scratch store must read like one sorted map, and leave its base alone.
func TestScratchReadsLikeOneMap(t *testing.T) {
	base, err := Create(filepath.Join(t.TempDir(), "base.db"), Pair{"b", "ab", "base"}, Pair{"b", "b", "base"}, Pair{"c", "a", "other"})
	if err != nil {
		t.Fatal(err)
	}
	defer base.Close()
	property.Check(t, func(t *rapid.T) {
		scratch := NewScratch(base)
		defer scratch.Close()
		model := map[string]string{"ab": "base", "b": "base"}
		t.Repeat(map[string]func(*rapid.T){
			"put": func(t *rapid.T) {
				key, value := rapid.StringMatching("[ab\x00]{1,3}").Draw(t, "key"), rapid.StringMatching("[xyz]{1,2}").Draw(t, "value")
				model[key] = value
				if err := scratch.Put(Pair{"b", key, value}); err != nil {
					t.Fatal(err)
				}
			},
			"spill": func(t *rapid.T) {
				if err := scratch.Flush(); err != nil {
					t.Fatal(err)
				}
			},
			"": func(t *rapid.T) {
				prefix := rapid.StringMatching("[ab]{0,2}").Draw(t, "prefix")
				var got, want []Pair
				for _, key := range slices.Sorted(maps.Keys(model)) {
					if strings.HasPrefix(key, prefix) {
						want = append(want, Pair{"b", key, model[key]})
					}
				}
				for pair, err := range Scan(scratch, "b", prefix) {
					got = append(got, pair)
					if err != nil {
						t.Fatal(err)
					}
				}
				if !slices.Equal(got, want) {
					t.Fatalf("got %q, want %q", got, want)
				}
			},
		})
	})
}

func TestCheckCatchesALivePageListedAsFree(t *testing.T) {
	path := filepath.Join(t.TempDir(), "some.db")
	file, err := Create(path, Pair{"b", "key", strings.Repeat("x", 9000)})
	if err != nil {
		t.Fatal(err)
	}
	var live, meta uint64
	err = file.view(func(tx *bbolt.Tx) error {
		live, meta = uint64(tx.Bucket([]byte("b")).Root()), uint64(tx.ID()%2)
		return nil
	})
	if err := errors.Join(err, file.Check(), file.Close()); err != nil {
		t.Fatal(err)
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	page := func(id uint64) []byte { return raw[int(id)*os.Getpagesize()+pageHeaderBytes:] }
	binary.NativeEndian.PutUint64(page(binary.NativeEndian.Uint64(page(meta)[freeListInMeta:])), live+1)
	if err := os.WriteFile(path, raw, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err = Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := file.Check(); domain.KindOf(err) != domain.Damaged {
		t.Errorf("Check gives %v", err)
	}
}

func TestOwnedValuesReadBackWithOrWithoutRoomToSpare(t *testing.T) {
	file, err := Create(filepath.Join(t.TempDir(), "owned.db"), Pair{Bucket: "b", Key: "gone", Value: "old"})
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	both := []byte("tightneighbour")
	owned := []Owned{{"b", "roomy", append(make([]byte, 0, 64), "roomy"...)}, {"b", "tight", both[:5:5]}, {"b", "gone", nil}}
	if err := file.PutOwned(owned, Pair{Bucket: "b", Key: "plain", Value: "plain"}); err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]string{"roomy": "roomy", "tight": "tight", "plain": "plain", "gone": ""} {
		if got, err := Get(file, "b", key); got != want || err != nil {
			t.Errorf("%s is %q, %v", key, got, err)
		}
	}
	if string(both) != "tightneighbour" {
		t.Errorf("the bytes beyond a value's capacity became %q", both)
	}
}

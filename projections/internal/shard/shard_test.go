package shard

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// Several hands are dealt between one flush and the next.
func TestEntriesComeBackByKeyAndInOrder(t *testing.T) {
	const count = 60_000
	state := kv.NewScratch(nil)
	defer state.Close()
	w := Writer{State: state, Bucket: "test", Expected: count}
	want := map[string][]Entry{}
	for seq := domain.Seq(1); seq <= count; seq++ {
		e := Entry{Key: fmt.Sprint("P", seq*seq%5003), Body: fmt.Sprint("the body of the entry ", seq), Seq: seq}
		want[e.Key] = append(want[e.Key], e)
		err := w.Add(e.Key, seq, []byte(e.Body))
		if err == nil && seq%(count/2) == 0 {
			err = w.Flush()
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	got := map[string][]Entry{}
	var mu sync.Mutex
	query := Query{State: state, Bucket: "test", Shards: &w.Touched, Since: 1, UpTo: count}
	err := query.EachKey(t.Context(), func() func([]Entry) {
		return func(entries []Entry) {
			mu.Lock()
			defer mu.Unlock()
			got[entries[0].Key] = slices.Clone(entries)
		}
	})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the entries of %d keys came back as others, of %d keys: %v", len(want), len(got), err)
	}
}

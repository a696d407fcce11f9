package projections

import (
	"errors"
	"maps"
	"path/filepath"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

func insure(policy string, sum domain.Yen) *event.Exposure {
	return &event.Exposure{Effective: firstDay, Policy: policy, Line: domain.Fire, SumInsured: sum}
}

func TestAnEventThatCannotBeReadStopsTheProjections(t *testing.T) {
	for eventType, want := range map[string]domain.Code{
		"exposure.updated/99": "domain.unknown_event", "exposure.updated/1": "domain.bad_event", "books.created/1": "domain.bad_event",
	} {
		d := newTestLog(t)
		d.commit(insure("P1", 100))
		batch := store.Batch{Time: time.Unix(0, 0), Count: 1, Blocks: func(yield func(store.Block, error) bool) {
			yield(store.NewBlock(eventType, 1, []byte(`{"company":"X","field_of_the_future":1}`)))
		}}
		d.heads = append(d.heads, must(d.log.Append(t.Context(), d.head(), batch))(t))
		d.commit(insure("P2", 100))
		p := Fresh(d.log)
		for range 2 { // it does not get past the event by trying again
			if _, err := p.View(t.Context(), d.head()); domain.CodeOf(err) != want {
				t.Errorf("%s gives %v, want %s", eventType, err, want)
			}
		}
		must(p.View(t.Context(), d.heads[1]))(t)
	}
}

// forge overwrites the account of the first commit, which must be of one event, with another sum insured.
func forge(t *testing.T, p *Projector, s *subject, sum domain.Yen) {
	forged := ledger.NewTally()
	emitCover(&cover.Row{Class: "\x01\x00\x00", SumInsured: sum, Start: firstDay, End: cover.Forever}, forged.Add)
	must(0, s.ledger(p.state).Post(1, 1, forged))(t)
}

func TestAlteredStateIsCaughtAndMendedByRebuilding(t *testing.T) {
	d := newTestLog(t)
	d.commit(insure("P1", 100))
	p := Stored(d.log, filepath.Join(t.TempDir(), "state.db"))
	defer p.Close()
	v := must(p.View(t.Context(), d.head()))(t)
	forge(t, p, exposureRows, 999)
	if got := must(v.Exposure(firstDay))(t)[0].SumInsured; got != 999 {
		t.Fatalf("the forgery did not take: %d", got)
	}
	if _, err := p.Compare(t.Context(), Fresh(d.log)); domain.CodeOf(err) != "projections.disagree" {
		t.Errorf("Compare gives %v", err)
	}
	must(p.Rebuild(t.Context()))(t)
	must(p.Compare(t.Context(), Fresh(d.log)))(t)
	if got := must(v.Exposure(firstDay))(t)[0].SumInsured; got != 100 {
		t.Errorf("a view from before the rebuild now gives %d, want 100", got)
	}
}

func TestARefusalThatTheLogLacksIsCaught(t *testing.T) {
	d := newTestLog(t)
	d.commit(insure("P1", 100))
	p := Stored(d.log, filepath.Join(t.TempDir(), "state.db"))
	defer p.Close()
	v := must(p.View(t.Context(), d.head()))(t)
	must(0, putJSON(p.state, refusalBucket, kv.Number(1), refusal{Stream: "claims", Seq: 7}))(t)
	if missing := must(v.MissingMessages())(t); len(missing) != 1 {
		t.Fatalf("the forgery did not take: %v", missing)
	}
	if _, err := p.Compare(t.Context(), Fresh(d.log)); domain.CodeOf(err) != "projections.disagree" {
		t.Errorf("Compare gives %v", err)
	}
}

func TestStateOfAnotherLayoutIsFoldedAgain(t *testing.T) {
	d, path := newTestLog(t), filepath.Join(t.TempDir(), "state.db")
	d.commit(insure("P1", 100))
	layout := kv.Pair{Bucket: "meta", Key: "layout", Value: "0"}
	old := must(kv.Create(path, layout, kv.Pair{Bucket: checkpointBucket, Key: exposureRows.name, Value: "?"}))(t)
	if err := old.Close(); err != nil {
		t.Fatal(err)
	}
	p := Stored(d.log, path)
	defer p.Close()
	must(p.Compare(t.Context(), Fresh(d.log)))(t)
}

func TestALogPutBackUnderARunningProjectorIsRefused(t *testing.T) {
	d, other := newTestLog(t), newTestLog(t)
	d.commit(insure("P1", 100))
	other.commit(insure("P1", 999))
	p := Stored(d.log, filepath.Join(t.TempDir(), "state.db"))
	defer p.Close()
	must(p.View(t.Context(), d.head()))(t)
	p.log = other.log
	if _, err := p.View(t.Context(), other.head()); domain.CodeOf(err) != "projections.other_log" {
		t.Errorf("View gives %v", err)
	}
	must(p.Rebuild(t.Context()))(t)
	if got := must(must(p.View(t.Context(), other.head()))(t).Exposure(firstDay))(t)[0].SumInsured; got != 999 {
		t.Errorf("after rebuilding, the sum insured is %d, want 999", got)
	}
}

func TestRolledUpCommitsGiveTheSameTotals(t *testing.T) {
	d := newTestLog(t)
	for i := range domain.Date(700) {
		e := insure((firstDay + i%500).String(), domain.Yen(1+i))
		e.Effective += i * 7 % 400
		d.commit(e)
	}
	p := Fresh(d.log)
	must(p.View(t.Context(), d.head()))(t)
	for _, knownAt := range []int{1, 62, 63, 64, 511, 512, 513, 700} {
		v := must(p.View(t.Context(), d.heads[knownAt]))(t)
		for _, on := range []domain.Date{firstDay - 1, firstDay + 200, firstDay + 399} {
			if got, want := projected(t, v, on), oracle(d.events, v.KnownAt(), on); !maps.Equal(got, want) {
				t.Errorf("on %s as known at %d: got %v, want %v", on, knownAt, got, want)
			}
		}
	}
}

func TestLargeStateThatHasLostAPairIsRefusedWhenItsBucketIsRead(t *testing.T) {
	d, path := newTestLog(t), filepath.Join(t.TempDir(), "state.db")
	d.commit(&event.Import{Added: 1}, insure("P1", 100))
	p := Stored(d.log, path)
	must(p.View(t.Context(), d.head()))(t)
	must(0, p.Close())(t)
	file, bucket := must(kv.Open(path))(t), exposureRows.name+state.LedgerSuffix
	lost := kv.Pair{Bucket: bucket, Key: must(file.Next(bucket, "", ""))(t).Key}
	must(0, errors.Join(file.Put(lost, kv.Pair{Bucket: "filler", Key: "filler", Value: string(make([]byte, 9<<20))}), file.Close()))(t)
	p = Stored(d.log, path)
	defer p.Close()
	if _, err := must(p.View(t.Context(), d.head()))(t).Exposure(firstDay); domain.CodeOf(err) != "projections.damaged" {
		t.Errorf("Exposure gives %v", err)
	}
}

func TestStateThatHasLostAPairIsRefused(t *testing.T) {
	for _, bucket := range []string{journalBucket, exposureRows.name, exposureRows.name + state.LedgerSuffix} {
		d, path := newTestLog(t), filepath.Join(t.TempDir(), "state.db")
		d.commit(&event.Import{Added: 1}, insure("P1", 100))
		p := Stored(d.log, path)
		must(p.View(t.Context(), d.head()))(t)
		must(0, p.Close())(t)
		file := must(kv.Open(path))(t)
		lost := must(file.Next(bucket, "", ""))(t)
		must(0, errors.Join(file.Put(kv.Pair{Bucket: bucket, Key: lost.Key}), file.Close()))(t)
		p = Stored(d.log, path)
		if _, err := p.View(t.Context(), d.head()); domain.CodeOf(err) != "projections.damaged" {
			t.Errorf("without a pair of %s, View gives %v", bucket, err)
		}
		must(0, p.Close())(t)
	}
}

package projections

import (
	"path/filepath"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// doubled is a reading in which every sum insured counts twice.
var doubled = exposuresBy("doubled", func(rows []cover.Row) {
	cover.SetDates(rows)
	for i := range rows {
		rows[i].SumInsured *= 2
	}
})

// withDoubledMethod1 returns a stored projector in which method 1 reads exposures that way.
func withDoubledMethod1(t *testing.T, log *store.Log) *Projector {
	p := Stored(log, filepath.Join(t.TempDir(), "state.db"))
	t.Cleanup(func() { p.Close() })
	p.readings.by = func(v method.Version) reading {
		return reading{method.Pick(v, method.TaxEffect, exposureRows, doubled), claimRows}
	}
	return p
}

// insured checks the sum insured by today's reading and by method 1's.
func insured(t *testing.T, v *View, today domain.Yen) {
	t.Helper()
	old := must(v.By(must(method.Numbered(1))(t)))(t)
	for view, want := range map[*View]domain.Yen{v: today, old: 2 * today, must(old.By(method.Version{}))(t): today} {
		if got := must(view.Exposure(firstDay))(t)[0].SumInsured; got != want {
			t.Errorf("the sum insured is %d, want %d", got, want)
		}
	}
}

func TestAnOlderReadingIsFoldedOnlyWhenAskedFor(t *testing.T) {
	d := newTestLog(t)
	d.commit(insure("P1", 100))
	p := withDoubledMethod1(t, d.log)
	first := must(p.View(t.Context(), d.head()))(t)
	must(p.Compare(t.Context(), Fresh(d.log)))(t)
	if must(kv.Get(p.state, checkpointBucket, doubled.name))(t) != "" {
		t.Error("it was folded before anything asked")
	}
	insured(t, first, 100)

	d.commit(insure("P2", 10))
	second := must(p.View(t.Context(), d.head()))(t)
	insured(t, second, 110)
	old := must(second.By(must(method.Numbered(1))(t)))(t)
	rows := must(must(old.Earlier(1))(t).Select(figure.Rows{Measure: figure.SumInsured, To: firstDay}))(t)
	if len(rows) != 1 || rows[0].Amount != 200 {
		t.Errorf("the rows behind the earlier total are %v", rows)
	}

	must(p.Rebuild(t.Context()))(t)
	if got := must(old.Exposure(firstDay))(t); len(got) != 1 || got[0].SumInsured != 220 {
		t.Errorf("a view from before the rebuild gives %v", got)
	}
}

func TestAnOlderReadingOfBooksThatNeverWere(t *testing.T) {
	d := newTestLog(t)
	d.commit(&event.Import{Kind: event.Exposures, Added: 1}, insure("P1", 100))
	d.commit(&event.Import{Kind: event.Exposures, Added: 1}, insure("P2", 10))

	blender := must(must(withDoubledMethod1(t, d.log).View(t.Context(), d.head()))(t).Blender())(t)
	insured(t, must(blender.View([]domain.Date{Unseen, Entirely}))(t), 10)

	var encoder event.Encoder
	must(0, encoder.Add(insure("P3", 1)))(t)
	batch := store.Batch{Count: 1, Blocks: func(yield func(store.Block, error) bool) {
		yield(store.NewBlock(string(encoder.Type()), 1, encoder.Body()))
	}}
	v := must(withDoubledMethod1(t, d.log).View(t.Context(), d.head()))(t)
	must(0, v.Suppose(batch, func(supposed *View) error {
		insured(t, supposed, 111)
		return nil
	}))(t)
	insured(t, v, 110)
}

func TestAnAlteredOlderReadingIsCaught(t *testing.T) {
	d := newTestLog(t)
	d.commit(insure("P1", 100))
	p := withDoubledMethod1(t, d.log)
	insured(t, must(p.View(t.Context(), d.head()))(t), 100)
	must(p.Compare(t.Context(), Fresh(d.log)))(t)

	forge(t, p, doubled, 999)
	if _, err := p.Compare(t.Context(), Fresh(d.log)); domain.CodeOf(err) != "projections.disagree" {
		t.Errorf("Compare gives %v", err)
	}
}

package corpus_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// Whatever the newest method changes in a filing, some correction is named for it,
// and they lead from the old value to the new.
func TestCorrectionsAccountForEveryCorrectedFigure(t *testing.T) {
	moved := 0
	for seed := range uint64(12) {
		h := newHistory(t, 1000+seed)
		h.wholeESR()
		projector := projections.Fresh(h.log)
		defer projector.Close()
		view, err := projector.View(t.Context(), h.head)
		check(t, err)
		filed, err := results.Derive(view, (h.start + historyYears - 1).End(), results.Options{Method: 1, Brief: true})
		check(t, err)
		corrected, err := filings.Correct(filed, view)
		check(t, err)

		last := map[figure.Name]json.Number{}
		for _, cause := range corrected.Causes {
			if cause.Correction.Method() <= filed.Method {
				t.Errorf("seed %d: %q is no correction of a later method", seed, cause.Correction)
			}
			for _, change := range cause.Figures {
				last[change.Name] = change.After
			}
		}
		for _, change := range corrected.Figures {
			value, named := last[change.Name]
			wasFiled := slices.ContainsFunc(filed.Figures, func(f figure.Figure) bool {
				return f.Name == change.Name && f.Value == change.Before
			})
			if !named || value != change.After || !wasFiled {
				t.Errorf("seed %d: %v is not accounted for", seed, change)
			}
		}
		moved += len(corrected.Figures)
	}
	if moved == 0 {
		t.Error("no figure was corrected, so nothing was tested")
	}
}

// wholeESR enters what the last year end needs for its ESR, which few histories have by chance.
func (h *history) wholeESR() {
	var rows []event.Event
	for _, item := range []domain.Item{items.ESRCatastrophe, items.TaxRate} {
		spec, _ := items.Find(item)
		rows = append(rows, h.entries(spec, (h.start+historyYears-1).End(), 100)...)
	}
	h.bring(event.Financials, rows)
}

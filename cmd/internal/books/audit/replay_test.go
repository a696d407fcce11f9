package audit

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// Each case records a filing that the log does not bear out, as a faulty program would.
func TestReplayNamesWhatDiffers(t *testing.T) {
	figureAt := func(r *results.Results, name string) int {
		for i, f := range r.Figures {
			if string(f.Name) == name {
				return i
			}
		}
		return -1
	}
	for name, c := range map[string]struct {
		spoil  func(*event.Prepared, *results.Results)
		code   domain.Code
		naming string
	}{
		"two values": {func(_ *event.Prepared, r *results.Results) {
			r.Figures[figureAt(r, "solvency.ratio")].Value = "400.0"
			r.Figures[figureAt(r, "reserve.fire.closing")].Value = "35900000001"
		}, "replay.other_value", "reserve.fire.closing"},
		"a figure left out": {func(_ *event.Prepared, r *results.Results) {
			r.Figures = slices.Delete(r.Figures, figureAt(r, "solvency.r5"), figureAt(r, "solvency.r5")+1)
		}, "replay.other_value", "solvency.r5"},
		"a formula": {
			func(_ *event.Prepared, r *results.Results) { r.Figures[figureAt(r, "solvency.r6")].Formula = "1" },
			"replay.other_derivation", "solvency.r6",
		},
		"warnings": {func(_ *event.Prepared, r *results.Results) { r.Warnings = nil }, "replay.other_member", "warnings"},
		"the root": {func(p *event.Prepared, _ *results.Results) { p.Root = strings.Repeat("0", 64) }, "replay.other_root", "0000"},
		"the size": {func(p *event.Prepared, _ *results.Results) { p.KnownAt-- }, "replay.other_root", "size"},
		"nothing":  {func(*event.Prepared, *results.Results) {}, "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			b := bookstest.Fileable(t)
			_, err := b.Write(bookstest.As(t, "preparer"), func(view *projections.View) ([]event.Event, error) {
				derived, err := typesetting.Derive(view, bookstest.YearEnd, results.Method)
				if err != nil {
					return nil, err
				}
				p := &event.Prepared{
					Filing: "2025-03-31-1", AsOf: bookstest.YearEnd, KnownAt: view.KnownAt(),
					Root: view.Head().Root.String(), Method: results.Method,
				}
				c.spoil(p, derived)
				spacedOtherwise, err := json.Marshal(derived)
				return append([]event.Event{p}, p.Files.Attach(event.FiguresFile, spacedOtherwise)...), err
			})
			if err != nil {
				t.Fatal(err)
			}
			result, err := Replay(t.Context(), b, ReplayRequest{})
			if err != nil {
				t.Fatal(err)
			}
			got := result.Filings[0].Difference
			if c.code == "" {
				if got != nil || !result.Identical || result.Err() != nil {
					t.Errorf("difference %v, want none", got)
				}
			} else if got == nil || got.Code != c.code || !strings.Contains(got.String(), c.naming) ||
				result.Identical || domain.KindOf(result.Err()) != domain.Difference {
				t.Errorf("difference %v, want %s naming %s", got, c.code, c.naming)
			}
		})
	}
}

func TestAnApprovalOutOfTurnIsDamage(t *testing.T) {
	b := bookstest.New(t)
	if _, err := b.Write(bookstest.As(t, "approver"), func(*projections.View) ([]event.Event, error) {
		return []event.Event{&event.Approved{Filing: "2025-03-31-1"}}, nil
	}); err != nil {
		t.Fatal(err)
	}
	view, err := b.View(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := projected.In(view); domain.CodeOf(err) != "filings.out_of_turn" {
		t.Errorf("got %v, want the approval refused", err)
	}
	if _, err := Replay(t.Context(), b, ReplayRequest{}); domain.KindOf(err) != domain.Difference {
		t.Errorf("replay gave %v, want a difference", err)
	}
}

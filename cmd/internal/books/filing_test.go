package books

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/intake/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/reports/layout"
)

var filedYearEnd = domain.NewDate(2025, time.March, 31)

// recordRows records rows as one import, and returns its id.
func recordRows(t testing.TB, b *Books, kind event.Kind, file string, rows ...event.Event) domain.Seq {
	t.Helper()
	head, err := b.write(as(t, "clerk"), func(*projections.View) ([]event.Event, error) {
		return append([]event.Event{&event.Import{Kind: kind, Source: event.Source{Name: file}, Added: int64(len(rows))}}, rows...), nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return head - domain.Seq(len(rows))
}

func firePayment(on domain.Date, amount domain.Yen) event.Event {
	return &event.Claim{Effective: on, Claim: "C-" + on.String(), Line: domain.Fire, Kind: event.Payment, Amount: amount, Policy: "F-1"}
}

// quarterFinancials are the items that must be dated on a base date.
func quarterFinancials(on domain.Date, premiums, capital int64) (rows []event.Event) {
	rows = append(rows, &event.Financial{Effective: on, Item: "net_premiums_written", Line: domain.Fire, Value: domain.Whole(premiums)})
	for i, item := range []domain.Item{"capital", "risk_general_insurance", "risk_assumed_interest", "risk_asset", "risk_earthquake"} {
		rows = append(rows, &event.Financial{Effective: on, Item: item, Value: domain.Whole([]int64{capital, 12e9, 1e9, 30e9, 60e9}[i])})
	}
	return rows
}

// recordWindRun records 700 years whose 70-year loss is 91 × unit.
func recordWindRun(t testing.TB, b *Books, effective domain.Date, unit int64) domain.Seq {
	t.Helper()
	text := "year,event,loss\n"
	for rank := range int64(100) {
		text += fmt.Sprintf("%d,%d,%d\n", 7*(rank+1), rank+1, (100-rank)*unit)
	}
	run, err := b.ImportRun(as(t, "actuary"), ImportRunRequest{
		RunOptions: RunOptions{Effective: effective}, Options: losses.Options{Peril: domain.WindFlood, Years: 700},
		File: table.File{Name: "wind.csv", Content: strings.NewReader(text)},
	})
	if err != nil {
		t.Fatal(err)
	}
	return run.Run
}

// fileableBooks returns books with the reserve and solvency of the worked example in docs/methods.md.
func fileableBooks(t testing.TB) *Books {
	t.Helper()
	b, start := newBooks(t), filedYearEnd.FiscalYear().Start()
	recordRows(t, b, event.Exposures, "cover.csv", &event.Exposure{Effective: start, Policy: "F-1", Line: domain.Fire, SumInsured: 1e12})
	recordRows(t, b, event.Claims, "claims.csv", firePayment(start+200, 31e9))
	recordRows(t, b, event.Financials, "year.csv", append(quarterFinancials(filedYearEnd, 50e9, 200e9),
		&event.Financial{Effective: start, Item: "reserve_opening", Line: domain.Fire, Value: domain.Whole(40e9)},
		&event.Financial{Effective: start, Item: "reserve_rate", Line: domain.Fire, Value: domain.Fraction(38, 1000)})...)
	recordWindRun(t, b, start, 1e9)
	return b
}

func mustFile(t testing.TB, b *Books, asOf domain.Date) FilingResult {
	t.Helper()
	draft, err := b.File(as(t, "preparer"), FileRequest{AsOf: asOf})
	if err != nil {
		t.Fatal(err)
	}
	return draft
}

func TestOnlyOneOfManyApproversPublishes(t *testing.T) {
	b := fileableBooks(t)
	draft := mustFile(t, b, filedYearEnd)
	if got := draft.Figures["solvency.ratio"]; got != "371.7" {
		t.Errorf("ratio %s, want 371.7", got)
	}
	errs := make([]error, 4)
	var racing sync.WaitGroup
	for i := range errs {
		racing.Go(func() {
			_, errs[i] = b.Approve(as(t, fmt.Sprint("approver", i)), ApproveRequest{draft.Filing, "read"})
		})
	}
	racing.Wait()
	refused := slices.DeleteFunc(errs, func(err error) bool { return err == nil })
	if len(refused) != 3 || slices.ContainsFunc(refused, func(err error) bool { return domain.CodeOf(err) != "filings.already_published" }) {
		t.Errorf("refusals %v, want three for being already published", refused)
	}
}

// The test clock moves at every reading, so this also shows that the time printed is the time recorded.
func TestTheLogAloneSetsTheSamePDFs(t *testing.T) {
	b := fileableBooks(t)
	draft := mustFile(t, b, filedYearEnd)
	published, err := b.Approve(as(t, "approver"), ApproveRequest{draft.Filing, "read"})
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		at     KnownAt
		result FilingResult
	}{{AtSeq(published.Approved.Seq - 1), draft}, {"", published}} {
		view, err := b.view(t.Context(), step.at)
		if err != nil {
			t.Fatal(err)
		}
		f, err := findFiling(view, draft.Filing)
		if err != nil {
			t.Fatal(err)
		}
		set, err := openFiling(view, f)
		if err != nil {
			t.Fatal(err)
		}
		for i, lang := range filingLanguages {
			kept := step.result.Files[i]
			if again, err := set.PDF(lang); err != nil || !bytes.Equal(again, kept.Bytes) {
				t.Errorf("%s is not set again as it was kept: %v", kept.Name, err)
			}
			if attached, _ := filing.Figures(kept.Bytes); !bytes.Equal(attached, set.Figures) {
				t.Errorf("%s does not carry the kept figures document", kept.Name)
			}
		}
	}
}

func TestSamePerson(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"Preparer", "preparer"}: true, {"ｐｒｅｐａｒｅｒ", "preparer"}: true, {"経理　担当", "経理担当"}: true, {"ｹｲﾘ", "ケイリ"}: true,
		{"pre\u200bparer", "preparer"}: true, {"preparer2", "preparer"}: false, {"経理担当", "経理部長"}: false,
	} {
		if samePerson(pair[0], pair[1]) != want {
			t.Errorf("samePerson(%q) is not %v", pair, want)
		}
	}
}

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
		"a formula": {func(_ *event.Prepared, r *results.Results) { r.Figures[figureAt(r, "solvency.r6")].Formula = "1" }, "replay.other_derivation", "solvency.r6"},
		"warnings":  {func(_ *event.Prepared, r *results.Results) { r.Warnings = nil }, "replay.other_member", "warnings"},
		"the root":  {func(p *event.Prepared, _ *results.Results) { p.Root = strings.Repeat("0", 64) }, "replay.other_root", "0000"},
		"the size":  {func(p *event.Prepared, _ *results.Results) { p.KnownAt-- }, "replay.other_root", "size"},
		"nothing":   {func(*event.Prepared, *results.Results) {}, "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			b := fileableBooks(t)
			_, err := b.writeSigned(as(t, "preparer"), func(view *projections.View, _ layout.Signature) ([]event.Event, error) {
				derived, err := results.Derive(view, filedYearEnd, results.Options{})
				if err != nil {
					return nil, err
				}
				p := &event.Prepared{Filing: "2025-03-31-1", AsOf: filedYearEnd, KnownAt: view.KnownAt(), Root: view.Head().Root.String(), Method: results.Method}
				c.spoil(p, derived)
				spacedOtherwise, err := json.Marshal(derived)
				return append([]event.Event{p}, p.Files.Attach(event.FiguresFile, spacedOtherwise)...), err
			})
			if err != nil {
				t.Fatal(err)
			}
			result, err := b.Replay(t.Context(), ReplayRequest{})
			if err != nil {
				t.Fatal(err)
			}
			got := result.Filings[0].Difference
			if c.code == "" {
				if got != nil || !result.Identical || result.Err() != nil {
					t.Errorf("difference %v, want none", got)
				}
			} else if got == nil || got.Code != c.code || !strings.Contains(got.String(), c.naming) || result.Identical || domain.KindOf(result.Err()) != domain.Difference {
				t.Errorf("difference %v, want %s naming %s", got, c.code, c.naming)
			}
		})
	}
}

func TestAnApprovalOutOfTurnIsDamage(t *testing.T) {
	b := newBooks(t)
	if _, err := b.write(as(t, "approver"), func(*projections.View) ([]event.Event, error) {
		return []event.Event{&event.Approved{Filing: "2025-03-31-1"}}, nil
	}); err != nil {
		t.Fatal(err)
	}
	view, err := b.view(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := filings.In(view); domain.CodeOf(err) != "filings.out_of_turn" {
		t.Errorf("got %v, want the approval refused", err)
	}
	if _, err := b.Replay(t.Context(), ReplayRequest{}); domain.KindOf(err) != domain.Difference {
		t.Errorf("replay gave %v, want a difference", err)
	}
}

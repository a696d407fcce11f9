package corpus_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
)

// Each random company goes on with small changes of any date. After each, the books that keep their answers must
// give what a projector that has only just met the log gives for a filing, which takes no kept answer.
func TestKeptResultsEqualFreshOnesAfterAnyHistory(t *testing.T) {
	for seed := range uint64(4) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			h := newHistory(t, 1000+seed)
			h.coverEachRisk()
			stored := projections.Stored(h.log, filepath.Join(t.TempDir(), "state.db"))
			defer stored.Close()
			dates := []domain.Date{h.start.End(), (h.start + 1).Start().QuarterEnd(), (h.start + 2).Start() + 100}
			options := results.Options{Method: pick(h, 1, 2, 2, 2), Brief: true}
			for step := range 16 {
				fresh := projections.Fresh(h.log)
				for _, asOf := range dates {
					mismatch, err := filings.Compare(h.document(fresh, asOf, options), h.derive(stored, asOf, options))
					check(t, err)
					if mismatch != nil {
						t.Fatalf("after step %d, on %s: %+v", step, asOf, mismatch)
					}
				}
				check(t, fresh.Close())
				pick(h, h.oneClaim, h.oneClaim, h.lossDate, h.lossDate, h.onePolicy, h.onePolicy, h.oneItem, h.oneVoid, h.runs, h.treaties,
					h.oneEstimate, h.doubtfulImport, h.lostMessages, func() { h.publish(stored) })()
			}
			fresh := projections.Fresh(h.log)
			defer fresh.Close()
			_, err := stored.Compare(t.Context(), fresh)
			check(t, err)
		})
	}
}

// A difference is kept under the stamp of its later date. So for as long as that stays the same, the difference must too.
func TestADifferenceHoldsForAsLongAsItsStamp(t *testing.T) {
	for _, seed := range []uint64{0, 10} { // in 10, a later date of loss tells only in a step that lacks the claim's disaster
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			h := newHistory(t, 2000+seed)
			h.coverEachRisk()
			p := projections.Fresh(h.log)
			defer p.Close()
			pinned, to := h.view(p), h.start.End()
			h.claims()
			h.oneItem()
			var stamp, before string
			held := 0
			for _, step := range []func(){
				func() {}, h.oneClaim, h.lossDate, h.onePolicy, h.oneEstimate, h.oneItem, h.lossDate, func() { h.publish(p) },
			} {
				step()
				now := h.view(p)
				place, err := now.Kept(to)
				check(t, err)
				after := h.difference(pinned, now, to, to) + h.difference(now, now, to.PriorQuarterEnd(), to)
				if place.Inputs == stamp {
					held++
				}
				if place.Inputs == stamp && after != before {
					t.Fatalf("event %d left the stamp as it was, but changed\n%s\nto\n%s", h.head.Size, before, after)
				}
				stamp, before = place.Inputs, after
			}
			if held == 0 {
				t.Error("every step changed the stamp, so nothing was tested")
			}
		})
	}
}

func (h *history) difference(early, late *projections.View, from, to domain.Date) string {
	side := func(view *projections.View, asOf domain.Date) diff.Side {
		derived, err := results.Derive(view, asOf, results.Options{Brief: true})
		check(h.t, err)
		return diff.Side{View: view, Results: derived}
	}
	report, err := diff.Between(side(early, from), side(late, to), diff.Options{Lang: domain.English})
	check(h.t, err)
	return fmt.Sprint(report)
}

func (h *history) view(p *projections.Projector) *projections.View {
	view, err := p.View(h.t.Context(), h.head)
	check(h.t, err)
	return view
}

func (h *history) derive(p *projections.Projector, asOf domain.Date, options results.Options) *results.Results {
	derived, err := results.Derive(h.view(p), asOf, options)
	check(h.t, err)
	return derived
}

// document returns the results as a filing has them, less its review.
func (h *history) document(p *projections.Projector, asOf domain.Date, options results.Options) []byte {
	options.Filing = true
	derived := h.derive(p, asOf, options)
	derived.Review = nil
	text, err := filings.Encode(derived)
	check(h.t, err)
	return text
}

// coverEachRisk adds treaties that need single claims, their dates of loss and their policies.
func (h *history) coverEachRisk() {
	var rows []event.Event
	for year := h.start; year < h.start+historyYears; year++ {
		treaty := func(name string, kind event.TreatyKind, priority int, terms event.TreatyTerms) {
			rows = append(rows, &event.Treaty{
				Treaty: name, Inception: year.Start(), Expiry: year.End(), Kind: kind, Priority: priority,
				Share: h.percent(60), TreatyTerms: terms,
			})
		}
		treaty("RISK", event.PerRiskXL, -2, event.TreatyTerms{RiskAttachment: h.yen(10 * billion)})
		if h.chance(50) {
			treaty("SURPLUS", event.Surplus, -3, event.TreatyTerms{Retention: h.yen(100 * billion)})
		}
	}
	h.bring(event.Treaties, rows)
}

func (h *history) claimRow() *event.Claim {
	number := h.IntN(16)
	return &event.Claim{
		Effective: h.date(), Claim: fmt.Sprint("C", number), Line: h.lines[number%len(h.lines)],
		Kind: pick(h, event.Payment, event.Reserve), Amount: h.yen(20 * billion),
		Policy: sometimes(h, 50, fmt.Sprint("P", h.IntN(16))), Disaster: sometimes(h, 30, "D1"),
	}
}

func (h *history) oneClaim() { h.bring(event.Claims, []event.Event{h.claimRow()}) }

// lossDate tells, in the last days of the history, when an old claim occurred.
func (h *history) lossDate() {
	c := h.claimRow()
	c.Effective, c.LossDate = (h.start + historyYears).Start(), h.date()
	h.bring(event.Claims, []event.Event{c})
}

func (h *history) onePolicy() {
	h.bring(event.Exposures, []event.Event{&event.Exposure{
		Effective: h.date(), Policy: fmt.Sprint("P", 10+h.IntN(6)), Line: pick(h, h.lines...), SumInsured: h.yen(400 * billion),
	}})
}

func (h *history) oneItem() {
	item := &event.Financial{Effective: h.date().QuarterEnd(), Item: "net_premiums_written", Line: h.lines[0]}
	item.Value = domain.Whole(int64(h.yen(90 * billion)))
	h.bring(event.Financials, []event.Event{item})
}

func (h *history) oneEstimate() {
	estimate := &event.Estimate{Effective: h.date(), Disaster: "D1", Line: h.lines[0], Amount: h.yen(90 * billion)}
	h.bring(event.Estimates, []event.Event{estimate})
}

func (h *history) oneVoid() {
	last := len(h.imports) - 1
	h.commit(h.imports[last])
	h.imports = h.imports[:last]
}

// doubtfulImport has a late row, and a caveat that is a finding on an earlier date.
func (h *history) doubtfulImport() {
	c := h.claimRow()
	c.Effective = (h.start + historyYears).Start()
	caveat := domain.Say("sift.booked_late", domain.Value("base_date", h.start.End()))
	doubts := &event.Doubts{From: c.Effective, Caveats: []domain.Message{caveat}}
	h.commit(&event.Import{Kind: event.Claims, Added: 1, Doubts: doubts}, c)
}

func (h *history) lostMessages() {
	h.commit(&event.Lost{Stream: "claims", First: uint64(h.head.Size), Last: uint64(h.head.Size)})
}

// publish files a year end, from which the next year then opens.
func (h *history) publish(p *projections.Projector) {
	h.commit(&event.Approved{Filing: h.prepare(p, pick(h, h.start, h.start+1).End())})
}

func (h *history) prepare(p *projections.Projector, asOf domain.Date) event.FilingID {
	id := event.FilingID(fmt.Sprint(asOf, "-", h.head.Size))
	prepared := &event.Prepared{Filing: id, AsOf: asOf, KnownAt: h.head.Size, Method: results.Method}
	document := prepared.Files.Attach(event.FiguresFile, h.document(p, asOf, results.Options{Brief: true}))
	h.commit(append([]event.Event{prepared}, document...)...)
	return id
}

package corpus_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// Random histories seldom meet the edges of a stamp. Each change here stands on one, and is shown to alter the base date's
// document. So a stamp, or a curve's key, that overlooked the change would leave the kept results unlike fresh ones.
func TestEachChangeThatBearsOnADateDisplacesItsAnswers(t *testing.T) {
	h := emptyHistory(t, 0)
	h.start, h.lines = 2024, []domain.Line{domain.Fire}
	asOf := domain.FiscalYear(2025).Start().MonthEnd(5)
	h.smallInsurer(asOf)
	stored := projections.Stored(h.log, filepath.Join(t.TempDir(), "state.db"))
	defer stored.Close()
	h.prepare(stored, asOf)
	var before []byte
	for _, change := range h.changesAround(stored, asOf) {
		change.make()
		fresh := projections.Fresh(h.log)
		after := h.document(fresh, asOf, results.Options{})
		if bytes.Equal(withoutKnownAt(before), withoutKnownAt(after)) {
			t.Errorf("%s alters nothing, and so tests nothing", change.name)
		}
		mismatch, err := filings.Compare(after, h.derive(stored, asOf, results.Options{}))
		check(t, err)
		if mismatch != nil {
			t.Errorf("after %s, the kept results differ: %+v", change.name, mismatch)
		}
		h.checkStanding(change.name, stored, fresh)
		check(t, fresh.Close())
		before = after
	}
}

func TestAForgedAnswerReachesNoFilingAndFailsVerification(t *testing.T) {
	h := emptyHistory(t, 0)
	h.start = 2024
	asOf := domain.FiscalYear(2025).Start().MonthEnd(5)
	h.smallInsurer(asOf)
	stored, fresh := projections.Stored(h.log, filepath.Join(t.TempDir(), "state.db")), projections.Fresh(h.log)
	defer stored.Close()
	defer fresh.Close()
	question, err := json.Marshal(struct {
		AsOf    domain.Date
		Options results.Options
	}{AsOf: asOf})
	check(t, err)
	place, err := h.view(stored).Kept(asOf)
	check(t, err)
	_, err = place.Recall("results.baseDate", string(question), func() ([]byte, error) { return []byte(`{"company":"Forged"}`), nil })
	check(t, err)

	if got := h.derive(stored, asOf, results.Options{}).Company; got != "Forged" {
		t.Fatalf("the forgery did not take: %s", got)
	}
	if got := h.derive(stored, asOf, results.Options{Filing: true}).Company; got != "Small" {
		t.Errorf("a filing would be of %s", got)
	}
	if _, err := stored.Compare(t.Context(), fresh); domain.CodeOf(err) != "projections.disagree" {
		t.Errorf("Compare gives %v", err)
	}
}

func withoutKnownAt(document []byte) []byte {
	_, rest, _ := bytes.Cut(document, []byte(`"basis"`))
	return rest
}

// checkStanding compares what a list of filings says of its latest base date with what the log alone gives.
func (h *history) checkStanding(after string, stored, fresh *projections.Projector) {
	register, err := filings.In(h.view(stored))
	check(h.t, err)
	last := register[len(register)-1]
	filed, _, err := last.Document(h.view(fresh))
	check(h.t, err)
	want, err := filings.DriftOf(filed, h.view(fresh))
	check(h.t, err)
	got, err := books.Drift(h.view(stored), last)
	check(h.t, err)
	moved, err := books.Overtaking(h.view(stored), last)
	check(h.t, err)
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(moved, want.Figures) {
		h.t.Errorf("after %s, the filing has drifted by %+v, but the kept answers are %+v and %+v", after, want, got, moved)
	}
}

// smallInsurer has one policy, a run, a layer, and one claim from the quarter before a date.
func (h *history) smallInsurer(asOf domain.Date) {
	year := asOf.FiscalYear()
	h.begin(&event.Created{Company: "Small"}, false)
	h.bring(event.Exposures, []event.Event{
		&event.Exposure{Effective: h.start.Start(), Policy: "P1", Line: domain.Fire, SumInsured: 900 * billion},
	})
	h.bring(event.Financials, []event.Event{
		&event.Financial{Effective: h.start.Start(), Item: "reserve_opening", Line: domain.Fire, Value: domain.Whole(int64(billion))},
		&event.Financial{Effective: h.start.End(), Item: "net_premiums_written", Line: domain.Fire, Value: domain.Whole(int64(billion))},
		&event.Financial{Effective: asOf, Item: "net_premiums_written", Line: domain.Fire, Value: domain.Whole(int64(billion))},
	})
	h.bring(event.Treaties, []event.Event{
		&event.Treaty{
			Treaty: "CAT", Inception: year.Start(), Expiry: year.End(), Kind: event.CatXL, Priority: 1, Share: domain.Whole(1),
			Attachment: 10 * billion, Limit: 20 * billion, Reinstatements: new(0),
		},
	})
	h.bring(event.Disasters, []event.Event{&event.Disaster{Disaster: "D1", Peril: domain.WindFlood, OccurredAt: (asOf - 40).Time()}})
	h.windRun(h.start.Start(), 50*billion)
	h.bring(event.Claims, []event.Event{
		&event.Claim{Effective: year.Start() + 9, Claim: "C1", Policy: "P2", Line: domain.Fire, Kind: event.Reserve, Amount: 3 * billion},
	})
}

func (h *history) windRun(effective domain.Date, loss domain.Yen) {
	table, err := curve.New(70, []curve.Occurrence{{Year: 1, Loss: loss}})
	check(h.t, err)
	run := &event.Run{Effective: effective, Peril: domain.WindFlood, Model: event.OutsideModel, Years: 70, Basis: event.Gross}
	h.imports = append(h.imports, &event.Void{Target: h.head.Size + 1, Reason: "Mistaken"})
	h.commit(append([]event.Event{run}, run.Files.Attach(event.LossesFile, table.Encode())...)...)
}

type change struct {
	name string
	make func()
}

func (h *history) changesAround(stored *projections.Projector, asOf domain.Date) []change {
	later := asOf + 200
	one := func(kind event.Kind, row event.Event) func() { return func() { h.bring(kind, []event.Event{row}) } }
	claim := func(c event.Claim) func() {
		c.Line, c.Kind = domain.Fire, event.Reserve
		return one(event.Claims, &c)
	}
	doubted := func(doubts event.Doubts) func() {
		row := &event.Claim{Effective: later, Claim: "C9", Line: domain.Fire, Kind: event.Payment, Amount: 1}
		return func() { h.commit(&event.Import{Kind: event.Claims, Added: 1, Doubts: &doubts}, row) }
	}
	receive := func(m event.Receipt) func() {
		return func() { h.commit(&event.Received{Stream: "claims", Messages: []event.Receipt{m}}) }
	}
	return []change{
		{"the first derivation", func() {}},
		{"the quarter's first row, which moves no total", claim(event.Claim{Effective: asOf, Claim: "C1", Amount: 3 * billion})},
		{"a later policy that a claim named", one(event.Exposures, &event.Exposure{Effective: later, Policy: "P2", Line: domain.Fire})},
		{"a claim that uses up cover", claim(event.Claim{Effective: asOf, Claim: "C2", Disaster: "D1", Amount: 20 * billion})},
		{"an estimate", one(event.Estimates, &event.Estimate{Effective: asOf, Disaster: "D1", Line: domain.Fire, Amount: 25 * billion})},
		{"a claim on an unknown disaster", claim(event.Claim{Effective: asOf, Claim: "C3", Disaster: "D2", Amount: 1})},
		{"a later disaster", one(event.Disasters, &event.Disaster{Disaster: "D2", Peril: domain.Snow, OccurredAt: later.Time()})},
		{"a treaty from the next day", one(event.Treaties, &event.Treaty{
			Treaty: "TOP", Inception: asOf + 1, Expiry: later, Kind: event.CatXL, Priority: 2, Share: domain.Whole(1),
			Attachment: 35 * billion,
		})},
		// From here on the stamp has the claims' lots, which would speak for the two changes above.
		{"cover for each risk", one(event.Treaties, &event.Treaty{
			Treaty: "RISK", Inception: h.start.End() + 1, Expiry: later, Kind: event.PerRiskXL, Share: domain.Fraction(1, 10),
			TreatyTerms: event.TreatyTerms{RiskAttachment: billion},
		})},
		{"a later row that gives a date of loss", claim(event.Claim{Effective: later, Claim: "C1", LossDate: h.start.End()})},
		{"a run of the day itself", func() { h.windRun(asOf, 60*billion) }},
		{"an adoption", func() {
			run := h.imports[len(h.imports)-1].Target
			h.commit(&event.Adoption{Effective: asOf, Peril: domain.WindFlood, Run: run, Reason: "Preferred"})
		}},
		{"a void of the run", h.oneVoid},
		{"a later row's caveat", doubted(event.Doubts{
			From: later, Caveats: []domain.Message{domain.Say("sift.booked_late", domain.Value("base_date", asOf))},
		})},
		{"a refused message", receive(event.Receipt{ID: "a", Refused: []domain.Message{domain.Say("domain.overflow")}})},
		{"that message sent again", receive(event.Receipt{ID: "a", Delivery: event.Delivery{Seq: 2}})},
		{"lost messages", h.lostMessages},
		{"their settlement", func() { h.commit(&event.Settled{Through: h.head.Size, Reason: "Sent as a file"}) }},
		{"last year's publication", func() { h.commit(&event.Approved{Filing: h.prepare(stored, h.start.End())}) }},
		{"a row of that year", claim(event.Claim{Effective: h.start.End(), Claim: "C4", Amount: billion})},
	}
}

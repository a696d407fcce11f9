package corpus_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/corpus"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/store"
)

// history is the books of a random company over three fiscal years. They are
// meant to reach every branch, and not to be believable.
type history struct {
	*rand.Rand
	t    *testing.T
	log  *store.Log
	head store.Head

	start domain.FiscalYear
	lines []domain.Line
	// commits holds the last event of each commit, and imports a void for each import or run.
	commits []domain.Seq
	imports []*event.Void
}

const (
	historyYears = 3
	billion      = 1000 * domain.Million
)

func emptyHistory(t *testing.T, seed uint64) *history {
	backend, err := store.Temporary()
	check(t, err)
	t.Cleanup(func() { backend.Close() })
	return &history{Rand: rand.New(rand.NewPCG(1959, seed)), t: t, log: store.NewLog(backend)}
}

// begin creates the books. Older ones lack the rules that a method supplies.
func (h *history) begin(created *event.Created, older bool) {
	first, supplied := []event.Event{created}, rules.NewBook(nil).Complete()
	for _, rule := range rules.BuiltIn() {
		if !older || len(supplied.History(rule.ID)) == 0 {
			first = append(first, &event.Rule{Rule: rule})
		}
	}
	h.commit(first...)
}

func newHistory(t *testing.T, seed uint64) *history {
	h := emptyHistory(t, seed)
	h.start = pick[domain.FiscalYear](h, 2010, 2021, 2023, 2024, 2024, 2025, 2025, 2026)
	for _, line := range domain.Lines() {
		if h.chance(35) || line <= domain.HouseholdQuake && h.chance(75) {
			h.lines = append(h.lines, line)
		}
	}
	if len(h.lines) == 0 {
		h.lines = []domain.Line{domain.Fire}
	}
	h.begin(&event.Created{Company: fmt.Sprint("Random ", seed), Sample: h.chance(10)}, h.chance(30))

	steps := []func(){
		h.ownRules, h.settings, h.disasters, h.treaties, h.retrocession,
		h.exposures, h.exposures, h.exposures, h.claims, h.claims, h.claims, h.runs,
	}
	for year := range domain.FiscalYear(historyYears) {
		steps = append(steps, func() { h.financials(h.start + year) })
	}
	h.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	for _, step := range steps {
		step()
		if len(h.imports) > 0 && h.chance(5) {
			i := h.IntN(len(h.imports))
			h.commit(h.imports[i])
			h.imports = append(h.imports[:i], h.imports[i+1:]...)
		}
	}
	return h
}

func (h *history) questions() []corpus.Question {
	now := h.head.Size
	return []corpus.Question{
		{KnownAt: now, AsOf: (h.start + historyYears - 1).End(), Rows: true},
		{KnownAt: now, AsOf: (h.start + 1).End(), Brief: true, Stress: true},
		{KnownAt: now, AsOf: h.date().QuarterEnd(), Brief: true, StressEarthquake: "D1"},
		{KnownAt: now, AsOf: h.date().QuarterEnd(), Brief: true, StressEarthquake: "market", StressClaims: new(h.yen(15_000 * billion))},
		{KnownAt: now, AsOf: (h.start + 1).Start().MonthEnd(4) - 9, Brief: true},
		{KnownAt: pick(h, h.commits...), AsOf: h.date().QuarterEnd(), Brief: true, Rows: true},
	}
}

func pick[T any](h *history, choices ...T) T { return choices[h.IntN(len(choices))] }

func (h *history) chance(percent int) bool { return h.IntN(100) < percent }

// sometimes returns value or, with the remaining chance, the zero value.
func sometimes[T any](h *history, percent int, value T) (zero T) {
	if h.chance(percent) {
		return value
	}
	return zero
}

func (h *history) yen(most domain.Yen) domain.Yen { return 1 + domain.Yen(h.Int64N(int64(most))) }

func (h *history) percent(most int64) domain.Ratio { return domain.Fraction(1+h.Int64N(10*most), 1000) }

// date is often a quarter's first or last day, so that rows meet on one date.
func (h *history) date() domain.Date {
	date := h.start.Start() + domain.Date(h.IntN(historyYears*365))
	return pick(h, date, date, date.QuarterEnd(), date.PriorQuarterEnd()+1)
}

func (h *history) perils() (set domain.PerilSet) {
	for _, peril := range domain.Perils() {
		if h.chance(40) {
			set = set.With(peril)
		}
	}
	return set
}

// bring records rows as an import.
func (h *history) bring(kind event.Kind, rows []event.Event) {
	if len(rows) == 0 {
		return
	}
	h.imports = append(h.imports, &event.Void{Target: h.head.Size + 1, Rows: int64(len(rows)), Reason: "Mistaken"})
	header := &event.Import{Kind: kind, Source: event.Source{Name: string(kind) + ".csv"}, Added: int64(len(rows))}
	h.commit(append([]event.Event{header}, rows...)...)
}

func (h *history) commit(events ...event.Event) {
	blocks := func(yield func(store.Block, error) bool) {
		var encoder event.Encoder
		for i, e := range events {
			check(h.t, encoder.Add(e))
			if i+1 < len(events) && events[i+1].Type() == e.Type() {
				continue
			}
			if !yield(store.NewBlock(string(e.Type()), encoder.Count(), encoder.Body())) {
				return
			}
			encoder.Reset()
		}
	}
	recorded := h.start.Start().Time().Add(time.Duration(len(h.commits)) * 24 * time.Hour)
	head, err := h.log.Append(h.t.Context(), h.head, store.Batch{
		Time: recorded, User: "preparer", Count: int64(len(events)), Blocks: blocks,
	})
	check(h.t, err)
	h.head = head
	h.commits = append(h.commits, head.Size)
}

package imports

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// mostScreened bounds the base dates at which an import is checked. The latest are taken.
const mostScreened = 8

// brought returns the serious and blocking findings among some warnings that were not there before.
func brought(before, after []domain.Message) []domain.Message {
	return slices.DeleteFunc(slices.Clone(after), func(m domain.Message) bool {
		return finding.SeverityOf(m.Code) == finding.Note || finding.Finding{Message: m}.IsAmong(before)
	})
}

// raise adds findings to a result, each once, and none that it already warns of.
func (r *ImportResult) raise(ctx context.Context, found []domain.Message) {
	for _, f := range books.WordFindings(ctx, finding.List(nil, found), nil) {
		warned := slices.ContainsFunc(r.Warnings, func(m domain.Message) bool { return m.Code == f.Code })
		if !warned && !slices.ContainsFunc(r.Findings, func(listed books.Finding) bool { return listed.Message == f.Message }) {
			r.Findings = append(r.Findings, f)
			r.Worded = append(r.Worded, f.Message)
		}
	}
}

// screenRecorded adds the findings of an import that has been recorded. It must be
// acknowledged whatever happens now, so a failure to check it is only a warning.
func (im *importer) screenRecorded(ctx context.Context, b *books.Books, result *ImportResult) {
	var found []domain.Message
	after, err := b.View(ctx, books.AtSeq(result.Head))
	if err == nil {
		found, err = im.screen(after)
	}
	if err != nil {
		result.Warnings = append(result.Warnings, domain.Say("finding.not_screened"))
		result.Worded = append(result.Worded, books.Words(ctx).Say("finding.not_screened"))
	}
	result.raise(ctx, found)
}

// screen returns the findings that an import brings. It reads a loss table only for treaties, which
// nothing else can test, so that an import does not wait for all the figures.
func (im *importer) screen(after *projections.View) ([]domain.Message, error) {
	dates, err := im.datesToScreen(after)
	if err != nil || len(dates) == 0 {
		return nil, err
	}
	if im.Kind == event.Treaties {
		return screenTreaties(after, dates[len(dates)-1])
	}
	now, err := results.Screen(after, dates...)
	if err != nil || len(brought(nil, slices.Concat(now...))) == 0 {
		return nil, err
	}
	then, err := results.Screen(im.view, dates...)
	if err != nil {
		return nil, err
	}
	var found []domain.Message
	for i := range dates {
		found = append(found, brought(then[i], now[i])...)
	}
	return found, nil
}

func screenTreaties(view *projections.View, asOf domain.Date) ([]domain.Message, error) {
	derived, err := results.Derive(view, asOf, results.Options{Brief: true})
	if err != nil {
		return nil, err
	}
	ofTreaty := func(input string) bool { return strings.HasPrefix(input, "treat") }
	return slices.DeleteFunc(brought(nil, derived.Warnings), func(m domain.Message) bool {
		return !slices.ContainsFunc(finding.Finding{Message: m}.Inputs(), ofTreaty)
	}), nil
}

// datesToScreen returns the quarter-ends of an import's financial items, or else the one date that its rows most likely bear on.
func (im *importer) datesToScreen(after *projections.View) (dates []domain.Date, err error) {
	switch im.Kind {
	case event.Financials:
		for _, f := range im.financials() {
			dates = append(dates, f.Effective.QuarterEnd())
		}
	case event.Exposures, event.Claims, event.Treaties:
	default:
		return nil, nil
	}
	likely, err := likelyBaseDate(after, im.earliest)
	dates = slices.Compact(slices.Sorted(slices.Values(append(dates, likely))))
	return dates[max(len(dates)-mostScreened, 0):], err
}

// likelyBaseDate is the latest base date with financials, or else the first quarter-end that rows from earliest bear on.
func likelyBaseDate(view *projections.View, earliest domain.Date) (domain.Date, error) {
	latest, err := books.LatestBaseDate(view, math.MaxInt32)
	return max(latest, earliest.QuarterEnd()), err
}

func (im *importer) financials() (rows []*event.Financial) {
	for _, placed := range im.settings {
		if f, ok := placed.Row.(*event.Financial); ok {
			rows = append(rows, f)
		}
	}
	return rows
}

// Replacement is a financial item that an import gives another value on the same date.
type Replacement struct {
	Effective domain.Date  `json:"effective"`
	Item      domain.Item  `json:"item"`
	Line      domain.Line  `json:"line,omitzero"`
	Before    domain.Ratio `json:"before"`
	After     domain.Ratio `json:"after"`
}

// Label returns the code of the item's name in each language.
func (r Replacement) Label() domain.Code { return r.spec().Label() }

// Show returns one of its two values as a user would write it.
func (r Replacement) Show(value domain.Ratio) string { return r.spec().Kind.Show(value) }

func (r Replacement) spec() items.Spec {
	spec, _ := items.Find(r.Item)
	return spec
}

func (im *importer) replacements() (replaced []Replacement, err error) {
	rows := im.financials()
	if len(rows) == 0 {
		return nil, nil
	}
	recorded, err := projections.All[event.Financial](im.view)
	held := map[string]domain.Ratio{}
	for _, r := range recorded {
		held[r.Event.Slot()] = r.Event.Value
	}
	for _, f := range rows {
		if before, had := held[f.Slot()]; had && before.Cmp(f.Value) != 0 && len(replaced) < maxListed {
			replaced = append(replaced, Replacement{f.Effective, f.Item, f.Line, before, f.Value})
		}
	}
	return replaced, err
}

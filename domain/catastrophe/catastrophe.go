// Package catastrophe reads a company's catastrophe losses from its model runs:
// the 70-year loss, the large natural catastrophe fund, and the losses that the
// measures of solvency take. Each run is first scaled by the growth in sum
// insured since its date, and then netted through the treaties in force.
package catastrophe

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
)

// Run is a model run, and the event that holds it.
type Run struct {
	*event.Run
	Seq domain.Seq
	// Adoption is the event that chose it over the latest run, or 0.
	Adoption domain.Seq
	// Table reads its losses.
	Table func() (*curve.Table, error)

	// Flood is a separate run from which the flood losses come, or nil.
	Flood *Run
	// Annual is what gives each year's total in place of this run, or nil.
	Annual *Run
	// Replaced is the run that would be in use without this one, or nil.
	Replaced *Run
}

// Treaty is outward reinsurance, and the event that holds it.
type Treaty struct {
	*event.Treaty
	Seq domain.Seq
	// Used is the running total with which its layer opens each modelled year.
	Used domain.Yen
}

// Books is what all of a company's base dates share.
type Books struct {
	// Treaties are those of every date.
	Treaties []Treaty
	// Sum returns the total of the exposure rows selected.
	Sum func(figure.Rows) figure.Term
	// Fail is told if a table cannot be read. No figure may be used after that.
	Fail func(error)
	// Recall, if it is not nil, returns the answer that derive once gave to a question about a loss table, or else calls it.
	// The question says all that the answer depends on.
	Recall func(question string, derive func() ([]byte, error)) ([]byte, error)

	// general is Treaties without those that no run can give credit for.
	general []Treaty
	// tables holds the recorded losses of each run, and of each pair that has been joined.
	tables map[[2]domain.Seq]*table
	// portfolios holds the latest of each peril, by its label.
	portfolios map[string][]*portfolio
}

// Company is an insurer on a base date.
type Company struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Rules   *rules.Book
	Entered *items.Entries
	Books   *Books
	// RunInUse returns a peril's run on the base date, or nil if it has none.
	RunInUse func(domain.Peril) *Run
	// RunOptional marks a company whose filing needs no wind and flood run.
	RunOptional bool
	// Detail says which figures to record that no other figure rests on.
	Detail Detail
	Method method.Version
	// Used returns the running total of actual losses in a treaty's layer, in its year that begins on a date. It may be nil.
	Used func(t Treaty, year domain.Date) figure.Term
	// CoverFrom is a later day whose treaties are to be assumed, or 0 for the day after the base date.
	CoverFrom domain.Date
	// Supposed are treaties that are not in the books, but are taken to act after all that are.
	Supposed []*event.Treaty
	// Watch, if it is not nil, is told of each loss that is read from a curve.
	Watch func(Reading)

	perils map[domain.Peril]*peril
}

// Detail is how much a base date shows. Each level costs more passes over the loss tables.
type Detail int

// The levels of detail.
const (
	Totals   Detail = iota // the gross, ceded and net 70-year loss
	ByTreaty               // also each treaty's part of it, and the aggregate curve's
	Means                  // also each peril's and each treaty's expected annual loss
)

// Release lets go of the date's loss tables. They are made again if a figure needs them.
func (c *Company) Release() { c.perils = nil }

func (c *Company) rule(id domain.RuleID) figure.Term { return c.Rules.Term(id, c.AsOf) }

// Curves returns the points of a peril's curve after scaling, before and after
// treaties. A run that was imported as net has no gross points.
func (c *Company) Curves(of domain.Peril, measure curve.Measure) (gross, net []curve.Point) {
	p := c.peril(of).reader(measure)
	if p == nil || p.unusable != nil {
		return nil, nil
	}
	if p.basis != event.Net {
		gross = p.gross.chart(measure)
	}
	return gross, p.net.chart(measure)
}

// FactorOf names the figure by which one of a peril's runs in use is scaled.
func (c *Company) FactorOf(of domain.Peril, run domain.Seq) figure.Name {
	p := c.peril(of)
	for _, s := range slices.Concat(p.sources, p.reader(curve.AEP).sources) {
		if s.Seq == run {
			return s.name("factor")
		}
	}
	return p.name("factor")
}

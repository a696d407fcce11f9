package catastrophe

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/method"
)

// table is a loss table that remembers what has been read from it, since each
// reading is a pass over the whole table.
type table struct {
	*curve.Table
	points [2]map[int64]domain.Yen // by measure, and then by return period
	charts [2][]curve.Point
	means  []*big.Rat
}

func remembering(losses *curve.Table) *table {
	return &table{Table: losses, points: [2]map[int64]domain.Yen{{}, {}}}
}

// derived returns t itself if the losses made from it are the same, so that its readings are kept.
func (t *table) derived(losses *curve.Table, err error) (*table, error) {
	if losses == t.Table {
		return t, err
	}
	return remembering(losses), err
}

func (t *table) at(measure curve.Measure, period int64) (domain.Yen, bool) {
	if _, done := t.points[measure][period]; !done {
		point, ok := t.At(measure, period)
		if !ok {
			return 0, false
		}
		t.points[measure][period] = point.Loss
	}
	return t.points[measure][period], true
}

func (t *table) chart(measure curve.Measure) []curve.Point {
	if t.charts[measure] == nil {
		t.charts[measure] = t.Chart(measure)
	}
	return t.charts[measure]
}

func (t *table) segmentMeans() []*big.Rat {
	switch {
	case t.means != nil:
	case len(t.Segments()) == 1:
		t.means = []*big.Rat{big.NewRat(int64(t.Mean()), 1)}
	default:
		t.means = t.SegmentMeans()
	}
	return t.means
}

// table returns a run's losses as it recorded them.
func (b *Books) table(run *Run) (*table, error) {
	return b.remember([2]domain.Seq{run.Seq}, run.Table)
}

// joined returns the losses of a run together with those of its Flood.
func (b *Books) joined(run *Run) (*table, error) {
	if run.Flood == nil {
		return b.table(run)
	}
	return b.remember([2]domain.Seq{run.Seq, run.Flood.Seq}, func() (*curve.Table, error) {
		wind, err := b.tableOf(run, isWind)
		if err != nil {
			return nil, err
		}
		flood, err := b.tableOf(run.Flood, isFlood)
		if err != nil {
			return nil, err
		}
		return curve.Join(wind, flood, sharesYears(run, run.Flood))
	})
}

func (b *Books) tableOf(run *Run, taken func(curve.Segment) bool) (*curve.Table, error) {
	recorded, err := b.table(run)
	if err != nil {
		return nil, err
	}
	return recorded.Only(taken)
}

func sharesYears(wind, flood *Run) bool {
	return (wind.SameYears || flood.SameYears) && wind.Years == flood.Years
}

// remember makes the table of one run, or of two together, once.
func (b *Books) remember(runs [2]domain.Seq, build func() (*curve.Table, error)) (*table, error) {
	if b.tables[runs] == nil {
		losses, err := build()
		if err != nil {
			return nil, err
		}
		if b.tables == nil {
			b.tables = map[[2]domain.Seq]*table{}
		}
		b.tables[runs] = remembering(losses)
	}
	return b.tables[runs], nil
}

// portfolio is a peril's losses at one level of exposure, under one set of
// treaties. Dates that agree in all of these share it.
type portfolio struct {
	key        string
	gross, net *table
	cover      cover
	// unusable says why there are no losses.
	unusable *domain.Message
	// selections holds the losses of some of its segments, by which those are.
	selections map[string]*portfolio
}

// keptPortfolios is how many a peril's figures need on one date. No more are kept, since a table can be large.
const keptPortfolios = 2

func (b *Books) portfolio(p *peril) *portfolio {
	recorded, err := b.joined(p.Run)
	if err != nil {
		return b.unusable(err)
	}
	var factors []domain.Ratio
	for _, segment := range recorded.Segments() {
		factors = append(factors, p.sourceOf(segment).factors[segment])
	}
	key := fmt.Sprint(p.Seq, cmp.Or(p.Flood, p.Run).Seq, factors, seqsOf(p.treaties), usedOf(p.treaties))
	kept := b.portfolios[p.label]
	if i := slices.IndexFunc(kept, func(earlier *portfolio) bool { return earlier.key == key }); i >= 0 {
		return kept[i]
	}
	made, err := p.newPortfolio(recorded, factors)
	if err != nil {
		made = b.unusable(err)
	}
	made.key = key
	if b.portfolios == nil {
		b.portfolios = map[string][]*portfolio{}
	}
	b.portfolios[p.label] = append(slices.Clone(kept[max(len(kept)+1-keptPortfolios, 0):]), made)
	return made
}

// unusable returns a portfolio without losses. Any error but a refusal fails the whole derivation.
func (b *Books) unusable(err error) *portfolio {
	if fault, refused := errors.AsType[*domain.Fault](err); refused && fault.Kind == domain.Refused {
		return &portfolio{unusable: &fault.Message}
	}
	b.Fail(err)
	return &portfolio{unusable: &domain.Message{}}
}

func (p *peril) newPortfolio(recorded *table, factors []domain.Ratio) (_ *portfolio, err error) {
	made := new(portfolio)
	made.gross, err = recorded.derived(recorded.ScaleSegments(factors))
	if err != nil {
		return nil, err
	}
	made.cover, err = method.Pick(p.company.Method, method.TreatyTerms, p.newCover, p.newCover1)(made.gross)
	if err != nil {
		return nil, err
	}
	made.net, err = made.gross.derived(made.cover.Net(made.gross.Table))
	return made, err
}

// has reports whether any of the portfolio's segments is of a kind.
func (p *portfolio) has(kind func(curve.Segment) bool) bool {
	return p.unusable == nil && slices.ContainsFunc(p.net.Segments(), kind)
}

// only returns the peril with the losses of some segments alone. Treaties have acted on the whole of each event.
func (p *peril) only(wanted func(curve.Segment) bool) *peril {
	if !p.has(func(s curve.Segment) bool { return !wanted(s) }) {
		return p
	}
	key := fmt.Sprint(slices.DeleteFunc(p.net.Segments(), wanted))
	if p.selections == nil {
		p.selections = map[string]*portfolio{}
	}
	if p.selections[key] == nil {
		selection, err := p.portfolio.only(wanted)
		if err != nil {
			selection = p.company.Books.unusable(err)
		}
		p.selections[key] = selection
	}
	part := *p
	part.portfolio = p.selections[key]
	return &part
}

func (p *portfolio) only(wanted func(curve.Segment) bool) (_ *portfolio, err error) {
	selection := new(portfolio)
	selection.gross, err = p.gross.derived(p.gross.Only(wanted))
	if err != nil || p.net == p.gross {
		selection.net = selection.gross
		return selection, err
	}
	selection.net, err = p.net.derived(p.net.Only(wanted))
	return selection, err
}

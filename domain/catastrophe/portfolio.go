package catastrophe

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/method"
)

// table returns a run's losses as it recorded them.
func (b *Books) table(run *Run) (*table, error) {
	return b.remember([2]domain.Seq{run.Seq}, func() (*table, error) {
		return b.newTable(nil, fmt.Sprint("run ", run.Seq, run.Files, run.HasDetail()), run.Table)
	})
}

// joined returns the losses of a run together with those of its Flood.
func (b *Books) joined(run *Run) (*table, error) {
	if run.Flood == nil {
		return b.table(run)
	}
	return b.remember([2]domain.Seq{run.Seq, run.Flood.Seq}, func() (*table, error) {
		wind, err := b.tableOf(run, isWind)
		if err != nil {
			return nil, err
		}
		flood, err := b.tableOf(run.Flood, isFlood)
		if err != nil {
			return nil, err
		}
		sameYears := sharesYears(run, run.Flood)
		return wind.derived(fmt.Sprint("joined ", flood.id, sameYears), func(losses *curve.Table) (*curve.Table, error) {
			floods, err := flood.losses()
			if err != nil {
				return nil, err
			}
			return curve.Join(losses, floods, sameYears)
		})
	})
}

func (b *Books) tableOf(run *Run, taken func(curve.Segment) bool) (*table, error) {
	recorded, err := b.table(run)
	if err != nil {
		return nil, err
	}
	return recorded.only(taken)
}

func sharesYears(wind, flood *Run) bool {
	return (wind.SameYears || flood.SameYears) && wind.Years == flood.Years
}

// remember makes the table of one run, or of two together, once.
func (b *Books) remember(runs [2]domain.Seq, build func() (*table, error)) (*table, error) {
	if b.tables[runs] == nil {
		losses, err := build()
		if err != nil {
			return nil, err
		}
		if b.tables == nil {
			b.tables = map[[2]domain.Seq]*table{}
		}
		b.tables[runs] = losses
	}
	return b.tables[runs], nil
}

// portfolio is a peril's losses at one level of exposure, under one set of
// treaties. Dates that agree in all of these share it.
type portfolio struct {
	key        string
	gross, net *table
	cover      cover
	// terms is a hash of all that decides what the cover does.
	terms string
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
	for _, segment := range recorded.Segments {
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

func (p *peril) newPortfolio(recorded *table, factors []domain.Ratio) (*portfolio, error) {
	made, byTerms := new(portfolio), p.company.Method.Has(method.TreatyTerms)
	terms, err := json.Marshal(termsOf(p.treaties))
	if err != nil {
		return nil, err
	}
	made.terms = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(terms, p.Peril, usedOf(p.treaties), byTerms)))
	scale := func(losses *curve.Table) (*curve.Table, error) { return losses.ScaleSegments(factors) }
	made.gross, err = recorded.derived(fmt.Sprint("times ", factors), scale)
	if err != nil {
		return nil, err
	}
	made.cover, err = method.Pick(p.company.Method, method.TreatyTerms, p.newCover, p.newCover1)(made.gross)
	if err != nil {
		return nil, err
	}
	made.net, err = made.gross.derived("net of "+made.terms, made.cover.Net)
	return made, err
}

// meansCeded returns what each of the peril's treaties is expected to pay in a year.
func (p *peril) meansCeded() []domain.Yen {
	return reading(p.gross, "means ceded by "+p.terms, p.cover.MeansCeded)
}

// has reports whether any of the portfolio's segments is of a kind.
func (p *portfolio) has(kind func(curve.Segment) bool) bool {
	return p.unusable == nil && slices.ContainsFunc(p.net.Segments, kind)
}

// only returns the peril with the losses of some segments alone. Treaties have acted on the whole of each event.
func (p *peril) only(wanted func(curve.Segment) bool) *peril {
	if !p.has(func(s curve.Segment) bool { return !wanted(s) }) {
		return p
	}
	key := fmt.Sprint(slices.DeleteFunc(slices.Clone(p.net.Segments), wanted))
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
	selection.gross, err = p.gross.only(wanted)
	if err != nil || p.net == p.gross {
		selection.net = selection.gross
		return selection, err
	}
	selection.net, err = p.net.only(wanted)
	return selection, err
}

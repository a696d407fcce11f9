package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/reinsurance"
)

// scale1 gives every loss of the run one factor:
//
//	factor = sum insured on the base date / sum insured on the run's date
//
// It is 1 if the books then held none. Household earthquake cover is wholly
// ceded, so it is in neither sum.
func (s *source) scale1() {
	c, one := s.company, figure.Int(1)
	insured := func(on domain.Date) figure.Term {
		return c.Books.Sum(figure.Rows{Measure: figure.SumInsured, To: on, Peril: s.Peril, ExceptLine: domain.HouseholdQuake})
	}
	then := c.Sheet.Yen(s.name("exposure_then"), insured(s.Effective))
	now := c.Sheet.Yen(s.name("exposure_now"), insured(c.AsOf))
	s.growth = figure.If(then.Above(figure.Int(0)), now.Over(then), one)
	s.factor = c.Sheet.Factor(s.name("factor"), c.Entered.Choose(items.UnscaledRuns, one, s.growth).From(s.Seq))
	s.factors = map[curve.Segment]domain.Ratio{}
	for segment := range s.means {
		s.factors[segment] = ratioOf(s.factor)
	}
}

// newCover1 takes each event whole through three plain kinds of treaty.
func (p *peril) newCover1(*table) (cover, error) {
	programme, err := reinsurance.New(termsOf(p.treaties))
	return cover1{programme, len(p.treaties)}, err
}

type cover1 struct {
	*reinsurance.Programme
	treaties int
}

func (c cover1) MeansCeded(gross *curve.Table) (means []domain.Yen, err error) {
	for treaty := range c.treaties {
		ceded, err := c.Ceded(gross, treaty)
		if err != nil {
			return nil, err
		}
		means = append(means, ceded.Mean())
	}
	return means, nil
}

// coverOnBaseDate1 returns the treaties in force on the base date itself, as if none had been used.
func (c *Company) coverOnBaseDate1(against domain.Peril) []Treaty {
	return inForce(c.Books.Treaties, against, c.AsOf)
}

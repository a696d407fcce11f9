package catastrophe

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reinsurance"
)

// TreatiesInForce returns the cover against a peril that the risk figures assume. It leaves out
// cover for named policies that has no scope share, for which no run can give any credit.
func (c *Company) TreatiesInForce(against domain.Peril) []Treaty {
	return method.Pick(c.Method, method.CoverAhead, c.coverAhead, c.coverOnBaseDate1)(against)
}

// eve is the day before that whose cover the risk figures assume. It is the base date, unless CoverFrom is later.
func (c *Company) eve() domain.Date { return max(c.AsOf, c.CoverFrom-1) }

// coverAhead returns the treaties in force on the day after the base date, each with what actual disasters
// have used of it. A treaty that ends on the base date, and has no renewal in the books, is assumed afresh.
func (c *Company) coverAhead(against domain.Peril) []Treaty {
	treaties, next := c.Books.overRuns(), c.eve()+1
	ahead := coverOn(treaties, against, next)
	for i, t := range ahead {
		ahead[i].Used, _ = c.used(t, next).Yen()
	}
	for _, t := range inForce(treaties, against, c.eve()) {
		if t.Expiry == c.eve() && !isRenewed(t, treaties) {
			ahead = append(ahead, t)
		}
	}
	return ahead
}

// coverOn returns the treaties in force on a day, but for those that end on it because their renewal begins.
func coverOn(treaties []Treaty, against domain.Peril, day domain.Date) []Treaty {
	return slices.DeleteFunc(inForce(treaties, against, day), func(t Treaty) bool {
		return t.Expiry == day && t.Inception < day && isRenewed(t, begunBy(treaties, day))
	})
}

func begunBy(treaties []Treaty, day domain.Date) []Treaty {
	return slices.DeleteFunc(slices.Clone(treaties), func(t Treaty) bool { return t.Inception > day })
}

// used returns the running total of a treaty's layer in the year of its own that holds a date.
func (c *Company) used(t Treaty, on domain.Date) figure.Term {
	if c.Used == nil || !reinsurance.HasAnnualTerms(t.Treaty) {
		return figure.Int(0)
	}
	return c.Used(t, reinsurance.YearOf(t.Treaty, on))
}

// isRenewed reports whether a later treaty takes t's place. That is one of its name, or one of its kind
// over the same losses that begins as t ends, either under a name that was not in use before or over t's own band of loss.
func isRenewed(t Treaty, treaties []Treaty) bool {
	isNewName := func(later Treaty) bool {
		return !slices.ContainsFunc(treaties, func(other Treaty) bool {
			return other.Treaty.Treaty == later.Treaty.Treaty && other.Inception < later.Inception && other.Expiry >= t.Inception
		})
	}
	return slices.ContainsFunc(treaties, func(later Treaty) bool {
		if later.Inception < t.Expiry || later.Seq == t.Seq || !reinsurance.SharePeril(later.Treaty, t.Treaty) {
			return false
		}
		follows := later.Kind == t.Kind && later.Inception <= t.Expiry+1 && reinsurance.ShareLosses(later.Treaty, t.Treaty)
		replaces := follows && (isNewName(later) || len(reinsurance.Overlaps(later.Treaty, t.Treaty)) > 0)
		return replaces || later.Treaty.Treaty == t.Treaty.Treaty
	})
}

// overRuns returns the treaties of every date that could take something from a run.
func (b *Books) overRuns() []Treaty {
	if b.general == nil {
		b.general = []Treaty{}
		for _, t := range b.Treaties {
			if !onlyForClaims(t) {
				b.general = append(b.general, t)
			}
		}
	}
	return b.general
}

func onlyForClaims(t Treaty) bool {
	return reinsurance.NamesPolicies(t.Treaty) && t.ScopeShare.IsZero()
}

func inForce(treaties []Treaty, against domain.Peril, on domain.Date) (found []Treaty) {
	recorded := map[*event.Treaty]Treaty{}
	for _, t := range treaties {
		recorded[t.Treaty] = t
	}
	for _, t := range reinsurance.InForce(termsOf(treaties), against, on) {
		found = append(found, recorded[t])
	}
	return found
}

// afterUse cites what actual disasters have used of some treaties.
func (c *Company) afterUse(term figure.Term, treaties []Treaty) figure.Term {
	for _, t := range treaties {
		if t.Used != 0 {
			term = term.Because(c.used(t, c.eve()+1).Above(figure.Int(0)))
		}
	}
	return term
}

// onFreshCover returns the peril as it would be if none of its treaties had been used. p may be nil.
func (p *peril) onFreshCover() *peril {
	if p == nil || !slices.ContainsFunc(p.treaties, func(t Treaty) bool { return t.Used != 0 }) {
		return p
	}
	fresh := *p
	fresh.treaties = slices.Clone(p.treaties)
	for i := range fresh.treaties {
		fresh.treaties[i].Used = 0
	}
	fresh.portfolio = p.company.Books.portfolio(&fresh)
	fresh.annual = p.annual.onFreshCover()
	return &fresh
}

// recordFreshCover records what the 70-year loss would be if no cover had been used.
func (c *Company) recordFreshCover(wind *peril) {
	if c.Method.Has(method.CoverAhead) && len(c.Books.Treaties) > 0 {
		c.Sheet.Yen("limit70.fresh_cover", c.at70Years(wind.onFreshCover().netAt))
	}
}

func termsOf(treaties []Treaty) (terms []*event.Treaty) {
	for _, t := range treaties {
		terms = append(terms, t.Treaty)
	}
	return terms
}

func seqsOf(treaties []Treaty) (seqs []domain.Seq) {
	for _, t := range treaties {
		seqs = append(seqs, t.Seq)
	}
	return seqs
}

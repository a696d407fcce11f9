package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
)

// checkRuns warns of what the runs in use leave out, and of runs that do not go together. p may be nil.
func (p *peril) checkRuns() {
	if p == nil {
		return
	}
	p.annual.checkRuns()
	p.checkCover()
	c := p.company
	for _, s := range p.sources {
		if c.Method.Has(method.RunScaling) {
			s.checkExposures()
		}
		if c.Method.Has(method.RunParts) {
			s.checkLimits()
			s.checkReplaced()
		}
	}
	if !c.Method.Has(method.RunParts) || len(p.sources) == 0 {
		return
	}
	first := p.sources[0]
	if len(p.sources) == 1 {
		if first.Part != 0 {
			first.warn(domain.Code("calc.run_only_" + first.Part.String()))
		}
		return
	}
	flood := p.sources[1]
	other := domain.Number("other", flood.Seq)
	if !first.Tells(domain.Wind) {
		first.warn("calc.flood_perhaps_twice", other)
	}
	if first.Tells(domain.Flood) && flood.Adoption == 0 {
		first.warn("calc.flood_replaced", other)
	}
	if first.Basis != flood.Basis {
		first.warn("calc.runs_on_two_bases", other, domain.Word("basis", p.basis.Label()))
	}
	switch {
	case sharesYears(first.Run, flood.Run):
	case first.SameYears || flood.SameYears:
		first.warn("calc.runs_cannot_share_years", other)
	default:
		first.warn("calc.runs_independent", other)
	}
}

// checkLimits says what a run cannot give, by the form in which it came.
func (s *source) checkLimits() {
	if s.Basis == event.BeforeCat {
		s.warn("calc.run_before_cat")
	}
	reach := s.recorded.Reach
	if !reach.Listed() {
		return
	}
	longest := domain.Count("longest", reach.Longest)
	s.warn("calc.run_listed", domain.Count("shortest", reach.Shortest), longest)
	if !reach.Lacks[curve.OEP] && figure.Int(reach.Longest).Below(s.company.rule("check.curve_reach")).Holds() {
		s.warn("calc.curve_ends_early", longest)
	}
}

// checkReplaced warns if a run's 70-year loss is far from that of the run from which it took over, after allowing for
// the cover's growth between them. It does so in the run's first quarter, and for as long as the other would be fresh.
func (s *source) checkReplaced() {
	c, old := s.company, s.Replaced
	if old == nil || s.Peril != domain.WindFlood || s.Adoption != 0 {
		return
	}
	if s.Effective < c.AsOf.PriorQuarterEnd() && c.isOld(old) {
		return
	}
	before, now := c.recorded70(old), c.recorded70(s.Run)
	largest := s.largestLine()
	expected := before
	if then, since := largest.insured(old.Effective, 0), largest.insured(s.Effective, 0); isPositive(then) && isPositive(since) {
		expected = before.Times(since).Over(then)
	}
	most := expected.Times(c.rule("check.run_moved"))
	if now.Minus(expected).Above(most).Holds() || expected.Minus(now).Above(most).Holds() {
		from, _ := before.Yen()
		to, _ := now.Yen()
		s.warn("calc.run_moved", domain.Number("other", old.Seq), domain.Value("before", from), domain.Value("after", to))
	}
}

// recorded70 returns a run's own 70-year occurrence loss, which is missing if it has none.
func (c *Company) recorded70(run *Run) figure.Term {
	recorded, err := c.Books.table(run)
	if err != nil {
		c.Books.Fail(err)
		return figure.Term{}
	}
	period, _ := c.rule("limit.return_period").Yen()
	loss, ok := recorded.at(curve.OEP, int64(period))
	if !ok {
		return figure.Term{}
	}
	return figure.Int(loss)
}

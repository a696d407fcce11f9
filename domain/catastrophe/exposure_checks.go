package catastrophe

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
)

func factorArg(factor figure.Term) domain.Arg {
	return domain.Text("factor", factor.Rat().FloatString(3))
}

func percentArg(share *big.Rat) domain.Arg {
	return domain.Text("share", new(big.Rat).Mul(share, big.NewRat(100, 1)).FloatString(0)+"%")
}

// checkGrowth warns if the sum insured has moved far since the run, and blocks a filing if too far to believe.
func (s *source) checkGrowth() {
	c, one := s.company, figure.Int(1)
	measures := []figure.Term{s.growth}
	if c.Method.Has(method.RunScaling) && !c.Entered.Is(items.UnscaledRuns) {
		if s.ranOff {
			s.warn("calc.run_cover_ended", domain.Value("date", c.AsOf))
			return
		}
		measures = append(measures, s.factor)
		if factor, found := outside(measures, c.rule("check.least_factor"), c.rule("check.greatest_factor")); found {
			s.warn("calc.run_factor_implausible", factorArg(factor))
			return
		}
	}
	tolerance := c.Entered.Setting(items.ExposureTolerance)
	if factor, found := outside(measures, one.Minus(tolerance), one.Plus(tolerance)); found {
		s.warn("calc.run_exposure_moved", factorArg(factor))
	}
}

// outside returns the first of the factors that is not between two bounds.
func outside(factors []figure.Term, least, greatest figure.Term) (figure.Term, bool) {
	for _, factor := range factors {
		if factor.Below(least).Holds() || factor.Above(greatest).Holds() {
			return factor, true
		}
	}
	return figure.Term{}, false
}

// checkExposures warns of changes in the cover that the factors cannot follow.
func (s *source) checkExposures() {
	c := s.company
	for _, e := range s.exposures {
		line := domain.Word("line_label", cmp.Or(e.line, domain.Fire).Label())
		switch {
		case e.since != s.Effective:
			s.warn("calc.run_before_cover", line, domain.Value("effective", s.Effective), domain.Value("date", e.since))
		case !isPositive(e.then) && s.Effective != c.AsOf:
			s.warn("calc.run_unscaled", line)
		}
	}
	fire := exposure{source: s, line: domain.Fire}
	if len(s.Lines) > 0 && len(s.segmentsOf(domain.Fire)) == 0 && isPositive(fire.insured(c.AsOf, 0)) {
		s.warn("calc.run_without_fire")
	}
	// A small line's cover can move a long way and change little, so only the largest is looked at.
	largest := s.largestLine()
	if !isPositive(largest.then) || !isPositive(largest.now) {
		return
	}
	tooFar := func(share *big.Rat) bool {
		most := c.rule("check.mix_moved")
		return most.Known() && share.Cmp(most.Rat()) > 0
	}
	placed := s.ByPrefecture && !c.Entered.Is(items.UnscaledRuns)
	if moved := largest.movedOutside(); placed && tooFar(moved) {
		s.warn("calc.run_new_places", percentArg(moved))
	}
	// An earthquake model may rightly find no loss in a prefecture, but wind reaches them all.
	if lacking := largest.shareInPlacesLacked(); s.Peril == domain.WindFlood && s.Part != domain.Flood && tooFar(lacking) {
		s.warn("calc.run_lacks_places", percentArg(lacking))
	}
	if moved := largest.movedBetweenZones(); !placed && tooFar(moved) {
		s.warn("calc.run_mix_moved", percentArg(moved))
	}
}

// largestLine returns the cover behind the greatest part of the run's expected loss.
func (s *source) largestLine() *exposure {
	return slices.MaxFunc(s.exposures, func(a, b *exposure) int { return a.mean.Cmp(b.mean) })
}

// shareInPlacesLacked returns the share of the sum insured, on the run's date, in prefectures for which the run has no losses.
// It is 0 if some of the line's losses name no prefecture, since they may be those.
func (e *exposure) shareInPlacesLacked() *big.Rat {
	share, has := new(big.Rat), map[domain.Prefecture]bool{}
	for _, segment := range e.segmentsOf(e.line) {
		has[segment.Prefecture] = true
	}
	for _, place := range domain.Prefectures() {
		if !has[0] && !has[place] {
			share.Add(share, e.insured(e.since, place).Over(e.then).Rat())
		}
	}
	return share
}

// movedOutside returns the rise in the share of the sum insured that no prefecture's factor follows.
func (e *exposure) movedOutside() *big.Rat {
	followedThen, followedNow := new(big.Rat), new(big.Rat)
	segments := slices.CompactFunc(e.segmentsOf(e.line), func(a, b curve.Segment) bool { return a.Prefecture == b.Prefecture })
	for _, segment := range segments {
		if then := e.insured(e.since, segment.Prefecture); segment.Prefecture != 0 && isPositive(then) {
			followedThen.Add(followedThen, then.Over(e.then).Rat())
			followedNow.Add(followedNow, e.insured(e.company.AsOf, segment.Prefecture).Over(e.now).Rat())
		}
	}
	return followedThen.Sub(followedThen, followedNow)
}

// movedBetweenZones returns the share of the sum insured that would have to change zones to bring back the mix
// that the run describes. Cover in no known prefecture is left out.
func (e *exposure) movedBetweenZones() *big.Rat {
	then, now := e.zoneShares(e.since), e.zoneShares(e.company.AsOf)
	moved := new(big.Rat)
	for zone := 0; then != nil && zone < len(now); zone++ {
		if gain := now[zone].Sub(now[zone], then[zone]); gain.Sign() > 0 {
			moved.Add(moved, gain)
		}
	}
	return moved
}

// zoneShares returns nil if no cover is in a known prefecture.
func (e *exposure) zoneShares(on domain.Date) []*big.Rat {
	shares, total := make([]*big.Rat, rules.Zones+1), new(big.Rat)
	for zone := range shares {
		shares[zone] = new(big.Rat)
	}
	for _, place := range domain.Prefectures() {
		assigned, _ := e.company.rule(rules.Of("zone", place)).Yen()
		zone, insured := shares[min(max(assigned, 0), rules.Zones)], e.insured(on, place).Rat()
		zone.Add(zone, insured)
		total.Add(total, insured)
	}
	if total.Sign() <= 0 {
		return nil
	}
	for _, share := range shares {
		share.Quo(share, total)
	}
	return shares
}

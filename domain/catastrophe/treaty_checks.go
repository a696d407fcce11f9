package catastrophe

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
)

// checkTreaties raises the findings about the cover that the risk figures assume.
func (c *Company) checkTreaties() {
	var applied []Treaty
	for _, against := range domain.Perils() {
		if p := c.peril(against); p != nil && p.hasGross() {
			applied = append(applied, p.treaties...)
			c.checkLapses(p)
			c.checkNamedPolicies(p)
		}
		// The first is the cover of the risk figures, and the second that of the latest claims.
		c.checkDoubles(c.TreatiesInForce(against))
		c.checkDoubles(coverOn(c.Books.overRuns(), against, c.AsOf))
	}
	for _, t := range applied {
		c.checkUse(t)
		c.checkAgainstCurves(t)
	}
	c.checkAssumedRenewals(applied)
	c.checkSharedLimits(applied)
}

// checkSharedLimits finds an annual limit on which the runs of several perils each count in full. applied lists a treaty once for each.
func (c *Company) checkSharedLimits(applied []Treaty) {
	for i, t := range applied {
		_, limited := reinsurance.CoverLeft(t.Treaty, 0)
		if limited && slices.Contains(seqsOf(applied[:i]), t.Seq) {
			c.warnOf(t, "reinsurance.shared_limit")
		}
	}
}

// checkAssumedRenewals names the treaties that end on the base date, and are assumed afresh.
func (c *Company) checkAssumedRenewals(applied []Treaty) {
	var unused, used []string
	for _, t := range applied {
		if t.Expiry == c.eve() && isPositive(c.used(t, c.eve())) {
			used = append(used, t.Treaty.Treaty)
		} else if t.Expiry == c.eve() {
			unused = append(unused, t.Treaty.Treaty)
		}
	}
	warn := func(code domain.Code, names []string) {
		if len(names) > 0 {
			slices.Sort(names)
			c.Sheet.Warn(domain.Say(code, domain.Text("treaty", strings.Join(slices.Compact(names), ", ")), domain.Value("date", c.eve())))
		}
	}
	warn("reinsurance.renewal_assumed_after_loss", used)
	warn("reinsurance.renewal_assumed", unused)
}

func (c *Company) warnOf(t Treaty, code domain.Code, args ...domain.Arg) {
	c.Sheet.Warn(domain.Say(code, append(args, domain.Text("treaty", t.Treaty.Treaty))...))
}

// checkLapses finds a treaty that ended within the last year and was not renewed, while others go on.
func (c *Company) checkLapses(p *peril) {
	if len(c.TreatiesInForce(p.Peril)) == 0 {
		return // Check says that they have all expired
	}
	treaties := c.Books.overRuns()
	for _, t := range treaties {
		if !t.Perils.Covers(p.Peril) || t.Expiry >= c.eve() || t.Expiry < c.eve().MonthEnd(-12) {
			continue
		}
		if !isRenewed(t, begunBy(treaties, c.eve()+1)) {
			c.warnOf(t, "reinsurance.lapsed", domain.Value("date", t.Expiry))
		}
	}
}

// checkNamedPolicies says, once for them all, that cover for named policies gets no credit.
func (c *Company) checkNamedPolicies(p *peril) {
	var named []Treaty
	for _, t := range c.Books.Treaties {
		if t.Inception <= c.eve()+1 && c.eve() < t.Expiry+1 && t.Perils.Covers(p.Peril) && onlyForClaims(t) {
			named = append(named, t)
		}
	}
	if len(named) > 0 && p.basis == event.Gross {
		c.warnOf(named[0], "reinsurance.named_policies", domain.Count("count", len(named)), domain.Word("peril", p.Peril.Label()))
	}
}

// checkDoubles finds treaties in force together that recover the same yen of a loss, which few programmes allow.
func (c *Company) checkDoubles(inForce []Treaty) {
	treaties := termsOf(inForce)
	for i, t := range treaties {
		unordered := func(earlier *event.Treaty) bool { return reinsurance.Unordered(earlier, t) }
		if at := slices.IndexFunc(treaties[:i], unordered); at >= 0 {
			c.warnOf(inForce[at], "reinsurance.same_priority", domain.Text("other", t.Treaty))
		}
	}
	for _, set := range reinsurance.Overlaps(treaties...) {
		names := make([]string, len(set))
		for i, t := range set {
			names[i] = t.Treaty
		}
		c.Sheet.Warn(domain.Say("reinsurance.layers_overlap", domain.Text("treaties", strings.Join(names, ", "))))
	}
}

// checkUse finds a treaty that disasters have left with less than one whole limit.
func (c *Company) checkUse(t Treaty) {
	_, limit := t.Layer()
	fresh, limited := reinsurance.CoverLeft(t.Treaty, 0)
	if left, _ := reinsurance.CoverLeft(t.Treaty, t.Used); limited && left < min(fresh, cmp.Or(limit, fresh)) {
		c.warnOf(t, "reinsurance.cover_used", domain.Value("left", left), domain.Value("date", t.Expiry))
	}
}

// checkAgainstCurves finds a layer over the whole portfolio that no modelled loss reaches, or that is tiny
// beside them. Either is most likely a slip of units. Without a run of each peril that it covers, less can be said.
func (c *Company) checkAgainstCurves(t Treaty) {
	if !t.Kind.IsCatastrophe() || t.Scope != nil || t.Part != 0 || !t.ScopeShare.IsZero() || !t.Ceded.IsZero() {
		return
	}
	var largest domain.Yen
	allowance := domain.Yen(1)
	for _, against := range []domain.Peril{domain.WindFlood, domain.Earthquake} {
		if loss := c.peril(against).remoteLoss(t); t.Perils.Covers(against) && loss == 0 {
			allowance = 100
		} else if t.Perils.Covers(against) {
			largest = max(largest, loss)
		}
	}
	if largest == 0 {
		return
	}
	args := []domain.Arg{domain.Value("attachment", t.Attachment), domain.Value("loss", largest)}
	least, _ := figure.Int(largest).Times(c.rule("check.least_layer")).Yen()
	if t.Attachment/allowance >= largest {
		c.warnOf(t, "reinsurance.above_curve", args...)
	} else if bottom := cmp.Or(t.Attachment, t.Limit); bottom > 0 && bottom < least || t.Limit > 0 && t.Limit < least {
		c.warnOf(t, "reinsurance.below_curve", append(args, domain.Value("limit", t.Limit))...)
	}
}

// remoteYears is the return period of the loss against which a layer is measured, if the run is that long.
const remoteYears = 1000

// remoteLoss returns a very rare gross loss, of an event or of a year as the treaty counts it, or 0 if there is none. p may be nil.
func (p *peril) remoteLoss(t Treaty) domain.Yen {
	measure := curve.OEP
	if t.Kind == event.AggregateXL {
		measure = curve.AEP
	}
	p = p.reader(measure)
	if p == nil || !p.hasGross() {
		return 0
	}
	loss, _ := p.gross.at(measure, min(remoteYears, cmp.Or(p.gross.Reach.Longest, p.gross.Years)))
	return loss
}

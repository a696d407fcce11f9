package plausible

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// LargeRow is an exposure or claim that stood out in its import, and still counts on the base date.
type LargeRow struct {
	event.LargeRow
	Import domain.Seq
	Place  domain.Place
	// Insured finds its policy's sum insured on its line, or 0 if that is not known.
	Insured func() domain.Yen
}

func (r LargeRow) say(code domain.Code, args ...domain.Arg) domain.Message {
	return domain.Say(code, append(args, domain.Text("id", r.ID), domain.Value("amount", r.Amount),
		domain.Value("typical", r.Typical), domain.Number("import", r.Import))...).At(r.Place)
}

func (c *Company) dwarfsTheRest(r LargeRow) bool {
	return atLeast(figure.Int(r.Amount), c.threshold("outlier").Times(figure.Int(r.Next)))
}

// CheckExposure doubts a location that dwarfs all others, and is check.large_row of its line's sum insured.
func (c *Company) CheckExposure(r LargeRow, lineInsured domain.Yen) {
	large := atLeast(figure.Int(r.Amount), c.threshold("large_row").Times(figure.Int(lineInsured)))
	if large && c.dwarfsTheRest(r) && r.Insured() >= r.Amount {
		c.Sheet.Warn(r.say("check.large_exposure"))
	}
}

// CheckClaim doubts a claim of check.large_row of its line's premiums that its policy could not
// have paid or, if the policy is not known, that dwarfs all others. The company's share of household
// earthquake claims comes as one sum with no policy, and is set against the burden instead.
func (c *Company) CheckClaim(r LargeRow) {
	amount, premiums := figure.Int(r.Amount), c.annualised(c.entry(items.NetPremiumsWritten, r.Line))
	if amount.Below(c.threshold("large_row").Times(premiums.Term)).Holds() && !c.isMaterial(amount) {
		return
	}
	share := c.threshold("claim_to_insured").Times(c.Sheet.Term("burden.company"))
	switch insured := r.Insured(); {
	case insured == 0 && r.Line == domain.HouseholdQuake && atLeast(share, amount):
	case insured == 0 && c.dwarfsTheRest(r):
		c.Sheet.Warn(r.say("check.large_claim"))
	case insured > 0 && amount.Above(c.threshold("claim_to_insured").Times(figure.Int(insured))).Holds():
		c.Sheet.Warn(r.say("check.claim_above_insured", domain.Value("insured", insured), domain.Text("policy", r.Policy)))
	}
}

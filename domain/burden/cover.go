package burden

import (
	"cmp"
	"math/bits"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
)

// Cover applies the legal terms of household earthquake insurance to single
// contracts. It is safe for concurrent use.
type Cover struct{ Rules *rules.Book }

// Amount returns what a loss grade pays, under the terms of the day on which the
// contract began. If that is not known (0), it takes the grade's latest terms on
// the day of the claim.
func (c Cover) Amount(grade domain.Grade, sumInsured domain.Yen, inception, claimed domain.Date) (domain.Yen, error) {
	id := rules.Of("grade", grade)
	rule, ok := c.Rules.InForce(id, inception)
	if inception == 0 {
		rule, ok = c.Rules.Latest(id, claimed)
	}
	if !ok {
		return 0, domain.Refuse("calc.grade_not_in_contract", domain.Value("grade", grade),
			domain.Value("date", cmp.Or(inception, claimed)))
	}
	amount, _ := figure.Int(sumInsured).Times(figure.Exact(rule.Value)).Yen()
	return amount, nil
}

// Outside reports whether household earthquake cover breaks the limits of the
// day on which it began: the most for a building or for contents and, where the
// fire sum insured is given, the least and greatest share of that. Cover held
// down by the limit may be below the least share.
func (c Cover) Outside(e *event.Exposure) bool {
	if e.Line != domain.HouseholdQuake || e.SumInsured <= 0 {
		return false
	}
	day, id := cmp.Or(e.Inception, e.Effective), domain.RuleID("cover.building_limit")
	if e.Use == event.UseContents {
		id = "cover.contents_limit"
	}
	atLimit := false
	if limit, ok := c.Rules.InForce(id, day); ok {
		against := compare(e.SumInsured, limit.Value, 1)
		if against > 0 {
			return true
		}
		atLimit = against == 0
	}
	if e.FireSumInsured <= 0 {
		return false
	}
	if most, ok := c.Rules.InForce("cover.greatest_share", day); ok && compare(e.SumInsured, most.Value, e.FireSumInsured) > 0 {
		return true
	}
	least, ok := c.Rules.InForce("cover.least_share", day)
	return ok && !atLimit && compare(e.SumInsured, least.Value, e.FireSumInsured) < 0
}

// compare sets amount against share × of, exactly and without allocating. None may be negative.
func compare(amount domain.Yen, share domain.Ratio, of domain.Yen) int {
	num, den := share.Terms()
	leftHigh, leftLow := bits.Mul64(uint64(amount), uint64(den))
	rightHigh, rightLow := bits.Mul64(uint64(of), uint64(num))
	return cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
}

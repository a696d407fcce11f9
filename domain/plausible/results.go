package plausible

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// checkResults says so if a result itself calls for a decision.
func (c *Company) checkResults() {
	of := func(part string) figure.Term { return c.Sheet.Term(figure.Name(c.Statutory + "." + part)) }
	document := c.Sheet.Document()
	shown, _ := document.Figure(figure.Name(c.Statutory + ".ratio"))
	floor := c.Rules.Term(domain.RuleID(c.Statutory+".floor0"), c.AsOf)
	if category, known := of("category").Yen(); known && floor.Known() && !c.Entered.Is(items.IsJER) {
		args := []domain.Arg{
			domain.Word("label", domain.Code("check.ratio_"+c.Statutory)),
			domain.Text("ratio", domain.Grouped(shown.Value.String())+"%"), percent("floor", floor),
		}
		if category > 0 {
			c.Sheet.Warn(domain.Say("check.corrective_action", append(args, domain.Number("category", category))...))
		} else if of("ratio").Below(floor.Times(c.threshold("near_floor")).Times(figure.Int(100))).Holds() {
			c.Sheet.Warn(domain.Say("check.near_corrective_action", append(args, yen("headroom", of("headroom")))...))
		}
	}

	// A shortfall without a running plan has a finding of its own.
	shortfall := c.Sheet.Term("reserve.fire.shortfall")
	for _, warning := range document.Warnings {
		if warning.Code == "calc.no_plan" || warning.Code == "calc.plan_ended" {
			return
		}
	}
	limit := c.Sheet.Term("limit70.fire") // which only a run by line has
	if !limit.Known() {
		limit = c.Sheet.Term("limit70.net")
	}
	if shortfall.Above(zero).Holds() {
		c.Sheet.Warn(domain.Say("check.shortfall", yen("shortfall", shortfall), yen("limit", limit)))
	}
}

package finding

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// NeedsDecision reports whether a finding is about the company itself, and calls on its board to act: to raise capital,
// provide more, notify the agency or buy cover. Any other serious finding is a doubt about the inputs or the models.
func (f Finding) NeedsDecision() bool {
	return slices.Contains([]domain.Code{
		"check.corrective_action", "check.near_corrective_action", "calc.standard_repealed",
		"check.shortfall", "calc.no_plan", "calc.plan_ended", "calc.plan_restarted", "calc.unearned_short", "calc.household_exhausted",
		"calc.provision_below_minimum", "calc.short_term_provision_low", "calc.provision_to_notify", "calc.provision_above_ceiling",
		"calc.drawdown_not_standard", "calc.closing_overtaken", "input_estimates.large",
		"calc.treaties_expired", "reinsurance.lapsed", "reinsurance.cover_used", "reinsurance.renewal_assumed_after_loss",
	}, f.Code)
}

package rules

import (
	"slices"

	"github.com/isewan/isewan/domain/items"
)

// thresholds are the rules of the checks in package plausible.
var thresholds = slices.Concat(
	each(items.Proportion,
		"check.loss_to_insured", "check.absurd_loss_ratio", "check.near_floor", "check.material", "check.main_line",
		"check.large_row", "check.claim_to_insured",
	),
	between(2, 1_000_000, each(items.Count, "check.jump", "check.absurd", "check.reserve_to_ceiling", "check.outlier")),
	family(items.Proportion, "check.least", "range",
		"premiums", "general_risk", "asset_risk", "wind_to_insured", "wind_to_premiums", "fire_catastrophe", "kanto", "loss_ratio",
		"reserve", "household_reserve", "unearned_premium", "annual_cost", "earned_premium", "eligible_capital", "reserve_rate",
		"reserve_cap_ratio", "assumed_interest_rate", "tax_rate", "year_to_date", "pace", "twelve_months", "earned_in_year",
		"modelled", "alike",
	),
	family(items.Proportion, "check.most", "range",
		"premiums", "general_risk", "asset_risk", "retained_earnings", "subordinated_debt", "wind_to_insured", "catastrophe",
		"fund", "kanto", "expected_loss", "loss_ratio", "reserve", "household_reserve", "household_income", "unearned_premium",
		"annual_cost", "earned_premium", "eligible_capital", "slight", "small", "medium", "large", "reserve_rate",
		"reserve_cap_ratio", "assumed_interest_rate", "tax_rate", "pace", "pace_in_year",
	),
)

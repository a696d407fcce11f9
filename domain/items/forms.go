package items

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Row is a row of the ESR's forms, or an amount behind one. The row "tier1" is entered as
// the item esr_tier1, recorded as the figure esr.tier1, and worded as form.tier1.
type Row string

// Item returns the item by which the row is entered.
func (r Row) Item() domain.Item { return domain.Item("esr_" + r) }

// In returns the row's cell in a column, or under a scenario.
func (r Row) In(column Row) Row { return r + "_" + column }

// BalanceRows returns the rows of form 4, the economic balance sheet, as far as they are known.
func BalanceRows() []Row {
	return []Row{
		"assets", "intangibles", "reinsurance_recoverable", "liabilities", "insurance_liabilities", "current_estimate", "moce",
		"reserves_in_liabilities", "other_liabilities", "other_reserves", "price_reserve", "net_assets", "share_capital",
		"capital_surplus", "retained_earnings", "regulatory_reserves", "comprehensive_income", "adjustment",
	}
}

// LiabilitySteps returns the columns of form 6, which lead from the accounts to economic value.
func LiabilitySteps() []Row {
	return []Row{"book", "gross_up", "non_economic", "economic_assumptions", "other_differences"}
}

// Scenarios returns the columns of form 7, the sensitivities.
func Scenarios() []Row {
	return []Row{
		"yen_rates_up", "yen_rates_down", "dollar_rates_up", "dollar_rates_down", "ufr_down", "equities_down", "yen_up",
	}
}

// ScenarioRows returns the amounts of form 7, which follow its ratio.
func ScenarioRows() []Row {
	return []Row{
		"eligible_capital", "assets", "current_estimate", "moce", "other_liabilities", "net_assets", "required_capital", "life", "market",
	}
}

func formItems() []Spec {
	amount, signed := Spec{}, Spec{signed: true}
	byLine := Spec{Lines: ByLine}
	setting, ratio := Spec{Kind: Flag, Life: Carried}, Spec{Kind: Multiple, Life: Carried}
	return slices.Concat(
		// Form 2.
		rows(signed, "tier1", "tier1_basic"),
		rows(amount, "tier1_unlimited", "tier1_limited"),
		rows(signed, "tier1_other", "tier1_retained", "tier1_surplus", "tier1_comprehensive"),
		rows(amount, "tier1_contributions"),
		rows(signed, "tier1_adjustment"),
		rows(amount,
			"tier1_deductions", "deducted_intangibles", "deducted_tax_assets", "deducted_pension", "tier1_reciprocal", "tier1_own",
			"ineligible_reinsurance", "encumbered",
		),
		rows(signed, "tier2"),
		rows(amount,
			"tier2_basic", "tier2_instruments", "tier1_over_limit", "tier2_paid", "tier2_unpaid", "tier2_other", "tier2_surplus",
			"tier2_encumbered", "tier2_basket", "tier2_deductions", "tier2_reciprocal", "tier2_own", "tier2_over_limit",
		),

		// Form 3.
		rows(amount, "mortality", "longevity", "morbidity", "lapse", "expense"),
		rows(signed, "life_actions"),
		rows(amount,
			"liability_class", "motor_class", "property_class", "other_class", "natural_catastrophe", "other_natural",
			"other_catastrophe",
		),
		rows(signed, "catastrophe_actions"),
		rows(amount, "interest", "spread", "equity", "property", "currency", "concentration"),
		rows(signed, "market_actions"),
		rows(amount, "management_excess", "diversification", "required_before_tax", "required_capital"),

		// What the risks are derived from, and the totals of form 6.
		rows(byLine,
			"liability_premium_risk", "liability_reserve_risk", "motor_premium_risk", "motor_reserve_risk", "property_premium_risk",
			"property_reserve_risk", "other_premium_risk", "other_reserve_risk",
		),
		rows(amount,
			"non_life_japan", "non_life_eea", "non_life_north_america", "non_life_china", "non_life_developed", "non_life_emerging",
		),
		rows(signed, "premiums_eea", "premiums_north_america", "premiums_elsewhere"),
		rows(setting, "areas_independent"),
		rows(amount, "trade_credit_investment", "trade_credit_speculative", "trade_credit_unrated"),
		rows(ratio, "trade_credit_worst_ratio"),
		rows(amount, "other_surety"),
		rows(setting, "spread_down"),
		rows(amount,
			"holdings_developed", "holdings_developed_infrastructure", "holdings_emerging", "holdings_emerging_infrastructure",
			"holdings_other_equity", "holdings_hybrid_1_2", "holdings_hybrid_3", "holdings_hybrid_4", "holdings_hybrid_5",
			"holdings_hybrid_lower", "equity_volatility", "holdings_property", "mortgage_guarantee", "premiums", "prior_premiums",
			"without_actions", "discretionary_benefits",
		),
		rows(signed, "product_liabilities", "unexpired", "incurred"),

		cells(Spec{signed: true, Lines: ByLine}, []Row{"unexpired", "incurred"}, LiabilitySteps()...),
		cells(signed, BalanceRows(), "book", "reclassified", "economic"),
		cells(Spec{Kind: Multiple, most: 100}, []Row{"ratio"}, Scenarios()...),
		cells(signed, ScenarioRows(), Scenarios()...),
	)
}

func (r Row) code() domain.Code { return domain.Code("form." + r) }

func rows(like Spec, all ...Row) (specs []Spec) {
	for _, row := range all {
		like.Name, like.label = row.Item(), row.code()
		specs = append(specs, like)
	}
	return specs
}

// cells makes an item of each row in each column. A row's economic value goes by the row's own name.
func cells(like Spec, all []Row, columns ...Row) (specs []Spec) {
	for _, row := range all {
		for _, column := range columns {
			like.Name, like.label = row.In(column).Item(), row.code().Qualified(column.code())
			if column == "economic" {
				like.Name = row.Item()
			}
			specs = append(specs, like)
		}
	}
	return specs
}

// Caption returns the code of the name of the figure esr.ROW, and whether the forms word it.
func (r Row) Caption() (domain.Code, bool) {
	if row, revalued := strings.CutSuffix(string(r), "_revalued"); revalued {
		return Row(row).code().Qualified("form.revalued"), true
	}
	spec, _ := Find(r.Item())
	return spec.label, spec.label != ""
}

package finding

import "github.com/isewan/isewan/domain"

// unlisted stands for every code that the table does not name, and "area.*" for the other codes of one area.
const unlisted domain.Code = "*"

// table gives each warning its severity and, by its place, its rank. A missing input is blocking, and comes before them all.
var table = []struct {
	severity Severity
	codes    []domain.Code
}{
	// What cannot be true.
	{Blocking, []domain.Code{
		"calc.run_cover_ended",
		"calc.run_factor_implausible",
		"calc.reserve_negative",
		"check.loss_above_insured",
		"check.jump",
		"check.loss_ratio",
		"check.reserve_above_ceiling",
		"check.absurd_scale",
		"check.absurd",
	}},

	// What rests on a formula that has not been found.
	{Blocking, []domain.Code{"calc.total_risk_assumed"}},

	// The results themselves.
	{Serious, []domain.Code{
		"check.corrective_action",
		"check.near_corrective_action",
		"calc.provision_below_minimum",
		"calc.short_term_provision_low",
		"calc.provision_to_notify",
		"calc.household_exhausted",
		"calc.plan_ended",
		"calc.no_plan",
		"check.shortfall",
		"calc.unearned_short",
	}},

	// What moves a ratio directly.
	{Serious, []domain.Code{
		"calc.tax_effect_above_law",
		"calc.no_tax_credit",
		"calc.standard_repealed",
		"calc.total_differs",
		"calc.tier_limits",
		"calc.tier1_limit",
		"calc.row_not_counted",
		"calc.line_without_risk",
		"calc.wind_taken_as_nil",
		"check.out_of_scale",
		"check.retained_earnings",
		"check.subordinated_debt",
		"check.unlikely",
		"check.negative",
		"check.sign_turned",
		"check.no_premiums",
		"check.rate",
		"check.fell",
		"check.part_year",
		"check.earned_part_year",
		"calc.no_reserve",
		"calc.closing_overtaken",
		"calc.reserve_total_differs",
		"calc.opening_differs",
		"calc.treaties_expired",
		"input_estimates.large",
		"reinsurance.cover_used",
		"reinsurance.lapsed",
		"reinsurance.recoveries_unclear",
		"calc.run_only_flood",
		"calc.run_only_wind",
		"calc.run_without_fire",
		"calc.run_moved",
		"calc.treaty_narrower_than_run",
		"calc.treaty_needs_events",
		"calc.other_period",
	}},

	// Every other doubt about the inputs.
	{Serious, []domain.Code{
		unlisted,
		"calc.large_move",
		"calc.prior_no_tax_credit",
		"calc.run_illustrative",
		"windflood.own_market",
		"windflood.small_losses",
		"windflood.bound_exceeded",
		"seismic.left_unplaced",
	}},

	// Standing limits of the books, the rules and the models.
	{Note, []domain.Code{
		"calc.comparatives_restated",
		"check.slight",
		"calc.item_taken_as_nil",
		"calc.no_retained_earnings",
		"calc.no_wind_business",
		"calc.gains_as_insurer",
		"calc.provision_may_be_notified",
		"calc.unearned_not_assessed",
		"calc.household_not_assessed",
		"calc.fund_without_earthquake",
		"calc.no_treaty_b",
		"calc.scheme_old",
		"calc.run_not_attested",
		"calc.run_unscaled",
		"calc.run_before_cat",
		"calc.run_listed",
		"calc.runs_independent",
		"calc.unknown_policies",
		"input_estimates.left_out",
		"reinsurance.renewal_assumed",
		"reinsurance.partly_named",
		"reinsurance.shared_limit",
		"input_reinsurers.earlier_stand",
		"intake.oed_deemed",
		"intake.converted",
		"intake.dash_as_nil",
		"intake.result_skipped",
		"table.round_sum",
		"table.rows_skipped",
		"table.total_unlabelled",
		"intake.no_time",
		"intake.oed_no_currency",
		"intake.oed_other_perils",
		"intake.oed_repeated",
		"sift.newest_first",
		"sift.other_line",
		"sift.twin_kept",
		"losses.all_zero",
		"losses.no_event_column",
		"losses.parts_added",
		"losses.taken_as_wind",
		"losses.taken_as_flood",
		"losses.taken_as_fire",
		"losses.unknown_prefectures",
		"losses.converted",
		"losses.rates_unused",
		"losses.few_years",
		"losses.deviation_capped",
		"windflood.*",
		"seismic.*",
		"calc.unconfirmed_rules",
	}},
}

// passing lists the warnings of an import that are only for whoever makes it, because they
// cannot move a figure or because the figures have a check of their own. Every other is recorded.
var passing = []domain.Code{
	"calc.rule_leaves_gap",
	"calc.rule_superseded",
	"intake.file_wins",
	"intake.not_quarter_end",
	"losses.basis_taken",
	"losses.samples_unused",
	"sift.completes",
	"sift.corrects",
	"sift.outside_limits",
	"sift.recodes",
	"sift.rider",
	"sift.snapshot_turns_over",
	"table.beside_table",
	"table.likewise",
	"table.no_rows",
	"table.note_skipped",
	"table.fraction_cut",
	"table.rows_negated",
	"table.total_truncated",
}

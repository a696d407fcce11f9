package method

// Latest is the method by which new figures are derived.
const Latest = 2

// The corrections. Each is worded in templates/wording/method.toml, and what it
// replaced is in the file method1.go of the package that it changed.
const (
	// TaxEffect applies article 156 of notice 74 of 2025, where method 1 took its ceiling as the default.
	TaxEffect Correction = "tax_effect"
	// PublishedOpening opens a year from the published closing balance, which later rows then cannot move.
	PublishedOpening Correction = "published_opening"
	// BookedReserve takes the provision and draw-down that were booked, and tests them.
	BookedReserve Correction = "booked_reserve"
	// PlanRestated lets a reserving plan that is entered again run on, where method 1 restarted it.
	PlanRestated Correction = "plan_restated"
	// HouseholdShare draws the household earthquake reserve by the treaty B share, where method 1 took the cash paid.
	HouseholdShare Correction = "household_share"
	// FeedGaps warns of the messages of a feed that were refused or lost, of which method 1 said nothing.
	FeedGaps Correction = "feed_gaps"
	// Regime asks only for what the law asks of the kind of company, and of its business, on the base date.
	Regime Correction = "regime"
	// ESRRows derives the ESR's totals from the rows of its forms, where method 1 took them as entered.
	ESRRows Correction = "esr_rows"
	// StressLoss takes an entered wind and flood risk into the stress test, and labels a household share as such.
	StressLoss Correction = "stress_loss"
	// StressYear adds two events in a year, a reinsurer's failure and the reverse question, and nets a repeated earthquake.
	StressYear Correction = "stress_year"
	// Findings ranks the warnings, and tests the inputs and the results for what cannot be true.
	Findings Correction = "findings"
	// TreatyTerms applies every term and scope of a treaty, where method 1 knew three plain kinds.
	TreatyTerms Correction = "treaty_terms"
	// CededClaims takes actual claims through the treaties, where method 1 showed them gross as net.
	CededClaims Correction = "ceded_claims"
	// CoverAhead nets modelled losses by the cover that is left for the day after the base date.
	CoverAhead Correction = "cover_ahead"
	// RunScaling scales a run by the cover of its own lines and prefectures, where method 1 took that of every line.
	RunScaling Correction = "run_scaling"
	// RunParts joins runs of wind and of flood, and takes the fire ceiling and the fund from the fire line's losses.
	RunParts Correction = "run_parts"
	// CoverTerms follows riders, renewals, endorsements and cancellations, where method 1 let each row replace the last whole.
	CoverTerms Correction = "cover_terms"
	// BoardReview adds to a filing the stress test, the last year end, and the workings that a board asks for.
	BoardReview Correction = "board_review"
	// ClaimHistory follows claims that are recoded, regraded or out of order, and adds what is unreported of a disaster.
	ClaimHistory Correction = "claim_history"
	// WindThreshold suggests the wind and flood model's most typical threshold, where method 1 took the closest fit.
	WindThreshold Correction = "wind_threshold"
	// WindLines records the wind and flood model's losses by line, where method 1 kept only their total.
	WindLines Correction = "wind_lines"
	// SeismicHazard gives the seismic model sources that match the national hazard, the motion of rock for its
	// event trees, and drawn damage by default. Method 1 amplified Si and Midorikawa's acceleration twice.
	SeismicHazard Correction = "seismic_hazard"
)

// table says what makes up each method: method N is method 1 with the corrections
// of methods up to N, made in this order. A released method's rows never change.
var table = []row{
	{TaxEffect, 2},
	{PublishedOpening, 2},
	{BookedReserve, 2},
	{PlanRestated, 2},
	{HouseholdShare, 2},
	{FeedGaps, 2},
	{Regime, 2},
	{ESRRows, 2},
	{StressLoss, 2},
	{BoardReview, 2},
	{Findings, 2},
	{CoverTerms, 2},
	{ClaimHistory, 2},
	{TreatyTerms, 2},
	{CededClaims, 2},
	{CoverAhead, 2},
	{RunScaling, 2},
	{RunParts, 2},
	{StressYear, 2},
	{WindThreshold, 2},
	{WindLines, 2},
	{SeismicHazard, 2},
}

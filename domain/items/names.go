package items

import "github.com/isewan/isewan/domain"

// The catastrophe reserve.
const (
	NetPremiumsWritten domain.Item = "net_premiums_written"
	NetClaimsPaid      domain.Item = "net_claims_paid"
	ReserveOpening     domain.Item = "reserve_opening"
	ReserveProvision   domain.Item = "reserve_provision"
	ReserveDrawdown    domain.Item = "reserve_drawdown"
	ReserveRate        domain.Item = "reserve_rate"
	ReserveCapRatio    domain.Item = "reserve_cap_ratio"
	ReservePlanYears   domain.Item = "reserve_plan_years"
	NatCatPremium      domain.Item = "natcat_premium"
	ReserveTaxed       domain.Item = "reserve_taxed"
)

// The unearned premium test of fire insurance.
const (
	UnearnedPremium     domain.Item = "unearned_premium"
	FireExpenses        domain.Item = "fire_expenses"
	FireOrdinaryClaims  domain.Item = "fire_ordinary_claims"
	AssumedInterestRate domain.Item = "assumed_interest_rate"
)

// The household earthquake contingency reserve, fiscal year to date.
const (
	QuakePurePremium      domain.Item = "quake_pure_premium"
	QuakeInvestmentIncome domain.Item = "quake_investment_income"
	QuakeClaimsCosts      domain.Item = "quake_claims_costs"
)

// The solvency margin.
const (
	Capital                 domain.Item = "capital"
	PriceFluctuationReserve domain.Item = "price_fluctuation_reserve"
	ContingencyReserve      domain.Item = "contingency_reserve"
	CatastropheReserve      domain.Item = "catastrophe_reserve"
	GeneralBadDebtReserve   domain.Item = "general_bad_debt_reserve"
	SecuritiesGains         domain.Item = "securities_gains"
	LandGains               domain.Item = "land_gains"
	ExcessRefundReserve     domain.Item = "excess_refund_reserve"
	SubordinatedDebt        domain.Item = "subordinated_debt"
	MarginDeductions        domain.Item = "margin_deductions"
	OtherMargin             domain.Item = "other_margin"
	RetainedEarnings        domain.Item = "retained_earnings"
)

// The risks of the 200% standard.
const (
	RiskGeneralInsurance domain.Item = "risk_general_insurance"
	NetEarnedPremium     domain.Item = "net_earned_premium"
	MeanIncurredClaims   domain.Item = "mean_incurred_claims"
	RiskThirdSector      domain.Item = "risk_third_sector"
	RiskAssumedInterest  domain.Item = "risk_assumed_interest"
	RiskAsset            domain.Item = "risk_asset"
	RiskPrice            domain.Item = "risk_price"
	RiskCredit           domain.Item = "risk_credit"
	RiskSubsidiary       domain.Item = "risk_subsidiary"
	RiskDerivative       domain.Item = "risk_derivative"
	RiskCreditSpread     domain.Item = "risk_credit_spread"
	RiskReinsurance      domain.Item = "risk_reinsurance"
	RiskOtherAsset       domain.Item = "risk_other_asset"
	RiskWindFlood        domain.Item = "risk_wind_flood"
	RiskEarthquake       domain.Item = "risk_earthquake"
	RiskCatastrophe      domain.Item = "risk_catastrophe"
	RiskManagement       domain.Item = "risk_management"
	RiskTotal            domain.Item = "risk_total"
)

// Economic-value solvency.
const (
	ESREligibleCapital    domain.Item = "esr_eligible_capital"
	ESRLife               domain.Item = "esr_life"
	ESRNonLife            domain.Item = "esr_non_life"
	ESRCatastrophe        domain.Item = "esr_catastrophe"
	ESRMarket             domain.Item = "esr_market"
	ESRCredit             domain.Item = "esr_credit"
	ESROperational        domain.Item = "esr_operational"
	ESRTaxEffect          domain.Item = "esr_tax_effect"
	TaxRate               domain.Item = "tax_rate"
	ESRWindFlood          domain.Item = "esr_wind_flood"
	ESREarthquake         domain.Item = "esr_earthquake"
	ESRExpectedWindFlood  domain.Item = "esr_expected_wind_flood"
	ESRExpectedEarthquake domain.Item = "esr_expected_earthquake"
	ESRSnow               domain.Item = "esr_snow"
	ESRForeignCatastrophe domain.Item = "esr_foreign_catastrophe"
	ESRTerrorism          domain.Item = "esr_terrorism"
	ESRPandemic           domain.Item = "esr_pandemic"
	ESRSurety             domain.Item = "esr_surety"
)

// What the ESR's tax effect is derived from.
const (
	ESRFiveYearProfit         domain.Item = "esr_five_year_profit"
	ESRDeferredTaxAssets      domain.Item = "esr_deferred_tax_assets"
	ESRDeferredTaxLiabilities domain.Item = "esr_deferred_tax_liabilities"
)

// The annual disclosure tables.
const (
	OrdinaryReserve        domain.Item = "ordinary_reserve"
	LineCatastropheReserve domain.Item = "line_catastrophe_reserve"
	LineContingencyReserve domain.Item = "line_contingency_reserve"
	RefundReserve          domain.Item = "refund_reserve"
	DividendReserve        domain.Item = "dividend_reserve"
	ClaimsHandlingCosts    domain.Item = "claims_handling_costs"
	Commissions            domain.Item = "commissions"
	UnderwritingExpenses   domain.Item = "underwriting_expenses"
)

// What kind of company this is.
const (
	IsJER      domain.Item = "is_jer"
	StaysOn200 domain.Item = "stays_on_200_standard"

	IsForeignBranch      domain.Item = "is_foreign_branch"
	IsShortTerm          domain.Item = "is_short_term"
	IsSpecifiedShortTerm domain.Item = "is_specified_short_term"
	IsCooperative        domain.Item = "is_cooperative"
)

// RecoveriesIncludeReinsurance says whether the recoveries in the claim rows hold money from reinsurers. It has no default.
const RecoveriesIncludeReinsurance domain.Item = "recoveries_include_reinsurance"

// Choices that the law leaves open. Each is off until it is entered.
const (
	LimitOnAggregate     domain.Item = "limit_on_aggregate"
	UnscaledRuns         domain.Item = "unscaled_runs"
	FundExcessOnly       domain.Item = "fund_excess_only"
	TaxTestAfterDrawdown domain.Item = "tax_test_after_drawdown"
	QuakeHoursFromLast   domain.Item = "quake_hours_from_last"
	BlankAreaApart       domain.Item = "blank_area_apart"
)

// Declarations that a quarter truly had no rows of a kind.
const (
	NoClaimRows    domain.Item = "no_claim_rows"
	NoExposureRows domain.Item = "no_exposure_rows"
)

// The thresholds of warnings.
const (
	ExposureTolerance domain.Item = "exposure_tolerance"
	RunAgeMonths      domain.Item = "run_age_months"
	LargeMove         domain.Item = "large_move"
)

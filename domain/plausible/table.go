package plausible

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
)

// impossible lists what cannot be true: the amount is at or above the rule check.RULE × the other. Each is blocking.
var impossible = []struct {
	amount, against measure
	rule            string
	code            domain.Code
}{
	{grossWindLoss, windInsured, "loss_to_insured", "check.loss_above_insured"},
	{materialClaims, linePremiums, "absurd_loss_ratio", "check.loss_ratio"},
	{closingReserve, reserveCeiling, "reserve_to_ceiling", "check.reserve_above_ceiling"},
}

// comparison sets one amount against another. The first, as a share of the second, should lie between
// the rules check.least.RULE and check.most.RULE. It is serious if it does not. An amount of nil is believed.
type comparison struct {
	amount, against measure
	rule            string
	how             manner
}

type manner int

const (
	// canBlock makes the finding blocking if the amount is check.absurd times beyond the bound.
	canBlock manner = 1 << iota
	// canBeSmall makes an amount below the range only a note.
	canBeSmall
	// neverNil doubts an amount of nil too.
	neverNil
	// partOf marks an amount that the other should hold or back. It has a message of its own, check.RULE.
	partOf
)

// comparisons are made in this order. An amount that one has doubted is left alone by the rest.
// Premiums are net premiums written, at their pace for a whole year.
var comparisons = []comparison{
	// The scale of the company.
	{premiums, capital, "premiums", canBlock},
	{entered(items.RiskGeneralInsurance), premiums, "general_risk", canBlock | neverNil},
	{assetRisk, capital, "asset_risk", canBlock | neverNil},
	{entered(items.RetainedEarnings), entered(items.Capital), "retained_earnings", partOf | canBlock},
	{entered(items.SubordinatedDebt), capital, "subordinated_debt", partOf | canBlock},

	// The runs, and the catastrophe risks that are entered in their place.
	{grossWindLoss, windInsured, "wind_to_insured", canBlock},
	{grossWindLoss, firePremiums, "wind_to_premiums", canBlock},
	{netWindLoss, premiums, "catastrophe", canBlock},
	{windFund, grossWindLoss, "fund", 0},
	{kantoLoss, earthquakeTail, "kanto", canBlock},
	{earthquakeLoss, premiums, "catastrophe", canBlock},
	{earthquakeLoss, firePremiums, "fire_catastrophe", 0},
	{expectedLosses, premiums, "expected_loss", 0},
	{entered(catastropheRisks...), premiums, "catastrophe", canBlock},
	{entered(catastropheRisks...), firePremiums, "fire_catastrophe", 0},
	{entered(items.RiskWindFlood, items.RiskCatastrophe, items.ESRCatastrophe), netWindLoss, "modelled", neverNil},
	{entered(items.RiskEarthquake, items.RiskCatastrophe), earthquakeLoss, "modelled", neverNil},
	{entered(items.ESRWindFlood), economicWindRisk, "modelled", neverNil},
	{entered(items.ESREarthquake), economicEarthquakeRisk, "modelled", neverNil},
	{entered(items.ESRExpectedWindFlood, items.ESRExpectedEarthquake, items.NatCatPremium), premiums, "expected_loss", 0},

	// The reserve.
	{byLine(items.NetClaimsPaid), linePremiums, "loss_ratio", 0},
	{claimRows, linePremiums, "loss_ratio", canBeSmall},
	{openingReserve, groupPremiums, "reserve", 0},
	{byLine(items.ReserveProvision), groupPremiums, "expected_loss", 0},
	{householdReserve, annual(items.QuakePurePremium), "household_reserve", 0},
	{entered(items.QuakeInvestmentIncome), householdReserve, "household_income", 0},
	{entered(items.UnearnedPremium), firePremiums, "unearned_premium", 0},
	{entered(items.FireExpenses, items.FireOrdinaryClaims), firePremiums, "annual_cost", 0},

	// What R1 is derived from.
	{byLine(items.NetEarnedPremium), linePremiums, "earned_premium", 0},
	{byLine(items.MeanIncurredClaims), byLine(items.NetEarnedPremium), "annual_cost", 0},

	// Economic value.
	{entered(items.ESREligibleCapital), margin, "eligible_capital", canBlock},
	{entered(items.ESRNonLife), premiums, "general_risk", canBlock | neverNil},
	{entered(items.ESRMarket), capital, "large", canBeSmall},

	// Every other amount, by how large a part of capital it can be.
	{entered(items.GeneralBadDebtReserve), capital, "slight", canBeSmall},
	{entered(items.PriceFluctuationReserve, items.ContingencyReserve, items.RiskAssumedInterest, items.RiskSubsidiary,
		items.RiskDerivative, items.RiskCreditSpread, items.RiskReinsurance, items.RiskOtherAsset), capital, "small", canBeSmall},
	{entered(items.LandGains, items.ExcessRefundReserve, items.MarginDeductions, items.OtherMargin, items.SubordinatedDebt,
		items.RiskThirdSector, items.RiskCredit, items.QuakeClaimsCosts, items.ESRCredit, items.ESROperational, items.ESRTaxEffect,
		items.ESRDeferredTaxAssets, items.ESRSnow, items.ESRTerrorism, items.ESRPandemic, items.ESRSurety), capital, "medium", canBeSmall},
	{otherAmounts, capital, "large", canBeSmall},
}

var catastropheRisks = []domain.Item{
	items.RiskWindFlood, items.RiskEarthquake, items.RiskCatastrophe, items.ESRWindFlood, items.ESREarthquake, items.ESRCatastrophe,
}

// rates each lie between the rules check.least.ITEM and check.most.ITEM, or are nil.
var rates = []domain.Item{items.ReserveRate, items.ReserveCapRatio, items.AssumedInterestRate, items.TaxRate}

// seldomNegative can be below nil, but a material amount that is has more often come with a ledger's sign.
var seldomNegative = []domain.Item{
	items.NetPremiumsWritten, items.NetClaimsPaid, items.NetEarnedPremium, items.MeanIncurredClaims, items.QuakePurePremium,
}

// How amounts move through time.
var (
	// yearToDate start from nil on 1 April. They are compared with last quarter's at their pace for a whole year.
	yearToDate = []domain.Item{items.NetPremiumsWritten, items.QuakePurePremium, items.QuakeInvestmentIncome}
	// neverFall do not fall within a fiscal year.
	neverFall = []domain.Item{items.NetPremiumsWritten, items.QuakePurePremium, items.NetClaimsPaid, items.QuakeClaimsCosts}
	// twelveMonths cover a whole year on every base date.
	twelveMonths = []domain.Item{items.NetEarnedPremium, items.MeanIncurredClaims, items.FireExpenses, items.FireOrdinaryClaims}
	// sudden can truly move a hundredfold, as they do after a disaster.
	sudden = []domain.Item{items.NetClaimsPaid, items.QuakeClaimsCosts, items.ReserveOpening, items.ReserveDrawdown, items.ReserveProvision}
)

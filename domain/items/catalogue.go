package items

import (
	"cmp"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
)

// An item is an Amount that holds on its own BaseDate only, unless it says otherwise.
var catalogue = sync.OnceValue(func() []Spec { return withDefaults(slices.Concat(amounts, formItems(), disclosed, settings)) })

var amounts = []Spec{
	{Name: NetPremiumsWritten, Lines: ByLine, signed: true},
	{Name: NetClaimsPaid, Lines: ByLine, signed: true},
	{Name: ReserveOpening, Life: FiscalYear, Lines: ByLine},
	{Name: ReserveProvision, Lines: ByLine},
	{Name: ReserveDrawdown, Lines: ByLine, signed: true},
	{Name: ReserveRate, Kind: Rate, Life: Carried, Lines: FireIfBlank},
	{Name: ReserveCapRatio, Kind: Multiple, Life: Carried, Lines: FireIfBlank},
	{Name: ReservePlanYears, Kind: Count, Life: Carried, Lines: FireOnly},
	{Name: NatCatPremium, Life: Carried, Lines: FireOnly},
	{Name: ReserveTaxed, Lines: ByLine},

	{Name: UnearnedPremium, Lines: FireOnly},
	{Name: FireExpenses, Lines: FireOnly},
	{Name: FireOrdinaryClaims, Lines: FireOnly},
	{Name: AssumedInterestRate, Kind: Rate, Life: Carried, Lines: FireOnly},

	{Name: QuakePurePremium, Lines: QuakeOnly, signed: true},
	{Name: QuakeInvestmentIncome, Lines: QuakeOnly, signed: true},
	{Name: QuakeClaimsCosts, Lines: QuakeOnly},

	{Name: Capital, signed: true},
	{Name: PriceFluctuationReserve},
	{Name: ContingencyReserve},
	{Name: CatastropheReserve},
	{Name: GeneralBadDebtReserve},
	{Name: SecuritiesGains, signed: true},
	{Name: LandGains, signed: true},
	{Name: ExcessRefundReserve},
	{Name: SubordinatedDebt},
	{Name: MarginDeductions},
	{Name: OtherMargin, signed: true},
	{Name: RetainedEarnings, signed: true},

	{Name: RiskGeneralInsurance},
	{Name: NetEarnedPremium, Lines: ByLine, signed: true},
	{Name: MeanIncurredClaims, Lines: ByLine, signed: true},
	{Name: RiskThirdSector},
	{Name: RiskAssumedInterest},
	{Name: RiskAsset},
	{Name: RiskPrice},
	{Name: RiskCredit},
	{Name: RiskSubsidiary},
	{Name: RiskDerivative},
	{Name: RiskCreditSpread},
	{Name: RiskReinsurance},
	{Name: RiskOtherAsset},
	{Name: RiskWindFlood},
	{Name: RiskEarthquake},
	{Name: RiskCatastrophe},
	{Name: RiskManagement},
	{Name: RiskTotal},

	{Name: ESREligibleCapital, signed: true},
	{Name: ESRLife},
	{Name: ESRNonLife},
	{Name: ESRCatastrophe},
	{Name: ESRMarket},
	{Name: ESRCredit},
	{Name: ESROperational},
	{Name: ESRTaxEffect},
	{Name: ESRFiveYearProfit, signed: true},
	{Name: ESRDeferredTaxAssets},
	{Name: ESRDeferredTaxLiabilities},
	{Name: TaxRate, Kind: Rate, Life: Carried},
	{Name: ESRWindFlood},
	{Name: ESREarthquake},
	{Name: ESRExpectedWindFlood},
	{Name: ESRExpectedEarthquake},
	{Name: ESRSnow},
	{Name: ESRForeignCatastrophe},
	{Name: ESRTerrorism},
	{Name: ESRPandemic},
	{Name: ESRSurety},
}

var disclosed = []Spec{
	{Name: OrdinaryReserve, Lines: ByLine},
	{Name: LineCatastropheReserve, Lines: ByLine},
	{Name: LineContingencyReserve, Lines: ByLine},
	{Name: RefundReserve, Lines: ByLine},
	{Name: DividendReserve, Lines: ByLine},
	{Name: ClaimsHandlingCosts, Lines: ByLine},
	{Name: Commissions, Lines: ByLine, signed: true},
	{Name: UnderwritingExpenses, Lines: ByLine},
}

var settings = []Spec{
	{Name: IsJER, Kind: Flag, Life: Carried},
	{Name: StaysOn200, Kind: Flag, Life: Carried},
	{Name: RecoveriesIncludeReinsurance, Kind: Flag, Life: Carried},
	{Name: IsForeignBranch, Kind: Flag, Life: Carried},
	{Name: IsShortTerm, Kind: Flag, Life: Carried},
	{Name: IsSpecifiedShortTerm, Kind: Flag, Life: Carried},
	{Name: IsCooperative, Kind: Flag, Life: Carried},

	{Name: LimitOnAggregate, Kind: Flag, Life: Carried},
	{Name: UnscaledRuns, Kind: Flag, Life: Carried},
	{Name: FundExcessOnly, Kind: Flag, Life: Carried},
	{Name: TaxTestAfterDrawdown, Kind: Flag, Life: Carried},
	{Name: QuakeHoursFromLast, Kind: Flag, Life: Carried},
	{Name: BlankAreaApart, Kind: Flag, Life: Carried},

	{Name: NoClaimRows, Kind: Flag},
	{Name: NoExposureRows, Kind: Flag},

	{Name: ExposureTolerance, Kind: Rate, Life: Carried, fallback: domain.Fraction(10, 100)},
	{Name: RunAgeMonths, Kind: Count, Life: Carried, fallback: domain.Whole(12)},
	{Name: LargeMove, Kind: Rate, Life: Carried, fallback: domain.Fraction(20, 100)},
}

func withDefaults(specs []Spec) []Spec {
	for i, s := range specs {
		specs[i].Kind, specs[i].Life = cmp.Or(s.Kind, Amount), cmp.Or(s.Life, BaseDate)
	}
	return specs
}

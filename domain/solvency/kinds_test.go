package solvency

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

func ofItsKind(b example.Books) {
	c := companyOf(b)
	c.Kind = b.Entered.Company()
	c.Standard(Catastrophes{Reserve: zero})
}

func TestCategoriesOfOtherKinds(t *testing.T) {
	example.Check(t, ofItsKind, "on=2026-03-31 is_short_term=1 risk_total=200", `
		A short-term insurer needs no action at 200%.
		given capital=200
		want  solvency.ratio=200 solvency.category=0
		warns !total_risk_assumed !standard_repealed

		At 100% it is in category 1.
		given capital=100
		want  solvency.category=1

		Below that it is in category 2.
		given capital=99
		want  solvency.category=2 solvency.to_recover=1 solvency.headroom=-

		It has no category 3.
		given capital=-50
		want  solvency.category=2 solvency.to_recover=150

		A co-operative is in category 2 at 0%.
		given is_short_term=- is_cooperative=1 capital=0
		want  solvency.category=2

		Below that it is in category 3.
		given is_short_term=- is_cooperative=1 capital=-1
		want  solvency.category=3`)
}

func TestRisksOfAShortTermInsurer(t *testing.T) {
	example.Check(t, ofItsKind, "on=2026-03-31 is_short_term=1 capital=1000 risk_asset=400 risk_catastrophe=0", `
		An insurer's factors do not give its insurance risk.
		given net_earned_premium.fire=1000 mean_incurred_claims.fire=200
		want  solvency.r1=- solvency.ratio=-

		Without its own total, the risks are combined as an insurer's, with a finding: √(300² + 400²) + 2% × 700.
		given risk_general_insurance=300
		want  solvency.total_risk=514
		warns total_risk_assumed`)
}

// JA Kyosairen's disclosure of 2008, in which amounts are cut to hundreds of millions of yen. Here each of those is a thousand.
func TestPublishedCooperative(t *testing.T) {
	example.Check(t, ofItsKind, "is_cooperative=1", `
		Fiscal 2005.
		given on=2006-03-31 capital=69093000 risk_general_insurance=2258000 risk_catastrophe=7621000
		given risk_assumed_interest=2984000 risk_asset=5175000 risk_total=16448000
		want  solvency.r5=360500±500 solvency.total_risk.derived=16448000±3000 solvency.ratio=840.1 solvency.category=0
		warns !total_differs

		Fiscal 2006.
		given on=2007-03-31 capital=73708000 risk_general_insurance=2232000 risk_catastrophe=7627000
		given risk_assumed_interest=2868000 risk_asset=5490000 risk_total=16644000
		want  solvency.r5=364500±500 solvency.total_risk.derived=16644000±3000 solvency.ratio=885.7±0.1
		warns !total_differs

		Fiscal 2007.
		given on=2008-03-31 capital=71505000 risk_general_insurance=2178000 risk_catastrophe=7545000
		given risk_assumed_interest=2742000 risk_asset=5336000 risk_total=16267000
		want  solvency.r5=356500±500 solvency.total_risk.derived=16267000±3000 solvency.ratio=879.1
		warns !total_differs

		Fiscal 2004 does not recompute, because its management risk was not 2% of the others.
		given on=2005-03-31 capital=63772000 risk_general_insurance=2300000 risk_catastrophe=8050000
		given risk_assumed_interest=3090000 risk_asset=4818000 risk_total=16579000
		want  solvency.ratio=769.3
		warns total_differs

		With that risk as published, it does.
		given on=2005-03-31 capital=63772000 risk_general_insurance=2300000 risk_catastrophe=8050000
		given risk_assumed_interest=3090000 risk_asset=4818000 risk_total=16579000 risk_management=291000
		want  solvency.total_risk.derived=16579000±3000
		warns !total_differs`)
}

package solvency

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
	"github.com/isewan/isewan/domain/items"
)

func TestEligibleCapital(t *testing.T) {
	example.Check(t, economic, economicInsurer+" esr_eligible_capital=- esr_tier1_unlimited=501 esr_tier1_retained=300", `
		Tier 1 is 501 + 300 − 40 − 61, and Tier 2 is 200 + 30 − 10 − 20.
		given esr_tier1_adjustment=-40 esr_deducted_intangibles=61
		given esr_tier2_paid=200 esr_tier2_basket=30 esr_tier2_own=10 esr_tier2_over_limit=20
		want  esr.tier1_basic=761 esr.tier1=700 esr.tier2=200 esr.eligible_capital=900
		warns !total_differs !tier_limits

		No limit is applied to Tier 2 unless its effect is entered.
		given esr_tier2_paid=200
		want  esr.eligible_capital=1001
		warns tier_limits item_taken_as_nil

		An entered total wins, and is a finding.
		given esr_tier1=850
		want  esr.tier1=850 esr.tier1.derived=801 esr.eligible_capital=850
		warns total_differs

		A total without its rows leaves them unknown.
		given esr_tier2=70
		want  esr.eligible_capital=871 esr.tier2_basic=-

		Deductions alone are no capital.
		given esr_tier1_unlimited=- esr_tier1_retained=- esr_deducted_intangibles=61
		want  esr.eligible_capital=- esr.ratio=-`)
}

func TestNonLifeRisk(t *testing.T) {
	example.Check(t, economic, economicInsurer+" esr_non_life=- esr_property_premium_risk.fire=400 esr_property_reserve_risk.fire=600", `
		Premium and reserve risk combine at 0.25: √(400² + 600² + 0.5 × 400 × 600).
		want  esr.product.fire.property_class=800 esr.non_life=800

		Property-like products combine at 0.5: √(800² + 700² + 800 × 700).
		given esr_property_premium_risk.cargo=700 esr_property_reserve_risk.cargo=0
		want  esr.property_class=1300

		Motor-like ones combine at 0.75: √(200² + 200² + 1.5 × 200 × 200) = 374.2.
		given esr_motor_premium_risk.motor=200 esr_motor_reserve_risk.motor=0 esr_motor_premium_risk.cali=0 esr_motor_reserve_risk.cali=200
		want  esr.motor_class=374

		Classes combine at 0.5.
		given esr_other_class=700
		want  esr.non_life=1300

		Areas combine at 0.25: √(800² + 1,200² + 0.5 × 800 × 1,200).
		given esr_non_life_eea=1200
		want  esr.non_life_japan=800 esr.non_life=1600 esr.property_class=-

		A product needs both of its risks.
		given esr_property_reserve_risk.fire=-
		want  esr.non_life=-`)
}

func TestCatastrophesAbroadAndTradeCredit(t *testing.T) {
	example.Check(t, economic, economicInsurer+" esr_catastrophe=- esr_wind_flood=300 esr_earthquake=0", `
		The areas abroad are added to Japan: 300 + 40% × 1,000 + 50% × 200 + 30% × 100.
		given esr_premiums_eea=1000 esr_premiums_north_america=200 esr_premiums_elsewhere=100
		want  esr.foreign_catastrophe=530 esr.catastrophe=830

		The company may take them as independent: √(300² + 400²).
		given esr_premiums_eea=1000 esr_premiums_elsewhere=-900 esr_areas_independent=1
		want  esr.catastrophe=500

		Trade credit is 80% × 250 + 200% × 100, and is independent of natural catastrophes.
		given esr_trade_credit_investment=250 esr_trade_credit_speculative=100
		want  esr.surety=400 esr.catastrophe=500

		Unrated buyers take the worst loss ratio of the crisis, if it is above 80%.
		given esr_trade_credit_unrated=100 esr_trade_credit_worst_ratio=130%
		want  esr.surety=130

		They need it.
		given esr_trade_credit_unrated=100
		want  esr.catastrophe=-`)
}

func TestMarketRisk(t *testing.T) {
	example.Check(t, economic, economicInsurer+" esr_market=-", `
		Spread and equity combine at 0.75: √(300² + 400² + 1.5 × 300 × 400) = 655.7.
		given esr_spread=300 esr_equity=400
		want  esr.market=655
		warns item_taken_as_nil

		They are independent if the downward stress is the larger.
		given esr_spread=300 esr_equity=400 esr_spread_down=1
		want  esr.market=500

		Spread and property combine at 0.5, and property falls by 25%.
		given esr_spread=800 esr_holdings_property=2800
		want  esr.property=700 esr.market=1300

		Developed markets and hybrids are added: 350 + 270 + 40 + 60 + 110 + 210 + 350.
		given esr_holdings_developed=1000 esr_holdings_developed_infrastructure=1000 esr_holdings_hybrid_1_2=1000
		given esr_holdings_hybrid_3=1000 esr_holdings_hybrid_4=1000 esr_holdings_hybrid_5=1000 esr_holdings_hybrid_lower=1000
		want  esr.equity=1390

		Emerging markets are √(480² + 370² + 1.5 × 480 × 370) = 796.1. With 350 and 490 at 0.75 that is 1,502.1, and volatility is added.
		given esr_holdings_emerging=1000 esr_holdings_emerging_infrastructure=1000 esr_holdings_developed=1000
		given esr_holdings_other_equity=1000 esr_equity_volatility=10
		want  esr.equity_emerging=796 esr.equity=1512`)
}

func TestOperationalRiskAndManagementActions(t *testing.T) {
	example.Check(t, economic, economicInsurer+`
		esr_life=- esr_operational=- esr_premiums=100000 esr_prior_premiums=90000 esr_current_estimate=80000`, `
		It is 2.75% of premiums, when they are the larger.
		want  esr.operational=2750

		Or else of the current estimate. Growth beyond 20% adds 2.75% × (100,000 − 60,000).
		given esr_current_estimate=200000 esr_prior_premiums=50000
		want  esr.operational=6600

		The formula is for non-life business only.
		given esr_life=1
		want  esr.operational=-

		Management actions save 15,000, of which 10,000 is more than the benefits that could be cut.
		That is added, and raises the cap on operational risk to 20% × 50,000.
		given esr_without_actions=55000 esr_discretionary_benefits=5000 esr_premiums=900000
		want  esr.management_excess=10000 esr.operational=10000 esr.required_before_tax=60000`)
}

func TestTheOtherForms(t *testing.T) {
	example.Check(t, economic, economicInsurer, `
		Net assets are 901 − (400 + 20 + 80), and assets were revalued by 901 − 850 − 10.
		given esr_assets=901 esr_current_estimate=400 esr_moce=20 esr_other_liabilities=80 esr_assets_book=850 esr_assets_reclassified=10
		want  esr.liabilities=500 esr.net_assets=401 esr.assets_revalued=41 esr.liabilities_revalued=-

		The basic items of Tier 1 must be the net assets.
		given esr_net_assets=401 esr_tier1_basic=450
		warns forms_disagree

		The products lead to the current estimate.
		given esr_unexpired_book.fire=300 esr_unexpired_non_economic.fire=-90 esr_unexpired_book.motor=41
		given esr_incurred=150 esr_current_estimate=401
		want  esr.liabilities.unexpired.fire.economic=210 esr.unexpired.book=341 esr.product_liabilities=401
		warns !forms_disagree

		If they do not, that is a finding.
		given esr_unexpired=251 esr_incurred=150 esr_current_estimate=450
		warns forms_disagree

		A scenario's ratio is derived.
		given esr_eligible_capital_yen_up=451 esr_required_capital_yen_up=500
		want  esr.ratio_yen_up=90.2 esr.ratio_ufr_down=-

		An entered one is set beside its amounts.
		given esr_eligible_capital_yen_up=451 esr_required_capital_yen_up=500 esr_ratio_yen_up=95%
		warns forms_disagree

		One without its % sign is doubted.
		given esr_ratio_yen_up=95
		warns sensitivity_implausible`)
}

// Rows are named by text in the catalogue and in the formulas, so this finds a slip in either.
func TestEveryItemOfTheESRIsRead(t *testing.T) {
	given, wanted := "on=2026-03-31 esr_life=0", map[string]bool{}
	for _, spec := range items.All() {
		name := string(spec.Name)
		if spec.Lines == items.ByLine {
			name += ".fire"
		}
		if strings.HasPrefix(name, "esr_") && name != "esr_life" {
			given += " " + name + "=1"
			wanted["input."+name] = true
		}
	}
	books := example.Given(given + " tax_rate=28%")
	economic(books)
	for _, f := range books.Sheet.Document().Figures {
		delete(wanted, string(f.Name))
	}
	if absent := books.Sheet.Document().Absent; len(wanted) > 0 || len(absent) > 0 {
		t.Errorf("not read: %v; absent: %v", wanted, absent)
	}
}

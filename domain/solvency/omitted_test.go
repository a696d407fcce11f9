package solvency

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

func TestARiskThatIsLeftOutIsNeverSilentlyNil(t *testing.T) {
	example.Check(t, economic, economicInsurer, `
		With every total entered, nothing is assumed.
		warns !item_taken_as_nil !row_not_counted !line_without_risk

		Life risk that is less than one of its own rows is a finding.
		given esr_life=300 esr_morbidity=3000
		warns total_below_row

		Life risk that equals its only row is none.
		given esr_life=3000 esr_morbidity=3000
		warns !total_below_row

		A row of life risk needs its total.
		given esr_life=- esr_morbidity=3000
		want  esr.life=- esr.ratio=-

		A nil one does not.
		given esr_life=- esr_morbidity=0
		want  esr.life=0

		The classes that are left out are noted.
		given esr_non_life=- esr_motor_class=100
		warns item_taken_as_nil

		So are the catastrophes.
		given esr_catastrophe=- esr_wind_flood=300 esr_earthquake=400
		warns item_taken_as_nil

		Nils that are entered are not.
		given esr_catastrophe=- esr_wind_flood=300 esr_earthquake=400 esr_snow=0 esr_foreign_catastrophe=0 esr_other_catastrophe=0
		warns !item_taken_as_nil

		Tier 1 without its economic-value adjustment is noted.
		given esr_eligible_capital=- esr_tier1_unlimited=500 esr_tier1_retained=1 esr_tier1_deductions=0
		warns item_taken_as_nil

		Limited Tier 1 instruments need their excess, which is Tier 2.
		given esr_eligible_capital=- esr_tier1_limited=500
		warns tier1_limit

		The volatility stress counts without holdings: √(300² + 400²).
		given esr_market=- esr_concentration=300 esr_equity_volatility=400
		want  esr.market=500

		The effect of a management action needs the excess.
		given esr_market_actions=400
		warns row_not_counted

		It may be nil.
		given esr_market_actions=400 esr_management_excess=0
		warns !row_not_counted`)
}

func TestEveryLineThatIsWrittenIsAProduct(t *testing.T) {
	example.Check(t, economic, economicInsurer+" esr_non_life=- esr_motor_premium_risk.motor=100 esr_motor_reserve_risk.motor=0", `
		Motor is one, and compulsory motor liability need not be.
		given net_premiums_written.motor=900 net_premiums_written.cali=900
		warns !line_without_risk

		Liability is not.
		given net_premiums_written.liability=900
		warns line_without_risk

		A class that is entered whole may hold it.
		given net_premiums_written.liability=900 esr_liability_class=200
		warns !line_without_risk

		Beside business abroad, such a class is no part of Japan's risk.
		given esr_liability_class=200 esr_non_life_eea=5
		want  esr.non_life_japan=100
		warns row_not_counted`)
}

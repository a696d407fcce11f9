package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

var disclosing = results.Options{Disclosure: true}

// Meiji Yasuda General's disclosure for fiscal 2025, at second hand. Its combined ratio, 89.46%, shows that these are rounded.
func TestPublishedRatios(t *testing.T) {
	c := newCompany(t)
	c.enter("2026-03-31", `net_premiums_written.accident=15692e6 net_claims_paid.accident=5108e6 claims_handling_costs.accident=814e6
		commissions.accident=3492e6 underwriting_expenses.accident=4624e6`)
	c.derive("2026-03-31", disclosing).is("disclosure.loss_ratio=37.7 disclosure.expense_ratio=51.7 disclosure.combined_ratio=89.5")
	c.at("2026-03-31").is("disclosure.loss_ratio=-")
	c.derive("2026-06-30", disclosing).is("disclosure.refund=-")
}

func TestReservesByLine(t *testing.T) {
	c := example(t)
	c.enter("2024-04-01", "reserve_opening.motor=5e9 reserve_opening.household_quake=2e9")
	c.enter("2025-03-31", `net_premiums_written.motor=1e9 net_premiums_written.accident=1e9
		ordinary_reserve.fire=100e9 refund_reserve.fire=7e9 ordinary_reserve.motor=3e9`)
	c.derive("2025-03-31", disclosing).is(`disclosure.line.motor.refund=0 disclosure.dividend=- disclosure.line.fire.contingency=-
		disclosure.line.fire.reserves=-`)

	c.enter("2025-03-31", "dividend_reserve.fire=0 line_contingency_reserve.fire=0")
	c.derive("2025-03-31", disclosing).is(`disclosure.line.fire.catastrophe=35.9e9 disclosure.line.fire.reserves=142.9e9
		disclosure.line.motor.catastrophe=- disclosure.catastrophe=40.9e9 disclosure.contingency=2e9 disclosure.reserves=-`)

	c.enter("2025-03-31", "line_catastrophe_reserve.motor=4e9 line_catastrophe_reserve.accident=1e9")
	c.derive("2025-03-31", disclosing).is("disclosure.line.motor.reserves=7e9").warns("!line_reserves_differ")
	c.enter("2025-03-31", "line_catastrophe_reserve.accident=2e9")
	c.derive("2025-03-31", disclosing).warns("line_reserves_differ")
}

// The example's fire accidents have paid 31 billion with 1 billion outstanding, and the reserve is already being drawn.
func TestOnePointOfLossRatio(t *testing.T) {
	c := example(t)
	c.enter("2025-03-31", "net_earned_premium.fire=32e9")
	c.derive("2025-03-31", disclosing).is("disclosure.extra_loss=320e6 disclosure.extra_drawdown=310e6 disclosure.profit_fall=10e6")

	// At premiums of 62.4 billion, the draw-down begins 200 million above today's claims.
	c.enter("2025-03-31", "net_premiums_written.fire=62.4e9")
	c.derive("2025-03-31", disclosing).is("disclosure.extra_drawdown=110e6 disclosure.profit_fall=210e6")
}

func TestOnePointNeedsClaimRowsToSayWhatIsPaid(t *testing.T) {
	c := newCompany(t)
	c.enter("2025-04-01", "reserve_opening.accident=2e9")
	c.enter("2026-03-31", "net_premiums_written.accident=10e9 net_earned_premium.accident=9e9 net_claims_paid.accident=6e9")
	c.derive("2026-03-31", disclosing).is("disclosure.extra_loss=90e6 disclosure.extra_paid=- disclosure.profit_fall=-")
}

func TestRunOffAndDevelopment(t *testing.T) {
	c := newCompany(t)
	c.claim("2023-06-01", "A", domain.Motor, event.Reserve, 100, "")
	c.claim("2024-06-01", "A", domain.Motor, event.Payment, 70, "")
	c.claim("2024-06-02", "A", domain.Motor, event.Reserve, 50, "")
	c.claim("2025-06-01", "A", domain.Motor, event.Payment, 45, "")
	c.claim("2025-06-02", "A", domain.Motor, event.Reserve, 0, "")
	c.claim("2024-07-01", "B", domain.Motor, event.Payment, 9, "")
	c.claim("2024-07-01", "C", domain.CALI, event.Reserve, 500, "")
	c.add(&event.Claim{
		Effective: date("2025-05-01"), Claim: "late", Line: domain.Motor, Kind: event.Reserve, Amount: 8, LossDate: date("2025-03-30"),
	})
	c.derive("2026-03-31", disclosing).is(`disclosure.run_off.2023.result=-
		disclosure.run_off.2024.opening=100 disclosure.run_off.2024.paid=70 disclosure.run_off.2024.result=-20
		disclosure.run_off.2025.opening=50 disclosure.run_off.2025.closing=8 disclosure.run_off.2025.result=-3
		disclosure.development.motor.2023.after0=100 disclosure.development.motor.2023.after1=120
		disclosure.development.motor.2023.after2=115 disclosure.development.motor.2023.after3=-
		disclosure.development.motor.2024.after0=9 disclosure.development.motor.2024.after1=17`)
}

// The amounts are those that Meiji Yasuda General published for fiscal 2025: 113 + 176 − 208 = 81 million.
func TestUncollectedRecoveries(t *testing.T) {
	c := newCompany(t)
	c.add(&event.Treaty{
		Treaty: "QS", Inception: date("2024-04-01"), Expiry: date("2026-03-31"), Kind: event.QuotaShare, Priority: 1, Share: number("50%"),
	})
	c.add(&event.Disaster{Disaster: "TY", Peril: domain.WindFlood, OccurredAt: instant("2024-08-29 08:00")})
	c.claim("2024-09-01", "A", domain.Fire, event.Payment, 300e6, "TY")
	c.claim("2025-01-01", "A", domain.Fire, event.Reinsurance, 37e6, "TY")
	c.claim("2025-09-01", "A", domain.Fire, event.Payment, 352e6, "TY")
	c.claim("2025-09-02", "A", domain.Fire, event.Reserve, 90e6, "TY")
	c.claim("2026-01-01", "A", domain.Fire, event.Reinsurance, 208e6, "TY")
	c.derive("2026-03-31", disclosing).is(`disclosure.uncollected_opening=113e6 disclosure.recoveries_arisen=176e6
		disclosure.recoveries_collected=208e6 disclosure.uncollected_closing=81e6`)
	c.derive("2025-03-31", disclosing).is("disclosure.uncollected_opening=0 disclosure.uncollected_closing=113e6")
}

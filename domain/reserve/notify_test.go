package reserve

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

// The filed minimum is 1,900 and the tax limit, at a balance above 30% of premiums, is 1,000.
func TestLargeProvisionIsNotified(t *testing.T) {
	example.Check(t, roll, fireInsurer+" net_claims_paid.fire=0 reserve_opening.fire=17500", `
		At a balance ratio of 35%, a provision of more than 150% × 1,900 is notified.
		given reserve_provision.fire=2851
		want  reserve.fire.balance_ratio=35 reserve.fire.notify_above=2850
		warns provision_to_notify

		One of exactly that is not.
		given reserve_provision.fire=2850
		warns !provision_to_notify

		At a higher balance ratio, one above the 1,900 is left to the company to judge.
		given reserve_provision.fire=1901 reserve_opening.fire=17501
		warns !provision_to_notify provision_may_be_notified

		The standard provision is never notified.
		given reserve_provision.fire=1900 reserve_opening.fire=17501
		warns !provision_to_notify !provision_may_be_notified

		The tax on the taxed part comes off the balance: 20,000 − 25% × 10,000.
		given reserve_provision.fire=2851 reserve_opening.fire=20000 reserve_taxed.fire=10000 tax_rate=25%
		warns provision_to_notify`)
}

func TestTheNineGroups(t *testing.T) {
	example.Check(t, roll, "on=2026-03-31", `
		Construction and movables are in the cargo group: 900 − 50% × 1,500.
		given reserve_opening.cargo=800 net_premiums_written.construction=1000 net_premiums_written.movables=500
		given net_claims_paid.construction=200 net_claims_paid.movables=700
		want  reserve.cargo.drawdown=150 reserve.motor.closing=-

		Care and surety each draw down alone, above 50%.
		given reserve_opening.care=100 net_premiums_written.care=100 net_claims_paid.care=120
		given reserve_opening.surety=100 net_premiums_written.surety=100 net_claims_paid.surety=40
		want  reserve.care.drawdown=70 reserve.surety.drawdown=0 reserve.total=130

		Every net claim draws on the nuclear reserve. Its tax rate is not built in.
		given reserve_opening.nuclear=500 net_premiums_written.nuclear=1000 net_claims_paid.nuclear=30
		want  reserve.nuclear.drawdown=30 reserve.nuclear.provision=- reserve.total=-

		So its provision is the one booked.
		given reserve_opening.nuclear=500 net_premiums_written.nuclear=1000 net_claims_paid.nuclear=30 reserve_provision.nuclear=400
		want  reserve.nuclear.closing=870
		warns no_nuclear_tax_rate

		Life reinsurance draws down above 100%.
		given reserve_opening.life_reinsurance=500 net_premiums_written.life_reinsurance=100 net_claims_paid.life_reinsurance=130
		want  reserve.life_reinsurance.drawdown=30`)
}

package results_test

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// insurer has a 70-year loss of 91 bn, a reserve of 40 bn, and no claims.
func insurer(t testing.TB) *company {
	c := newCompany(t)
	c.cover("2024-04-01", "F-1", domain.Fire, domain.WindFlood, 13, 1000*billion)
	c.run("2024-04-01", domain.WindFlood, billion)
	c.enter("2024-04-01", "reserve_opening.fire=40e9 reserve_rate.fire=3.8%")
	c.enter("2025-03-31", "net_premiums_written.fire=50e9")
	return c
}

// layer is a wind and flood layer for one fiscal year, with one reinstatement. Its bounds are in billions.
func layer(name string, year domain.FiscalYear, limit, attachment domain.Yen) *event.Treaty {
	return &event.Treaty{
		Treaty: name, Inception: year.Start(), Expiry: year.End(), Kind: event.CatXL, Perils: domain.PerilSet(0).With(domain.WindFlood),
		Priority: 2, Share: domain.Whole(1), Attachment: attachment * billion, Limit: limit * billion, Reinstatements: new(1),
	}
}

func quotaShare(share string, from, to domain.FiscalYear) *event.Treaty {
	return &event.Treaty{Treaty: "QS", Inception: from.Start(), Expiry: to.End(), Kind: event.QuotaShare, Priority: 1, Share: number(share)}
}

func (c *company) typhoon(id, on string) {
	c.add(&event.Disaster{Disaster: id, Peril: domain.WindFlood, OccurredAt: date(on).Time()})
}

func TestClaimsThatReinsurersBearDoNotDrawTheReserve(t *testing.T) {
	c := insurer(t)
	c.add(layer("XL", 2024, 70, 10))
	c.typhoon("TY", "2024-09-04")
	c.claim("2024-11-30", "C-1", domain.Fire, event.Payment, 60*billion, "TY")
	c.claim("2025-01-31", "C-2", domain.Fire, event.Payment, 12*billion, "")
	// The company keeps 10 of the typhoon and all 12 of the other claim. 22 is below half of the premiums.
	c.at("2025-03-31").is(`claims.gross_paid=72e9 claims.ceded_paid=50e9 claims.net_paid=22e9 claims.incurred=72e9
		claims.disaster.TY.net_paid=10e9 treaty.XL.paid=50e9 treaty.XL.cover_left=90e9 reserve.fire.drawdown=0 reserve.fire.closing=40e9`)
	c.derive("2025-03-31", results.Options{Method: 1}).is("claims.net_paid=72e9")

	// An entered amount wins, and agrees with the rows once they are ceded.
	c.enter("2025-03-31", "net_claims_paid.fire=22e9")
	c.at("2025-03-31").is("claims.net_paid=22e9").warns("!claims_differ")
}

func TestAYearsShareIsWhatItAddsToTheDisasters(t *testing.T) {
	c := insurer(t)
	c.add(layer("XL", 2024, 70, 10), layer("XL", 2025, 70, 40))
	c.typhoon("TY", "2025-03-04")
	c.claim("2025-03-20", "C-1", domain.Fire, event.Reserve, 30*billion, "TY")
	c.claim("2025-03-25", "C-1", domain.Fire, event.Payment, 14*billion, "TY")
	c.claim("2025-05-10", "C-1", domain.Fire, event.Payment, 11*billion, "TY")
	c.at("2025-03-31").is("claims.ceded_paid=4e9 claims.ceded_outstanding=16e9 claims.net_outstanding=0")
	// The retention was met last year, and it is last year's layer that pays.
	c.at("2025-06-30").is(`claims.ceded_paid=11e9 claims.net_paid=0
		treaty.XL.paid=15e9 treaty.XL.outstanding=5e9 treaty.XL.cover_left=140e9`)

	c.add(&event.Estimate{Effective: date("2025-06-01"), Disaster: "TY", Line: domain.Fire, Amount: 95 * billion})
	c.at("2025-06-30").is("claims.ceded_outstanding=55e9 claims.disaster.TY.gross_outstanding=70e9 claims.disaster.TY.net_outstanding=15e9")
}

func TestAClaimIsCededByTheTreatyOfItsDateOfLoss(t *testing.T) {
	c := insurer(t)
	c.add(quotaShare("50%", 2024, 2024), quotaShare("10%", 2025, 2025))
	c.claim("2025-03-20", "opened", domain.Motor, event.Reserve, 1000, "")
	c.claim("2025-04-10", "opened", domain.Motor, event.Payment, 1000, "")
	c.add(&event.Claim{
		Effective: date("2025-04-10"), LossDate: date("2025-03-31"), Claim: "late", Line: domain.Motor, Kind: event.Payment, Amount: 100,
	})
	c.claim("2025-04-10", "new", domain.Motor, event.Payment, 10, "")
	c.at("2025-06-30").is("claims.line.motor.ceded_paid=551 claims.line.motor.net_paid=559")
}

func TestRecoveriesMayBeReinsurance(t *testing.T) {
	c := insurer(t)
	c.add(quotaShare("50%", 2024, 2024))
	c.claim("2024-06-01", "C-1", domain.Fire, event.Payment, 100, "")
	c.claim("2024-07-01", "C-1", domain.Fire, event.Recovery, 20, "")
	c.claim("2024-06-01", "M-1", domain.Motor, event.Payment, 1000, "")
	c.at("2025-03-31").is("claims.line.fire.net_paid=80 claims.line.motor.net_paid=500 claims.net_paid=580").warns("recoveries_unclear")
	c.enter("2024-04-01", "recoveries_include_reinsurance=1")
	c.at("2025-03-31").is("claims.line.fire.net_paid=80 claims.line.motor.net_paid=1000").warns("!recoveries_unclear")
	// Reinsurers share in salvage.
	c.enter("2024-04-02", "recoveries_include_reinsurance=0")
	c.at("2025-03-31").is("claims.line.fire.ceded_paid=40 claims.line.fire.net_paid=40").warns("!recoveries_unclear")
}

func TestCoverThatIsUsedUp(t *testing.T) {
	c := insurer(t)
	c.add(layer("XL", 2024, 70, 10))
	c.enter("2024-09-30", `net_premiums_written.fire=25e9 capital=70e9 retained_earnings=10e9
		risk_general_insurance=12e9 risk_asset=30e9 risk_earthquake=10e9`)
	c.typhoon("TY21", "2024-09-04")
	c.typhoon("TY24", "2024-09-24")
	c.claim("2024-09-10", "C-1", domain.Fire, event.Reserve, 80*billion, "TY21")
	c.at("2024-09-30").is("limit70.net=21e9 treaty.XL.cover_left=70e9").warns("!cover_used")
	c.claim("2024-09-28", "C-2", domain.Fire, event.Reserve, 80*billion, "TY24")
	c.at("2024-09-30").is("limit70.net=91e9 limit70.fresh_cover=21e9 treaty.XL.cover_left=0 treaty.XL.outstanding=140e9").
		warns("cover_used")
	c.at("2025-03-31").is("limit70.net=21e9 treaty.XL.cover_left=0").warns("renewal_assumed_after_loss !cover_used")
}

func TestTheYearEndAssumesTheRenewal(t *testing.T) {
	c := insurer(t)
	c.add(layer("XL", 2024, 90, 10))
	c.at("2025-03-31").is("limit70.net=10e9").warns("renewal_assumed")
	c.add(layer("XL", 2025, 30, 40))
	c.at("2025-03-31").is("limit70.net=61e9").warns("!renewal_assumed")
	c.derive("2025-03-31", results.Options{Method: 1}).is("limit70.net=10e9")

	renamed := insurer(t)
	renamed.add(layer("XL 2024", 2024, 90, 10), layer("XL 2025", 2025, 30, 40))
	renamed.at("2025-03-31").is("limit70.net=61e9").warns("!renewal_assumed")
	renamed.at("2025-06-30").warns("!lapsed")
}

func TestARenewalThatMovesOntoAnotherLayerTakesItsPlace(t *testing.T) {
	c := insurer(t)
	c.add(layer("Low", 2024, 20, 20), layer("High", 2024, 20, 40), layer("Low", 2025, 20, 30))
	// High is not assumed afresh, or 40 to 50 would be recovered twice.
	c.at("2025-03-31").is("limit70.net=71e9").warns("!layers_overlap !renewal_assumed")
	c.add(layer("High", 2025, 20, 40))
	c.at("2025-03-31").is("limit70.net=51e9").warns("layers_overlap")
}

func TestOneTreatyLapses(t *testing.T) {
	c := insurer(t)
	c.add(quotaShare("10%", 2024, 2025), layer("XL", 2024, 70, 10))
	c.at("2025-03-31").is("limit70.net=11.9e9").warns("!lapsed")
	c.at("2025-06-30").is("limit70.net=81.9e9").warns("lapsed !treaties_expired")
}

func TestQuotaShareAndLayerWithoutPriorities(t *testing.T) {
	c := insurer(t)
	share, xl := quotaShare("30%", 2024, 2024), layer("XL", 2024, 55, 25)
	xl.Priority = 1
	c.add(share, xl)
	// Both recover on the gross, so the net is greatest near the attachment. The tenth greatest is 70% of 22.
	c.at("2025-03-31").is("limit70.net=15.4e9").warns("same_priority")
	blank := *share
	blank.Unranked = true
	c.add(&blank)
	// 70% of 91 is 63.7, of which the layer pays all above 25.
	c.at("2025-03-31").is("limit70.net=25e9").warns("!same_priority")
}

func TestALayerAgainstTheCurve(t *testing.T) {
	c := insurer(t)
	c.add(layer("XL", 2024, 70, 10))
	c.at("2024-09-30").warns("!above_curve !below_curve")
	c.add(layer("XL", 2024, 700, 100))
	c.at("2024-09-30").warns("above_curve")
	inThousands := layer("XL", 2024, 0, 0)
	inThousands.Attachment, inThousands.Limit = 10*domain.Million, 70*domain.Million
	c.add(inThousands)
	c.at("2024-09-30").warns("below_curve")
}

func facultative(policy int) *event.Treaty {
	t := quotaShare("50%", 2024, 2024)
	t.Treaty, t.Kind = fmt.Sprint("F", policy), event.Facultative
	t.Priority, t.Scope = 0, &event.TreatyScope{Risks: []event.ScopedRisks{{Policy: fmt.Sprint("P", policy)}}}
	return t
}

func TestOnlyTheLargestFacultativeCoversHaveFigures(t *testing.T) {
	c := insurer(t)
	for i := 1; i <= 60; i++ {
		c.add(facultative(i))
	}
	for i := 1; i <= 70; i++ {
		c.add(&event.Claim{
			Effective: date("2024-06-01"), Claim: fmt.Sprint(i), Policy: fmt.Sprint("P", i), Line: domain.Fire, Kind: event.Payment,
			Amount: domain.Yen(2 * i),
		})
	}
	// 1 + 2 + … + 60 is 1,830, and the ten smallest come to 55.
	c.at("2025-03-31").is("claims.ceded_paid=1830 treaty.F11.paid=11 treaty.F10.paid=- treaty.(others).paid=55").warns("named_policies")
}

// programmeOfTen has every kind of treaty but facultative cover.
func programmeOfTen() []event.Event {
	perRisk, aggregate := quotaShare("100%", 2024, 2024), layer("Aggregate", 2024, 30, 40)
	perRisk.Treaty, perRisk.Kind = "Risk", event.PerRiskXL
	perRisk.RiskAttachment, perRisk.RiskLimit = 100*domain.Million, billion
	share := quotaShare("20%", 2024, 2024)
	perRisk.Priority, share.Priority = 1, 2
	aggregate.Kind, aggregate.Priority = event.AggregateXL, 4
	aggregate.Reinstatements = nil
	all := []event.Event{perRisk, share, aggregate}
	for i := range domain.Yen(7) {
		xl := layer(fmt.Sprint("XL", int(i)), 2024, 10, 10*(i+1))
		xl.Priority = 3
		all = append(all, xl)
	}
	return all
}

// The first derivation sorts the claims into lots, as an import does, and is not timed.
// Each derivation has a new view, so it reads the treaties again.
func BenchmarkDeriveThroughTreaties(b *testing.B) {
	for _, size := range []struct{ claims, covers int }{{1000, 10}, {1_000_000, 10_000}} {
		b.Run(fmt.Sprint(size.claims, " claims"), func(b *testing.B) {
			c := insurer(b)
			c.add(programmeOfTen()...)
			for i := range size.covers {
				c.add(facultative(i * 100))
			}
			for month := range 5 {
				c.typhoon(fmt.Sprint("TY", month), fmt.Sprintf("2024-%02d-04", 6+month))
			}
			for i := range size.claims {
				claim := &event.Claim{
					Effective: date("2024-11-01") + domain.Date(i%150), Claim: fmt.Sprint("C", i), Policy: fmt.Sprint("P", i),
					Line: domain.Fire, Kind: event.Payment, Amount: 50_000 + 500*domain.Million/domain.Yen(1+i*7919%5000),
				}
				if i%7 < 5 {
					claim.Disaster = fmt.Sprint("TY", i%7)
				}
				c.add(claim)
			}
			derive := func() {
				_, err := results.Derive(c.view(), date("2025-03-31"), results.Options{Filing: true})
				check(b, err)
			}
			derive()
			for b.Loop() {
				derive()
			}
		})
	}
}

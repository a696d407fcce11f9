package imports

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/domain/event"
)

const (
	financialRows = "effective,item,line,value "
	estimateRows  = "effective,disaster,line,amount "
	marketRows    = "effective,disaster,amount "
)

func (c *clerk) importsSnapshot(date, rows string) {
	c.Helper()
	c.importsWith(ImportRequest{Kind: event.Exposures, Snapshot: c.date(date)}, rows)
}

func TestCoverThatChangesMoreThanWasMeant(t *testing.T) {
	for _, cancelled := range []string{"2024-09-30", "2024-10-01", "2024-10-05"} {
		situation(t, "a rewritten policy whose old term is cancelled on "+cancelled, func(c *clerk) {
			c.imports(event.Exposures, datedCover+"2024-04-01,A,fire,100,2024-04-01,2025-04-01 2024-10-01,A,fire,200,2024-10-01,2029-10-01")
			c.imports(event.Exposures, datedCover+cancelled+",A,fire,0,2024-04-01,2025-04-01")
			c.sees("2024-06-30", "exposure.sum_insured=100")
			c.sees("2024-12-31", "exposure.sum_insured=200")
		})
	}
	situation(t, "a snapshot with new sums under old dates", func(c *clerk) {
		c.importsSnapshot("2024-04-01", bareCover+"2024-04-01,A,fire,6000 2024-04-01,B,fire,4000")
		c.importsSnapshot("2024-06-30", bareCover+"2024-04-01,A,fire,6000 2024-04-01,B,fire,4050")
		c.wasTold("sift.corrects")
		c.finds("2024-06-30", "sift.corrects", false)
		c.importsSnapshot("2025-03-31", bareCover+"2024-04-01,A,fire,8400 2024-04-01,B,fire,5600")
		c.finds("2025-03-31", "sift.restates", true)
	})
	situation(t, "contents in another file than their buildings", func(c *clerk) {
		buildings, contents := bareCover, bareCover
		for i := range 10 {
			buildings += fmt.Sprintf("2024-04-01,P%d,fire,2000 ", i)
			contents += fmt.Sprintf("2024-04-01,P%d,fire,500 ", i)
		}
		c.imports(event.Exposures, buildings)
		c.imports(event.Exposures, contents)
		c.finds("2024-06-30", "sift.restates", true)
	})
	const perils = "effective,policy,line,perils,sum_insured "
	wind, quake := perils+"2024-04-01,A,fire,wind_flood,100", perils+"2024-06-01,A,fire,earthquake,30"
	for i, files := range [][]string{{wind, quake}, {quake, wind}} {
		situation(t, fmt.Sprint("an earthquake rider on the fire line ", i), func(c *clerk) {
			c.imports(event.Exposures, files[0])
			c.imports(event.Exposures, files[1])
			c.finds("2024-06-30", "sift.other_perils", true)
		})
	}
	for name, row := range map[string]string{
		"with a blank expiry":   datedCover + "2024-10-01,A,fire,150,,",
		"booked after its term": bareCover + "2025-04-10,A,fire,150",
	} {
		situation(t, "an endorsement "+name, func(c *clerk) {
			c.imports(event.Exposures, datedCover+"2024-04-01,A,fire,100,2024-04-01,2025-04-01")
			c.imports(event.Exposures, bareCover+"2024-08-01,A,fire,120")
			c.wasTold()
			c.imports(event.Exposures, row)
			c.finds("2026-06-30", "sift.open_ended", true)
		})
	}
	situation(t, "snapshots out of order", func(c *clerk) {
		c.importsSnapshot("2024-09-30", bareCover+"2024-09-30,A,fire,100")
		c.importsSnapshot("2024-06-30", bareCover+"2024-06-30,M,cargo,50")
		c.wasTold()
		c.importsSnapshot("2024-06-30", bareCover+"2024-06-30,A,fire,100 2024-06-30,B,fire,20")
		c.finds("2024-09-30", "sift.snapshot_late", true)
	})
}

// earthquake opens a household reserve of 5,000. The company's share is 20% × 5% of the market's claims.
func (c *clerk) earthquake() {
	c.Helper()
	c.imports(event.Disasters, "disaster,peril,occurred_at EQ,earthquake,2025-03-20T16:10")
	c.imports(event.Retrocessions, "effective,basis,from,to,insurers_share,company_share 2024-04-01,event,0,1000000,20%,5%")
	c.imports(event.Financials, financialRows+`2024-04-01,reserve_opening,household_quake,5000
		2025-03-31,quake_pure_premium,,0 2026-03-31,quake_pure_premium,,0 2026-06-30,quake_pure_premium,,0`)
}

func TestAShareIsDrawnOnceHoweverLateItsClaimsArePaid(t *testing.T) {
	situation(t, "the estimate stands for three years", func(c *clerk) {
		c.earthquake()
		c.imports(event.MarketEstimates, marketRows+"2025-03-31,EQ,100000")
		c.imports(event.Claims, codedClaims+`2025-03-30,H,household_quake,reserve,9000,EQ
			2025-05-30,H,household_quake,payment,7000,EQ 2026-05-30,H,household_quake,payment,2000,EQ`)
		c.sees("2025-03-31", "reserve.household_quake.drawdown=1000")
		for _, date := range []string{"2025-06-30", "2026-06-30"} {
			c.sees(date, "reserve.household_quake.drawdown=0", "reserve.household_quake.closing=4000")
			c.finds(date, "calc.household_drawn_own", false)
		}
		c.imports(event.Financials, financialRows+"2026-06-30,net_claims_paid,household_quake,300")
		c.sees("2026-06-30", "reserve.household_quake.closing=4000")
		c.imports(event.Claims, codedClaims+"2025-06-01,X,household_quake,payment,70,")
		c.sees("2025-06-30", "reserve.household_quake.drawdown=70")
	})
}

func TestDisastersThatCostMoreThanTheirRows(t *testing.T) {
	situation(t, "a typhoon just before the base date", func(c *clerk) {
		c.imports(event.Financials, financialRows+"2024-09-30,capital,,7000")
		c.imports(event.Disasters, typhoons)
		c.imports(event.Claims, codedClaims+"2024-09-28,A,fire,reserve,50,TY24")
		c.finds("2024-09-30", "input_estimates.wanted", true)
		c.finds("2024-12-31", "input_estimates.wanted", false)
		c.imports(event.Estimates, estimateRows+"2024-09-28,TY24,fire,0")
		c.finds("2024-09-30", "input_estimates.wanted", false)
		c.imports(event.Estimates, estimateRows+"2024-09-29,TY24,fire,749")
		c.finds("2024-09-30", "input_estimates.left_out", true)
		c.imports(event.Estimates, estimateRows+"2024-09-30,TY24,fire,750")
		c.finds("2024-09-30", "input_estimates.large", true)
	})
	situation(t, "household claims beyond the market's estimate", func(c *clerk) {
		c.earthquake()
		c.imports(event.Estimates, estimateRows+"2025-03-31,EQ,household_quake,2000")
		c.finds("2025-03-31", "calc.household_unreported", true)
		c.imports(event.MarketEstimates, marketRows+"2025-03-25,EQ,500")
		c.finds("2025-03-31", "calc.household_unreported", false)
		c.finds("2025-03-31", "calc.market_below_own", true)
		c.imports(event.MarketEstimates, marketRows+"2025-03-31,EQ,40000")
		c.finds("2025-03-31", "calc.market_below_own", false)
	})
	situation(t, "a typhoon's number comes again", func(c *clerk) {
		c.imports(event.Disasters, "disaster,peril,occurred_at T10,wind_flood,2023-08-15")
		c.imports(event.Claims, codedClaims+"2023-08-12,A,fire,payment,100,T10")
		c.finds("2024-03-31", "input_disasters.claims_before", false)
		c.imports(event.Disasters, "disaster,peril,occurred_at T10,wind_flood,2024-08-29")
		c.imports(event.Claims, codedClaims+"2024-10-01,B,fire,payment,50,T10")
		c.finds("2025-03-31", "input_disasters.claims_before", true)
	})
}

func TestClaimsThatAreMissingFromTheDrawdown(t *testing.T) {
	const premiums = financialRows + "2024-09-30,net_premiums_written,motor,1000 2024-09-30,net_premiums_written,accident,200"
	situation(t, "one line's file is missed", func(c *clerk) {
		c.imports(event.Financials, premiums)
		c.imports(event.Claims, bareClaims+"2024-05-01,M,motor,payment,300 2024-08-01,M,motor,payment,300")
		c.finds("2024-09-30", "calc.line_without_claims", true)
		c.imports(event.Claims, bareClaims+"2024-05-01,A,accident,payment,50")
		c.finds("2024-09-30", "calc.line_without_claims", false)
		c.finds("2024-09-30", "input_claims.quiet_quarters", true)
		c.imports(event.Financials, financialRows+"2024-09-30,net_claims_paid,accident,50")
		c.finds("2024-09-30", "input_claims.quiet_quarters", false)
	})
	situation(t, "the books begin during the year", func(c *clerk) {
		c.imports(event.Financials, premiums)
		c.imports(event.Claims, bareClaims+"2024-08-01,M,motor,payment,300")
		c.finds("2024-09-30", "input_claims.quiet_quarters", true)
		c.imports(event.Financials, financialRows+"2024-06-30,no_claim_rows,,1")
		c.finds("2024-09-30", "input_claims.quiet_quarters", false)
	})
	situation(t, "payments with a ledger's minus", func(c *clerk) {
		c.imports(event.Claims, bareClaims+"2024-08-01,M,motor,payment,-300")
		c.finds("2024-09-30", "input_claims.negative_payments", true)
	})
}

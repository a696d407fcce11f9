package imports

import (
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

const (
	bareClaims  = "effective,claim,line,kind,amount "
	codedClaims = "effective,claim,line,kind,amount,disaster "
	refClaims   = "effective,claim,line,kind,amount,ref "
	typhoons    = "disaster,peril,occurred_at TY21,wind_flood,2024-09-04 TY24,wind_flood,2024-09-24"
)

var ofClaims = ImportRequest{Kind: event.Claims}

func TestClaimsAsClaimsSystemsWriteThem(t *testing.T) {
	situation(t, "claims that change disaster", func(c *clerk) {
		c.imports(event.Disasters, typhoons)
		c.imports(event.Claims, codedClaims+`2024-09-26,C1,fire,reserve,100,TY21 2024-10-10,C1,fire,payment,60,TY21
			2024-11-01,C1,fire,reserve,40,TY24 2024-09-25,C2,fire,payment,30, 2024-10-05,C2,fire,reserve,20,TY24`)
		c.sees("2024-09-30", "claims.disaster.TY21.incurred=100", "claims.disaster.TY24.incurred=")
		c.sees("2025-03-31", "claims.disaster.TY21.incurred=0", "claims.disaster.TY24.incurred=150", "claims.net_paid=90")
		c.sees("2025-06-30", "claims.disaster.TY21.incurred=")

		view, err := c.books.View(c.Context(), "")
		bookstest.Check(c, err)
		for disaster, want := range map[string]int{"TY21": 0, "TY24": 2} {
			rows, err := view.Select(figure.Rows{Measure: figure.NetPaid, To: c.date("2025-03-31"), Disaster: disaster})
			if err != nil || len(rows) != want || want == 2 && (rows[0].Amount != 60 || rows[1].Amount != 30) {
				c.Errorf("the payments behind %s are %v, %v", disaster, rows, err)
			}
		}
	})
	situation(t, "a claim moved to another line", func(c *clerk) {
		c.imports(event.Claims, bareClaims+`2024-06-10,C1,fire,reserve,50 2024-07-10,C1,liability,reserve,50
			2024-08-10,C1,liability,payment,50 2024-08-10,C1,liability,close,`)
		c.finds("2024-06-30", "input_claims.left_open", false)
		c.finds("2024-12-31", "input_claims.left_open", true)
		c.sees("2024-12-31", "claims.left_open=50")
		c.imports(event.Claims, bareClaims+"2024-07-10,C1,fire,close,")
		c.sees("2024-12-31", "claims.outstanding=0", "claims.incurred=50", "claims.left_open=")
	})
	outstanding, payments := bareClaims+"2024-09-30,C1,fire,reserve,40", bareClaims+"2024-09-30,C1,fire,payment,60"
	for name, files := range map[string][]string{"outstanding first": {outstanding, payments}, "payments first": {payments, outstanding}} {
		situation(t, "month-end files, "+name, func(c *clerk) {
			c.imports(event.Claims, files...)
			c.sees("2024-09-30", "claims.outstanding=40", "claims.net_paid=60")
		})
	}
	situation(t, "files that run newest first", func(c *clerk) {
		c.imports(event.Claims, bareClaims+"2025-01-10T15:00,A,fire,reserve,300 2025-01-10T09:00,A,fire,reserve,900")
		c.wasTold()
		c.imports(event.Claims, bareClaims+"2025-01-12,B,fire,payment,30 2025-01-12,B,fire,reserve,100 2025-01-11,B,fire,reserve,500")
		c.wasTold("sift.newest_first")
		c.sees("2025-03-31", "claims.outstanding=370")
	})
	situation(t, "a bordereau that runs newest first", func(c *clerk) {
		c.imports(event.Claims, "effective,claim,line,支払備金,支払保険金 2025-02-28,B,fire,40,30 2025-01-31,B,fire,70,10")
		c.sees("2025-03-31", "claims.outstanding=40", "claims.net_paid=40")
	})
	situation(t, "recoveries with a minus", func(c *clerk) {
		ledger := bareClaims + "2024-10-30,C1,火災,支払,400 2024-12-30,C1,火災,回収,△120 2025-01-30,C1,火災,回収,△80"
		negative := ImportRequest{Kind: event.Claims, Options: intake.Options{Recoveries: intake.Negative}}
		c.isRefused("input_claims.recoveries_below_nil", ofClaims, ledger)
		c.isRefused("input_claims.recoveries_above_nil", negative, bareClaims+"2024-12-30,C1,fire,recovery,120")
		c.importsWith(negative, ledger)
		c.sees("2025-03-31", "claims.net_paid=200")
		c.finds("2025-03-31", "input_claims.negative_recoveries", false)
		c.importsWith(ImportRequest{Kind: event.Claims, Options: intake.Options{Recoveries: intake.Positive}},
			bareClaims+"2025-02-01,C1,fire,recovery,-250")
		c.sees("2025-03-31", "claims.net_paid=450")
		c.finds("2025-03-31", "input_claims.negative_recoveries", true)
	})
	situation(t, "cash from a reinsurer", func(c *clerk) {
		c.imports(event.Claims, `effective,claim,line,kind,amount,treaty
			2024-10-30,C1,fire,payment,400, 2024-12-01,,fire,reinsurance,150,XL`)
		c.sees("2025-03-31", "claims.net_paid=400")
		view, err := c.books.View(c.Context(), "")
		bookstest.Check(c, err)
		cash, err := view.ReinsuranceCash(c.date("2025-03-31"))
		if err != nil || len(cash) != 1 || cash[0].Treaty != "XL" || cash[0].Received != 150 {
			c.Errorf("the cash is %+v, %v", cash, err)
		}
	})
	situation(t, "a home graded three times", func(c *clerk) {
		const graded = "effective,claim,line,kind,amount,disaster,policy,grade "
		c.imports(event.Exposures, datedCover+`2024-01-01,Q1,household_quake,10000000,2024-01-01,2025-01-01
			2025-01-01,Q1,household_quake,12000000,2025-01-01,2026-01-01`)
		c.imports(event.Disasters, "disaster,peril,occurred_at EQ,earthquake,2025-01-01T15:10 LATER,earthquake,2025-01-01T16:10")
		c.imports(event.Claims, graded+"2025-03-20,H1,household_quake,payment,,EQ,Q1,total")
		c.imports(event.Claims, graded+`2025-01-20,H1,household_quake,payment,,EQ,Q1,partial
			2025-02-20,H1,household_quake,payment,,EQ,Q1,small_half`)
		c.sees("2025-02-28", "claims.net_paid=3000000")
		c.sees("2025-03-31", "claims.net_paid=10000000", "claims.grade.small_half.paid=2500000")
		c.imports(event.Claims, graded+"2025-03-20,H2,household_quake,payment,,LATER,Q1,partial")
		c.sees("2025-03-31", "claims.disaster.LATER.net_paid=600000") // the renewal began at 16:00
	})
	situation(t, "a typhoon that is mostly unreported", func(c *clerk) {
		c.imports(event.Disasters, typhoons)
		c.imports(event.Estimates, `effective,disaster,line,amount 2024-09-30,TY24,fire,100 2024-09-30,TY24,motor,8
			2024-09-30,TY21,fire,7 2024-12-31,TY24,fire,30 2024-12-31,TY21,fire,0`)
		c.imports(event.Claims, codedClaims+`2024-09-25,C1,fire,reserve,35,TY24 2024-09-28,C1,fire,payment,10,TY24
			2024-09-29,C1,fire,recovery,1,TY24 2024-09-29,C2,cargo,reserve,2,TY24`)
		c.sees("2024-09-30", "claims.disaster_line.fire.TY24.unreported=65", "claims.disaster.TY24.unreported=73",
			"claims.disaster.TY24.ultimate=110", "claims.disaster.TY21.ultimate=7", "claims.unreported=80", "claims.outstanding=27")
		c.finds("2024-09-30", "input_estimates.overtaken", false)
		c.sees("2024-12-31", "claims.disaster.TY24.ultimate=45", "claims.disaster.TY21.ultimate=")
		c.finds("2024-12-31", "input_estimates.overtaken", true)
		c.finds("2025-06-30", "input_estimates.old", false)
		c.finds("2025-09-30", "input_estimates.old", true)
	})
}

func TestWhenTwoRowsAreOneMovement(t *testing.T) {
	situation(t, "an export that gains columns", func(c *clerk) {
		c.imports(event.Claims, bareClaims+"2024-10-01,C1,fire,reserve,100 2024-10-01,C1,fire,payment,30 2024-10-01,C1,fire,payment,30")
		bare := c.last
		c.imports(event.Claims, refClaims+"2024-10-01,C1,fire,payment,30,V2 2024-10-01,C1,fire,payment,30,V3")
		c.wasTold("sift.completes")
		withRefs := c.last
		c.imports(event.Claims, codedClaims+"2024-10-01,C1,fire,reserve,100,TY21")
		c.sees("2024-12-31", "claims.net_paid=60", "claims.outstanding=40", "claims.disaster.TY21.incurred=100")
		c.imports(event.Claims, codedClaims+"2024-10-01,C1,fire,reserve,100,TY24")
		c.wasTold("sift.recodes")
		c.sees("2024-12-31", "claims.disaster.TY21.incurred=", "claims.disaster.TY24.incurred=100")
		c.isRefused("sift.ref_in_books", ofClaims, refClaims+"2024-10-01,C1,fire,payment,31,V3")
		c.voids(bare)
		c.sees("2024-12-31", "claims.net_paid=60")
		c.voids(withRefs)
		c.sees("2024-12-31", "claims.net_paid=0")
	})
	situation(t, "a payment that returns on another line", func(c *clerk) {
		c.imports(event.Claims, bareClaims+"2024-10-01,C1,fire,payment,30")
		c.imports(event.Claims, bareClaims+"2024-10-01,C1,cargo,payment,30")
		c.finds("2024-12-31", "sift.resembles", true)
	})
	situation(t, "vouchers", func(c *clerk) {
		c.imports(event.Claims, refClaims+`2024-03-10,C1,fire,payment,5,0001 2024-04-10,C1,fire,payment,100,0001
			2024-04-10,C1,fire,close,,0001 2024-04-10,C2,fire,payment,200,0001`)
		c.imports(event.Claims, refClaims+"2024-04-10,C3,fire,payment,200,0001 2024-04-10,C2,fire,payment,200,1")
		c.wasTold()
		c.sees("2024-12-31", "claims.net_paid=500")
		c.isRefused("sift.ref_in_books", ofClaims, refClaims+"2024-04-11,C1,fire,payment,100,0001")
		c.isRefused("sift.ref_in_file", ofClaims, refClaims+"2024-05-01,C4,fire,payment,1,V 2024-05-01,C4,fire,payment,2,V")
	})
	situation(t, "twin rows with one ref", func(c *clerk) {
		c.imports(event.Claims, refClaims+"2025-01-10,C1,fire,payment,7,V 2025-01-10,C1,fire,payment,7,V")
		c.wasTold("sift.twin_dropped")
		for range 2 {
			c.imports(event.Claims, `effective,claim,line,kind,amount,ref,行番号
				2025-01-10,C2,fire,payment,400,V,1 2025-01-10,C2,fire,payment,400,V,2`)
			c.sees("2025-03-31", "claims.net_paid=807")
		}
		c.finds("2025-03-31", "sift.twin_kept", true)
	})
	situation(t, "a claim that lost its zeros", func(c *clerk) {
		c.imports(event.Claims, bareClaims+"2025-01-10,000123,fire,payment,1000")
		c.imports(event.Claims, bareClaims+"2025/1/10,123,fire,payment,1000")
		c.finds("2025-03-31", "sift.alike", true)
	})
}

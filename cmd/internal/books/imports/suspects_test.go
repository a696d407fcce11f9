package imports

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// names checks whom and how much the last import doubted.
func (c *clerk) names(code domain.Code, ids, amount string) {
	c.Helper()
	for _, m := range c.last.Warnings {
		if m.Code == code && m.Args[0].Value == ids && m.Args[1].Value == amount {
			return
		}
	}
	c.Errorf("the import said %v, want %s of %s and %s", c.last.Warnings, code, ids, amount)
}

func TestClaimsThatMayCountTwice(t *testing.T) {
	const october = bareClaims + "2024-10-01,A,fire,payment,100 2024-10-10,B,fire,payment,200 2024-10-20,C,fire,payment,300 "
	for name, change := range map[string][4]string{
		"an amount":      {"B,fire,payment,200", "B,fire,payment,250", "B", "200"},
		"a date":         {"2024-10-20", "2024-10-15", "C", "300"},
		"the first date": {"2024-10-01", "2024-10-12", "A", "100"},
	} {
		situation(t, "an export that corrects "+name, func(c *clerk) {
			c.imports(event.Claims, october)
			c.imports(event.Claims, strings.Replace(october, change[0], change[1], 1))
			c.names("sift.reexported", change[2], change[3])
			c.finds("2024-12-31", "sift.reexported", true)
		})
	}
	situation(t, "exports that grow, overlap and reverse", func(c *clerk) {
		for _, file := range []string{
			october,
			bareClaims + "2024-10-10,B,fire,payment,7",
			october + "2024-11-01,A,fire,payment,100 2024-11-02,B,fire,payment,50",
			bareClaims + "2024-11-01,A,fire,payment,100 2024-11-02,B,fire,payment,50 2024-12-01,A,fire,payment,100",
			bareClaims + "2024-12-01,A,fire,payment,100 2024-10-20,C,fire,payment,-300 2024-10-20,C,fire,payment,310",
		} {
			c.imports(event.Claims, file)
			c.wasTold()
		}
		c.sees("2024-12-31", "claims.net_paid=867")
	})
	situation(t, "a claim moved with no close", func(c *clerk) {
		c.imports(event.Claims, bareClaims+`2024-06-10,A,fire,reserve,50 2024-07-10,A,liability,reserve,50
			2024-06-10,B,fire,reserve,30 2024-07-10,B,liability,reserve,40 2024-10-10,B,liability,payment,40
			2024-06-10,BOTH,fire,reserve,9 2024-06-10,BOTH,liability,reserve,9`)
		c.sees("2024-09-30", "claims.left_open=50")
		c.sees("2024-12-31", "claims.left_open=80")
		c.imports(event.Claims, bareClaims+"2024-07-10,A,fire,close, 2024-07-10,B,fire,reserve,30")
		c.finds("2024-12-31", "input_claims.left_open", false)
	})
	situation(t, "a home under two claim numbers", func(c *clerk) {
		const graded = "effective,claim,line,kind,amount,disaster,policy,grade "
		c.imports(event.Exposures, bareCover+"2024-04-01,Q,household_quake,10000000")
		c.imports(event.Disasters, "disaster,peril,occurred_at EQ,earthquake,2025-01-01T16:10 NEXT,earthquake,2025-02-01T16:10")
		c.imports(event.Claims, graded+"2025-01-20,H1,household_quake,payment,,EQ,Q,partial")
		c.imports(event.Claims, graded+`2025-01-25,H1,household_quake,payment,,EQ,Q,small_half
			2025-02-20,H3,household_quake,payment,,NEXT,Q,partial`)
		c.wasTold()
		c.imports(event.Claims, graded+"2025-03-20,H2,household_quake,payment,,EQ,Q,total")
		c.names("sift.graded_twice", "Q (H1, H2)", "10,000,000")
		c.finds("2025-03-31", "sift.graded_twice", true)
	})
}

func TestCoverThatIsDoubledOrMistimed(t *testing.T) {
	const located = "effective,policy,location,line,sum_insured "
	situation(t, "a policy that gains locations", func(c *clerk) {
		c.imports(event.Exposures, bareCover+"2024-04-01,A,fire,100 2024-04-01,B,fire,100")
		c.imports(event.Exposures, located+"2024-10-01,B,,fire,0 2024-10-01,B,1,fire,60 2024-10-01,B,2,fire,40")
		c.wasTold()
		c.imports(event.Exposures, located+"2024-10-01,A,1,fire,60 2024-10-01,A,2,fire,40")
		c.names("sift.itemised", "A", "100")
		c.finds("2024-12-31", "sift.itemised", true)
	})
	situation(t, "a rider whose fire policy is cancelled", func(c *clerk) {
		c.imports(event.Exposures, bareCover+"2024-04-01,A,fire,100 2024-04-01,A,household_quake,50")
		c.imports(event.Exposures, bareCover+"2024-10-01,A,fire,0")
		c.sees("2024-09-30", "exposure.sum_insured=150")
		c.sees("2024-12-31", "exposure.sum_insured=0")
		c.imports(event.Exposures, bareCover+"2024-11-01,A,fire,100")
		c.sees("2024-12-31", "exposure.sum_insured=150")
	})
	situation(t, "an early renewal with no inception", func(c *clerk) {
		const expiring = "effective,policy,line,sum_insured,expiry "
		c.imports(event.Exposures, expiring+"2024-04-20,A,fire,100,2025-04-20 2024-10-01,A,fire,110,2025-04-20")
		c.wasTold()
		c.imports(event.Exposures, expiring+"2025-02-15,A,fire,160,2026-04-20")
		c.names("sift.renewed_early", "A", "50")
		c.finds("2025-03-31", "sift.renewed_early", true)
	})
	situation(t, "renewals booked after the quarter's end", func(c *clerk) {
		c.imports(event.Exposures, datedCover+`2024-03-25,A,fire,500,2024-03-25,2025-03-25 2024-03-25,B,fire,5,2024-03-25,2025-03-25
			2024-03-25,C,fire,9000,2024-03-25,2029-03-25`)
		c.imports(event.Exposures, datedCover+"2025-04-05,B,fire,5,2025-03-25,2026-03-25")
		c.wasTold()
		c.imports(event.Exposures, datedCover+"2025-04-05,A,fire,600,2025-03-25,2026-03-25")
		c.names("sift.booked_late", "A", "600")
		c.sees("2025-03-31", "exposure.sum_insured=9000")
		c.finds("2025-03-31", "sift.booked_late", true)
		c.finds("2025-06-30", "sift.booked_late", false)
	})
	situation(t, "one large row is overwritten", func(c *clerk) {
		c.imports(event.Exposures, bareCover+"2024-04-01,A,fire,6000 2024-04-01,B,fire,4000")
		c.imports(event.Exposures, bareCover+"2024-04-01,B,fire,4100")
		c.wasTold("sift.corrects")
		c.imports(event.Exposures, bareCover+"2024-04-01,A,fire,9000")
		c.names("sift.restates", "A", "3,000")
		c.finds("2024-06-30", "sift.restates", true)
	})
	situation(t, "a policy returns to a snapshot", func(c *clerk) {
		const both = bareCover + "2024-04-01,A,fire,900 2024-04-01,B,fire,100"
		c.importsSnapshot("2024-04-01", both)
		c.importsSnapshot("2024-06-30", bareCover+"2024-04-01,A,fire,900")
		c.isRefused("sift.returned", ImportRequest{Kind: event.Exposures, Snapshot: c.date("2024-09-30")}, both)
		c.importsSnapshot("2024-09-30", bareCover+"2024-04-01,A,fire,900 2024-09-30,B,fire,100")
		c.sees("2024-09-30", "exposure.sum_insured=1000")
	})
}

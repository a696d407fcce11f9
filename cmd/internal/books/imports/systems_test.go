package imports

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain/event"
)

func TestAnExportThatComesAgainInAnotherGuise(t *testing.T) {
	const october = `effective,claim,line,kind,amount,ref
		2024-10-01,A,fire,payment,110,V1 2024-10-10,B,fire,payment,230,V2 2024-10-20,C,fire,payment,470,V3 2024-10-25,D,fire,payment,5,V4 `
	for name, example := range map[string]struct {
		changes     []string
		ids, amount string
	}{
		"a voucher issued again": {[]string{"230,V2", "320,V9"}, "B", "230"},
		"another kind":           {[]string{"payment,230,V2", "recovery,230,V9"}, "B", "230"},
		"refs that number rows":  {[]string{",V", ",W"}, "A, B, C, D", "815"},
		"the dates of payment":   {[]string{",V", ",W", "-10,", "-11,", "-20,", "-21,", "-25,", "-26,"}, "A, B, C, D", "815"},
	} {
		situation(t, name, func(c *clerk) {
			c.imports(event.Claims, october)
			c.imports(event.Claims, strings.NewReplacer(example.changes...).Replace(october))
			c.names("sift.reexported", example.ids, example.amount)
		})
	}
	situation(t, "equal instalments, in any order, and an old month with a late row", func(c *clerk) {
		c.imports(event.Claims, october)
		for _, month := range []string{"12", "11"} {
			c.imports(event.Claims, strings.NewReplacer("2024-10", "2024-"+month, ",V", ","+month+"V").Replace(october))
			c.wasTold()
		}
		c.imports(event.Claims, october+"2024-10-12,B,fire,payment,40,V5 2024-10-20,C,fire,payment,470,V6")
		c.wasTold()
		c.sees("2024-12-31", "claims.net_paid=2955")
	})
}

func TestReservesThatReplaceEachOther(t *testing.T) {
	const detailed = "effective,claim,line,kind,amount,location,loss_date "
	for name, rows := range map[string]string{
		"two coverages in a list of balances": "2024-06-30,A,motor,reserve,500,, 2024-06-30,A,motor,reserve,200,,",
		"two properties":                      "2024-06-20,A,fire,reserve,500,1, 2024-06-21,A,fire,reserve,200,2,",
		"a claim number used again":           "2024-03-20,A,fire,reserve,500,,2024-03-01 2024-04-21,A,fire,reserve,200,,2024-04-10",
	} {
		situation(t, name, func(c *clerk) {
			c.imports(event.Claims, detailed+rows)
			c.names("sift.displaced", "A", "500")
			c.finds("2024-06-30", "sift.displaced", true)
		})
	}
	situation(t, "revisions of one reserve", func(c *clerk) {
		c.imports(event.Claims, detailed+`2024-06-20,A,fire,reserve,500,1,2024-06-01 2024-06-20,A,fire,reserve,200,1,2024-06-02
			2024-06-25,A,fire,reserve,200,2,2024-06-02`)
		c.wasTold()
		c.imports(event.Claims, detailed+"2024-06-03,B,fire,reserve,70,1, 2024-06-04,B,fire,payment,70,1, 2024-06-05,B,fire,reserve,20,2,")
		c.wasTold()
		for _, balance := range []string{"170", "180"} {
			c.imports(event.Claims, bareClaims+"2024-06-30,A,fire,reserve,"+balance)
			c.wasTold()
		}
	})
	situation(t, "a reserve that its payments use up is no total", func(c *clerk) {
		rows := strings.Fields(`2024-06-01,A,fire,reserve,1234 2024-06-02,A,fire,payment,1000 2024-06-03,A,fire,payment,234
			2024-06-04,B,fire,reserve,5678 2024-06-05,B,fire,payment,5000 2024-06-06,B,fire,payment,678`)
		for range 2 {
			c.imports(event.Claims, bareClaims+strings.Join(rows, " "))
			said := c.last.Files[0].Understood.Warnings
			if slices.Contains(codesOf(slices.Concat(said, c.last.Warnings)), "table.equals_sum") {
				c.Errorf("%v was taken to hold a total", rows)
			}
			slices.Reverse(rows)
		}
	})
}

func TestARiderEndsWithItsFireCover(t *testing.T) {
	const header = "effective,policy,location,line,sum_insured,inception,expiry "
	terms := strings.NewReplacer("YEAR", "2024-04-01,2025-04-01", "NEXT", "2025-04-01,2026-04-01", "LONG", "2024-04-01,2029-04-01",
		"quake", "household_quake")
	for name, example := range map[string]struct{ held, change, on, insured string }{
		"a rider renewed yearly under a long term": {
			"2024-04-01,A,,fire,30,LONG 2024-04-01,A,,quake,14,YEAR 2025-02-15,A,,quake,14,NEXT",
			"2025-03-10,A,,fire,0,LONG", "2025-06-30", "0"},
		"but not one renewed with its fire cover": {
			"2024-04-01,A,,fire,30,YEAR 2025-02-15,A,,fire,31,NEXT 2025-02-15,A,,quake,14,NEXT",
			"2025-03-10,A,,fire,0,YEAR", "2025-06-30", "45"},
		"an expiry brought forward": {
			"2024-04-01,A,,fire,30,YEAR 2024-04-01,A,,quake,14,YEAR", "2024-08-10,A,,fire,30,2024-04-01,2024-08-01", "2024-09-30", "0"},
		"a rider for the whole policy": {
			"2024-04-01,A,1,fire,30,YEAR 2024-04-01,A,2,fire,9,YEAR 2024-04-01,A,,quake,14,YEAR",
			"2024-08-01,A,1,fire,0,YEAR 2024-09-01,A,2,fire,0,YEAR", "2024-09-30", "0"},
		"which stays while any location does": {
			"2024-04-01,A,1,fire,30,YEAR 2024-04-01,A,2,fire,9,YEAR 2024-04-01,A,,quake,14,YEAR",
			"2024-08-01,A,2,fire,0,YEAR", "2024-09-30", "44"},
		"riders by location": {
			"2024-04-01,A,,fire,40,YEAR 2024-04-01,A,1,quake,14,YEAR 2024-04-01,A,2,quake,5,YEAR",
			"2024-08-01,A,,fire,0,YEAR", "2024-09-30", "0"},
	} {
		situation(t, name, func(c *clerk) {
			c.imports(event.Exposures, header+terms.Replace(example.held))
			c.imports(event.Exposures, header+terms.Replace(example.change))
			c.sees(example.on, "exposure.sum_insured="+example.insured)
		})
	}
}

func TestOneFileListsAPolicyWholeAndByLocation(t *testing.T) {
	situation(t, "later, or as a heading, but not as a main building", func(c *clerk) {
		c.imports(event.Exposures, `effective,policy,location,line,sum_insured
			2024-04-01,LATER,,fire,100 2024-10-01,LATER,1,fire,70 2024-10-01,LATER,2,fire,45
			2024-04-01,HEAD,,fire,30 2024-04-01,HEAD,1,fire,20 2024-04-01,HEAD,2,fire,10
			2024-04-01,MAIN,,fire,50 2024-04-01,MAIN,2,fire,44`)
		c.names("sift.itemised", "HEAD, LATER", "130")
	})
}

func TestAHomeIsPaidForAForeshockAndTheMainShock(t *testing.T) {
	situation(t, "28 hours apart", func(c *clerk) {
		c.imports(event.Exposures, bareCover+"2024-04-01,Q,household_quake,10000000")
		c.imports(event.Disasters, "disaster,peril,occurred_at FORE,earthquake,2024-04-14T21:26 MAIN,earthquake,2024-04-16T01:25")
		c.imports(event.Claims, `effective,claim,line,kind,amount,disaster,policy,grade
			2024-05-01,H1,household_quake,payment,,FORE,Q,partial 2024-05-20,H2,household_quake,payment,,MAIN,Q,total`)
		c.names("sift.graded_twice", "Q (H1, H2)", "10,000,000")
	})
}

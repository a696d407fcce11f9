package imports

import (
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

const (
	bareCover  = "effective,policy,line,sum_insured "
	datedCover = "effective,policy,line,sum_insured,inception,expiry "
)

func TestCoverAsPolicySystemsWriteIt(t *testing.T) {
	situation(t, "a cancellation notified after a later endorsement", func(c *clerk) {
		c.imports(event.Exposures, bareCover+"2024-04-01,F-1,fire,100億円 2024-10-01,F-1,fire,120億円")
		c.imports(event.Exposures, bareCover+"2024-09-01,F-1,fire,0")
		c.sees("2024-06-30", "exposure.sum_insured=10000000000")
		c.sees("2024-12-31", "exposure.sum_insured=0")
		c.voids(c.last)
		c.sees("2024-12-31", "exposure.sum_insured=12000000000")
	})
	situation(t, "a renewal booked early", func(c *clerk) {
		c.imports(event.Exposures, datedCover+`2024-04-01,F-1,fire,9100,2024-04-01,2029-03-31
			2024-04-01,F-2,fire,900,2024-04-01,2025-03-31`)
		c.imports(event.Exposures, datedCover+"2025-02-15,F-2,fire,950,2025-04-01,2026-03-31")
		c.sees("2025-03-31", "exposure.sum_insured=10000")
		c.sees("2025-04-01", "exposure.sum_insured=10050")
	})
	situation(t, "a renewal under a new number, on the base date", func(c *clerk) {
		c.imports(event.Exposures, datedCover+`2024-03-31,OLD,fire,100,2024-03-31,2025-03-31 2025-03-31,NEW,fire,110,2025-03-31,2026-03-31
			2024-06-01,TIMED,fire,5,,2025-03-31T16:00 2024-06-01,MIDNIGHT,fire,7,,2025-03-31T00:00`)
		c.sees("2025-03-30", "exposure.sum_insured=112")
		c.sees("2025-03-31", "exposure.sum_insured=117")
	})
	situation(t, "an endorsement with few columns", func(c *clerk) {
		c.imports(event.Exposures, `effective,policy,line,perils,prefecture,sum_insured,inception,expiry,deductible,structure
			2024-04-01,F-1,fire,wind_flood,東京都,100,2024-04-01,2025-03-31,5,wood`)
		c.imports(event.Exposures, bareCover+"2024-10-01,F-1,fire,120")
		c.imports(event.Exposures, "effective,policy,line,sum_insured,deductible 2024-11-01,F-1,fire,130,0")
		c.sees("2024-12-31", "exposure.prefecture.tokyo.sum_insured=130", "exposure.prefecture.tokyo.earthquake=0",
			"exposure.prefecture.unknown.earthquake=")
		c.sees("2026-03-31", "exposure.sum_insured=0")
		c.seesRisk("2024-10-31", event.Risk{Deductible: 5, Structure: "wood"})
		c.seesRisk("2024-11-30", event.Risk{Structure: "wood"})

		blankExpiry := "effective,policy,line,sum_insured,deductible,expiry 2024-11-01,F-1,fire,130,0,"
		c.imports(event.Exposures, blankExpiry)
		c.sees("2026-03-31", "exposure.sum_insured=130")
		c.imports(event.Exposures, blankExpiry)
		if c.last.Added != 0 {
			c.Error("the same file was recorded again")
		}
	})
	situation(t, "an earthquake rider with its fire policy's number", func(c *clerk) {
		c.imports(event.Exposures, bareCover+"2024-04-01,1001,fire,30000000 2024-04-01,1002,fire,20000000")
		c.imports(event.Exposures, bareCover+"2024-04-01,1001,household_quake,15000000")
		c.wasTold("sift.rider")
		c.sees("2025-03-31", "exposure.line.fire.sum_insured=50000000", "exposure.sum_insured=65000000")
		c.imports(event.Exposures, bareCover+"2024-10-01,1002,cargo,0")
		c.wasTold("sift.nothing_to_cancel")
		c.imports(event.Exposures, bareCover+"2024-10-01,1002,liability,5")
		c.wasTold("sift.other_line")
	})
	situation(t, "files of which only some have locations", func(c *clerk) {
		const located = "effective,policy,location,line,sum_insured "
		c.imports(event.Exposures, located+"2024-04-01,A,1,fire,10 2024-04-01,B,,fire,20")
		c.imports(event.Exposures, located+"2024-06-01,B,2,fire,7")
		c.wasTold()
		c.imports(event.Exposures, bareCover+"2024-10-01,A,fire,0")
		c.wasTold("sift.unplaced")
		c.imports(event.Exposures, located+"2024-04-01,B,1,fire,20")
		c.wasTold("sift.unplaced")
	})
	situation(t, "a snapshot from each system", func(c *clerk) {
		snapshot := func(date string, line domain.Line) ImportRequest {
			return ImportRequest{Kind: event.Exposures, Snapshot: c.date(date), Options: intake.Options{Line: line}}
		}
		c.importsWith(snapshot("2024-04-01", domain.Fire), "effective,policy,sum_insured 2024-04-01,F-1,6000 2024-04-01,F-2,4000")
		c.importsWith(snapshot("2024-04-01", domain.Cargo), "effective,policy,sum_insured 2024-04-01,M-1,1000")
		c.wasTold()
		c.sees("2024-06-30", "exposure.sum_insured=11000")
		c.importsWith(snapshot("2024-07-01", 0), bareCover+"2024-04-01,F-1,fire,6000 2024-07-01,F-3,fire,4000")
		c.wasTold("sift.snapshot_turns_over")
		c.finds("2024-09-30", "sift.snapshot_turns_over", false)
		c.importsWith(snapshot("2024-10-01", 0), bareCover+"2024-10-01,F-3,fire,4000")
		c.sees("2024-12-31", "exposure.sum_insured=5000")
		c.finds("2024-12-31", "sift.snapshot_ends_much", true)
	})
	for name, files := range map[string][]string{
		"a policy that lost its zeros": {bareCover + "2024-04-01,00123,fire,1000", bareCover + "2024-10-01,123,fire,1200"},
		"a policy in wide characters":  {bareCover + "2024-04-01,F-1001,fire,1000 2024-10-01,Ｆ－１００１,fire,0"},
		"a location that lost its zeros": {
			"effective,policy,location,line,sum_insured 2024-04-01,F,01,fire,1 2024-04-01,F,02,fire,1",
			"effective,policy,location,line,sum_insured 2024-10-01,F,2,fire,1",
		},
	} {
		situation(t, name, func(c *clerk) {
			for _, file := range files {
				c.imports(event.Exposures, file)
			}
			c.wasTold("sift.alike")
			c.finds("2025-03-31", "sift.alike", true)
		})
	}
}

// seesRisk checks what the models are given of the one policy in force.
func (c *clerk) seesRisk(date string, want event.Risk) {
	c.Helper()
	view, err := c.books.View(c.Context(), "")
	bookstest.Check(c, err)
	var got []event.Exposure
	for e, err := range view.Facilities(c.date(date)) {
		bookstest.Check(c, err)
		got = append(got, *e)
	}
	if len(got) != 1 || got[0].Risk != want || got[0].Prefecture == 0 {
		c.Errorf("on %s the models are given %+v, want one in Tokyo with %+v", date, got, want)
	}
}

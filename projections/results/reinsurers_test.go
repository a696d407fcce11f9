package results_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// place takes reinsurers written as "NAME:SHARE:RATING". A year of 0 is for every term.
func (c *company) place(treaty string, year domain.FiscalYear, members string) {
	for member := range strings.FieldsSeq(members) {
		cells := strings.Split(member, ":")
		row := &event.Participation{Treaty: treaty, Reinsurer: cells[0], Share: number(cells[1]), Rating: event.CreditRating(cells[2])}
		if year != 0 {
			row.Inception = year.Start()
		}
		c.add(row)
	}
}

func (c *company) receive(on, reinsurer string, amount domain.Yen) {
	c.add(&event.Claim{Effective: date(on), Line: domain.Fire, Kind: event.Reinsurance, Amount: amount, Treaty: "XL", Reinsurer: reinsurer})
}

func TestEachTermIsSharedByItsOwnReinsurers(t *testing.T) {
	c := insurer(t)
	c.add(layer("XL", 2024, 70, 10), layer("XL", 2025, 70, 10))
	c.typhoon("T1", "2024-09-04")
	c.typhoon("T2", "2025-09-04")
	c.claim("2024-11-30", "C-1", domain.Fire, event.Payment, 60*billion, "T1")
	c.claim("2025-09-10", "C-2", domain.Fire, event.Reserve, 30*billion, "T2")
	c.receive("2025-01-10", "A", 20*billion)
	c.at("2025-09-30").is("reinsurers.debts=- claims.reinsurers_owe=50e9").warns("!partly_named !cash_unattributed")

	// The first term has paid 50, and the second has 20 to pay.
	c.place("XL", 0, "A:60%:AA B:40%:A")
	c.place("XL", 2025, "A:25%:BBB C:50%:")
	r := c.at("2025-09-30").is(`reinsurer.A.paid=30e9 reinsurer.A.outstanding=5e9 reinsurer.A.received=20e9 reinsurer.A.owed=15e9
		reinsurer.B.owed=20e9 reinsurer.C.owed=10e9 reinsurer.(unnamed).owed=5e9 claims.reinsurers_owe=50e9
		reinsurers.largest_share=40 reinsurers.top_five_share=90`).warns("partly_named !cash_unattributed")
	earlier := c.at("2025-03-31").is("reinsurer.A.owed=10e9 reinsurer.C.owed=- reinsurer.(unnamed).owed=-").warns("!partly_named")
	if now, then := r.Reinsurers[0].Rating, earlier.Reinsurers[0].Rating; now != "BBB" || then != "AA" {
		t.Errorf("A is rated %s, and was %s", now, then)
	}
	c.derive("2025-09-30", results.Options{Method: 1}).is("reinsurer.A.owed=-").warns("!partly_named")

	c.place("XL", 2025, "C:0: B:75%:A")
	c.at("2025-09-30").is("reinsurer.B.owed=35e9 reinsurer.C.owed=- reinsurers.largest_share=70").warns("!partly_named")

	c.receive("2025-09-20", "", billion)
	c.receive("2025-09-20", "A", 16*billion)
	c.place("XL", 2023, "A:100%:")
	c.at("2025-09-30").is("reinsurer.A.owed=-1e9 reinsurer.(unnamed).owed=-1e9 claims.reinsurers_owe=33e9 reinsurers.largest_share=100").
		warns("cash_unattributed reinsurer_cash_above_share reinsurers_without_treaty")

	// Withdrawing a correction can leave shares that an import would have refused.
	c.place("XL", 2025, "C:50%:")
	c.at("2025-09-30").is("reinsurer.B.owed=20e9 reinsurer.(unnamed).outstanding=20e9").warns("shares_above_whole")
}

func TestCededPremiumByReinsurerAndRating(t *testing.T) {
	c := insurer(t)
	lacks := func(code domain.Code) {
		t.Helper()
		r := c.derive("2025-03-31", disclosing).is("disclosure.top_five=- disclosure.rated_a=-")
		var why []domain.Message
		for _, absent := range r.Absent {
			if absent.Name == "disclosure.ceded_premium" {
				why = absent.Lacks
			}
		}
		if !slices.ContainsFunc(why, func(m domain.Message) bool { return m.Code == code }) {
			t.Errorf("the table lacks %v, want %s", why, code)
		}
	}
	low, high := layer("XL", 2024, 10, 10), layer("TOP", 2024, 50, 20)
	low.Premium = 600e6
	c.add(low, high, layer("XL", 2025, 10, 10))
	c.place("XL", 0, "A:50%:AA- B:30%:A3 C:20%:BBB-")
	lacks("reinsurance.premium_lacking")
	priced := *high
	priced.Premium = 400e6
	c.add(&priced)
	lacks("reinsurance.panel_lacking")

	// In millions A has 300 + 100, B 180, C 120, D 160, E 100 and F 40.
	c.place("TOP", 0, "A:25%:AA- D:40%:BB+ E:25%:Baa1 F:10%:")
	c.derive("2025-03-31", disclosing).is(`reinsurer.A.premium=400e6 disclosure.ceded_premium=1e9 disclosure.reinsurers=6
		disclosure.top_five=96 disclosure.rated_a=58 disclosure.rated_bbb=22 disclosure.rated_other=20`)
	c.add(quotaShare("10%", 2023, 2025))
	lacks("reinsurance.premium_of_years")
}

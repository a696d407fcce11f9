package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// In these tests "250e8" is 250 oku yen.

func (c *company) loss(id, at string, claims domain.Yen, areas ...domain.Prefecture) {
	c.quake(id, at, areas...)
	c.estimate(at[:len("2006-01-02")], id, claims)
}

func TestWorkedBurdens(t *testing.T) {
	c := newCompany(t)
	c.retrocede("1976-04-01", event.PerYear, 0, 500)
	c.loss("A", "1976-06-01 12:00", 800*domain.Oku)
	c.at("1977-03-31").is("burden.government=250e8 burden.private=550e8 burden.insurers=500e8 burden.jer=50e8 burden.company=50e8")

	c.estimate("1976-06-01", "A", 200*domain.Oku)
	c.loss("B", "1976-12-01 12:00", 2000*domain.Oku)
	c.at("1977-03-31").is(`burden.government=1075e8 burden.private=1125e8 burden.insurers=500e8 burden.jer=625e8
		burden.event.B.insurers=300e8`)

	c.loss("C", "2005-06-01 12:00", 50000*domain.Oku)
	c.at("2006-03-31").is("burden.government=41221.9e8 burden.private=8778.1e8")

	c.retrocede("2009-04-01", event.PerEvent, 1150, 11226)
	c.retrocede("2009-04-01", event.PerEvent, 19250, 37120)
	c.loss("D", "2009-06-01 12:00", 55000*domain.Oku)
	c.at("2010-03-31").is("burden.government=43012.5e8 burden.private=11987.5e8 burden.insurers=5931.5e8 burden.jer=6056e8")

	c.loss("E", "2011-03-11 14:46", 1_286_152*domain.Million)
	c.at("2011-03-31").is("burden.government=5855.76e8 burden.private=7005.76e8")

	c.loss("F", "2026-04-02 00:00", 150000*domain.Oku)
	c.at("2026-06-30").is("burden.government=115553e8 burden.private=4447e8 burden.payable=120000e8 burden.event.F.payout_ratio=80").
		warns("cut_assumed")
}

// Each scheme's two maxima are published with it, so they check its layers. The
// day before a scheme starts, and the day after one ends, must give something else.
func TestEachSchemeGivesItsPublishedMaximaFromItsFirstDay(t *testing.T) {
	c := newCompany(t)
	c.enter("1966-01-01", "is_jer=1")
	on := func(day domain.Date) derived { return c.derive(day.String(), results.Options{Brief: true}) }
	before := "-"
	for _, s := range []struct {
		from, until         string
		limit               domain.Yen
		government, private string
	}{
		{"1966-06-01", "1972-04-30", 3000, "2700", "300"},
		{"1975-04-01", "1978-03-31", 8000, "6775", "1225"},
		{"1995-10-19", "", 31000, "26884", "4116"},
		{"1997-04-01", "", 37000, "31974.5", "5025.5"},
		{"1999-04-01", "", 41000, "34891.3", "6108.7"},
		{"2002-04-01", "", 45000, "37526.7", "7473.3"},
		{"2005-04-01", "", 50000, "41221.9", "8778.1"},
		{"2008-04-01", "", 55000, "43915", "11085"},
		{"2009-04-01", "", 55000, "43012.5", "11987.5"},
		{"2011-05-02", "", 55000, "47755.5", "7244.5"},
		{"2012-04-06", "", 62000, "57120", "4880"},
		{"2013-05-16", "", 62000, "59595", "2405"},
		{"2014-04-01", "", 70000, "67386", "2614"},
		{"2016-04-01", "", 113000, "109902", "3098"},
		{"2016-10-19", "", 113000, "111178", "1822"},
		{"2017-04-01", "", 113000, "111268", "1732"},
		{"2019-02-14", "", 113000, "111695", "1305"},
		{"2019-04-01", "", 117000, "115662", "1338"},
		{"2021-04-01", "", 120000, "117751", "2249"},
		{"2022-12-03", "", 120000, "118083", "1917"},
		{"2023-04-01", "", 120000, "117713", "2287"},
		{"2024-04-01", "", 120000, "116586", "3414"},
		{"2025-04-02", "", 120000, "116643", "3357"},
		{"2026-04-02", "", 120000, "115553", "4447"},
	} {
		on(date(s.from) - 1).is("burden.greatest.government=" + before)
		r := on(date(s.from)).is("burden.greatest.government=" + s.government + "e8 burden.greatest.private=" + s.private + "e8")
		if top := r.Scheme[2].To; top != s.limit*domain.Oku {
			t.Errorf("%s: the limit is %s", s.from, top)
		}
		before = s.government + "e8"
		if s.until != "" {
			on(date(s.until)).is("burden.greatest.government=" + before)
			before = "-"
			on(date(s.until) + 1).is("burden.greatest.government=-")
		}
	}
}

func TestSchemeOfTheDayOfTheEarthquakeApplies(t *testing.T) {
	c := newCompany(t)
	c.loss("A", "2025-04-01 23:59", 1913*domain.Oku, 1)
	c.loss("B", "2025-04-02 00:00", 1913*domain.Oku, 47)
	c.at("2025-06-30").is("burden.event.A.government=43e8 burden.event.B.government=0").warns("!scheme_old")
	c.at("2025-04-01").is("burden.claims=1913e8 burden.event.B.claims=-")

	c.loss("C", "1985-06-01 12:00", domain.Oku)
	c.at("1986-03-31").is("burden.claims=1e8 burden.government=- burden.private=-").warns("no_scheme")

	c.loss("D", "2027-06-01 12:00", 3000*domain.Oku)
	c.at("2027-06-30").is("burden.government=400.5e8").warns("scheme_old")
	c.rule("2027-04-01", "scheme.first_top=2500e8 scheme.second_top=6000e8 scheme.limit=120000e8 scheme.third_share=99%")
	c.at("2027-06-30").is("burden.government=250e8").warns("!scheme_old")
}

func TestSeventyTwoHours(t *testing.T) {
	const kumamoto, oita, aomori = 43, 44, 2
	c := newCompany(t)
	c.loss("A", "2025-03-30 12:00", 1000*domain.Oku, kumamoto)
	c.loss("far", "2025-03-30 13:00", 1*domain.Oku, aomori)
	c.loss("B", "2025-03-31 12:00", 1000*domain.Oku, kumamoto, oita)
	c.loss("C", "2025-04-02 12:00", 100*domain.Oku, oita)
	c.loss("D", "2025-04-02 12:01", 10*domain.Oku, oita)
	c.at("2025-03-31").is("burden.event.A.claims=2000e8 burden.event.B.claims=- burden.event.far.claims=1e8 burden.government=86.5e8")
	// C joins an earthquake of the year before, and D is a minute too late to.
	c.at("2025-06-30").is("burden.claims=10e8 burden.event.D.claims=10e8 burden.earlier.A.claims=2100e8")
	c.at("2026-06-30").is("burden.claims=0 burden.earlier.A.claims=-")
	c.enter("2025-04-01", "quake_hours_from_last=1")
	c.at("2025-06-30").is("burden.claims=0 burden.earlier.A.claims=2110e8")

	c.loss("E", "2025-09-01 12:00", domain.Oku, aomori)
	c.loss("blank", "2025-09-01 13:00", domain.Oku)
	c.at("2025-09-30").is("burden.event.E.claims=2e8")
	c.enter("2025-04-01", "blank_area_apart=1")
	c.at("2025-09-30").is("burden.event.E.claims=1e8")
}

func TestAnnouncedCut(t *testing.T) {
	c := newCompany(t)
	c.loss("A", "2026-05-01 12:00", 150000*domain.Oku)
	c.add(&event.MarketClaims{Effective: date("2026-06-01"), Disaster: "A", Amount: 150000 * domain.Oku, PayoutRatio: number("75%")})
	c.estimate("2026-07-01", "A", 170000*domain.Oku)
	c.estimate("2026-08-01", "A", 110000*domain.Oku)
	c.at("2026-06-30").is("burden.payable=112500e8").warns("!cut_assumed")
	c.at("2026-07-31").is("burden.payable=120000e8").warns("cut_too_small")
	c.at("2026-08-31").is("burden.payable=110000e8").warns("cut_ignored")
}

func TestWithoutAnEstimateTheBooksStandForTheMarket(t *testing.T) {
	c := newCompany(t)
	c.quake("A", "2024-06-01 12:00")
	c.claim("2024-06-02", "Q", domain.HouseholdQuake, event.Reserve, 2027*domain.Oku, "A")
	c.claim("2024-06-03", "Q", domain.HouseholdQuake, event.Payment, 2000*domain.Oku, "A")
	c.claim("2024-06-04", "Q", domain.HouseholdQuake, event.Recovery, 50*domain.Oku, "A")
	c.claim("2024-06-03", "F", domain.Fire, event.Payment, 9*domain.Oku, "A")
	c.at("2024-06-30").is("burden.claims=2027e8 burden.government=100e8 burden.company=0").warns("no_market_estimate")
	c.enter("2024-04-01", "is_jer=1")
	c.at("2024-06-30").is("burden.company=1927e8").warns("!no_market_estimate")
}

func TestCompanyShareIsNotAssumed(t *testing.T) {
	c := example(t)
	c.add(&event.Retrocession{Effective: date("2024-04-01"), Basis: event.PerEvent,
		From: 1827 * domain.Oku, To: 3807 * domain.Oku, InsurersShare: number("50%")})
	c.at("2025-03-31").lacks().is("burden.insurers=495e8 burden.company=-").warns("no_company_share !no_treaty_b")
}

func TestLayersThatOverlapAreNeverAddedTogether(t *testing.T) {
	c := example(t)
	c.retrocede("2024-04-01", event.PerEvent, 1827, 3807)
	c.at("2025-03-31").is("burden.insurers=99e9")
	c.retrocede("2024-04-01", event.PerEvent, 1900, 3807)
	c.at("2025-03-31").is("burden.private=282312963776 burden.insurers=- burden.jer=- burden.company=-").warns("treaty_b_overlaps").lacks()
}

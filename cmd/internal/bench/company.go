//go:build linux

package main

// This file writes the inputs of a fictional fire insurer. Whatever the size of its books, it insures about 25 trillion yen,
// writes about 50 billion of net premiums, and pays about 25 billion of gross claims in a year.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

const (
	billion      = 1_000_000_000
	yearlyGrowth = 1.02
	// eventsPerYear is the mean number of events in a simulated year of the wind run.
	eventsPerYear = 8
)

// growth is the company's size in a year, against its size in the last.
func growth(year domain.FiscalYear) float64 { return math.Pow(yearlyGrowth, float64(year-lastYear)) }

// anniversary is the day of the fiscal year on which a policy is renewed.
func anniversary(policy int, year domain.FiscalYear) domain.Date {
	return year.Start() + domain.Date(policy%365)
}

const coverHeader = "effective,policy,line,perils,prefecture,sum_insured,expiry"

// cover gives a policy's row for a term.
func cover(s size, policy int, from, to domain.Date) string {
	random := rand.New(rand.NewPCG(uint64(policy), 1959))
	perils := []string{"wind_flood", "wind_flood", "wind_flood", "wind_flood;earthquake"}[random.IntN(4)]
	insured := 25_000 * billion / float64(s.policies) * (0.1 + 1.8*random.Float64()) * growth(from.FiscalYear())
	return fmt.Sprintf("%s,%s,fire,%s,%d,%.0f0000,%s", from, policyNumber(policy), perils, 1+random.IntN(47), insured/10_000, to)
}

// writeFirstCover writes the policies that are in force when the books begin.
func writeFirstCover(s size) string {
	return stream("cover.csv", coverHeader, func(row func(string, ...any)) {
		for policy := range s.policies {
			start, renewed := s.firstYear().Start(), anniversary(policy, s.firstYear())
			if renewed > start {
				row("%s", cover(s, policy, start, renewed-1))
			}
		}
	})
}

func writeRenewals(s size, q quarter) string {
	year := q.from.FiscalYear()
	return stream("renewals.csv", coverHeader, func(row func(string, ...any)) {
		for policy := range s.policies {
			from := anniversary(policy, year)
			if q.from <= from && from <= q.to {
				row("%s", cover(s, policy, from, anniversary(policy, year+1)-1))
			}
		}
	})
}

// typhoonDay is when the year's one disaster strikes.
func typhoonDay(year domain.FiscalYear) domain.Date { return year.Start() + 160 }

func writeTyphoon(year domain.FiscalYear) string {
	return writeLines("disasters.csv", "disaster,name,peril,occurred_at",
		fmt.Sprintf("TY-%d,Synthetic typhoon of %d,wind,%s 08:00", year, year, typhoonDay(year)))
}

// writeMovements writes the claims' movements of some days. A claim is reserved when it is reported, and paid and closed 20 days later.
// Those of the week after the typhoon are its own, and in every fourth year they are large enough to reach the first layer.
func writeMovements(s size, days quarter) string {
	const settlement = 20
	reported := func(day domain.Date, each func(claim, rest string, amount float64)) {
		year, random := day.FiscalYear(), rand.New(rand.NewPCG(uint64(day), 1923))
		mean, disaster := 20*billion*growth(year)/float64(365*s.claims), ""
		if since := day - typhoonDay(year); 0 <= since && since < 7 {
			mean, disaster = mean*[]float64{8, 15, 45, 5}[year%4], fmt.Sprintf("TY-%d", year)
		}
		for i := range s.claims {
			rest := policyNumber(random.IntN(s.policies)) + "," + disaster
			each(fmt.Sprintf("C%d-%d", day, i), rest, 1+mean*(0.2+1.6*random.Float64()))
		}
	}
	return stream("movements.csv", "effective,claim,line,kind,amount,policy,disaster", func(row func(string, ...any)) {
		for day := days.from; day <= days.to; day++ {
			reported(day, func(claim, rest string, amount float64) { row("%s,%s,fire,reserve,%.0f,%s", day, claim, amount, rest) })
			if day-settlement < s.firstYear().Start() {
				continue
			}
			reported(day-settlement, func(claim, rest string, amount float64) {
				row("%s,%s,fire,payment,%.0f,%s", day, claim, amount, rest)
				row("%s,%s,fire,close,0,%s", day, claim, rest)
			})
		}
	})
}

// programme returns a year's nine treaties: two quota shares, cover for each risk, five catastrophe layers and an aggregate.
func programme(year domain.FiscalYear) (treaties []*event.Treaty) {
	yen := func(billions float64) domain.Yen {
		return domain.Yen(math.Round(billions*growth(year)*10)) * billion / 10
	}
	add := func(name string, kind event.TreatyKind, priority int, percent int64, perils ...domain.Peril) *event.Treaty {
		t := &event.Treaty{
			Treaty: name, Inception: year.Start(), Expiry: (year + 1).Start() - 1, Kind: kind, Priority: priority,
			Share: domain.Fraction(percent, 100),
		}
		for _, peril := range perils {
			t.Perils = t.Perils.With(peril)
		}
		treaties = append(treaties, t)
		return t
	}
	add("QS-1", event.QuotaShare, 1, 15)
	add("QS-2", event.QuotaShare, 2, 10, domain.WindFlood, domain.Earthquake)
	add("RISK-XL", event.PerRiskXL, 3, 100).TreatyTerms = event.TreatyTerms{
		RiskAttachment: yen(0.5), RiskLimit: yen(2.5), ScopeShare: domain.Fraction(2, 100),
	}
	for i, layer := range []struct {
		from, to, rateOnLine float64
		percent              int64
		reinstatements       int
	}{{10, 20, 0.2, 70, 2}, {20, 35, 0.08, 85, 1}, {35, 60, 0.03, 90, 1}, {60, 100, 0.015, 95, 1}, {100, 150, 0.01, 95, 1}} {
		t := add(fmt.Sprint("CAT-", i+1), event.CatXL, 4, layer.percent, domain.WindFlood, domain.Earthquake)
		t.Attachment, t.Limit = yen(layer.from), yen(layer.to)-yen(layer.from)
		t.Reinstatements = &layer.reinstatements
		t.Premium, t.ReinstatementRate = domain.Yen(math.Round(layer.rateOnLine*float64(t.Limit))), domain.Whole(1)
	}
	aggregate := add("AGG", event.AggregateXL, 5, 80, domain.WindFlood)
	aggregate.Attachment, aggregate.Limit = yen(22), yen(10)
	return treaties
}

func writeTreaties(treaties ...*event.Treaty) string {
	const header = "treaty,inception,expiry,kind,perils,priority,share,attachment,limit,risk_attachment,risk_limit," +
		"reinstatements,premium,scope_share"
	return write("treaties.csv", header, len(treaties), func(i int, _ *rand.Rand) string {
		t := treaties[i]
		var perils []string
		for _, peril := range domain.Perils() {
			if t.Perils != 0 && t.Perils.Covers(peril) {
				perils = append(perils, peril.String())
			}
		}
		var reinstatements, scope string
		if t.Reinstatements != nil {
			reinstatements = strconv.Itoa(*t.Reinstatements)
		}
		if !t.ScopeShare.IsZero() {
			scope = t.ScopeShare.Percent()
		}
		amount := func(yen domain.Yen) string { return strings.TrimPrefix(strconv.FormatInt(int64(yen), 10), "0") }
		return strings.Join([]string{
			t.Treaty, t.Inception.String(), t.Expiry.String(), string(t.Kind), strings.Join(perils, ";"), strconv.Itoa(t.Priority),
			t.Share.Percent(), amount(t.Attachment), amount(t.Limit), amount(t.RiskAttachment), amount(t.RiskLimit),
			reinstatements, amount(t.Premium), scope,
		}, ",")
	})
}

// writeAccounts writes the financial items of a quarter's end.
func writeAccounts(s size, q quarter) string {
	year := q.from.FiscalYear()
	return stream("accounts.csv", "effective,item,line,value", func(row func(string, ...any)) {
		elapsed := float64(q.to-year.Start()+1) / 365
		scale := billion * growth(year) * math.Pow(yearlyGrowth, elapsed-1)
		item := func(name, line string, billions float64) { row("%s,%s,%s,%.0f", q.to, name, line, billions*scale) }
		if q.from == s.firstYear().Start() {
			row("%s,reserve_opening,fire,%d", q.from, 6*billion)
			row("%s,reserve_rate,fire,3.8%%", q.from)
			row("%s,tax_rate,,28%%", q.from)
			row("%s,recoveries_include_reinsurance,,0", q.from)
		}
		item("net_premiums_written", "fire", 50*elapsed)
		item("capital", "", 200)
		item("retained_earnings", "", 50)
		item("risk_general_insurance", "", 12)
		item("risk_assumed_interest", "", 1)
		item("risk_asset", "", 30)
		if q.to >= (lastYear+1).Start()-1 { // economic-value solvency begins
			item("esr_eligible_capital", "", 260)
			item("esr_life", "", 0)
			item("esr_non_life", "", 25)
			item("esr_market", "", 50)
			item("esr_credit", "", 8)
			item("esr_operational", "", 4)
			item("esr_tax_effect", "", 10)
		}
	})
}

// vendorModel is a model whose events come at random, with lognormal losses.
type vendorModel struct {
	peril string
	// frequency is the mean number of events in a year, median the median loss in yen, and spread the deviation of its logarithm.
	frequency, median, spread float64
	flags                     []string
}

var vendorModels = []vendorModel{
	{peril: "wind", frequency: eventsPerYear, median: 0.12 * billion, spread: 2},
	{peril: "flood", frequency: 2, median: 0.2 * billion, spread: 1.7},
	{peril: "earthquake", frequency: 1, median: 0.2 * billion, spread: 2.2, flags: []string{"--kanto", "90000000000"}},
}

func (s *size) simulatedYears() int { return s.events / eventsPerYear }

// simulate returns the events of a run. Each seed gives another.
func (m vendorModel) simulate(s size, seed uint64) (events []curve.Occurrence) {
	const largest = 600 * billion
	random, counts := rand.New(rand.NewPCG(seed, math.Float64bits(m.frequency))), make([]int, s.simulatedYears())
	for range int(m.frequency) * len(counts) {
		counts[random.IntN(len(counts))]++
	}
	for year, count := range counts {
		for range count {
			loss := 1 + domain.Yen(min(largest, m.median*math.Exp(m.spread*random.NormFloat64())))
			events = append(events, curve.Occurrence{Year: int64(year + 1), Loss: loss})
		}
	}
	return events
}

func (m vendorModel) write(events []curve.Occurrence) string {
	return write(m.peril+".csv", "year,event,loss", len(events), func(i int, _ *rand.Rand) string {
		return fmt.Sprintf("%d,%d,%d", events[i].Year, i+1, int64(events[i].Loss))
	})
}

// importArgs writes a run, and returns the command that imports it.
func (m vendorModel) importArgs(s size, seed uint64, effective domain.Date) []string {
	file := m.write(m.simulate(s, seed))
	return append([]string{
		"model", "import", file, "--peril", m.peril, "--effective", effective.String(), "--years", strconv.Itoa(s.simulatedYears()),
		"--approach", "engineering", "--attested-by", "actuary",
	}, m.flags...)
}

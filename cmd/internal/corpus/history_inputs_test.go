package corpus_test

import (
	"fmt"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
)

func (h *history) exposures() {
	var rows []event.Event
	for range 4 + h.IntN(14) {
		e := &event.Exposure{
			Effective: pick(h, h.start.Start(), h.date()), Policy: fmt.Sprint("P", h.IntN(14)),
			Location: sometimes(h, 30, pick(h, "1", "2")),
			Line:     pick(h, h.lines...), Perils: h.perils(), Prefecture: sometimes(h, 85, pick(h, domain.Prefectures()...)),
			SumInsured: sometimes(h, 88, h.yen(400*billion)),
		}
		e.Inception = sometimes(h, 40, e.Effective+domain.Date(h.IntN(120)-60))
		yearOn := domain.DateOf(max(e.Effective, e.Inception).Time().AddDate(1, 0, 0))
		e.Expiry = sometimes(h, 40, pick(h, yearOn, yearOn-1))
		e.OutsideLimits = e.Line == domain.HouseholdQuake && h.chance(20)
		rows = append(rows, e)
	}
	h.bring(event.Exposures, rows)
}

func (h *history) claims() {
	disasters := pick(h, 9, 9, 9, 90) // the books know eight
	var rows []event.Event
	for range h.IntN(30) {
		number := h.IntN(16)
		c := &event.Claim{
			Effective: h.date(), Claim: fmt.Sprint("C", number), Line: h.lines[number%len(h.lines)],
			Kind:   pick(h, event.Reserve, event.Reserve, event.Payment, event.Payment, event.Payment, event.Recovery, event.Close),
			Amount: h.yen(pick(h, billion, 30*billion)), Policy: sometimes(h, 50, fmt.Sprint("P", h.IntN(16))),
			Disaster: sometimes(h, 50, fmt.Sprint("D", h.IntN(disasters))),
		}
		if h.chance(10) {
			c.Line = pick(h, h.lines...)
		}
		if c.Line == domain.HouseholdQuake {
			c.Grade = sometimes(h, 50, pick(h, domain.Grades()...))
		}
		if c.Kind != event.Reserve && h.chance(8) {
			c.Amount = -c.Amount
		}
		rows = append(rows, c)
	}
	h.bring(event.Claims, rows)
}

// disasters come in bursts, so that some earthquakes count as one.
func (h *history) disasters() {
	var disasters, estimates []event.Event
	occurred := h.date().Time()
	for number := range 8 {
		occurred = pick(h, h.date().Time(), occurred.Add(time.Duration(h.IntN(90))*time.Hour))
		d := &event.Disaster{
			Disaster: fmt.Sprint("D", number), Name: sometimes(h, 50, "Sample"), OccurredAt: occurred,
			Peril: pick(h, domain.Earthquake, domain.Earthquake, domain.Earthquake, domain.WindFlood, domain.Snow),
			Areas: sometimes(h, 70, []domain.Prefecture{pick[domain.Prefecture](h, 4, 13), pick[domain.Prefecture](h, 7, 14)}),
		}
		disasters = append(disasters, d)
		for range h.IntN(3) {
			estimates = append(estimates, &event.MarketClaims{
				Effective: domain.DateOf(occurred) + domain.Date(h.IntN(400)-10), Disaster: d.Disaster,
				Amount: h.yen(pick(h, 500*billion, 20_000*billion)), PayoutRatio: sometimes(h, 25, h.percent(100)),
			})
		}
	}
	h.bring(event.Disasters, disasters)
	h.bring(event.MarketEstimates, estimates)
}

func (h *history) treaties() {
	var rows []event.Event
	for year := h.start; year < h.start+historyYears; year++ {
		for number := range h.IntN(5) {
			t := &event.Treaty{
				Treaty: fmt.Sprint("T{", number), Inception: year.Start(), Expiry: pick(h, year.End(), year.End(), year.End()-100),
				Kind: pick(h, event.QuotaShare, event.CatXL, event.CatXL, event.AggregateXL), Perils: h.perils(),
				Priority: pick(h, number, number, 1), Share: h.percent(50),
			}
			if t.Kind != event.QuotaShare {
				t.Attachment = h.yen(40 * billion)
				t.Limit = sometimes(h, 85, h.yen(40*billion))
				t.Reinstatements = sometimes(h, 70, new(h.IntN(3)))
			}
			rows = append(rows, t)
		}
	}
	h.bring(event.Treaties, rows)
}

func (h *history) retrocession() {
	var rows []event.Event
	for range h.IntN(3) {
		effective := pick(h, h.start.Start(), h.date())
		basis := pick(h, event.PerEvent, event.PerYear)
		from := domain.Yen(0)
		for range 1 + h.IntN(3) {
			to := from + h.yen(400*billion)
			rows = append(rows, &event.Retrocession{
				Effective: effective, Basis: basis, From: from, To: to,
				InsurersShare: h.percent(100), CompanyShare: sometimes(h, 90, new(h.percent(20))),
			})
			from = to
		}
	}
	h.bring(event.Retrocessions, rows)
}

func (h *history) runs() {
	for _, peril := range []domain.Peril{domain.WindFlood, domain.WindFlood, domain.Earthquake, domain.Snow} {
		if peril != domain.WindFlood && h.chance(40) {
			continue
		}
		table := h.losses()
		run := &event.Run{
			Effective: pick(h, h.start.Start(), h.start.Start(), h.date()), Peril: peril, Model: event.OutsideModel, Years: table.Years(),
			Basis: pick(h, event.Gross, event.Gross, event.Gross, event.Net), Approach: sometimes(h, 70, event.Engineering),
			AttestedBy: sometimes(h, 70, "actuary"), Illustrative: h.chance(15), Comonotone70: sometimes(h, 30, new(h.yen(150*billion))),
			Caveats: sometimes(h, 15, []domain.Message{domain.Say("seismic.illustrative_sources")}),
		}
		if peril == domain.Earthquake {
			run.Kanto = sometimes(h, 50, new(h.yen(200*billion)))
		}
		id := h.head.Size + 1
		h.imports = append(h.imports, &event.Void{Target: id, Reason: "Mistaken"})
		h.commit(append([]event.Event{run}, run.Files.Attach(event.LossesFile, table.Encode())...)...)
		if h.chance(20) {
			h.commit(&event.Adoption{Effective: max(run.Effective, h.date()), Peril: peril, Run: sometimes(h, 80, id), Reason: "Preferred"})
		}
	}
}

func (h *history) losses() *curve.Table {
	if h.chance(20) {
		var rated []curve.RatedEvent
		for range 12 {
			loss := h.yen(120) * billion
			rated = append(rated, curve.RatedEvent{
				Rate: float64(1+h.IntN(40)) / 1000, Loss: loss, Deviation: sometimes(h, 5, loss/2), Exposed: 4 * loss,
			})
		}
		table, err := curve.Simulate(h.t.Context(), rated, 400, h.Uint64())
		check(h.t, err)
		return table
	}
	years := pick[int64](h, 20, 50, 100, 250, 333, 700, 1000)
	var occurrences []curve.Occurrence
	for range pick(h, 3, 40, 90) {
		occurrences = append(occurrences, curve.Occurrence{
			Year: 1 + h.Int64N(min(years, 60)), Loss: h.yen(pick[domain.Yen](h, 20_000, 120_000)) * domain.Million,
		})
	}
	table, err := curve.New(years, occurrences)
	check(h.t, err)
	return table
}

// ownRules are a company's departures from the built-in rules.
func (h *history) ownRules() {
	var rows []event.Event
	add := func(percent int, id domain.RuleID, value domain.Ratio) {
		if h.chance(percent) {
			from := pick(h, h.start.Start(), h.date())
			rows = append(rows, &event.Rule{Rule: domain.Rule{
				ID: id, From: from, Until: sometimes(h, 15, from+400), Value: value,
				Status: pick(h, domain.Confirmed, domain.Unconfirmed), Citation: "The company's own",
			}})
		}
	}
	add(45, "reserve.pooled", domain.Whole(1))
	add(30, "reserve.threshold.fire", h.percent(60))
	add(15, "limit.return_period", domain.Whole(100))
	add(15, "tax.pooled", domain.Whole(h.Int64N(2)))
	add(10, "fund.return_period", domain.Whole(50))
	add(10, "quake.hours", domain.Whole(24))
	add(10, "zone.tokyo", domain.Whole(3))
	add(10, "esr.catastrophe_correlation", h.percent(50))
	h.bring(event.Rules, rows)
}

// settings enters some of the items that carry forward.
func (h *history) settings() {
	var rows []event.Event
	for _, spec := range items.All() {
		likelihood := 60
		if spec.Kind == items.Flag {
			likelihood = 18
		}
		if spec.Life == items.Carried {
			rows = append(rows, h.entries(spec, pick(h, h.start.Start(), h.start.Start(), h.date()), likelihood)...)
		}
	}
	h.bring(event.Financials, rows)
}

// needed are the items without which few figures can be derived.
var needed = map[domain.Item]bool{
	items.NetPremiumsWritten: true, items.Capital: true, items.QuakePurePremium: true, items.ESREligibleCapital: true,
	items.ESRNonLife: true, items.ESRMarket: true, items.ESRCredit: true, items.ESROperational: true,
}

func (h *history) financials(year domain.FiscalYear) {
	var rows []event.Event
	if year > h.start && len(h.lines) > 1 && h.chance(25) { // the last line runs off
		h.lines = h.lines[:len(h.lines)-1]
	}
	opening, _ := items.Find(items.ReserveOpening)
	if year == h.start {
		rows = h.entries(opening, year.Start(), 95)
	} else {
		rows = h.entries(opening, year.Start(), 15)
	}
	for _, date := range []domain.Date{year.Start().MonthEnd(2), year.Start().MonthEnd(4) - 9, year.Start().MonthEnd(5), year.End()} {
		fullness := pick(h, 10, 30, 95)
		for _, spec := range items.All() {
			switch {
			case spec.Life != items.BaseDate:
			case needed[spec.Name]:
				rows = append(rows, h.entries(spec, date, 96)...)
			case spec.Name == items.RiskGeneralInsurance, spec.Name == items.RiskAsset, spec.Name == items.RiskEarthquake:
				rows = append(rows, h.entries(spec, date, 70)...)
			case spec.Name == items.NetClaimsPaid, spec.Name == items.CatastropheReserve, spec.Name == items.RiskCatastrophe:
				rows = append(rows, h.entries(spec, date, 15)...)
			default:
				rows = append(rows, h.entries(spec, date, fullness)...)
			}
		}
	}
	h.bring(event.Financials, rows)
}

// entries gives an item a value, with some chance, for each line that it can have.
func (h *history) entries(spec items.Spec, date domain.Date, percent int) (rows []event.Event) {
	lines := []domain.Line{0}
	if spec.Lines == items.ByLine || spec.Lines == items.FireIfBlank {
		lines = h.lines
	}
	for _, written := range lines {
		line, err := spec.Line(written)
		check(h.t, err)
		if h.chance(percent) {
			rows = append(rows, &event.Financial{Effective: date, Item: spec.Name, Line: line, Value: h.value(spec)})
		}
	}
	return rows
}

func (h *history) value(spec items.Spec) domain.Ratio {
	switch spec.Kind {
	case items.Rate:
		return h.percent(30)
	case items.Multiple:
		return h.percent(200)
	case items.Count:
		return domain.Whole(1 + h.Int64N(pick[int64](h, 3, 14)))
	case items.Flag:
		return domain.Whole(min(1, h.Int64N(5)))
	}
	amount := int64(sometimes(h, 92, h.yen(pick(h, 5*billion, 60*billion))))
	if spec.Check(domain.Whole(-1)) == nil && h.chance(10) {
		amount = -amount
	}
	return domain.Whole(amount)
}

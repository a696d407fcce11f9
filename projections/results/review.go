package results

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// Review is what a filing adds for its board. No other figure rests on it, so it is derived only for a filing.
type Review struct {
	// Figures are those of the stress test, and those whose names begin with "review". Rules are those that only they use.
	Figures []figure.Figure  `json:"figures,omitempty"`
	Absent  []figure.Absence `json:"absent,omitempty"`
	Rules   []figure.Rule    `json:"rules,omitempty"`
	// Warnings are those that only the review raises. They are no findings of the filing.
	Warnings []domain.Message `json:"warnings,omitempty"`
	// Stress and Thresholds are as in Results.
	Stress     []Stress `json:"stress,omitempty"`
	Thresholds []Stress `json:"stress_thresholds,omitempty"`
	// YearEnd is the end of the last fiscal year, unless that is the prior quarter-end.
	YearEnd Prior `json:"year_end,omitzero"`
	// Moves add up to the change in the statutory ratio since the prior quarter-end. Whoever
	// prepares the filing sets them from a diff, since Derive knows only one state of the books.
	Moves []Span `json:"ratio_moves,omitempty"`
}

// Span is what all the causes of one kind, such as every import of claims, did to a figure.
type Span struct {
	// Causes has several members if the figure could not be derived between them.
	Causes []domain.Code `json:"topics"`
	Amount json.Number   `json:"amount"`
}

// WithReview returns the results with the review's figures, rules and stress test among their own.
func (r *Results) WithReview() *Results {
	if r.Review == nil {
		return r
	}
	whole := *r
	whole.Figures = slices.Concat(r.Figures, r.Review.Figures)
	whole.Absent = slices.Concat(r.Absent, r.Review.Absent)
	whole.Rules = slices.Concat(r.Rules, r.Review.Rules)
	whole.Stress = slices.Concat(r.Stress, r.Review.Stress)
	whole.Thresholds = slices.Concat(r.Thresholds, r.Review.Thresholds)
	whole.Review = &Review{Warnings: r.Review.Warnings, YearEnd: r.Review.YearEnd, Moves: r.Review.Moves}
	return &whole
}

func (d *day) lastYearEnd() domain.Date { return max(d.yearStart()-1, 1) }

// review records its figures after all the others, and leaves the results without them.
func (d *day) review() *Review {
	before, review := d.sheet.Document(), new(Review)
	if len(d.results.Stress) == 0 {
		d.fail(d.stress("", nil))
		review.Stress, d.results.Stress = d.results.Stress, nil
		review.Thresholds, d.results.Thresholds = d.results.Thresholds, nil
	}
	d.recordThresholds()
	d.losses.RecordSamplingRange()
	if d.economic != nil {
		d.recordBridge(domain.WindFlood, items.ESRWindFlood, items.ESRExpectedWindFlood)
		d.recordBridge(domain.Earthquake, items.ESREarthquake, items.ESRExpectedEarthquake)
		d.recordDiversification()
	}
	after := d.sheet.Document()
	review.Figures, review.Absent = after.Figures[len(before.Figures):], after.Absent[len(before.Absent):]
	review.Rules, review.Warnings = after.Rules[len(before.Rules):], after.Warnings[len(before.Warnings):]
	if d.lastYearEnd() != d.asOf.PriorQuarterEnd() {
		review.YearEnd = d.prior(d.lastYearEnd())
	}
	return review
}

// recordThresholds records where each category of corrective action begins on the statutory measure.
func (d *day) recordThresholds() {
	statutory := d.standard
	if d.results.Basis == EconomicValue {
		statutory = d.economic
	}
	for i, threshold := range statutory.Floors() {
		d.sheet.Percent(figure.Name(fmt.Sprint("review.threshold", i+1)), threshold)
	}
}

var bridgeFigures = figure.Declare("review.bridge.{peril}.{part}", "figure.bridge")

// recordBridge records the steps from a peril's curve to its risk in the ESR.
func (d *day) recordBridge(of domain.Peril, risk, expected domain.Item) {
	annual, counted := d.losses.AnnualLoss(of, risk), d.sheet.Term(figure.Name("esr."+of.String()))
	held := d.entered.Get(expected).Or(annual.Mean)
	adjustment := counted.Minus(annual.Tail.Minus(held))
	if !adjustment.Known() {
		return
	}
	name := func(part string) figure.Name { return bridgeFigures.Name(of.String(), part) }
	if gross := d.losses.GrossTail(of); gross.Known() {
		d.sheet.Yen(name("ceded"), d.sheet.Yen(name("gross_tail"), gross).Minus(annual.Tail))
	}
	d.sheet.Yen(name("expected"), held)
	if amount, _ := adjustment.Yen(); amount != 0 {
		d.sheet.Yen(name("adjustment"), adjustment)
	}
}

// recordDiversification records how the perils' risks come to catastrophe risk.
func (d *day) recordDiversification() {
	perils := []figure.Term{d.sheet.Term("esr.wind_flood"), d.sheet.Term("esr.earthquake")}
	for _, name := range []figure.Name{"esr.snow", "esr.foreign_catastrophe", "esr.other_natural", "esr.other_catastrophe"} {
		if risk := d.sheet.Term(name); risk.Known() {
			perils = append(perils, risk)
		}
	}
	sum, total := figure.Sum(perils...), d.sheet.Term("esr.catastrophe")
	if !sum.Known() || !total.Known() {
		return
	}
	difference := figure.Name("review.diversification")
	if d.entered.Has(items.ESRCatastrophe) || d.entered.Has("esr_natural_catastrophe") {
		difference = "review.total_adjustment"
	}
	d.sheet.Yen(difference, total.Minus(d.sheet.Yen("review.perils", sum)))
}

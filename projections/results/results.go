// Package results derives the figures of one base date from the books: the
// 70-year loss, the catastrophe reserve, solvency and the earthquake burden.
// It gathers their inputs and makes the checks before filing. The formulas
// themselves are in the packages under domain.
package results

import (
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reserve"
)

// Method is the number of the method that new filings use.
const Method = method.Latest

// Basis is a measure of solvency. Its value begins the names of its figures.
type Basis string

// The measures of solvency.
const (
	Standard200   Basis = "solvency"
	EconomicValue Basis = "esr"
)

// Results is all that a filing says. The same books, base date and method give
// the same Results, and so the same JSON.
type Results struct {
	Method  int         `json:"method"`
	Company string      `json:"company"`
	Sample  bool        `json:"sample,omitempty"`
	AsOf    domain.Date `json:"as_of"`
	KnownAt domain.Seq  `json:"known_at"`
	// Basis is the statutory measure, with which a filing leads.
	Basis Basis `json:"basis"`
	// JER marks the books of Japan Earthquake Reinsurance.
	JER bool `json:"jer,omitempty"`

	figure.Document

	// Groups are the reserve groups that the company writes, in order, as in
	// reserve.GROUP.closing. The code of a group's name is group.GROUP.
	Groups []string `json:"groups,omitempty"`
	// Runs holds the runs in use, by peril.
	Runs []Run `json:"runs,omitempty"`
	// Treaties are those that the risk figures assume, by priority.
	Treaties []Treaty `json:"treaties,omitempty"`
	// Accounts are what each treaty bears of actual claims, in the order in which they apply.
	Accounts []Account `json:"treaty_accounts,omitempty"`
	// Reinsurers are those that the books name, in order of name, and then any part that is not named.
	Reinsurers []Reinsurer `json:"reinsurers,omitempty"`
	// Disasters are those with claims paid in the fiscal year or still outstanding.
	Disasters []Disaster `json:"disasters,omitempty"`
	// Earthquakes are those of the fiscal year to date, in order.
	Earthquakes []Earthquake `json:"earthquakes,omitempty"`
	// EarlierEarthquakes are those of earlier years whose claims changed in this
	// one. They are not in the year's totals.
	EarlierEarthquakes []Earthquake `json:"earlier_earthquakes,omitempty"`
	// Scheme is the layers in force on the base date, filled to the limit.
	Scheme []Layer `json:"scheme,omitempty"`
	// Plan is nil unless the fire reserve is below the 70-year loss.
	Plan *Plan `json:"plan,omitempty"`
	// Prior is the last quarter-end before the base date.
	Prior Prior `json:"prior"`
	// History holds the Headline figures and reserve.fire.ceiling for up to seven
	// quarter-ends before the base date, earliest first.
	History []Prior `json:"history,omitempty"`
	// Stress is empty unless it was asked for.
	Stress []Stress `json:"stress,omitempty"`
	// Thresholds come with Stress, and are those of corrective action that lie ahead. The figures of each are threshold and
	// loss, and for each of typhoon, season and earthquake either NAME_years or, if the run does not reach the loss, NAME_beyond.
	Thresholds []Stress `json:"stress_thresholds,omitempty"`
	// Review is nil except in a filing.
	Review *Review `json:"review,omitempty"`
}

// Run is a model run that the figures rest on.
type Run struct {
	Seq          domain.Seq     `json:"seq"`
	Peril        domain.Peril   `json:"peril"`
	Effective    domain.Date    `json:"effective"`
	Model        event.Model    `json:"model"`
	Name         string         `json:"name,omitempty"`
	Basis        event.Basis    `json:"basis"`
	Years        int64          `json:"years"`
	Sources      []event.Source `json:"sources,omitempty"`
	Approach     event.Approach `json:"approach,omitempty"`
	AttestedBy   string         `json:"attested_by,omitempty"`
	Illustrative bool           `json:"illustrative,omitempty"`
	RecordedBy   string         `json:"recorded_by"`
	RecordedOn   domain.Date    `json:"recorded_on"`
	// Adopted is the reason for using this run, if it was chosen over the latest.
	Adopted string `json:"adopted,omitempty"`
	// Factor names the figure by which its losses are scaled.
	Factor figure.Name `json:"factor"`
	// Occurrence and Aggregate are its curves after scaling. Of several runs of a peril, the first has those of all together.
	Occurrence Curves `json:"occurrence"`
	Aggregate  Curves `json:"aggregate"`

	Part    domain.Part    `json:"part,omitzero"`
	Curve   event.Curve    `json:"curve,omitempty"`
	Weights []event.Weight `json:"weights,omitempty"`
}

// Curves is an exceedance curve before and after treaties. A run that was
// imported as net has no Gross.
type Curves struct {
	Gross []Point `json:"gross,omitempty"`
	Net   []Point `json:"net,omitempty"`
}

// Point is the loss at a return period, in years.
type Point struct {
	Period int64      `json:"period"`
	Loss   domain.Yen `json:"loss"`
}

// Stem begins the names of the figures about one treaty, disaster, earthquake or stress.
type Stem string

// Figure returns the name of one of the stem's figures, such as "government".
func (s Stem) Figure(part string) figure.Name { return figure.Name(string(s) + "." + part) }

// Treaty is outward reinsurance in force. If it applies to the wind and flood
// run, its figures are ceded and mean_ceded.
type Treaty struct {
	Seq domain.Seq `json:"seq"`
	event.Treaty
	Stem Stem `json:"stem"`
}

// Disaster is one that claims name. Its figures are net_paid, outstanding and
// incurred, since it occurred. Peril is 0 if it was never imported.
type Disaster struct {
	ID         string       `json:"id"`
	Name       string       `json:"name,omitempty"`
	Peril      domain.Peril `json:"peril,omitzero"`
	OccurredAt time.Time    `json:"occurred_at,omitzero"`
	Stem       Stem         `json:"stem"`
	// Lines are those with claims. Each has the same three figures.
	Lines []DisasterLine `json:"lines,omitempty"`
}

// DisasterLine is one line's part of a disaster.
type DisasterLine struct {
	Line domain.Line `json:"line"`
	Stem Stem        `json:"stem"`
}

// Earthquake is one earthquake in law: a first shock, and those that count as
// one with it. Its figures are claims, payout_ratio, payable, government,
// private, insurers, jer and company.
type Earthquake struct {
	ID         string    `json:"id"`
	Name       string    `json:"name,omitempty"`
	OccurredAt time.Time `json:"occurred_at"`
	// Joined lists the ids of the later shocks.
	Joined []string `json:"joined,omitempty"`
	// FromBooks is set if some of its claims are the company's own, for want of a market estimate.
	FromBooks bool `json:"from_books,omitempty"`
	// SchemeFrom is the first day of the scheme that applies, or 0 if there is none.
	SchemeFrom domain.Date `json:"scheme_from,omitzero"`
	Layers     []Layer     `json:"layers,omitempty"`
	Stem       Stem        `json:"stem"`
}

// Layer is one layer of an earthquake scheme, and who bears the claims in it.
type Layer = burden.Layer

// Plan is the path of the fire reserve up to the 70-year loss.
type Plan = reserve.Plan

// Prior is an earlier base date's values, as the same books give them.
type Prior struct {
	AsOf    domain.Date   `json:"as_of"`
	Figures figure.Values `json:"figures,omitempty"`
}

// Stress is solvency just after a disaster. Its figures are loss, margin,
// ratio and category, and esr_ratio and esr_category where they apply.
type Stress struct {
	Label domain.Message `json:"label"`
	Stem  Stem           `json:"stem"`
}

// Headline names the figures that sum up the four results, on both measures of
// solvency. The ESR is absent before it applies.
func Headline() []figure.Name {
	return []figure.Name{
		"limit70.net", "reserve.fire.closing", "reserve.total", "solvency.ratio", "esr.ratio", "burden.government", "burden.private",
	}
}

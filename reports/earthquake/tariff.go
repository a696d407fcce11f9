package earthquake

import (
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/layout"
)

// ClassUsed is a rating.Class, as a result gives it.
type ClassUsed struct {
	Name   string  `json:"class"`
	K0     float64 `json:"k0"`
	Sigma  float64 `json:"sigma"`
	Spread float64 `json:"spread"`
}

// WashoutUsed is a rating.Washout, as a result gives it.
type WashoutUsed struct {
	Magnitude float64 `json:"magnitude"`
	Distance  float64 `json:"distance"`
	Share     float64 `json:"share"`
}

// locationClass names a class of location by its number, and constructionClass one of construction by a letter.
func (w writer) locationClass(n int) string {
	return w.Say("rating.location_class", domain.Number("n", n))
}

func (w writer) constructionClass(n int) string {
	return w.Say("rating.construction_class", domain.Text("letter", constructionLetter(n)))
}

func constructionLetter(n int) string { return string(rune('A' + n - 1)) }

// tariffClass names both classes of a rate, as in 2B.
func tariffClass(r rating.Rate) string {
	return strconv.Itoa(r.Location) + constructionLetter(r.Construction)
}

// tariff gives the pooled rates.
func (r Rates) tariff(w writer) *layout.Table {
	table := w.NewTable("rating.pooled", 2,
		"rating.location", "rating.construction", "rating.risk", "rating.tariff", "rating.lowest_pooled", "rating.highest_pooled")
	table.Unit = w.Say("rating.per_mille")
	table.Notes = []string{w.Say("rating.pooled_note")}
	if r.Tariff == nil {
		return table
	}
	for _, p := range r.Tariff.Rates {
		table.Add(w.locationClass(p.Location), w.constructionClass(p.Construction),
			w.perMille(p.Risk), w.perMille(p.Tariff), w.perMille(p.Lowest), w.perMille(p.Highest))
	}
	return table
}

// tariffClasses says what is in each class, a few names to a row.
func (r Rates) tariffClasses(w writer) *layout.Table {
	const across, listed = 8, 48
	table := w.NewTable("rating.tariff_classes", 2, "rating.tariff_class", "rating.members")
	if r.Tariff == nil {
		return table
	}
	add := func(class string, members []string, word func(string) string) {
		var names []string
		for i, member := range members[:min(len(members), listed)] {
			names = append(names, word(member))
			if len(names) == across || i == len(members)-1 {
				table.Add(class, strings.Join(names, w.Say("domain.separator")))
				class, names = "", nil
			}
		}
		if len(members) > listed {
			table.Add("", w.Say("rating.more_members", domain.Count("count", len(members)-listed)))
		}
	}
	for i, districts := range r.Tariff.Locations {
		add(w.locationClass(i+1), districts, w.district)
	}
	for i, structures := range r.Tariff.Constructions {
		add(w.constructionClass(i+1), structures, func(name string) string { return w.value(seismic.Structure, name) })
	}
	return table
}

// assumptions returns the values and the formulas from which the rates came.
func (r Rates) assumptions(w writer) []*layout.Table {
	classes := w.NewTable("rating.classes_used", 1, "rating.class", "rating.k0", "rating.sigma", "rating.spread")
	for _, c := range r.Classes {
		classes.Add(w.value(seismic.Structure, c.Name), w.Float(c.K0, -1), w.Float(c.Sigma, -1), w.Float(c.Spread, -1))
	}
	washouts := w.NewTable("rating.washouts_used", 0, "rating.least_magnitude", "rating.within_km", "rating.washed_share")
	for _, o := range r.Washouts {
		washouts.Add(w.Float(o.Magnitude, -1), w.Float(o.Distance, -1), w.Float(o.Share, -1))
	}
	return []*layout.Table{classes, washouts, r.formulas(w)}
}

func (r Rates) formulas(w writer) *layout.Table {
	table := w.NewTable("rating.formulas", 2, "rating.step", "rating.formula")
	l := r.Loadings
	percent := func(name string, share float64) domain.Arg {
		return domain.Text(name, strconv.FormatFloat(100*share, 'g', 10, 64))
	}
	values := []domain.Arg{
		domain.Count("unrecorded", l.Unrecorded), domain.Count("recorded", l.Recorded), percent("risk_share", l.RiskShare),
		percent("commission", l.Commission), percent("handling", l.Handling), percent("retroceded", l.Retroceded),
		percent("interest", l.Interest),
	}
	add := func(used bool, steps ...domain.Code) {
		for _, step := range steps {
			if used {
				table.Add(w.Say("rating.step."+step), w.Say("rating.formula."+step, values...))
			}
		}
	}
	add(len(r.Rates) > 0, "intensity_far", "intensity_near", "coefficient", "collapsed", "burnt", "washed", "loss_ratio")
	add(r.Earthquakes > 0, "load", "risk", "tariff")
	add(len(r.Months) > 0, "government", "government_premium", "retrocession", "retained")
	add(len(r.Sources) > 0, "term", "whole_life")
	add(len(r.Industrial) > 0, "industrial", "unburnt")
	return table
}

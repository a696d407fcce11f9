package earthquake

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// Rates is the result of earthquake rating, with what it rests on.
type Rates struct {
	rating.Findings
	Industrial []rating.Industrial `json:"industrial,omitempty"`
	// Years is the length of the catalogue's record, or 0 if earthquakes came with rates.
	Years        int             `json:"years_observed,omitzero"`
	Loadings     rating.Loadings `json:"loadings"`
	Illustrative bool            `json:"illustrative"`
	Files        []event.Source  `json:"files"`
	// Classes and Washouts are those that the rates by district assume.
	Classes  []ClassUsed   `json:"classes,omitempty"`
	Washouts []WashoutUsed `json:"washouts,omitempty"`
}

func (w writer) perMille(rate float64) string { return w.Float(1000*rate, 3) }

// district returns a district's name, in the reader's language if it is a prefecture's.
func (w writer) district(name string) string {
	var p domain.Prefecture
	if p.UnmarshalText([]byte(name)) == nil && p != 0 {
		return w.Say(p.Label())
	}
	return wording.Printable(name)
}

func (r Rates) writer(lang domain.Lang) writer {
	premium, _ := r.Figures["rate.tariff_premium"].Int64()
	return writer{layout.In(lang).Fitting(domain.Yen(premium))}
}

// Layout returns a table for each kind of rate that was found, and then what they assume.
func (r Rates) Layout(lang domain.Lang) []*layout.Table {
	w := r.writer(lang)
	all := []*layout.Table{r.byDistrict(w), r.tariff(w), r.tariffClasses(w), r.government(w), r.premium(w), r.sources(w), r.industrial(w)}
	return slices.DeleteFunc(append(all, r.assumptions(w)...), func(t *layout.Table) bool { return len(t.Rows) == 0 })
}

// byDistrict has a row for each district and class.
func (r Rates) byDistrict(w writer) *layout.Table {
	table := w.NewTable("rating.rates", 2, "rating.district", "rating.class")
	table.Unit = w.Say("rating.per_mille")
	if len(r.Rates) == 0 {
		return table
	}
	if r.Rates[0].Risk != nil {
		table.Columns = append(table.Columns, w.Columns(0, "rating.risk", "rating.tariff")...)
		table.Notes = append(table.Notes, w.Say("rating.loading_note", domain.Count("earthquakes", r.Earthquakes),
			domain.Text("load", r.Figures["rate.load"]), domain.Text("percent", w.Float(100*r.Loadings.RiskShare, 1))))
		if len(r.Months) == 0 {
			table.Notes = append(table.Notes, w.Say("rating.no_sums"))
		}
	}
	if r.Rates[0].Term != nil {
		table.Columns = append(table.Columns, w.Columns(0, "rating.term", "rating.whole_life")...)
	}
	if r.Tariff != nil {
		table.Columns = append(table.Columns, w.Columns(0, "rating.tariff_class", "rating.pooled_tariff")...)
	}
	for _, rate := range r.Rates {
		cells := []string{w.district(rate.District), w.value(seismic.Structure, rate.Class)}
		for _, value := range []*float64{rate.Risk, rate.Tariff, rate.Term, rate.WholeLife} {
			if value != nil {
				cells = append(cells, w.perMille(*value))
			}
		}
		if rate.Pooled != nil {
			cells = append(cells, tariffClass(rate), w.perMille(*rate.Pooled))
		}
		table.Add(cells...)
	}
	return table
}

func (r Rates) government(w writer) *layout.Table {
	table := w.MixedTable("rating.government", 2, "rating.month_end", "rating.scheme", "seismic.sum_insured",
		"rating.loaded_claims", "rating.recovery", "rating.rate")
	for _, month := range r.Months {
		cells := []string{w.Date(month.End), w.Say("rating.none"), w.Money(month.SumInsured), w.Money(month.Loaded), "", ""}
		if month.Recovery != nil {
			cells[1], cells[4] = w.Date(month.Scheme), w.Money(*month.Recovery)
		}
		if month.Rate != nil {
			cells[5] = w.Float(float64(int(1000**month.Rate))/10, 1) + "%" // cut, as the mean is
		}
		table.Add(cells...)
	}
	if mean, ok := r.Figures["rate.government"]; ok {
		table.Add(w.Say("rating.mean"), "", "", "", "", w.Percent(mean)).Style = layout.Total
	}
	return table
}

func (r Rates) premium(w writer) *layout.Table {
	table := w.MoneyTable("rating.premium", 1, "", "")
	add := func(indent int, names ...string) {
		for _, name := range names {
			if amount, err := r.Figures[figure.Name("rate."+name)].Int64(); err == nil {
				table.Add(w.Say(domain.Code("rating."+name)), w.Money(domain.Yen(amount))).Indent = indent
			}
		}
	}
	add(0, "claims", "risk_premium", "tariff_premium")
	add(1, "commission", "handling", "retrocession", "government_premium", "retained")
	return table
}

func (r Rates) sources(w writer) *layout.Table {
	table := w.NewTable("rating.sources", 1, "rating.source", "rating.chance", "rating.level_chance")
	for _, s := range r.Sources {
		table.Add(wording.Printable(s.Source), w.Float(100*s.Term, 4)+"%", w.Float(100*s.WholeLife, 4)+"%")
	}
	return table
}

func (r Rates) industrial(w writer) *layout.Table {
	table := w.NewTable("rating.industrial", 1, "rating.plant", "rating.collapse", "rating.neighbour",
		"rating.fire_within", "rating.fire_spreading", "rating.risk")
	table.Unit = w.Say("rating.per_mille")
	for _, i := range r.Industrial {
		table.Add(cmp.Or(wording.Printable(i.Risk), w.Nil()),
			w.perMille(i.Collapse), w.perMille(i.Neighbour), w.perMille(i.FireWithin), w.perMille(i.FireSpreading), w.perMille(i.Rate))
	}
	return table
}

// highest charts the risk premium rates of the districts where any class's is highest.
func (r Rates) highest(w writer) *layout.Picture {
	const districts, classes = 12, 4
	bars := chart.Bars{Horizontal: true, Axis: chart.Axis{Title: w.Say("rating.per_mille")}}
	var names, kinds []string
	byRisk := slices.SortedStableFunc(slices.Values(r.Rates), func(a, b rating.Rate) int { return cmp.Compare(*b.Risk, *a.Risk) })
	for _, rate := range byRisk {
		if len(names) < districts && !slices.Contains(names, rate.District) {
			names = append(names, rate.District)
			bars.Categories = append(bars.Categories, w.district(rate.District))
		}
		if len(kinds) < classes && !slices.Contains(kinds, rate.Class) {
			kinds = append(kinds, rate.Class)
			bars.Series = append(bars.Series,
				chart.BarSeries{Name: w.value(seismic.Structure, rate.Class), Values: make([]float64, districts)})
		}
		if d, c := slices.Index(names, rate.District), slices.Index(kinds, rate.Class); d >= 0 && c >= 0 {
			bars.Series[c].Values[d] = 1000 * *rate.Risk
		}
	}
	for i := range bars.Series {
		bars.Series[i].Values = bars.Series[i].Values[:len(names)]
	}
	return &layout.Picture{Title: w.Say("rating.highest"), Chart: bars, Height: 70 + 20*float64(len(names))}
}

// PDF returns the rates as a report.
func (r Rates) PDF(lang domain.Lang) ([]byte, error) {
	w := r.writer(lang)
	report := layout.Report{Title: w.Say("rating.title")}
	if r.Illustrative {
		report.Footer = w.Say("rating.illustrative")
	}
	var highest layout.Part
	if len(r.Rates) > 0 && r.Rates[0].Risk != nil {
		highest.Picture = r.highest(w)
	}
	report.Add("", layout.Part{Callout: w.Warn(r.Warnings)}, highest)
	tables := r.Layout(lang)
	if len(r.Rates) > 0 { // the long table goes last
		tables = append(tables[1:], tables[0])
	}
	files := w.NewTable("rating.files", 2, "model.source", "model.digest")
	for _, file := range r.Files {
		files.Add(wording.Printable(file.Name), file.SHA256)
	}
	for _, table := range append(tables, files) {
		report.Add(table.Title, layout.Part{Table: table})
		table.Title = ""
	}
	return typeset.PDF(lang, report)
}

// CSV returns the rates by district and class, as shares of the sum insured.
// It begins with a byte order mark, for spreadsheets.
func (r Rates) CSV() []byte {
	text := func(s string) string { // so that no spreadsheet takes it for a formula
		if strings.IndexAny(s, "=+-@\t\r") == 0 {
			return "'" + s
		}
		return s
	}
	status := ""
	if r.Illustrative {
		status = "illustrative"
	}
	rows := [][]string{
		{"district", "class", "sum_insured", "risk", "tariff", "term", "whole_life", "status", "tariff_class", "pooled_tariff"},
	}
	for _, rate := range r.Rates {
		row := []string{text(rate.District), text(rate.Class), strconv.FormatInt(int64(rate.SumInsured), 10), "", "", "", "", status}
		for i, value := range []*float64{rate.Risk, rate.Tariff, rate.Term, rate.WholeLife} {
			if value != nil {
				row[3+i] = strconv.FormatFloat(*value, 'g', -1, 64)
			}
		}
		pooled := []string{"", ""}
		if rate.Pooled != nil {
			pooled = []string{tariffClass(rate), strconv.FormatFloat(*rate.Pooled, 'g', -1, 64)}
		}
		rows = append(rows, append(row, pooled...))
	}
	out := bytes.NewBufferString("\ufeff")
	_ = csv.NewWriter(out).WriteAll(rows) // a buffer takes every write
	return out.Bytes()
}

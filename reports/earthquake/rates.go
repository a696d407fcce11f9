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
	"github.com/isewan/isewan/reports/pdf"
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
	return newWriter(lang, domain.Yen(premium))
}

// Tables returns a table for each kind of rate that was found.
func (r Rates) Tables(lang domain.Lang) []pdf.Table {
	w := r.writer(lang)
	all := []pdf.Table{r.byDistrict(w), r.government(w), r.premium(w), r.sources(w), r.industrial(w)}
	return slices.DeleteFunc(all, func(t pdf.Table) bool { return len(t.Rows) == 0 })
}

// byDistrict has a row for each district and class.
func (r Rates) byDistrict(w writer) pdf.Table {
	table := pdf.Table{Title: w.Say("rating.rates"), Unit: w.Say("rating.per_mille"), Columns: w.Columns(2, "rating.district", "rating.class")}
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
	for _, rate := range r.Rates {
		cells := []string{w.district(rate.District), w.value(seismic.Structure, rate.Class)}
		for _, value := range []*float64{rate.Risk, rate.Tariff, rate.Term, rate.WholeLife} {
			if value != nil {
				cells = append(cells, w.perMille(*value))
			}
		}
		table.Rows = append(table.Rows, pdf.Cells(cells...))
	}
	return table
}

func (r Rates) government(w writer) pdf.Table {
	table := pdf.Table{Title: w.Say("rating.government"), Unit: w.unitName,
		Columns: w.Columns(2, "rating.month_end", "rating.scheme", "seismic.sum_insured", "rating.claims", "rating.recovery", "rating.rate")}
	for _, month := range r.Months {
		cells := []string{w.ShortDate(month.End), w.Say("rating.none"), w.amount(month.SumInsured), w.amount(month.Claims), "", ""}
		if month.Recovery != nil {
			cells[1], cells[4] = w.ShortDate(month.Scheme), w.amount(*month.Recovery)
		}
		if month.Rate != nil {
			cells[5] = w.Float(float64(int(1000**month.Rate))/10, 1) + "%" // cut, as the mean is
		}
		table.Rows = append(table.Rows, pdf.Cells(cells...))
	}
	if mean, ok := r.Figures["rate.government"]; ok {
		table.Rows = append(table.Rows, pdf.Row{Style: pdf.Total, Cells: []string{w.Say("rating.mean"), "", "", "", "", w.Percent(mean)}})
	}
	return table
}

func (r Rates) premium(w writer) pdf.Table {
	table := pdf.Table{Title: w.Say("rating.premium"), Unit: w.unitName, Columns: []pdf.Column{{}, {Numeric: true}}}
	for _, line := range []struct {
		name   figure.Name
		label  domain.Code
		indent int
	}{
		{"rate.claims", "rating.claims", 0}, {"rate.risk_premium", "rating.risk_premium", 0}, {"rate.tariff_premium", "rating.tariff_premium", 0},
		{"rate.commission", "rating.commission", 1}, {"rate.handling", "rating.handling", 1},
		{"rate.retrocession", "rating.retrocession", 1}, {"rate.retained", "rating.retained", 1},
	} {
		if amount, err := r.Figures[line.name].Int64(); err == nil {
			table.Rows = append(table.Rows, pdf.Row{Indent: line.indent, Cells: []string{w.Say(line.label), w.amount(domain.Yen(amount))}})
		}
	}
	return table
}

func (r Rates) sources(w writer) pdf.Table {
	table := pdf.Table{Title: w.Say("rating.sources"), Columns: w.Columns(1, "rating.source", "rating.chance", "rating.level_chance")}
	for _, s := range r.Sources {
		table.Rows = append(table.Rows, pdf.Cells(wording.Printable(s.Source), w.Float(100*s.Term, 4)+"%", w.Float(100*s.WholeLife, 4)+"%"))
	}
	return table
}

func (r Rates) industrial(w writer) pdf.Table {
	table := pdf.Table{Title: w.Say("rating.industrial"), Unit: w.Say("rating.per_mille"),
		Columns: w.Columns(1, "rating.plant", "rating.collapse", "rating.neighbour", "rating.fire_within", "rating.fire_spreading", "rating.risk")}
	for _, i := range r.Industrial {
		table.Rows = append(table.Rows, pdf.Cells(cmp.Or(wording.Printable(i.Risk), w.Nil()),
			w.perMille(i.Collapse), w.perMille(i.Neighbour), w.perMille(i.FireWithin), w.perMille(i.FireSpreading), w.perMille(i.Rate)))
	}
	return table
}

// highest charts the risk premium rates of the districts where any class's is highest.
func (r Rates) highest(w writer) pdf.Figure {
	const districts, classes = 12, 4
	bars := chart.Bars{Horizontal: true, Axis: chart.Axis{Title: w.Say("rating.per_mille")}}
	var names, kinds []string
	for _, rate := range slices.SortedStableFunc(slices.Values(r.Rates), func(a, b rating.Rate) int { return cmp.Compare(*b.Risk, *a.Risk) }) {
		if len(names) < districts && !slices.Contains(names, rate.District) {
			names, bars.Categories = append(names, rate.District), append(bars.Categories, w.district(rate.District))
		}
		if len(kinds) < classes && !slices.Contains(kinds, rate.Class) {
			kinds = append(kinds, rate.Class)
			bars.Series = append(bars.Series, chart.BarSeries{Name: w.value(seismic.Structure, rate.Class), Values: make([]float64, districts)})
		}
		if d, c := slices.Index(names, rate.District), slices.Index(kinds, rate.Class); d >= 0 && c >= 0 {
			bars.Series[c].Values[d] = 1000 * *rate.Risk
		}
	}
	for i := range bars.Series {
		bars.Series[i].Values = bars.Series[i].Values[:len(names)]
	}
	return pdf.Figure{Title: w.Say("rating.highest"), Chart: bars, Height: 70 + 20*float64(len(names))}
}

// PDF returns the rates as a report.
func (r Rates) PDF(lang domain.Lang) ([]byte, error) {
	w := r.writer(lang)
	d := w.Document("", "rating.title", "")
	d.Add(w.Warnings(r.Warnings)...)
	if r.Illustrative {
		d.Footer = w.Say("rating.illustrative")
	}
	if len(r.Rates) > 0 && r.Rates[0].Risk != nil {
		d.Add(r.highest(w))
	}
	tables := r.Tables(lang)
	if len(r.Rates) > 0 { // the long table goes last
		tables = append(tables[1:], tables[0])
	}
	for _, table := range tables {
		d.Add(pdf.Heading(table.Title))
		table.Title = ""
		d.Add(table)
	}
	files := pdf.Table{Columns: w.Columns(2, "model.source", "model.digest")}
	for _, file := range r.Files {
		files.Rows = append(files.Rows, pdf.Cells(wording.Printable(file.Name), file.SHA256))
	}
	d.Add(pdf.Heading(w.Say("rating.files")), files)
	return d.Render()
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
	rows := [][]string{{"district", "class", "sum_insured", "risk", "tariff", "term", "whole_life", "status"}}
	for _, rate := range r.Rates {
		row := []string{text(rate.District), text(rate.Class), strconv.FormatInt(int64(rate.SumInsured), 10), "", "", "", "", status}
		for i, value := range []*float64{rate.Risk, rate.Tariff, rate.Term, rate.WholeLife} {
			if value != nil {
				row[3+i] = strconv.FormatFloat(*value, 'g', -1, 64)
			}
		}
		rows = append(rows, row)
	}
	out := bytes.NewBufferString("\ufeff")
	_ = csv.NewWriter(out).WriteAll(rows) // a buffer takes every write
	return out.Bytes()
}

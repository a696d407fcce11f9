package outline

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/explain"
)

// SampleNumbers marks the columns of SampleRows that hold numbers.
func SampleNumbers() map[int]bool { return map[int]bool{5: true, 6: true, 7: true} }

// SampleRows returns a header, and a line for each row drawn. Two columns are left blank for the auditor.
func (w Writer) SampleRows(sample *explain.Sample) [][]string {
	var header []string
	for column := range strings.FieldsSeq("number file sheet row what amount hits audited remarks import user time sha256") {
		header = append(header, w.Say(domain.Code("sampling.column_"+column)))
	}
	rows := [][]string{header}
	for i, drawn := range sample.Drawn {
		row := ""
		if drawn.Source.Row > 0 {
			row = strconv.Itoa(drawn.Source.Row)
		}
		rows = append(rows, []string{
			strconv.Itoa(i + 1), drawn.File, drawn.Sheet, row, drawn.Summary, fmt.Sprint(drawn.Amount), strconv.Itoa(drawn.Hits), "", "",
			fmt.Sprint(int64(drawn.Import)), drawn.User, w.Time(drawn.Time), drawn.SHA256,
		})
	}
	return rows
}

// SampleBasis returns all that is needed to draw a sample again, as labels and values.
func (w Writer) SampleBasis(sample *explain.Sample, derived *results.Results, view *projections.View) (rows [][]string) {
	add := func(label domain.Code, value string) {
		rows = append(rows, []string{w.Say("sampling.basis_" + label), value})
	}
	add("company", derived.Company)
	add("as_of", w.Date(derived.AsOf))
	add("log", fmt.Sprint(int64(view.KnownAt()), " / ", view.Head().Root))
	add("figure", sample.Label+" ("+string(sample.Figure)+")")
	if f, ok := derived.WithReview().Figure(sample.Figure); ok { // it differs from the rows' total if it has other terms
		add("value", w.Exact(f.Value, f.Unit))
	}
	add("population", sample.Population)
	add("count", w.Count(int64(sample.Count)))
	add("total", w.yen(sample.Total))
	add("units", w.yen(sample.Units))
	add("size", w.Count(int64(sample.Size)))
	add("interval", w.yen(sample.Units/domain.Yen(sample.Size)))
	add("seed", sample.Seed)
	add("start", w.Count(sample.Start))
	add("method", w.Say("sampling.method"))
	return rows
}

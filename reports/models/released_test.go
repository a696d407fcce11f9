package models

import (
	"reflect"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/pdf"
)

func TestAReleasedTableKeepsItsCellsAndStyles(t *testing.T) {
	runs := []Run{{ID: 1, Figures: figure.Values{"curve.oep.70": "1000"}}, {ID: 2, Figures: figure.Values{"curve.oep.70": "2500"}}}
	got := ComparisonTable(domain.English, runs, curve.OEP)
	want := []pdf.Row{{Cells: []string{"70 years", "1,000", "2,500", "2.50"}, Style: pdf.Total}}
	if !reflect.DeepEqual(got.Rows, want) || got.Unit != "Yen" || got.Columns[1] != (pdf.Column{Title: "#1", Numeric: true}) {
		t.Errorf("got %+v", got)
	}
}

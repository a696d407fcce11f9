package layout

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

func TestAPrintedAmendmentRepeatsNoRowAndCountsWhatItLeavesOut(t *testing.T) {
	r := &results.Results{AsOf: domain.NewDate(2026, 6, 30), Basis: results.Standard200}
	stamp := &Stamp{Amends: "2026-06-30-1"}
	revise := func(name string, after json.Number) {
		stamp.Before = append(stamp.Before, figure.Figure{Name: figure.Name(name), Unit: figure.InYen, Value: "1000000"})
		r.Figures = append(r.Figures, figure.Figure{Name: figure.Name(name), Unit: figure.InYen, Value: after})
	}
	listed := func(inYen bool) (count int, note string) {
		table := Compose(r, Options{Lang: domain.English, Stamp: stamp, InYen: inYen}).Sections[1].Parts[0].Table
		return len(slices.DeleteFunc(table.Rows, func(row Row) bool { return row.Style == Group })), strings.Join(table.Notes, "")
	}
	revise("reserve.fire.claims", "3000000")
	revise("claims.line.fire.net_paid", "3000000") // which has the same label
	revise("claims.line.motor.net_paid", "1000001")
	if count, note := listed(false); count != 2 || !strings.HasPrefix(note, "Changes not listed: 1.") {
		t.Errorf("a short list has %d rows, and %q", count, note)
	}
	for i := range 50 {
		revise(fmt.Sprintf("cession.XL/T%d.paid", i), "9000000")
	}
	if count, note := listed(false); count != 1 || !strings.HasPrefix(note, "Changes not listed: 52.") {
		t.Errorf("a long list has %d rows, and %q", count, note)
	}
	if count, note := listed(true); count != 53 || note != "" {
		t.Errorf("the workbook has %d rows, and %q", count, note)
	}
}

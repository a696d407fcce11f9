package losses

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// maxListedRows is far more points than any curve is drawn with.
const maxListedRows = 200_000

// listedRow is a point of a curve, and where the file has it.
type listedRow struct {
	curve.ListedPoint
	row int
}

// readListed reads a table of return periods.
func (r *rows) readListed() (*curve.Table, error) {
	if r.options.Curve == "" {
		r.RefuseRow(0, "losses.curve_needed")
		return nil, nil
	}
	measure := curve.OEP
	if r.options.Curve == event.AggregateCurve {
		measure = curve.AEP
	}
	listed := r.listedRows(measure)
	slices.SortStableFunc(listed, func(a, b listedRow) int { return cmp.Compare(a.Period, b.Period) })
	var points []curve.ListedPoint
	for i, p := range listed {
		switch before := listed[max(i-1, 0)]; {
		case i > 0 && p.Period == before.Period:
			r.RefuseRow(p.row, "losses.period_twice", domain.Number("row", before.row))
		case p.Loss < before.Loss:
			r.RefuseRow(p.row, "losses.curve_falls", domain.Number("row", before.row))
		}
		points = append(points, p.ListedPoint)
	}
	if len(r.divider.segments) > 1 && !r.Failed() {
		r.RefuseRow(0, "losses.curves_of_segments")
	}
	if !r.finish() {
		return nil, nil
	}
	r.events = int64(len(points))
	losses, err := curve.FromListed(measure, points)
	if err != nil {
		return nil, err
	}
	return losses.Within(r.divider.segments[0]), nil
}

func (r *rows) listedRows(measure curve.Measure) (listed []listedRow) {
	period, kind := r.Field("return_period"), r.Field("curve")
	for r.Next() {
		loss := r.amount(r.loss)
		if kind.Present() && curveKinds.Read(kind) != measure.String() {
			r.leftOut++
			continue
		}
		if !r.wanted() {
			continue
		}
		var years float64
		if strings.HasSuffix(period.Text(), "年") {
			years = float64(period.Int())
		} else {
			years = period.Float()
		}
		if !(1 <= years && years <= float64(curve.MaxYears)) {
			period.Refuse("losses.bad_period")
		}
		if len(listed) == maxListedRows {
			r.RefuseRow(0, "losses.too_many_rows", domain.Count("max", maxListedRows))
			break
		}
		if r.OK() {
			listed = append(listed, listedRow{curve.ListedPoint{Period: years, Loss: yen(loss)}, r.Row()})
		}
	}
	return listed
}

// curveKinds are what a table of several curves calls them. The numbers are Oasis's EPType.
var curveKinds = table.Names(map[string]string{
	"oep": "oep 1 occurrence", "aep": "aep 3 aggregate", "oep_tvar": "oep_tvar 2", "aep_tvar": "aep_tvar 4",
})

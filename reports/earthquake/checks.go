package earthquake

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// checks returns the sections that say how far the run can be trusted.
func (r Run) checks(ctx context.Context, w writer) ([]layout.Section, error) {
	hazard, err := r.hazardCheck(ctx, w)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(r.Caveats, func(m domain.Message) bool { return m.Code == "seismic.built_in_sources" }) {
		hazard.Notes = append(hazard.Notes, w.Say("seismic.built_in_checked"))
	}
	sensitivity, err := r.sensitivity(ctx, w)
	if err != nil {
		return nil, err
	}
	stages, err := r.Result.Convergence(ctx, 6, checkedPeriods...)
	if err != nil {
		return nil, err
	}
	sections := []layout.Section{
		{Title: w.Say("seismic.hazard_check"), Parts: layout.Tables(hazard)},
		{Title: w.Say("seismic.sensitivity"), Parts: layout.Tables(sensitivity)},
	}
	if len(r.Backtests) > 0 {
		sections = append(sections, layout.Section{Title: w.Say("seismic.backtest"), Parts: layout.Tables(r.Backtests.table(w))})
	}
	return append(sections, layout.Section{Title: w.Say("seismic.convergence"), Parts: r.convergence(w, stages)}), nil
}

// checkedPeriods have the ESR's in the middle.
var checkedPeriods = []int64{100, 200, 500}

func (w writer) periodColumns(table *layout.Table) {
	for _, period := range checkedPeriods {
		table.Columns = append(table.Columns, layout.Column{Title: w.Say("model.years_n", domain.Count("n", period)), Numeric: true})
	}
}

// sensitivity sets the run beside the same run by the other attenuation relation.
func (r Run) sensitivity(ctx context.Context, w writer) (*layout.Table, error) {
	table := w.MixedTable("", 1, "seismic.attenuation", "model.mean")
	w.periodColumns(table)
	if r.Kanto != nil {
		table.Columns = append(table.Columns, w.Columns(0, "seismic.kanto")...)
	}
	add := func(relation seismic.Relation, result *seismic.Result) (losses []domain.Yen, err error) {
		whole, err := result.Convergence(ctx, 1, checkedPeriods...)
		if err != nil {
			return nil, err
		}
		losses = append([]domain.Yen{whole[0].Mean}, lossesOf(whole[0].Points)...)
		if kanto, found := result.Loss(cmp.Or(r.KantoScenario, seismic.Kanto)); found && r.Kanto != nil {
			losses = append(losses, kanto)
		}
		cells := []string{w.Say(domain.Code("field.attenuation_" + relation))}
		for _, loss := range losses {
			cells = append(cells, w.Money(loss))
		}
		table.Add(cells...)
		return losses, nil
	}
	used, err := add(r.Model.Relation, r.Result)
	if err != nil {
		return nil, err
	}
	relation, other, err := r.Result.OtherRelation(ctx)
	if other == nil {
		table.Notes = []string{w.Say("seismic.sensitivity_unknown")}
		return table, err
	}
	unused, err := add(relation, other)
	cells := []string{w.Say("seismic.ratio")}
	for i, loss := range unused {
		cells = append(cells, w.ratio(loss, used[i]))
	}
	table.Add(cells...).Style = layout.Total
	table.Notes = []string{w.Say("seismic.sensitivity_note")}
	if len(r.Model.Functions) > 0 && r.Model.Measure() == seismic.Acceleration {
		table.Notes = append(table.Notes, w.Say("seismic.sensitivity_ground"))
	}
	return table, err
}

func lossesOf(points []curve.Point) (losses []domain.Yen) {
	for _, p := range points {
		losses = append(losses, p.Loss)
	}
	return losses
}

func (w writer) ratio(part, whole domain.Yen) string {
	if whole == 0 {
		return w.Nil()
	}
	return w.Float(float64(part)/float64(whole), 2)
}

// Backtests are the past earthquakes to which damage was scaled.
type Backtests []seismic.Backtest

// Layout returns them as a table.
func (b Backtests) Layout(lang domain.Lang) *layout.Table {
	var largest domain.Yen
	for _, test := range b {
		largest = max(largest, test.Claims)
	}
	table := b.table(writer{layout.In(lang).Fitting(largest)})
	table.Title = layout.In(lang).Say("seismic.backtest")
	return table
}

func (b Backtests) table(w writer) *layout.Table {
	table := w.MixedTable("", 1, "seismic.earthquake", "seismic.past_claims", "seismic.unscaled", "seismic.scaled", "seismic.ratio")
	for _, test := range b {
		table.Add(wording.Printable(test.Earthquake), w.Money(test.Claims), w.Money(test.Unscaled), w.Money(test.Scaled),
			w.ratio(test.Scaled, test.Claims))
	}
	table.Notes = []string{w.Say("seismic.backtest_note")}
	return table
}

func (r Run) convergence(w writer, stages []seismic.Stage) []layout.Part {
	table := w.MixedTable("", 0, "seismic.events", "seismic.scenarios", "model.mean")
	w.periodColumns(table)
	table.Columns = append(table.Columns, w.Columns(0, "seismic.mean_error", "seismic.error_200")...)
	plot := chart.XY{X: chart.Axis{Title: w.Say("seismic.events"), Log: true}, Y: chart.Axis{Title: w.UnitCaption()}}
	for _, column := range table.Columns[3:][:len(checkedPeriods)] {
		plot.Series = append(plot.Series, chart.Series{Name: column.Title})
	}
	moves := false
	for _, stage := range stages {
		cells := []string{w.Count(int64(stage.Outcomes)), w.Count(int64(stage.Scenarios)), w.Money(stage.Mean)}
		for k, p := range stage.Points {
			cells = append(cells, w.Money(p.Loss))
			plot.Series[k].Points = append(plot.Series[k].Points, chart.Point{X: float64(stage.Outcomes), Y: w.Scaled(p.Loss)})
		}
		if len(stage.Errors) > 1 {
			cells = append(cells, w.Float(100*stage.MeanError, 1)+"%", w.Float(100*stage.Errors[1], 1)+"%")
			moves = moves || stage.Errors[1] > 0
		}
		table.Add(cells...)
		plot.X.Ticks = append(plot.X.Ticks, float64(stage.Outcomes))
	}
	table.Notes = []string{w.Say("seismic.convergence_note")}
	if !moves {
		table.Notes = append(table.Notes, w.Say("seismic.convergence_untested"))
	}
	if len(stages) < 2 {
		return layout.Tables(table)
	}
	return []layout.Part{{Picture: &layout.Picture{Chart: plot, Height: 160}}, {Table: table}}
}

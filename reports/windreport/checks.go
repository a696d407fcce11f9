package windreport

import (
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/layout"
)

// StudyTables returns the losses by line, the standard errors and the tests of fit. unit is the history's.
func StudyTables(lang domain.Lang, study *windflood.Study, unit domain.Yen) []*layout.Table {
	w := writer{layout.In(lang).Fitting(study.Run.AEP[1000]), Report{Study: study}}
	return append(w.byLine(), w.checks(unit)...)
}

// byLine is the return-period table of each line, for as many lines at a time as fit across a page.
func (w writer) byLine() (tables []*layout.Table) {
	const linesAcross = 3
	for lines := range slices.Chunk(w.Study.Lines, linesAcross) {
		table := w.MoneyTable("windreport.periods_by_line", 1, "windreport.period")
		var outcomes []windflood.Outcome
		for _, line := range lines {
			outcomes = append(outcomes, line.Outcome)
			table.Columns = append(table.Columns, w.measures(w.line(line.Line))...)
		}
		w.addPeriods(table, outcomes)
		table.Notes = []string{w.Say("windreport.periods_by_line_note")}
		tables = append(tables, table)
	}
	return tables
}

// measures returns the columns of one outcome.
func (w writer) measures(of string) []layout.Column {
	return []layout.Column{
		{Title: of + "\n" + w.Say("windreport.oep"), Numeric: true}, {Title: of + "\n" + w.Say("windreport.aep"), Numeric: true},
	}
}

// addPeriods adds a row for each return period, and one for the mean.
func (w writer) addPeriods(table *layout.Table, outcomes []windflood.Outcome) {
	for _, period := range slices.Sorted(maps.Keys(w.Study.Run.OEP)) {
		cells := []string{w.years(period)}
		for _, outcome := range outcomes {
			cells = append(cells, w.Money(outcome.OEP[period]), w.Money(outcome.AEP[period]))
		}
		row := table.Add(cells...)
		if period == 70 {
			row.Style = layout.Total
		}
	}
	mean := []string{w.Say("windreport.mean")}
	for _, outcome := range outcomes {
		mean = append(mean, "", w.Money(outcome.Mean))
	}
	table.Add(mean...)
}

// checks returns nothing for a study that an earlier release stored.
func (w writer) checks(unit domain.Yen) []*layout.Table {
	if len(w.Study.Estimates) == 0 {
		return nil
	}
	return []*layout.Table{w.estimates(unit), w.goodness()}
}

func (w writer) lineOrAll(line windflood.Line) string {
	if line == "" {
		return w.Say("windreport.all_lines")
	}
	return w.line(line)
}

func (w writer) digitsOrNil(x *float64) string {
	if x == nil {
		return w.Nil()
	}
	return w.digits(*x, 3)
}

func (w writer) estimates(unit domain.Yen) *layout.Table {
	table := w.NewTable("windreport.estimates", 2,
		"windreport.line", "windreport.parameter", "windreport.estimate", "windreport.asymptotic", "windreport.resampled")
	table.Unit = w.parameterUnit(unit)
	table.Notes = []string{w.Say("windreport.estimates_note")}
	for _, e := range w.Study.Estimates {
		table.Add(w.lineOrAll(e.Line), w.Say(domain.Code("windreport.parameter."+e.Parameter)),
			w.digitsOrNil(&e.Value), w.digitsOrNil(e.Asymptotic), w.digitsOrNil(e.Resampled))
	}
	return table
}

func (w writer) goodness() *layout.Table {
	table := w.NewTable("windreport.goodness", 2,
		"windreport.line", "windreport.test", "windreport.statistic", "windreport.p_value", "windreport.verdict")
	table.Notes = []string{w.Say("windreport.goodness_note")}
	for _, g := range w.Study.Goodness {
		chance, verdict := w.Nil(), w.Say("windreport.no_fit")
		if g.Chance != nil {
			chance, verdict = w.Float(*g.Chance, 3), w.Say("windreport.not_rejected")
		}
		if g.Rejects() {
			verdict = w.Say("windreport.rejected")
		}
		table.Add(w.lineOrAll(g.Line), w.Say(domain.Code("windreport.test."+g.Test)), w.digits(g.Statistic, 3), chance, verdict)
	}
	return table
}

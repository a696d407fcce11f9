package windreport

import (
	"maps"
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/internal/compose"
	"github.com/isewan/isewan/reports/pdf"
)

func (w writer) years(n int64) string { return w.Say("windreport.n_years", domain.Count("n", n)) }

// periods is the return-period table, with the bounds of dependence beside the run.
func (w writer) periods() pdf.Table {
	table := pdf.Table{Title: w.Say("windreport.periods"), Unit: w.unitName, Columns: w.Columns(1, "windreport.period", "windreport.oep", "windreport.aep")}
	outcomes := []windflood.Outcome{w.Study.Run}
	for _, dependence := range []windflood.Dependence{windflood.Independent, windflood.Gumbel, windflood.Comonotone} {
		if outcome, ok := w.Study.Dependence[dependence]; ok && dependence != w.Model.Inputs.Options.Dependence {
			outcomes = append(outcomes, outcome)
			for _, measure := range []domain.Code{"windreport.oep", "windreport.aep"} {
				table.Columns = append(table.Columns, pdf.Column{Title: choice(w.words, dependence) + "\n" + w.Say(measure), Numeric: true})
			}
		}
	}
	mean := []string{w.Say("windreport.mean")}
	for _, outcome := range outcomes {
		mean = append(mean, "", w.amount(outcome.Mean))
	}
	for _, period := range slices.Sorted(maps.Keys(w.Study.Run.OEP)) {
		row := pdf.Cells(w.years(period))
		for _, outcome := range outcomes {
			row.Cells = append(row.Cells, w.amount(outcome.OEP[period]), w.amount(outcome.AEP[period]))
		}
		if period == 70 {
			row.Style = pdf.Total
		}
		table.Rows = append(table.Rows, row)
	}
	table.Rows = append(table.Rows, pdf.Cells(mean...))
	if len(outcomes) > 1 {
		table.Notes = []string{w.Say("windreport.periods_note", domain.Count("years", w.Study.ComparisonYears))}
	}
	return table
}

func (w writer) uncertainty() []pdf.Block {
	s := w.Study
	blocks := []pdf.Block{pdf.Paragraph(w.Say("windreport.error_text", domain.Count("years", w.Model.Inputs.Options.Years),
		domain.Text("percent", w.digits(100*float64(s.Error70)/float64(max(s.Run.OEP[70], 1)), 2))))}
	if i := s.Interval; i == nil {
		blocks = append(blocks, pdf.Paragraph(w.Say("windreport.no_interval")))
	} else {
		share := func(name string, y domain.Yen) domain.Arg {
			return domain.Text(name, w.Float(100*float64(y)/float64(max(s.Run.OEP[70], 1)), 0))
		}
		blocks = append(blocks, pdf.Paragraph(w.Say("windreport.interval_text", domain.Count("resamples", i.Resamples), domain.Count("fitted", i.Fitted),
			domain.Count("percent", windflood.IntervalPercent), share("low", i.Low), share("high", i.High), share("median", i.Median))))
	}
	blocks = append(blocks, w.alternatives())
	if len(s.Sensitivities) > 0 {
		blocks = append(blocks, w.sensitivities())
	}
	return blocks
}

// alternatives sets each choice of the run's beside the others.
func (w writer) alternatives() pdf.Table {
	s, o := w.Study, w.Model.Inputs.Options
	table := pdf.Table{
		Title: w.Say("windreport.alternatives"), Unit: w.unitName,
		Columns: w.Columns(1, "windreport.choice", "windreport.mean", "windreport.oep70", "windreport.aep70", "windreport.aep200"),
		Notes:   []string{w.Say("windreport.alternatives_note", domain.Count("years", s.ComparisonYears))},
	}
	if o.VulnerabilityCV == 0 {
		table.Notes = append(table.Notes, w.Say("windreport.illustrative_cv"))
	}
	treatments := []windflood.Treatment{windflood.Certain, windflood.Loaded, windflood.Drawn}
	table.Rows = slices.Concat(
		choiceRows(w, w.Say("windreport.parameters"), s.Parameters, o.Parameters, treatments...),
		choiceRows(w, w.vulnerability(s.VulnerabilityCV), s.Vulnerability, o.Vulnerability, treatments...),
		choiceRows(w, w.Say("windreport.method"), s.Methods, o.Method, windflood.Regression, windflood.Likelihood),
		choiceRows(w, w.Say("windreport.frequency"), s.Frequencies, o.Frequency, windflood.Poisson, windflood.NegativeBinomial),
	)
	return table
}

func choiceRows[T ~string](w writer, title string, outcomes map[T]windflood.Outcome, chosen T, choices ...T) []pdf.Row {
	rows := []pdf.Row{{Cells: []string{title}, Style: pdf.Group}}
	for _, c := range choices {
		label := choice(w.words, c)
		if treatment, ok := any(c).(windflood.Treatment); ok {
			label = w.treatment(treatment)
		}
		if c == chosen {
			label = w.Say("windreport.chosen", domain.Text("choice", label))
		}
		row := pdf.Row{Cells: []string{label, w.Say("windreport.no_fit")}, Indent: 1, Style: pdf.Aside}
		if outcome, ok := outcomes[c]; ok {
			row.Style = pdf.Plain
			row.Cells = []string{label, w.amount(outcome.Mean), w.amount(outcome.OEP[70]), w.amount(outcome.AEP[70]), w.amount(outcome.AEP[200])}
		}
		rows = append(rows, row)
	}
	return rows
}

func (w writer) sensitivities() pdf.Table {
	table := pdf.Table{
		Title: w.Say("windreport.sensitivities"), Notes: []string{w.Say("windreport.sensitivities_note")},
		Columns: w.Columns(2, "windreport.line", "windreport.parameter", "windreport.down", "windreport.up"),
	}
	percent := func(change *float64) string {
		if change == nil {
			return w.Say("windreport.no_fit")
		}
		return w.Float(100**change, 1) + "%"
	}
	for _, s := range w.Study.Sensitivities {
		line := w.Say("windreport.all_lines")
		if s.Line != "" {
			line = w.line(s.Line)
		}
		table.Rows = append(table.Rows, pdf.Cells(line, w.Say(domain.Code("windreport.parameter."+s.Parameter)), percent(s.Down), percent(s.Up)))
	}
	return table
}

func (w writer) backTest() []pdf.Block {
	const listed = 30
	test := w.Study.BackTest
	if test == nil {
		return []pdf.Block{pdf.Paragraph(w.Say("windreport.no_back_test"))}
	}
	unit, unitName := compose.Unit(test.Events[0].Loss)
	events := pdf.Table{
		Title: w.Say("windreport.later"), Unit: w.Say(unitName), Notes: []string{w.Say("windreport.back_test_text")},
		Columns: w.Columns(1, "windreport.event", "windreport.year", "windreport.loss", "windreport.modelled_period"),
	}
	for _, e := range test.Events[:min(len(test.Events), listed)] {
		period := w.Say("windreport.beyond")
		if e.Period > 0 {
			period = w.Say("windreport.n_years", domain.Text("n", w.roughly(e.Period)))
		}
		events.Rows = append(events.Rows, pdf.Cells(w.Say("windreport.event_name", e.Name), strconv.Itoa(e.Date.Time().Year()), w.Amount(e.Loss, unit), period))
	}
	if len(test.Events) > listed {
		events.Notes = append(events.Notes, w.Say("windreport.largest_only", domain.Count("listed", listed), domain.Count("events", len(test.Events))))
	}
	if test.BuiltIn {
		events.Notes = append(events.Notes, w.Say("windreport.built_in"))
	}
	levels := pdf.Table{
		Title: w.Say("windreport.levels", domain.Count("years", test.Years)), Unit: w.Say(unitName), Notes: []string{w.Say("windreport.levels_note")},
		Columns: w.Columns(1, "windreport.period", "windreport.loss", "windreport.expected", "windreport.seen", "windreport.chance"),
	}
	for _, level := range test.Levels {
		levels.Rows = append(levels.Rows, pdf.Cells(w.years(int64(level.Period)), w.Amount(level.Loss, unit),
			w.Float(level.Expected, 2), strconv.Itoa(level.Observed), w.Float(100*level.Chance, 1)+"%"))
	}
	return []pdf.Block{events, levels}
}

// roughly rounds a simulated return period to the two digits that can be trusted.
func (w writer) roughly(period float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(period, 'e', 1, 64), 64)
	return w.Float(rounded, -1)
}

package windreport

import (
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/layout"
)

func (w writer) years(n int64) string { return w.Say("windreport.n_years", domain.Count("n", n)) }

// periods is the return-period table, with the bounds of dependence beside the run.
func (w writer) periods() *layout.Table {
	table := w.MoneyTable("windreport.periods", 1, "windreport.period", "windreport.oep", "windreport.aep")
	outcomes := []windflood.Outcome{w.Study.Run}
	for _, dependence := range []windflood.Dependence{windflood.Independent, windflood.Gumbel, windflood.Comonotone} {
		if outcome, ok := w.Study.Dependence[dependence]; ok && dependence != w.Model.Inputs.Options.Dependence {
			outcomes = append(outcomes, outcome)
			table.Columns = append(table.Columns, w.measures(choice(w, dependence))...)
		}
	}
	w.addPeriods(table, outcomes)
	if len(outcomes) > 1 {
		table.Notes = []string{w.Say("windreport.periods_note", domain.Count("years", w.Study.ComparisonYears))}
	}
	return table
}

func (w writer) uncertainty() []layout.Part {
	s := w.Study
	percent := func(y domain.Yen) float64 { return 100 * float64(y) / float64(max(s.Run.OEP[70], 1)) }
	simulation := w.Say("windreport.error_text",
		domain.Count("years", w.Model.Inputs.Options.Years), domain.Text("percent", w.digits(percent(s.Error70), 2)))
	interval := w.Say("windreport.no_interval")
	if i := s.Interval; i != nil {
		share := func(name string, y domain.Yen) domain.Arg { return domain.Text(name, w.Float(percent(y), 0)) }
		interval = w.Say("windreport.interval_text", domain.Count("resamples", i.Resamples), domain.Count("fitted", i.Fitted),
			domain.Count("percent", windflood.IntervalPercent), share("low", i.Low), share("high", i.High), share("median", i.Median))
	}
	parts := []layout.Part{{Text: simulation}, {Text: interval}, {Table: w.alternatives()}}
	if len(s.Sensitivities) > 0 {
		parts = append(parts, layout.Part{Table: w.sensitivities()})
	}
	return parts
}

// alternatives sets each choice of the run's beside the others.
func (w writer) alternatives() *layout.Table {
	s, o := w.Study, w.Model.Inputs.Options
	table := w.MoneyTable("windreport.alternatives", 1,
		"windreport.choice", "windreport.mean", "windreport.oep70", "windreport.aep70", "windreport.aep200")
	table.Notes = []string{w.Say("windreport.alternatives_note", domain.Count("years", s.ComparisonYears))}
	if o.VulnerabilityCV == 0 {
		table.Notes = append(table.Notes, w.Say("windreport.illustrative_cv"))
	}
	treatments := []windflood.Treatment{windflood.Certain, windflood.Loaded, windflood.Drawn}
	addChoices(w, table, w.Say("windreport.parameters"), s.Parameters, o.Parameters, treatments...)
	addChoices(w, table, w.vulnerability(s.VulnerabilityCV), s.Vulnerability, o.Vulnerability, treatments...)
	addChoices(w, table, w.Say("windreport.method"), s.Methods, o.Method, windflood.Regression, windflood.Likelihood)
	addChoices(w, table, w.Say("windreport.frequency"), s.Frequencies, o.Frequency, windflood.Poisson, windflood.NegativeBinomial)
	return table
}

func addChoices[T ~string](w writer, table *layout.Table, title string, outcomes map[T]windflood.Outcome, chosen T, choices ...T) {
	table.Add(title).Style = layout.Group
	for _, c := range choices {
		label := choice(w, c)
		if treatment, ok := any(c).(windflood.Treatment); ok {
			label = w.treatment(treatment)
		}
		if c == chosen {
			label = w.Say("windreport.chosen", domain.Text("choice", label))
		}
		if o, ok := outcomes[c]; ok {
			table.Add(label, w.Money(o.Mean), w.Money(o.OEP[70]), w.Money(o.AEP[70]), w.Money(o.AEP[200])).Indent = 1
		} else {
			row := table.Add(label, w.Say("windreport.no_fit"))
			row.Style, row.Indent = layout.Aside, 1
		}
	}
}

func (w writer) sensitivities() *layout.Table {
	table := w.NewTable("windreport.sensitivities", 2, "windreport.line", "windreport.parameter", "windreport.down", "windreport.up")
	table.Notes = []string{w.Say("windreport.sensitivities_note")}
	percent := func(change *float64) string {
		if change == nil {
			return w.Say("windreport.no_fit")
		}
		return w.Float(100**change, 1) + "%"
	}
	for _, s := range w.Study.Sensitivities {
		table.Add(w.lineOrAll(s.Line), w.Say(domain.Code("windreport.parameter."+s.Parameter)), percent(s.Down), percent(s.Up))
	}
	return table
}

func (w writer) backTest() []layout.Part {
	const listed = 30
	test := w.Study.BackTest
	if test == nil {
		return []layout.Part{{Text: w.Say("windreport.no_back_test")}}
	}
	w.Writer = w.Fitting(test.Events[0].Loss)
	events := w.MixedTable("windreport.later", 1, "windreport.event", "windreport.year", "windreport.loss", "windreport.modelled_period")
	events.Notes = []string{w.Say("windreport.back_test_text")}
	for _, e := range test.Events[:min(len(test.Events), listed)] {
		period := w.Say("windreport.beyond")
		if e.Period > 0 {
			period = w.Say("windreport.n_years", domain.Text("n", w.roughly(e.Period)))
		}
		events.Add(w.Say("windreport.event_name", e.Name), strconv.Itoa(e.Date.Time().Year()), w.Money(e.Loss), period)
	}
	if len(test.Events) > listed {
		events.Notes = append(events.Notes,
			w.Say("windreport.largest_only", domain.Count("listed", listed), domain.Count("events", len(test.Events))))
	}
	if test.BuiltIn {
		events.Notes = append(events.Notes, w.Say("windreport.built_in"))
	}
	levels := w.MixedTable("", 1, "windreport.period", "windreport.loss", "windreport.expected", "windreport.seen", "windreport.chance")
	levels.Title = w.Say("windreport.levels", domain.Count("years", test.Years))
	levels.Notes = []string{w.Say("windreport.levels_note")}
	for _, level := range test.Levels {
		levels.Add(w.years(int64(level.Period)), w.Money(level.Loss),
			w.Float(level.Expected, 2), strconv.Itoa(level.Observed), w.Float(100*level.Chance, 1)+"%")
	}
	return layout.Tables(events, levels)
}

// roughly rounds a simulated return period to the two digits that can be trusted.
func (w writer) roughly(period float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(period, 'e', 1, 64), 64)
	return w.Float(rounded, -1)
}

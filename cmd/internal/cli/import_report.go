package cli

import (
	"encoding/json"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/layout"
)

// printImport says what was understood of each file, and what came of it.
func (a *app) printImport(kind event.Kind, result imports.ImportResult) {
	for _, file := range result.Files {
		a.printLine(file.Understood.Source.Name)
		facts := a.fileFacts(file.Understood)
		if len(result.Files) > 1 {
			facts.Add("", a.Say("reading.label_rows"),
				a.Say("reading.file_counts", domain.Count("added", file.Added), domain.Count("skipped", file.Skipped)))
		}
		if file.Import != 0 {
			facts.Add("", a.Say("reading.label_import"), a.Say("reading.import_number", domain.Number("import", file.Import)))
		}
		a.printTables(facts)
		a.printControlTotals(file.Understood)
		a.printLine("")
	}
	counts := []domain.Arg{domain.Count("added", result.Added), domain.Count("skipped", result.Skipped)}
	if result.DryRun {
		a.print("reading.would_add", counts...)
	} else {
		a.print("reading.added", counts...)
	}
	for _, line := range a.Messages(result.OfMapping()) {
		a.printLine(line)
	}
	if result.Skipped > 0 && kind == event.Claims {
		a.print("reading.offer_force")
	}
	if result.Ended > 0 {
		a.print("reading.ended", domain.Count("count", result.Ended))
	}
	a.printReplacements(result.Replaces)
	if result.Effect != nil {
		a.printEffect(result.Effect)
	}
}

var separatorNames = map[string]domain.Code{",": "reading.commas", "\t": "reading.tabs", ";": "reading.semicolons"}

func (a *app) fileFacts(s intake.Summary) *layout.Table {
	form := []string{s.Source.Encoding, "JSON"}
	separator, named := separatorNames[s.Separator]
	switch {
	case s.Format == "parquet":
		form = []string{"Parquet"}
	case s.Format == "fixed":
		form[1] = a.Say("reading.fixed_width")
	case s.Source.Sheet != "":
		form = []string{s.Format, a.Say("reading.sheet", domain.Text("sheet", s.Source.Sheet))}
	case named:
		form[1] = a.Say(separator)
	case s.Separator != "":
		form[1] = a.Say("reading.separated", domain.Text("separator", s.Separator))
	}
	if strings.HasPrefix(s.Layout, "oed-") {
		form = append(form, "OED")
	}
	if s.HeaderRow > 1 {
		form = append(form, a.Say("reading.header_row", domain.Number("row", s.HeaderRow)))
	}
	columns := make([]string, len(s.Columns))
	for i, match := range s.Columns {
		columns[i] = match.Column
		if !strings.EqualFold(match.Header, match.Column) {
			columns[i] = match.Header + " → " + match.Column
		}
	}
	form = append(form, a.Say("reading.rows", domain.Count("count", s.Rows)))
	facts := new(layout.Table)
	facts.Add("", a.Say("reading.label_read"), strings.Join(form, a.Say("domain.separator")))
	addList(facts, a.Say("reading.label_columns"), columns)
	addList(facts, a.Say("reading.label_ignored"), s.Ignored)
	facts.Add("", "SHA-256", s.Source.SHA256)
	return facts
}

// addList adds a labelled list to a table, on as many lines as it needs.
func addList(t *layout.Table, label string, list []string) {
	const width = 90
	line := ""
	for i, entry := range list {
		line += entry
		if i < len(list)-1 {
			line += ", "
		}
		if i == len(list)-1 || len(line)+len(list[i+1]) > width {
			t.Add("", label, line)
			label, line = "", ""
		}
	}
}

func (a *app) printControlTotals(s intake.Summary) {
	if len(s.Totals) == 0 {
		return
	}
	totals := plainTable(2)
	totals.Add("", a.Say("reading.control_totals"))
	for _, total := range s.Totals {
		unit := a.Say("reading.in_yen")
		if total.Unit != 1 {
			unit = a.Say("reading.scaled", domain.Value("unit", total.Unit))
		} else if strings.HasPrefix(s.Layout, "oed-") {
			unit = a.Say("reading.in_own_currency")
		}
		totals.Add("", "  "+total.Column, a.Count(int64(total.Sum)), unit)
	}
	for _, part := range s.Subtotals {
		totals.Add("", "  "+a.Say(part.Label), a.Count(int64(part.Sum)), a.Say("reading.yen_in_rows", domain.Count("count", part.Rows)))
	}
	a.printTables(totals)
	if s.TotalRows > 0 {
		a.printLine("  " + a.Say("reading.totals_agree"))
	}
}

func (a *app) printEffect(effect *imports.Effect) {
	moves := a.newTable("reading.figure", "reading.before", "reading.after").AlignRight(1, 2)
	for _, move := range effect.Moves {
		shown := func(value json.Number) string {
			if value == "" {
				return a.Say("reading.underived")
			}
			return a.Figure(figure.Figure{Unit: move.Unit, Value: value}, 1) // the heading gives the unit
		}
		if move.Before != move.After {
			moves.Add(a.Label(move.Name), shown(move.Before), shown(move.After))
		}
	}
	date := domain.Value("date", effect.AsOf)
	if len(moves.Rows) > 0 {
		a.printLine("")
		a.print("reading.effect", date)
		a.printTables(moves)
	} else if len(effect.Missing) == 0 {
		a.print("reading.no_effect", date)
	}
	if len(effect.Missing) > 0 {
		a.print("finding.not_computed", date)
	}
	for _, missing := range effect.Missing {
		a.printLine("  " + a.Message(missing))
	}
}

func (a *app) printReplacements(replaced []imports.Replacement) {
	if len(replaced) == 0 {
		return
	}
	values := a.newTable("finding.replaced", "", "reading.before", "reading.after").AlignRight(2, 3)
	for _, r := range replaced {
		values.Add(strings.TrimSpace(string(r.Item)+" "+r.Line.String()), r.Effective.String(), r.Show(r.Before), r.Show(r.After))
	}
	a.printLine("")
	a.printTables(values)
}

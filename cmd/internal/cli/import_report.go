package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/wording"
)

// printImport says what was understood of each file, and what came of it.
func (a *app) printImport(kind event.Kind, result imports.ImportResult) {
	for _, file := range result.Files {
		fmt.Fprintln(a.Stdout, wording.Printable(file.Understood.Source.Name))
		facts := a.understood(file.Understood)
		if len(result.Files) > 1 {
			facts.add("", a.words.Say("reading.label_rows"), a.words.Say("reading.file_counts", domain.Count("added", file.Added), domain.Count("skipped", file.Skipped)))
		}
		if file.Import != 0 {
			facts.add("", a.words.Say("reading.label_import"), a.words.Say("reading.import_number", domain.Number("import", file.Import)))
		}
		facts.write(a.Stdout)
		a.printControlTotals(file.Understood)
		fmt.Fprintln(a.Stdout)
	}
	counts := []domain.Arg{domain.Count("added", result.Added), domain.Count("skipped", result.Skipped)}
	if result.DryRun {
		a.say("reading.would_add", counts...)
	} else {
		a.say("reading.added", counts...)
	}
	if result.Skipped > 0 && kind == event.Claims {
		a.say("reading.offer_force")
	}
	if result.Ended > 0 {
		a.say("reading.ended", domain.Count("count", result.Ended))
	}
	if result.Effect != nil {
		a.printEffect(result.Effect)
	}
}

func (a *app) understood(s intake.Summary) *grid {
	say := a.words.Say
	form := []string{s.Source.Encoding, "JSON"}
	switch separator, named := map[string]domain.Code{",": "reading.commas", "\t": "reading.tabs", ";": "reading.semicolons"}[s.Separator]; {
	case s.Format == "xlsx":
		form = []string{"xlsx", say("reading.sheet", domain.Text("sheet", s.Source.Sheet))}
	case named:
		form[1] = say(separator)
	case s.Separator != "":
		form[1] = say("reading.separated", domain.Text("separator", s.Separator))
	}
	if strings.HasPrefix(s.Layout, "oed-") {
		form = append(form, "OED")
	}
	if s.HeaderRow > 1 {
		form = append(form, say("reading.header_row", domain.Number("row", s.HeaderRow)))
	}
	columns := make([]string, len(s.Columns))
	for i, match := range s.Columns {
		if columns[i] = match.Column; !strings.EqualFold(match.Header, match.Column) {
			columns[i] = match.Header + " → " + match.Column
		}
	}
	facts := a.newGrid()
	facts.add("", say("reading.label_read"), strings.Join(append(form, say("reading.rows", domain.Count("count", s.Rows))), say("domain.separator")))
	addList(facts, say("reading.label_columns"), columns)
	addList(facts, say("reading.label_ignored"), s.Ignored)
	facts.add("", "SHA-256", s.Source.SHA256)
	return facts
}

// addList adds a labelled list to a grid, on as many lines as it needs.
func addList(g *grid, label string, list []string) {
	const width = 90
	line := ""
	for i, entry := range list {
		if line += entry; i < len(list)-1 {
			line += ", "
		}
		if i == len(list)-1 || len(line)+len(list[i+1]) > width {
			g.add("", label, line)
			label, line = "", ""
		}
	}
}

func (a *app) printControlTotals(s intake.Summary) {
	if len(s.Totals) == 0 {
		return
	}
	say, format := a.words.Say, display.In(a.words.Lang)
	totals := a.newGrid().alignRight(2)
	totals.add("", say("reading.control_totals"))
	for _, total := range s.Totals {
		unit := say("reading.in_yen")
		if total.Unit != 1 {
			unit = say("reading.scaled", domain.Value("unit", total.Unit))
		} else if strings.HasPrefix(s.Layout, "oed-") {
			unit = say("reading.in_own_currency")
		}
		totals.add("", "  "+total.Column, format.Count(int64(total.Sum)), unit)
	}
	for _, part := range s.Subtotals {
		totals.add("", "  "+say(part.Label), format.Count(int64(part.Sum)), say("reading.yen_in_rows", domain.Count("count", part.Rows)))
	}
	totals.write(a.Stdout)
	if s.TotalRows > 0 {
		fmt.Fprintln(a.Stdout, "  "+say("reading.totals_agree"))
	}
}

func (a *app) printEffect(effect *imports.Effect) {
	format := display.In(a.words.Lang)
	moves := a.newGrid("reading.figure", "reading.before", "reading.after").alignRight(1, 2)
	for _, move := range effect.Moves {
		shown := func(value json.Number) string {
			if value == "" {
				return a.words.Say("reading.underived")
			}
			return format.Figure(figure.Figure{Unit: move.Unit, Value: value}, 1)
		}
		if move.Before != move.After {
			moves.add(a.words.Message(results.Label(move.Name)), shown(move.Before), shown(move.After))
		}
	}
	if len(moves.rows) == 1 {
		a.say("reading.no_effect", domain.Value("date", effect.AsOf))
		return
	}
	fmt.Fprintln(a.Stdout)
	a.say("reading.effect", domain.Value("date", effect.AsOf))
	moves.write(a.Stdout)
}

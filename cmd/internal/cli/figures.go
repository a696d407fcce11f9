package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

func init() { register(filingGroup, figuresCommand) }

func figuresCommand(a *app) *cobra.Command {
	var req filings.FiguresRequest
	var all, inYen, names bool
	command := &cobra.Command{
		Use: "figures --as-of DATE", Short: "cli.figures", Args: cobra.NoArgs,
		Example: "  isewan figures --as-of 2025-03-31\n  isewan figures --as-of 2025-03-31 --known-at 2025-05-20 --json",
		RunE: func(*cobra.Command, []string) error {
			req.Detail = req.Detail || !a.json
			result, err := call(a, filings.Figures, req)
			if err != nil {
				return err
			}
			a.noteOlderMethod(req.Method)
			return show(a, result, func() {
				if names {
					a.printEveryFigure(result.Document)
				} else {
					a.printReport(result.Document, layout.Options{Lang: a.words.Lang, InYen: inYen, Brief: !all})
				}
				for _, missing := range result.Missing {
					a.note("figures.missing", domain.Text("text", missing))
				}
				a.warn(result.Document.Warnings...)
			})
		},
	}
	asOfFlag(command, &req.AsOf)
	knownAtFlag(command, &req.KnownAt)
	methodFlag(command, &req.Method)
	flags := command.Flags()
	flags.BoolVar(&req.Stress, "stress", false, "cli.figures_stress")
	flags.StringVar(&req.StressEarthquake, "stress-earthquake", "", "cli.figures_stress_earthquake")
	flags.BoolVar(&req.Detail, "detail", false, "cli.figures_detail")
	flags.BoolVar(&all, "all", false, "figures.flag_all")
	flags.BoolVar(&inYen, "yen", false, "figures.flag_yen")
	flags.BoolVar(&names, "names", false, "figures.flag_names")
	return command
}

// printReport writes a report's text and tables.
func (a *app) printReport(r *results.Results, options layout.Options) {
	report := layout.Compose(r, options)
	fmt.Fprintln(a.Stdout, report.Company)
	a.say("figures.heading", domain.Text("base_date", report.BaseDate), domain.Number("seq", r.KnownAt))
	a.headOlderMethod(r.Method)
	for i, section := range report.Sections {
		if i > 0 {
			fmt.Fprintf(a.Stdout, "\n%s\n%s\n", section.Title, strings.Repeat("=", uniseg.StringWidth(section.Title)))
		}
		for _, part := range section.Parts {
			a.printPart(part)
		}
	}
	fmt.Fprintln(a.Stdout)
	a.say("figures.more")
}

func (a *app) printPart(part layout.Part) {
	var lines []string
	switch {
	case part.Table != nil:
		fmt.Fprintln(a.Stdout)
		a.printTables(forTerminal(*part.Table))
	case part.Tiles != nil:
		fmt.Fprintln(a.Stdout)
		tiles := a.newGrid().alignRight(1)
		for _, tile := range part.Tiles {
			tiles.add(tile.Label, tile.Value.Text, tile.Unit)
		}
		tiles.write(a.Stdout)
	case part.Callout != nil && !part.Callout.Warning:
		lines = []string{part.Callout.Text}
	case part.Text != "":
		lines = []string{part.Text}
	default:
		lines = part.Bullets
	}
	if lines != nil {
		fmt.Fprintf(a.Stdout, "\n%s\n", strings.Join(lines, "\n"))
	}
}

// forTerminal shows the depth of a table's rows by spaces, and folds the long
// titles of its columns onto two lines.
func forTerminal(t layout.Table) pdf.Table {
	out := filing.Table(t)
	for _, row := range out.Rows {
		row.Cells[0] = strings.Repeat("  ", 1+row.Indent) + row.Cells[0]
	}
	const longTitle = 12
	second := make([]string, len(out.Columns))
	for i, column := range out.Columns {
		first, rest := "", column.Title
		if at := strings.LastIndex(rest[:min(len(rest), len(rest)/2+4)], " "); len(rest) > longTitle && at > 0 {
			first, rest = rest[:at], rest[at+1:]
		}
		out.Columns[i].Title, second[i] = first, rest
	}
	out.Rows = slices.Insert(out.Rows, 0, pdf.Cells(second...))
	return out
}

// printEveryFigure lists the figures by the names that explain takes, in whole yen.
func (a *app) printEveryFigure(r *results.Results) {
	a.headOlderMethod(r.Method)
	list := a.newGrid().alignRight(1)
	for _, f := range r.Figures {
		list.add(string(f.Name), display.In(a.words.Lang).Figure(f, 1), a.words.Message(results.Label(f.Name)))
	}
	list.write(a.Stdout)
}

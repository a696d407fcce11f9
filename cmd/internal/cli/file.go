package cli

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

func init() { register(filingGroup, fileCommand) }

func fileCommand(a *app) *cobra.Command {
	var req filings.FileRequest
	var folder, commentary, commentaryPath string
	var accept []string
	command := &cobra.Command{
		Use: "file --as-of DATE [--out DIR]", Short: "filings.file", Long: "filings.file_long", Args: cobra.NoArgs,
		Example: "  isewan file --as-of 2026-09-30\n" +
			"  isewan file --as-of 2026-09-30 --accept check.jump --reason \"Capital was raised in August\"",
		RunE: func(command *cobra.Command, _ []string) (err error) {
			if command.Flags().Changed("commentary") {
				req.Commentary = &commentary
			} else if commentaryPath != "" {
				req.Commentary = &commentary
				commentary, err = a.readText(commentaryPath)
				if err != nil {
					return err
				}
			}
			for _, code := range accept {
				req.Accept = append(req.Accept, domain.Code(code))
			}
			result, err := a.file(req)
			if err != nil {
				return err
			}
			a.writeFindings(a.note, result.Findings, result.Since != nil)
			paths, err := saveAll(folder, result.Files)
			if err != nil {
				return filings.FilesLost(result.Filing, aboutFile(err))
			}
			return a.showFiled(result, paths, func() { a.printDraft(result, paths) })
		},
	}
	asOfFlag(command, &req.AsOf)
	filingFolderFlag(command, &folder)
	command.Flags().BoolVar(&req.ModelReport, "model-report", false, "filings.flag_model_report")
	command.Flags().Var(choice(&req.ReportOf, event.WindFloodModel, event.SeismicModel), "report-of", "filings.flag_report_of")
	command.Flags().StringSliceVar(&accept, "accept", nil, "finding.flag_accept")
	command.Flags().StringVar(&req.Reason, "reason", "", "finding.flag_reason")
	command.Flags().StringVar(&req.Correction, "correction", "", "control.flag_correction")
	command.Flags().StringVar(&commentary, "commentary", "", "control.flag_commentary")
	command.Flags().StringVar(&commentaryPath, "commentary-file", "", "control.flag_commentary_file")
	command.MarkFlagsMutuallyExclusive("commentary", "commentary-file")
	return command
}

// file asks a person for the reason that an amendment lacks.
func (a *app) file(req filings.FileRequest) (filings.FilingResult, error) {
	req.RequireReason = a.attended()
	result, err := call(a, filings.File, req)
	if domain.CodeOf(err) != filings.ReasonNeeded {
		return result, err
	}
	headline, _ := a.Error(err)
	a.warnWorded(headline)
	req.Correction, err = a.askReason()
	if err != nil {
		return result, err
	}
	return call(a, filings.File, req)
}

func (a *app) printDraft(draft filings.FilingResult, paths []string) {
	id := domain.Text("filing", draft.Filing)
	switch {
	case draft.Unchanged:
		a.print("filings.file_unchanged", id, domain.Text("user", draft.Prepared.User))
	case draft.Amends != "":
		a.print("filings.file_amendment", id, domain.Text("amends", draft.Amends), domain.Count("count", len(draft.Changes)))
	default:
		a.print("filings.file_done", id)
	}
	a.printPaths(paths)
	if headline := headlineChanges(draft.Changes); len(headline) > 0 {
		a.printChanges("filings.before", "filings.after", headline)
	} else {
		a.printFiledHeadline(draft.Figures)
	}
	a.printLine("")
	if (books.AnyDecisive(draft.Findings) || draft.Unexplained) && len(draft.Pending) == 0 {
		a.print("filings.next_acknowledge", id)
	} else {
		a.printNextStep(draft.FilingSummary)
	}
}

// filingFolderFlag adds --out.
func filingFolderFlag(command *cobra.Command, into *string) {
	command.Flags().StringVar(into, "out", "filings", "filings.flag_out")
}

// showFiled shows a filing with the paths of its files in place of their bytes.
func (a *app) showFiled(result filings.FilingResult, paths []string, text func()) error {
	a.printNotes(result.Notes)
	return show(a, struct {
		filings.FilingResult
		Files []string `json:"files"`
	}{result, paths}, text)
}

func (a *app) printPaths(paths []string) {
	for _, path := range paths {
		a.printLine("  " + path)
	}
}

func (a *app) printFiledHeadline(values figure.Values) {
	a.printLine("")
	table := plainTable(1)
	for _, name := range results.Headline() {
		if value, ok := values[name]; ok {
			table.Add(a.Label(name), a.exact(value, headlineUnit(name)))
		}
	}
	a.printTables(table)
}

func headlineUnit(name figure.Name) figure.Unit {
	if name == "solvency.ratio" || name == "esr.ratio" {
		return figure.InPercent
	}
	return figure.InYen
}

func isHeadline(name figure.Name) bool { return slices.Contains(results.Headline(), name) }

func headlineChanges(changes []projected.Change) []projected.Change {
	return slices.DeleteFunc(slices.Clone(changes), func(c projected.Change) bool { return !isHeadline(c.Name) })
}

// printChanges prints figures under the headings of their two values.
func (a *app) printChanges(before, after domain.Code, changes []projected.Change) {
	a.printLine("")
	table := a.newTable("filings.figure", before, after, "filings.label").AlignRight(1, 2)
	for _, c := range changes {
		table.Add(string(c.Name), a.exact(c.Before, c.Unit), a.exact(c.After, c.Unit), a.Label(c.Name))
	}
	a.printTables(table)
}

// exact returns a figure's value in full, or the word for its absence.
func (a *app) exact(value json.Number, unit figure.Unit) string {
	return cmp.Or(a.Exact(value, unit), a.Say("filings.absent"))
}

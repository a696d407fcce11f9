package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/whatif"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
)

func init() { register(filingGroup, whatIfCommand) }

func whatIfCommand(a *app) *cobra.Command {
	var req imports.WhatIfRequest
	var all, inYen bool
	command := &cobra.Command{
		Use: "whatif --as-of DATE KIND=FILE...", Short: "whatif.short", Long: "whatif.long", Args: cobra.MinimumNArgs(1),
		Example: "  isewan whatif --as-of 2026-03-31 treaties=renewal.csv --stress\n" +
			"  isewan whatif --as-of 2026-09-30 disasters=typhoon.csv estimates=ultimate.csv --all",
		RunE: func(_ *cobra.Command, args []string) error {
			if err := a.openSupposed(&req, args); err != nil {
				return err
			}
			result, err := call(a, imports.WhatIf, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			a.writeFindings(a.note, result.Findings, false)
			for _, missing := range result.Missing {
				a.note("figures.missing", domain.Text("text", missing))
			}
			return show(a, result, func() { a.printWhatIf(result, all, inYen) })
		},
	}
	asOfFlag(command, &req.AsOf)
	tableFlags(command, &req.Options.Options)
	flags := command.Flags()
	flags.StringArrayVar(&req.Mappings, "mapping", nil, "whatif.flag_mapping")
	flags.Var(dateFlag(&req.Options.Effective), "effective", "reading.flag_effective")
	flags.Var(flagOf(&req.Options.Line, "LINE", parseLine), "line", "reading.flag_line")
	flags.Var(fxFlag(&req.Options.FX), "fx", "reading.flag_fx")
	flags.Var(flagOf(&req.Options.Recoveries, "SIGN", parseSign), "recoveries", "input_claims.flag_recoveries")
	flags.BoolVar(&req.Stress, "stress", false, "cli.figures_stress")
	flags.BoolVar(&all, "all", false, "whatif.flag_all")
	flags.BoolVar(&inYen, "yen", false, "figures.flag_yen")
	return command
}

// openSupposed reads arguments of the form KIND=FILE.
func (a *app) openSupposed(req *imports.WhatIfRequest, args []string) error {
	var paths []string
	for _, arg := range args {
		kind, path, _ := strings.Cut(arg, "=")
		switch {
		case path == "":
			return domain.Fail(domain.Usage, "whatif.bad_argument", domain.Text("value", arg))
		case !slices.Contains(event.Kinds(), event.Kind(kind)):
			return notOneOf(kind, kindNames()...)
		case path == "-" && slices.Contains(paths, path):
			return domain.Fail(domain.Usage, "reading.stdin_twice")
		}
		file, err := a.open(path)
		if err != nil {
			return err
		}
		paths = append(paths, path)
		req.Kinds, req.Files = append(req.Kinds, event.Kind(kind)), append(req.Files, file)
	}
	return nil
}

func (a *app) printWhatIf(result imports.WhatIfResult, all, inYen bool) {
	tables := whatif.Lay(result, a.Lang, inYen)
	a.print("whatif.heading", domain.Value("date", result.AsOf), domain.Number("seq", result.KnownAt))
	shown := []*layout.Table{tables.Files, tables.Main, tables.Treaties}
	if all {
		shown = append(shown, tables.Others)
	}
	for _, part := range layout.Tables(shown...) {
		a.printPart(part)
	}
	if len(result.Resolved) > 0 {
		a.printParagraph(a.Say("whatif.resolved"))
	}
	for _, f := range result.Resolved {
		a.printLine("  " + f.Message)
	}
	if !all && tables.Others != nil {
		a.printParagraph(a.Say("whatif.more", domain.Count("count", len(result.OtherMoves))))
	}
}

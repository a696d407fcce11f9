package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(inputGroup, importCommand) }

func importCommand(a *app) *cobra.Command {
	var req imports.ImportRequest
	var yes bool
	command := &cobra.Command{
		Use: "import KIND FILE...", Short: "cli.import", Long: "reading.import_long", Args: cobra.MinimumNArgs(2),
		Example: "  isewan import claims april.xlsx may.xlsx --dry-run\n" +
			"  isewan import financials q1.csv --unit 1000000 --map value=当期末\n" +
			"  isewan import exposures location.csv --effective 2025-04-01 --line fire --fx USD=150.25",
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return kindNames(), cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
		RunE: func(_ *cobra.Command, args []string) error {
			req.Kind = event.Kind(args[0])
			if !slices.Contains(event.Kinds(), req.Kind) {
				return notOneOf(args[0], kindNames()...)
			}
			req.ProtectFilings = a.askOrTell(!yes && rereadable(args[1:]))
			result, err := a.importFiles(req, args[1:])
			if err != nil {
				if err := a.confirmCorrection(err, &req.Reason); err != nil {
					return err
				}
				req.ProtectFilings = false
				result, err = a.importFiles(req, args[1:])
			}
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			a.writeFindings(a.note, result.Findings, false)
			return show(a, result, func() { a.printImport(req.Kind, result) })
		},
	}
	tableFlags(command, &req.Options.Options)
	flags := command.Flags()
	flags.StringVar(&req.Mapping, "mapping", "", "mapping.flag_mapping")
	flags.StringVar(&req.SaveMapping, "save-mapping", "", "mapping.flag_save")
	flags.BoolVar(&req.DryRun, "dry-run", false, "cli.import_dry_run")
	flags.Var(dateFlag(&req.AsOf), "as-of", "cli.import_as_of")
	flags.StringVar(&req.Reason, "reason", "", "lock.flag_import_reason")
	flags.BoolVar(&yes, "yes", false, "lock.flag_yes")
	flags.BoolVar(&req.Force, "force", false, "cli.import_force")
	flags.Var(dateFlag(&req.Snapshot), "snapshot", "cli.import_snapshot")
	flags.Var(dateFlag(&req.Options.Effective), "effective", "reading.flag_effective")
	flags.Var(flagOf(&req.Options.Line, "LINE", parseLine), "line", "reading.flag_line")
	flags.Var(fxFlag(&req.Options.FX), "fx", "reading.flag_fx")
	flags.Var(flagOf(&req.Options.Recoveries, "SIGN", parseSign), "recoveries", "input_claims.flag_recoveries")
	return command
}

func (a *app) importFiles(req imports.ImportRequest, paths []string) (imports.ImportResult, error) {
	for i, path := range paths {
		if path == "-" && slices.Contains(paths[:i], path) {
			return imports.ImportResult{}, domain.Fail(domain.Usage, "reading.stdin_twice")
		}
		file, err := a.open(path)
		if err != nil {
			return imports.ImportResult{}, err
		}
		req.Files = append(req.Files, file)
	}
	return call(a, imports.Import, req)
}

// parseLine reads a line of business by any name that files may use.
func parseLine(text string) (line domain.Line, err error) {
	line, known := table.Lines.Find(text)
	if !known {
		err = line.UnmarshalText([]byte(text)) // for its list of the choices
	}
	return line, err
}

func parseSign(text string) (sign intake.Sign, err error) {
	err = sign.UnmarshalText([]byte(text))
	return sign, err
}

// fxFlag gathers rates written as USD=150.25.
func fxFlag(into *map[string]domain.Ratio) pflag.Value {
	rates := map[string]domain.Ratio{}
	return flagOf(into, "CODE=RATE", func(pair string) (map[string]domain.Ratio, error) {
		code, number, _ := strings.Cut(strings.ToUpper(pair), "=")
		rate, err := domain.ParseRatio(number)
		if err != nil || len(code) != 3 || code == "JPY" || rate.Cmp(domain.Ratio{}) <= 0 {
			return nil, domain.Fail(domain.Usage, "reading.bad_fx")
		}
		rates[code] = rate
		return rates, nil
	})
}

package cli

import (
	"bytes"
	"cmp"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

func init() { register(underModel, modelSeismicCommand) }

func modelSeismicCommand(a *app) *cobra.Command {
	var req models.SeismicRequest
	var report, export string
	var jshis string
	inputs := inputFlags{}
	command := &cobra.Command{
		Use: "seismic --effective DATE", Short: "seismic.command", Long: "seismic.command_long", Args: cobra.NoArgs,
		Example: "  isewan model seismic --effective 2025-04-01 --report seismic.pdf\n" +
			"  isewan model seismic --hazard sites.csv\n" +
			"  isewan model seismic --export model\n" +
			"  isewan model seismic --effective 2025-04-01 --scenarios model/scenarios.csv --fragilities model/fragilities.csv",
		PreRunE: func(command *cobra.Command, _ []string) error {
			runs := export == "" && (report != "" || !command.Flags().Changed("hazard"))
			return command.Flags().SetAnnotation("effective", cobra.BashCompOneRequiredFlag, []string{strconv.FormatBool(runs)})
		},
		RunE: func(command *cobra.Command, _ []string) error {
			if export != "" {
				return a.exportSeismic(command, export)
			}
			if err := cmp.Or(inputs.open(a), a.openJSHIS(&req.JSHIS, jshis)); err != nil {
				return err
			}
			if req.Sites != nil && report == "" {
				return a.hazard(command, req)
			}
			req.Expected = req.Expected || command.Flags().Changed("samples") && req.Samples == 0
			req.Report = report != ""
			result, err := call(a, models.Seismic, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			pdf := result.Report
			result.Report = nil
			if err := show(a, result, func() { a.printSeismic(result) }); err != nil {
				return err
			}
			return a.saveReport(report, pdf)
		},
	}
	runFlags(command, &req.RunOptions)
	inputs.add(command, &req.Scenarios, "scenarios", "seismic.flag_scenarios")
	inputs.add(command, &req.Catalogue, "catalogue", "seismic.flag_catalogue")
	inputs.add(command, &req.Zones, "zones", "seismic.flag_zones")
	inputs.add(command, &req.Fragilities, "fragilities", "seismic.flag_fragilities")
	inputs.add(command, &req.LossFunctions, "loss-functions", "seismic.flag_loss_functions")
	inputs.add(command, &req.Coefficients, "coefficients", "seismic.flag_coefficients")
	inputs.add(command, &req.PastClaims, "past-claims", "seismic.flag_past_claims")
	inputs.add(command, &req.Sites, "hazard", "seismic.flag_hazard")
	flags := command.Flags()
	flags.StringVar(&jshis, "jshis", "", "seismic.flag_jshis")
	flags.BoolVar(&req.LongTerm, "long-term", false, "seismic.flag_long_term")
	flags.Var(choice(&req.Damage, models.MuraoYamazaki, models.EventTrees), "damage", "seismic.flag_damage")
	flags.Var(flagOf(&req.DamageScale, "FACTOR", func(text string) (float64, error) {
		scale, err := strconv.ParseFloat(text, 64)
		if err != nil || !(scale > 0) || math.IsInf(scale, 0) {
			return 0, domain.Fail(domain.Usage, "seismic.not_a_factor")
		}
		return scale, nil
	}), "damage-scale", "seismic.flag_damage_scale")
	flags.BoolVar(&req.Expected, "expected", false, "seismic.flag_expected")
	flags.IntVar(&req.YearsObserved, "years-observed", 0, "seismic.flag_years_observed")
	flags.IntVar(&req.ZoneScenarios, "zone-scenarios", 0, "seismic.flag_zone_scenarios")
	flags.StringVar(&req.Kanto, "kanto", "", "seismic.flag_kanto")
	flags.Var(choice(&req.Attenuation, seismic.Annaka, seismic.SiMidorikawa), "attenuation", "seismic.flag_attenuation")
	flags.IntVar(&req.Samples, "samples", 0, "seismic.flag_samples")
	flags.Var(flagOf(&req.Correlation, "SHARE", func(text string) (*float64, error) {
		correlation, err := table.ParseFraction(text)
		return &correlation, err
	}), "correlation", "seismic.flag_correlation")
	flags.BoolVar(&req.SkipUnplaced, "skip-unplaced", false, "seismic.flag_skip_unplaced")
	flags.Int64Var(&req.Years, "years", 0, "seismic.flag_years")
	flags.Uint64Var(&req.Seed, "seed", 1, "seismic.flag_seed")
	flags.StringVar(&report, "report", "", "seismic.flag_report")
	flags.StringVar(&export, "export", "", "seismic.flag_export")
	tableFlags(command, &req.Options)
	return command
}

func (a *app) printSeismic(result models.SeismicResult) {
	taken := result.Exposures
	a.print("seismic.ran", domain.Count("count", taken.Modelled.Count),
		domain.Value("sum_insured", taken.Modelled.SumInsured), domain.Count("scenarios", result.Scenarios))
	if taken.Household.Count > 0 {
		a.print("seismic.household", domain.Count("count", taken.Household.Count), domain.Value("sum_insured", taken.Household.SumInsured))
	}
	if result.Kanto != nil {
		a.print("seismic.kanto_loss", domain.Value("loss", *result.Kanto))
	} else {
		a.print("seismic.no_kanto")
	}
	if result.Outcomes > 0 {
		a.print("seismic.sampled", domain.Count("outcomes", result.Outcomes))
	}
	a.printLine("")
	if len(result.Backtests) > 0 {
		a.printTables(result.Backtests.Layout(a.Lang))
		a.printLine("")
	}
	a.printRun(result.RunResult)
}

func (a *app) exportSeismic(command *cobra.Command, folder string) error {
	files, err := models.SeismicInputs(a.ctx)
	if err != nil {
		return err
	}
	return a.exportInputs(command, folder, files)
}

// inputFlags holds the flags that name optional input files.
type inputFlags []*inputFlag

type inputFlag struct {
	into **table.File
	path *string
}

func (f *inputFlags) add(command *cobra.Command, into **table.File, name, usage string) {
	input := &inputFlag{into: into}
	*f = append(*f, input)
	command.Flags().Var(flagOf(&input.path, "FILE", func(path string) (*string, error) {
		if input.path != nil { // taking the last would drop the first without a word
			return nil, domain.Fail(domain.Usage, "seismic.flag_twice")
		}
		return &path, nil
	}), name, usage)
}

// open opens the files that were named.
func (f inputFlags) open(a *app) error {
	for _, input := range f {
		if input.path != nil {
			file, err := a.open(*input.path)
			if err != nil {
				return err
			}
			*input.into = &file
		}
	}
	return nil
}

// exportInputs writes built-in inputs into a folder, unless that would replace
// a file that has been edited.
func (a *app) exportInputs(command *cobra.Command, folder string, files []books.Output) error {
	given := 0
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			given++
		}
	})
	if given > 1 || command.Flags().NArg() > 0 {
		return domain.Fail(domain.Usage, "seismic.export_alone")
	}
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		if held, err := os.ReadFile(path); err == nil && !bytes.Equal(held, file.Bytes) {
			return domain.Fail(domain.Conflict, "seismic.export_over", domain.Text("path", path))
		}
	}
	paths, err := saveAll(folder, files)
	if err != nil {
		return err
	}
	return show(a, map[string][]string{"files": paths}, func() {
		for _, path := range paths {
			a.print("model.wrote", domain.Text("path", path))
		}
		a.print("seismic.exported")
	})
}

package cli

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/history"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/windreport"
)

func init() { register(underModel, windFloodCommand) }

func windFloodCommand(a *app) *cobra.Command {
	var req models.WindFloodRequest
	var index, later, report string
	command := &cobra.Command{
		Use:   "windflood FILE --effective DATE --years-observed N",
		Short: "windflood.command", Long: "windflood.command_long", Args: cobra.ExactArgs(1),
		Example: "  isewan model windflood history.csv --effective 2025-04-01 --years-observed 20 --dry-run\n" +
			"  isewan model windflood market.csv --effective 2025-04-01 --years-observed 20 --unit 100000000 \\\n" +
			"      --threshold fire=1514 --threshold other=65 --share fire=12% --share other=9% --report model.pdf",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			req.File, err = a.open(args[0])
			if err != nil {
				return err
			}
			req.Index, err = a.openIfNamed(index)
			if err != nil {
				return err
			}
			req.Later, err = a.openIfNamed(later)
			if err != nil {
				return err
			}
			req.Report = report != ""
			result, err := call(a, models.WindFlood, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			unsaved := a.saveReport(report, result.Report) // the run is recorded, so say so whatever happens
			result.Report = nil
			if err := show(a, result, func() { a.printWindFlood(result, req.YearsObserved) }); err != nil {
				return err
			}
			return unsaved
		},
	}
	runFlags(command, &req.RunOptions)
	tableFlags(command, &req.Reading)
	flags := command.Flags()
	flags.IntVar(&req.YearsObserved, "years-observed", 0, "windflood.flag_years_observed")
	flags.StringVar(&index, "index", "", "windflood.flag_index")
	flags.StringVar(&later, "later", "", "windflood.flag_later")
	flags.StringVar(&report, "report", "", "windflood.flag_report")
	windFloodFlags(flags, &req.Options)
	require(command, "years-observed")
	return command
}

func windFloodFlags(flags *pflag.FlagSet, o *windflood.Options) {
	treatments := []windflood.Treatment{windflood.Certain, windflood.Loaded, windflood.Drawn}
	flags.Var(byLineFlag(&o.Thresholds, "fire=1514", parseThreshold), "threshold", "windflood.flag_threshold")
	flags.Var(byLineFlag(&o.Shares, "fire=12%", table.ParseFraction), "share", "windflood.flag_share")
	flags.Var(choice(&o.Method, windflood.Regression, windflood.Likelihood), "method", "windflood.flag_method")
	flags.Var(choice(&o.Frequency, windflood.Poisson, windflood.NegativeBinomial), "frequency", "windflood.flag_frequency")
	flags.Var(choice(&o.Dependence, windflood.Gumbel, windflood.Independent, windflood.Comonotone),
		"dependence", "windflood.flag_dependence")
	flags.Var(choice(&o.Parameters, treatments...), "parameters", "windflood.flag_parameters")
	flags.Var(choice(&o.Vulnerability, treatments...), "vulnerability", "windflood.flag_vulnerability")
	flags.Var(flagOf(&o.VulnerabilityCV, "X", table.ParseFraction), "vulnerability-cv", "windflood.flag_vulnerability_cv")
	flags.Var(flagOf(&o.Percentile, "N", positive(parseDecimal)), "percentile", "windflood.flag_percentile")
	flags.Var(flagOf(&o.MaxLoss, "YEN", positive(table.ParseYen)), "max-loss", "windflood.flag_max_loss")
	flags.Var(flagOf(&o.Years, "N", positive(parseYears)), "years", "windflood.flag_years")
	flags.Uint64Var(&o.Seed, "seed", 1, "windflood.flag_seed")
}

func (a *app) openIfNamed(path string) (*table.File, error) {
	if path == "" {
		return nil, nil
	}
	file, err := a.open(path)
	return &file, err
}

// byLineFlag reads LINE=X, once for each line.
func byLineFlag(into *map[windflood.Line]float64, example string, parse func(string) (float64, error)) pflag.Value {
	values := map[windflood.Line]float64{}
	return flagOf(into, "LINE=X", func(pair string) (map[windflood.Line]float64, error) {
		name, text, _ := strings.Cut(width.Fold.String(pair), "=")
		line := history.Line(name)
		value, err := parse(strings.TrimSpace(text))
		if _, repeated := values[line]; err != nil || line == "" || repeated {
			return nil, domain.Fail(domain.Usage, "windflood.bad_setting", domain.Text("example", example))
		}
		values[line] = value
		return values, nil
	})
}

// positive refuses 0, which in a request would mean the default.
func positive[T ~int64 | ~float64](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (T, error) {
		value, err := parse(text)
		if err == nil && value > 0 {
			return value, nil
		}
		return 0, domain.Fail(domain.Usage, "windflood.not_positive_number")
	}
}

func parseDecimal(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

func parseYears(text string) (int64, error) {
	n, err := table.ParseYen(text)
	return int64(n), err
}

// parseThreshold reads 1514.5, 1,514 or none. It takes no 億 or 万, since the amount is in the history's unit.
func parseThreshold(text string) (float64, error) {
	if text == "none" {
		return windflood.NoTail, nil
	}
	plain := strings.ReplaceAll(text, ",", "")
	if plain != text && domain.Grouped(plain) != text {
		return 0, strconv.ErrSyntax
	}
	return positive(parseDecimal)(plain)
}

func (a *app) printWindFlood(result models.WindFloodResult, yearsObserved int) {
	a.print("windflood.read", domain.Count("events", result.Events), domain.Count("years", yearsObserved))
	a.printLine("")
	a.printTables(windreport.Fit(a.Lang, result.Fit, result.Unit))
	a.printLine("")
	if result.Study != nil {
		a.printTables(windreport.StudyTables(a.Lang, result.Study, result.Unit)...)
		a.printLine("")
	}
	a.printRun(result.RunResult)
	yen := func(name string, n json.Number) domain.Arg {
		value, _ := n.Int64()
		return domain.Count(name, value)
	}
	a.print("windflood.result", yen("loss", result.Figures["curve.oep.70"]), yen("error", result.Figures["curve.oep_error.70"]))
	if result.Study != nil && result.Study.Interval != nil {
		interval := result.Study.Interval
		a.print("windflood.result_interval", domain.Count("percent", windflood.IntervalPercent),
			domain.Value("low", interval.Low), domain.Value("high", interval.High))
	}
}

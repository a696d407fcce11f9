package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	modelreport "github.com/isewan/isewan/reports/models"
)

// runFlags adds the flags of every command that records a model run.
func runFlags(command *cobra.Command, into *models.RunOptions) {
	flags := command.Flags()
	flags.Var(dateFlag(&into.Effective), "effective", "model.flag_effective")
	flags.StringVar(&into.Name, "name", "", "model.flag_name")
	flags.Var(choice(&into.Approach, event.Engineering, event.Statistical), "approach", "model.flag_approach")
	flags.StringVar(&into.AttestedBy, "attested-by", "", "model.flag_attested_by")
	flags.BoolVar(&into.DryRun, "dry-run", false, "model.flag_dry_run")
	require(command, "effective")
}

// perilFlag reads a peril by any name that files may use.
func perilFlag(into *domain.Peril) pflag.Value {
	return flagOf(into, "PERIL", func(text string) (domain.Peril, error) {
		if peril, ok := table.Perils.Find(text); ok {
			return peril, nil
		}
		return 0, notOneOf(text, "wind_flood", "earthquake", "snow")
	})
}

// printRun writes a run's curves, and whether it was recorded.
func (a *app) printRun(result models.RunResult) {
	a.printTables(modelreport.Curves(a.Lang, result.Figures))
	a.printLine("")
	id := domain.Number("run", result.Run)
	name := domain.Text("name", result.Name)
	peril := domain.Word("peril", result.Peril.Label())
	years, effective := domain.Count("years", result.Years), domain.Value("effective", result.Effective)
	switch {
	case result.Repeated:
		a.print("model.done_repeated", id, name)
	case result.DryRun:
		a.print("model.done_dry", name, peril, years, effective)
	default:
		a.print("model.done", id, name, peril, years, effective)
	}
}

// saveReport writes a use case's PDF, if it made one, and says where.
func (a *app) saveReport(path string, report *books.Output) error {
	if report == nil {
		return nil
	}
	if err := save(path, report.Bytes); err != nil {
		return err
	}
	a.note("model.wrote", domain.Text("path", path))
	return nil
}

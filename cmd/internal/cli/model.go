package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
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

// partFlag is perilFlag, where wind and flood may be named apart.
func partFlag(into *losses.Options) pflag.Value {
	return flagOf(&into.Peril, "PERIL", func(text string) (domain.Peril, error) {
		into.Part = losses.PartNamed(text)
		if into.Part != 0 {
			return domain.WindFlood, nil
		}
		if peril, ok := table.Perils.Find(text); ok {
			return peril, nil
		}
		return 0, notOneOf(text, "wind_flood", "wind", "flood", "earthquake", "snow")
	})
}

// printRun writes a run's curves, and whether it was recorded.
func (a *app) printRun(result models.RunResult) {
	a.printTables(modelreport.Curves(a.Lang, result.Figures))
	a.printLine("")
	done := result.Done()
	a.print(done.Code, done.Args...)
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

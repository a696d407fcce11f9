package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(auditGroup, replayCommand) }

func replayCommand(a *app) *cobra.Command {
	var req audit.ReplayRequest
	command := &cobra.Command{
		Use: "replay [FILING] [--models]", Short: "replay.short", Long: "replay.long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan replay\n  isewan replay 2026-09-30-1 --models",
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				req.Filing = event.FilingID(args[0])
			}
			result, err := call(a, audit.Replay, req)
			if err != nil {
				return err
			}
			if err := show(a, result, func() { a.printReplay(result) }); err != nil {
				return err
			}
			return result.Err()
		},
	}
	command.Flags().BoolVar(&req.Models, "models", false, "replay.flag_models")
	return command
}

func (a *app) printReplay(result verifier.ReplayResult) {
	if len(result.Filings) == 0 {
		a.print("replay.none")
		return
	}
	table := a.newTable("filings.filing", "filings.status", "replay.known_at", "replay.figures", "replay.outcome").AlignRight(2, 3)
	for _, f := range result.Filings {
		table.Add(string(f.Filing), a.Say(f.Status.Label()), fmt.Sprint(f.KnownAt), a.Count(int64(f.Figures)), a.outcome(f.Identical))
	}
	a.printTables(table)
	for _, run := range result.Runs {
		if id := domain.Number("run", run.Run); run.Rerun {
			a.print("replay.rerun", id, domain.Text("model", run.Model), domain.Text("outcome", a.outcome(run.Difference == nil)))
		} else {
			a.print("replay.outside", id)
		}
	}
	if result.Identical {
		a.print("replay.done", domain.Count("count", len(result.Filings)))
	}
}

func (a *app) outcome(identical bool) string {
	if identical {
		return a.Say("replay.identical")
	}
	return a.Say("replay.different")
}

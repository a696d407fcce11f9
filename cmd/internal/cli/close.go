package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

func init() {
	register(filingGroup, closeCommand)
	register(filingGroup, dueCommand)
}

func closeCommand(a *app) *cobra.Command {
	var req books.CloseRequest
	command := &cobra.Command{
		Use: "close", Short: "close.close", Long: "close.close_long", Args: cobra.NoArgs,
		Example: "  isewan close\n  isewan close --today 2026-10-10",
		RunE: func(*cobra.Command, []string) error {
			result, err := call(a, (*books.Books).CloseQuarters, req)
			if err != nil {
				return err
			}
			for _, warning := range result.Warnings {
				a.note("cli.warning", domain.Text("text", warning))
			}
			return show(a, result, func() {
				for _, id := range result.Prepared {
					a.say("close.prepared", domain.Text("filing", id))
				}
				for _, asOf := range result.Postponed {
					a.say("close.postponed", domain.Value("date", asOf))
				}
				if len(result.Prepared)+len(result.Postponed) == 0 {
					a.say("close.nothing")
				}
				fmt.Fprintln(a.Stdout)
				a.printDue(result.DueResult)
			})
		},
	}
	command.Flags().Var(dateFlag(&req.Today), "today", "close.flag_today")
	return command
}

func dueCommand(a *app) *cobra.Command {
	var req books.DueRequest
	command := &cobra.Command{
		Use: "due", Short: "close.due", Long: "close.due_long", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			result, err := call(a, (*books.Books).Due, req)
			if err != nil {
				return err
			}
			return show(a, result, func() { a.printDue(result) })
		},
	}
	command.Flags().Var(dateFlag(&req.Today), "today", "close.flag_today")
	knownAtFlag(command, &req.KnownAt)
	return command
}

func (a *app) printDue(due books.DueResult) {
	for _, q := range due.Quarters {
		state := domain.Code("close.state." + q.Status)
		if q.Stale {
			state = "close.state.stale"
		}
		fmt.Fprintf(a.Stdout, "%s  %s\n", q.AsOf, a.words.Say(state,
			domain.Value("date", q.AsOf), domain.Text("filing", q.Filing), domain.Text("reason", q.Reason)))
		for _, missing := range q.Missing {
			fmt.Fprintln(a.Stdout, "  - "+missing)
		}
		for _, d := range q.Deadlines {
			line := domain.Code("close.deadline_line")
			if d.Overdue {
				line = "close.overdue_line"
			}
			fmt.Fprintln(a.Stdout, "  "+a.words.Say(line, domain.Text("report", d.Report), domain.Value("due", d.Due), domain.Word("status", d.Status.Label())))
		}
	}
	a.say("close.next", domain.Value("date", due.Next))
}

package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/schedule"
	"github.com/isewan/isewan/domain"
)

func init() {
	register(filingGroup, closeCommand)
	register(filingGroup, dueCommand)
}

func closeCommand(a *app) *cobra.Command {
	var req filings.CloseRequest
	command := &cobra.Command{
		Use: "close", Short: "close.close", Long: "close.close_long", Args: cobra.NoArgs,
		Example: "  isewan close\n" +
			"  isewan close --today 2026-10-10\n" +
			"  isewan close --smtp smtp://mail.example.jp --mail-from isewan@example.jp --mail-to finance@example.jp",
	}
	command.Flags().Var(dateFlag(&req.Today), "today", "close.flag_today")
	notices := addNoticeFlags(command.Flags())
	command.RunE = func(*cobra.Command, []string) error {
		destinations, err := notices.destinations(a)
		if err != nil {
			return err
		}
		here, err := a.withNotifier(destinations, func(n *schedule.Notifier) error { return n.Enrol(a.ctx) })
		if err != nil {
			return err
		}
		if !here && len(destinations) > 0 {
			a.note("notice.left_to_server")
		}
		result, err := call(a, filings.CloseQuarters, req)
		if err == nil {
			err = show(a, result, func() { a.printClosed(result) })
		}
		a.warnWorded(result.Warnings...)
		// A run that failed may still have recorded something to tell of.
		_, undelivered := a.withNotifier(destinations, a.sendNotices)
		return cmp.Or(err, undelivered)
	}
	return command
}

func (a *app) printClosed(result filings.CloseResult) {
	for _, id := range result.Prepared {
		a.print("close.prepared", domain.Text("filing", id))
	}
	for _, asOf := range result.Postponed {
		a.print("close.postponed", domain.Value("date", asOf))
	}
	if len(result.Prepared)+len(result.Postponed) == 0 {
		a.print("close.nothing")
	}
	a.printLine("")
	a.printDue(result.DueResult)
}

func dueCommand(a *app) *cobra.Command {
	var req filings.DueRequest
	command := &cobra.Command{
		Use: "due", Short: "close.due", Long: "close.due_long", Args: cobra.NoArgs,
		Example: "  isewan due\n  isewan due --today 2026-10-10",
		RunE: func(*cobra.Command, []string) error {
			return run(a, filings.Due, req, a.printDue)
		},
	}
	command.Flags().Var(dateFlag(&req.Today), "today", "close.flag_today")
	knownAtFlag(command, &req.KnownAt)
	return command
}

func (a *app) printDue(due filings.DueResult) {
	for _, q := range due.Quarters {
		state := domain.Code("close.state." + q.Status)
		if q.Stale {
			state = "close.state.stale"
		}
		a.printLine(q.AsOf.String() + "  " + a.Say(state,
			domain.Value("date", q.AsOf), domain.Text("filing", q.Filing), domain.Text("reason", q.Reason)))
		for _, missing := range q.Missing {
			a.printLine("  - " + missing)
		}
		a.printProgress(q)
		for _, d := range q.Deadlines {
			line := domain.Code("close.deadline_line")
			if d.Overdue {
				line = "close.overdue_line"
			}
			status := domain.Word("status", d.Status.Label())
			a.printLine("  " + a.Say(line, domain.Text("report", d.Report), domain.Value("due", d.Due), status))
		}
	}
	a.print("close.next", domain.Value("date", due.Next))
}

// printProgress prints what a quarter's status does not say.
func (a *app) printProgress(q filings.DueQuarter) {
	line := func(code domain.Code, args ...domain.Arg) {
		a.printLine("  " + a.Say(code, append(args, domain.Text("filing", q.Filing))...))
	}
	if len(q.Open) > 0 {
		line("checklist.open_line", domain.Value("date", q.AsOf), domain.Text("inputs", strings.Join(q.Open, a.Say("domain.separator"))))
	}
	if q.Status == filings.QuarterDraft && !q.Stale && q.Unclaimed() {
		line("control.unclaimed_note")
	}
	if len(q.Pending) > 0 && !q.Stale {
		line("control.next_sign", q.Pending[0].Arg("step"))
	}
	if q.Lodged.On != 0 {
		line("control.log_lodged", domain.Value("date", q.Lodged.On))
	}
}

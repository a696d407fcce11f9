package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

func init() {
	register(filingGroup, lockCommand)
	register(filingGroup, unlockCommand)
}

func lockCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "lock [DATE]", Short: "lock.lock", Long: "lock.lock_long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan lock 2026-09-30\n  isewan lock",
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return run(a, filings.Locks, filings.LocksRequest{}, a.printLocks)
			}
			asOf, err := parseBaseDate(args[0])
			if err != nil {
				return err
			}
			return run(a, filings.Lock, filings.LockRequest{AsOf: asOf}, func(result filings.LocksResult) {
				if result.Unchanged {
					a.print("lock.already", domain.Value("date", asOf))
				} else {
					a.print("lock.done", domain.Value("date", asOf))
				}
				a.printNotes(result.Notes)
			})
		},
	}
}

func unlockCommand(a *app) *cobra.Command {
	var req filings.UnlockRequest
	command := &cobra.Command{
		Use: "unlock DATE --reason TEXT", Short: "lock.unlock", Args: cobra.ExactArgs(1),
		Example: `  isewan unlock 2026-09-30 --reason "A claim of September was booked late"`,
		RunE: func(_ *cobra.Command, args []string) (err error) {
			req.AsOf, err = parseBaseDate(args[0])
			if err != nil {
				return err
			}
			return run(a, filings.Unlock, req, func(result filings.LocksResult) {
				a.print("lock.undone", domain.Value("date", req.AsOf))
				a.printNotes(result.Notes)
			})
		},
	}
	reasonFlag(command, &req.Reason)
	return command
}

// parseBaseDate reads a date that is an argument, in any of the forms that files may use.
func parseBaseDate(text string) (domain.Date, error) {
	date, err := table.ParseDate(text)
	if err != nil {
		return 0, domain.Fail(domain.Usage, "lock.bad_date", domain.Text("value", text))
	}
	return date, nil
}

func (a *app) printLocks(result filings.LocksResult) {
	for _, l := range result.Locks {
		a.print("lock.line", domain.Value("date", l.AsOf), domain.Text("user", l.User), domain.Text("time", a.Time(l.Time)))
	}
	if len(result.Locks) == 0 {
		a.print("lock.none")
	}
}

func (a *app) printNotes(notes []string) {
	for _, note := range notes {
		a.note("filings.note", domain.Text("text", note))
	}
}

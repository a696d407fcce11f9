package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(filingGroup, rejectCommand) }

func rejectCommand(a *app) *cobra.Command {
	var req filings.RejectRequest
	command := &cobra.Command{
		Use: "reject FILING --reason TEXT", Short: "filings.reject", Args: cobra.ExactArgs(1),
		Example: `  isewan reject 2026-09-30-1 --reason "September's claims are not all in"`,
		RunE: func(_ *cobra.Command, args []string) error {
			req.Filing = event.FilingID(args[0])
			result, err := call(a, filings.Reject, req)
			if err != nil {
				return err
			}
			return a.showFiled(result, []string{}, func() {
				a.print("filings.reject_done", domain.Text("filing", result.Filing), domain.Value("date", result.AsOf))
			})
		},
	}
	reasonFlag(command, &req.Reason)
	return command
}

package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(filingGroup, approveCommand) }

func approveCommand(a *app) *cobra.Command {
	var req filings.ApproveRequest
	var folder string
	command := &cobra.Command{
		Use:   "approve FILING [--acknowledge REASON] [--out DIR]",
		Short: "filings.approve", Long: "filings.approve_long", Args: cobra.ExactArgs(1),
		Example: `  isewan approve 2026-09-30-1 --user approver --acknowledge "The run is renewed next quarter"`,
		RunE: func(_ *cobra.Command, args []string) error {
			req.Filing = event.FilingID(args[0])
			result, err := call(a, filings.Approve, req)
			if err != nil {
				return err
			}
			paths, err := saveAll(folder, result.Files)
			if err != nil {
				return filings.FilesLost(result.Filing, aboutFile(err))
			}
			return a.showFiled(result, paths, func() {
				if id := domain.Text("filing", result.Filing); result.Amends == "" {
					a.print("filings.approve_done", id)
				} else {
					a.print("filings.approve_amendment", id, domain.Text("amends", result.Amends))
				}
				a.printPaths(paths)
			})
		},
	}
	command.Flags().StringVar(&req.Acknowledge, "acknowledge", "", "filings.flag_acknowledge")
	command.Flags().IntSliceVar(&req.Seen, "seen", nil, "control.flag_seen")
	filingFolderFlag(command, &folder)
	return a.withTimestamps(command)
}

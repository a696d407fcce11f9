package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(filingGroup, exportCommand) }

func exportCommand(a *app) *cobra.Command {
	var formats []string
	var folder string
	command := &cobra.Command{
		Use:   "export FILING [--format pdf,json,xlsx,forms] [--out DIR]",
		Short: "filings.export", Long: "filings.export_long", Args: cobra.ExactArgs(1),
		Example: "  isewan export 2026-09-30-1\n  isewan export 2026-09-30-1 --format xlsx --out board\n" +
			"  isewan export 2027-03-31-1 --format forms",
		RunE: func(_ *cobra.Command, args []string) error {
			req := filings.ExportRequest{Filing: event.FilingID(args[0])}
			for _, format := range formats {
				req.Formats = append(req.Formats, filings.ExportFormat(strings.ToLower(strings.TrimSpace(format))))
			}
			result, err := call(a, filings.Export, req)
			if err != nil {
				return err
			}
			paths, err := saveAll(folder, result.Files)
			if err != nil {
				return err
			}
			return a.showFiled(result, paths, func() {
				a.print("filings.export_done", domain.Text("filing", result.Filing))
				a.printPaths(paths)
			})
		},
	}
	command.Flags().StringSliceVar(&formats, "format", nil, "filings.flag_format")
	filingFolderFlag(command, &folder)
	return command
}

package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	modelreport "github.com/isewan/isewan/reports/models"
)

func init() { register(underModel, modelShowCommand) }

func modelShowCommand(a *app) *cobra.Command {
	var folder string
	command := &cobra.Command{
		Use: "show [RUN]", Short: "model.show", Args: cobra.MaximumNArgs(1),
		Example: "  isewan model show 12\n  isewan model show 12 --out run-12",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			req := models.ShowRunRequest{Export: folder != ""}
			if len(args) > 0 {
				req.Run, err = parseRun(args[0])
				if err != nil {
					return err
				}
			}
			result, err := call(a, models.ShowRun, req)
			if err != nil {
				return err
			}
			paths, err := saveAll(folder, result.Outputs)
			if err != nil {
				return err
			}
			for _, path := range paths {
				a.note("model.wrote", domain.Text("path", path))
			}
			return show(a, result.Run, func() {
				a.printTables(modelreport.Facts(a.Lang, result.Run), modelreport.Curves(a.Lang, result.Figures))
			})
		},
	}
	command.Flags().StringVar(&folder, "out", "", "model.flag_out")
	return command
}

// parseRun reads a run's number. To the use cases 0 means a default, so it is refused.
func parseRun(text string) (domain.Seq, error) {
	id, err := parseSeq(text)
	if err == nil && id == 0 {
		err = domain.Fail(domain.NotFound, "model.no_run", domain.Number("run", id))
	}
	return id, err
}

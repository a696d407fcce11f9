package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
)

func init() { register(inputGroup, voidCommand) }

func voidCommand(a *app) *cobra.Command {
	var req imports.VoidRequest
	command := &cobra.Command{
		Use: "void IMPORT --reason TEXT", Short: "cli.void", Long: "cli.void_long", Args: cobra.ExactArgs(1),
		Example: "  isewan log --type import\n  isewan void 412 --reason \"Amounts were in thousands\"",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			req.Import, err = parseSeq(args[0])
			if err != nil {
				return err
			}
			result, err := call(a, imports.Void, req)
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			return show(a, result, func() {
				a.print("cli.void_done", domain.Number("import", result.Import),
					domain.Text("name", result.Name), domain.Number("head", result.Head))
			})
		},
	}
	reasonFlag(command, &req.Reason)
	return command
}

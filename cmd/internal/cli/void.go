package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
)

func init() { register(inputGroup, voidCommand) }

func voidCommand(a *app) *cobra.Command {
	var req imports.VoidRequest
	var yes bool
	command := &cobra.Command{
		Use: "void IMPORT --reason TEXT", Short: "cli.void", Long: "cli.void_long", Args: cobra.ExactArgs(1),
		Example: "  isewan log --type import\n  isewan void 412 --reason \"Amounts were in thousands\"",
		RunE: func(command *cobra.Command, args []string) (err error) {
			req.Import, err = parseSeq(args[0])
			if err != nil {
				return err
			}
			if !req.DryRun && !command.Flags().Changed("reason") {
				return domain.Fail(domain.Usage, "cli.flag_needed", domain.Text("flags", "--reason"))
			}
			req.ProtectFilings = a.askOrTell(!yes)
			result, err := call(a, imports.Void, req)
			if err != nil {
				if err := a.confirmCorrection(err, &req.Reason); err != nil {
					return err
				}
				req.ProtectFilings = false
				result, err = call(a, imports.Void, req)
			}
			if err != nil {
				return err
			}
			a.warn(result.Warnings...)
			return show(a, result, func() {
				id, name := domain.Number("import", result.Import), domain.Text("name", result.Name)
				if result.DryRun {
					a.print("lock.void_dry", id, name)
				} else {
					a.print("cli.void_done", id, name, domain.Number("head", result.Head))
				}
			})
		},
	}
	command.Flags().StringVar(&req.Reason, "reason", "", "cli.flag_reason")
	command.Flags().BoolVar(&req.DryRun, "dry-run", false, "lock.flag_void_dry_run")
	command.Flags().BoolVar(&yes, "yes", false, "lock.flag_yes")
	return command
}

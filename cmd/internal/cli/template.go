package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(inputGroup, templateCommand) }

func templateCommand(a *app) *cobra.Command {
	var req imports.TemplateRequest
	var out string
	command := &cobra.Command{
		Use: "template KIND", Short: "template.command", Long: "template.command_long", Args: cobra.ExactArgs(1),
		ValidArgs: append(kindNames(), string(imports.LossTable)),
		Example: "  isewan template claims > claims.csv\n  isewan template financials --out financials.xlsx --lang ja\n" +
			"  isewan template losses --out wind-losses.csv",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Kind = imports.TemplateKind(args[0])
			if isWorkbook(out) {
				req.Format = cmp.Or(req.Format, "xlsx")
			}
			result, err := imports.Template(a.ctx, nil, req)
			if err != nil {
				return err
			}
			file := result.File
			if out == "" && isWorkbook(file.Name) {
				out = file.Name
			}
			if out == "" || out == "-" {
				var failed error
				err := show(a, result, func() { _, failed = a.Stdout.Write(file.Bytes) })
				return cmp.Or(err, failed)
			}
			// The likeliest file of that name is the user's filled-in copy.
			if info, err := os.Stat(out); err == nil && info.Mode().IsRegular() {
				return domain.Refuse("template.exists", domain.Text("path", out))
			}
			if err := save(out, file.Bytes); err != nil {
				return err
			}
			return show(a, map[string][]string{"files": {out}}, func() {
				if req.Kind == imports.LossTable {
					a.print("template_losses.written", domain.Text("path", out), domain.Count("years", losses.TemplateYears))
					return
				}
				a.print("template.written", domain.Text("path", out), domain.Text("kind", req.Kind))
			})
		},
	}
	command.Flags().Var(choice(&req.Format, "csv", "xlsx"), "format", "template.flag_format")
	command.Flags().StringVar(&out, "out", "", "template.flag_out")
	return command
}

func isWorkbook(path string) bool { return strings.EqualFold(filepath.Ext(path), ".xlsx") }

func kindNames() (names []string) {
	for _, kind := range event.Kinds() {
		names = append(names, string(kind))
	}
	return names
}

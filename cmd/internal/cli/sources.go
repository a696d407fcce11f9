package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/sources"
	"github.com/isewan/isewan/domain"
)

func init() { register(auditGroup, sourcesCommand) }

func sourcesCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use: "sources", Short: "sources.short", Long: "sources.long", Args: cobra.NoArgs,
		Example: "  isewan sources keep on\n  isewan sources\n  isewan sources get 226 --out claims.csv",
		RunE: func(*cobra.Command, []string) error {
			return run(a, sources.List, sources.SourcesRequest{}, a.printSources)
		},
	}
	command.AddCommand(keepSourcesCommand(a), getSourceCommand(a), addSourceCommand(a), deleteSourceCommand(a))
	return command
}

func (a *app) printSources(result sources.SourcesResult) {
	a.printKeeping(result)
	for _, file := range result.Sources {
		a.print("sources.line", domain.Text("sha256", file.Short()), domain.Word("state", file.State.Label()),
			domain.Number("import", file.Imports[0]), domain.Text("name", file.Name))
	}
}

func (a *app) printKeeping(result sources.SourcesResult) {
	if result.Keep {
		a.print("sources.is_on")
	} else {
		a.print("sources.is_off")
	}
}

func keepSourcesCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "keep on|off", Short: "sources.keep", Args: cobra.ExactArgs(1), Example: "  isewan sources keep on",
		RunE: func(_ *cobra.Command, args []string) error {
			if args[0] != "on" && args[0] != "off" {
				return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", args[0]), domain.Text("choices", "on, off"))
			}
			return run(a, sources.SetKeeping, sources.KeepSourcesRequest{Keep: args[0] == "on"}, a.printKeeping)
		},
	}
}

func getSourceCommand(a *app) *cobra.Command {
	var out string
	command := &cobra.Command{
		Use: "get IMPORT|HASH --out FILE", Short: "sources.get", Args: cobra.ExactArgs(1),
		Example: "  isewan sources get 226 --out claims.csv",
		RunE: func(_ *cobra.Command, args []string) error {
			var file sources.SourceFile
			err := create(out, private, func(w io.Writer) (err error) {
				file, err = call(a, sources.Fetch, sources.FetchSourceRequest{Source: args[0], Out: w})
				return err
			})
			if err != nil {
				return err
			}
			return show(a, file, func() {
				a.print("sources.got", domain.Text("path", out), domain.Text("name", file.Name), domain.Text("sha256", file.SHA256))
			})
		},
	}
	command.Flags().StringVar(&out, "out", "", "audit.flag_out")
	require(command, "out")
	return command
}

func addSourceCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "add FILE", Short: "sources.add", Args: cobra.ExactArgs(1), Example: "  isewan sources add claims.csv",
		RunE: func(_ *cobra.Command, args []string) error {
			file, err := a.open(args[0])
			if err != nil {
				return err
			}
			return run(a, sources.Add, sources.AddSourceRequest{File: file}, func(kept sources.SourceFile) {
				a.print("sources.added", domain.Text("name", kept.Name), domain.Number("import", kept.Imports[0]))
			})
		},
	}
}

func deleteSourceCommand(a *app) *cobra.Command {
	var req sources.DeleteSourceRequest
	command := &cobra.Command{
		Use: "delete IMPORT|HASH --reason TEXT", Short: "sources.delete", Args: cobra.ExactArgs(1),
		Example: `  isewan sources delete 226 --reason "Its retention period has ended"`,
		RunE: func(_ *cobra.Command, args []string) error {
			req.Source = args[0]
			return run(a, sources.Delete, req, func(file sources.SourceFile) { a.print("sources.deleted", domain.Text("name", file.Name)) })
		},
	}
	command.Flags().StringVar(&req.Reason, "reason", "", "sources.flag_reason")
	require(command, "reason")
	return command
}

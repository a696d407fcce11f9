package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/listing"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

func init() { register(inputGroup, listCommand) }

func listCommand(a *app) *cobra.Command {
	var req registers.SearchRequest
	command := &cobra.Command{
		Use: "list policies|claims|disasters|treaties [TEXT]", Short: "registers.short", Long: "registers.long",
		Args:    cobra.RangeArgs(1, 2),
		Example: "  isewan list policies --as-of 2025-03-31 --largest\n  isewan list claims --as-of 2025-03-31 --disaster TY2410 --current",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Register, req.Text = registers.Register(args[0]), append(args, "")[1]
			return run(a, registers.Search, req, func(found registers.SearchResult) {
				if found.Matches > 0 {
					a.printTables(listing.Table(a.Lang, found))
				}
				a.printLine(a.Message(listing.Count(found)))
				if found.Pages > 1 {
					a.print("display.page", domain.Count("page", found.Page), domain.Count("pages", found.Pages))
				}
			})
		},
	}
	flags := command.Flags()
	asOfFlag(command, &req.AsOf)
	knownAtFlag(command, &req.KnownAt)
	flags.Var(wordFlag(&req.Line, "LINE", table.Lines, "fire", "motor"), "line", "registers.flag_line")
	flags.Var(wordFlag(&req.Prefecture, "NAME", table.Prefectures, "tokyo", "aichi"), "prefecture", "registers.flag_prefecture")
	flags.StringVar(&req.Policy, "policy", "", "registers.flag_policy")
	flags.StringVar(&req.Disaster, "disaster", "", "registers.flag_disaster")
	flags.BoolVar(&req.Current, "current", false, "registers.flag_current")
	flags.BoolVar(&req.Largest, "largest", false, "registers.flag_largest")
	flags.IntVar(&req.Page, "page", 0, "registers.flag_page")
	flags.IntVar(&req.PageSize, "page-size", 0, "registers.flag_page_size")
	return command
}

// wordFlag reads any name by which a file may give a value.
func wordFlag[T comparable](into *T, kind string, words *table.Vocabulary[T], examples ...string) pflag.Value {
	return flagOf(into, kind, func(text string) (T, error) {
		value, known := words.Find(text)
		if !known {
			return value, notOneOf(text, append(examples, "…")...)
		}
		return value, nil
	})
}

package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/reports/layout"
)

func init() { register(inputGroup, rulesCommand) }

func rulesCommand(a *app) *cobra.Command {
	var req imports.RulesRequest
	command := &cobra.Command{
		Use: "rules [PREFIX]", Short: "rules.short", Long: "rules.long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan rules --as-of 2025-03-31\n  isewan rules scheme --all",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Prefix = append(args, "")[0]
			return run(a, imports.Rules, req, func(result imports.RulesResult) {
				if !req.All {
					a.print("rules.in_force", domain.Value("date", result.AsOf), domain.Count("count", len(result.Rules)))
				}
				a.printRules(result.Rules)
				a.printOffers("rules.newer", result.Newer)
				a.printOffers("rules.withheld", result.Withheld)
			})
		},
	}
	command.Flags().Var(dateFlag(&req.AsOf), "as-of", "rules.flag_as_of")
	command.Flags().BoolVar(&req.All, "all", false, "rules.flag_all")
	knownAtFlag(command, &req.KnownAt)
	command.AddCommand(adoptRulesCommand(a), pooledRulesCommand(a))
	return command
}

func adoptRulesCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "adopt", Short: "rules.adopt", Long: "rules.adopt_long", Args: cobra.NoArgs,
		Example: "  isewan rules adopt",
		RunE: func(*cobra.Command, []string) error {
			return run(a, imports.AdoptRules, imports.AdoptRulesRequest{}, func(result imports.AdoptRulesResult) {
				a.warn(result.Warnings...)
				if len(result.Newer) == 0 {
					a.print("rules.none_newer")
				}
				a.printOffers("rules.adopted", result.Newer)
				a.printOffers("rules.withheld", result.Withheld)
			})
		},
	}
}

func pooledRulesCommand(a *app) *cobra.Command {
	var path string
	command := &cobra.Command{
		Use: "pooled", Short: "rules.pooled", Long: "rules.pooled_long", Args: cobra.NoArgs,
		Example: "  isewan rules pooled\n  isewan import rules pooled-rules.csv",
		RunE: func(*cobra.Command, []string) error {
			if err := save(path, rules.PooledFile()); err != nil {
				return err
			}
			return show(a, map[string]string{"file": path}, func() { a.print("rules.pooled_done", domain.Text("path", path)) })
		},
	}
	command.Flags().StringVar(&path, "out", "pooled-rules.csv", "rules.flag_out")
	return command
}

func (a *app) printOffers(heading domain.Code, offers []imports.RuleValue) {
	if len(offers) > 0 {
		a.printLine("")
		a.print(heading, domain.Count("count", len(offers)))
		a.printRules(offers)
	}
}

// printRules lists the citations beneath the table, since many rules share each.
func (a *app) printRules(values []imports.RuleValue) {
	if len(values) == 0 {
		return
	}
	table := a.newTable("rules.rule", "rules.value", "rules.from", "rules.until", "rules.status",
		"rules.source", "rules.name").AlignRight(1)
	var citations []string
	notes := new(layout.Table)
	for _, v := range values {
		if v.From == 0 {
			table.Add(string(v.Rule), "", "", "", a.Say("rules.no_value"), "", v.Name)
			continue
		}
		if !slices.Contains(citations, v.Citation) {
			citations = append(citations, v.Citation)
			notes.Add(fmt.Sprintf("[%d]", len(citations)), v.Citation)
		}
		source := fmt.Sprintf("[%d]", slices.Index(citations, v.Citation)+1)
		if v.Own {
			source += " " + a.Say("rules.own")
		}
		table.Add(string(v.Rule), v.Value, v.From.String(), v.Until.String(), a.Say(v.Status.Label()), source, v.Name)
	}
	a.printTables(table, notes)
}

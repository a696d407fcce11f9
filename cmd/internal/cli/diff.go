package cli

import (
	"cmp"
	"encoding/json"
	"math/big"
	"slices"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/diff"
)

func init() { register(auditGroup, diffCommand) }

func diffCommand(a *app) *cobra.Command {
	var req filings.DiffRequest
	var figures []string
	var all bool
	command := &cobra.Command{
		Use: "diff A B", Short: "diff.short", Long: "diff.long", Args: cobra.ExactArgs(2),
		Example: "  isewan diff 2026-06-30 2026-09-30\n" +
			"  isewan diff 2026-06-30-1 2026-06-30 --figure reserve.fire\n" +
			"  isewan diff 2026-06-30@2026-08-01 2026-06-30",
		RunE: func(_ *cobra.Command, args []string) error {
			req.From, req.To = args[0], args[1]
			for _, name := range figures {
				req.Figures = append(req.Figures, figure.Name(name))
			}
			return run(a, filings.Diff, req, func(result filings.DiffResult) {
				a.printDiff(result, all || len(figures) > 0, req.Each)
			})
		},
	}
	command.Flags().StringArrayVar(&figures, "figure", nil, "diff.flag_figure")
	command.Flags().BoolVar(&all, "all", false, "diff.flag_all")
	command.Flags().BoolVar(&req.Each, "each", false, "diff.flag_each")
	return command
}

func (a *app) sideName(side filings.DiffSide) string {
	date, seq := domain.Value("date", side.AsOf), domain.Number("seq", side.KnownAt)
	if side.Filing != "" {
		return a.Say("diff.side_filing", domain.Text("filing", side.Filing), date, seq)
	}
	return a.Say("diff.side_date", date, seq)
}

// Unless asked for more, a diff splits the headline figures, or every figure if few moved.
const (
	fewMovements = 12
	partsShown   = 12
)

func (a *app) printDiff(result filings.DiffResult, all, each bool) {
	a.print("diff.from", domain.Text("side", a.sideName(result.From)))
	a.print("diff.to", domain.Text("side", a.sideName(result.To)))
	a.printLine("")
	if len(result.Figures) == 0 {
		a.print("diff.none")
		return
	}
	shown := slices.DeleteFunc(slices.Clone(result.Figures), func(m diff.Movement) bool { return !isHeadline(m.Name) })
	if all || len(result.Figures) <= fewMovements {
		shown = result.Figures
	} else if len(shown) == 0 {
		shown = result.Figures[:fewMovements]
	}
	cited := map[int]bool{}
	for _, m := range shown {
		a.printMovement(m, result.Causes, each, cited)
		a.printLine("")
	}
	a.printCauses(result.Causes, cited)
	if len(shown) < len(result.Figures) {
		a.print("diff.more", domain.Count("count", len(result.Figures)-len(shown)))
	}
	if slices.ContainsFunc(shown, func(m diff.Movement) bool { return len(m.Parts) > 1 }) {
		a.print("diff.order")
	}
}

func (a *app) printMovement(m diff.Movement, causes []diff.Cause, each bool, cited map[int]bool) {
	a.print("diff.movement", domain.Text("figure", m.Name), domain.Text("label", m.Label),
		domain.Text("before", a.exact(m.Before, m.Unit)), domain.Text("after", a.exact(m.After, m.Unit)))
	largest := slices.SortedStableFunc(slices.Values(m.Parts), func(x, y diff.Part) int {
		return new(big.Rat).Abs(ratOf(y.Amount)).Cmp(new(big.Rat).Abs(ratOf(x.Amount)))
	})
	if !each && len(largest) > partsShown+1 {
		largest = largest[:partsShown]
	}
	table, rest := plainTable(1), new(big.Rat)
	for _, part := range m.Parts {
		if !slices.ContainsFunc(largest, func(p diff.Part) bool { return p.Cause == part.Cause }) {
			rest.Add(rest, ratOf(part.Amount))
			continue
		}
		cited[part.Cause] = true
		change := a.Change(part.Amount, m.Unit, 1)
		if m.Before == "" {
			change = a.Say("diff.appears")
		} else if m.After == "" {
			change = a.Say("diff.vanishes")
		}
		table.Add("", change, a.partName(part, causes))
	}
	if others := len(m.Parts) - len(largest); others > 0 {
		decimals, _ := rest.FloatPrec()
		table.Add("", a.Change(json.Number(rest.FloatString(decimals)), m.Unit, 1), a.Say("diff.others", domain.Count("count", others)))
	}
	if len(m.Parts) > 1 {
		table.Add("", a.Change(m.Amount, m.Unit, 1), a.Say("diff.total"))
	}
	a.printTables(table)
}

func (a *app) partName(part diff.Part, causes []diff.Cause) string {
	label := domain.Text("label", causes[part.Cause].Label)
	switch len(part.With) {
	case 0:
		return label.Value
	case 1:
		return a.Say("diff.with", label, domain.Text("other", causes[part.With[0]].Label))
	}
	return a.Say("diff.with_many", label, domain.Text("other", causes[part.With[0]].Label), domain.Count("count", len(part.With)-1))
}

// printCauses says who recorded each cause cited, and when.
func (a *app) printCauses(causes []diff.Cause, cited map[int]bool) {
	table := a.newTable("diff.cause", "diff.user", "diff.recorded", "filings.reason")
	for i, cause := range causes {
		if cited[i] && len(cause.Events) > 0 && cause.Kind != diff.Expiry {
			first := cause.Events[0]
			if slices.ContainsFunc(cause.Events, func(e diff.Event) bool { return e.Type == first.Type && e.User != first.User }) {
				first.User += " …"
			}
			table.Add(cause.Label, first.User, first.Time.In(domain.Japan).Format("2006-01-02 15:04"), first.Reason)
		}
	}
	if len(table.Rows) > 0 {
		a.printTables(table)
		a.printLine("")
	}
}

func ratOf(n json.Number) *big.Rat {
	r, _ := new(big.Rat).SetString(cmp.Or(n.String(), "0"))
	return r
}

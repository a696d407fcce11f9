package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/display"
)

func init() { register(auditGroup, diffCommand) }

func diffCommand(a *app) *cobra.Command {
	var req filings.DiffRequest
	var figures []string
	var all bool
	command := &cobra.Command{
		Use: "diff A B", Short: "diff.short", Long: "diff.long", Args: cobra.ExactArgs(2),
		Example: "  isewan diff 2026-06-30 2026-09-30\n  isewan diff 2026-06-30-1 2026-06-30 --figure reserve.fire\n  isewan diff 2026-06-30@2026-08-01 2026-06-30",
		RunE: func(_ *cobra.Command, args []string) error {
			req.From, req.To = args[0], args[1]
			for _, name := range figures {
				req.Figures = append(req.Figures, figure.Name(name))
			}
			result, err := call(a, filings.Diff, req)
			if err != nil {
				return err
			}
			return show(a, result, func() { a.printDiff(result, all || len(figures) > 0, req.Each) })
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
		return a.words.Say("diff.side_filing", domain.Text("filing", side.Filing), date, seq)
	}
	return a.words.Say("diff.side_date", date, seq)
}

// Unless asked for more, a diff splits the headline figures, or every figure if few moved.
const (
	fewMovements = 12
	partsShown   = 12
)

func (a *app) printDiff(result filings.DiffResult, all, each bool) {
	a.say("diff.from", domain.Text("side", a.sideName(result.From)))
	a.say("diff.to", domain.Text("side", a.sideName(result.To)))
	fmt.Fprintln(a.Stdout)
	if len(result.Figures) == 0 {
		a.say("diff.none")
		return
	}
	shown := slices.DeleteFunc(slices.Clone(result.Figures), func(m diff.Movement) bool { return !slices.Contains(results.Headline(), m.Name) })
	if all || len(result.Figures) <= fewMovements {
		shown = result.Figures
	} else if len(shown) == 0 {
		shown = result.Figures[:fewMovements]
	}
	cited := map[int]bool{}
	for _, m := range shown {
		a.printMovement(m, result.Causes, each, cited)
		fmt.Fprintln(a.Stdout)
	}
	if a.printCauses(result.Causes, cited); len(shown) < len(result.Figures) {
		a.say("diff.more", domain.Count("count", len(result.Figures)-len(shown)))
	}
	if slices.ContainsFunc(shown, func(m diff.Movement) bool { return len(m.Parts) > 1 }) {
		a.say("diff.order")
	}
}

func (a *app) printMovement(m diff.Movement, causes []diff.Cause, each bool, cited map[int]bool) {
	a.say("diff.movement", domain.Text("figure", m.Name), domain.Text("label", m.Label),
		domain.Text("before", a.exact(m.Before, m.Unit)), domain.Text("after", a.exact(m.After, m.Unit)))
	largest := slices.SortedStableFunc(slices.Values(m.Parts), func(x, y diff.Part) int {
		return new(big.Rat).Abs(ratOf(y.Amount)).Cmp(new(big.Rat).Abs(ratOf(x.Amount)))
	})
	if !each && len(largest) > partsShown+1 {
		largest = largest[:partsShown]
	}
	table, rest := a.newGrid().alignRight(1), new(big.Rat)
	for _, part := range m.Parts {
		if !slices.ContainsFunc(largest, func(p diff.Part) bool { return p.Cause == part.Cause }) {
			rest.Add(rest, ratOf(part.Amount))
			continue
		}
		cited[part.Cause] = true
		switch {
		case m.Before == "":
			table.add("", a.words.Say("diff.appears"), a.partName(part, causes))
		case m.After == "":
			table.add("", a.words.Say("diff.vanishes"), a.partName(part, causes))
		default:
			table.add("", a.signed(part.Amount, m.Unit), a.partName(part, causes))
		}
	}
	if others := len(m.Parts) - len(largest); others > 0 {
		decimals, _ := rest.FloatPrec()
		table.add("", a.signed(json.Number(rest.FloatString(decimals)), m.Unit), a.words.Say("diff.others", domain.Count("count", others)))
	}
	if len(m.Parts) > 1 {
		table.add("", a.signed(m.Amount, m.Unit), a.words.Say("diff.total"))
	}
	table.write(a.Stdout)
}

func (a *app) partName(part diff.Part, causes []diff.Cause) string {
	label := domain.Text("label", causes[part.Cause].Label)
	switch len(part.With) {
	case 0:
		return label.Value
	case 1:
		return a.words.Say("diff.with", label, domain.Text("other", causes[part.With[0]].Label))
	}
	return a.words.Say("diff.with_many", label, domain.Text("other", causes[part.With[0]].Label), domain.Count("count", len(part.With)-1))
}

// printCauses says who recorded each cause cited, and when.
func (a *app) printCauses(causes []diff.Cause, cited map[int]bool) {
	table := a.newGrid("diff.cause", "diff.user", "diff.recorded", "filings.reason")
	for i, cause := range causes {
		if cited[i] && len(cause.Events) > 0 && cause.Kind != diff.Expiry {
			first := cause.Events[0]
			if slices.ContainsFunc(cause.Events, func(e diff.Event) bool { return e.Type == first.Type && e.User != first.User }) {
				first.User += " …"
			}
			table.add(cause.Label, first.User, first.Time.In(domain.Japan).Format("2006-01-02 15:04"), first.Reason)
		}
	}
	if len(table.rows) > 1 {
		table.write(a.Stdout)
		fmt.Fprintln(a.Stdout)
	}
}

// signed returns a change with its sign. That of a percentage is in points.
func (a *app) signed(change json.Number, unit figure.Unit) string {
	text := display.In(a.words.Lang).Decimal(change.String())
	if !strings.HasPrefix(change.String(), "-") {
		text = "+" + text
	}
	if unit == figure.InPercent {
		return a.words.Say("diff.points", domain.Text("amount", text))
	}
	return text
}

func ratOf(n json.Number) *big.Rat {
	r, _ := new(big.Rat).SetString(cmp.Or(n.String(), "0"))
	return r
}

func numberOf(n int64) json.Number { return json.Number(strconv.FormatInt(n, 10)) }

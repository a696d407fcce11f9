package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/explain"
)

func init() { register(auditGroup, explainCommand) }

func explainCommand(a *app) *cobra.Command {
	var req filings.ExplainRequest
	command := &cobra.Command{
		Use: "explain FIGURE (--as-of DATE | --filing FILING)", Short: "explain.short", Long: "explain.long", Args: cobra.ExactArgs(1),
		Example: "  isewan explain solvency.ratio --as-of 2026-09-30 --depth 2\n" +
			"  isewan explain reserve.fire.closing --filing 2026-09-30-1\n" +
			"  isewan explain claims.line.fire.net_paid --as-of 2026-09-30 --page 2",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Figure = figure.Name(args[0])
			result, err := call(a, filings.Explain, req)
			if err != nil {
				return err
			}
			a.noteOlderMethod(req.Method)
			return show(a, result, func() { a.printExplanation(result) })
		},
	}
	flags := command.Flags()
	flags.Var(dateFlag(&req.AsOf), "as-of", "cli.flag_as_of")
	knownAtFlag(command, &req.KnownAt)
	methodFlag(command, &req.Method)
	flags.StringVar((*string)(&req.Filing), "filing", "", "explain.flag_filing")
	flags.IntVar(&req.Depth, "depth", 0, "explain.flag_depth")
	flags.Var(flagOf(&req.Import, "IMPORT", parseSeq), "import", "explain.flag_import")
	flags.IntVar(&req.Page, "page", 0, "explain.flag_page")
	flags.IntVar(&req.PageSize, "page-size", 0, "explain.flag_page_size")
	flags.StringVar(&req.StressEarthquake, "stress-earthquake", "", "explain.flag_stress")
	return command
}

// branch is a line of a tree, the lines that carry it on, and what hangs from it.
type branch struct {
	text  string
	notes []string
	below []branch
}

func (a *app) printBranch(b branch, first, rest string) {
	a.printLine(first + b.text)
	stem := "   "
	if len(b.below) > 0 {
		stem = "│  "
	}
	for _, note := range b.notes {
		a.printLine(rest + stem + note)
	}
	for i, child := range b.below {
		if i < len(b.below)-1 {
			a.printBranch(child, rest+"├─ ", rest+"│  ")
		} else {
			a.printBranch(child, rest+"└─ ", rest+"   ")
		}
	}
}

func (a *app) printExplanation(result filings.ExplainResult) {
	a.printLine(a.sideName(filings.DiffSide{Filing: result.Filing, AsOf: result.AsOf, KnownAt: result.KnownAt}))
	a.headOlderMethod(result.Method)
	a.printLine("")
	a.printBranch(a.figureBranch(result.Node), "", "")
}

// loneReference matches a formula that says no more than the line below it.
var loneReference = regexp.MustCompile(`^(\{[^{}]*\}|Σ \w+)$`)

func (a *app) figureBranch(n *explain.Node) branch {
	b := branch{text: fmt.Sprintf("%s = %s  %s", n.Figure, a.exact(n.Value, n.Unit), n.Label)}
	switch {
	case n.Repeated:
		b.text += "  " + a.Say("explain.repeated")
	case n.Closed:
		b.text += "  …"
	case n.Derived != nil:
		b.notes = append(b.notes, a.Say("explain.entered", domain.Text("amount", a.exact(n.Derived.Value, n.Derived.Unit))))
	case n.Formula == "0" && len(n.Sources) == 0:
		b.text += "  " + a.Say("explain.nil")
	}
	plain := figure.Figure{Formula: n.Formula}.Expand(func(name string) string { return name })
	for _, line := range slices.Compact([]string{plain, n.Working}) {
		if line != "" && line != domain.Grouped(n.Value.String()) && !loneReference.MatchString(n.Formula) {
			b.notes = append(b.notes, "= "+line)
		}
	}
	for _, lack := range n.Lacks {
		b.below = append(b.below, branch{text: lack})
	}
	for _, rule := range n.Rules {
		b.below = append(b.below, branch{
			text:  fmt.Sprintf("%s = %s  %s [%s]", rule.Key, rule.Value, rule.Label, a.Say(rule.Status.Label())),
			notes: []string{rule.Citation, a.originText(rule.Source.Origin, rule.Source.Row, rule.Source.Seq)},
		})
	}
	for _, source := range n.Sources {
		b.below = append(b.below, a.sourceBranch(source))
	}
	for _, sum := range n.Sums {
		b.below = append(b.below, a.sumBranch(n.Figure, sum))
	}
	for _, used := range n.Uses {
		b.below = append(b.below, a.figureBranch(used))
	}
	if n.Derived != nil {
		b.below = append(b.below, a.figureBranch(n.Derived))
	}
	return b
}

func (a *app) sourceBranch(source *explain.Source) branch {
	b, row := branch{text: source.Summary}, source.Row
	for _, account := range source.Accounts {
		text := a.exact(json.Number(fmt.Sprint(int64(account.Amount))), figure.InYen) + "  " +
			a.Place(domain.Place{Row: account.Row}) + ": " + account.Title()
		if account.Subtracted {
			text += "  " + a.Say("mapping.subtracted")
		}
		b.below, row = append(b.below, branch{text: text}), 0
	}
	b.notes = []string{a.originText(source.Origin, row, source.Seq)}
	return b
}

// sharesShown is how many imports of one sum get a line each: the largest, and those with rows listed.
const sharesShown = 12

func (a *app) sumBranch(of figure.Name, sum explain.Sum) branch {
	amount := func(n int64) string { return sum.Show(a.Format, n) }
	b := branch{text: a.Say("explain.sum", domain.Text("amount", amount(sum.Total)),
		domain.Text("label", sum.Label), domain.Count("count", sum.Count))}
	largest := slices.SortedStableFunc(slices.Values(sum.Imports), func(x, y explain.Share) int {
		return cmp.Compare(max(y.Amount, -y.Amount), max(x.Amount, -x.Amount))
	})
	var others, othersTotal int64
	for _, share := range sum.Imports {
		file := branch{text: a.Say("explain.share", domain.Text("amount", amount(share.Amount)),
			domain.Text("origin", a.originText(share.Origin, 0, 0)), domain.Count("count", share.Count))}
		for _, row := range sum.Listed {
			if row.Import == share.Import {
				file.below = append(file.below, branch{text: amount(row.Amount) + "  " + a.rowName(row.Source) + ": " + row.Summary})
			}
		}
		if len(file.below) > 0 || slices.Contains(largest[:min(len(largest), sharesShown)], share) {
			b.below = append(b.below, file)
		} else {
			others++
			othersTotal += share.Amount
		}
	}
	if others > 0 {
		rest := a.Say("explain.other_imports", domain.Text("amount", amount(othersTotal)), domain.Count("count", others))
		b.below = append(b.below, branch{text: rest})
	}
	if sum.Pages > 1 && sum.Page > 0 {
		b.notes = append(b.notes, a.Say("explain.page", domain.Number("page", sum.Page), domain.Number("pages", sum.Pages)))
	} else if sum.Pages == 0 && sum.Count > 0 {
		b.notes = append(b.notes, a.Say("explain.for_rows", domain.Text("figure", of)))
	}
	return b
}

// rowName is an event's row in its file or, if the import made the event itself, its number.
func (a *app) rowName(source *explain.Source) string {
	if source.Row == 0 {
		return a.Say("explain.seq", domain.Number("seq", source.Seq))
	}
	return a.Place(domain.Place{Row: source.Row})
}

// originText returns the file, row, import, user and time of something, as far as it has them.
func (a *app) originText(origin explain.Origin, row int, seq domain.Seq) string {
	if origin.BuiltIn && origin.Import == 0 {
		return a.Say("method.unrecorded_rule")
	}
	place := domain.Place{File: origin.File, Row: row}
	if origin.BuiltIn {
		place.File = a.Say("explain.built_in")
	} else if origin.Sheet != "" {
		place.File += " [" + origin.Sheet + "]"
	}
	recorded := a.Say("explain.import", domain.Number("import", origin.Import))
	if origin.Import == 0 {
		recorded = a.Say("explain.seq", domain.Number("seq", seq))
	}
	parts := []string{a.Place(place), recorded, origin.User, origin.Time.In(domain.Japan).Format("2006-01-02 15:04")}
	if origin.Mapping != "" {
		parts = append(parts, a.Say("mapping.by", domain.Text("name", origin.Mapping)))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), a.Say("domain.separator"))
}

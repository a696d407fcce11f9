// Package outline words a derivation as a tree of lines, for the terminal and the offline page to draw.
package outline

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/explain"
	"github.com/isewan/isewan/reports/layout"
)

// Writer words derivations in one language.
type Writer struct {
	layout.Writer
	// Linked is set for a page, on which figures go by their labels, and links stand in for flags.
	Linked bool
}

// Branch is a line of a tree, the lines that carry it on, and what hangs from it.
type Branch struct {
	Text  string   `json:"text"`
	Notes []string `json:"notes,omitempty"`
	Below []Branch `json:"below,omitempty"`

	// The line may lead to a Figure, to the rows of an Import, or to the Filing that published a balance.
	Figure figure.Name    `json:"figure,omitempty"`
	Import domain.Seq     `json:"import,omitempty"`
	Filing event.FilingID `json:"filing,omitempty"`
	// Page is that of the Pages of rows listed below.
	Page  int `json:"page,omitempty"`
	Pages int `json:"pages,omitempty"`
}

// loneReference matches a formula that says no more than the line below it.
var loneReference = lazy.Regexp(`^(\{[^{}]*\}|Σ \w+)$`)

// Figure returns the lines of a figure, and of all that is open below it.
func (w Writer) Figure(n *explain.Node) Branch {
	b := Branch{Text: fmt.Sprintf("%s = %s  %s", n.Figure, w.exact(n.Value, n.Unit), n.Label), Figure: n.Figure}
	if w.Linked {
		b.Text = n.Label + "  " + w.exact(n.Value, n.Unit)
	}
	switch {
	case n.Repeated:
		b.Text += "  " + w.Say("explain.repeated")
	case n.Closed:
		b.Text += "  …"
	case n.Derived != nil:
		b.Notes = append(b.Notes, w.Say("explain.entered", domain.Text("amount", w.exact(n.Derived.Value, n.Derived.Unit))))
	case n.Formula == "0" && len(n.Sources) == 0:
		b.Text += "  " + w.Say("explain.nil")
	}
	plain := figure.Figure{Formula: n.Formula}.Expand(func(reference string) string { return w.termOf(n, reference) })
	for _, line := range slices.Compact([]string{plain, n.Working}) {
		if line != "" && line != domain.Grouped(n.Value.String()) && !loneReference().MatchString(n.Formula) {
			b.Notes = append(b.Notes, "= "+line)
		}
	}
	for _, lack := range n.Lacks {
		b.Below = append(b.Below, Branch{Text: lack})
	}
	if n.Tail != nil {
		b.Below = append(b.Below, w.tailBranch(n.Tail))
	}
	for _, rule := range n.Rules {
		b.Below = append(b.Below, w.ruleBranch(rule))
	}
	for _, source := range n.Sources {
		b.Below = append(b.Below, w.sourceBranch(source))
	}
	for _, sum := range n.Sums {
		b.Below = append(b.Below, w.sumBranch(n.Figure, sum))
	}
	for _, used := range n.Uses {
		b.Below = append(b.Below, w.Figure(used))
	}
	if n.Derived != nil {
		b.Below = append(b.Below, w.Figure(n.Derived))
	}
	return b
}

// termOf returns what a figure or rule is called in n's formula.
func (w Writer) termOf(n *explain.Node, reference string) string {
	if !w.Linked {
		return reference
	}
	if i := slices.IndexFunc(n.Rules, func(rule explain.Rule) bool { return rule.Key == reference }); i >= 0 {
		return n.Rules[i].Label
	}
	return w.Label(figure.Name(reference))
}

func (w Writer) ruleBranch(rule explain.Rule) Branch {
	text := fmt.Sprintf("%s = %s  %s", rule.Key, rule.Value, rule.Label)
	if w.Linked {
		text = rule.Label + "  " + rule.Value
	}
	return Branch{
		Text:  text + " [" + w.Say(rule.Status.Label()) + "]",
		Notes: []string{rule.Citation, w.Origin(rule.Source.Origin, rule.Source.Row, rule.Source.Seq)},
	}
}

func (w Writer) tailBranch(tail *explain.Tail) Branch {
	b := Branch{Text: tail.Summary}
	for _, year := range tail.Ranked {
		ranked := Branch{Text: w.yen(year.Loss) + "  " + year.Summary}
		for _, event := range year.Occurrences {
			ranked.Below = append(ranked.Below, Branch{Text: w.yen(event.Loss) + "  " + event.Summary})
		}
		b.Below = append(b.Below, ranked)
	}
	return b
}

func (w Writer) yen(amount domain.Yen) string {
	return w.exact(json.Number(strconv.FormatInt(int64(amount), 10)), figure.InYen)
}

func (w Writer) sourceBranch(source *explain.Source) Branch {
	b, row := Branch{Text: source.Summary}, source.Row
	if approval := new(event.Approved); source.Type.Is(approval) && json.Unmarshal(source.Event, approval) == nil {
		b.Filing = approval.Filing
	}
	for _, account := range source.Accounts {
		text := w.yen(account.Amount) + "  " +
			w.Place(domain.Place{Row: account.Row}) + ": " + account.Title()
		if account.Subtracted {
			text += "  " + w.Say("mapping.subtracted")
		}
		b.Below, row = append(b.Below, Branch{Text: text}), 0
	}
	b.Notes = []string{w.Origin(source.Origin, row, source.Seq)}
	return b
}

// sharesShown is how many imports of one sum get a line each: the largest, and those with rows listed.
const sharesShown = 12

func (w Writer) sumBranch(of figure.Name, sum explain.Sum) Branch {
	amount := func(n int64) string { return sum.Show(w.Format, n) }
	b := Branch{Text: w.Say("explain.sum", domain.Text("amount", amount(sum.Total)),
		domain.Text("label", sum.Label), domain.Count("count", sum.Count))}
	largest := slices.SortedStableFunc(slices.Values(sum.Imports), func(x, y explain.Share) int {
		return cmp.Compare(max(y.Amount, -y.Amount), max(x.Amount, -x.Amount))
	})
	var others, othersTotal int64
	for _, share := range sum.Imports {
		file := Branch{Text: w.Say("explain.share", domain.Text("amount", amount(share.Amount)),
			domain.Text("origin", w.Origin(share.Origin, 0, 0)), domain.Count("count", share.Count)), Import: share.Import}
		for _, row := range sum.Listed {
			if row.Import == share.Import {
				file.Below = append(file.Below, Branch{Text: amount(row.Amount) + "  " + w.rowName(row.Source) + ": " + row.Summary})
			}
		}
		if w.Linked || len(file.Below) > 0 || slices.Contains(largest[:min(len(largest), sharesShown)], share) {
			b.Below = append(b.Below, file)
		} else {
			others++
			othersTotal += share.Amount
		}
	}
	if others > 0 {
		rest := w.Say("explain.other_imports", domain.Text("amount", amount(othersTotal)), domain.Count("count", others))
		b.Below = append(b.Below, Branch{Text: rest})
	}
	if w.Linked {
		b.Page, b.Pages = sum.Page, sum.Pages
	} else if sum.Pages > 1 && sum.Page > 0 {
		b.Notes = append(b.Notes, w.Say("explain.page", domain.Number("page", sum.Page), domain.Number("pages", sum.Pages)))
	} else if sum.Pages == 0 && sum.Count > 0 {
		b.Notes = append(b.Notes, w.Say("explain.for_rows", domain.Text("figure", of)))
	}
	return b
}

// rowName is an event's row in its file or, if the import made the event itself, its number.
func (w Writer) rowName(source *explain.Source) string {
	if source.Row == 0 {
		return w.Say("explain.seq", domain.Number("seq", source.Seq))
	}
	return w.Place(domain.Place{Row: source.Row})
}

// Origin returns the file, row, import, user and time of something, as far as it has them.
func (w Writer) Origin(origin explain.Origin, row int, seq domain.Seq) string {
	if origin.BuiltIn && origin.Import == 0 {
		return w.Say("method.unrecorded_rule")
	}
	place := domain.Place{File: origin.File, Row: row}
	if origin.BuiltIn {
		place.File = w.Say("explain.built_in")
	} else if origin.Sheet != "" {
		place.File += " [" + origin.Sheet + "]"
	}
	recorded := w.Say("explain.import", domain.Number("import", origin.Import))
	if origin.Import == 0 {
		recorded = w.Say("explain.seq", domain.Number("seq", seq))
	}
	minute := domain.Text("time", origin.Time.In(domain.Japan).Format("2006-01-02 15:04"))
	parts := []string{w.Place(place), recorded, origin.User, w.Say("display.time", minute)}
	if origin.Mapping != "" {
		parts = append(parts, w.Say("mapping.by", domain.Text("name", origin.Mapping)))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), w.Say("domain.separator"))
}

func (w Writer) exact(value json.Number, unit figure.Unit) string {
	return cmp.Or(w.Exact(value, unit), w.Say("filings.absent"))
}

// ValueArg is a figure's value in a message, or the word for its absence.
func ValueArg(name string, value json.Number) domain.Arg {
	if value == "" {
		return domain.Word(name, "filings.absent")
	}
	return domain.Text(name, domain.Grouped(value.String()))
}

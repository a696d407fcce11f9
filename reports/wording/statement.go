package wording

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/reports/display"
)

// Statement words a finding for the reader of a report, who needs to know what is so, and not how to mend it.
//
// It is the wording in statement.toml if the code has one there. Otherwise it is the usual wording, less
// its sentences of remedy and its ids in brackets. Items are called by their names, and dates
// and amounts are written as in the rest of a report.
func (w Words) Statement(m domain.Message) string {
	w = w.WithFullDates()
	text, ok := stated(w.Lang, m.Code)
	if !ok {
		return w.Message(m)
	}
	args := slices.Clone(m.Args)
	unit := unitOf(text, args)
	for i, arg := range args {
		amount, isAmount := amountIn(text, arg)
		if isAmount {
			args[i].Value, text = w.amount(amount, unit), withoutYen(text, arg.Name)
		} else if !arg.Worded {
			args[i].Value = w.inWords(arg)
		}
		text = closedUp(text, arg.Name)
	}
	if w.Lang == domain.Japanese {
		text = strings.ReplaceAll(text, ": ", "：")
	}
	text = w.fill(text, args)
	if m.Place.File == "" {
		return text
	}
	place := w.Place(domain.Place{File: m.Place.File, Row: m.Place.Row})
	return w.Say("filing.aside", domain.Text("text", text), domain.Text("aside", place))
}

// Statements returns the Statement of each finding.
func (w Words) Statements(findings []domain.Message) (texts []string) {
	for _, m := range findings {
		texts = append(texts, w.Statement(m))
	}
	return texts
}

var patterns = sync.OnceValue(func() (p struct{ sentence, remedy, remedyClause, ids *regexp.Regexp }) {
	const verbs = `add an?|add the|adopt|amend|also|check|choose|compare|correct|date|end the|enter|export|give|have an|` +
		`import|keep|look|mark|name|notify|put|record|remove|rename|restore|run the|save|say|see|set|spell|state|supply|use|void|write`
	p.sentence = regexp.MustCompile(`(?s).+?(?:。|\. |$)`)
	p.remedy = regexp.MustCompile(`(?i)ください|入力します。|isewan [a-z]|--[a-z]|(?:^|, (?:so |or |then )?|^otherwise )(?:` + verbs + `) `)
	p.remedyClause = regexp.MustCompile(`[:;] (?:` + verbs + `) [^.]*`)
	p.ids = regexp.MustCompile(` ?[(（]\{(?:item|items|inputs)\}[)）]`)
	return p
})

// stated returns the text of a statement, with its placeholders.
func stated(lang domain.Lang, code domain.Code) (string, bool) {
	if text, ok := lookup(lang, "statement."+code); ok {
		return text, true
	}
	text, ok := lookup(lang, code)
	p := patterns()
	sentences := p.sentence.FindAllString(p.remedyClause.ReplaceAllString(text, ""), -1)
	kept := slices.DeleteFunc(sentences, p.remedy.MatchString)
	return p.ids.ReplaceAllString(cmp.Or(strings.TrimSpace(strings.Join(kept, "")), text), ""), ok
}

func withoutYen(text, name string) string {
	p := "{" + name + "}"
	return strings.NewReplacer("¥"+p, p, p+" yen", p, p+" 円", p, p+"円", p).Replace(text)
}

// amountIn returns the amount that an argument holds, if the text or the argument itself says that it is in yen.
func amountIn(text string, arg domain.Arg) (domain.Yen, bool) {
	digits, signed := strings.CutPrefix(arg.Value, "¥")
	n, err := strconv.ParseInt(strings.ReplaceAll(digits, ",", ""), 10, 64)
	return domain.Yen(n), err == nil && (signed || withoutYen(text, arg.Name) != text)
}

// unitOf is a million yen, unless that would make two different amounts of a message look the same.
func unitOf(text string, args []domain.Arg) domain.Yen {
	seen := map[domain.Yen]domain.Yen{}
	for _, arg := range args {
		amount, ok := amountIn(text, arg)
		if !ok || amount/domain.Million == 0 {
			continue
		}
		if other, found := seen[amount/domain.Million]; found && other != amount {
			return 1
		}
		seen[amount/domain.Million] = amount
	}
	return domain.Million
}

func (w Words) amount(y, unit domain.Yen) string {
	format := display.In(w.Lang)
	if unit == 1 || y/unit == 0 {
		return w.Say("filing.amount_yen", domain.Text("amount", format.Count(int64(y))))
	}
	return w.Say("filing.amount", domain.Text("amount", format.Amount(y, unit)))
}

// inWords returns an argument as a reader would have it: the names of items and lines for their ids.
func (w Words) inWords(arg domain.Arg) string {
	lines := domain.Lines()
	line := slices.IndexFunc(lines, func(l domain.Line) bool { return l.String() == arg.Value })
	switch {
	case arg.Name == "line" && line >= 0:
		return w.Say(lines[line].Label())
	case arg.Name == "item" || arg.Name == "items" || arg.Name == "inputs":
		return w.itemNames(arg.Value)
	}
	return arg.Value
}

// itemNames puts a list of financial items into words. Anything else in it is left as it is.
func (w Words) itemNames(list string) string {
	names := strings.Split(list, ", ")
	for i, name := range names {
		item, _, _ := strings.Cut(name, ".")
		if spec, ok := items.Find(domain.Item(item)); ok {
			names[i] = w.Say(spec.Label())
		}
	}
	return strings.Join(slices.Compact(names), w.Say("domain.separator"))
}

package intake

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/reports/wording"
)

// Template returns an example of a kind of file, with every column, and then
// the sheets that explain it. But for rules, the example is fictional.
func Template(kind event.Kind, lang domain.Lang) ([]table.Sheet, error) {
	known, ok := formats[kind]
	if !ok {
		return nil, kind.Check()
	}
	words, area := wording.In(lang), "template."+string(kind)
	example := table.Sheet{Name: string(kind), Rows: [][]string{nil}, Numeric: map[int]bool{}}
	guide := table.Sheet{Name: words.Say("template.guide"), Rows: [][]string{strings.Split(words.Say("template.guide_header"), ",")}}
	amounts := strings.Fields("sum_insured value deductible limit fire_sum_insured amount attachment from to")
	for i, column := range known[0].layout.Columns {
		header, other, need := column.Name, column.Aliases[0], ""
		if lang == domain.Japanese {
			header, other = other, header
		}
		if column.Required {
			need = words.Say("template.required")
		}
		example.Rows[0] = append(example.Rows[0], header)
		example.Numeric[i] = kind != event.Rules && slices.Contains(amounts, column.Name)
		guide.Rows = append(guide.Rows, []string{header, other, need, words.Say(domain.Code(area + "." + column.Name))})
	}
	if kind == event.Rules {
		example.Rows = append(example.Rows, latestScheme(words)...)
		return []table.Sheet{example, guide}, nil
	}
	for line := range strings.Lines(words.Say(domain.Code(area + ".rows"))) {
		example.Rows = append(example.Rows, strings.Split(strings.TrimSpace(line), ","))
	}
	if kind == event.Financials {
		return []table.Sheet{example, guide, itemList(words)}, nil
	}
	return []table.Sheet{example, guide}, nil
}

func itemList(words wording.Words) table.Sheet {
	list := table.Sheet{Name: words.Say("template.items"), Rows: [][]string{strings.Split(words.Say("template.items_header"), ",")}}
	for _, spec := range items.All() {
		list.Rows = append(list.Rows, []string{string(spec.Name), words.Say(spec.Label())})
	}
	return list
}

// latestScheme returns the built-in rules of the newest earthquake scheme, so
// that the example invents no law, and changes nothing if imported as it is.
func latestScheme(words wording.Words) (rows [][]string) {
	scheme := slices.DeleteFunc(rules.BuiltIn(), func(rule domain.Rule) bool { return !strings.HasPrefix(string(rule.ID), "scheme.") })
	newest := slices.MaxFunc(scheme, func(a, b domain.Rule) int { return int(a.From - b.From) }).From
	for _, rule := range scheme {
		if rule.From == newest {
			rows = append(rows, []string{
				string(rule.ID), rule.From.String(), rule.Until.String(), rule.Value.String(), words.Say(rule.Status.Label()), rule.Citation,
			})
		}
	}
	return rows
}

package intake

import (
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// Template returns an example of a kind of file, with every column, and then
// the sheets that explain it. But for rules, the example is fictional.
func Template(name event.Kind, lang domain.Lang) ([]table.Sheet, error) {
	k, err := kindNamed(name)
	if err != nil {
		return nil, err
	}
	words := wording.In(lang)
	example := table.Sheet{Name: string(name), Rows: [][]string{nil}, Numeric: map[int]bool{}}
	guide := table.Sheet{Name: words.Say("template.guide"), Rows: rowsOf(words, "template.guide_header")}
	columns := k.formats[0].layout.Columns
	for i, column := range columns {
		header, other := column.Name, column.Aliases[0]
		if lang == domain.Japanese {
			header, other = other, header
		}
		need := ""
		if column.Required {
			need = words.Say("template.required")
		}
		example.Rows[0] = append(example.Rows[0], header)
		example.Numeric[i] = column.Amount
		guide.Rows = append(guide.Rows, []string{header, other, need, words.Say(name.Wording("column." + column.Name))})
	}
	rows := rowsOf(words, name.Wording("example"))
	if k.example != nil {
		rows = k.example(words)
	}
	for _, row := range rows { // the last columns may be left out, so a new one needs no example
		example.Rows = append(example.Rows, append(row, make([]string, len(columns)-len(row))...))
	}
	if k.appendix != nil {
		return []table.Sheet{example, guide, k.appendix(words)}, nil
	}
	return []table.Sheet{example, guide}, nil
}

// rowsOf returns wording that has a row to a line, and commas between the cells.
func rowsOf(words wording.Words, code domain.Code) (rows [][]string) {
	for line := range strings.Lines(words.Say(code)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), ","))
	}
	return rows
}

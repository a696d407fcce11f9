package losses

import (
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// TemplateYears is the number of simulated years that the template stands for.
const TemplateYears = 700

// Template returns a fictional year loss table, and a sheet that explains it. The
// title states its years and its unit. Its losses are those of the worked example
// in docs/methods.md: one each of 1 to 100 billion yen, so the 70-year loss is 91.
func Template(lang domain.Lang) []table.Sheet {
	const events = 100
	words := wording.In(lang)
	years := domain.Count("years", TemplateYears)
	example := table.Sheet{
		Name: "losses", Title: words.Say("template_losses.title", years), Rows: [][]string{nil}, Numeric: map[int]bool{0: true, 2: true},
	}
	guide := table.Sheet{Name: words.Say("template.guide"), Rows: [][]string{strings.Split(words.Say("template.guide_header"), ",")}}
	for _, column := range []struct{ name, japanese, need string }{
		{"year", "年", words.Say("template.required")},
		{"event", "イベント", ""},
		{"loss", "損害額", words.Say("template.required")},
	} {
		header, other := column.name, column.japanese
		if lang == domain.Japanese {
			header, other = other, header
		}
		example.Rows[0] = append(example.Rows[0], header)
		guide.Rows = append(guide.Rows, []string{header, other, column.need, words.Say(domain.Code("template_losses."+column.name), years)})
	}
	for n := 1; n <= events; n++ {
		year := n * TemplateYears / events
		billions := n*37%events + 1 // 37 and 100 have no common factor, so this shuffles 1 to 100
		example.Rows = append(example.Rows, []string{strconv.Itoa(year), "SAMPLE-" + strconv.Itoa(n), strconv.Itoa(1000 * billions)})
	}
	return []table.Sheet{example, guide}
}

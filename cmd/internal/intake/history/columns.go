package history

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/internal/lazy"
)

// Line returns the line that a header or a flag names. One of domain's has its usual name. Any other is put in lower
// case with _ for punctuation, so that it can stand in the name of a figure.
func Line(name string) windflood.Line {
	if known, ok := table.Lines.Find(name); ok {
		return windflood.Line(known.String())
	}
	words := strings.FieldsFunc(strings.ToLower(width.Fold.String(name)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	return windflood.Line(strings.Join(words, "_"))
}

// notLosses are the usual columns that hold numbers, but not losses.
var notLosses = strings.Fields(`no id event_id number rank year fiscal_year month end claims count index note notes remarks
	番号 順位 年 年度 月 終了日 件数 支払件数 指数 備考`)

var amountLike = lazy.Regexp(`^[-−+△▲(¥\\ ]*[0-9][0-9,. eE+十百千万億兆円)]*$`)

func holdsAmount(f *table.Field) bool { return amountLike().MatchString(width.Fold.String(f.Text())) }

// lossColumns sorts a file's columns into lines, their total, and the rest.
type lossColumns struct {
	lines  []windflood.Line
	fields []*table.Field // of each line
	total  *table.Field   // nil unless there are lines to check it against
	// texts are of unknown name, and held no amount in the first row.
	texts []*table.Field
	// guessed and skipped are the headers of unknown name that were taken as lines, and as text.
	guessed, skipped []string
}

// find looks at the first row. A total alone is the one line.
func (c *lossColumns) find(r *table.Reader) error {
	for _, f := range r.Extra() {
		line := Line(f.Name())
		_, known := table.Lines.Find(f.Name())
		switch earlier := slices.Index(c.lines, line); {
		case line == "" || slices.Contains(notLosses, string(line)):
		case earlier >= 0:
			return domain.Refuse("windflood.repeated_line", domain.Text("first", c.fields[earlier].Header()),
				domain.Text("second", f.Header()))
		case !known && !holdsAmount(f):
			c.texts = append(c.texts, f)
			c.skipped = append(c.skipped, f.Header())
		default:
			c.lines = append(c.lines, line)
			c.fields = append(c.fields, f)
			if !known {
				c.guessed = append(c.guessed, f.Header())
			}
		}
	}
	if total := r.Field("total"); total.Present() && len(c.lines) == 0 {
		c.lines, c.fields = []windflood.Line{"total"}, []*table.Field{total}
	} else if total.Present() {
		c.total = total
	}
	if len(c.lines) == 0 || len(c.lines) > windflood.MaxLines {
		return domain.Refuse("windflood.line_count", domain.Count("count", len(c.lines)), domain.Count("max", windflood.MaxLines))
	}
	return nil
}

func (c *lossColumns) unit() domain.Yen { return c.fields[0].Unit() }

// read returns the current row's loss for each line, in yen.
func (c *lossColumns) read(r *table.Reader) []float64 {
	yen := make([]float64, len(c.fields))
	var sum, rounding float64
	for j, f := range c.fields {
		yen[j] = f.Loss()
		sum, rounding = sum+yen[j], rounding+float64(f.Unit()) // a published table cuts each line to its unit
	}
	if c.total != nil && !c.total.Blank() {
		if total := c.total.Loss(); r.OK() && math.Abs(total-sum) > max(rounding, float64(c.total.Unit())) {
			c.total.Refuse("windflood.wrong_total")
		}
	}
	for _, f := range c.texts {
		if holdsAmount(f) {
			f.Refuse("windflood.mixed_column")
		}
	}
	return yen
}

func (c *lossColumns) warnings(file string) (warnings []domain.Message) {
	say := func(code domain.Code, headers []string) {
		warnings = append(warnings, domain.Say(code, domain.Text("columns", strings.Join(headers, ", "))).At(domain.Place{File: file}))
	}
	if len(c.guessed) > 0 && len(c.lines) > 1 {
		say("windflood.own_name", c.guessed)
	}
	if len(c.skipped) > 0 {
		say("windflood.text_columns", c.skipped)
	}
	return warnings
}

package layout

import (
	"encoding/json"
	"math/big"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections/results"
)

func (c *composer) has(name figure.Name) bool {
	_, ok := c.figures[name]
	return ok
}

// sign returns the sign of a figure, and whether it is present.
func (c *composer) sign(name figure.Name) (int, bool) {
	value, ok := exact(c.figures[name].Value)
	return value.Sign(), ok
}

// nonZero reports whether a figure is present, and other than zero.
func (c *composer) nonZero(name figure.Name) bool {
	sign, _ := c.sign(name)
	return sign != 0
}

// exact returns a value, or zero and false if it is not a number.
func exact(value json.Number) (*big.Rat, bool) {
	if r, err := domain.ParseRatio(string(value)); err == nil {
		return r.Rat(), true
	}
	return new(big.Rat), false
}

func text(s string) Cell { return Cell{Text: s} }

func texts(all ...string) (cells []Cell) {
	for _, s := range all {
		cells = append(cells, text(s))
	}
	return cells
}

func (c *composer) amount(y domain.Yen) Cell {
	return c.value(figure.Figure{Unit: figure.InYen, Value: json.Number(strconv.FormatInt(int64(y), 10))})
}

func isCategory(name figure.Name) bool {
	return strings.HasSuffix(string(name), ".category") || strings.HasSuffix(string(name), ".esr_category")
}

// value shows a figure's value, without naming or marking it.
func (c *composer) value(f figure.Figure) Cell {
	if isCategory(f.Name) {
		return text(c.Say(domain.Code("filing.category." + f.Value)))
	}
	if input, found := strings.CutPrefix(string(f.Name), "input."); found && f.Unit != figure.InYen {
		item, _, _ := strings.Cut(input, ".")
		spec, known := items.Find(domain.Item(item))
		if value, err := domain.ParseRatio(string(f.Value)); known && err == nil {
			return text(c.setting(spec.Kind, value))
		}
	}
	if value, known := exact(f.Value); known && f.Unit == figure.AsFactor {
		f.Value = json.Number(value.FloatString(factorDecimals))
		if c.printed() {
			f.Value = f.Value[:len(f.Value)-factorDecimals+printedDecimals]
		}
	}
	return Cell{Text: c.Format.Figure(f, c.Unit), Value: f.Value, Unit: f.Unit}
}

// factorDecimals is as many as a factor has at most, so padding to it changes no digit. A PDF cuts it to printedDecimals.
const factorDecimals, printedDecimals = 6, 3

// setting shows an entered setting, or a rule, as a person would write it.
func (c *composer) setting(kind items.Kind, value domain.Ratio) string {
	switch {
	case kind != items.Flag:
		return kind.Show(value)
	case value.IsZero():
		return c.Say("filing.no")
	}
	return c.Say("filing.yes")
}

// cell shows a figure of the base date. One that could not be derived says so,
// and one that does not apply is blank.
func (c *composer) cell(name figure.Name, deducted bool) Cell {
	f, ok := c.figures[name]
	switch {
	case !ok && c.absent[name]:
		return text(c.Say("filing.absent"))
	case !ok:
		return Cell{}
	case deducted:
		f.Value = negated(f.Value)
	}
	cell := c.value(f)
	cell.Figure, cell.Entered = name, f.Entered
	if f.Entered {
		cell.Text = c.Say("filing.entered_mark") + cell.Text
	}
	return cell
}

// earlier shows a figure at an earlier base date, or a blank if it had no value then.
// The cell names the figure only if it shows the very value that explain would.
func (c *composer) earlier(f figure.Figure, then results.Prior, deducted bool) Cell {
	f.Value = then.Figures[f.Name]
	if f.Value == "" {
		return Cell{}
	}
	if deducted {
		f.Value = negated(f.Value)
	}
	cell := c.value(f)
	if cell.Value == then.Figures[f.Name] {
		cell.Earlier, cell.EarlierDate = f.Name, then.AsOf
	}
	return cell
}

func negated(value json.Number) json.Number {
	if size, negative := strings.CutPrefix(string(value), "-"); negative || value == "0" {
		return json.Number(size)
	}
	return "-" + value
}

// change shows how far a figure has moved from an earlier value. It is taken
// before amounts are cut to the unit.
func (c *composer) change(f figure.Figure, earlier json.Number) Cell {
	now, known := exact(f.Value)
	then, knownThen := exact(earlier)
	if !known || !knownThen || isCategory(f.Name) {
		return Cell{}
	}
	moved := now.Sub(now, then)
	digits, _ := moved.FloatPrec()
	if f.Unit == figure.InPercent {
		digits = 1
	}
	f.Name, f.Value = "", json.Number(moved.FloatString(digits))
	cell := c.value(f)
	cell.Text = c.Change(cell.Value, f.Unit, c.Unit)
	if f.Unit == figure.InPercent {
		cell.Unit = figure.AsFactor // points
	}
	return cell
}

// phrase shows a figure within a sentence, so an amount has its unit. One too
// small for the unit is given in yen.
func (c *composer) phrase(f figure.Figure) string {
	y, err := f.Value.Int64()
	switch {
	case f.Unit != figure.InYen || err != nil:
		return c.value(f).Text
	case y == 0:
		return c.Say("filing.nothing")
	case c.options.InYen || domain.Yen(y)/c.Unit == 0:
		return c.Say("filing.amount_yen", domain.Text("amount", c.Yen(domain.Yen(y))))
	}
	return c.Say("filing.amount", domain.Text("amount", c.value(f).Text))
}

// bracketed returns text with remarks in brackets after it.
func (c *composer) bracketed(text string, remarks ...string) string {
	if len(remarks) == 0 {
		return text
	}
	return c.Say("filing.aside", domain.Text("text", text), domain.Text("aside", c.list(remarks)))
}

func (c *composer) list(items []string) string { return strings.Join(items, c.Say("domain.separator")) }

// sameYear reports whether the prior base date is in the same fiscal year.
func (c *composer) sameYear() bool { return c.Prior.AsOf.FiscalYear() == c.AsOf.FiscalYear() }

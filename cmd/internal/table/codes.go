package table

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

func sortedKeys[T any](m map[string]T) []string { return slices.Sorted(maps.Keys(m)) }

// codeKey is the form in which the user's codes are compared with the file's.
func codeKey(text string) string {
	for i := range len(text) {
		if text[i] >= 0x80 {
			return narrow(text)
		}
	}
	return text
}

// applyValues gives each column the constant and the translations that the user stated.
func (r *Reader) applyValues() {
	for _, column := range r.layout.Columns {
		f := r.Field(column.Name)
		if constant, ok := optionFor(r.options.Set, column); ok {
			if f.Present() {
				r.Refuse("table.set_present", domain.Text("column", column.Name), domain.Text("header", f.header))
			}
			constant = trim(constant)
			f.header, f.unit = column.Name, r.summary.Unit
			f.derive = func() string { return constant }
		}
		for _, key := range sortedKeys(r.options.Values) {
			if r.across.gives(column) {
				continue // the header was translated
			}
			if column.isCalled(key) || f.Present() && fold(key) == fold(f.header) && !r.isColumn(key) {
				f.translate(r.options.Values[key])
			}
		}
	}
	for _, key := range sortedKeys(r.options.Set) {
		if !r.isColumn(key) {
			r.refuseKey("set", key)
		}
	}
	for _, key := range sortedKeys(r.options.ColumnUnits) {
		if r.named(key) == nil {
			r.refuseKey("column-unit", key)
		}
	}
	for _, key := range sortedKeys(r.options.Values) {
		if f := r.named(key); f == nil || f.undeclared {
			r.refuseKey("value", key)
		}
	}
}

func (r *Reader) isColumn(name string) bool {
	return slices.ContainsFunc(r.layout.Columns, func(c Column) bool { return c.isCalled(name) })
}

// named returns the field that the user means by a column's name or a header, if the file has it.
func (r *Reader) named(name string) *Field {
	for _, column := range r.layout.Columns {
		if f := r.Field(column.Name); column.isCalled(name) && f.Present() {
			return f
		}
	}
	for _, f := range slices.Concat(r.fields, r.parts) {
		if f.Present() && fold(f.header) == fold(name) {
			return f
		}
	}
	return nil
}

func (r *Reader) refuseKey(option, key string) {
	var names []string
	for _, f := range r.fields {
		if !f.undeclared && (f.Present() || option == "set") {
			names = append(names, f.name)
		}
	}
	r.Refuse("table.bad_key", domain.Text("option", option), valueArg(key), domain.Text("choices", clip(strings.Join(names, ", "), 400)))
}

func (f *Field) translate(codes map[string]string) {
	if f.codes == nil {
		f.codes = map[string]string{}
	}
	for _, theirs := range sortedKeys(codes) {
		key := codeKey(trim(theirs))
		if earlier, given := f.codes[key]; given && earlier != trim(codes[theirs]) {
			f.reader.Refuse("table.code_twice", valueArg(theirs), domain.Text("column", f.name))
		}
		f.codes[key] = trim(codes[theirs])
		f.numbered = f.numbered || isDigits(key)
	}
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// isTranslated reports whether the user has said what the cell stands for.
func (f *Field) isTranslated() bool {
	_, ok := f.codes[codeKey(f.Written())]
	return ok
}

// hasStrayNumber reports whether the cell is a number that a company's own numbering lacks.
// It must not pass for the same number of ours, such as a prefecture's.
func (f *Field) hasStrayNumber() bool {
	return f.numbered && isDigits(codeKey(f.Written())) && !f.isTranslated()
}

// maxUnknownCodes bounds the codes that a refusal lists with their counts.
const maxUnknownCodes = 500

type codeInColumn struct{ column, code string }

// rowCount is a number of rows, and the sum of their main amounts.
type rowCount struct {
	rows int64
	sum  domain.Yen
}

func (c *rowCount) add(amount domain.Yen) {
	c.rows++
	if sum, err := c.sum.Add(amount); err == nil {
		c.sum = sum
	}
}

// noteUnknown counts the current row under a code that f's column does not know.
func (f *Field) noteUnknown(code string) {
	r := f.reader
	key := codeInColumn{f.name, code}
	if f.refusedRow == r.Row() || f.index < 0 || f.isTranslated() || r.unknown[key] == nil && len(r.unknown) == maxUnknownCodes {
		return
	}
	if r.unknown[key] == nil {
		key.code = strings.Clone(code)
		r.unknown[key] = new(rowCount)
	}
	r.unknown[key].add(r.mainAmount())
}

// unknownCodes lists each unknown code once, with its rows and their amount.
func (r *Reader) unknownCodes() (list []domain.Message) {
	keys := slices.SortedFunc(maps.Keys(r.unknown), func(a, b codeInColumn) int {
		return strings.Compare(a.column+"\n"+a.code, b.column+"\n"+b.code)
	})
	for _, key := range keys {
		code := domain.Code("table.unknown_code")
		args := []domain.Arg{valueArg(key.code), domain.Text("column", key.column), domain.Count("count", r.unknown[key].rows)}
		if r.mainField() != nil {
			code, args = "table.unknown_code_amount", append(args, domain.Value("amount", r.unknown[key].sum))
		}
		list = append(list, r.message(domain.Place{Column: r.Field(key.column).header}, code, args))
	}
	return list
}

// mainField returns the first column of amounts that a file must have, if there is one.
func (r *Reader) mainField() *Field {
	for _, f := range r.fields {
		if f.required && f.holdsAmounts() {
			return f
		}
	}
	return nil
}

func (f *Field) holdsAmounts() bool { return f.Present() && (f.money || f.tally.count > 0) }

// mainAmount returns the current row's amount in that column, or 0.
func (r *Reader) mainAmount() domain.Yen {
	if f := r.mainField(); f != nil {
		amount, _ := f.peek()
		return amount
	}
	return 0
}

// peek returns the cell as whole yen, if it is an amount. It records nothing.
func (f *Field) peek() (domain.Yen, bool) {
	text, unit := f.cell(), f.Unit()
	if text == "" {
		return 0, false
	}
	if byRow := f.reader.unitField; byRow != nil {
		u, _ := parseUnit(byRow.Written())
		unit = max(unit, u.yen)
	}
	if amount, ok := f.plainYen(text, unit); ok {
		return amount, true
	}
	n, problem := parseNumber(f.reader.leadMinus(text), f.reader.decimalMark())
	if problem != "" || n.scale(unit, true) != "" {
		return 0, false
	}
	return domain.Yen(new(big.Int).Quo(n.value.Num(), n.value.Denom()).Int64()), true
}

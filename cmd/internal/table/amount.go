package table

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// decimalMark returns the decimal mark of the file, or 0 if it is not yet known. Only
// files with semicolons come from places where it may be a comma.
func (r *Reader) decimalMark() byte {
	switch {
	case r.options.Decimal == "comma":
		return ','
	case r.options.Decimal == "point" || r.summary.Separator != ";":
		return '.'
	}
	return r.decimal
}

// findDecimalMark looks through the file for a number that shows the decimal mark.
func (r *Reader) findDecimalMark() {
	shows := func(cells []string) bool {
		return slices.ContainsFunc(r.fields, func(f *Field) bool {
			if f.undeclared && !f.used || uint(f.index) >= uint(len(cells)) || !strings.ContainsAny(cells[f.index], ".,") {
				return false
			}
			if n, problem := parseNumber(cells[f.index], 0); problem == "" {
				r.decimal = n.mark
			}
			return r.decimal != 0
		})
	}
	r.soughtDecimal = true
	if !shows(r.current.cells) {
		r.lookAhead(shows)
	}
}

// number reads text in the file's manner. For whole things, 7,000 needs no
// evidence: nobody writes them to three decimal places.
func (f *Field) number(text string, whole bool) (number, bool) {
	r := f.reader
	text = r.leadMinus(text)
	n, problem := parseNumber(text, r.decimalMark())
	if problem != "" && trailingMinus().MatchString(narrow(text)) {
		problem = "table.trailing_minus"
	}
	if problem == "" && n.twoWays && !r.soughtDecimal {
		r.findDecimalMark()
		n, problem = parseNumber(text, r.decimalMark())
	}
	if problem == "" && n.twoWays && (!whole || !n.value.IsInt() || strings.Contains(text, ".")) {
		problem = "table.unclear_decimal"
	}
	if problem != "" {
		f.Refuse(problem)
		return n, false
	}
	if r.decimal == 0 {
		r.decimal = n.mark
	}
	return n, true
}

var trailingMinus = lazy.Regexp(`^([\d,. ]*\d) ?([-+])$`)

// leadMinus moves the sign of 300- to the front, if the user has said that it is one.
func (r *Reader) leadMinus(text string) string {
	if r.options.Minus == "" {
		return text
	}
	return trailingMinus().ReplaceAllString(narrow(text), "$2$1")
}

// Yen returns an amount, scaled by the unit and cut to whole yen. It is at most domain.MaxAmount in size.
func (f *Field) Yen() domain.Yen {
	text, ok := f.filled()
	if !ok {
		return 0
	}
	unit := f.scale()
	amount, ok := f.plainYen(text, unit)
	if !ok {
		exact := f.amount(text, unit, false)
		if exact == nil {
			return 0
		}
		amount = f.cut(exact)
	}
	if f.reader.negated {
		f.tally.offset += 2 * amount
		amount = -amount
	}
	f.tally.add(amount)
	return amount
}

// computedFrom is the size from which a fraction is taken for the residue of a calculation. In a
// smaller amount it is likelier to show that the file is in thousands or millions.
const computedFrom = 1_000_000

// cut drops a fraction of a yen with a warning, unless the fraction puts the unit in doubt.
func (f *Field) cut(exact *big.Rat) domain.Yen {
	amount := domain.Yen(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64())
	switch {
	case exact.IsInt():
	case f.stated.yen == 0 && !f.reader.unitStated && amount.Abs() < computedFrom:
		f.Refuse("table.fraction_of_yen")
		return 0
	default:
		f.tally.inexact++
		f.Warn("table.fraction_cut")
	}
	return amount
}

// plainYen is the fast way through the usual spellings of an amount.
func (f *Field) plainYen(text string, unit domain.Yen) (domain.Yen, bool) {
	point := f.reader.decimalMark() == '.'
	n, ok := plainInteger(text, point)
	if !ok && point {
		n, ok = formattedInteger(text, unit == 1)
	}
	over, size := bits.Mul64(uint64(max(n, -n)), uint64(unit))
	return domain.Yen(n) * unit, ok && over == 0 && size <= uint64(domain.MaxAmount) && !f.isSplit(text)
}

// isSplit reports whether the cell looks like the 7 of a 7,000 that lacked its
// quotes, in a row that does not have the header's length.
func (f *Field) isSplit(text string) bool {
	r := f.reader
	cells := r.current.cells
	if len(cells) == len(r.header) || len(text) > 4 || f.index < 0 || f.index+1 >= len(cells) || r.summary.Separator != "," {
		return false
	}
	_, digits := plainInteger(cells[f.index+1], false)
	return digits && len(cells[f.index+1]) == 3
}

// amount reads any spelling of an amount exactly, or refuses it and returns nil.
func (f *Field) amount(text string, unit domain.Yen, modelled bool) *big.Rat {
	n, ok := f.number(text, unit == 1 && !modelled)
	problem := domain.Code("table.bad_number")
	if ok {
		problem = n.scale(unit, modelled)
	}
	if problem == "table.fraction_of_yen" { // which Yen sees to
		problem = ""
	}
	switch {
	case problem != "":
	case f.isSplit(text):
		problem = "table.split_number"
	case !modelled && unit == 1 && f.reader.options.Decimal == "" && f.reader.decimalMark() == '.' &&
		twoWaysForm().MatchString(text) && strings.Contains(text, "."):
		problem = "table.unclear_decimal" // 7.000
	}
	if problem != "" {
		f.Refuse(problem)
		return nil
	}
	if n.padded > 0 && (n.padded > 2 || n.capitalE) {
		f.Warn("table.exponent")
	}
	return n.value
}

// scale turns n into yen. An amount that names its own unit is not scaled again.
func (n number) scale(unit domain.Yen, modelled bool) domain.Code {
	switch {
	case n.percent:
		return "table.bad_number"
	case n.padded > 2 && (n.capitalE || !modelled):
		return "table.digits_lost"
	case n.yenWord:
	case unit != 1 && (n.yenSign || n.myriads):
		return "table.unit_twice"
	default:
		n.value.Mul(n.value, big.NewRat(int64(unit), 1))
	}
	if new(big.Rat).Abs(n.value).Cmp(big.NewRat(int64(domain.MaxAmount), 1)) > 0 {
		return "table.amount_too_large"
	} else if !modelled && !n.value.IsInt() {
		return "table.fraction_of_yen"
	}
	return ""
}

// ParseYen reads an amount as a cell may spell it, such as 1億2,000万円.
func ParseYen(text string) (domain.Yen, error) {
	n, problem := parseNumber(text, '.')
	if problem == "" {
		problem = n.scale(1, false)
	}
	if problem != "" {
		return 0, domain.Refuse(problem, valueArg(text))
	}
	return domain.Yen(n.value.Num().Int64()), nil
}

// Loss returns a modelled amount in yen, scaled by the unit. Unlike Yen it may
// have a fraction. It is the float nearest to the exact value.
func (f *Field) Loss() float64 {
	text, ok := f.filled()
	if !ok {
		return 0
	}
	unit := f.scale()
	digits, divisor, ok := plainDecimal(text)
	var loss float64
	if ok && (divisor == 1 || f.reader.decimalMark() == '.') && max(digits, -digits) < 1<<53/int64(unit) && !f.isSplit(text) {
		loss = float64(digits*int64(unit)) / float64(divisor)
	} else if exact := f.amount(text, unit, true); exact != nil {
		loss, _ = exact.Float64()
	}
	if f.reader.negated && loss != 0 {
		loss = -loss
	}
	whole := math.Trunc(loss)
	f.tally.add(domain.Yen(whole))
	if whole != loss {
		f.tally.fraction += loss - whole
		f.tally.inexact++
	}
	return loss
}

// Unit returns the yen that 1 stands for in this column.
func (f *Field) Unit() domain.Yen { return max(f.unit, 1) }

// Int returns a whole number. It is not scaled.
func (f *Field) Int() int64 {
	text, ok := f.filled()
	if !ok {
		return 0
	}
	if n, ok := plainInteger(text, false); ok {
		return n
	}
	for _, counter := range [...]string{"年", "回", "件"} {
		text = strings.TrimSuffix(text, counter)
	}
	n, ok := f.number(text, true)
	switch {
	case !ok:
	case n.padded > 2:
		f.Refuse("table.digits_lost")
	case n.percent || n.yenSign || n.yenWord || !n.value.IsInt() || !n.value.Num().IsInt64():
		f.Refuse("table.bad_integer")
	default:
		return n.value.Num().Int64()
	}
	return 0
}

// Float returns a finite measurement or rate. It is not scaled; 5% is 0.05.
func (f *Field) Float() float64 {
	text, ok := f.filled()
	if !ok {
		return 0
	}
	if digits, divisor, ok := plainDecimal(text); ok && !f.percent && (divisor == 1 || f.reader.decimalMark() == '.') {
		return float64(digits) / float64(divisor)
	}
	n, ok := f.measure(text)
	if !ok {
		return 0
	}
	value, _ := n.value.Float64()
	if math.IsInf(value, 0) {
		f.Refuse("table.bad_number")
		return 0
	}
	return value
}

// measure reads a number that is not money, under a header that may say (%).
func (f *Field) measure(text string) (number, bool) {
	n, ok := f.number(text, false)
	if ok && (n.yenSign || n.yenWord) {
		f.Refuse("table.not_money")
		return n, false
	}
	byRow := f.reader.unitField != nil && narrow(f.reader.unitField.cell()) == "%"
	if ok && !n.percent && (f.percent || byRow) {
		n.percent = true
		n.value.Quo(n.value, big.NewRat(100, 1))
	}
	return n, ok
}

// Ratio returns a rate or share from 0 to 1, written as 0.038, 3.8% or 19/500.
// A bare 3.8 is refused, since it may or may not mean per cent.
func (f *Field) Ratio() domain.Ratio {
	ratio, explicit := f.Exact()
	switch num, den := ratio.Terms(); {
	case num > den && !explicit:
		f.Refuse("table.unclear_ratio")
	case num < 0 || num > den:
		f.Refuse("table.ratio_range")
	default:
		return ratio
	}
	return domain.Ratio{}
}

// Exact returns any number exactly, without scaling, and whether it was written
// as a percentage or a fraction.
func (f *Field) Exact() (value domain.Ratio, asRatio bool) {
	text, ok := f.filled()
	if !ok {
		return value, false
	}
	if top, bottom, fraction := strings.Cut(narrow(text), "/"); fraction {
		num, okNum := plainInteger(trim(top), true)
		den, okDen := plainInteger(trim(bottom), true)
		if !okNum || !okDen || den <= 0 || f.percent {
			f.Refuse("table.bad_number")
			return value, false
		}
		return domain.Fraction(num, den), true
	}
	n, ok := f.measure(text)
	// Under （単位：百万円、％） a bare 0.5 may be half of one per cent, or a half.
	doubtful := ok && !n.percent && n.value.Sign() != 0 && (f.stated.ratesInPercent || f.reader.percentTitle)
	switch {
	case !ok:
	case doubtful:
		f.Refuse("table.percent_title")
	case n.padded > 2:
		f.Refuse("table.digits_lost")
	case !n.value.Num().IsInt64() || !n.value.Denom().IsInt64():
		f.Refuse("table.too_many_digits")
	default:
		return domain.Fraction(n.value.Num().Int64(), n.value.Denom().Int64()), n.percent
	}
	return value, false
}

package table

import (
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// number is a cell's exact value, and what its spelling says about it.
type number struct {
	value   *big.Rat
	percent bool // value is already divided by 100
	yenSign bool // ¥7,000, which may be only a cell format
	yenWord bool // 7,000円
	myriads bool // 1億2,000万
	// padded is the number of significant digits, if an exponent supplied zeros after them.
	padded int
	// capitalE marks E+, which is how spreadsheets write an exponent.
	capitalE bool
	// mark is the decimal mark that the spelling shows, or 0.
	mark byte
	// twoWays marks 1,234 or 1.234, when read without knowing the decimal mark.
	twoWays bool
}

// narrow maps full-width forms and the many minus signs to ASCII. It is not
// NFKC, which would turn 10² into 102.
func narrow(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case '！' <= r && r <= '～':
			return r - '！' + '!'
		case strings.ContainsRune("−‐‑‒–—―ーｰ", r):
			return '-'
		case r == '￥':
			return '¥'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, text)
}

var (
	exponentForm = lazy.Regexp(`^(\d+(?:[.,]\d*)?)([eE])([-+]?\d{1,3})$`)
	twoWaysForm  = lazy.Regexp(`^[1-9]\d{0,2}[.,]\d{3}$`)
	pointForm    = lazy.Regexp(`^(\d+|[1-9]\d{0,2}((,\d{3})+|( \d{3})+|('\d{3})+))?(\.\d*)?$`)
	commaForm    = lazy.Regexp(`^(\d+|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|('\d{3})+))(,\d+)?$`)
	digitsOnly   = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

// parseNumber reads a number whose decimal mark is '.' or ',', or with mark 0
// whichever fits, the point first. It returns the code of any problem.
func parseNumber(text string, mark byte) (n number, problem domain.Code) {
	body, negative, ok := n.stripSigns(narrow(text))
	switch {
	case !ok || len(body) > 80:
	case strings.ContainsAny(body, "十百千万億兆"):
		n.myriads = true
		n.value = n.readMyriads(body, mark)
	case exponentForm().MatchString(body):
		n.value = n.readExponent(exponentForm().FindStringSubmatch(body), mark)
	default:
		n.value = n.readDecimal(body, mark)
	}
	if n.value == nil || n.percent && (n.yenSign || n.yenWord || n.myriads) {
		return n, "table.bad_number"
	}
	if negative {
		n.value.Neg(n.value)
	}
	if n.percent {
		n.value.Quo(n.value, big.NewRat(100, 1))
	}
	return n, ""
}

// stripSigns takes off what stands around the digits. Each kind of sign may come once.
func (n *number) stripSigns(text string) (body string, negative, ok bool) {
	cut := func(cutter func(string, string) (string, bool), signs ...string) bool {
		for _, sign := range signs {
			if rest, found := cutter(text, sign); found {
				text = strings.TrimSpace(rest)
				return true
			}
		}
		return false
	}
	currency := func() {
		n.yenSign = n.yenSign || cut(strings.CutPrefix, "¥", `\`, "JPY", "JP¥") || cut(strings.CutSuffix, "JPY", "yen", "Yen", "¥")
		n.yenWord = n.yenWord || cut(strings.CutSuffix, "円")
	}
	text = strings.TrimSpace(text)
	currency()
	switch {
	case cut(strings.CutPrefix, "("):
		negative = true
		if !cut(strings.CutSuffix, ")") {
			return "", false, false
		}
	case cut(strings.CutPrefix, "-", "△", "▲"):
		negative = true
	default: // 7,000- is left to be refused, since in Japan that dash may only close a price
		cut(strings.CutPrefix, "+")
	}
	currency()
	n.percent = cut(strings.CutSuffix, "%")
	return text, negative, true
}

func (n *number) readDecimal(body string, mark byte) *big.Rat {
	n.twoWays = mark == 0 && twoWaysForm().MatchString(body)
	switch {
	case mark != ',' && pointForm().MatchString(body):
		mark = '.'
	case mark != '.' && commaForm().MatchString(body):
		mark = ','
	default:
		return nil
	}
	if !n.twoWays && strings.ContainsAny(body, ".,") {
		n.mark = mark
	}
	_, fraction, _ := strings.Cut(body, string(rune(mark)))
	digits, ok := new(big.Int).SetString(digitsOnly.Replace(body), 10)
	if !ok {
		return nil
	}
	return new(big.Rat).SetFrac(digits, power(len(fraction)))
}

func (n *number) readExponent(parts []string, mark byte) *big.Rat {
	mantissa := parts[1]
	if strings.Contains(mantissa, ",") {
		if mark == '.' {
			return nil
		}
		mark = ','
	} else {
		mark = '.'
	}
	value := n.readDecimal(mantissa, mark)
	if value == nil {
		return nil
	}
	exponent, _ := strconv.Atoi(parts[3])
	if exponent < 0 {
		return value.Quo(value, new(big.Rat).SetInt(power(-exponent)))
	}
	if _, fraction, _ := strings.Cut(mantissa, string(rune(mark))); exponent > len(fraction) {
		n.padded = len(strings.Trim(digitsOnly.Replace(mantissa), "0"))
		n.capitalE = parts[2] == "E" && parts[3][0] == '+'
	}
	return value.Mul(value, new(big.Rat).SetInt(power(exponent)))
}

// readMyriads reads 1億2,000万, 3千5百万 or 1,200百万. Each part must be smaller
// than the unit of the part before it.
func (n *number) readMyriads(body string, mark byte) *big.Rat {
	small := func(body string) *big.Rat {
		return sumParts(body, []string{"千", "百", "十"}, []int{3, 2, 1}, func(digits string) *big.Rat {
			return n.readDecimal(digits, max(mark, '.'))
		})
	}
	return sumParts(body, []string{"兆", "億", "万"}, []int{12, 8, 4}, small)
}

func sumParts(body string, units []string, powers []int, read func(string) *big.Rat) *big.Rat {
	sum := new(big.Rat)
	var bound *big.Rat
	add := func(text string, scale *big.Rat) bool {
		part := read(strings.TrimSpace(text))
		if part == nil || part.Mul(part, scale).Sign() < 0 || bound != nil && part.Cmp(bound) >= 0 {
			return false
		}
		sum.Add(sum, part)
		bound = scale
		return true
	}
	for i, name := range units {
		if part, rest, found := strings.Cut(body, name); found {
			body = rest
			if !add(part, new(big.Rat).SetInt(power(powers[i]))) {
				return nil
			}
		}
	}
	if (body != "" || bound == nil) && !add(body, big.NewRat(1, 1)) {
		return nil
	}
	return sum
}

func power(of int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(of)), nil) }

// plainInteger reads up to 18 digits, with a minus or without, and with commas
// in threes if grouped is set.
func plainInteger(text string, grouped bool) (n int64, ok bool) {
	digits := strings.TrimPrefix(text, "-")
	if len(digits) == 0 || len(digits) > 18 {
		return 0, false
	}
	commas := 0
	for i := range len(digits) {
		if d := digits[i] - '0'; d <= 9 {
			n = n*10 + int64(d)
		} else if digits[i] == ',' && grouped && n > 0 && (len(digits)-i)%4 == 0 {
			commas++
		} else {
			return 0, false
		}
	}
	if commas > 0 && (commas != len(digits)/4 || digits[0] == '0') {
		return 0, false
	}
	if len(digits) < len(text) {
		n = -n
	}
	return n, true
}

// formattedInteger reads a whole number as Excel's usual formats write it: after
// a triangle, before .00, and if money is set with the sign or word for yen.
func formattedInteger(text string, money bool) (n int64, ok bool) {
	negative := strings.HasPrefix(text, "△") || strings.HasPrefix(text, "▲")
	if negative {
		text = text[len("△"):]
	}
	if money {
		for _, sign := range [...]string{"¥", `\`, "￥"} {
			if rest, found := strings.CutPrefix(text, sign); found {
				text = rest
				break
			}
		}
		text = strings.TrimSuffix(text, "円")
	}
	n, ok = plainInteger(strings.TrimSuffix(text, ".00"), true)
	if negative {
		return -n, ok && text[0] != '-'
	}
	return n, ok
}

// plainDecimal reads up to 15 digits with one point among them. Both numbers
// are then exact as floats, so their quotient is correctly rounded.
func plainDecimal(text string) (digits, divisor int64, ok bool) {
	whole, fraction, _ := strings.Cut(text, ".")
	digits, ok = plainInteger(whole, false)
	if !ok || len(text) > 16 {
		return 0, 0, false
	}
	digits, divisor = max(digits, -digits), 1
	for i := range len(fraction) {
		d := fraction[i] - '0'
		if d > 9 {
			return 0, 0, false
		}
		digits, divisor = digits*10+int64(d), divisor*10
	}
	if text[0] == '-' {
		digits = -digits
	}
	return digits, divisor, true
}

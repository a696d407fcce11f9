package table

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// cellFormat is what a workbook's number format says about a cell's meaning.
type cellFormat struct {
	date, clock, percent bool
	// digits is the width to which 00000 pads a code.
	digits int
	// suffix is the unit that the number is in. If the format itself shows thousands or millions,
	// it is 円: the cell holds whole yen, whatever a title says of the unit.
	suffix string
	// shownIn is what the format divides by, if it does so without naming a unit.
	shownIn domain.Yen
	// negative is set if the format shows a positive number as a negative one.
	negative bool
}

// numbers turns a workbook's numeric cells into text.
type numbers struct {
	of     *Reader
	custom map[int]cellFormat
	// styles holds the number format of each cell style.
	styles []cellFormat
}

func (n *numbers) addFormat(id int, code string) {
	if n.custom == nil {
		n.custom = map[int]cellFormat{}
	}
	n.custom[id] = parseFormat(code)
}

func (n *numbers) addStyle(formatID int) {
	f, ok := n.custom[formatID]
	if !ok {
		f = builtInFormat(formatID)
	}
	n.styles = append(n.styles, f)
}

// builtInFormat follows ECMA-376 part 1, 18.8.30. The ids from 27 to 36 and 50
// to 58 are East Asian dates, such as those with an era.
func builtInFormat(id int) cellFormat {
	clock := 18 <= id && id <= 22 || id == 32 || id == 33 || 45 <= id && id <= 47
	return cellFormat{
		percent: id == 9 || id == 10,
		clock:   clock,
		date:    clock || 14 <= id && id <= 17 || 27 <= id && id <= 36 || 50 <= id && id <= 58,
	}
}

var (
	formatLiteral = lazy.Regexp(`"[^"]*"|\[[^\]]*\]|[\\_*!].|(?i)general|g/標準|e[-+]`)
	formatScaled  = lazy.Regexp(`[0#](,+)([^0#,]|$)`)
	// formatPoint is a point that is only drawn among the digits, as in 0"."0000, which shows tens of thousands.
	formatPoint  = lazy.Regexp(`[0#](?:"\."|[\\!]\.)([0#]+)`)
	formatLocale = lazy.Regexp(`\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?i)general|g/標準`)
	formatUnit   = lazy.Regexp(`(?i)[十百千]?[千万億兆]円?|円|\b(k|mm?|mn|bn|thousands?|millions?|billions?)\b`)
	formatDigits = lazy.Regexp(`[0#?][0#?,.]*`)
)

// parseFormat reads the section of a format that is for positive numbers.
func parseFormat(code string) (f cellFormat) {
	code, _, _ = strings.Cut(clip(code, 255), ";")
	bare := strings.TrimSpace(strings.ToLower(formatLiteral().ReplaceAllString(code, "")))
	f.clock = strings.ContainsAny(bare, "hs")
	f.date = f.clock || strings.ContainsAny(bare, "ymdge")
	f.percent = strings.Contains(bare, "%")
	divisor := 1.0
	if m := formatScaled().FindStringSubmatch(bare); m != nil {
		divisor = math.Pow(1000, float64(len(m[1])))
	}
	if m := formatPoint().FindStringSubmatch(code); m != nil {
		divisor *= math.Pow10(len(m[1]))
	} else if strings.Trim(bare, "0") == "" {
		f.digits = min(len(bare), 30)
	}
	shown := strings.NewReplacer(`"`, "", `\`, "", "!", "").Replace(formatLocale().ReplaceAllString(code, " $1 "))
	f.readWords(formatDigits().ReplaceAllString(shown, " 0 "), divisor)
	return f
}

// readWords takes the meaning of what is shown around the digits, for which shown has a 0.
// divisor is what the stored number is divided by before it is shown.
func (f *cellFormat) readWords(shown string, divisor float64) {
	shown = narrow(shown)
	before, after, digits := strings.Cut(shown, "0")
	f.negative = digits && (strings.ContainsAny(before, "△▲") || strings.TrimSpace(before) == "-" ||
		strings.TrimSpace(before) == "(" && strings.TrimSpace(after) == ")")
	word := formatUnit().FindString(shown)
	switch unit := scales[strings.TrimSuffix(strings.ToLower(word), "円")]; {
	case foreignIn(shown) != "":
		f.suffix = " " + foreignIn(shown) // so that it is not taken for yen
	case strings.Contains(shown, "%") && !f.percent:
		f.suffix = "%"
	case divisor > 1 && word == "":
		f.suffix, f.shownIn = "円", domain.Yen(min(divisor, float64(maxUnit)))
	case word != "":
		f.suffix = unitNames[float64(unit)/divisor]
		if f.suffix == "" {
			f.suffix = " " + word + "?" // which is no number
		}
	}
}

var unitNames = map[float64]string{
	1: "円", 100: "百円", 1e3: "千円", 1e4: "万円", 1e5: "十万円", 1e6: "百万円", 1e7: "千万円", 1e8: "億円", 1e9: "十億円", 1e12: "兆円",
}

// styledText is cellText for a cell of the given style.
func (n *numbers) styledText(stored string, style, column int) string {
	var f cellFormat
	if style >= 0 && style < len(n.styles) {
		f = n.styles[style]
	}
	return n.cellText(stored, f, column)
}

// cellText writes a numeric cell as text that means the same.
func (n *numbers) cellText(stored string, f cellFormat, column int) string {
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || !(math.Abs(value) < 1e40):
		return stored
	case f.date && value >= 0 && value < 2_900_000:
		return dateText(n.of.serialEpoch, value, f.clock)
	case f.percent:
		return decimalText(value*100) + "%"
	case math.Abs(value) >= math.Pow10(exactDigits): // its last digits are gone, and this form says so
		return strconv.FormatFloat(value, 'E', exactDigits-1, 64) + f.suffix
	}
	if _, whole := plainInteger(stored, false); !whole {
		stored = decimalText(value)
	}
	if f.negative && value != 0 {
		return shownNegative + stored
	}
	if value >= 0 && len(stored) < f.digits && !strings.Contains(stored, ".") {
		stored = strings.Repeat("0", f.digits-len(stored)) + stored
	}
	if f.shownIn != 0 && n.of.shownIn != nil {
		n.of.shownIn[column] = f.shownIn
	}
	return stored + f.suffix
}

// decimalText keeps the 15 digits that a spreadsheet shows, and so drops the
// binary noise in 0.038000000000000006.
func decimalText(value float64) string {
	if value != math.Trunc(value) {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', exactDigits, 64), 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func dateText(epoch domain.Date, serial float64, clock bool) string {
	if clock || serial != math.Trunc(serial) {
		return serialTime(epoch, serial).Format(time.DateTime)
	}
	return (epoch + domain.Date(serial)).String()
}

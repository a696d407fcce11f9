package table

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
)

// cellFormat is what a workbook's number format says about a cell's meaning.
type cellFormat struct {
	date, clock, percent bool
	// digits is the width to which 00000 pads a code.
	digits int
	// suffix is a unit that the format shows after the number. If the format
	// itself shows thousands or millions, it is 円: the cell holds whole yen,
	// whatever a title says of the unit.
	suffix string
}

func (w *workbook) readFormats(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := w.decode(part, &styles); err != nil {
		return err
	}
	custom := map[int]cellFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, ok := custom[style.ID]
		if !ok {
			f = builtInFormat(style.ID)
		}
		w.formats = append(w.formats, f)
	}
	return nil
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
	formatLiteral = pattern(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i)general|g/標準|e[-+]`)
	formatScaled  = pattern(`[0#],+([^0#,]|$)`)
	formatLocale  = pattern(`\[\$([^-\]]*)[^\]]*\]|_.`)
	formatUnit    = pattern(`[十百千]?[千万億兆]?円`)
)

func parseFormat(code string) (f cellFormat) {
	bare, _, _ := strings.Cut(strings.ToLower(formatLiteral().ReplaceAllString(code, "")), ";")
	bare = strings.TrimSpace(bare)
	f.clock = strings.ContainsAny(bare, "hs")
	f.date = f.clock || strings.ContainsAny(bare, "ymdge")
	f.percent = strings.Contains(bare, "%")
	if strings.Trim(bare, "0") == "" {
		f.digits = min(len(bare), 30)
	}
	switch shown := strings.NewReplacer(`"`, "", `\`, "").Replace(formatLocale().ReplaceAllString(code, " $1 ")); {
	case foreign().MatchString(shown):
		f.suffix = " " + foreign().FindString(shown) // so that it is not taken for yen
	case formatScaled().MatchString(bare):
		f.suffix = "円"
	case strings.Contains(shown, "%") && !f.percent:
		f.suffix = "%"
	default:
		f.suffix = formatUnit().FindString(shown)
	}
	return f
}

// cellText writes a numeric cell of the given style as text that means the same.
func (w *workbook) cellText(stored string, style int) string {
	var f cellFormat
	if style >= 0 && style < len(w.formats) {
		f = w.formats[style]
	}
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || !(math.Abs(value) < 1e40):
		return stored
	case f.date && value >= 0 && value < 2_900_000:
		return dateText(w.epoch, value, f.clock)
	case f.percent:
		return decimalText(value*100) + "%"
	}
	if _, whole := plainInteger(stored, false); !whole {
		stored = decimalText(value)
	}
	if value >= 0 && len(stored) < f.digits && !strings.Contains(stored, ".") {
		stored = strings.Repeat("0", f.digits-len(stored)) + stored
	}
	return stored + f.suffix
}

// decimalText keeps the 15 digits that a spreadsheet shows, and so drops the
// binary noise in 0.038000000000000006.
func decimalText(value float64) string {
	if value != math.Trunc(value) {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func dateText(epoch domain.Date, serial float64, clock bool) string {
	if clock || serial != math.Trunc(serial) {
		return serialTime(epoch, serial).Format(time.DateTime)
	}
	return (epoch + domain.Date(serial)).String()
}

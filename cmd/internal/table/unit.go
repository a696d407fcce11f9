package table

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

const maxUnit domain.Yen = 1_000_000_000_000

// unit is what a title or header says of the numbers below it.
type unit struct {
	yen     domain.Yen // 0 if it does not say
	percent bool
	// ratesInPercent is set by a list such as 百万円、％, which does not say which numbers are which.
	ratesInPercent bool
	second         domain.Yen // another unit of yen in the same list
	unknown        string     // a unit or currency that we cannot convert
}

var (
	scales = map[string]domain.Yen{
		"": 1, "百": 100, "千": 1e3, "万": 1e4, "十万": 1e5, "10万": 1e5, "百万": 1e6, "100万": 1e6, "千万": 1e7,
		"億": 1e8, "十億": 1e9, "10億": 1e9, "百億": 1e10, "千億": 1e11, "兆": 1e12,
		"000": 1e3, "000s": 1e3, "1000": 1e3, "k": 1e3, "thousand": 1e3, "thousands": 1e3,
		"m": 1e6, "mm": 1e6, "mn": 1e6, "mil": 1e6, "million": 1e6, "millions": 1e6, "1000000": 1e6,
		"oku": 1e8, "100million": 1e8, "100millions": 1e8, "hundredmillion": 1e8,
		"bn": 1e9, "billion": 1e9, "billions": 1e9, "trillion": 1e12, "trillions": 1e12,
	}
	unitLead    = lazy.Regexp(`^(金額単位|金額|単位|(all)?(amounts?|figures|values)(are)?|units?)?は?(in)?`)
	yenName     = lazy.Regexp(`(of)?(japanese)?(yen|jpy)|(日本)?円(単位)?`)
	foreignName = lazy.Regexp(`(?i)(?:^|[^a-z])(?:[km]|mm|mn)?(` + strings.ReplaceAll(currencyCodes, " ", "|") +
		`|dollars?|euros?|baht|yuan|rupees?)(?:[km]|mm|mn|bn)?(?:$|[^a-z])|` +
		`([$€£₩฿₹]|ドル|ユ[ー-]ロ|ポンド|人民元|ウォン|バ[ー-]ツ|ルピ[ー-]|ルピア|リンギット|外貨|現地通貨|原通貨)`)
	// notCurrency are words that only contain the name of one.
	notCurrency = lazy.Regexp(`(ミ|ハン|アイ|バン|サ|キャン|[ヌニハ][ー-])ドル`)
	// mayBeYen marks a title that names another currency, but perhaps only as what was converted.
	mayBeYen      = lazy.Regexp(`(?i)換算|含む|除く|convert|equivalent|includ|exclud`)
	camelCase     = lazy.Regexp(`([a-z])([A-Z]{3})`)
	currencyLabel = lazy.Regexp(`(?i)(?:通貨|currency|ccy)\s*[:=]\s*([^\s()]+)`)
	bracketed     = lazy.Regexp(`[(\[【〔<]([^()\[\]【】〔〕<>]*)[)\]】〕>]`)
	unitLabel     = lazy.Regexp(`(?i)(単位\s*[:は]|単位\s+|\bunits?\s*[:=])\s*([^()\[\]【】]+)`)
	unitList      = lazy.Regexp(`[、;/・]|,\s+|,(\D)`)
	notMoney      = lazy.Regexp(`^(件|件数|人|口|戸|棟|年|回|倍|税込み?|税抜き?)$`)
	rounding      = lazy.Regexp(`(未満|以下)(は|を)?(切り?捨て?|四捨五入)$`)
	unitPhrase    = lazy.Regexp(`(?i)\bin (thousand|million|billion)s?\b|\b(thousand|million|billion)s of (yen|jpy)\b|` +
		`(jpy|yen|¥) ?(thousand|million|billion|'000|mn|bn)s?\b|(^|[\s_は])[十百千]?[千万億兆]円(単位|で|$)`)
	// scaleWord finds talk of a unit, as opposed to a sum such as 100万円.
	scaleWord = lazy.Regexp(`(?i)(^|[^\d十百千万 ]) *([十百千]?[千万億兆]円|\b(thousand|million|billion|oku)s?\b|'000)|` +
		`(^|[^a-z\d ]|[a-z]{2} ) *[x×] ?1,?000|センエン|ｾﾝｴﾝ|マンエン|ﾏﾝｴﾝ|^10[0,]* ?([万億]?円|million yen|yen)$`)
	unitSuffix = lazy.Regexp(`(?i)([ _]*(jpy|yen|¥)[ _]?('?000s?|k|mm?|mn|mil|bn)|[ _]+(k|mm?|mn|bn)[ _]?(jpy|yen|¥)|[ _]+'000s?|` +
		`[ _]+(in[ _])?((jpy|yen)[ _])?(oku|thousands?|millions?|billions?|jpy|yen)([ _](jpy|yen))?|` +
		`[ _]*(単位 ?:? ?)?[十百千]?[千万億兆]?円|[ _]*%|[ _](pct|percent))$`)
	headerHint = lazy.Regexp(`(?i)^(必須|任意|西暦|和暦|年月日|度|required|optional|deg|degrees|km|jst|日本時間|[ymd]{2,4}([-/.]?[ymd]{2,4}){2})$`)
)

// currencyCodes are the ISO 4217 codes in which Japanese insurers commonly write business, less those that are also words.
const currencyCodes = "USD EUR GBP CNY CNH RMB AUD CAD CHF KRW SGD HKD " +
	"TWD THB MYR IDR PHP VND INR NZD SEK NOK DKK BRL MXN ZAR AED SAR PLN CZK"

// CurrencyIn returns the ISO code of another currency that a header names, or "".
func CurrencyIn(header string) string {
	code := strings.ToUpper(foreignIn(narrow(header)))
	if len(code) != 3 || !strings.Contains(currencyCodes, code) {
		return ""
	}
	return code
}

// foreignIn returns the name of another currency within text, or "".
func foreignIn(text string) string {
	text = camelCase().ReplaceAllString(notCurrency().ReplaceAllString(text, " "), "$1 $2")
	if m := foreignName().FindStringSubmatch(text); m != nil {
		return m[1] + m[2]
	}
	return ""
}

// splitUnits parts 件、千円 into its units, and keeps 1,000円 whole.
func splitUnits(text string) []string {
	return strings.Split(unitList().ReplaceAllString(text, "\n$1"), "\n")
}

// parseUnit reads text that is nothing but units, such as 百万円, 件、千円 or "in thousands of yen".
func parseUnit(text string) (all unit, ok bool) {
	parts := splitUnits(strings.ReplaceAll(text, "\n", " "))
	if len(parts) == 1 || foreignIn(text) != "" {
		return parseOneUnit(text)
	}
	inYen := false
	for _, part := range parts {
		switch u, known := parseOneUnit(part); {
		case notMoney().MatchString(unitLead().ReplaceAllString(fold(part), "")):
		case !known:
			return parseOneUnit(text)
		case u.percent:
			all.ratesInPercent = true
		case u.yen == 1 && !strings.Contains(part, "円"): // as in "JPY, millions"
			inYen = true
		case all.yen != 0 && all.yen != u.yen:
			all.second = u.yen
		default:
			all.yen = u.yen
		}
	}
	if inYen {
		all.yen = max(all.yen, 1)
	}
	return all, all != unit{}
}

func parseOneUnit(text string) (unit, bool) {
	folded := fold(text)
	switch {
	case foreignIn(text) != "":
		return unit{unknown: trim(text)}, true
	case folded == "pct" || folded == "percent" || (folded == "" || folded == "単位") && strings.ContainsAny(text, "%％"):
		return unit{percent: true}, true
	}
	scale := yenName().ReplaceAllString(unitLead().ReplaceAllString(folded, ""), "")
	yen, known := scales[scale]
	named := strings.ContainsAny(text, "¥￥円") || strings.Contains(folded, "yen") || strings.Contains(folded, "jpy")
	// A bare "m" may be metres, and a bare number anything.
	return unit{yen: yen}, known && (named || len(scale) > 2 && scale != "1000" && scale != "1000000")
}

// splitHeader parts a header into its name and its unit.
func splitHeader(header string) (name string, u unit) {
	name = bracketed().ReplaceAllStringFunc(norm.NFKC.String(header), func(part string) string {
		inner := trim(bracketed().FindStringSubmatch(part)[1])
		if found, ok := parseUnit(inner); ok {
			u = found
		} else if !headerHint().MatchString(inner) {
			return part
		}
		return ""
	})
	name = trim(name)
	if strings.ContainsAny(name, "$€£") {
		return name, unit{unknown: name}
	}
	if suffix := unitSuffix().FindString(name); suffix != name && u == (unit{}) {
		if found, ok := parseUnit(suffix); ok {
			return strings.TrimSuffix(name, suffix), found
		}
	}
	return name, u
}

// findUnitNote finds a statement of the unit within a title.
func findUnitNote(title string) (unit, bool) {
	if title == "" || len(title) > maxCellBytes {
		return unit{}, false
	}
	title = trim(norm.NFKC.String(title))
	if at := unitLabel().FindStringSubmatchIndex(title); at != nil && !strings.Contains(strings.ToLower(title), "business unit") {
		if u, ok := labelledUnit(title[:at[0]], trim(title[at[4]:at[5]])); ok {
			return u, true
		}
	}
	parts := bracketed().FindAllString(title, -1)
	if title != "" && (title[0] < '0' || title[0] > '9' || strings.HasSuffix(title, "単位")) { // a bare 100万円 may be a sum
		parts = append(parts, title)
	}
	for _, part := range parts {
		if u, ok := parseUnit(part); ok && !u.percent && (u.unknown == "" || !mayBeYen().MatchString(title)) {
			return u, true
		}
	}
	if m := currencyLabel().FindStringSubmatch(title); m != nil {
		if u, ok := parseUnit(m[1]); ok && u.yen > 1 {
			return u, true
		} else if u.yen == 0 && m[1] != "円貨" && m[1] != "邦貨" {
			return unit{unknown: m[1]}, true
		}
	}
	return parseUnit(strings.TrimSuffix(unitPhrase().FindString(title), "で"))
}

func isUnitNote(text string) bool {
	_, ok := findUnitNote(text)
	return ok
}

// labelledUnit reads the text after 単位：, which may go on to a date or a remark.
func labelledUnit(before, text string) (unit, bool) {
	if u, ok := parseUnit(rounding().ReplaceAllString(text, "")); ok {
		return unit{yen: u.yen, second: u.second, unknown: u.unknown, ratesInPercent: u.percent || u.ratesInPercent}, true
	}
	first, _, _ := strings.Cut(text, " ")
	for _, start := range []string{splitUnits(text)[0], first} {
		rest := strings.TrimPrefix(text, start)
		if u, ok := parseUnit(start); ok && u.yen != 0 && !scaleWord().MatchString(rest) && !strings.ContainsAny(rest, "円千万億%") {
			return u, true
		}
	}
	// 集計単位：支店 says how rows are grouped.
	grouping := strings.HasSuffix(before, "集計") || strings.HasSuffix(before, "作成") || strings.HasSuffix(before, "出力")
	return unit{unknown: text}, !notMoney().MatchString(text) && (!grouping || strings.ContainsAny(text, "円千万億"))
}

// startsAsNote tells （単位：千円） from a header such as 金額（単位：千円）.
func startsAsNote(cell string) bool {
	name, _ := splitHeader(cell)
	at := unitLabel().FindStringIndex(name)
	return name == "" || at != nil && at[0] == 0
}

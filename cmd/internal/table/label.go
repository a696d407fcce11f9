package table

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/internal/lazy"
)

// label is how surely a cell's words name a total.
type label int

const (
	noLabel       label = iota
	possibleTotal       // "Total loss" or 全社, which may as well describe a row of data
	namedTotal          // 火災計
	subtotal
	grandTotal
)

// isNotable is the quick test, on a cell of three bytes or more, for what may be a label or a ditto mark.
func isNotable(cell string) bool {
	n := len(cell)
	switch cell[:3] {
	case "合", "小", "総", "計", "全", "Tot", "TOT", "tot", "Sub", "SUB", "sub", "Gra", "GRA", "Ｔ":
		return true
	}
	switch cell[n-3:] {
	case "計", "額", "tal", "TAL", "als", "ALS", "Sum", "SUM", "sum", "All", "ALL", "all", "）", "】", "］", "＞", "〉", "》", "：", "＊", "　",
		"〃", "上", "同", "前", "左", "仝", "々", "″", "”", "↑", "tto", "do.":
		return true
	}
	switch cell[n-1] {
	case ')', ']', '>', ':', '*', ' ':
		return true
	}
	return false
}

func isDitto(cell string) bool {
	switch cell {
	case "〃", "同上", "同", "同前", "仝", "々", "″", "”", "↑", "ditto", "Ditto", "do.":
		return true
	}
	return false
}

var (
	grandLabel = lazy.Regexp(`^(合計|総計|総合計|合計額|合計金額|totals?|totalamount|grandtotals?|sum)$`)
	subLabel   = lazy.Regexp(`^(計|[中大累頁月日]計)$|(合計|小計|総計|集計|合計額|合計金額|subtotals?)$|^(合計|小計|総計|subtotal)`)
	// ordinaryWord ends in 計 without meaning a sum.
	ordinaryWord = lazy.Regexp(`[設会時家統生主推度]計$`)
	totalWord    = lazy.Regexp(`(?i)^\W*totals?\b|\btotals?\W*$`)
	everything   = []string{"all", "All", "ALL", "全社", "全体", "全店", "全国", "全種目", "総額"}
)

// labelOf knows 合計, 小計, 火災計, Total, "Fire subtotal" and their like.
func labelOf(cell string) label {
	cell = trim(cell)
	switch {
	case slices.Contains(everything, cell):
		return possibleTotal
	case len(cell) > 80, len(cell) > 3 && !strings.Contains(cell, "計") && !hasTotalsLetters(cell):
		return noLabel
	}
	if at := strings.IndexAny(cell, "(（"); at > 0 { // a remark, as in 合計（2件）
		return max(labelOfWords(cell[:at]), min(labelOfWords(cell[at:]), namedTotal))
	}
	return labelOfWords(cell)
}

func hasTotalsLetters(cell string) bool {
	return strings.Contains(cell, "otal") || strings.Contains(cell, "OTAL") || strings.ContainsAny(cell, "ｏＯ")
}

func labelOfWords(words string) label {
	switch folded := fold(words); {
	case grandLabel().MatchString(folded):
		return grandTotal
	case subLabel().MatchString(folded):
		return subtotal
	case strings.HasSuffix(folded, "計") && !ordinaryWord().MatchString(folded):
		return namedTotal
	case totalWord().MatchString(narrow(words)):
		return possibleTotal
	}
	return noLabel
}

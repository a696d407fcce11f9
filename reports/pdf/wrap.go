package pdf

import (
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/isewan/isewan/reports/chart"
)

// Kinsoku: the characters that may not begin a line, and those that may not end one.
const (
	neverFirst = "、。，．・：；？！）］｝〕〉》」』】’”ー～〜々ゝゞヽヾ…‥％ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ,.:;?!)]}%"
	neverLast  = "（［｛〔〈《「『【‘“￥¥△▲([{"
)

func japanese(r rune) bool { return r >= 0x2e80 }

// mayBreak reports whether a line may end between two characters.
func mayBreak(before, after rune) bool {
	switch {
	case after == ' ' || strings.ContainsRune(neverFirst, after) || strings.ContainsRune(neverLast, before):
		return false
	case unicode.IsDigit(before) && strings.ContainsRune("年月日円百千万億兆件", after):
		return false
	case (before == '年' || before == '月') && unicode.IsDigit(after), before == '第':
		return false
	case strings.ContainsRune("百千万億兆", before) && strings.ContainsRune("万億兆円", after):
		return false
	}
	return before == ' ' || japanese(before) || japanese(after) || before == '-' && unicode.IsLetter(after)
}

// withinDate reports whether a word is the day of an English date, whose month follows.
func withinDate(word, rest string) bool {
	if day := strings.TrimPrefix(word, "("); len(day) > len("31 ") || !unicode.IsDigit(rune(word[max(0, len(word)-2)])) {
		return false
	}
	month, _, _ := strings.Cut(rest, " ")
	_, err := time.Parse("January", month)
	return err == nil
}

// words splits text at every place where a line may end. Each keeps its trailing spaces.
func words(text string) (parts []string) {
	start, before := 0, rune(0)
	for i, r := range text {
		if i > 0 && mayBreak(before, r) && !withinDate(text[start:i], text[i:]) {
			parts = append(parts, text[start:i])
			start = i
		}
		before = r
	}
	return append(parts, text[start:])
}

// Japanese has no spaces, so a title is parted after one of phraseEnds, or before one of phraseStarts.
const (
	phraseEnds   = "の ・ ／ 、 ： ） うち による に対する 元受 正味 年間 政府"
	phraseStarts = "（ 累計 保険金 保険料 損害額 準備金 割合 負担 リスク 比率 ベース 回数 ポイント"
)

// phrases is words for a column's title, in which a Japanese word must not be broken either.
func phrases(text string) (parts []string) {
	ends, starts := strings.Fields(phraseEnds), strings.Fields(phraseStarts)
	rest := text
	for _, word := range words(text) {
		before := text[:len(text)-len(rest)]
		last, _ := utf8.DecodeLastRuneInString(before)
		parted := before == "" || last == ' ' || last == '-' ||
			slices.ContainsFunc(ends, func(end string) bool { return strings.HasSuffix(before, end) }) ||
			last != '再' && slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(rest, start) })
		if parted {
			parts = append(parts, word)
		} else {
			parts[len(parts)-1] += word
		}
		rest = rest[len(word):]
	}
	return parts
}

// wrap breaks text into printable lines no wider than width. Apart from spaces
// at their ends, the lines join back to the text.
//
// Lines are filled greedily. Each paragraph is cut into words at the places where
// mayBreak allows: after a space or a hyphen, and beside any Japanese character
// unless kinsoku forbids it or a number would lose its unit. A word joins the
// current line if it fits there without its trailing spaces, and otherwise starts
// the next. A word wider than a whole line is added a character at a time.
func (t *typeface) wrap(text string, font chart.Font, width float64) []string {
	return t.wrapAt(words, text, font, width)
}

func (t *typeface) wrapAt(words func(string) []string, text string, font chart.Font, width float64) (lines []string) {
	width += 0.01 // so that text fits a width that was measured from it
	for paragraph := range strings.SplitSeq(strings.ReplaceAll(text, "\r\n", "\n"), "\n") {
		line, used := "", 0.0
		add := func(part string) {
			if line != "" && used+t.width(strings.TrimRight(part, " "), font) > width {
				lines = append(lines, strings.TrimRight(line, " "))
				line, used = "", 0
			}
			line, used = line+part, used+t.width(part, font)
		}
		for _, word := range words(t.printable(paragraph)) {
			if t.width(strings.TrimRight(word, " "), font) <= width {
				add(word)
				continue
			}
			for _, part := range t.pieces(word, font, width) {
				add(part)
			}
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return lines
}

// pieces cuts what is too wide for a line into words, and a word that is too wide into characters.
func (t *typeface) pieces(text string, font chart.Font, width float64) (parts []string) {
	for _, word := range words(text) {
		if t.width(strings.TrimRight(word, " "), font) <= width {
			parts = append(parts, word)
		} else {
			parts = append(parts, strings.Split(word, "")...)
		}
	}
	return parts
}

// extent returns the width of text's widest word, and of its widest line if it
// is not wrapped.
func (t *typeface) extent(words func(string) []string, text string, font chart.Font) (word, line float64) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		paragraph = t.printable(paragraph)
		line = max(line, t.width(paragraph, font))
		for _, w := range words(paragraph) {
			word = max(word, t.width(strings.TrimRight(w, " "), font))
		}
	}
	return word, line
}

// shrunk returns font, made smaller if need be for text to fit on one line.
func (t *typeface) shrunk(text string, font chart.Font, width float64) chart.Font {
	if full := t.width(t.printable(text), font); full > width {
		font.Size *= width / full
	}
	return font
}

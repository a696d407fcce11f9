package pdf

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/templates"
)

// face measures the glyphs of one weight of the font. It is not safe for
// concurrent use.
type face struct {
	font     *sfnt.Font
	buffer   sfnt.Buffer
	advances map[rune]float64
}

var regularFont, boldFont = parsed(templates.RegularFont), parsed(templates.BoldFont)

func parsed(file string) func() *sfnt.Font {
	return sync.OnceValue(func() *sfnt.Font {
		f, err := sfnt.ParseReaderAt(strings.NewReader(file))
		if err != nil {
			panic(fmt.Sprintf("embedded font: %v", err))
		}
		return f
	})
}

const noGlyph = -1

// advance returns r's width in ems, or noGlyph. gofpdf cannot write a character
// beyond U+FFFF, even one that the font has.
func (f *face) advance(r rune) float64 {
	ems, known := f.advances[r]
	if known {
		return ems
	}
	ems = noGlyph
	if glyph, err := f.font.GlyphIndex(&f.buffer, r); err == nil && glyph != 0 && r < 0xffff && unicode.IsGraphic(r) {
		if width, err := f.font.GlyphAdvance(&f.buffer, glyph, fixed.I(1000), font.HintingNone); err == nil {
			ems = float64(width.Round()) / 1000
		}
	}
	f.advances[r] = ems
	return ems
}

// typeface is both weights, which cover the same characters.
type typeface struct{ regular, bold face }

func newTypeface() *typeface {
	return &typeface{
		regular: face{font: regularFont(), advances: map[rune]float64{}},
		bold:    face{font: boldFont(), advances: map[rune]float64{}},
	}
}

// width measures text that has been through printable.
func (t *typeface) width(text string, font chart.Font) (width float64) {
	f := &t.regular
	if font.Bold {
		f = &t.bold
	}
	for _, r := range text {
		width += max(f.advance(r), 0)
	}
	return width * font.Size
}

// equivalents replaces what the font cannot draw well. Its regular ≥ and ≤
// are swapped, which would reverse a formula, so the Japanese forms stand in.
var equivalents = map[rune]rune{'≥': '≧', '≤': '≦', '\t': ' '}

// printable returns text with each character that cannot be drawn replaced by
// its code, as [U+20BB7], so that nothing vanishes unseen. A letter and its
// combining mark, as in a file name from macOS, become the composed letter.
func (t *typeface) printable(text string) string {
	lacks := func(r rune) bool {
		return t.regular.advance(r) == noGlyph || equivalents[r] != 0 || unicode.Is(unicode.Mn, r)
	}
	if !strings.ContainsFunc(text, lacks) {
		return text
	}
	var out []rune
	for _, r := range text {
		if last := len(out) - 1; last >= 0 && unicode.Is(unicode.Mn, r) {
			if joined := []rune(norm.NFC.String(string([]rune{out[last], r}))); len(joined) == 1 && !lacks(joined[0]) {
				out[last] = joined[0]
				continue
			}
		}
		if !lacks(r) {
			out = append(out, r)
		} else if same, ok := equivalents[r]; ok {
			out = append(out, same)
		} else {
			out = append(out, []rune(fmt.Sprintf("[%U]", r))...)
		}
	}
	return string(out)
}

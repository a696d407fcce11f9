package table

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

type charset struct {
	name     string
	aliases  []string // folded
	mark     string
	wide     bool // ASCII is not itself
	encoding encoding.Encoding
}

var (
	utf8Set = &charset{name: "UTF-8", aliases: []string{"utf8sig", "ascii"}, mark: "\xef\xbb\xbf", encoding: xunicode.UTF8}
	cp932   = &charset{name: "CP932", aliases: []string{"shiftjis", "sjis", "windows31j", "ms932"}, encoding: japanese.ShiftJIS}
	eucJP   = &charset{name: "EUC-JP", aliases: []string{"euc"}, encoding: japanese.EUCJP}
	utf16LE = &charset{
		name: "UTF-16LE", aliases: []string{"utf16"}, mark: "\xff\xfe", wide: true,
		encoding: xunicode.UTF16(xunicode.LittleEndian, xunicode.IgnoreBOM),
	}
	utf16BE = &charset{name: "UTF-16BE", mark: "\xfe\xff", wide: true, encoding: xunicode.UTF16(xunicode.BigEndian, xunicode.IgnoreBOM)}

	// UTF-32LE comes before UTF-16LE, whose mark begins its own.
	charsets = []*charset{
		{name: "UTF-32LE", mark: "\xff\xfe\x00\x00", wide: true, encoding: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{name: "UTF-32BE", mark: "\x00\x00\xfe\xff", wide: true, encoding: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{name: "Windows-1252", aliases: []string{"cp1252", "latin1", "iso88591"}, encoding: charmap.Windows1252},
		utf8Set, cp932, eucJP, utf16LE, utf16BE,
	}
)

func charsetNamed(name string) *charset {
	name = fold(name)
	for _, set := range charsets {
		if name == fold(set.name) || slices.Contains(set.aliases, name) {
			return set
		}
	}
	return nil
}

// decode turns bad bytes into U+FFFD, for which rows are refused.
func (c *charset) decode(raw []byte) string {
	text, _ := c.encoding.NewDecoder().Bytes(raw) // these decoders never fail
	return string(text)
}

const chunkBytes = 256 << 10

// decoder yields a file as UTF-8, in chunks of whole lines. A file without a
// mark has no encoding until its first byte beyond ASCII, however late that is.
type decoder struct {
	from    io.Reader
	charset *charset
	raw     []byte // read, and not yet yielded
	ended   bool
	// damaged is set once any chunk holds U+FFFD or NUL.
	damaged bool
	// midLine is set while the text yielded so far lacks its last line ending.
	midLine bool
	// guess is the first text beyond ASCII, if nothing bears out the encoding chosen for it.
	guess string
}

func newDecoder(content *bufio.Reader, name string) *decoder {
	d := &decoder{from: content, charset: charsetNamed(name), raw: make([]byte, 0, chunkBytes)}
	start, _ := content.Peek(1024) // a failure to read comes again on the next read
	if i := slices.IndexFunc(charsets, func(set *charset) bool {
		return set.mark != "" && bytes.HasPrefix(start, []byte(set.mark))
	}); i >= 0 {
		d.charset = charsets[i]
		_, _ = content.Discard(len(d.charset.mark)) // just seen
	} else if d.charset == nil {
		d.charset = unmarkedUTF16(start)
	}
	if d.charset != nil && d.charset.wide {
		d.from = d.charset.encoding.NewDecoder().Reader(content)
	}
	return d
}

// unmarkedUTF16 knows UTF-16 by the zero half of its ASCII characters.
func unmarkedUTF16(start []byte) *charset {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := max(len(start)/16, 2); {
	case zeros[1] > enough+2*zeros[0]:
		return utf16LE
	case zeros[0] > enough+2*zeros[1]:
		return utf16BE
	}
	return nil
}

func (d *decoder) name() string {
	if d.charset == nil {
		return utf8Set.name
	}
	return d.charset.name
}

var errLongRow = errors.New("row too long")

// next returns one or more whole lines, or io.EOF.
func (d *decoder) next() (string, error) {
	end, err := d.fill()
	if err != nil {
		return "", err
	}
	text, err := d.convert(d.raw[:end])
	d.raw = d.raw[:copy(d.raw, d.raw[end:])]
	d.midLine = !strings.HasSuffix(text, "\n") && !strings.HasSuffix(text, "\r")
	d.damaged = d.damaged || isDamaged(text)
	return text, err
}

// fill reads until raw holds a whole line, and returns the end of the last.
// No encoding here uses CR or LF within a character.
func (d *decoder) fill() (int, error) {
	for {
		for !d.ended && len(d.raw) < cap(d.raw) {
			n, err := d.from.Read(d.raw[len(d.raw):cap(d.raw)])
			d.raw = d.raw[:len(d.raw)+n]
			d.ended = errors.Is(err, io.EOF)
			if err != nil && !d.ended {
				return 0, err
			}
		}
		if len(d.raw) == 0 {
			return 0, io.EOF
		} else if d.ended {
			return len(d.raw), nil
		}
		// A final CR may be half of CR LF.
		if end := bytes.LastIndexAny(bytes.TrimSuffix(d.raw, []byte("\r")), "\r\n"); end >= 0 {
			return end + 1, nil
		}
		if len(d.raw) > maxRowBytes {
			return 0, errLongRow
		}
		d.raw = slices.Grow(d.raw, chunkBytes)
	}
}

func (d *decoder) convert(raw []byte) (string, error) {
	if d.charset == nil {
		if isASCII(raw) {
			return string(raw), nil
		}
		d.charset = detect(raw)
		if d.charset == nil {
			return "", domain.Refuse("table.unclear_encoding")
		}
		if d.charset != utf8Set && !looksJapanese(raw, d.charset) {
			d.guess = firstBeyondASCII().FindString(d.charset.decode(raw))
		}
	}
	if d.charset.wide || d.charset == utf8Set && utf8.Valid(raw) {
		return string(raw), nil
	}
	return d.charset.decode(raw), nil
}

func isDamaged(text string) bool {
	return strings.IndexByte(text, 0) >= 0 || strings.IndexByte(text, 0xef) >= 0 && strings.Contains(text, "\ufffd")
}

func isASCII(raw []byte) bool {
	var bits uint64
	for ; len(raw) >= 8; raw = raw[8:] {
		bits |= binary.LittleEndian.Uint64(raw)
	}
	for _, b := range raw {
		bits |= uint64(b)
	}
	return bits&0x8080808080808080 == 0
}

// detect names the encoding of text that goes beyond ASCII, or returns nil if
// the text does not show it.
//
// Valid UTF-8 is UTF-8, and so is text in which good characters outnumber bad ones two to
// one. Otherwise the bytes are decoded as both CP932 and EUC-JP, and the one with fewer bad
// characters wins. Many sequences are valid in both, so a tie goes by what was spelt: words of
// the trade or full-width kana mean EUC-JP, as do half-width kana that no word could have.
// Text that could be Western, or that settles nothing, is left for the user to name.
func detect(raw []byte) *charset {
	if utf8.Valid(raw) {
		return utf8Set
	}
	if u := countLetters(utf8Set.decode(raw)); u.japanese+u.latin > 2*u.bad {
		return utf8Set // with some damage, which is refused by row
	}
	asSJIS, asEUC := cp932.decode(raw), eucJP.decode(raw)
	sjis, euc := countLetters(asSJIS), countLetters(asEUC)
	// EUC-JP's kanji can be CP932's half-width kana, but seldom spell words in them.
	spellsKana := sjis.halfWidth > 0 && !misspeltKana().MatchString(asSJIS)
	switch {
	case looksWestern(raw):
		return nil
	case sjis.bad < euc.bad && sjis.japanese >= sjis.halfWidth/4, sjis.bad == 0 && euc.bad > 0 && !hasKnownWord(asEUC):
		return cp932
	case euc.bad < sjis.bad, hasKnownWord(asEUC), euc.kana > 0 && !spellsKana:
		return eucJP
	case sjis.bad > 0:
		return cp932 // damaged either way
	case sjis.halfWidth > 0 && !spellsKana:
		return eucJP
	case sjis.halfWidth == 0 && euc.halfWidth == 0:
		return cp932 // such as 髙 alone: in EUC-JP these bytes are rare kanji or none
	}
	return nil
}

// misspeltKana finds half-width kana in an order that no word has: a mark or
// small letter first, or a voicing mark on a letter that takes none.
var misspeltKana = lazy.Regexp(`(^|[^ｦ-ﾟ])[｡｣､･ｧ-ｰ]|[^ｳｶ-ﾄﾊ-ﾎ]ﾞ|[^ﾊ-ﾎ]ﾟ`)

type letterCounts struct{ bad, japanese, kana, halfWidth, latin int }

func countLetters(text string) (c letterCounts) {
	for _, r := range text {
		switch {
		case r < utf8.RuneSelf:
		case r == utf8.RuneError:
			c.bad++
		case 0xff61 <= r && r <= 0xff9f:
			c.halfWidth++
		case unicode.In(r, unicode.Hiragana, unicode.Katakana):
			c.kana++
			c.japanese++
		case r >= 0x3000:
			c.japanese++
		case 0xc0 <= r && r <= 0xff:
			c.latin++
		}
	}
	return c
}

// looksWestern reports whether every byte beyond ASCII could be an accented
// letter within a word, as in Zürich, which CP932 would take for a rare kanji.
func looksWestern(raw []byte) bool {
	letter := func(i int) bool { return i >= 0 && i < len(raw) && 'a' <= raw[i]|0x20 && raw[i]|0x20 <= 'z' }
	for i, b := range raw {
		if b >= utf8.RuneSelf && (b < 0xc0 || !letter(i-1) && !letter(i+1)) {
			return false
		}
	}
	return true
}

var firstBeyondASCII = lazy.Regexp(`[^[:ascii:]]{1,20}`)

// looksJapanese tells Japanese from other code pages, whose bytes often make kanji too.
func looksJapanese(raw []byte, set *charset) bool {
	text := set.decode(raw)
	return countLetters(text).kana > 0 || hasKnownWord(text) ||
		set == cp932 && slices.ContainsFunc(raw, func(b byte) bool { return 0x88 <= b && b <= 0x98 }) // leads its common kanji
}

func hasKnownWord(text string) bool {
	return slices.ContainsFunc(strings.Fields("火災 地震 自動車 傷害 船舶 風水災 金額 保険 支払 損害 契約 東京 大阪 北海道 県 年 円"),
		func(word string) bool { return strings.Contains(text, word) })
}

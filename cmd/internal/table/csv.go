package table

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

var separatorLine = lazy.Regexp(`^"?(?i:sep)=([ -~\t])"?[,;\t]*(\r\n|\r|\n)`)

// openCSV takes the separator under which the header is best understood.
func (r *Reader) openCSV(start string) error {
	separators := ",\t;|"
	if line := separatorLine().FindStringSubmatch(start); line != nil {
		separators, start = line[1], start[len(line[0]):] // a spreadsheet gives this line no number
	}
	var best heading
	separator := separators[0]
	for i := range len(separators) {
		if r.stated.names != nil {
			var first record
			if (&csvSource{text: start, separator: separators[i]}).next(&first) == nil && len(first.cells) >= len(r.stated.names) {
				separator = separators[i]
				break
			}
			continue
		}
		// An error here comes again when the chosen separator is used.
		if found, _ := r.findHeading(&csvSource{text: start, separator: separators[i]}); found.beats(best) {
			best, separator = found, separators[i]
		}
		if best.fits() && best.matched > 1 {
			break
		}
	}
	r.summary.Format, r.summary.Separator = "csv", string(rune(separator))
	return r.start(&csvSource{text: start, more: r.text, separator: separator, header: &r.header})
}

// csvSource splits text as RFC 4180 does, at any of the three line endings.
// Its cells are slices of the text, so that a row costs no allocation; and
// unlike encoding/csv it counts blank rows, as a spreadsheet does.
type csvSource struct {
	text      string
	more      *decoder // nil if text is all there is
	separator byte
	row       int
	// header is the table's, once it is known.
	header *[]string
}

func (s *csvSource) next(into *record) error {
	s.row++
	into.row = s.row
	for {
		if s.text != "" {
			if end := s.split(into); end >= 0 {
				return s.take(into, end)
			}
		}
		if err := s.extend(); err != nil {
			return err
		}
	}
}

func (s *csvSource) take(into *record, end int) error {
	if end > maxRowBytes || len(into.cells) > maxColumns {
		return errLongRow
	}
	if s.more != nil && s.more.damaged && isDamaged(s.text[:end]) {
		into.flaw = "table.bad_bytes"
	}
	// The end-of-file mark of older systems may follow the last cell.
	if end == len(s.text) && s.text[end-1] == '\x1a' && len(into.cells) > 1 {
		last := &into.cells[len(into.cells)-1]
		*last = strings.TrimSuffix(*last, "\x1a")
	}
	s.text = s.text[end:]
	return nil
}

func (s *csvSource) extend() error {
	chunk, err := "", io.EOF
	if s.more != nil && len(s.text) <= maxRowBytes {
		chunk, err = s.more.next()
	}
	if errors.Is(err, io.EOF) && s.text != "" {
		return &domain.Fault{Kind: domain.Refused, Message: domain.Say("table.open_quote").At(domain.Place{Row: s.row})}
	}
	s.text += chunk
	return err
}

// split reads the first record of the text, and returns where the next begins,
// or -1 if a quotation is still open at the end of the text.
func (s *csvSource) split(into *record) int {
	text := s.text
	separator := s.separator
	cells := into.cells[:0]
	into.flaw = ""
	start := 0
	for at := 0; at < len(text); at += 8 {
		for marks := delimiters(text[at:], separator); marks != 0; marks &= marks - 1 {
			i := at + bits.TrailingZeros64(marks)/8
			switch c := text[i]; {
			case c == separator:
				cells = append(cells, text[start:i])
				start = i + 1
			case c == '\n' || c == '\r':
				into.cells = append(cells, text[start:i])
				return afterLineEnd(text, i)
			case c == '"' && strings.TrimLeft(text[start:i], " ") == "":
				return s.splitQuoted(into, cells, start)
			}
		}
	}
	into.cells = append(cells, text[start:])
	return len(text)
}

// delimiters looks at eight bytes of text at once. It sets the top bit of each
// that is the separator or comes before # in ASCII, as quotes and line ends do.
//
// Adding 0x7f to the low seven bits of a byte carries into its top bit unless they are all
// zero, and never into the next byte. So after an exclusive or with the separator, the top
// bit stays clear only where the separator was. Adding 0x80-'#' likewise leaves it clear only
// below #. A byte beyond ASCII has the bit set already. The caller checks each byte so marked.
func delimiters(text string, separator byte) uint64 {
	if len(text) < 8 {
		text += "\xff\xff\xff\xff\xff\xff\xff"
	}
	const each, low = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	word := binary.LittleEndian.Uint64([]byte(text[:8]))
	other := word ^ each*uint64(separator)
	return ^((other&low + low | other) & (word&low + each*(0x80-'#') | word)) &^ low
}

// splitQuoted goes on from the cell at i, where some cells are in quotes.
func (s *csvSource) splitQuoted(into *record, cells []string, i int) int {
	text := s.text
	for ; ; i++ {
		start := i
		for i < len(text) && text[i] == ' ' && s.separator != ' ' {
			i++
		}
		cell, quoted := "", i < len(text) && text[i] == '"'
		if quoted {
			var length int
			cell, length = unquote(text[i:])
			if length < 0 {
				return -1
			}
			i += length
			start = i
		}
		for i < len(text) && text[i] != s.separator && text[i] != '\n' && text[i] != '\r' {
			i++
		}
		if !quoted {
			cell = text[start:i]
		} else if i > start && strings.Trim(text[start:i], " \t\x1a") != "" {
			into.flaw = "table.stray_quote"
		} else if s.swallowsRows(cell) {
			into.flaw = "table.swallowed_rows"
		}
		cells = append(cells, cell)
		if i == len(text) || text[i] != s.separator {
			into.cells = cells
			return afterLineEnd(text, i)
		}
	}
}

// swallowsRows reports whether a quoted cell has just the separators and line breaks of whole
// rows, as it does when two stray quotation marks pair up.
func (s *csvSource) swallowsRows(cell string) bool {
	if s.header == nil || len(*s.header) < 3 || len(cell) < len(*s.header) || strings.IndexByte(cell, '\n') < 0 {
		return false
	}
	separators := strings.Count(cell, string(rune(s.separator)))
	rows := strings.Count(cell, "\n")
	return separators >= rows*(len(*s.header)-1)
}

// unquote returns the quotation that begins text and its length there, or -1.
func unquote(text string) (string, int) {
	doubled := false
	for i := 1; ; i++ {
		n := strings.IndexByte(text[i:], '"')
		if n < 0 {
			return "", -1
		}
		i += n + 1
		if i < len(text) && text[i] == '"' {
			doubled = true
		} else if doubled {
			return strings.ReplaceAll(text[1:i-1], `""`, `"`), i
		} else {
			return text[1 : i-1], i
		}
	}
}

func afterLineEnd(text string, i int) int {
	if i+1 < len(text) && text[i] == '\r' && text[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(text))
}

package table

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/isewan/isewan/domain"
)

// statedLayout is the user's description of a file that has no header.
type statedLayout struct {
	names []string
	// widths is nil unless the file is of fixed width.
	widths []int
}

// parseLayout reads effective:8,claim:10,-:4,amount:12, or the same without widths. A dash is a column to pass over.
func parseLayout(text string) (layout statedLayout, ok bool) {
	if text == "" {
		return layout, true
	}
	total := 0
	for part := range strings.SplitSeq(narrow(text), ",") {
		name, digits, sized := strings.Cut(part, ":")
		layout.names = append(layout.names, trim(name))
		if sized {
			width, err := strconv.Atoi(trim(digits))
			if err != nil || width < 1 || width > maxRowBytes-total {
				return layout, false
			}
			layout.widths, total = append(layout.widths, width), total+width
		}
	}
	return layout, len(layout.names) <= maxColumns && (layout.widths == nil || len(layout.widths) == len(layout.names))
}

// fixedSource cuts lines at stated widths.
type fixedSource struct {
	text   string
	more   *decoder
	widths []int
	total  int
	row    int
}

func (r *Reader) openFixed(start string) error {
	r.summary.Format = "fixed"
	s := &fixedSource{text: start, more: r.text, widths: r.stated.widths}
	for _, width := range s.widths {
		s.total += width
	}
	return r.start(s)
}

func (s *fixedSource) next(into *record) (err error) {
	for s.text == "" {
		s.text, err = s.more.next()
		if err != nil {
			return err
		}
	}
	end := strings.IndexAny(s.text, "\r\n")
	if end < 0 {
		end = len(s.text)
	}
	line := strings.TrimSuffix(s.text[:end], "\x1a")
	s.text = s.text[afterLineEnd(s.text, end):]
	s.row++
	into.row, into.cells = s.row, into.cells[:0]
	into.flaw = s.cut(line, into)
	return nil
}

// cut counts a full-width character as two, as CP932 does; but it counts bytes if only those fit the layout.
func (s *fixedSource) cut(line string, into *record) domain.Code {
	if s.more.damaged && isDamaged(line) {
		return "table.bad_bytes"
	}
	inBytes := len(line) == s.total && s.more.name() == "UTF-8"
	for _, width := range s.widths {
		end := 0
		for width > 0 && end < len(line) {
			char, size := utf8.DecodeRuneInString(line[end:])
			end += size
			switch {
			case inBytes:
				width -= size
			case size == 1 || '｡' <= char && char <= 'ﾟ':
				width--
			default:
				width -= 2
			}
		}
		// Spaces may have been trimmed from the line's end, but what is left of a number would pass for a smaller one.
		if width < 0 || width > 0 && isDigits(strings.TrimLeft(line[:end], " -+")) {
			return "table.bad_width"
		}
		into.cells, line = append(into.cells, trim(line[:end])), line[end:]
	}
	if !isBlank(line) {
		return "table.bad_width"
	}
	return ""
}

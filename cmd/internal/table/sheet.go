package table

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
)

// xmlStream is the XML of one part of a workbook.
type xmlStream struct {
	*xml.Decoder
	content *meteredReader
	size    int64
	bound   io.LimitedReader
}

// token returns the next token, which must be of a bounded size.
func (s *xmlStream) token() (xml.Token, error) {
	s.bound.N = 2 * maxRowBytes
	token, err := s.RawToken()
	if s.bound.N == 0 {
		return nil, errLongRow
	}
	return token, err
}

// inner is token within an element, where the part must not end.
func (s *xmlStream) inner() (xml.Token, error) {
	token, err := s.token()
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

// seek passes the start of the next element of that name.
func (s *xmlStream) seek(name string) error {
	for {
		token, err := s.token()
		if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == name {
			return err
		}
	}
}

// cellContent reads to the end of a cell or shared string. Furigana is left out.
func (s *xmlStream) cellContent() (text string, valued, formula bool, err error) {
	var content strings.Builder
	var element string
	furigana := false
	for depth := 1; depth > 0; {
		token, err := s.inner()
		switch token := token.(type) {
		case xml.StartElement:
			depth, element = depth+1, token.Name.Local
			valued = valued || element == "v" || element == "t"
			formula = formula || element == "f"
			furigana = furigana || element == "rPh"
		case xml.EndElement:
			depth--
			element = ""
			furigana = furigana && token.Name.Local != "rPh"
		case xml.CharData:
			if element == "v" || element == "t" && !furigana {
				content.Write(token)
			}
		}
		if err != nil {
			return "", false, false, err
		} else if content.Len() > maxRowBytes {
			return "", false, false, errLongRow
		}
	}
	return unescape(content.String()), valued, formula, nil
}

var escapedCharacter = pattern(`_x[0-9A-Fa-f]{4}_`)

// unescape undoes the _x000D_ by which workbooks hold control characters.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter().ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// sheetSource yields a sheet's rows, with each cell spelled as a text file would.
type sheetSource struct {
	book *workbook
	*xmlStream
	row    int
	column int // of the last cell, from 1
	bytes  int // of the row so far
	ended  bool
	// live is set for the sheet that is being read, as opposed to looked at.
	live bool
}

func (w *workbook) rows(s sheet) (*sheetSource, error) {
	tokens, err := w.tokens(s.part, maxUnpackedBytes)
	if err != nil {
		return nil, err
	}
	err = tokens.seek("sheetData")
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return &sheetSource{book: w, xmlStream: tokens}, err
}

func (s *sheetSource) next(into *record) error {
	into.cells, into.flaw = into.cells[:0], ""
	s.column, s.bytes = 0, 0
	for !s.ended {
		token, err := s.inner()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			switch token.Name.Local {
			case "row":
				s.startRow(token)
			case "c":
				if err := s.readCell(token, into); err != nil {
					return err
				}
			}
		case xml.EndElement:
			into.row = s.row
			if token.Name.Local == "row" {
				return nil
			}
			s.ended = token.Name.Local == "sheetData"
		}
	}
	for { // to the end of the part, where its checksum comes
		token, err := s.token()
		if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && s.live && start.Name.Local == "mergeCell" {
			s.book.reader.noteMerge(attribute(start, "ref"))
		}
	}
}

// merge is a cell merged over several rows, of which only the first holds its value.
type merge struct {
	ref         string
	row, column int
}

func (r *Reader) noteMerge(ref string) {
	from, to, _ := strings.Cut(ref, ":")
	column, top, badFrom := excelize.CellNameToCoordinates(from)
	_, bottom, badTo := excelize.CellNameToCoordinates(to)
	read := slices.ContainsFunc(r.fields, func(f *Field) bool { return f.index == column-1 && (f.used || !f.undeclared) })
	if badFrom == nil && badTo == nil && read && bottom > top && top > r.summary.HeaderRow && len(r.merges) < maxFaults {
		r.merges = append(r.merges, merge{clip(ref, 30), top, column - 1})
	}
}

// checkMerges refuses a value that is shown beside several rows of data. A name
// would be meant for each of them, and an amount for only one.
func (r *Reader) checkMerges() {
	for _, m := range r.merges {
		if m.row < r.lastDataRow {
			r.refuseAt(domain.Place{Row: m.row, Column: r.headerAt(m.column)}, "table.merged_rows", domain.Text("cells", m.ref))
		}
	}
}

func (s *sheetSource) startRow(row xml.StartElement) {
	s.row = max(atoi(attribute(row, "r")), s.row+1)
	if r := s.book.reader; s.live {
		if isTrue(attribute(row, "hidden")) {
			r.warnAt(domain.Place{Row: s.row}, "table.hidden_row")
		}
		if s.row%1024 == 0 {
			progress.Report(r.ctx, "table.reading_sheet", s.content.done, s.size)
		}
	}
}

func (s *sheetSource) readCell(cell xml.StartElement, into *record) error {
	column := s.column + 1
	if name := attribute(cell, "r"); name != "" {
		var err error
		column, err = excelize.ColumnNameToNumber(strings.TrimRight(name, "0123456789"))
		if err != nil {
			return err
		}
	}
	if column <= s.column || column > maxColumns {
		return errors.New("cells out of order")
	}
	text, valued, formula, err := s.cellContent()
	if err != nil {
		return err
	}
	switch kind := attribute(cell, "t"); {
	case formula && (!valued || text == "" && kind != "str"):
		text = uncalculated
	case text == "":
	case kind == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(s.book.shared) {
			return errors.New("no shared string " + text)
		}
		text = s.book.shared[i]
	case kind == "b":
		text = strconv.FormatBool(isTrue(text))
	case kind == "" || kind == "n":
		text = s.book.cellText(text, atoi(attribute(cell, "s")))
	}
	s.column, s.bytes = column, s.bytes+len(text)
	if s.bytes > maxRowBytes {
		return errLongRow
	} else if text == "" { // only formatted, as whole rows often are
		return nil
	}
	for len(into.cells) < column-1 {
		into.cells = append(into.cells, "")
	}
	into.cells = append(into.cells, text)
	return nil
}

package table

import (
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/internal/lazy"
)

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
			if element == "is" { // some programs write the value both ways
				content.Reset()
			}
			valued = valued || element == "v" || element == "t"
			formula = formula || element == "f"
			furigana = furigana || element == "rPh"
		case xml.EndElement:
			depth--
			element = ""
			furigana = furigana && token.Name.Local != "rPh"
		case xml.CharData:
			if element == "v" && content.Len() == 0 || element == "t" && !furigana {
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

var escapedCharacter = lazy.Regexp(`_x[0-9A-Fa-f]{4}_`)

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

func (w *workbook) rows(part string, live bool) (source, error) {
	tokens, err := w.tokens(part, maxUnpackedBytes)
	if err != nil {
		return nil, err
	}
	err = tokens.seek("sheetData")
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return &sheetSource{book: w, xmlStream: tokens, live: live}, err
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
	return io.EOF
}

func (s *sheetSource) startRow(row xml.StartElement) {
	s.row = max(atoi(attribute(row, "r")), s.row+1)
	if r := s.book.reader; s.live {
		if isTrue(attribute(row, "hidden")) {
			r.noteHiddenRow(s.row)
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
	case formula && (!valued || text == "" && kind != "str" || s.book.isPlaceholder(text, kind)):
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
		text = s.book.styledText(text, atoi(attribute(cell, "s")), column-1)
	}
	s.column, s.bytes = column, s.bytes+len(text)
	if s.bytes > maxRowBytes {
		return errLongRow
	} else if text == "" { // only formatted, as whole rows often are
		return nil
	}
	into.put(column-1, text)
	return nil
}

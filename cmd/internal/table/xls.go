package table

import (
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/richardlehane/mscfb"

	"github.com/isewan/isewan/domain"
)

// maxOldWorkbookBytes bounds an xls file, which is held in memory. Its sheets have at most 65,536 rows.
const maxOldWorkbookBytes = 64 << 20

// oldWorkbook is an Excel 97–2003 file. A library opens its container; none that is kept reads its records.
type oldWorkbook struct {
	numbers
	shared []string
	sheets []*keptSheet
	// starts has each sheet by the offset of its records.
	starts map[int]*keptSheet
	kept   *spool
}

func (r *Reader) openXLS(content io.Reader) error {
	r.summary.Format, r.serialEpoch = "xls", epoch1900
	whole, err := r.keepWhole(content, maxOldWorkbookBytes)
	if err != nil {
		return err
	}
	records, err := workbookStream(whole)
	if err != nil {
		return err
	}
	return r.readRecords(records)
}

// workbookStream returns the records in a compound file, or names what the file holds instead.
func workbookStream(whole *io.SectionReader) ([]byte, error) {
	container, err := mscfb.New(whole)
	if err != nil {
		return nil, domain.Refuse("table.old_workbook")
	}
	for _, entry := range container.File {
		switch name := entry.Name; {
		case len(entry.Path) > 0:
		case name == "EncryptedPackage":
			return nil, domain.Refuse("table.password")
		case name == "WordDocument":
			return nil, otherFormat("Word")
		case name == "Workbook" && entry.Size >= 0 && entry.Size <= whole.Size():
			records := make([]byte, entry.Size)
			_, err = io.ReadFull(entry, records)
			return records, err
		}
	}
	return nil, domain.Refuse("table.old_workbook")
}

func (r *Reader) readRecords(records []byte) error {
	w := &oldWorkbook{numbers: numbers{of: r}, starts: map[int]*keptSheet{}, kept: r.newSpool()}
	end, err := eachRecord(records, w.readGlobal)
	if err != nil {
		return err
	}
	for _, start := range slices.Sorted(maps.Keys(w.starts)) {
		if start < end || start > len(records) {
			return errBIFF
		}
		length, err := w.readSheet(w.starts[start], records[start:])
		if err != nil {
			return err
		}
		end = start + length
	}
	kept, err := w.kept.contents()
	if err != nil {
		return err
	}
	var sheets []sheet
	for _, s := range w.sheets {
		sheets = append(sheets, s.sheet(r, kept, nil))
	}
	return r.readSheets(sheets)
}

// eachRecord visits the records from one that begins a part to the one that ends it, and returns
// their length. It passes over parts within, such as charts.
func eachRecord(records []byte, visit func(*biffRecord) error) (int, error) {
	rest := records
	for depth := 0; ; {
		rec, after, err := cutRecord(rest)
		if err != nil {
			return 0, err
		}
		rest = after
		switch {
		case depth == 0 && (rec.kind != biffBegin || rec.int(2) != biff8):
			return 0, domain.Refuse("table.old_workbook")
		case rec.kind == biffBegin:
			depth++
		case rec.kind == biffEnd && depth == 1:
			return len(records) - len(rest), nil
		case rec.kind == biffEnd:
			depth--
		case depth == 1:
			if err := visit(rec); err != nil {
				return 0, err
			} else if rec.short {
				return 0, errBIFF
			}
		}
	}
}

func (w *oldWorkbook) readGlobal(rec *biffRecord) error {
	switch rec.kind {
	case biffPassword:
		return domain.Refuse("table.password")
	case biffDate1904:
		w.of.serialEpoch = epochOf(rec.int(2) == 1)
	case biffFormat:
		id := rec.int(2)
		w.addFormat(id, rec.text(rec.int(2)))
	case biffStyle:
		rec.skip(2)
		w.addStyle(rec.int(2))
	case biffSharedTable:
		rec.skip(4)
		for count := rec.int(4); count > 0 && !rec.short; count-- {
			w.shared = append(w.shared, rec.text(rec.int(2)))
		}
	case biffSheet:
		start := rec.int(4)
		s := &keptSheet{hidden: rec.byte()&3 != 0}
		isWorksheet := rec.byte() == 0
		s.name = rec.text(rec.int(1))
		if isWorksheet && len(w.sheets) < maxSheets {
			w.sheets, w.starts[start] = append(w.sheets, s), s
		}
	}
	return nil
}

// oldSheet gathers a sheet's cells, which need not come in order.
type oldSheet struct {
	*oldWorkbook
	*keptSheet
	rows     map[int]*record
	isHidden map[int]bool
	// row and column are those of the last cell. A formula's text comes in a later record.
	row, column int
}

func (w *oldWorkbook) readSheet(into *keptSheet, records []byte) (int, error) {
	s := &oldSheet{oldWorkbook: w, keptSheet: into.begin(w.of, w.kept), rows: map[int]*record{}, isHidden: map[int]bool{}}
	length, err := eachRecord(records, s.read)
	for _, row := range slices.Sorted(maps.Keys(s.rows)) {
		if err == nil {
			err = into.keep(w.kept, s.rows[row], s.isHidden[row])
		}
	}
	return length, err
}

func (s *oldSheet) read(rec *biffRecord) error {
	switch rec.kind {
	case biffNumber, biffShortNumber, biffShortRun, biffSharedLabel, biffLabel, biffRichLabel, biffBoolOrError, biffFormula:
		s.row = rec.int(2) + 1
		s.column = rec.int(2)
		return s.readCell(rec)
	case biffResult:
		return s.put(rec.text(rec.int(2)))
	case biffRow:
		const hidden = 0x20
		row := rec.int(2) + 1
		rec.skip(10)
		s.isHidden[row] = rec.byte()&hidden != 0
	case biffMerges:
		for count := rec.int(2); count > 0 && !rec.short; count-- {
			if err := s.addMerge(merge{top: rec.int(2) + 1, bottom: rec.int(2) + 1, left: rec.int(2), right: rec.int(2)}); err != nil {
				return err
			}
		}
	case biffHeader, biffFooter:
		if rec.left() > 2 {
			s.addPrintHeader(rec.text(rec.int(2)))
		}
	case biffTextBox: // or a comment; the text is in the second piece
		rec.skip(10)
		if length := rec.int(2); length > 0 && len(rec.pieces) > 1 {
			rec.pieces = rec.pieces[1:]
			s.comments = addText(s.comments, rec.text(length))
		}
	}
	return nil
}

func (s *oldSheet) readCell(rec *biffRecord) error {
	style := rec.int(2)
	switch rec.kind {
	case biffNumber:
		return s.putNumber(math.Float64frombits(rec.bits(8)), style)
	case biffShortNumber:
		return s.putNumber(rec.shortNumber(), style)
	case biffShortRun: // pairs of a style and a number, and then the last column
		for ; rec.left() >= 6; s.column++ {
			if err := s.putNumber(rec.shortNumber(), style); err != nil {
				return err
			}
			style = rec.int(2)
		}
		return nil
	case biffSharedLabel:
		if i := rec.int(4); i < len(s.shared) {
			return s.put(s.shared[i])
		}
		return errBIFF
	case biffBoolOrError:
		value := rec.byte()
		if rec.byte() != 0 {
			return s.put(errorValue)
		}
		return s.put(strconv.FormatBool(value != 0))
	case biffFormula:
		return s.putResult(rec, style)
	}
	return s.put(rec.text(rec.int(2)))
}

const errorValue = "#VALUE!"

// putResult takes a formula's saved result ([MS-XLS] 2.5.133).
func (s *oldSheet) putResult(rec *biffRecord, style int) error {
	const text, truth, failure, calculateOnLoad = 0, 1, 2, 2
	result := rec.bits(8)
	placeholder := rec.int(2)&calculateOnLoad != 0
	switch kind := result & 0xff; {
	case result == 0 && placeholder:
		return s.put(uncalculated)
	case result>>48 != 0xffff:
		return s.putNumber(math.Float64frombits(result), style)
	case kind == text: // until the record with the text comes
		return s.put(uncalculated)
	case kind == truth:
		return s.put(strconv.FormatBool(result>>16&1 != 0))
	case kind == failure:
		return s.put(errorValue)
	}
	return nil
}

func (s *oldSheet) putNumber(value float64, style int) error {
	return s.put(s.styledText(strconv.FormatFloat(value, 'f', -1, 64), style, s.column))
}

func (s *oldSheet) put(text string) error {
	const columns = 256
	if s.column >= columns || s.row == 0 {
		return errBIFF
	}
	if s.rows[s.row] == nil {
		s.rows[s.row] = &record{row: s.row}
	}
	s.rows[s.row].put(s.column, text)
	return nil
}

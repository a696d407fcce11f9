package table

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isewan/isewan/domain"
)

// workbook is an xlsx file, read straight from its XML. Excelize's streaming
// reader gives neither a cell's type nor its format, without which a date, a
// percentage and a formula with no result cannot be told from a number or a blank.
type workbook struct {
	*archive
	numbers
	shared []string
	// placeholders is set if a program left the formulas to be calculated on opening, and wrote 0 for each meanwhile.
	placeholders bool
	// stale is set if the workbook says that it was saved before its calculation had ended.
	stale bool
}

// isPlaceholder reports whether what is saved with a formula cannot be taken for its result.
func (w *workbook) isPlaceholder(saved, kind string) bool {
	return w.stale || w.placeholders && kind != "s" && (saved == "0" || saved == "0.0")
}

const maxSharedStrings = 10_000_000

// link is a relationship from one part to another.
type link struct{ id, kind, part string }

func (a *archive) linksOf(part string) ([]link, error) {
	folder, name := path.Split(part)
	var found struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	list := folder + "_rels/" + name + ".rels"
	if a.parts[list] == nil {
		return nil, nil
	}
	err := a.decode(list, &found)
	var links []link
	for _, l := range found.All {
		target, absolute := strings.CutPrefix(strings.ToLower(l.Target), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		links = append(links, link{l.ID, path.Base(l.Type), target})
	}
	return links, err
}

// mainPart returns the part that an Office file begins with, or "".
func (a *archive) mainPart() string {
	links, _ := a.linksOf("") // without them, the usual place is tried
	for _, l := range append(links, link{kind: "officeDocument", part: "xl/workbook.xml"}) {
		if l.kind == "officeDocument" && a.parts[l.part] != nil {
			return l.part
		}
	}
	return ""
}

func (r *Reader) openXLSX(a *archive, main string) error {
	r.summary.Format = "xlsx"
	var book struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad    string `xml:"fullCalcOnLoad,attr"`
			Completed string `xml:"calcCompleted,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	links, err := a.linksOf(main)
	if err := errors.Join(err, a.decode(main, &book)); err != nil {
		return err
	}
	r.serialEpoch = epochOf(isTrue(book.Properties.Date1904))
	w := &workbook{archive: a, numbers: numbers{of: r}, placeholders: isTrue(book.Calculation.OnLoad)}
	w.stale = book.Calculation.Completed != "" && !isTrue(book.Calculation.Completed)
	byID, byKind := map[string]string{}, map[string]string{}
	for _, l := range links {
		byKind[l.kind] = l.part
		if l.kind == "worksheet" {
			byID[l.id] = l.part
		}
	}
	var sheets []sheet
	for _, s := range book.Sheets {
		if part := byID[s.ID]; part != "" && len(sheets) < maxSheets {
			sheets = append(sheets, sheet{
				name: s.Name, hidden: s.State != "" && s.State != "visible",
				rows:     func(live bool) (source, error) { return w.rows(part, live) },
				surround: func() (surround, error) { return w.surround(part) },
			})
		}
	}
	if err := w.readFormats(byKind["styles"]); err != nil {
		return err
	}
	if err := w.readShared(byKind["sharedStrings"]); err != nil {
		return err
	}
	return r.readSheets(sheets)
}

func epochOf(date1904 bool) domain.Date {
	if date1904 {
		return domain.NewDate(1904, 1, 1)
	}
	return epoch1900
}

func (w *workbook) readFormats(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := w.decode(part, &styles); err != nil {
		return err
	}
	for _, f := range styles.Custom {
		w.addFormat(f.ID, f.Code)
	}
	for _, style := range styles.Cells {
		w.addStyle(style.ID)
	}
	return nil
}

func (w *workbook) readShared(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	tokens, err := w.tokens(name, maxSharedBytes)
	if err != nil {
		return err
	}
	return tokens.each(func(element xml.StartElement) error {
		if element.Name.Local != "si" {
			return nil
		}
		text, _, _, err := tokens.cellContent()
		w.shared = append(w.shared, text)
		if len(w.shared) > maxSharedStrings {
			return tooLarge(maxSharedBytes)
		}
		return err
	})
}

// surround reads what follows a sheet's cells, and the drawings and comments that it links to.
// It reaches the end of the part, where the checksum comes.
func (w *workbook) surround(part string) (around surround, err error) {
	tokens, err := w.tokens(part, maxUnpackedBytes)
	if err != nil {
		return around, err
	}
	tokens.bound.R, err = afterCells(tokens.content)
	if err != nil {
		return around, err
	}
	err = tokens.each(func(element xml.StartElement) error {
		switch name := element.Name.Local; {
		case name == "mergeCell":
			return around.addRange(attribute(element, "ref"))
		case strings.HasSuffix(name, "Header") || strings.HasSuffix(name, "Footer") && name != "headerFooter":
			text, err := tokens.allText()
			around.addPrintHeader(text)
			return err
		}
		return nil
	})
	if err != nil {
		return around, err
	}
	links, err := w.linksOf(part)
	for _, l := range links {
		if err == nil && l.kind == "drawing" {
			around.captions, err = w.textsIn(l.part, "txBody", around.captions)
		} else if err == nil && l.kind == "comments" {
			around.comments, err = w.textsIn(l.part, "comment", around.comments)
		}
	}
	return around, err
}

func (s *surround) addRange(ref string) error {
	from, to, _ := strings.Cut(ref, ":")
	left, top, badFrom := excelize.CellNameToCoordinates(from)
	right, bottom, badTo := excelize.CellNameToCoordinates(to)
	if badFrom == nil && badTo == nil {
		return s.addMerge(merge{top: top, bottom: bottom, left: left - 1, right: right - 1})
	}
	return nil
}

// textsIn adds to a list the text of a part's elements of one name.
func (w *workbook) textsIn(part, name string, list []string) ([]string, error) {
	if w.parts[part] == nil {
		return list, nil
	}
	tokens, err := w.tokens(part, maxSharedBytes)
	if err != nil {
		return nil, err
	}
	err = tokens.each(func(element xml.StartElement) error {
		if element.Name.Local != name {
			return nil
		}
		text, err := tokens.allText()
		list = addText(list, text)
		return err
	})
	return list, err
}

// afterCells returns what follows the end of sheetData. It searches the bytes, which is far quicker than parsing them.
func afterCells(content io.Reader) (io.Reader, error) {
	const window, overlap, name = 1 << 16, 64, "sheetData>"
	buffered := bufio.NewReaderSize(content, window)
	for {
		chunk, err := buffered.Peek(window)
		for end := 0; ; {
			found := bytes.Index(chunk[end:], []byte(name))
			if found < 0 {
				break
			}
			end += found + len(name)
			if tag := bytes.LastIndexByte(chunk[:end], '<'); tag >= 0 && chunk[tag+1] == '/' && end-tag < overlap {
				_, err = buffered.Discard(end)
				return buffered, err
			}
		}
		if errors.Is(err, io.EOF) { // the sheet has no cells
			return strings.NewReader(""), nil
		} else if err != nil {
			return nil, err
		}
		_, _ = buffered.Discard(window - overlap) // they are in the buffer
	}
}

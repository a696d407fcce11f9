package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// workbook is an xlsx file, read straight from its XML. Excelize's streaming
// reader gives neither a cell's type nor its format, without which a date, a
// percentage and a formula with no result cannot be told from a number or a blank.
type workbook struct {
	reader *Reader
	parts  map[string]*zip.File
	sheets []sheet
	shared []string
	// formats holds the number format of each cell style.
	formats []cellFormat
	epoch   domain.Date
}

type sheet struct {
	name, part string
	hidden     bool
}

func (r *Reader) openWorkbook(content io.Reader) error {
	r.summary.Format, r.options.Decimal = "xlsx", "point"
	kept := r.newSpool()
	if size, err := io.Copy(kept, io.LimitReader(content, maxWorkbookBytes+1)); err != nil {
		return err
	} else if size > maxWorkbookBytes {
		return tooLarge(maxWorkbookBytes)
	}
	packed, err := kept.contents()
	if err != nil {
		return err
	}
	w := &workbook{reader: r, parts: map[string]*zip.File{}}
	if err := w.open(packed); err != nil {
		return err
	}
	chosen, err := w.choose()
	if err != nil {
		return err
	}
	rows, err := w.rows(chosen)
	if err != nil {
		return err
	}
	r.summary.Source.Sheet = chosen.name
	r.serialEpoch = w.epoch
	rows.live = true
	return r.start(rows)
}

func (w *workbook) open(packed *io.SectionReader) error {
	limited := &limitedArchive{packed, maxDirectoryBytes}
	archive, err := zip.NewReader(limited, packed.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	limited.left = math.MaxInt64
	var unpacked uint64 // archive/zip holds each part to the size that it declares
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, 2*maxUnpackedBytes)
		if unpacked > maxUnpackedBytes {
			return tooLarge(maxUnpackedBytes)
		}
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if w.parts["xl/workbook.xml"] == nil {
		return domain.Refuse("table.not_a_table")
	} else if unpacked > max(freelyUnpackedBytes, maxPackingRatio*uint64(packed.Size())) {
		return domain.Refuse("table.packed_too_well", domain.Count("limit", maxPackingRatio))
	}
	var book struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := errors.Join(w.decode("xl/workbook.xml", &book), w.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return err
	}
	w.epoch = domain.NewDate(1899, 12, 30)
	if isTrue(book.Properties.Date1904) {
		w.epoch = domain.NewDate(1904, 1, 1)
	}
	byID, byType := map[string]string{}, map[string]string{}
	for _, link := range links.All {
		part, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		byType[path.Base(link.Type)] = part
		if path.Base(link.Type) == "worksheet" {
			byID[link.ID] = part
		}
	}
	for _, s := range book.Sheets {
		if byID[s.ID] != "" && len(w.sheets) < maxSheets {
			w.sheets = append(w.sheets, sheet{s.Name, byID[s.ID], s.State != "" && s.State != "visible"})
		}
	}
	if err := w.readFormats(byType["styles"]); err != nil {
		return err
	}
	return w.readShared(byType["sharedStrings"])
}

// Bounds on what a workbook makes us hold in memory.
const (
	maxSheets         = 1000
	maxDirectoryBytes = 8 << 20
	maxSharedStrings  = 10_000_000
)

// A spreadsheet's XML packs to about a tenth. One that packs far better is filler,
// which would take minutes to read.
const (
	maxPackingRatio     = 200
	freelyUnpackedBytes = 16 << 20
)

// limitedArchive bounds what is read of an archive, while its directory is loaded.
type limitedArchive struct {
	from io.ReaderAt
	left int64
}

func (r *limitedArchive) ReadAt(into []byte, offset int64) (int, error) {
	r.left -= int64(len(into))
	if r.left < 0 {
		return 0, tooLarge(maxDirectoryBytes)
	}
	return r.from.ReadAt(into, offset)
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }

// tokens returns the XML of a part that may be at most limit bytes.
func (w *workbook) tokens(name string, limit int64) (*xmlStream, error) {
	part := w.parts[name]
	if part == nil {
		return nil, errors.New("no " + name)
	} else if part.UncompressedSize64 > uint64(limit) {
		return nil, tooLarge(limit)
	}
	content, err := part.Open() // holds nothing that needs closing
	if err != nil {
		return nil, err
	}
	s := &xmlStream{content: &meteredReader{ctx: w.reader.ctx, from: content}, size: int64(part.UncompressedSize64)}
	s.bound = io.LimitedReader{R: s.content, N: limit + 1}
	s.Decoder = xml.NewDecoder(&s.bound)
	return s, nil
}

func (w *workbook) decode(name string, into any) error {
	const limit = 32 << 20
	tokens, err := w.tokens(name, limit)
	if err != nil {
		return err
	}
	return tokens.Decode(into)
}

func (w *workbook) readShared(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	tokens, err := w.tokens(name, maxSharedBytes)
	if err != nil {
		return err
	}
	for {
		if err := tokens.seek("si"); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		text, _, _, err := tokens.cellContent()
		if err != nil {
			return err
		}
		w.shared = append(w.shared, text)
		if len(w.shared) > maxSharedStrings {
			return tooLarge(maxSharedBytes)
		}
	}
}

// choose returns the sheet that the user named, or else the one visible sheet
// whose header fits, or else the nearest.
func (w *workbook) choose() (sheet, error) {
	var names, fitting []string
	for _, s := range w.sheets {
		names = append(names, s.name)
	}
	if wanted := w.reader.options.Sheet; wanted != "" {
		i := slices.Index(names, wanted)
		if i < 0 {
			i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(narrow(name), narrow(wanted)) })
		}
		if i < 0 {
			return sheet{}, domain.Refuse("table.no_sheet", domain.Text("value", wanted),
				domain.Text("sheets", clip(strings.Join(names, ", "), 300)))
		}
		return w.sheets[i], nil
	}
	var best heading
	var chosen sheet
	for _, s := range slices.DeleteFunc(slices.Clone(w.sheets), func(s sheet) bool { return s.hidden }) {
		rows, err := w.rows(s)
		if err != nil {
			return s, err
		}
		found, err := w.reader.findHeading(rows)
		if err != nil {
			return s, err
		}
		if found.fits() {
			fitting = append(fitting, s.name)
		}
		if found.beats(best) {
			best, chosen = found, s
		}
	}
	if len(fitting) > 1 {
		return chosen, domain.Refuse("table.which_sheet", domain.Text("sheets", clip(strings.Join(fitting, ", "), 300)))
	} else if chosen.part == "" {
		return chosen, domain.Refuse("table.empty")
	}
	return chosen, nil
}

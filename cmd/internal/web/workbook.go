package web

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/workbook"
)

// Every table of every page gets a button that carries the table itself, packed. So the workbook holds
// exactly what the user saw, even on a page that answered a form, and nothing has to be worked out again.
const (
	// maxPackedTable leaves room within the server's bound on a form.
	maxPackedTable   = 900 << 10
	maxUnpackedTable = 8 << 20
	maxTableColumns  = 200
	maxTableCells    = 100_000
)

var errBadTable = domain.Fail(domain.Usage, "access.bad_form")

// shownTable is the text of a table on a page.
type shownTable struct {
	// Heading says what page it is from, down to its own caption.
	Heading []string
	Unit    string
	Rows    []shownRow
}

type shownRow struct {
	Header bool         `json:",omitempty"`
	Style  layout.Style `json:",omitempty"`
	Cells  []string
	// Numeric lists the cells that the page sets as numbers. No other can become one, so an id keeps its zeros.
	Numeric []int `json:",omitempty"`
}

var packers = sync.Pool{New: func() any {
	packer, _ := flate.NewWriter(nil, flate.BestSpeed) // the level is sound
	return packer
}}

func (t shownTable) pack() string {
	var packed bytes.Buffer
	packer := packers.Get().(*flate.Writer)
	defer packers.Put(packer)
	packer.Reset(&packed)
	_ = json.NewEncoder(packer).Encode(t) // text cannot fail to reach a buffer
	_ = packer.Close()
	return base64.RawURLEncoding.EncodeToString(packed.Bytes())
}

func unpackTable(packed string) (t shownTable, err error) {
	unpacker := flate.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(packed)))
	if json.NewDecoder(io.LimitReader(unpacker, maxUnpackedTable)).Decode(&t) != nil || !t.fits() {
		return t, errBadTable
	}
	return t, nil
}

func (t shownTable) fits() bool {
	cells := len(t.Heading)
	for _, row := range t.Rows {
		cells += 1 + len(row.Cells)
		if max(len(row.Cells), len(row.Numeric)) > maxTableColumns {
			return false
		}
	}
	return len(t.Rows) > 0 && cells <= maxTableCells
}

// shownNumber matches a number as reports/display writes it: any mark of an entered amount, its sign, its digits and its unit.
var shownNumber = lazy.Regexp(`^(† ?|※)?([-△+]?)(¥?)((?:0|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d*)(?:\.\d+)?)(円|%)?$`)

// numberCell reads a cell that the page sets as a number. Anything else in it stays text.
func numberCell(text string) layout.Cell {
	parts := shownNumber().FindStringSubmatch(text)
	if parts == nil {
		return layout.Cell{Text: text}
	}
	cell := layout.Cell{Text: text, Entered: parts[1] != "", Value: json.Number(strings.ReplaceAll(parts[4], ",", ""))}
	if (parts[2] == "-" || parts[2] == "△") && cell.Value != "0" {
		cell.Value = "-" + cell.Value
	}
	if parts[5] == "%" {
		cell.Unit = figure.InPercent
	} else if parts[3] != "" || parts[5] != "" {
		cell.Unit = figure.InYen
	}
	return cell
}

func (t shownTable) laidOut(w pageWriter) *layout.Table {
	out := &layout.Table{Unit: t.Unit}
	for i, row := range t.Rows {
		cells := make([]layout.Cell, len(row.Cells))
		for column, text := range row.Cells {
			cells[column].Text = text
			if i == 0 && row.Header {
				out.Columns = append(out.Columns, layout.Column{Title: text, Numeric: slices.Contains(row.Numeric, column)})
			} else if !row.Header && slices.Contains(row.Numeric, column) {
				cells[column] = numberCell(text)
			}
			if cells[column].Unit == figure.InYen && out.Unit == "" {
				out.Unit = w.Say("display.unit_yen")
			}
		}
		if i > 0 || !row.Header {
			out.Rows = append(out.Rows, layout.Row{Cells: cells, Style: row.Style})
		}
	}
	return out
}

func downloadWorkbook(r *request) error {
	t, err := unpackTable(r.Text("table"))
	if err != nil {
		return err
	}
	content, err := workbook.WriteTable(t.laidOut(r.pageWriter), t.Heading, r.Lang)
	if err != nil {
		return err
	}
	name := r.server.Books.Now().In(domain.Japan).Format("isewan-20060102-150405.xlsx")
	return r.download(books.Output{Name: name, Bytes: content})
}

package table

import (
	"encoding/xml"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// openODS reads an OpenDocument spreadsheet. One part holds all its sheets, so it is read
// once, and each sheet's rows are kept to be looked at.
func (r *Reader) openODS(a *archive) error {
	r.summary.Format, r.serialEpoch = "ods", epoch1900
	if a.isEncryptedODS() {
		return domain.Refuse("table.password")
	}
	tokens, err := a.tokens("content.xml", maxUnpackedBytes)
	if err != nil {
		return err
	}
	d := &document{xmlStream: tokens, numbers: numbers{of: r}, kept: r.newSpool(), hiddenStyles: map[string]bool{}}
	if err := tokens.each(d.visit); err != nil {
		return err
	}
	if !d.isSpreadsheet {
		return otherFormat("OpenDocument")
	}
	printed, err := a.printHeaders()
	if err != nil {
		return err
	}
	kept, err := d.kept.contents()
	if err != nil {
		return err
	}
	var sheets []sheet
	for _, t := range d.tables {
		sheets = append(sheets, t.sheet(r, kept, printed))
	}
	return r.readSheets(sheets)
}

func (a *archive) isEncryptedODS() bool {
	tokens, err := a.tokens("meta-inf/manifest.xml", maxDecodedBytes)
	return err == nil && tokens.seek("encryption-data") == nil
}

// printHeaders returns the print headers and footers of all the page styles.
func (a *archive) printHeaders() (lines []string, err error) {
	if a.parts["styles.xml"] == nil {
		return nil, nil
	}
	tokens, err := a.tokens("styles.xml", maxDecodedBytes)
	if err != nil {
		return nil, err
	}
	err = tokens.each(func(element xml.StartElement) error {
		if name := element.Name.Local; name != "header" && name != "footer" || attribute(element, "display") == "false" {
			return nil
		}
		text, err := tokens.allText()
		lines = addText(lines, text)
		return err
	})
	return lines, err
}

// document is the content of an OpenDocument file, as it is read.
type document struct {
	*xmlStream
	numbers
	kept          *spool
	isSpreadsheet bool
	style         string // the one being defined
	hiddenStyles  map[string]bool
	tables        []*keptSheet
	row           int
}

// maxSheetRows is more than any spreadsheet has, and bounds what a repeated row can expand to.
const maxSheetRows = 1 << 24

func (d *document) visit(element xml.StartElement) error {
	switch name := element.Name.Local; {
	case name == "spreadsheet":
		d.isSpreadsheet = true
	case name == "style":
		d.style = attribute(element, "name")
	case name == "table-properties" && attribute(element, "display") == "false":
		d.hiddenStyles[d.style] = true
	case name == "table" && len(d.tables) == maxSheets:
		return io.EOF
	case name == "table":
		t := &keptSheet{name: attribute(element, "name"), hidden: d.hiddenStyles[attribute(element, "style-name")]}
		d.tables, d.row = append(d.tables, t.begin(d.of, d.kept)), 0
	case len(d.tables) == 0:
	case name == "table-row":
		return d.readRow(element)
	case name == "p": // outside the rows, so in a text box
		text, err := d.allText()
		d.table().captions = addText(d.table().captions, text)
		return err
	}
	return nil
}

func (d *document) table() *keptSheet { return d.tables[len(d.tables)-1] }

func repeats(element xml.StartElement, name string) int {
	return min(max(atoi(attribute(element, name)), 1), maxSheetRows)
}

func (d *document) readRow(row xml.StartElement) error {
	rec := record{row: d.row + 1}
	for column, size := 0, 0; ; {
		token, err := d.inner()
		if err != nil {
			return err
		}
		if _, ended := token.(xml.EndElement); ended {
			break
		}
		cell, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		text, err := d.readCell(cell, column)
		count := repeats(cell, "number-columns-repeated")
		size += count * len(text)
		if err != nil {
			return err
		} else if text != "" && (column+count > maxColumns || size > maxRowBytes) {
			return errLongRow
		}
		for i := 0; text != "" && i < count; i++ {
			rec.put(column+i, text)
		}
		column += count
	}
	d.row += repeats(row, "number-rows-repeated")
	if len(rec.cells) > 0 && d.row > maxSheetRows {
		return domain.Refuse("table.too_many_rows", domain.Count("limit", maxSheetRows))
	}
	visibility := attribute(row, "visibility")
	for ; rec.row <= d.row && len(rec.cells) > 0; rec.row++ {
		if err := d.table().keep(d.kept, &rec, visibility != "" && visibility != "visible"); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) readCell(cell xml.StartElement, column int) (string, error) {
	shown, err := d.shownText()
	rows, columns := repeats(cell, "number-rows-spanned"), repeats(cell, "number-columns-spanned")
	if err == nil && rows+columns > 2 {
		err = d.table().addMerge(merge{top: d.row + 1, bottom: d.row + rows, left: column, right: column + columns - 1})
	}
	stored := attribute(cell, "value")
	switch kind := attribute(cell, "value-type"); {
	case cell.Name.Local == "covered-table-cell":
		return "", err
	case isSpreadsheetError(shown):
	case attribute(cell, "formula") != "" && (kind == "" || shown == "" && stored == "0"):
		return uncalculated, err
	case kind == "date":
		return attribute(cell, "date-value"), err
	case kind == "boolean":
		return attribute(cell, "boolean-value"), err
	case kind == "percentage":
		return d.cellText(stored, cellFormat{percent: true}, column), err
	case kind == "currency" && !slices.Contains([]string{"", "JPY"}, attribute(cell, "currency")):
		return stored + " " + attribute(cell, "currency") + "?", err
	case kind == "float" || kind == "currency":
		return d.cellText(stored, formatShown(stored, shown), column), err
	}
	return shown, err
}

// shownText reads to the end of a cell, and returns its paragraphs. Comments and text boxes go to the sheet.
func (d *document) shownText() (string, error) {
	var text strings.Builder
	for depth := 1; depth > 0; {
		token, err := d.inner()
		switch token := token.(type) {
		case xml.StartElement:
			var aside string
			switch name := token.Name.Local; {
			case name == "annotation":
				aside, err = d.allText()
				d.table().comments = addText(d.table().comments, aside)
			case name == "ruby-text":
				_, err = d.allText()
			case depth == 1 && name != "p":
				aside, err = d.allText()
				d.table().captions = addText(d.table().captions, aside)
			default:
				depth++
				if name == "s" {
					text.WriteString(strings.Repeat(" ", min(repeats(token, "c"), maxCellBytes)))
				} else if name == "line-break" || name == "p" && text.Len() > 0 {
					text.WriteByte('\n')
				}
			}
		case xml.EndElement:
			depth--
		case xml.CharData:
			if depth > 1 {
				text.Write(token)
			}
		}
		if err != nil {
			return "", err
		} else if text.Len() > maxRowBytes {
			return "", errLongRow
		}
	}
	return text.String(), nil
}

var shownDigits = lazy.Regexp(`\d[\d,.]*(E[-+]\d+)?`)

// formatShown works out a number's format from how the spreadsheet showed it.
func formatShown(stored, shown string) (f cellFormat) {
	digits := shownDigits().FindString(shown)
	if shown == stored || digits == "" {
		return f
	}
	if isDigits(shown) && shown[0] == '0' && strings.TrimLeft(shown, "0") == stored {
		return cellFormat{digits: len(shown)}
	}
	value, _ := strconv.ParseFloat(stored, 64)
	seen, err := strconv.ParseFloat(strings.ReplaceAll(digits, ",", ""), 64)
	words := strings.Replace(shown, digits, " 0 ", 1)
	named := formatUnit().FindString(words)
	regrouped := named == "" && digitsOnly.Replace(digits) == strconv.FormatFloat(math.Abs(value), 'f', 0, 64) // as 7.000 is in Germany
	divisor := 1.0
	switch ratio := math.Abs(value) / seen; {
	case err != nil || regrouped || math.Abs(value) < 1 || ratio < 300 && seen != 0:
	case named != "":
		divisor = float64(scales[strings.TrimSuffix(strings.ToLower(named), "円")])
		if seen != 0 {
			divisor = math.Pow10(int(math.Round(math.Log10(ratio))))
		}
	case seen == 0:
		return cellFormat{suffix: "円"}
	default:
		divisor = math.Pow(1000, math.Round(math.Log10(ratio)/3))
	}
	f.readWords(words, divisor)
	f.negative = f.negative && value > 0
	return f
}

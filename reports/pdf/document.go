// Package pdf sets a list of blocks on A4 pages, in Japanese or English. It is
// the only package that knows gofpdf. It breaks lines itself, shows any
// character that the font lacks by its code, and gives the same bytes for the
// same document.
package pdf

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/jung-kurt/gofpdf"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/templates"
)

// Document is a report, ready to be set.
type Document struct {
	Lang domain.Lang
	// Title, Author and Date are the file's properties. Date may be zero.
	Title, Author string
	Date          time.Time
	// Header and HeaderRight head every page, and Footer stands beside its number.
	// Each is cut short if it is too long, so the blocks should give it in full.
	Header, HeaderRight, Footer string
	// Mark, such as "DRAFT", is set across every page.
	Mark        string
	blocks      []Block
	Attachments []Attachment
}

// Add appends blocks.
func (d *Document) Add(blocks ...Block) { d.blocks = append(d.blocks, blocks...) }

// Render returns the PDF. Documents may be rendered concurrently.
func (d *Document) Render() ([]byte, error) {
	s := setter{newTypeface(), wording.In(d.Lang), outlineOf(d.blocks)}
	pages := paginate(s.set(d.blocks))
	s.outline.locate(pages)
	fonts := fontCopies.Get().(*fontCopy)
	defer fontCopies.Put(fonts)
	c := canvas{file: d.newFile(s, fonts), face: s.typeface}
	for i, page := range pages {
		c.file.AddPage()
		number := s.words.Say("display.page", domain.Number("page", i+1), domain.Number("pages", len(pages)))
		d.drawMargins(c.moved(sideMargin, 0), number)
		c.moved(sideMargin, textTop).stack(page)
		d.drawMark(c)
	}
	var out bytes.Buffer
	if err := c.file.Output(&out); err != nil {
		return nil, fmt.Errorf("writing a PDF: %w", err)
	}
	return mendBookmarks(out.Bytes(), len(d.Attachments)), nil
}

// fontCopy is room for one document's copy of the fonts, since gofpdf writes
// into them while subsetting. Reusing it spares 9 MB of allocation.
type fontCopy struct{ regular, bold []byte }

var fontCopies = sync.Pool{New: func() any { return new(fontCopy) }}

func (d *Document) newFile(s setter, fonts *fontCopy) *gofpdf.Fpdf {
	file := gofpdf.New("P", "pt", "A4", "")
	// Without a date gofpdf reads the clock, and without sorting it follows map order.
	date := d.Date
	if date.IsZero() {
		date = time.Unix(0, 0)
	}
	file.SetCreationDate(date.In(domain.Japan))
	file.SetModificationDate(date.In(domain.Japan))
	file.SetCatalogSort(true)
	file.SetTitle(s.printable(d.Title), true)
	file.SetAuthor(s.printable(d.Author), true)
	file.SetCreator("Isewan", true)
	file.SetAutoPageBreak(false, 0)
	file.SetLineJoinStyle("round")
	fonts.regular = append(fonts.regular[:0], templates.RegularFont...)
	fonts.bold = append(fonts.bold[:0], templates.BoldFont...)
	file.AddUTF8FontFromBytes(family, "", fonts.regular)
	file.AddUTF8FontFromBytes(family, "B", fonts.bold)
	var attached []gofpdf.Attachment
	for _, a := range d.Attachments {
		attached = append(attached, gofpdf.Attachment{Filename: s.printable(a.Name), Content: a.Bytes})
	}
	file.SetAttachments(attached)
	return file
}

func (d *Document) drawMark(c canvas) {
	if d.Mark == "" {
		return
	}
	font := c.face.shrunk(d.Mark, chart.Font{Size: 110, Colour: chart.Red, Bold: true, Anchor: chart.Middle}, textWidth)
	c.file.TransformBegin()
	c.file.SetAlpha(markOpacity, "Normal")
	c.file.TransformRotate(35, pageWidth/2, pageHeight/2)
	c.Text(chart.Point{X: pageWidth / 2, Y: pageHeight/2 + font.Size*0.38}, d.Mark, font)
	c.file.TransformEnd()
}

func (d *Document) drawMargins(c canvas, number string) {
	const headerTop, footerTop = 30, pageHeight - 46
	right := anchored(marginFont, chart.End)
	clipped := func(text string, width float64, most int) []string {
		lines := c.face.wrap(text, marginFont, width)
		if len(lines) > most {
			lines = slices.Concat(lines[:most-1], []string{lines[most-1] + "…"})
		}
		return lines
	}
	headerRight := clipped(d.HeaderRight, textWidth*0.6, 1)[0]
	c.write(0, headerTop, clipped(d.Header, textWidth-c.TextWidth(headerRight, right)-2*blockGap, 1)[0], marginFont)
	c.write(textWidth, headerTop, headerRight, right)
	c.rule(footerTop-3, 0.4, chart.Rule)
	for i, line := range clipped(d.Footer, textWidth-70, 2) {
		c.write(0, footerTop+float64(i)*leading(marginFont), line, marginFont)
	}
	c.write(textWidth, footerTop, number, right)
}

var destination = lazy.Regexp(`(?m)^/Dest \[(\d+) 0 R /XYZ 0 (\d+)\.\d\d null\]$`)

// mendBookmarks corrects gofpdf, which numbers a bookmark's page as if no
// attachments came before the pages. Each entry keeps its length, at the cost of
// its decimals, so that the cross-reference table stays true.
func mendBookmarks(file []byte, attachments int) []byte {
	outline := file[bytes.LastIndex(file, []byte("endstream")):]
	copy(outline, destination().ReplaceAllFunc(outline, func(entry []byte) []byte {
		parts := destination().FindSubmatch(entry)
		object, _ := strconv.Atoi(string(parts[1]))
		return fmt.Appendf(nil, "%-*s", len(entry), fmt.Sprintf("/Dest [%d 0 R /XYZ 0 %s null]", object+2*attachments, parts[2]))
	}))
	return file
}

// Package filing sets a filing as a PDF, with its figures document attached.
package filing

import (
	"cmp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// Filing is a draft or published filing.
type Filing struct {
	Results *results.Results
	Stamp   layout.Stamp
	// Figures is the figures document as the log keeps it. It is attached unchanged.
	Figures []byte
}

// PDF returns the filing in one language, followed by any appendix, such as a
// model's report. The same filing gives the same bytes. It is safe to set both
// languages at once.
func (f Filing) PDF(lang domain.Lang, appendix ...pdf.Block) ([]byte, error) {
	w := layout.In(lang)
	report := layout.Compose(f.Results, layout.Options{Lang: lang, Stamp: &f.Stamp})
	d := typeset.Start(lang, report)
	d.Title = w.Say("filing.header", domain.Text("title", report.Title), domain.Text("date", w.Date(f.Results.AsOf)))
	d.HeaderRight = d.Title
	d.Date = cmp.Or(f.Stamp.Approved.Time, f.Stamp.Prepared.Time)
	d.Footer = w.Say("filing.footer", domain.Text("id", f.Stamp.ID), domain.Word("state", f.Stamp.State()),
		domain.Count("size", f.Results.KnownAt), domain.Text("root", f.Stamp.Root))
	d.Attachments = []pdf.Attachment{{Name: event.FiguresFile, Bytes: f.Figures}}
	if f.Results.Sample {
		d.Header = w.Say("filing.sample_header", domain.Text("company", report.Company))
	}
	if f.Stamp.Draft() {
		d.Mark = w.Say("filing.draft_mark")
	}
	d.Add(pdf.Contents{Title: w.Say("filing.contents")}, pdf.PageBreak{AfterCover: true})
	for _, section := range report.Sections[1:] {
		d.Add(pdf.PageBreak{UnlessFree: roomForASection})
		d.Add(typeset.Section(section)...)
	}
	if len(appendix) > 0 {
		d.Add(pdf.PageBreak{UnlessFree: roomForASection})
		d.Add(appendix...)
	}
	return d.Render()
}

// roomForASection is the share of a page that must be free for a section to start on it.
const roomForASection = 0.15

// Figures returns the figures document attached to one of our filings. It
// reports false for any other file.
func Figures(file []byte) ([]byte, bool) { return pdf.Attached(file, event.FiguresFile) }

// Table returns a table of the layout as a block.
func Table(t layout.Table) pdf.Table { return typeset.Table(&t) }

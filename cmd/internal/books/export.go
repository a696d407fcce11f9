package books

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/workbook"
)

// ExportFormat is a form in which a filing is handed over.
type ExportFormat string

// The forms of a filing.
const (
	ExportPDF  ExportFormat = "pdf"  // the kept bytes, in each language
	ExportJSON ExportFormat = "json" // the kept figures document
	ExportXLSX ExportFormat = "xlsx" // a workbook made from that document, in the caller's language
)

// ExportFormats returns every form.
func ExportFormats() []ExportFormat { return []ExportFormat{ExportPDF, ExportJSON, ExportXLSX} }

// ExportRequest asks for a filing's files.
type ExportRequest struct {
	Filing event.FilingID `json:"filing"`
	// Formats is every form if empty.
	Formats []ExportFormat `json:"formats,omitempty"`
}

// Export returns a filing's files from the log: the published ones or, if it was
// never published, the draft's.
func (b *Books) Export(ctx context.Context, req ExportRequest) (FilingResult, error) {
	for _, format := range req.Formats {
		if !slices.Contains(ExportFormats(), format) {
			return FilingResult{}, domain.Fail(domain.Usage, "filings.bad_format", domain.Text("value", format))
		}
	}
	if len(req.Formats) == 0 {
		req.Formats = ExportFormats()
	}
	view, err := b.view(ctx, "")
	if err != nil {
		return FilingResult{}, err
	}
	result, err := exportFiling(ctx, view, req.Filing, req.Formats)
	if err == nil && result.Status != filings.Published {
		result.Notes = []string{words(ctx).Say("filings.not_standing", domain.Text("filing", req.Filing), domain.Word("status", result.Status.Label()))}
	}
	return result, err
}

func exportFiling(ctx context.Context, view *projections.View, id event.FilingID, formats []ExportFormat) (FilingResult, error) {
	f, err := findFiling(view, id)
	if err != nil {
		return FilingResult{}, err
	}
	set, err := openFiling(view, f)
	if err != nil {
		return FilingResult{}, err
	}
	result := FilingResult{
		FilingSummary: summariseFiling(f), Files: []Output{},
		Figures: set.Results.Values(), Warnings: words(ctx).Messages(set.Results.Warnings),
	}
	if result.Amends != "" {
		result.Changes = filings.Changes(set.Stamp.Before, set.Results.Figures)
	}
	stem := string(id) + "-"
	if set.Stamp.Draft() {
		stem += "draft-"
	}
	if slices.Contains(formats, ExportPDF) {
		for _, lang := range filingLanguages {
			kept, err := f.PDF(view, lang)
			if err != nil {
				return FilingResult{}, err
			}
			result.Files = append(result.Files, Output{stem + event.PDFFile(lang), kept})
		}
	}
	if slices.Contains(formats, ExportJSON) {
		result.Files = append(result.Files, Output{stem + event.FiguresFile, set.Figures})
	}
	if slices.Contains(formats, ExportXLSX) {
		lang := cmp.Or(CallerOf(ctx).Lang, domain.English)
		sheets, err := workbook.Write(set.Results, &set.Stamp, lang)
		if err != nil {
			return FilingResult{}, err
		}
		result.Files = append(result.Files, Output{stem + string(lang) + ".xlsx", sheets})
	}
	return result, nil
}

package filings

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/workbook"
)

// ExportFormat is a form in which a filing is handed over.
type ExportFormat string

// The forms of a filing.
const (
	ExportPDF  ExportFormat = "pdf"  // the kept bytes, in each language
	ExportJSON ExportFormat = "json" // the kept figures document
	ExportXLSX ExportFormat = "xlsx" // a workbook made from that document, in the caller's language
	// ExportForms is the disclosure forms, as a PDF and a workbook. They are made only when asked for.
	ExportForms ExportFormat = "forms"
)

// ExportFormats returns every form.
func ExportFormats() []ExportFormat {
	return []ExportFormat{ExportPDF, ExportJSON, ExportXLSX, ExportForms}
}

// ExportRequest asks for a filing's files.
type ExportRequest struct {
	Filing event.FilingID `json:"filing"`
	// Formats is pdf, json and xlsx if empty.
	Formats []ExportFormat `json:"formats,omitempty"`
}

// Export returns a filing's files from the log: the published ones or, if it was
// never published, the draft's.
func Export(ctx context.Context, b *books.Books, req ExportRequest) (FilingResult, error) {
	for _, format := range req.Formats {
		if !slices.Contains(ExportFormats(), format) {
			return FilingResult{}, domain.Fail(domain.Usage, "filings.bad_format", domain.Text("value", format))
		}
	}
	if len(req.Formats) == 0 {
		req.Formats = []ExportFormat{ExportPDF, ExportJSON, ExportXLSX}
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return FilingResult{}, err
	}
	result, err := exportFiling(ctx, view, req.Filing, req.Formats)
	if err == nil && result.Status != projected.Published {
		result.Notes = []string{books.Words(ctx).Say("filings.not_standing",
			domain.Text("filing", req.Filing), domain.Word("status", result.Status.Label()))}
	}
	return result, err
}

func exportFiling(ctx context.Context, view *projections.View, id event.FilingID, formats []ExportFormat) (FilingResult, error) {
	f, set, err := typesetting.Reopen(view, id)
	if err != nil {
		return FilingResult{}, err
	}
	summary, err := summarise(view, f)
	if err != nil {
		return FilingResult{}, err
	}
	result := FilingResult{
		FilingSummary: summary, Files: []books.Output{},
		Figures: set.Results.Values(), Warnings: books.Words(ctx).Messages(set.Results.Warnings),
		Findings: filedFindings(ctx, set), Since: set.Stamp.Last,
	}
	if result.Amends != "" {
		result.Changes = projected.Changes(set.Stamp.Before, set.Results.Figures)
	}
	stem := typesetting.Stem(set.Stamp)
	if slices.Contains(formats, ExportPDF) {
		for _, lang := range typesetting.Languages {
			kept, err := f.PDF(view, lang)
			if err != nil {
				return FilingResult{}, err
			}
			result.Files = append(result.Files, books.Output{Name: stem + event.PDFFile(lang), Bytes: kept})
		}
	}
	if slices.Contains(formats, ExportJSON) {
		result.Files = append(result.Files, books.Output{Name: stem + event.FiguresFile, Bytes: set.Figures})
	}
	if slices.Contains(formats, ExportXLSX) {
		lang := cmp.Or(books.CallerOf(ctx).Lang, domain.English)
		sheets, err := workbook.Write(set.Results, &set.Stamp, lang)
		if err != nil {
			return FilingResult{}, err
		}
		result.Files = append(result.Files, books.Output{Name: stem + string(lang) + ".xlsx", Bytes: sheets})
	}
	if slices.Contains(formats, ExportForms) {
		files, err := exportForms(view, set, stem, cmp.Or(books.CallerOf(ctx).Lang, domain.English))
		if err != nil {
			return FilingResult{}, err
		}
		result.Files = append(result.Files, files...)
	}
	return result, nil
}

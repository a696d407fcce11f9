package filings

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	projected "github.com/isewan/isewan/projections/filings"
)

// FilingCorrection is a correction by a later method that moves a filing's figures.
type FilingCorrection struct {
	Correction method.Correction `json:"correction"`
	Method     int               `json:"method"`
	// Summary says what it corrects, in the caller's language.
	Summary string             `json:"summary"`
	Figures []projected.Change `json:"figures"`
	// Raised are the missing inputs and warnings that come with it, and may be why the figures move.
	Raised []string `json:"raised,omitempty"`
}

// noteCorrections adds what the newest method makes of the filing.
func (f *ListedFiling) noteCorrections(ctx context.Context, corrected projected.Corrected) {
	f.Corrected = []figure.Name{}
	for _, change := range corrected.Figures {
		f.Corrected = append(f.Corrected, change.Name)
	}
	for _, cause := range corrected.Causes {
		c := cause.Correction
		f.Corrections = append(f.Corrections, FilingCorrection{
			Correction: c, Method: c.Method(), Summary: books.Words(ctx).Say(c.Summary()),
			Figures: cause.Figures, Raised: books.Words(ctx).Messages(cause.Raised),
		})
	}
}

// describeCorrections returns a line for each correction, followed by the figures that it moves.
func describeCorrections(corrected projected.Corrected) (lines []domain.Message) {
	for _, cause := range corrected.Causes {
		lines = append(lines, describeCorrection(cause.Correction))
		lines = append(lines, cause.Raised...)
		lines = append(lines, describeChanges(cause.Figures)...)
	}
	return lines
}

func describeCorrection(c method.Correction) domain.Message {
	return domain.Say("method.corrects", domain.Number("method", c.Method()), domain.Word("summary", c.Summary()))
}

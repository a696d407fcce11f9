package windreport

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/pdf"
)

// The first release gave these tables as blocks of a PDF. New code takes them as layout.

// FitTables returns Fit as blocks.
func FitTables(lang domain.Lang, fit windflood.Fit, unit domain.Yen) (lines, shared pdf.Table) {
	ofLines, ofAll := Fit(lang, fit, unit)
	return typeset.Table(ofLines), typeset.Table(ofAll)
}

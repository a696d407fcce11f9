package models

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/pdf"
)

// The first release gave these tables as blocks of a PDF. New code takes them as layout.

// CurveTable returns Curves as a block.
func CurveTable(lang domain.Lang, values figure.Values) pdf.Table {
	return typeset.Table(Curves(lang, values))
}

// ListTable returns List as a block.
func ListTable(lang domain.Lang, runs []Run) pdf.Table { return typeset.Table(List(lang, runs)) }

// FactsTable returns Facts as a block.
func FactsTable(lang domain.Lang, r Run) pdf.Table { return typeset.Table(Facts(lang, r)) }

// ComparisonTable returns Compared as a block.
func ComparisonTable(lang domain.Lang, runs []Run, m curve.Measure) pdf.Table {
	return typeset.Table(Compared(lang, runs, m))
}

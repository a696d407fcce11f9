package ceding

import (
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/pdf"
)

// The first release gave these tables as blocks of a PDF. New code takes them as layout.

// Basis returns the losses and terms that were used.
func (r Report) Basis() pdf.Table { return typeset.Table(r.basis()) }

// Best returns the best adjoining layers, beside the best of any and the bond.
func (r Report) Best() pdf.Table { return typeset.Table(r.best()) }

// Adjoining returns each run of adjoining layers, with the best starred.
func (r Report) Adjoining() pdf.Table { return typeset.Table(r.adjoining()) }

// Sensitivities returns the choice under other prices, budgets and caps.
func (r Report) Sensitivities() []pdf.Table { return typeset.Tables(r.sensitivities()) }

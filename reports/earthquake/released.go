package earthquake

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/internal/typeset"
	"github.com/isewan/isewan/reports/pdf"
)

// The first release gave these tables as blocks of a PDF. New code takes them as layout.

// Tables returns Layout as blocks.
func (r Rates) Tables(lang domain.Lang) []pdf.Table { return typeset.Tables(r.Layout(lang)) }

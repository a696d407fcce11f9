package books

import (
	"context"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/pdf"
)

// filingAppendix returns what follows a filing in each language.
func filingAppendix(_ context.Context, _ *projections.View, _ *results.Results, modelReport bool) (map[domain.Lang][]pdf.Block, error) {
	if modelReport {
		return nil, domain.Refuse("filings.no_model_report")
	}
	return nil, nil
}

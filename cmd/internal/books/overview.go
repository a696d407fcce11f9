package books

import (
	"context"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// OverviewRequest asks whose books these are.
type OverviewRequest struct{}

// OverviewResult is what a reader needs before choosing a date.
type OverviewResult struct {
	Company string     `json:"company"`
	Sample  bool       `json:"sample,omitempty"`
	Head    domain.Seq `json:"head"`
	// BaseDate is the last ended quarter that has financials or, if none has, the last ended quarter.
	BaseDate domain.Date `json:"base_date"`
}

// Overview names the company, and the base date most likely wanted.
func Overview(ctx context.Context, b *Books, _ OverviewRequest) (OverviewResult, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return OverviewResult{}, err
	}
	created, err := view.Company()
	if err != nil {
		return OverviewResult{}, err
	}
	result := OverviewResult{Company: created.Company, Sample: created.Sample, Head: view.KnownAt()}
	ended := b.Today().PriorQuarterEnd()
	financials, err := projections.All[event.Financial](view)
	for _, f := range financials {
		if date := f.Event.Effective; date == date.QuarterEnd() && date <= ended {
			result.BaseDate = max(result.BaseDate, date)
		}
	}
	if result.BaseDate == 0 {
		result.BaseDate = ended
	}
	return result, err
}

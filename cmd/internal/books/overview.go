package books

import (
	"cmp"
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
	ended := b.Today().PriorQuarterEnd()
	latest, err := LatestBaseDate(view, ended)
	return OverviewResult{Company: created.Company, Sample: created.Sample, Head: view.KnownAt(), BaseDate: cmp.Or(latest, ended)}, err
}

// LatestBaseDate returns the last quarter-end, up to a date, on which a financial item is dated, or 0.
func LatestBaseDate(view *projections.View, upTo domain.Date) (latest domain.Date, err error) {
	financials, err := projections.All[event.Financial](view)
	for _, f := range financials {
		if date := f.Event.Effective; date == date.QuarterEnd() && date <= upTo {
			latest = max(latest, date)
		}
	}
	return latest, err
}

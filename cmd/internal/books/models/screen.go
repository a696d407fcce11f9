package models

import (
	"context"
	"math"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/projections/results"
)

// checkKantoUnit refuses a Kanto loss that was plainly typed in the table's unit: in
// yen it is nothing beside the table's losses, and in that unit it is of their size.
func (req *ImportRunRequest) checkKantoUnit(losses *curve.Table) error {
	const timesSmaller, timesLarger = 200, 50
	if req.Kanto == nil || *req.Kanto == 0 || req.Unit <= 1 {
		return nil
	}
	tail, _ := losses.At(curve.OEP, min(200, losses.Years()))
	kanto, unit := *req.Kanto, req.Unit
	if kanto >= tail.Loss/timesSmaller || kanto/timesLarger > tail.Loss/unit {
		return nil
	}
	return domain.Refuse("check.kanto_unit", domain.Value("kanto", kanto), domain.Value("scaled", kanto*unit))
}

// screen warns at once of a 70-year loss that is out of scale with the books. The run
// may be recorded by now, so a failure is left for the figures, which make the same checks.
func (r *RunResult) screen(ctx context.Context, b *books.Books) {
	loss, err := r.Figures[curve.OEP.Figure(70)].Int64()
	if r.Peril != domain.WindFlood || err != nil {
		return
	}
	view, err := b.View(ctx, books.AtSeq(r.Head))
	if err != nil {
		return
	}
	latest, _ := books.LatestBaseDate(view, math.MaxInt32)
	if latest < r.Effective || latest > r.Effective.MonthEnd(12) {
		latest = r.Effective
	}
	found, _ := results.ScreenRun(view, latest, r.Run, domain.Yen(loss))
	r.Warnings = append(r.Warnings, found...)
}

package web

import (
	"maps"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
	modelreport "github.com/isewan/isewan/reports/models"
)

func blendPage(r *request) error { return r.showBlend(nil) }

// showBlend shows the form, with the runs that it can name.
func (r *request) showBlend(o *outcome) error {
	listed, err := run(r, models.Runs, models.RunsRequest{})
	if err != nil {
		return err
	}
	var runs *layout.Table
	if len(listed.Runs) > 0 {
		runs = modelreport.List(r.Lang, listed.Runs)
	}
	return r.show("blend", struct {
		Outcome *outcome
		Runs    *layout.Table
	}{o, runs})
}

func blendRuns(r *request) error {
	r.need("weights")
	weights := settings(r.form, "weights", func(run, weight string) (domain.Seq, event.Weight, error) {
		parsed, err := models.ParseWeight(halfWidth(run + "=" + weight))
		return parsed.Run, parsed, err
	})
	result, err := submit(r, models.Blend, models.BlendRequest{
		Weights: slices.Collect(maps.Values(weights)), Effective: r.date("effective"), Name: r.Text("name"),
		Approach:   chosen(r.form, "approach", event.Engineering, event.Statistical),
		AttestedBy: r.Text("attested_by"), DryRun: !r.flag("record"),
	})
	if err != nil {
		return err
	}
	return r.showBlend(&outcome{RunResult: result, Tables: []*layout.Table{modelreport.Curves(r.Lang, result.Figures)}})
}

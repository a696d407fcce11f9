package models

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/projections"
	modelreport "github.com/isewan/isewan/reports/models"
)

// maxCompared is as many curves as a page can show apart.
const maxCompared = 6

// CompareRunsRequest names the runs to compare. With none, the last six of Peril
// are taken, or else of the last run's peril.
type CompareRunsRequest struct {
	Runs  []domain.Seq `json:"runs,omitempty"`
	Peril domain.Peril `json:"peril,omitzero"`
	// Report asks for a PDF.
	Report bool `json:"report,omitempty"`
}

// CompareRunsResult gives each run with its figures.
type CompareRunsResult struct {
	Runs     []modelreport.Run `json:"runs"`
	Warnings []domain.Message  `json:"warnings,omitempty"`
	Report   *books.Output     `json:"report,omitempty"`
}

// CompareRuns sets the curves of several model runs side by side.
func CompareRuns(ctx context.Context, b *books.Books, req CompareRunsRequest) (result CompareRunsResult, err error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	runs, err := req.find(view)
	if err != nil {
		return result, err
	}
	if len(runs) < 2 || len(runs) > maxCompared {
		return result, domain.Refuse("model.compare_count", domain.Count("count", len(runs)), domain.Count("max", maxCompared))
	}
	for _, run := range runs {
		described, losses, err := describeRun(view, run, b.Today())
		if err != nil {
			return result, err
		}
		if req.Report {
			described.Curves = [2][]curve.Point{losses.Chart(curve.OEP), losses.Chart(curve.AEP)}
		}
		result.Runs = append(result.Runs, described)
	}
	result.Warnings = warnOfMismatches(result.Runs)
	if req.Report {
		result.Report, err = report(ctx, view, "model-comparison.pdf", func(lang domain.Lang, company string) ([]byte, error) {
			return modelreport.Comparison(lang, company, result.Runs, result.Warnings)
		})
	}
	return result, err
}

func (req CompareRunsRequest) find(view *projections.View) (runs []recordedRun, err error) {
	for _, id := range req.Runs {
		run, err := findRun(view, id)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(runs, func(r recordedRun) bool { return r.Seq == run.Seq }) {
			runs = append(runs, run)
		}
	}
	if len(runs) > 0 {
		return runs, nil
	}
	if req.Peril == 0 {
		last, err := findRun(view, 0)
		if err != nil {
			return nil, err
		}
		req.Peril = last.Event.Peril
	}
	runs, err = runsOf(view, req.Peril)
	return runs[max(len(runs)-maxCompared, 0):], err
}

// warnOfMismatches warns of differences between runs that are not differences between models.
func warnOfMismatches(runs []modelreport.Run) (warnings []domain.Message) {
	check := func(warning domain.Code, differs func(modelreport.Run) bool) {
		if slices.ContainsFunc(runs, differs) {
			warnings = append(warnings, domain.Say(warning))
		}
	}
	check("model.compare_perils", func(r modelreport.Run) bool { return r.Peril != runs[0].Peril || r.Part != runs[0].Part })
	check("model.compare_bases", func(r modelreport.Run) bool { return r.Basis != runs[0].Basis })
	check("model.compare_dates", func(r modelreport.Run) bool { return r.Effective != runs[0].Effective })
	return warnings
}

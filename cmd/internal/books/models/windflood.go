package models

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/history"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/windreport"
)

// WindFloodRequest gives a loss history to fit and simulate.
type WindFloodRequest struct {
	RunOptions
	windflood.Options
	File          table.File `json:"file"`
	YearsObserved int        `json:"years_observed"`
	// Reading applies to File. Of it, Later takes the unit and the spelling of dates and numbers.
	Reading table.Options `json:"reading,omitzero"`
	Index   *table.File   `json:"index,omitempty"`
	Later   *table.File   `json:"later,omitempty"`
	// Report asks for the study, and a PDF of it.
	Report bool `json:"report,omitempty"`
}

// WindFloodResult gives the run's figures, and says what was fitted.
type WindFloodResult struct {
	RunResult
	Events int `json:"events"`
	// Unit is the yen in one unit of the fit's amounts.
	Unit   domain.Yen       `json:"unit"`
	Fit    windflood.Fit    `json:"fit"`
	Study  *windflood.Study `json:"study,omitempty"`
	Report *books.Output    `json:"report,omitempty"`
}

// WindFlood fits the statistical wind and flood model, simulates it, and records the run.
func WindFlood(ctx context.Context, b *books.Books, req WindFloodRequest) (result WindFloodResult, err error) {
	if err := req.RunOptions.check(); err != nil {
		return result, err
	}
	run := event.Run{Peril: domain.WindFlood, Model: event.WindFloodModel, Approach: event.Statistical, Seed: req.Seed}
	inputs, warnings, err := req.read(ctx, &run)
	if err != nil {
		return result, err
	}
	model, err := windflood.New(inputs)
	if err != nil {
		return result, err
	}
	simulated, err := model.Simulate(ctx, rerun.WindFloodProgress(ctx))
	if err != nil {
		return result, err
	}
	run.Method = model.Version
	run.Caveats = model.Caveats(simulated)
	run.Comonotone70, err = model.Comonotone70(ctx)
	if err != nil {
		return result, err
	}
	if req.Report {
		result.Study, err = model.Study(ctx, simulated.Table, rerun.WindFloodProgress(ctx))
		if err != nil {
			return result, err
		}
		run.Caveats = append(run.Caveats, result.Study.Warnings()...)
	}
	files, err := windFloodFiles(model, result.Study)
	if err != nil {
		return result, err
	}
	result.RunResult, err = recordRun(ctx, b, req.RunOptions, run, simulated.Table, files...)
	if err != nil {
		return result, err
	}
	result.Events = len(inputs.History.Events)
	result.Unit = inputs.History.Unit
	result.Fit = model.Fit
	result.Warnings = slices.Concat(warnings, windflood.Advised(run.Caveats), result.Warnings)
	maps.Copy(result.Figures, model.Fit.Figures())
	maps.Copy(result.Figures, windflood.ErrorFigures(result.Figures, result.Years))
	if !req.Report {
		return result, nil
	}
	maps.Copy(result.Figures, result.Study.Figures())
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	run.Name = result.Name
	reported := windreport.Report{ID: result.Run, Run: &run, Model: model, Study: result.Study}
	result.Report, err = report(ctx, view, "wind-flood-model.pdf", reported.PDF)
	return result, err
}

// read returns the inputs and the readers' warnings, and notes each file in run.
func (req WindFloodRequest) read(ctx context.Context, run *event.Run) (in windflood.Inputs, warnings []domain.Message, err error) {
	in = windflood.Inputs{Effective: req.Effective, Options: req.Options}
	note := func(read table.Summary) {
		run.Sources = append(run.Sources, read.Source)
		warnings = append(warnings, read.Warnings...)
	}
	var read table.Summary
	in.History, read, err = history.Read(ctx, req.File, req.Reading)
	in.History.YearsObserved = req.YearsObserved
	note(read)
	if req.Index != nil && err == nil {
		in.Index, read, err = history.ReadIndex(ctx, *req.Index, table.Options{Decimal: req.Reading.Decimal})
		note(read)
	}
	if req.Later != nil && err == nil {
		alike := table.Options{Unit: req.Reading.Unit, DateOrder: req.Reading.DateOrder, Decimal: req.Reading.Decimal}
		in.Later, read, err = history.ReadLater(ctx, *req.Later, alike)
		note(read)
	}
	return in, warnings, err
}

func windFloodFiles(model *windflood.Model, study *windflood.Study) ([]rerun.File, error) {
	modelJSON, err := json.Marshal(model)
	files := []rerun.File{{Name: rerun.WindFloodModelFile, Bytes: modelJSON}}
	if err != nil || study == nil {
		return files, err
	}
	studyJSON, err := json.Marshal(study)
	return append(files, rerun.File{Name: rerun.WindFloodStudyFile, Bytes: studyJSON}), err
}

package models

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/history"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/windreport"
)

// The files of a wind and flood run, beside its losses. It has a study only if it was made with a report.
const (
	windFloodModelFile = "model.json"
	windFloodStudyFile = "study.json"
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
	simulated, err := model.Simulate(ctx, windFloodProgress(ctx))
	if err != nil {
		return result, err
	}
	run.Caveats = model.Caveats(simulated)
	run.Comonotone70, err = model.Comonotone70(ctx)
	if err != nil {
		return result, err
	}
	if req.Report {
		result.Study, err = model.Study(ctx, simulated.Table, windFloodProgress(ctx))
		if err != nil {
			return result, err
		}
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

func windFloodFiles(model *windflood.Model, study *windflood.Study) ([]books.Output, error) {
	modelJSON, err := json.Marshal(model)
	files := []books.Output{{Name: windFloodModelFile, Bytes: modelJSON}}
	if err != nil || study == nil {
		return files, err
	}
	studyJSON, err := json.Marshal(study)
	return append(files, books.Output{Name: windFloodStudyFile, Bytes: studyJSON}), err
}

func windFloodProgress(ctx context.Context) windflood.Progress {
	return func(task domain.Code, done, total int64) { progress.Report(ctx, task, done, total) }
}

// reopenWindFlood fits a recorded run's history again. Other parameters than those recorded are a Difference.
func reopenWindFlood(view *projections.View, run recordedRun) (*windflood.Model, error) {
	recorded, err := view.File(run.Seq, run.Event.Files, windFloodModelFile)
	if err != nil {
		return nil, err
	}
	return windflood.Reopen(recorded)
}

// rerunWindFlood fits and simulates a recorded run again from its files. Unless the parameters and every loss are
// identical, it returns a fault of kind Difference.
func rerunWindFlood(ctx context.Context, view *projections.View, run recordedRun) error {
	model, err := reopenWindFlood(view, run)
	if err != nil {
		return err
	}
	simulated, err := model.Simulate(ctx, windFloodProgress(ctx))
	if err != nil {
		return err
	}
	comonotone, err := model.Comonotone70(ctx)
	if err != nil {
		return err
	}
	recorded, err := view.Losses(run)
	if err != nil {
		return err
	}
	if !reflect.DeepEqual(comonotone, run.Event.Comonotone70) || !bytes.Equal(simulated.Table.Encode(), recorded.Encode()) {
		return domain.Fail(domain.Difference, "windflood.losses_differ", domain.Number("run", run.Seq))
	}
	return nil
}

// WindFloodReport returns a recorded run's model report, whose Blocks a filing can append. A run that was made
// without a report is studied now.
func WindFloodReport(ctx context.Context, view *projections.View, run recordedRun) (report windreport.Report, err error) {
	report = windreport.Report{ID: run.Seq, Run: run.Event}
	report.Model, err = reopenWindFlood(view, run)
	if err != nil {
		return report, err
	}
	report.Study, err = windFloodStudy(ctx, view, run, report.Model)
	return report, err
}

func windFloodStudy(ctx context.Context, view *projections.View, run recordedRun, model *windflood.Model) (*windflood.Study, error) {
	if _, _, _, stored := run.Event.Files.Locate(run.Seq, windFloodStudyFile); !stored {
		losses, err := view.Losses(run)
		if err != nil {
			return nil, err
		}
		return model.Study(ctx, losses, windFloodProgress(ctx))
	}
	recorded, err := view.File(run.Seq, run.Event.Files, windFloodStudyFile)
	if err != nil {
		return nil, err
	}
	study := new(windflood.Study)
	if err := json.Unmarshal(recorded, study); err != nil {
		return nil, domain.Fail(domain.Damaged, "windflood.damaged").Because(err)
	}
	return study, nil
}

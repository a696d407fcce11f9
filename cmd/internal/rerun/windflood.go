package rerun

import (
	"bytes"
	"context"
	"encoding/json"
	"reflect"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/windreport"
)

// The files of a wind and flood run, beside its losses. It has a study only if it was made with a report.
const (
	WindFloodModelFile = "model.json"
	WindFloodStudyFile = "study.json"
)

// WindFloodProgress passes the model's progress to whoever listens in ctx.
func WindFloodProgress(ctx context.Context) windflood.Progress {
	return func(task domain.Code, done, total int64) { progress.Report(ctx, task, done, total) }
}

// reopenWindFlood fits a recorded run's history again. Other parameters than those recorded are a Difference.
func reopenWindFlood(view *projections.View, run recordedRun) (*windflood.Model, error) {
	recorded, err := view.File(run.Seq, run.Event.Files, WindFloodModelFile)
	if err != nil {
		return nil, err
	}
	return windflood.Reopen(recorded)
}

// windFloodAgain fits and simulates a recorded run again from its files. Unless the parameters and every loss are
// identical, it returns a fault of kind Difference.
func windFloodAgain(ctx context.Context, view *projections.View, run recordedRun) error {
	model, err := reopenWindFlood(view, run)
	if err != nil {
		return err
	}
	simulated, err := model.Simulate(ctx, WindFloodProgress(ctx))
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
	same := bytes.Equal(simulated.Table.Encode(), recorded.Encode()) && bytes.Equal(simulated.Table.EncodeDetail(), recorded.EncodeDetail())
	if !same || !reflect.DeepEqual(comonotone, run.Event.Comonotone70) {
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
	if _, _, _, stored := run.Event.Files.Locate(run.Seq, WindFloodStudyFile); !stored {
		losses, err := view.Losses(run)
		if err != nil {
			return nil, err
		}
		return model.Study(ctx, losses, WindFloodProgress(ctx))
	}
	recorded, err := view.File(run.Seq, run.Event.Files, WindFloodStudyFile)
	if err != nil {
		return nil, err
	}
	study := new(windflood.Study)
	if err := json.Unmarshal(recorded, study); err != nil {
		return nil, domain.Fail(domain.Damaged, "windflood.damaged").Because(err)
	}
	return study, nil
}

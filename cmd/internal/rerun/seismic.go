package rerun

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/earthquake"
)

// The files of a seismic run, besides its losses.
const (
	seismicModelFile     = "model.json"
	seismicScenariosFile = "scenarios"
	seismicRunFile       = "run.json"
)

// SeismicRun is what running a recorded model again needs besides the model.
type SeismicRun struct {
	// KnownAt is the point in the log from which the exposures are read.
	KnownAt domain.Seq `json:"known_at"`
	Kanto   string     `json:"kanto_scenario"`
}

// SeismicPortfolio gathers the exposures that are in force on a date, for a model.
func SeismicPortfolio(ctx context.Context, view *projections.View, on domain.Date, model *seismic.Model) (*seismic.Portfolio, error) {
	view, err := view.By(model.Method)
	if err != nil {
		return nil, err
	}
	portfolio, err := seismic.NewPortfolio(model)
	if err != nil {
		return nil, err
	}
	var read int64
	for exposure, err := range view.Facilities(on) {
		read++
		if read%4096 == 0 {
			progress.Report(ctx, "seismic.reading", read, 0)
			err = cmp.Or(err, ctx.Err())
		}
		if err != nil {
			return nil, err
		}
		portfolio.Add(exposure)
	}
	return portfolio, nil
}

// Seismic runs a portfolio, and simulates years of its losses.
func Seismic(ctx context.Context, portfolio *seismic.Portfolio, years int64, seed uint64) (*seismic.Result, *curve.Table, error) {
	found, err := portfolio.Run(ctx, portable.Runner{Progress: func(done, total int) {
		progress.Report(ctx, "seismic.running", int64(done), int64(total))
	}})
	if err != nil {
		return nil, nil, err
	}
	losses, err := found.Table(ctx, years, seed)
	return found, losses, err
}

// Files returns what the run keeps. Its known-at point is the last at which the
// exposures could have changed, so that the same run made later is the same.
func (s SeismicRun) Files(view *projections.View, model *seismic.Model) ([]File, error) {
	recorded, err := projections.All[event.Import](view)
	if err != nil {
		return nil, err
	}
	for _, i := range recorded {
		if i.Event.Kind == event.Exposures {
			s.KnownAt = i.Seq + domain.Seq(i.Event.Added)
		}
	}
	voids, err := projections.All[event.Void](view)
	if err != nil {
		return nil, err
	}
	for _, void := range voids {
		s.KnownAt = max(s.KnownAt, void.Seq)
	}
	settings, scenarios, err := model.Encode()
	if err != nil {
		return nil, err
	}
	point, err := json.Marshal(s)
	return []File{{Name: seismicRunFile, Bytes: point}, {Name: seismicModelFile, Bytes: settings},
		{Name: seismicScenariosFile, Bytes: scenarios}}, err
}

func seismicAgain(ctx context.Context, view *projections.View, run recordedRun) error {
	_, err := SeismicReport(ctx, view, run)
	return err
}

// SeismicReport runs a recorded seismic run again, from its files and the exposures that it saw,
// and returns it with all its working. It returns a Difference unless the losses are identical.
func SeismicReport(ctx context.Context, view *projections.View, run recordedRun) (report earthquake.Run, _ error) {
	stored := map[string][]byte{}
	for _, name := range []string{seismicRunFile, seismicModelFile, seismicScenariosFile, event.LossesFile} {
		data, err := view.File(run.Seq, run.Event.Files, name)
		if err != nil {
			return report, err
		}
		stored[name] = data
	}
	var again SeismicRun
	if err := json.Unmarshal(stored[seismicRunFile], &again); err != nil || again.KnownAt < 1 || again.KnownAt >= run.Seq {
		return report, domain.Fail(domain.Damaged, "seismic.bad_stored_model").Because(err)
	}
	model, err := seismic.Decode(stored[seismicModelFile], stored[seismicScenariosFile])
	if err != nil {
		return report, err
	}
	then, err := view.Through(again.KnownAt) // a feed's commit goes on after its rows
	if err != nil {
		return report, err
	}
	differs := domain.Fail(domain.Difference, "seismic.rerun_differs", domain.Number("run", run.Seq))
	var found *seismic.Result
	var losses *curve.Table
	portfolio, err := SeismicPortfolio(ctx, then, run.Event.Effective, model)
	if err == nil {
		found, losses, err = Seismic(ctx, portfolio, run.Event.Years, run.Event.Seed)
	}
	if domain.KindOf(err) == domain.Refused {
		return report, differs.Because(err)
	} else if err != nil {
		return report, err
	}
	kanto, hasKanto := found.Loss(again.Kanto)
	sameKanto := hasKanto == (run.Event.Kanto != nil) && (!hasKanto || kanto == *run.Event.Kanto)
	if !sameKanto || !bytes.Equal(losses.Encode(), stored[event.LossesFile]) {
		return report, differs
	}
	return earthquake.Run{
		Run: *run.Event, KnownAt: again.KnownAt, KantoScenario: again.Kanto, Model: model, Result: found, Losses: losses,
	}, nil
}

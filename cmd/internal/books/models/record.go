// Package models records, lists and chooses catastrophe model runs, and makes the studies that rest on them.
package models

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sync"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
)

// RunOptions is embedded in the request of every use case that records a model run.
type RunOptions struct {
	// Effective is the date of the portfolio that the run describes.
	Effective domain.Date `json:"effective"`
	// Name defaults to that of the run's first source file.
	Name       string         `json:"name,omitempty"`
	Approach   event.Approach `json:"approach,omitempty"`
	AttestedBy string         `json:"attested_by,omitempty"`
	DryRun     bool           `json:"dry_run,omitempty"`
}

// RunResult is embedded in the result of each.
type RunResult struct {
	// Run is the run's id. It is 0 after a dry run, unless the run is Repeated.
	Run    domain.Seq `json:"run,omitzero"`
	DryRun bool       `json:"dry_run,omitempty"`
	// Repeated is set if the books already held this run, so that nothing was added.
	Repeated  bool             `json:"repeated,omitempty"`
	Head      domain.Seq       `json:"head"`
	Name      string           `json:"name"`
	Peril     domain.Peril     `json:"peril"`
	Effective domain.Date      `json:"effective"`
	Years     int64            `json:"years"`
	Figures   figure.Values    `json:"figures"`
	Warnings  []domain.Message `json:"warnings,omitempty"`
}

// check refuses bad options. Call it before long work; recordRun calls it again.
func (o *RunOptions) check() (err error) {
	if o.Effective == 0 {
		return domain.Fail(domain.Usage, "cli.flag_needed", domain.Text("flags", "--effective"))
	}
	if o.Approach != "" {
		err = books.CheckChoice(o.Approach, event.Engineering, event.Statistical)
	}
	if o.Name != "" && err == nil {
		o.Name, err = books.TypedName("model.name", o.Name)
	}
	if o.AttestedBy != "" && err == nil {
		o.AttestedBy, err = books.TypedName("model.attested_by", o.AttestedBy)
	}
	return err
}

// recordRun records a run with its losses, and any files needed to run it again.
// The caller gives its Peril, Model and whatever else only the model knows; the
// options, losses and files give the rest. A run just like the last of its peril
// and date is not recorded twice.
func recordRun(
	ctx context.Context, b *books.Books, options RunOptions, run event.Run, losses *curve.Table, files ...books.Output,
) (RunResult, error) {
	if err := options.check(); err != nil {
		return RunResult{}, err
	}
	if len(run.Sources) > 0 {
		run.Name = cmp.Or(run.Name, run.Sources[0].Name)
	}
	run.Name = cmp.Or(options.Name, run.Name, string(run.Model))
	run.Approach = cmp.Or(options.Approach, run.Approach)
	run.AttestedBy = options.AttestedBy
	run.Effective = options.Effective
	run.Basis = cmp.Or(run.Basis, event.Gross)
	run.Years = losses.Years()
	result := RunResult{DryRun: options.DryRun, Name: run.Name, Peril: run.Peril, Effective: run.Effective, Years: run.Years}

	ranked := make(chan figure.Values, 1)
	go func() { ranked <- losses.Figures() }()
	// A dry run seldom needs the files, which for a large table are slow to encode and hash.
	attached := sync.OnceValue(func() []event.Event {
		events := append([]event.Event{&run}, run.Files.Attach(event.LossesFile, losses.Encode())...)
		for _, file := range files {
			events = append(events, run.Files.Attach(file.Name, file.Bytes)...)
		}
		return events
	})
	repeats := func(earlier event.Run) bool {
		if earlier.Model != run.Model || earlier.Years != run.Years || earlier.Seed != run.Seed {
			return false
		}
		attached()
		return sameRun(earlier, run, options.Name != "")
	}
	var err error
	result.Head, err = b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		if err := result.place(view, run, repeats); err != nil || result.Repeated || options.DryRun {
			return nil, err
		}
		id, err := books.NextSeq(view)
		result.Run = id
		return attached(), err
	})
	result.Figures = <-ranked
	if _, ok := result.Figures[curve.AEP.Figure(200)]; !ok {
		result.Warnings = append(result.Warnings, domain.Say("model.too_short", domain.Count("years", run.Years)))
	}
	return result, err
}

// place finds how a run would stand among those in the books.
func (r *RunResult) place(view *projections.View, run event.Run, repeats func(earlier event.Run) bool) error {
	runs, err := projections.All[event.Run](view)
	if err != nil {
		return err
	}
	for _, earlier := range slices.Backward(runs) {
		if earlier.Event.Peril == run.Peril && earlier.Event.Effective == run.Effective {
			r.Repeated = repeats(*earlier.Event)
			if r.Repeated {
				r.Run, r.Name = earlier.Seq, earlier.Event.Name
				return nil
			}
			break
		}
	}
	current, err := view.RunInUse(run.Peril, run.Effective)
	if current.Adoption.Event != nil {
		r.Warnings = append(r.Warnings, domain.Say("model.other_adopted", domain.Number("run", current.Run.Seq)))
	} else if current.Run.Event != nil && current.Run.Event.Effective == run.Effective {
		r.Warnings = append(r.Warnings, domain.Say("model.displaces", domain.Number("run", current.Run.Seq),
			domain.Text("name", current.Run.Event.Name)))
	}
	return err
}

// sameRun compares all that is recorded, but for how the source files were named
// and saved. A name counts only if the user gave it.
func sameRun(earlier, run event.Run, named bool) bool {
	earlier.Sources, earlier.Caveats = run.Sources, run.Caveats
	if !named {
		earlier.Name = run.Name
	}
	a, errA := json.Marshal(earlier)
	b, errB := json.Marshal(run)
	return errA == nil && errB == nil && slices.Equal(a, b)
}

// Rerun runs one of our own models again from what the log keeps of it, and returns a fault of kind
// Difference unless the losses are identical. ours is false for an outside model, which cannot be run.
func Rerun(ctx context.Context, b *books.Books, view *projections.View, run recordedRun) (ours bool, err error) {
	switch run.Event.Model {
	case event.WindFloodModel:
		return true, rerunWindFlood(ctx, view, run)
	case event.SeismicModel:
		return true, rerunSeismic(ctx, b, view, run)
	}
	return false, nil
}

// Package models records, lists and chooses catastrophe model runs, and makes the studies that rest on them.
package models

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sync"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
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
	// Part and Curve are those of the run. A curve has no years of its own.
	Part  domain.Part `json:"part,omitzero"`
	Curve event.Curve `json:"curve,omitempty"`
}

// Done says whether the run was recorded.
func (r RunResult) Done() domain.Message {
	code := domain.Code("model.done")
	if r.Curve != "" {
		code = "model.done_curve"
	}
	switch {
	case r.Repeated:
		return domain.Say("model.done_repeated", domain.Number("run", r.Run), domain.Text("name", r.Name))
	case r.DryRun:
		code += "_dry"
	}
	args := []domain.Arg{
		domain.Number("run", r.Run), domain.Text("name", r.Name), domain.Word("peril", (&event.Run{Peril: r.Peril, Part: r.Part}).Label()),
		domain.Count("years", r.Years), domain.Value("effective", r.Effective),
	}
	if r.Curve != "" {
		args = append(args, domain.Word("curve", r.Curve.Label()))
	}
	return domain.Say(code, args...)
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
	ctx context.Context, b *books.Books, options RunOptions, run event.Run, losses *curve.Table, files ...rerun.File,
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
	describeLosses(&run, losses)
	result := RunResult{
		DryRun: options.DryRun, Name: run.Name, Peril: run.Peril, Effective: run.Effective, Years: run.Years,
		Part: run.Part, Curve: run.Curve,
	}

	ranked := make(chan figure.Values, 1)
	go func() { ranked <- losses.Figures() }()
	// A dry run seldom needs the files, which for a large table are slow to encode and hash.
	attached := sync.OnceValue(func() []event.Event { return attach(&run, losses, files) })
	repeats := func(earlier event.Run) bool {
		if earlier.Model != run.Model || earlier.Years != run.Years || earlier.Seed != run.Seed {
			return false
		}
		attached()
		return sameRun(earlier, run, options.Name != "")
	}
	head, overtaken, err := b.WriteInput(ctx, func(view *projections.View) ([]event.Event, error) {
		if err := result.place(view, run, repeats); err != nil || result.Repeated {
			return nil, err
		}
		if err := result.compareWithCurrent(view, &run, losses); err != nil || options.DryRun {
			return nil, err
		}
		id, err := books.NextSeq(view)
		result.Run = id
		return attached(), err
	})
	result.Head, result.Warnings = head, append(result.Warnings, overtaken...)
	result.Figures = <-ranked
	if _, ok := result.Figures[curve.AEP.Figure(200)]; !ok && run.Curve == "" {
		years := cmp.Or(losses.Reach().Longest, run.Years)
		result.Warnings = append(result.Warnings, domain.Say("model.too_short", domain.Count("years", years)))
	}
	return result, err
}

// attach lists a run's files in it, and returns the run and their contents. The losses, which are
// most of the bytes, are encoded and hashed alongside the rest.
func attach(run *event.Run, losses *curve.Table, files []rerun.File) []event.Event {
	var rest event.Files
	var contents []event.Event
	var aside sync.WaitGroup
	aside.Go(func() {
		if detail := losses.EncodeDetail(); detail != nil {
			contents = rest.Attach(event.DetailFile, detail)
		}
		for _, file := range files {
			contents = append(contents, rest.Attach(file.Name, file.Bytes)...)
		}
	})
	first := run.Files.Attach(event.LossesFile, losses.Encode())
	aside.Wait()
	run.Files = append(run.Files, rest...)
	return slices.Concat([]event.Event{run}, first, contents)
}

// describeLosses notes in a run what its table tells apart, and which curve it lists.
func describeLosses(run *event.Run, losses *curve.Table) {
	segments := losses.Segments()
	has := func(kind func(curve.Segment) bool) bool { return slices.ContainsFunc(segments, kind) }
	for _, part := range domain.Parts() {
		if has(func(s curve.Segment) bool { return s.Part == part }) {
			run.Parts = append(run.Parts, part)
		}
	}
	for _, line := range domain.Lines() {
		if has(func(s curve.Segment) bool { return s.Line == line }) {
			run.Lines = append(run.Lines, line)
		}
	}
	run.ByPrefecture = has(func(s curve.Segment) bool { return s.Prefecture != 0 })
	switch lacks := losses.Reach().Lacks; {
	case lacks[curve.OEP]:
		run.Curve = event.AggregateCurve
	case lacks[curve.AEP]:
		run.Curve = event.OccurrenceCurve
	}
}

// place finds how a run would stand among those in the books.
func (r *RunResult) place(view *projections.View, run event.Run, repeats func(earlier event.Run) bool) error {
	runs, err := projections.All[event.Run](view)
	if err != nil {
		return err
	}
	for _, earlier := range slices.Backward(runs) {
		if earlier.Event.Effective == run.Effective && competes(&run, earlier.Event) {
			r.Repeated = repeats(*earlier.Event)
			if r.Repeated {
				r.Run, r.Name = earlier.Seq, earlier.Event.Name
				return nil
			}
			break
		}
	}
	current, err := view.RunsInUse(run.Peril, run.Effective)
	for _, choice := range current.All() {
		other, id := choice.Run.Event, domain.Number("run", choice.Run.Seq)
		switch rival := competes(&run, other); {
		case rival && choice.Adoption.Event != nil:
			r.Warnings = append(r.Warnings, domain.Say("model.other_adopted", id))
		case other.Effective != run.Effective:
		case rival:
			r.Warnings = append(r.Warnings, domain.Say("model.displaces", id, domain.Text("name", other.Name)))
		case run.SameYears && other.Years != run.Years && other.Curve == "":
			return domain.Refuse("curve.other_years", domain.Count("years", run.Years), domain.Count("other", other.Years))
		}
	}
	return err
}

// compareWithCurrent warns at once if a run of wind and flood is far from the one whose place it would take.
func (r *RunResult) compareWithCurrent(view *projections.View, run *event.Run, losses *curve.Table) error {
	current, err := view.RunsInUse(run.Peril, run.Effective)
	i := slices.IndexFunc(current.Events, func(c projections.Choice) bool { return c.Run.Event.Part == run.Part })
	if err != nil || i < 0 || run.Peril != domain.WindFlood {
		return err
	}
	old, err := view.Losses(current.Events[i].Run)
	if err != nil {
		return err
	}
	book, err := results.Rules(view)
	if err != nil {
		return err
	}
	period, _ := book.Term("limit.return_period", run.Effective).Yen()
	before, had := old.At(curve.OEP, int64(period))
	after, has := losses.At(curve.OEP, int64(period))
	most := figure.Int(before.Loss).Times(book.Term("check.run_moved", run.Effective))
	if had && has && figure.Int((after.Loss - before.Loss).Abs()).Above(most).Holds() {
		r.Warnings = append(r.Warnings, domain.Say("model.moves", domain.Number("run", current.Events[i].Run.Seq),
			domain.Value("before", before.Loss), domain.Value("after", after.Loss)))
	}
	return nil
}

// competes reports whether one of two runs with the same date would take the place of all or part of the other.
func competes(a, b *event.Run) bool {
	gives := func(run *event.Run, part domain.Part) bool {
		return run.Part == part || run.Part == 0 && (part == domain.Wind || run.Tells(part))
	}
	return a.Peril == b.Peril && (a.Curve == event.AggregateCurve) == (b.Curve == event.AggregateCurve) &&
		slices.ContainsFunc(domain.Parts(), func(part domain.Part) bool { return gives(a, part) && gives(b, part) })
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

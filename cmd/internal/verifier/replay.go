package verifier

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/isewan/isewan/cmd/internal/outline"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/store"
)

// ReplayResult says whether each filing came out as it was filed.
type ReplayResult struct {
	Identical bool             `json:"identical"`
	Head      domain.Seq       `json:"head"`
	Filings   []ReplayedFiling `json:"filings"`
	// Runs are those that the filings used, if Models was asked for.
	Runs []ReplayedRun `json:"runs,omitempty"`
}

// ReplayedRun is the outcome for one model run.
type ReplayedRun struct {
	Run   domain.Seq  `json:"run"`
	Model event.Model `json:"model"`
	// Rerun is false for an outside model, of which the books hold only the losses.
	Rerun      bool            `json:"rerun"`
	Difference *domain.Message `json:"difference,omitempty"`
}

// ReplayedFiling is the outcome for one filing.
type ReplayedFiling struct {
	Filing    event.FilingID   `json:"filing"`
	Status    projected.Status `json:"status"`
	KnownAt   domain.Seq       `json:"known_at"`
	Method    int              `json:"method"`
	Identical bool             `json:"identical"`
	// Figures counts those derived again.
	Figures int `json:"figures"`
	// Difference is the first thing that differs, and Mismatch its place in the
	// figures document if it has one.
	Difference *domain.Message     `json:"difference,omitempty"`
	Mismatch   *projected.Mismatch `json:"mismatch,omitempty"`
	// Runs are the model runs that the filing used.
	Runs []domain.Seq `json:"runs,omitempty"`

	// cites are the events that its figures rest on, such as the approval that published an opening balance.
	cites []domain.Seq
}

// Err returns a fault of kind Difference that lists what differs, or nil if nothing does.
func (r ReplayResult) Err() error {
	fault := domain.Fail(domain.Difference, "replay.differs")
	for _, f := range r.Filings {
		if f.Difference != nil {
			fault = fault.With(*f.Difference)
		}
	}
	for _, run := range r.Runs {
		if run.Difference != nil {
			fault = fault.With(*run.Difference)
		}
	}
	if len(fault.Details) == 0 {
		return nil
	}
	return fault
}

// Replay hashes a log afresh, and derives one filing again from it, or all of them if only is blank. With
// models, it runs again those of our own models that they used. What differs is in the result, not an error.
func Replay(ctx context.Context, log *store.Log, projector *projections.Projector, only event.FilingID, models bool) (ReplayResult, error) {
	progress.Report(ctx, "replay.folding", 0, 0)
	head, err := log.Verify(ctx, KnownType)
	if err != nil {
		return ReplayResult{}, err
	}
	register, err := projected.InLog(ctx, log, head)
	if err != nil {
		return ReplayResult{}, err
	}
	if only != "" {
		f, err := register.Find(only)
		if err != nil {
			return ReplayResult{}, err
		}
		register = projected.Register{f}
	}
	result := ReplayResult{Head: head.Size, Filings: []ReplayedFiling{}}
	if len(register) == 0 {
		result.Identical = true
		return result, nil
	}
	// One fold serves them all, and need go no further than the last.
	last := slices.MaxFunc(register, func(a, b *projected.Filing) int { return cmp.Compare(a.Prepared.Seq, b.Prepared.Seq) })
	head, err = log.HeadAt(ctx, last.Prepared.Seq-1)
	if err != nil {
		return ReplayResult{}, err
	}
	view, err := projector.View(ctx, head)
	if err != nil {
		return ReplayResult{}, err
	}
	for i, f := range register {
		progress.Report(ctx, "replay.deriving", int64(i), int64(len(register)))
		replayed, err := replayFiling(ctx, log, projector, f)
		if err != nil {
			return ReplayResult{}, err
		}
		result.Filings = append(result.Filings, replayed)
	}
	if models {
		result.Runs, err = replayRuns(ctx, view, result.Filings)
		if err != nil {
			return ReplayResult{}, err
		}
	}
	result.Identical = result.Err() == nil
	return result, nil
}

// replayRuns runs each of our own models that the filings used again, once.
func replayRuns(ctx context.Context, view *projections.View, used []ReplayedFiling) (replayed []ReplayedRun, err error) {
	runs, err := projections.Ever[event.Run](view)
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		if !slices.ContainsFunc(used, func(f ReplayedFiling) bool { return slices.Contains(f.Runs, run.Seq) }) {
			continue
		}
		ours, err := rerun.Check(ctx, view, run)
		outcome := ReplayedRun{Run: run.Seq, Model: run.Event.Model, Rerun: ours}
		if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Difference {
			outcome.Difference = &fault.Message
		} else if err != nil {
			return nil, err
		}
		replayed = append(replayed, outcome)
	}
	return replayed, nil
}

// replayFiling derives one filing again, by its recorded method, from the log as it
// stood when the filing was prepared. It trusts the log's stored hashes: verify them first.
func replayFiling(ctx context.Context, log *store.Log, projector *projections.Projector, f *projected.Filing) (ReplayedFiling, error) {
	p, id := f.Prepared.Event, domain.Text("filing", f.ID)
	replayed := ReplayedFiling{Filing: f.ID, Status: f.Status, KnownAt: p.KnownAt, Method: p.Method}
	head, err := log.HeadAt(ctx, f.Prepared.Seq-1)
	if err != nil {
		return replayed, err
	}
	if head.Size != p.KnownAt || head.Root.String() != p.Root {
		replayed.Difference = new(domain.Say("replay.other_root", id,
			domain.Number("filed_size", p.KnownAt), domain.Text("filed_root", p.Root),
			domain.Number("size", head.Size), domain.Value("root", head.Root)))
		return replayed, nil
	}
	view, err := projector.View(ctx, head)
	if err != nil {
		return replayed, err
	}
	derived, err := typesetting.Derive(view, f.AsOf, p.Method)
	if err != nil {
		return replayed, err
	}
	_, kept, err := f.Document(view)
	if err != nil {
		return replayed, err
	}
	replayed.Mismatch, err = projected.Compare(kept, derived)
	if replayed.Mismatch != nil {
		replayed.Difference = new(describeMismatch(id, *replayed.Mismatch))
	}
	replayed.Identical = err == nil && replayed.Mismatch == nil
	replayed.Figures = len(derived.Figures)
	for _, run := range derived.Runs {
		replayed.Runs = append(replayed.Runs, run.Seq)
	}
	for _, each := range derived.Figures {
		replayed.cites = append(replayed.cites, each.Events...)
	}
	return replayed, err
}

// replayOpenings derives again each filing that published a balance from which another opens, and so on back.
// Otherwise a false balance, once published, would pass in every later filing.
func replayOpenings(
	ctx context.Context, log *store.Log, projector *projections.Projector, register projected.Register, of ReplayedFiling,
) (replayed []ReplayedFiling, _ error) {
	cites := of.cites
	for _, f := range slices.Backward(register) {
		if f.Approved.Event == nil || !slices.Contains(cites, f.Approved.Seq) {
			continue
		}
		earlier, err := replayFiling(ctx, log, projector, f)
		if err != nil {
			return nil, err
		}
		replayed, cites = append(replayed, earlier), slices.Concat(cites, earlier.cites)
	}
	return replayed, nil
}

func describeMismatch(id domain.Arg, m projected.Mismatch) domain.Message {
	switch {
	case m.Figure == "":
		return domain.Say("replay.other_member", id, domain.Text("member", m.Member))
	case m.Filed == m.Derived:
		return domain.Say("replay.other_derivation", id, domain.Text("figure", m.Figure))
	}
	return domain.Say("replay.other_value", id, domain.Text("figure", m.Figure),
		outline.ValueArg("filed", m.Filed), outline.ValueArg("derived", m.Derived))
}

// KnownType refuses an event type that this version does not know.
func KnownType(eventType string) error {
	_, err := event.New(event.Type(eventType))
	return err
}

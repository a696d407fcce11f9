package books

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/threads"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// Overtaken is a published filing, or a locked base date without one, whose figures a change moves.
type Overtaken struct {
	Filing event.FilingID `json:"filing,omitempty"`
	AsOf   domain.Date    `json:"as_of"`
	// Count is the number of figures that then differ from the filing's. Changes are the headline ones among them.
	Count   int                `json:"count"`
	Changes []projected.Change `json:"changes,omitempty"`
	// Locked marks a change that a lock would refuse.
	Locked bool `json:"locked,omitempty"`
}

func (o Overtaken) describe(code domain.Code) domain.Message {
	if o.Filing == "" {
		return domain.Say("lock.would_move_date", domain.Value("date", o.AsOf), domain.Count("count", o.Count))
	}
	return domain.Say(code, domain.Text("filing", o.Filing), domain.Count("count", o.Count))
}

// WarnOfOvertaken returns a warning for each filing that a change has moved or, in a dry run, would move.
func WarnOfOvertaken(all []Overtaken, dryRun bool) (warnings []domain.Message) {
	for _, o := range all {
		if dryRun {
			warnings = append(warnings, o.describe("lock.would_move"))
		} else {
			warnings = append(warnings, o.describe("lock.moved"))
		}
	}
	if AnyLocked(all) {
		warnings = append(warnings, domain.Say("lock.would_refuse"))
	}
	return warnings
}

// AnyLocked reports whether a lock would refuse the change.
func AnyLocked(all []Overtaken) bool {
	return slices.ContainsFunc(all, func(o Overtaken) bool { return o.Locked })
}

// Overtakes returns what has moved from one view to a later one, which may be a supposed one.
// It derives only the base dates on which something between the two bears.
func Overtakes(before, after *projections.View) ([]Overtaken, error) {
	return overtakenThrough(before, after, math.MaxInt32)
}

// Overtook is Overtakes for a commit that ended at head, with its warnings. It leaves the answers kept for the
// next reader. The commit must be acknowledged whatever happens now, so a failure to check it is only a warning.
func (b *Books) Overtook(ctx context.Context, before *projections.View, head domain.Seq) ([]Overtaken, []domain.Message) {
	var moved []Overtaken
	after, err := b.View(ctx, AtSeq(head))
	if err == nil {
		moved, err = Overtakes(before, after)
	}
	if err != nil {
		return nil, []domain.Message{domain.Say("lock.not_checked")}
	}
	return moved, WarnOfOvertaken(moved, false)
}

// WriteInput is Write for events that can move figures. It also returns a warning for each published filing that they move.
func (b *Books) WriteInput(
	ctx context.Context, decide func(*projections.View) ([]event.Event, error),
) (head domain.Seq, warnings []domain.Message, err error) {
	var before *projections.View
	var events []event.Event
	head, err = b.Write(ctx, func(view *projections.View) (_ []event.Event, err error) {
		before = view
		events, err = decide(view)
		return events, err
	})
	if err != nil || len(events) == 0 {
		return head, nil, err
	}
	_, warnings = b.Overtook(ctx, before, head)
	return head, warnings, nil
}

func overtakenThrough(before, after *projections.View, through domain.Date) ([]Overtaken, error) {
	locks, err := DateLocksIn(before)
	if err != nil {
		return nil, err
	}
	register, err := projected.In(before)
	if err != nil {
		return nil, err
	}
	watched := map[domain.Date]*projected.Filing{}
	for _, date := range locks.Dates() {
		watched[date] = nil
	}
	for _, f := range register {
		if f.Status == projected.Published {
			watched[f.AsOf] = f
		}
	}
	maps.DeleteFunc(watched, func(date domain.Date, _ *projected.Filing) bool { return date > through })
	moved := make([]Overtaken, len(watched))
	var deriving errgroup.Group
	deriving.SetLimit(threads.ForWork())
	for i, date := range slices.Sorted(maps.Keys(watched)) {
		moved[i] = Overtaken{AsOf: date, Locked: len(locks.Covering(date)) > 0}
		deriving.Go(func() error { return moved[i].measure(before, after, watched[date]) })
	}
	err = deriving.Wait()
	return slices.DeleteFunc(moved, func(o Overtaken) bool { return o.Count == 0 }), err
}

// measure leaves Count at 0 if the figures stay as they were, or come back to those of the filing, which may be nil.
func (o *Overtaken) measure(before, after *projections.View, f *projected.Filing) error {
	then, err1 := before.Kept(o.AsOf)
	now, err2 := after.Kept(o.AsOf)
	if err := cmp.Or(err1, err2); err != nil || now.Inputs != "" && now.Inputs == then.Inputs {
		return err
	}
	var moved func(*projections.View) ([]projected.Change, error)
	if f == nil {
		standing, err := results.Derive(before, o.AsOf, results.Options{Brief: true, ValuesOnly: true})
		if err != nil {
			return err
		}
		moved = func(view *projections.View) ([]projected.Change, error) { return projected.Overtaking(standing, view) }
	} else {
		o.Filing = f.ID
		moved = func(view *projections.View) ([]projected.Change, error) { return Overtaking(view, f) }
	}
	// The earlier answer is asked for first, since the later one takes its place.
	already, err := moved(before)
	if err != nil {
		return err
	}
	changes, err := moved(after)
	if err != nil || slices.Equal(changes, already) {
		return err
	}
	o.Count = len(changes)
	o.Changes = slices.DeleteFunc(changes, func(c projected.Change) bool { return !slices.Contains(results.Headline(), c.Name) })
	return nil
}

package books

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// DateLocks are the locks in force on base dates, the earliest date first.
type DateLocks []projections.Recorded[*event.Locked]

// DateLocksIn returns the locks that have not been lifted.
func DateLocksIn(view *projections.View) (DateLocks, error) {
	locks, err := projections.All[event.Locked](view)
	if err != nil || len(locks) == 0 {
		return nil, err
	}
	lifts, err := projections.All[event.Unlocked](view)
	for _, lift := range lifts {
		locks = slices.DeleteFunc(locks, func(l projections.Recorded[*event.Locked]) bool {
			return l.Event.AsOf == lift.Event.AsOf && l.Seq < lift.Seq
		})
	}
	slices.SortFunc(locks, func(a, b projections.Recorded[*event.Locked]) int { return cmp.Compare(a.Event.AsOf, b.Event.AsOf) })
	return locks, err
}

// Covering returns the locks that hold a base date: its own, and those of later dates.
func (locks DateLocks) Covering(asOf domain.Date) DateLocks {
	for len(locks) > 0 && locks[0].Event.AsOf < asOf {
		locks = locks[1:]
	}
	return locks
}

// Dates returns the base date of each lock.
func (locks DateLocks) Dates() (dates []domain.Date) {
	for _, l := range locks {
		dates = append(dates, l.Event.AsOf)
	}
	return dates
}

// CheckLocks refuses a batch that would move the figures of a locked base date. from is the first base date
// that the batch can bear on. Commit asks this itself, so only a writer that can drop part of a batch needs to.
func CheckLocks(view *projections.View, batch store.Batch, from domain.Date) error {
	locks, err := DateLocksIn(view)
	if err != nil || from == 0 || batch.Count == 0 || len(locks.Covering(from)) == 0 {
		return err
	}
	var moved []Overtaken
	err = view.Suppose(batch, func(supposed *projections.View) (err error) {
		moved, err = overtakenThrough(view, supposed, locks[len(locks)-1].Event.AsOf)
		return err
	})
	if err != nil || len(moved) == 0 {
		return err
	}
	refusal := domain.Fail(domain.Conflict, "lock.refused")
	for _, o := range moved {
		refusal = refusal.With(o.describe("lock.would_move"))
	}
	for _, l := range locks.Covering(moved[0].AsOf) {
		refusal = refusal.With(domain.Say("lock.lift", domain.Value("date", l.Event.AsOf), domain.Text("user", l.User)))
	}
	return refusal
}

// EveryDate is the first base date that an input with no date of its own bears on.
const EveryDate domain.Date = 1

// BearsFrom returns the first base date whose figures an event can move by its own date, or 0 if it can move none.
// It may move earlier ones too, as a row that gives an old claim its date of loss does.
func BearsFrom(e event.Event) domain.Date {
	described := event.Describe(e)
	switch e.(type) {
	case *event.Import: // its rows say
		return 0
	case *event.Treaty, *event.Participation: // the figures assume the treaties of the day after the base date
		return max(described.Starts-1, EveryDate)
	case *event.Approved:
		return described.Starts
	}
	switch {
	case !described.Input:
		return 0
	case described.Undated:
		return EveryDate
	}
	return max(described.Starts, EveryDate)
}

// mayMoveLocked reports whether the books have a lock, and a batch has an event that can change figures.
func mayMoveLocked(view *projections.View, batch store.Batch) (bool, error) {
	locks, err := DateLocksIn(view)
	if err != nil || len(locks) == 0 {
		return false, err
	}
	for record, err := range batch.Records(view.KnownAt()) {
		if err != nil {
			return false, err
		}
		for r, err := range projections.Decode(record) {
			if err != nil || BearsFrom(r.Event) != 0 {
				return true, err
			}
		}
	}
	return false, nil
}

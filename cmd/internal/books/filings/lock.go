package filings

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
)

// LockRequest names a base date to close.
type LockRequest struct {
	AsOf domain.Date `json:"as_of"`
}

// UnlockRequest names a base date to open again.
type UnlockRequest struct {
	AsOf   domain.Date `json:"as_of"`
	Reason string      `json:"reason"`
}

// LocksRequest asks for the locks in force.
type LocksRequest struct {
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// LocksResult lists the locks in force, the earliest base date first.
type LocksResult struct {
	Locks []DateLock `json:"locks"`
	// Unchanged marks a base date that was locked already, so that nothing was recorded.
	Unchanged bool     `json:"unchanged,omitempty"`
	Notes     []string `json:"notes,omitempty"`
}

// DateLock is the lock of one base date, and who set it.
type DateLock struct {
	AsOf domain.Date `json:"as_of"`
	FilingAct
}

// Lock refuses from now on whatever would move the figures of a base date, or of an earlier published filing.
func Lock(ctx context.Context, b *books.Books, req LockRequest) (LocksResult, error) {
	if err := books.CheckBaseDate(req.AsOf); err != nil {
		return LocksResult{}, err
	}
	var unchanged bool
	var notes []domain.Message
	date := domain.Value("date", req.AsOf)
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		if today := b.Today(); req.AsOf > today {
			return nil, domain.Refuse("lock.future", date, domain.Value("today", today))
		}
		locks, err := books.DateLocksIn(view)
		unchanged = slices.Contains(locks.Dates(), req.AsOf)
		if err != nil || unchanged {
			return nil, err
		}
		register, err := projected.In(view)
		if register.With(req.AsOf, projected.Published) == nil {
			notes = append(notes, domain.Say("lock.nothing_published", date))
		}
		return []event.Event{&event.Locked{AsOf: req.AsOf}}, err
	})
	if err != nil {
		return LocksResult{}, err
	}
	result, err := Locks(context.WithoutCancel(ctx), b, LocksRequest{books.AtSeq(head)})
	result.Unchanged, result.Notes = unchanged, books.Words(ctx).Messages(notes)
	return result, err
}

// Unlock lifts the lock of a base date. Its reason is printed on the amendments that follow.
func Unlock(ctx context.Context, b *books.Books, req UnlockRequest) (LocksResult, error) {
	reason, err := books.TypedReason(req.Reason)
	if err != nil {
		return LocksResult{}, err
	}
	var later []domain.Message
	date := domain.Value("date", req.AsOf)
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		locks, err := books.DateLocksIn(view)
		if err != nil {
			return nil, err
		}
		for _, other := range locks.Covering(req.AsOf + 1).Dates() {
			later = append(later, domain.Say("lock.held_by_later", date, domain.Value("later", other)))
		}
		if !slices.Contains(locks.Dates(), req.AsOf) {
			return nil, domain.Fail(domain.Conflict, "lock.not_locked", date).With(later...)
		}
		return []event.Event{&event.Unlocked{AsOf: req.AsOf, Reason: reason}}, nil
	})
	if err != nil {
		return LocksResult{}, err
	}
	result, err := Locks(context.WithoutCancel(ctx), b, LocksRequest{books.AtSeq(head)})
	result.Notes = books.Words(ctx).Messages(later)
	return result, err
}

// Locks lists the locks in force.
func Locks(ctx context.Context, b *books.Books, req LocksRequest) (LocksResult, error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return LocksResult{}, err
	}
	locks, err := books.DateLocksIn(view)
	return LocksResult{Locks: listLocks(locks)}, err
}

func listLocks(locks books.DateLocks) []DateLock {
	listed := []DateLock{}
	for _, l := range locks {
		listed = append(listed, DateLock{l.Event.AsOf, filingAct(l, "")})
	}
	return listed
}

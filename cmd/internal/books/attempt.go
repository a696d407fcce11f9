package books

import (
	"context"
	"sync/atomic"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// Attempt follows one run of a use case, for a caller that must know whether it is safe to run again.
type Attempt struct {
	// OnlyAt, unless it is 0, is the size that the log must have when the use case first
	// records. An earlier attempt whose commit is still on its way then cannot be doubled.
	OnlyAt domain.Seq
	// Wanted, if set, is asked under the write lock before the use case first records. Its error stops the attempt.
	Wanted func(context.Context) error

	wrote atomic.Bool
}

type attemptKey struct{}

// WithAttempt returns a context whose commits a follows.
func WithAttempt(ctx context.Context, a *Attempt) context.Context {
	return context.WithValue(ctx, attemptKey{}, a)
}

func attemptOf(ctx context.Context) *Attempt {
	if a, ok := ctx.Value(attemptKey{}).(*Attempt); ok {
		return a
	}
	return new(Attempt)
}

// MayHaveRecorded is false only if it is certain that nothing was recorded, whatever the use case returned.
func (a *Attempt) MayHaveRecorded() bool { return a.wrote.Load() }

// append adds a batch to a log, and notes whether that may have taken effect.
func (a *Attempt) append(ctx context.Context, log *store.Log, after store.Head, batch store.Batch) (store.Head, error) {
	if err := a.mayRecord(ctx, after); err != nil {
		return store.Head{}, err
	}
	head, err := log.Append(ctx, after, batch)
	if err == nil || domain.CodeOf(err) == "store.outcome_unknown" {
		a.wrote.Store(true)
	}
	return head, err
}

func (a *Attempt) mayRecord(ctx context.Context, after store.Head) error {
	switch {
	case a.wrote.Load():
		return nil
	case a.OnlyAt != 0 && a.OnlyAt != after.Size:
		return store.Overtaken()
	case a.Wanted != nil:
		return a.Wanted(ctx)
	}
	return nil
}

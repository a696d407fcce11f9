// Package progress carries news of long work to whoever started it.
package progress

import (
	"context"

	"github.com/isewan/isewan/domain"
)

// Listener hears how far a task has come. A total of 0 means unknown. It may be
// called from several goroutines.
type Listener func(task domain.Code, done, total int64)

type listenerKey struct{}

// With returns a context whose work reports to listener.
func With(ctx context.Context, listener Listener) context.Context {
	return context.WithValue(ctx, listenerKey{}, listener)
}

// Report tells ctx's listener, if it has one, how far a task has come.
func Report(ctx context.Context, task domain.Code, done, total int64) {
	if listener, ok := ctx.Value(listenerKey{}).(Listener); ok {
		listener(task, done, total)
	}
}

type waitKey struct{}

// OnWait returns a context whose work tells hear what it has long been waiting for.
func OnWait(ctx context.Context, hear func(domain.Message)) context.Context {
	return context.WithValue(ctx, waitKey{}, hear)
}

// Wait tells whoever listens in ctx what its work is waiting for.
func Wait(ctx context.Context, notice domain.Message) {
	if hear, ok := ctx.Value(waitKey{}).(func(domain.Message)); ok {
		hear(notice)
	}
}

type warnKey struct{}

// OnWarning returns a context whose work tells hear of what it is about to do, while there is still time to interrupt it.
func OnWarning(ctx context.Context, hear func(domain.Message)) context.Context {
	return context.WithValue(ctx, warnKey{}, hear)
}

// HearsWarnings reports whether anyone listens in ctx for what Warn says.
func HearsWarnings(ctx context.Context) bool { return ctx.Value(warnKey{}) != nil }

// Warn tells whoever listens in ctx what its work is about to do.
func Warn(ctx context.Context, warning domain.Message) {
	if hear, ok := ctx.Value(warnKey{}).(func(domain.Message)); ok {
		hear(warning)
	}
}

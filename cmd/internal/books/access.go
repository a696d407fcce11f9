package books

import (
	"context"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// UserKey returns the form in which users' names are compared: case and width make no difference.
func UserKey(name string) string {
	return cases.Fold().String(norm.NFKC.String(strings.TrimSpace(name)))
}

// SameUser reports whether two names are one user's.
func SameUser(a, b string) bool { return UserKey(a) == UserKey(b) }

// RecordAccess records the changes that decide returns, and then calls apply to
// make them, with no other writer between. A crash can so leave a change
// recorded and not made, but never one made and not recorded.
func (b *Books) RecordAccess(ctx context.Context, decide func() ([]event.Event, error), apply func() error) error {
	return b.Exclusively(ctx, func(view *projections.View) error {
		events, err := decide()
		if err != nil || len(events) == 0 {
			return err
		}
		if _, err := b.Commit(ctx, view, BatchOf(events...)); err != nil {
			return err
		}
		return apply()
	})
}

// CheckAuthenticated refuses a caller whose name is merely asserted, once the books have
// users. It asks the log, so that emptying the shelf does not lift the guard.
func CheckAuthenticated(ctx context.Context, view *projections.View) error {
	if CallerOf(ctx).Authenticated {
		return nil
	}
	changes, err := projections.All[event.Access](view)
	if err != nil || len(changes) == 0 {
		return err
	}
	return domain.Fail(domain.Forbidden, "access.token_needed")
}

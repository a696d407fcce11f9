package imports

import (
	"context"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// ListRequest asks for the imports of one kind, or of all.
type ListRequest struct {
	Kind    event.Kind    `json:"kind,omitempty"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// ListResult lists imports, the latest first.
type ListResult struct {
	Imports []ListedImport `json:"imports"`
}

// ListedImport is an import, and whether it still stands.
type ListedImport struct {
	ID domain.Seq `json:"import"`
	event.Import
	User string    `json:"user"`
	Time time.Time `json:"time"`
	// VoidedBy is the event that withdrew it, if any, for the given Reason.
	VoidedBy domain.Seq `json:"voided_by,omitempty"`
	Reason   string     `json:"reason,omitempty"`
}

// List lists the imports, the voided ones too.
func List(ctx context.Context, b *books.Books, req ListRequest) (ListResult, error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return ListResult{}, err
	}
	voids, err := projections.Ever[event.Void](view)
	if err != nil {
		return ListResult{}, err
	}
	voidOf := map[domain.Seq]projections.Recorded[*event.Void]{}
	for _, void := range voids {
		voidOf[void.Event.Target] = void
	}
	all, err := projections.Ever[event.Import](view)
	result := ListResult{Imports: []ListedImport{}}
	for _, r := range slices.Backward(all) {
		listed := ListedImport{ID: r.Seq, Import: *r.Event, User: r.User, Time: r.Time}
		if void, ok := voidOf[r.Seq]; ok {
			listed.VoidedBy, listed.Reason = void.Seq, void.Event.Reason
		}
		if req.Kind == "" || req.Kind == listed.Kind {
			result.Imports = append(result.Imports, listed)
		}
	}
	return result, err
}

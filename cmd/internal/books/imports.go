package books

import (
	"context"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// ImportsRequest asks for the imports of one kind, or of all.
type ImportsRequest struct {
	Kind    event.Kind `json:"kind,omitempty"`
	KnownAt KnownAt    `json:"known_at,omitempty"`
}

// ImportsResult lists imports, the latest first.
type ImportsResult struct {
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

// Imports lists the imports, the voided ones too.
func (b *Books) Imports(ctx context.Context, req ImportsRequest) (ImportsResult, error) {
	view, err := b.view(ctx, req.KnownAt)
	if err != nil {
		return ImportsResult{}, err
	}
	voids, err := projections.Ever[event.Void](view)
	if err != nil {
		return ImportsResult{}, err
	}
	voidOf := map[domain.Seq]projections.Recorded[*event.Void]{}
	for _, void := range voids {
		voidOf[void.Event.Target] = void
	}
	all, err := projections.Ever[event.Import](view)
	result := ImportsResult{Imports: []ListedImport{}}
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

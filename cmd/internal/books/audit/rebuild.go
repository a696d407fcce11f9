package audit

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// RebuildRequest asks for the projections to be made again.
type RebuildRequest struct{}

// RebuildResult says how far the new projections reach.
type RebuildResult struct {
	Head domain.Seq `json:"head"`
}

// Rebuild replaces the stored projections with new ones, from the log alone.
func Rebuild(ctx context.Context, b *books.Books, _ RebuildRequest) (RebuildResult, error) {
	head, err := b.Projector().Rebuild(ctx)
	return RebuildResult{head.Size}, err
}

package books

import (
	"context"

	"github.com/isewan/isewan/domain"
)

// LogSize returns the number of events in the log.
func (b *Books) LogSize(ctx context.Context) (domain.Seq, error) {
	head, err := b.log.Head(ctx)
	return head.Size, err
}

// CatchUp brings the projections up to the end of the log, so that the next reader need not.
func (b *Books) CatchUp(ctx context.Context) error {
	_, err := b.view(ctx, "")
	return err
}

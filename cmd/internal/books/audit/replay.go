package audit

import (
	"context"
	"errors"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// ReplayRequest asks for filings to be derived again.
type ReplayRequest struct {
	// Filing is blank for every filing.
	Filing event.FilingID `json:"filing,omitempty"`
	// Models runs our own models again too, for the runs that the filings used.
	Models bool `json:"models,omitempty"`
}

// Replay derives filings again from the log alone, and compares. It hashes the
// whole log afresh, folds what it needs once, and never opens the stored projections. A
// filing that differs is in the result, not an error: see ReplayResult.Err.
func Replay(ctx context.Context, b *books.Books, req ReplayRequest) (result verifier.ReplayResult, err error) {
	projector := projections.Fresh(b.Log())
	result, err = verifier.Replay(ctx, b.Log(), projector, req.Filing, req.Models)
	if domain.KindOf(err) == domain.Damaged {
		err = domain.Fail(domain.Difference, "replay.damaged").Because(err)
	}
	return result, errors.Join(err, projector.Close())
}

package filings

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// RejectRequest names a draft to send back.
type RejectRequest struct {
	Filing event.FilingID `json:"filing"`
	Reason string         `json:"reason"`
}

// Reject closes a draft unpublished. Its own preparer may, to withdraw it.
func Reject(ctx context.Context, b *books.Books, req RejectRequest) (FilingResult, error) {
	reason, err := books.TypedText("books.reason", req.Reason)
	if err != nil {
		return FilingResult{}, err
	}
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		_, err := findDraft(view, req.Filing)
		return []event.Event{&event.Rejected{Filing: req.Filing, Reason: reason}}, err
	})
	if err != nil {
		return FilingResult{}, err
	}
	return filingResult(ctx, b, head, req.Filing)
}

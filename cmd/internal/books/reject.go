package books

import (
	"context"

	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// RejectRequest names a draft to send back.
type RejectRequest struct {
	Filing event.FilingID `json:"filing"`
	Reason string         `json:"reason"`
}

// Reject closes a draft unpublished. Its own preparer may, to withdraw it.
func (b *Books) Reject(ctx context.Context, req RejectRequest) (FilingResult, error) {
	reason, err := typed("books.reason", req.Reason, maxReasonLength)
	if err != nil {
		return FilingResult{}, err
	}
	head, err := b.write(ctx, func(view *projections.View) ([]event.Event, error) {
		_, err := findDraft(view, req.Filing)
		return []event.Event{&event.Rejected{Filing: req.Filing, Reason: reason}}, err
	})
	if err != nil {
		return FilingResult{}, err
	}
	return b.filingResult(ctx, head, req.Filing)
}

package imports

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// SettleRequest says that the rows of a feed's missing messages have been supplied in another way, or are not wanted.
type SettleRequest struct {
	// Through is the event that records the last of them, so that none is settled which went missing unseen.
	Through domain.Seq `json:"through"`
	Reason  string     `json:"reason"`
}

// SettleResult counts the messages settled, and those that went missing later.
type SettleResult struct {
	Settled   int64      `json:"settled"`
	Unsettled int64      `json:"unsettled"`
	Head      domain.Seq `json:"head"`
}

// Settle ends the findings about the messages that were refused or lost up to an event. Filings already prepared keep them.
func Settle(ctx context.Context, b *books.Books, req SettleRequest) (result SettleResult, err error) {
	reason, err := books.TypedText("books.reason", req.Reason)
	if err != nil {
		return result, err
	}
	result.Head, err = b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		missing, err := view.MissingMessages()
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(missing, func(m projections.Missing) bool { return m.Event == req.Through }) {
			return nil, domain.Fail(domain.NotFound, "feed.none_missing", domain.Number("seq", req.Through))
		}
		for _, m := range missing {
			if m.Event <= req.Through {
				result.Settled += m.Count()
			} else {
				result.Unsettled += m.Count()
			}
		}
		return []event.Event{&event.Settled{Through: req.Through, Reason: reason}}, nil
	})
	return result, err
}

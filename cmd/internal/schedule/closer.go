// Package schedule runs the quarter-end for a server, and sends its notices.
// Both kinds of work are derived from the log, never from a timer, so a server
// that was asleep or down does on waking whatever it missed.
package schedule

import (
	"context"
	"log/slog"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
)

// restFactor keeps looking for inputs to a twentieth of the server's time, even
// if a feed changes the log every moment.
const restFactor = 20

// Closer closes each quarter some days after its end.
type Closer struct {
	Books *books.Books
	// Days is at least 1: with 10, the quarter to 31 March is closed on 10 April.
	Days int
	Log  *slog.Logger

	// seen is what the last run depended on.
	seen    trigger
	resting time.Time
}

type trigger struct {
	quarter domain.Date
	size    domain.Seq
}

// Tick runs the close if a quarter has fallen due, or the log has grown, since
// it last did. Otherwise it only reads the log's size.
func (c *Closer) Tick(ctx context.Context) error {
	size, err := c.Books.LogSize(ctx)
	if err != nil {
		return err
	}
	today := domain.DateOf(c.Books.Now()) - domain.Date(c.Days) + 1
	now, began := trigger{today.PriorQuarterEnd(), size}, c.Books.Now()
	if now == c.seen || now.quarter == c.seen.quarter && began.Before(c.resting) {
		return nil
	}
	result, err := filings.CloseQuarters(ctx, c.Books, filings.CloseRequest{Today: today})
	for _, id := range result.Prepared {
		c.Log.Info("filing prepared", "filing", id)
	}
	for _, asOf := range result.Postponed {
		c.Log.Warn("quarter postponed", "as_of", asOf.String())
	}
	if err == nil {
		c.seen = now
		c.resting = began.Add(min(restFactor*c.Books.Now().Sub(began), 10*time.Minute))
	}
	return err
}

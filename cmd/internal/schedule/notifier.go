package schedule

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
)

const (
	// sendWithin bounds one attempt. leaseFor exceeds it by more than servers' clocks differ.
	sendWithin = 30 * time.Second
	leaseFor   = 2 * time.Minute
	// A failed notice waits firstRetry, doubling each time up to longestRetry.
	firstRetry   = 5 * time.Second
	longestRetry = time.Hour
	// A notice is dropped once it has failed both this often and for this long,
	// so that it cannot hold up the rest for ever.
	dropAttempts = 10
	dropAfter    = 7 * 24 * time.Hour
)

// Destination is one address that gets every notice, in order.
type Destination interface {
	// Address identifies it. It may hold a secret, which Name never does.
	Address() string
	Name() string
	// Send returns nil once the other side has accepted the notice.
	Send(ctx context.Context, letter Letter) error
}

// Notifier sends notices. Each destination has a cursor on the books' shelf, so
// any number of notifiers share the work, and one takes up where another stopped.
// A notice is sent twice, with the same id, only if its acceptance is lost.
type Notifier struct {
	Books        *books.Books
	Destinations []Destination
	// URL is where users reach the pages, or blank.
	URL string
}

// Attempt is one try at sending a notice. Err is nil if it was accepted.
type Attempt struct {
	Destination string
	Notice      filings.Notice
	Err         error
	// Dropped is set if it will not be tried again.
	Dropped bool
}

// cursor is a destination's progress.
type cursor struct {
	// After is the event of the last notice dealt with.
	After domain.Seq `json:"after"`
	// Failures counts the next notice's, which began at Failing.
	Failures int       `json:"failures,omitempty"`
	Failing  time.Time `json:"failing,omitzero"`
	RetryAt  time.Time `json:"retry_at,omitzero"`
	// Lease is a random mark of whoever is sending it, until LeaseEnds.
	Lease     string    `json:"claim,omitempty"`
	LeaseEnds time.Time `json:"claim_ends,omitzero"`
}

func cursorKey(d Destination) string {
	sum := sha256.Sum256([]byte(d.Address()))
	return "notices/" + hex.EncodeToString(sum[:])
}

func (c *cursor) read(stored []byte) error {
	if err := json.Unmarshal(stored, c); err != nil {
		return domain.Fail(domain.Damaged, "notice.damaged").Because(err)
	}
	return nil
}

func (n *Notifier) update(ctx context.Context, d Destination, change func(*cursor)) error {
	return n.Books.Shelf().Update(ctx, cursorKey(d), func(stored []byte) ([]byte, error) {
		var c cursor
		if err := c.read(stored); err != nil {
			return nil, err
		}
		change(&c)
		return json.Marshal(c)
	})
}

// Enrol starts each new destination at the end of the log, so that it is not
// sent the past. Call it before Deliver, and before recording what it should hear of.
func (n *Notifier) Enrol(ctx context.Context) error {
	size, err := n.Books.LogSize(ctx)
	for _, d := range n.Destinations {
		if err != nil {
			break
		}
		err = n.Books.Shelf().Update(ctx, cursorKey(d), func(stored []byte) ([]byte, error) {
			if new(cursor).read(stored) == nil {
				return stored, nil
			}
			return json.Marshal(cursor{After: size})
		})
	}
	return err
}

// Deliver sends each destination its waiting notices, up to its first failure.
// With hurry, one that failed before is tried at once. The error is about the
// books: a failure to send is in its Attempt.
func (n *Notifier) Deliver(ctx context.Context, hurry bool) (all []Attempt, err error) {
	var mu sync.Mutex
	var sending sync.WaitGroup
	for _, d := range n.Destinations {
		sending.Go(func() {
			attempts, failure := n.deliver(ctx, d, hurry)
			mu.Lock()
			defer mu.Unlock()
			all = append(all, attempts...)
			err = errors.Join(err, failure)
		})
	}
	sending.Wait()
	return all, err
}

func (n *Notifier) deliver(ctx context.Context, d Destination, hurry bool) (attempts []Attempt, err error) {
	var seen cursor
	stored, err := n.Books.Shelf().Get(ctx, cursorKey(d))
	if err == nil {
		err = seen.read(stored)
	}
	if err != nil {
		return nil, err
	}
	notices, err := filings.Notices(ctx, n.Books, seen.After)
	if err != nil {
		return nil, err
	}
	for _, notice := range notices {
		lease, err := n.takeLease(ctx, d, seen.After, hurry)
		if lease == "" || err != nil {
			return attempts, err
		}
		attempt, err := n.attempt(ctx, d, notice, lease)
		attempts = append(attempts, attempt)
		if err != nil || attempt.Err != nil && !attempt.Dropped {
			return attempts, err
		}
		seen.After = notice.Seq
	}
	return attempts, nil
}

// takeLease takes the right to send the notice that follows after, or returns "".
func (n *Notifier) takeLease(ctx context.Context, d Destination, after domain.Seq, hurry bool) (lease string, err error) {
	err = n.update(ctx, d, func(c *cursor) {
		if now := n.Books.Now(); c.After == after && !now.Before(c.LeaseEnds) && (hurry || !now.Before(c.RetryAt)) {
			lease = rand.Text()
			c.Lease, c.LeaseEnds = lease, now.Add(leaseFor)
		}
	})
	return lease, err
}

func (n *Notifier) attempt(ctx context.Context, d Destination, notice filings.Notice, lease string) (Attempt, error) {
	sending, cancel := context.WithTimeout(ctx, sendWithin)
	defer cancel()
	attempt := Attempt{Destination: d.Name(), Notice: notice}
	attempt.Err = d.Send(sending, compose(notice, books.CallerOf(ctx).Lang, n.URL, n.Books.Now()))

	// The outcome is noted even during a shutdown, or the notice would go again.
	noting, cancel := context.WithTimeout(context.WithoutCancel(ctx), sendWithin)
	defer cancel()
	err := n.update(noting, d, func(c *cursor) {
		now := n.Books.Now()
		switch {
		case attempt.Err == nil && c.After < notice.Seq:
			*c = cursor{After: notice.Seq}
		case c.Lease != lease: // it ran out, and the notice is now another's
		case c.Failures+1 >= dropAttempts && now.Sub(c.Failing) >= dropAfter:
			*c, attempt.Dropped = cursor{After: notice.Seq}, true
		default:
			if c.Failures == 0 {
				c.Failing = now
			}
			wait := min(firstRetry<<min(c.Failures, 10), longestRetry)
			*c = cursor{After: c.After, Failures: c.Failures + 1, Failing: c.Failing, RetryAt: now.Add(wait)}
		}
	})
	return attempt, err
}

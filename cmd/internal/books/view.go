package books

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// KnownAt names a point in the log: a sequence number, a time (in Japan, unless
// it has a zone) or a date (its end). Blank means now. A point inside an import
// falls back to just before it, since imports are all or nothing.
type KnownAt string

// AtSeq returns the point just after an event.
func AtSeq(seq domain.Seq) KnownAt { return KnownAt(strconv.FormatInt(int64(seq), 10)) }

// View returns the books as known at a point.
func (b *Books) View(ctx context.Context, at KnownAt) (*projections.View, error) {
	head, err := b.headAt(ctx, at)
	if err != nil {
		return nil, err
	}
	if head.Size == 0 {
		return nil, domain.Refuse("projections.before_books")
	}
	return b.projector.View(ctx, head)
}

func (b *Books) headAt(ctx context.Context, at KnownAt) (store.Head, error) {
	head, err := b.log.Head(ctx)
	if before := b.lock.acknowledged.Load(); at == "" && before != nil {
		return *before, err
	}
	if at == "" || err != nil {
		return head, err
	}
	if seq, err := strconv.ParseUint(string(at), 10, 63); err == nil {
		if domain.Seq(seq) > head.Size {
			return store.Head{}, domain.Refuse("books.beyond_head", domain.Text("seq", at), domain.Number("head", head.Size))
		}
		return b.log.HeadAt(ctx, domain.Seq(seq))
	}
	_, end, ok := Period(string(at))
	if !ok {
		return store.Head{}, domain.Fail(domain.Usage, "books.bad_known_at", domain.Text("value", at))
	}
	return b.log.HeadAtTime(ctx, end)
}

// Period returns the first and last instants of a day, minute or second, so
// that a time copied from the log's listing includes the event it stood beside.
func Period(text string) (start, end time.Time, ok bool) {
	text = strings.Replace(strings.TrimSpace(text), " ", "T", 1)
	for layout, length := range map[string]time.Duration{
		time.DateOnly: 24 * time.Hour, "2006-01-02T15:04": time.Minute, "2006-01-02T15:04Z07:00": time.Minute,
		"2006-01-02T15:04:05": time.Second, time.RFC3339: time.Second,
	} {
		if t, err := time.ParseInLocation(layout, text, domain.Japan); err == nil {
			if strings.Contains(text, ".") {
				return t, t, true
			}
			return t, t.Add(length - time.Microsecond), true
		}
	}
	return start, end, false
}

// The years in which a base date may lie.
const (
	firstBaseYear = 1900
	lastBaseYear  = 2200
)

// CheckBaseDate refuses a date outside those years.
func CheckBaseDate(asOf domain.Date) error {
	if year := asOf.Time().Year(); year < firstBaseYear || year > lastBaseYear {
		return domain.Fail(domain.Usage, "books.bad_base_date", domain.Number("first", firstBaseYear), domain.Number("last", lastBaseYear))
	}
	return nil
}

// LogSize returns the number of events in the log.
func (b *Books) LogSize(ctx context.Context) (domain.Seq, error) {
	head, err := b.log.Head(ctx)
	return head.Size, err
}

// CatchUp brings the projections up to the end of the log, so that the next reader need not.
func (b *Books) CatchUp(ctx context.Context) error {
	_, err := b.View(ctx, "")
	return err
}

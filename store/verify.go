package store

import (
	"bytes"
	"context"

	"github.com/isewan/isewan/domain"
)

// Verify derives every hash and label again from the stored records alone, and
// returns the head that they give. It passes each event type to check.
func (l *Log) Verify(ctx context.Context, check func(eventType string) error) (Head, error) {
	length, err := l.backend.Len(ctx)
	if err != nil {
		return Head{}, err
	}
	var c chain
	for position := range length {
		data, err := l.backend.Record(ctx, position)
		if err != nil {
			return Head{}, err
		}
		stored, err := l.backend.Label(ctx, position)
		if err != nil {
			return Head{}, err
		}
		if entry, err := c.extend(leafOf(data)); err != nil || !bytes.Equal(entry.Label, stored) {
			return Head{}, altered(position)
		}
		if err := check(c.tip.eventType); err != nil {
			return Head{}, err
		}
	}
	if !c.whole() {
		return Head{}, c.gap()
	}
	return c.head()
}

// Extends checks that the log once had the given size and root, so that nothing
// up to there has changed since. It trusts the stored hashes: Verify first.
func (l *Log) Extends(ctx context.Context, size domain.Seq, root Root) error {
	then, err := l.HeadAt(ctx, size)
	if err != nil {
		return err
	}
	now, err := l.Head(ctx)
	switch {
	case err != nil:
		return err
	case now.Size < size:
		return domain.Fail(domain.Difference, "store.shorter", domain.Number("size", size), domain.Number("now", now.Size))
	case then.Size != size || then.Root != root:
		return domain.Fail(domain.Difference, "store.rewritten", domain.Number("size", size), domain.Value("root", root))
	}
	return nil
}

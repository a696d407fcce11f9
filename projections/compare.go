package projections

import (
	"context"
	"errors"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// Compare checks that p's state is exactly that of fresh, a Fresh projector on
// the same log, once both have folded the whole log. It returns the head reached.
func (p *Projector) Compare(ctx context.Context, fresh *Projector) (store.Head, error) {
	p.folding.Lock()
	defer p.folding.Unlock()
	head, err := p.log.Head(ctx)
	if err != nil {
		return head, err
	}
	if err := p.state.check(); err != nil {
		return head, err
	}
	if err := catchUp(ctx, p.log, p.state, head); err != nil {
		return head, err
	}
	if _, err := fresh.View(ctx, head); err != nil {
		return head, err
	}
	buckets := []string{checkpointBucket, journalBucket, deliveryBucket, senderIDBucket, throughBucket}
	for _, s := range []subject{exposures, claims} {
		buckets = append(buckets, s.name, s.name+ledgerSuffix, s.name+rollUpSuffix, s.name+voidsSuffix, s.name+commitsSuffix)
	}
	for _, bucket := range buckets {
		if err := compareBucket(ctx, p.state, fresh.state, bucket); err != nil {
			return head, err
		}
	}
	return head, nil
}

func compareBucket(ctx context.Context, stored, fresh kv.Store, bucket string) error {
	for from := ""; ; {
		have, err := stored.Next(bucket, "", from)
		if err != nil {
			return err
		}
		want, err := fresh.Next(bucket, "", from)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if have != want {
			return domain.Fail(domain.Difference, "projections.disagree", domain.Text("projection", bucket))
		}
		if have.Key == "" {
			return nil
		}
		from = have.Key + "\x00"
	}
}

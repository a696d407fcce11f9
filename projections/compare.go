package projections

import (
	"context"
	"errors"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// Compare checks that p's state is exactly that of fresh, a Fresh projector on
// the same log, once both have folded the whole log. It returns the head reached.
// Each kept answer is either derived again by fresh and compared, or thrown away.
func (p *Projector) Compare(ctx context.Context, fresh *Projector) (store.Head, error) {
	head, err := p.compareFolds(ctx, fresh)
	if err != nil {
		return head, err
	}
	stored, err := p.viewAt(ctx, head)
	if err != nil {
		return head, err
	}
	if err := stored.compareLots(); err != nil {
		return head, err
	}
	derived, err := fresh.viewAt(ctx, head)
	if err != nil {
		return head, err
	}
	return head, stored.memory.answers.Check(derived)
}

func (p *Projector) compareFolds(ctx context.Context, fresh *Projector) (store.Head, error) {
	p.folding.Lock()
	defer p.folding.Unlock()
	head, err := p.log.Head(ctx)
	if err != nil {
		return head, err
	}
	if err := p.state.Check(); err != nil {
		return head, err
	}
	subjects, err := p.storedSubjects()
	if err != nil {
		return head, err
	}
	for _, file := range []*state.File{p.state, fresh.state} {
		if err := catchUp(ctx, p.log, file, head, subjects...); err != nil {
			return head, err
		}
	}
	buckets := []string{
		checkpointBucket, journalBucket, journalBucket + state.BearingSuffix, deliveryBucket, senderIDBucket, throughBucket, refusalBucket,
	}
	for _, s := range subjects {
		buckets = append(buckets, state.BucketsOf(s.name)...)
	}
	for _, bucket := range buckets {
		if err := compareBucket(ctx, p.state, fresh.state, bucket); err != nil {
			return head, err
		}
	}
	return head, nil
}

// storedSubjects returns today's subjects, and those of older methods that the state holds.
func (p *Projector) storedSubjects() ([]*subject, error) {
	stored := p.today().subjects()
	first, _ := method.Numbered(1)
	for _, step := range method.Steps(method.Version{}, first) {
		for _, s := range p.readings.by(step.After).subjects() {
			checkpoint, err := kv.Get(p.state, checkpointBucket, s.name)
			if err != nil {
				return nil, err
			}
			if checkpoint != "" && !slices.Contains(stored, s) {
				stored = append(stored, s)
			}
		}
	}
	return stored, nil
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

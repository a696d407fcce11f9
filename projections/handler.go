package projections

import (
	"context"
	"encoding/json"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

const checkpointBucket = "checkpoints"

// handler feeds one fold. The fold's writes are held back and stored together
// with the checkpoint that covers them.
type handler struct {
	log     *store.Log
	fold    fold
	pending *kv.Buffer
	start   store.Head
	open    store.Commit // applied in part or whole, but not settled
	failure error
}

// newHandler returns the handler of a subject's history or, for nil, of the journal.
func newHandler(ctx context.Context, log *store.Log, stored kv.Store, s *subject) (*handler, error) {
	h := &handler{log: log, pending: kv.NewBuffer(stored)}
	h.fold = &journal{h.pending}
	if s != nil {
		h.fold = newHistory(s, h.pending)
	}
	checkpoint, err := kv.Get(stored, checkpointBucket, h.fold.name())
	if checkpoint == "" {
		return h, err
	}
	if err := json.Unmarshal([]byte(checkpoint), &h.start); err != nil {
		return nil, state.Damaged(err)
	}
	return h, leadsTo(ctx, log, h.start)
}

// leadsTo checks that the log passes through the head that some state was folded
// to. State that it does not lead to is evidence, so it is not quietly rebuilt.
func leadsTo(ctx context.Context, log *store.Log, folded store.Head) error {
	if folded.Records == 0 {
		return nil
	}
	err := log.Extends(ctx, folded.Size, folded.Root)
	if domain.KindOf(err) == domain.Difference {
		return domain.Fail(domain.Damaged, "projections.other_log").Because(err)
	}
	return err
}

func (h *handler) handle(msg *message.Message) error {
	h.failure = h.take(msg.Context(), msg.Payload)
	return h.failure
}

func (h *handler) take(ctx context.Context, payload []byte) error {
	r, err := store.ParseRecord(payload)
	if err != nil {
		return err
	}
	if r.Commit.First != h.open.First {
		if err := h.settle(ctx); err != nil {
			return err
		}
	}
	h.open = r.Commit
	if err := h.fold.apply(r); err != nil {
		return err
	}
	if r.Last() == r.Commit.Last {
		if err := h.settle(ctx); err != nil {
			return err
		}
	}
	if !h.pending.Full() {
		return nil
	}
	settled, err := h.log.HeadAt(ctx, r.Last())
	if err != nil {
		return err
	}
	return h.checkpoint(settled)
}

func (h *handler) settle(ctx context.Context) error {
	if h.open.First == 0 {
		return nil
	}
	commit := h.open
	h.open = store.Commit{}
	return h.fold.settle(ctx, commit)
}

func (h *handler) finish(ctx context.Context, head store.Head) error {
	if err := h.settle(ctx); err != nil {
		return err
	}
	return h.checkpoint(head)
}

func (h *handler) checkpoint(head store.Head) error {
	if err := putJSON(h.pending, checkpointBucket, h.fold.name(), head); err != nil {
		return err
	}
	return h.pending.Flush()
}

func putJSON[T any](in kv.Store, bucket, key string, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return in.Put(kv.Pair{Bucket: bucket, Key: key, Value: string(text)})
}

package books

import (
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/store"
)

// A block is closed at this many events or bytes, whichever comes first.
const (
	blockEvents = 4096
	blockBytes  = 512 << 10
)

// BatchOf returns events in the form that the log appends: each run of one type in as few blocks as will hold it.
func BatchOf(events ...event.Event) store.Batch {
	return store.Batch{Count: int64(len(events)), Blocks: func(yield func(store.Block, error) bool) {
		var encoder event.Encoder
		for i, e := range events {
			if content, ok := e.(*event.Content); ok { // a block by itself, and too large to copy needlessly
				if !yield(store.NewBlock(string(e.Type()), 1, content.Bytes)) {
					return
				}
				continue
			}
			if err := encoder.Add(e); err != nil {
				yield(store.Block{}, err)
				return
			}
			if BlockFull(&encoder) || i+1 == len(events) || !events[i+1].Type().Is(e) {
				if !yield(store.NewBlock(string(encoder.Type()), encoder.Count(), encoder.Body())) {
					return
				}
				encoder.Reset()
			}
		}
	}}
}

// Joined returns one batch with the events of several.
func Joined(batches ...store.Batch) (joined store.Batch) {
	for _, batch := range batches {
		joined.Count += batch.Count
	}
	joined.Blocks = func(yield func(store.Block, error) bool) {
		for _, batch := range batches {
			for block, err := range batch.Blocks {
				if !yield(block, err) {
					return
				}
			}
		}
	}
	return joined
}

// BlockFull reports whether a block should be closed.
func BlockFull(encoder *event.Encoder) bool {
	return encoder.Count() >= blockEvents || len(encoder.Body()) >= blockBytes
}

package shard

import (
	"encoding/binary"
	"iter"
	"strings"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/varint"
)

// handBytes is how much a dealer encodes before it has another goroutine deal it out.
const handBytes = 256 << 10

// dealer builds the shards' chunks. Writing to a thousand places in fresh memory is slow, so
// one hand of entries is dealt out while the next is being encoded. It needs no closing.
type dealer struct {
	next, dealing hand
	aside         sync.WaitGroup
	chunks        [shardCount]strings.Builder
}

// hand is some encoded entries, end to end.
type hand struct {
	data    []byte
	entries []dealt
	// room is the size to give a chunk that one of them begins.
	room int
}

type dealt struct{ shard, size int32 }

// add adds an entry to a shard's chunk, and returns its size there.
func (d *dealer) add(shard int, step domain.Seq, key string, body []byte) (size int) {
	h := &d.next
	had := len(h.data)
	h.data = varint.AppendText(varint.AppendText(binary.AppendUvarint(h.data, uint64(step)), key), body)
	size = len(h.data) - had
	h.entries = append(h.entries, dealt{int32(shard), int32(size)})
	if len(h.data) >= handBytes {
		d.aside.Wait()
		d.next, d.dealing = d.dealing, d.next
		d.aside.Go(func() { d.deal(&d.dealing) })
	}
	return size
}

// deal empties a hand into the chunks.
func (d *dealer) deal(h *hand) {
	data := h.data
	for _, e := range h.entries {
		chunk := &d.chunks[e.shard]
		if chunk.Len() == 0 {
			chunk.Grow(h.room)
		}
		chunk.Grow(int(e.size)) // doubles, where Write would add only a quarter
		chunk.Write(data[:e.size])
		data = data[e.size:]
	}
	h.data, h.entries = h.data[:0], h.entries[:0]
}

// take yields, and forgets, the chunk of each shard that has one.
func (d *dealer) take() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		d.aside.Wait()
		d.deal(&d.next)
		for shard := range d.chunks {
			chunk := d.chunks[shard].String()
			d.chunks[shard].Reset()
			if chunk != "" && !yield(shard, chunk) {
				return
			}
		}
	}
}

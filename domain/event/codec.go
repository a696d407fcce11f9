package event

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"

	"github.com/isewan/isewan/domain"
)

// packable is an event numerous enough to have a binary form. The others are
// stored as lines of JSON, except Content, which is stored as it is.
type packable interface {
	pack(*packer)
	unpack(*unpacker)
}

// Encoder builds the body of one block of events, all of one type in any of
// its versions. A block holds at most one Content. The zero Encoder is empty.
type Encoder struct {
	packer packer
	count  int
	// name and version are those of the block's type.
	name    string
	version int
}

// Add appends e, which the caller may then reuse.
func (enc *Encoder) Add(e Event) error {
	switch e := e.(type) {
	case packable:
		e.pack(&enc.packer)
	case *Content:
		enc.packer.bytes(e.Bytes...)
	default:
		line, err := json.Marshal(e)
		if err != nil {
			return fmt.Errorf("encoding %s: %w", e.Type(), err)
		}
		enc.packer.bytes(append(line, '\n')...)
	}
	if enc.count == 0 {
		enc.name = e.Type().Name()
	}
	enc.version = max(enc.version, versionOf(e))
	enc.count++
	return nil
}

// Type returns the block's type, in the lowest version that can hold all its events.
func (enc *Encoder) Type() Type { return typeOf(enc.name, enc.version) }

// Count returns the number of events added.
func (enc *Encoder) Count() int { return enc.count }

// Body returns the block's body, which is valid until Reset.
func (enc *Encoder) Body() []byte { return enc.packer.data }

// Reset empties the encoder for the next block.
func (enc *Encoder) Reset() { *enc = Encoder{packer: packer{data: enc.packer.data[:0]}} }

// Decode yields the count events of type t in a block's body, or ends with an
// error. An *Exposure or *Claim is overwritten by the next one: copy it to keep it.
func Decode(t Type, count int, body []byte) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		first, err := New(t)
		if err != nil {
			yield(nil, err)
			return
		}
		next, finished := reader(first, body)
		version := t.version()
		for range count {
			e, ok := next()
			if !ok || versionOf(e) > version {
				yield(nil, unreadable(t))
				return
			}
			if !yield(e, nil) {
				return
			}
		}
		if !finished() {
			yield(nil, unreadable(t))
		}
	}
}

func unreadable(t Type) error {
	return domain.Fail(domain.Damaged, "domain.bad_event", domain.Text("type", t))
}

// reader returns functions that read the next event like kind from body, and
// report whether body is used up.
func reader(kind Event, body []byte) (next func() (Event, bool), finished func() bool) {
	switch e := kind.(type) {
	case packable:
		u := &unpacker{data: string(body)}
		return func() (Event, bool) { e.unpack(u); return kind, !u.failed }, func() bool { return u.at == len(u.data) }
	case *Content:
		e.Bytes = body
		return func() (Event, bool) { return e, true }, func() bool { return true }
	default:
		// A field that this version does not know could change a figure, so it is refused.
		lines := json.NewDecoder(bytes.NewReader(body))
		lines.DisallowUnknownFields()
		newEvent := blanks[kind.Type()]
		return func() (Event, bool) { e := newEvent(); return e, lines.Decode(e) == nil }, func() bool { return !lines.More() }
	}
}

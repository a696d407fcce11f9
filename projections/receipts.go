package projections

import (
	"crypto/sha256"
	"encoding/json"
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// A feed's messages run to millions, so their receipts are indexed, not journalled.
// Each key ends with the sequence number of the event that it comes from.
const (
	deliveryBucket = "feed deliveries"
	senderIDBucket = "feed ids"
	throughBucket  = "feed positions"
	// refusalBucket is in the order of the log: each key begins with the sequence number.
	refusalBucket = "feed refusals"
)

func deliveryKey(stream string, d event.Delivery) string {
	return stream + " " + kv.Number(int64(d.Seq)) + kv.Number(d.Stored.UnixNano())
}

func senderIDKey(stream, id string) string {
	sum := sha256.Sum256([]byte(stream + " " + id))
	return string(sum[:16])
}

// newestFirst is a key's ending that sorts later events before earlier ones.
func newestFirst(seq domain.Seq) string { return kv.Number(math.MaxInt64 - seq) }

func indexReceipts(in kv.Store, r store.Record) error {
	var pairs []kv.Pair
	for recorded, err := range Decode(r) {
		batch, ok := recorded.Event.(*event.Received)
		if !ok || err != nil {
			return err
		}
		add := func(bucket, key string, value any) {
			text, _ := json.Marshal(value) // it came from JSON
			pairs = append(pairs, kv.Pair{Bucket: bucket, Key: key + newestFirst(recorded.Seq), Value: string(text)})
		}
		if batch.Through.Seq != 0 {
			add(throughBucket, batch.Stream+" ", batch.Through)
		}
		for _, m := range batch.Messages {
			if len(m.Refused) > 0 {
				add(refusalBucket, kv.Number(recorded.Seq)+kv.Number(int64(m.Seq)), refusal{batch.Stream, m.Seq, m.ID})
			}
			add(deliveryBucket, deliveryKey(batch.Stream, m.Delivery), m.Refused)
			if m.ID != "" && m.Repeats == 0 && len(m.Refused) == 0 {
				add(senderIDBucket, senderIDKey(batch.Stream, m.ID), FirstUse{m.Seq, m.Digest})
			}
		}
	}
	return in.Put(pairs...)
}

// indexed returns the latest value of a key that the view knows.
func indexed[T any](v *View, bucket, key string) (value T, found bool, err error) {
	pair, err := v.state.Next(bucket, key, newestFirst(v.KnownAt()))
	if err != nil || pair.Key == "" {
		return value, false, err
	}
	if err := json.Unmarshal([]byte(pair.Value), &value); err != nil {
		return value, false, state.Damaged(err)
	}
	return value, true, nil
}

// Delivered reports whether the books have dealt with a message, and why they refused it, if they did.
func (v *View) Delivered(stream string, d event.Delivery) (refused []domain.Message, found bool, err error) {
	return indexed[[]domain.Message](v, deliveryBucket, deliveryKey(stream, d))
}

// FirstUse is the message that was accepted under a sender's id.
type FirstUse struct {
	Seq    uint64 `json:"n"`
	Digest string `json:"d"`
}

// FirstUseOf returns the message of a stream that has the id. Voiding its rows does not free the id.
func (v *View) FirstUseOf(stream, id string) (first FirstUse, found bool, err error) {
	return indexed[FirstUse](v, senderIDBucket, senderIDKey(stream, id))
}

// ReceivedThrough returns the message up to which a stream has been dealt with, or the zero Delivery.
func (v *View) ReceivedThrough(stream string) (event.Delivery, error) {
	through, _, err := indexed[event.Delivery](v, throughBucket, stream+" ")
	return through, err
}

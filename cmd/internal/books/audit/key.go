package audit

import (
	"context"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// KeysRequest asks for the public keys that sign checkpoints.
type KeysRequest struct{}

// KeysResult gives the key in use, and every key that the books have had.
type KeysResult struct {
	Key  string         `json:"key"`
	Keys []AnnouncedKey `json:"keys"`
}

// AnnouncedKey is a public key, and when it came into use.
type AnnouncedKey struct {
	Key  string     `json:"key"`
	Seq  domain.Seq `json:"seq"`
	Time time.Time  `json:"time"`
	User string     `json:"user"`
}

// Keys lists the public keys, oldest first. It needs only the log.
func Keys(ctx context.Context, b *books.Books, _ KeysRequest) (result KeysResult, err error) {
	head, err := b.Log().Head(ctx)
	if err != nil {
		return result, err
	}
	isKey := func(t string) bool { return event.Type(t).Is(new(event.Key)) }
	for recorded, err := range events(ctx, b, 1, head.Size, isKey) {
		if err != nil {
			return result, err
		}
		if key, ok := recorded.Event.(*event.Key); ok {
			result.Key = key.Verifier
			result.Keys = append(result.Keys, AnnouncedKey{key.Verifier, recorded.Seq, recorded.Time, recorded.User})
		}
	}
	return result, nil
}

// RotateKeyRequest asks for a new signing key.
type RotateKeyRequest struct{}

// RotateKey announces a new key in the log, and takes the old secret off the
// shelf. Checkpoints that the old key signed still verify.
func RotateKey(ctx context.Context, b *books.Books, _ RotateKeyRequest) (KeysResult, error) {
	var retired map[string][]byte
	_, err := b.Write(ctx, func(*projections.View) (_ []event.Event, err error) {
		retired, err = b.Shelf().List(ctx, books.KeyPrefix)
		if err != nil {
			return nil, err
		}
		key, err := b.NewKey(ctx)
		return []event.Event{key}, err
	})
	if err != nil {
		return KeysResult{}, err
	}
	for name := range retired {
		if err := b.Shelve(ctx, name, nil); err != nil {
			return KeysResult{}, err
		}
	}
	return Keys(ctx, b, KeysRequest{})
}

// sign returns a checkpoint signed by the key in use, and that key.
func sign(ctx context.Context, b *books.Books, checkpoint store.Checkpoint) (signed []byte, key string, err error) {
	keys, err := Keys(ctx, b, KeysRequest{})
	if err != nil {
		return nil, "", err
	}
	secret, err := b.Shelf().Get(ctx, books.KeyPrefix+keys.Key)
	if err != nil {
		return nil, "", err
	}
	if secret == nil {
		return nil, "", domain.Refuse("audit.no_secret")
	}
	signed, err = checkpoint.Sign(string(secret))
	return signed, keys.Key, err
}

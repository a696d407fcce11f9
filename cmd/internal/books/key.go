package books

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// keyPrefix begins the shelf's key for a secret signing key. The public key follows it.
const keyPrefix = "signing-key/"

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
func (b *Books) Keys(ctx context.Context, _ KeysRequest) (result KeysResult, err error) {
	head, err := b.log.Head(ctx)
	if err != nil {
		return result, err
	}
	isKey := func(t string) bool { return event.Type(t).Is(new(event.Key)) }
	for recorded, err := range b.events(ctx, 1, head.Size, isKey) {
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
func (b *Books) RotateKey(ctx context.Context, _ RotateKeyRequest) (KeysResult, error) {
	var retired map[string][]byte
	_, err := b.write(ctx, func(*projections.View) (_ []event.Event, err error) {
		if retired, err = b.Shelf().List(ctx, keyPrefix); err != nil {
			return nil, err
		}
		key, err := b.newKey(ctx)
		return []event.Event{key}, err
	})
	if err != nil {
		return KeysResult{}, err
	}
	for name := range retired {
		if err := b.shelve(ctx, name, nil); err != nil {
			return KeysResult{}, err
		}
	}
	return b.Keys(ctx, KeysRequest{})
}

// newKey shelves a new secret key, and returns the event that will bring it into use.
func (b *Books) newKey(ctx context.Context) (*event.Key, error) {
	secret, public, err := store.NewKey(rand.Reader)
	if err != nil {
		return nil, err
	}
	return &event.Key{Verifier: public}, b.shelve(ctx, keyPrefix+public, []byte(secret))
}

func (b *Books) shelve(ctx context.Context, key string, value []byte) error {
	return b.Shelf().Update(ctx, key, func([]byte) ([]byte, error) { return value, nil })
}

// sign returns a checkpoint signed by the key in use, and that key.
func (b *Books) sign(ctx context.Context, checkpoint store.Checkpoint) (signed []byte, key string, err error) {
	keys, err := b.Keys(ctx, KeysRequest{})
	if err != nil {
		return nil, "", err
	}
	secret, err := b.Shelf().Get(ctx, keyPrefix+keys.Key)
	if err != nil {
		return nil, "", err
	}
	if secret == nil {
		return nil, "", domain.Refuse("audit.no_secret")
	}
	signed, err = checkpoint.Sign(string(secret))
	return signed, keys.Key, err
}

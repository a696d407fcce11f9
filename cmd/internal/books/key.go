package books

import (
	"context"
	"crypto/rand"

	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/store"
)

// KeyPrefix begins the shelf's key for a secret signing key. The public key follows it.
const KeyPrefix = "signing-key/"

// NewKey shelves a new secret key, and returns the event that will bring it into use.
func (b *Books) NewKey(ctx context.Context) (*event.Key, error) {
	secret, public, err := store.NewKey(rand.Reader)
	if err != nil {
		return nil, err
	}
	return &event.Key{Verifier: public}, b.Shelve(ctx, KeyPrefix+public, []byte(secret))
}

// Shelve sets a value on the shelf, or removes it if it is nil.
func (b *Books) Shelve(ctx context.Context, key string, value []byte) error {
	return b.Shelf().Update(ctx, key, func([]byte) ([]byte, error) { return value, nil })
}

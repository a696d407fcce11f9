// Package access knows who the users are, and what each may do.
//
// Users, sessions, tokens and counts of attempts live on the books' shelf, so
// that every server of the books agrees on them. Only hashes of secrets are
// kept. Changes to users are also recorded in the log.
package access

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"encoding/json"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// Keys on the shelf.
const (
	rosterKey     = "access/users"
	sessionPrefix = books.SessionPrefix
	attemptPrefix = books.AttemptPrefix
)

// Gate is the access to one set of books. It holds no state of its own.
type Gate struct{ books *books.Books }

// To returns the gate of b.
func To(b *books.Books) Gate { return Gate{b} }

// Use gives a use case of the gate the form of those of the books.
func Use[Request, Result any](useCase func(Gate, context.Context, Request) (Result, error)) books.UseCase[Request, Result] {
	return func(ctx context.Context, b *books.Books, req Request) (Result, error) {
		return useCase(To(b), ctx, req)
	}
}

func (g Gate) now() time.Time { return g.books.Now().UTC().Truncate(time.Second) }

// digest is the hash of a random secret. The secret has 130 bits, so needs no salt or stretching.
type digest string

func digestOf(secret string) digest {
	sum := sha256.Sum256([]byte(secret))
	return digest(hex.EncodeToString(sum[:]))
}

func (d digest) is(other digest) bool {
	return subtle.ConstantTimeCompare([]byte(d), []byte(other)) == 1
}

// load returns a key's value, or the zero value.
func load[T any](ctx context.Context, g Gate, key string) (value T, err error) {
	stored, err := g.books.Shelf().Get(ctx, key)
	if err != nil {
		return value, err
	}
	return decode[T](stored)
}

func decode[T any](stored []byte) (value T, err error) {
	if len(stored) > 0 {
		if err := json.Unmarshal(stored, &value); err != nil {
			return value, domain.Fail(domain.Damaged, "access.damaged").Because(err)
		}
	}
	return value, nil
}

// update changes a key's value atomically. A value with nothing in it is removed.
func update[T any](ctx context.Context, g Gate, key string, change func(*T) error) error {
	return g.books.Shelf().Update(ctx, key, func(stored []byte) ([]byte, error) {
		value, err := decode[T](stored)
		if err != nil {
			return nil, err
		}
		if err := change(&value); err != nil {
			return nil, err
		}
		stored, err = json.Marshal(value)
		if string(stored) == "{}" {
			return nil, nil
		}
		return stored, err
	})
}

// expiry is the part that sessions and counts of attempts share.
type expiry struct {
	Until time.Time `json:"until,omitzero"`
}

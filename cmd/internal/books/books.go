// Package books holds the use cases, one file for each verb. The command line,
// the API, the pages, the scheduler and the feeds all call these.
//
// A use case takes a request and returns a result, both of which travel as JSON.
// Its caller comes in the context. It touches no path of the user's, and prints nothing.
package books

import (
	"context"
	"errors"
	"io/fs"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// Books is one company's open books. It is safe for concurrent use.
type Books struct {
	backend   store.Backend
	log       *store.Log
	projector *projections.Projector
	release   func() error // of the claim on the projector's file
	now       func() time.Time
}

// Open opens existing books.
func Open(ctx context.Context, config Config) (*Books, error) {
	missing := domain.Fail(domain.NotFound, "books.none", domain.Text("location", config.Shown()))
	backend, err := config.open(ctx)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing
	}
	if err != nil {
		return nil, err
	}
	length, err := backend.Len(ctx)
	if err == nil && length == 0 { // their creation was interrupted
		err = missing
	}
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return on(ctx, backend, config)
}

// createEmpty makes a log with no events yet, unless there are books there already.
func createEmpty(ctx context.Context, config Config) (store.Backend, error) {
	backend, err := config.create(ctx)
	if err != nil {
		return nil, err
	}
	length, err := backend.Len(ctx)
	if err == nil && length > 0 {
		err = config.taken()
	}
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return backend, nil
}

// on returns the books in backend, which it closes if it fails.
func on(ctx context.Context, backend store.Backend, config Config) (*Books, error) {
	b := &Books{backend: backend, log: store.NewLog(backend), now: config.Now}
	if b.now == nil {
		b.now = time.Now
	}
	path, release, err := config.statePath(ctx, backend)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	b.projector, b.release = projections.Stored(b.log, path), release
	return b, nil
}

// Close releases the books.
func (b *Books) Close() error {
	return errors.Join(b.projector.Close(), b.release(), b.backend.Close())
}

// Shelf returns the private storage beside the log.
func (b *Books) Shelf() store.Shelf { return b.backend.Shelf() }

// Output is a file for the user.
type Output struct {
	Name  string `json:"name"`
	Bytes []byte `json:"bytes"`
}

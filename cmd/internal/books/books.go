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
	"os"
	"path/filepath"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// stateFile holds the stored projections, beside the log.
const stateFile = "state.db"

// Config says where books are kept.
type Config struct {
	// Location is a folder.
	Location string
	// Now is the clock. Nil means the system's.
	Now func() time.Time
}

// Books is one company's open books. It is safe for concurrent use.
type Books struct {
	backend   store.Backend
	log       *store.Log
	projector *projections.Projector
	now       func() time.Time
}

// Open opens existing books.
func Open(ctx context.Context, config Config) (*Books, error) {
	missing := domain.Fail(domain.NotFound, "books.none", domain.Text("location", config.Location))
	if info, err := os.Stat(config.Location); err == nil && !info.IsDir() {
		return nil, missing
	}
	backend, err := store.OpenFolder(config.Location)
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
	return on(backend, filepath.Join(config.Location, stateFile), config), nil
}

// openEmpty makes books with no events yet, unless there are books there already.
func openEmpty(ctx context.Context, config Config) (*Books, error) {
	backend, err := store.CreateFolder(config.Location)
	if err != nil {
		return nil, err
	}
	length, err := backend.Len(ctx)
	if err == nil && length > 0 {
		err = domain.Fail(domain.Conflict, "books.exist", domain.Text("location", config.Location))
	}
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return on(backend, filepath.Join(config.Location, stateFile), config), nil
}

func on(backend store.Backend, statePath string, config Config) *Books {
	b := &Books{backend: backend, log: store.NewLog(backend), now: config.Now}
	b.projector = projections.Stored(b.log, statePath)
	if b.now == nil {
		b.now = time.Now
	}
	return b
}

// Close releases the books.
func (b *Books) Close() error { return errors.Join(b.projector.Close(), b.backend.Close()) }

// Shelf returns the private storage beside the log.
func (b *Books) Shelf() store.Shelf { return b.backend.Shelf() }

// Output is a file for the user.
type Output struct {
	Name  string `json:"name"`
	Bytes []byte `json:"bytes"`
}

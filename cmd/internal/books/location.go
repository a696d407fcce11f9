package books

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
	"github.com/isewan/isewan/store/postgres"
)

// Config says where books are kept.
type Config struct {
	// Location is a folder, or a postgres:// URL.
	Location string
	// Now is the clock. Nil means the system's.
	Now func() time.Time
}

// Shared reports whether the books are in PostgreSQL, where many processes may open them.
func (c Config) Shared() bool {
	return strings.HasPrefix(c.Location, "postgres://") || strings.HasPrefix(c.Location, "postgresql://")
}

// databaseForm matches the other ways of naming a database, such as libpq's "host=db password=…".
var databaseForm = lazy.Regexp(`(?i)://|^(jdbc:)?postgres(ql)?:|` +
	`(^|[\s;])(host|hostaddr|server|port|dbname|database|user|password|service|sslmode)\s*=`)

// mistaken reports whether the location was meant as a database, and would be taken for a folder.
func (c Config) mistaken() bool { return !c.Shared() && databaseForm().MatchString(c.Location) }

// errMistaken does not repeat the location, which may hold a password.
func errMistaken() error { return domain.Fail(domain.Usage, "store.bad_url") }

// Shown returns the location without any password.
func (c Config) Shown() string {
	if c.mistaken() {
		return "…"
	}
	if !c.Shared() {
		return c.Location
	}
	parsed, err := url.Parse(c.Location)
	if err != nil {
		return "postgres://"
	}
	query := parsed.Query()
	query.Del("password")
	query.Del("sslpassword")
	parsed.RawQuery = query.Encode()
	return parsed.Redacted()
}

func (c Config) open(ctx context.Context) (store.Backend, error) {
	if c.Shared() {
		return postgres.Open(ctx, c.Location)
	}
	if info, err := os.Stat(c.Location); err == nil && !info.IsDir() {
		return nil, fs.ErrNotExist
	}
	backend, err := store.OpenFolder(c.Location)
	if c.mistaken() && err != nil && domain.KindOf(err) == "" { // books that a release made in such a folder still open
		return nil, errMistaken()
	}
	return backend, err
}

func (c Config) create(ctx context.Context) (store.Backend, error) {
	if c.Shared() {
		return postgres.Create(ctx, c.Location)
	}
	if c.mistaken() {
		return nil, errMistaken()
	}
	return store.CreateFolder(c.Location)
}

func (c Config) checkEmpty(ctx context.Context, backend store.Backend) error {
	length, err := backend.Len(ctx)
	if err == nil && length > 0 {
		return c.taken()
	}
	return err
}

func (c Config) taken() error {
	return domain.Fail(domain.Conflict, "books.exist", domain.Text("location", c.Shown()))
}

// stateSlots is how many processes of one user and machine can keep projections of the same shared books.
const stateSlots = 16

// statePath returns the file for this process's projections, or "" if it must
// do without. Shared books have theirs in the user's cache, one for each process
// at work, and named for the log's first record so that other books never use it.
func (c Config) statePath(ctx context.Context, backend store.Backend) (path string, release func() error, err error) {
	nothing := func() error { return nil }
	if !c.Shared() {
		return filepath.Join(c.Location, "state.db"), nothing, nil
	}
	length, err := backend.Len(ctx)
	cache, homeless := os.UserCacheDir()
	if err != nil || length == 0 || homeless != nil {
		return "", nothing, err
	}
	first, err := backend.Record(ctx, 0)
	if err != nil {
		return "", nil, err
	}
	folder := filepath.Join(cache, "isewan", fmt.Sprintf("%x", sha256.Sum256(append(first, c.Shown()...)))[:16])
	if os.MkdirAll(folder, 0o700) != nil {
		return "", nothing, nil
	}
	for slot := range stateSlots {
		path = filepath.Join(folder, fmt.Sprint("state-", slot))
		if release, err := kv.Claim(path + ".lock"); err == nil {
			return path + ".db", release, nil
		}
	}
	return "", nothing, nil
}

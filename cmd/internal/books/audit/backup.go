package audit

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"strings"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// BackupRequest asks for a copy of the books.
type BackupRequest struct {
	// Out receives a zip file. It holds the signing key and password hashes.
	Out io.Writer `json:"-"`
}

// BackupResult identifies the log in a backup.
type BackupResult struct {
	store.Head
	Last domain.Seq `json:"head"`
}

// Backup verifies the log and writes it out, with the kept files and what lasts of the shelf, as they stood
// at one moment. Writers are held up only for that moment.
func Backup(ctx context.Context, b *books.Books, req BackupRequest) (BackupResult, error) {
	m, err := manifestOf(ctx, b)
	if err != nil {
		return BackupResult{}, err
	}
	if _, err := verifyLog(ctx, b); err != nil {
		return BackupResult{}, err
	}
	text, err := json.Marshal(m)
	if err != nil {
		return BackupResult{}, err
	}
	out, err := archive.NewWriter(req.Out, b.Now(), archive.Member{Name: manifestMember, Bytes: text})
	if err != nil {
		return BackupResult{}, err
	}
	if err := writeSources(ctx, b, out, m.Head); err != nil {
		return BackupResult{}, err
	}
	return BackupResult{m.Head, m.Head.Size}, out.Finish(ctx, b.Log(), m.Head)
}

func manifestOf(ctx context.Context, b *books.Books) (m manifest, err error) {
	unlock, err := b.Lock(ctx)
	if err != nil {
		return m, err
	}
	defer unlock()
	m.Format = store.Format
	m.Head, err = b.Log().Head(ctx)
	if err == nil {
		m.Shelf, err = books.ListShelf(ctx, b.Shelf())
	}
	maps.DeleteFunc(m.Shelf, func(key string, _ []byte) bool { return books.IsPassing(key) })
	return m, err
}

// CheckBackup reads a backup through, and checks its log against its root.
func CheckBackup(backup archive.File) error {
	_, _, err := openBackup(backup)
	return err
}

func openBackup(backup archive.File) (u archive.Contents, m manifest, err error) {
	u, err = backup.Unzip(func(name string) bool { return name == manifestMember || strings.HasPrefix(name, sourcesFolder) })
	if err != nil {
		return u, m, err
	}
	m, err = readManifest(u.Streams[manifestMember])
	if err != nil {
		return u, m, err
	}
	if m.Format > store.Format {
		return u, m, store.NewerFormat(m.Format)
	}
	if err := u.WithLog(func(log io.Reader) error { return store.CheckArchive(log, m.Head, verifier.KnownType) }); err != nil {
		if kind := domain.KindOf(err); kind == domain.Damaged || kind == domain.Difference {
			err = archive.Unreadable(nil)
		}
		return u, m, err
	}
	return u, m, eachSource(u, checkSource)
}

// Restore makes books from a backup, in either store, with the same root. It
// never touches existing books. If it is interrupted, it can be run again.
func Restore(ctx context.Context, config books.Config, backup archive.File) (BackupResult, error) {
	u, m, err := openBackup(backup)
	if err != nil {
		return BackupResult{}, err
	}
	b, err := books.Create(ctx, config, func(backend store.Backend) error {
		if err := restoreSources(ctx, config.Vault(backend), u); err != nil {
			return err
		}
		return fill(ctx, backend, u, m)
	})
	if err != nil {
		return BackupResult{}, err
	}
	_, err = b.Projector().Rebuild(ctx)
	return BackupResult{m.Head, m.Head.Size}, errors.Join(err, b.Close())
}

// fill writes the log last, since that is what makes the books exist.
func fill(ctx context.Context, backend store.Backend, u archive.Contents, m manifest) error {
	stale, err := books.ListShelf(ctx, backend.Shelf())
	if err != nil {
		return err
	}
	for _, keys := range []map[string][]byte{stale, m.Shelf} {
		for key := range keys {
			if err := backend.Shelf().Update(ctx, key, func([]byte) ([]byte, error) { return m.Shelf[key], nil }); err != nil {
				return err
			}
		}
	}
	return u.WithLog(func(log io.Reader) error { return store.NewLog(backend).Import(ctx, log, m.Head) })
}

package books

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// Vault keeps whole files beside the log, each under its SHA-256 in hexadecimal. Unlike the log, it can forget them.
type Vault interface {
	// Draft returns a private temporary file, from which Put is quick. Close and remove it after use.
	Draft() (*os.File, error)
	// Put keeps a draft that has this hash. It may close the draft.
	Put(ctx context.Context, hash string, draft *os.File) error
	// Copy writes out a kept file, unchecked.
	Copy(ctx context.Context, hash string, w io.Writer) error
	// Sizes returns the bytes of each kept file.
	Sizes(ctx context.Context) (map[string]int64, error)
	// Remove deletes a file, if there is one.
	Remove(ctx context.Context, hash string) error
}

// Vault returns the files kept beside the log.
func (b *Books) Vault() Vault { return b.vault }

// Vault returns the files kept beside the log in backend.
func (c Config) Vault(backend store.Backend) Vault {
	if c.Shared() {
		return shelfVault{backend.Shelf()}
	}
	return folderVault(filepath.Join(c.Location, "sources"))
}

// IsHash reports whether a text can name a file in a Vault.
func IsHash(text string) bool {
	return len(text) == 2*sha256.Size && strings.Trim(text, "0123456789abcdef") == ""
}

// folderVault holds plain files, so that one which is deleted leaves nothing in a database's free pages.
type folderVault string

const (
	draftPrefix = "isewan-source-"
	// draftLife is how long a draft is left alone, before it is taken for one that a crash left behind.
	draftLife = 24 * time.Hour
)

func (v folderVault) Draft() (*os.File, error) {
	if err := kv.MakeFolder(string(v), 0o700); err != nil {
		return nil, err
	}
	return newDraft(string(v))
}

func newDraft(folder string) (*os.File, error) {
	entries, _ := os.ReadDir(folder) // at worst a leftover stays
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), draftPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > draftLife {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
	return os.CreateTemp(folder, draftPrefix)
}

func (v folderVault) Put(_ context.Context, hash string, draft *os.File) error {
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), filepath.Join(string(v), hash)); err != nil {
		return err
	}
	return kv.SyncFolder(string(v))
}

func (v folderVault) Copy(_ context.Context, hash string, w io.Writer) error {
	file, err := os.Open(filepath.Join(string(v), hash))
	if err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return errors.Join(err, file.Close())
}

func (v folderVault) Sizes(context.Context) (map[string]int64, error) {
	entries, err := os.ReadDir(string(v))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	sizes := map[string]int64{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && IsHash(entry.Name()) {
			sizes[entry.Name()] = info.Size()
		}
	}
	return sizes, nil
}

func (v folderVault) Remove(_ context.Context, hash string) error {
	if err := os.Remove(filepath.Join(string(v), hash)); err != nil {
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	}
	return kv.SyncFolder(string(v))
}

// shelfVault holds files in pieces on the shelf, where every server of shared books sees them. A file's size is written last.
type shelfVault struct{ store.Shelf }

const (
	vaultPrefix = "vault/"
	sizePrefix  = vaultPrefix + "size/"
	pieceBytes  = 4 << 20
)

func pieceKey(hash string, n int64) string { return fmt.Sprintf("%spiece/%s/%d", vaultPrefix, hash, n) }

func (shelfVault) Draft() (*os.File, error) { return newDraft(os.TempDir()) }

func (v shelfVault) set(ctx context.Context, key string, value []byte) error {
	return v.Update(ctx, key, func([]byte) ([]byte, error) { return value, nil })
}

func (v shelfVault) Put(ctx context.Context, hash string, draft *os.File) error {
	piece := make([]byte, pieceBytes)
	for n := int64(0); ; n++ {
		length, err := draft.ReadAt(piece, n*pieceBytes)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := v.set(ctx, pieceKey(hash, n), piece[:length]); err != nil {
			return err
		}
		if length < pieceBytes {
			return v.set(ctx, sizePrefix+hash, fmt.Append(nil, n*pieceBytes+int64(length)))
		}
	}
}

func (v shelfVault) Copy(ctx context.Context, hash string, w io.Writer) error {
	for n := int64(0); ; n++ {
		piece, err := v.Get(ctx, pieceKey(hash, n))
		if err != nil || len(piece) == 0 {
			return err
		}
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
}

func (v shelfVault) Sizes(ctx context.Context) (map[string]int64, error) {
	stored, err := v.List(ctx, sizePrefix)
	sizes := map[string]int64{}
	for key, text := range stored {
		sizes[key[len(sizePrefix):]], _ = strconv.ParseInt(string(text), 10, 64) // it is only shown
	}
	return sizes, err
}

// Remove deletes the last piece first, so that one which is interrupted can be finished.
func (v shelfVault) Remove(ctx context.Context, hash string) error {
	var keys []string
	for n := int64(0); ; n++ {
		piece, err := v.Get(ctx, pieceKey(hash, n))
		if err != nil {
			return err
		}
		if len(piece) == 0 {
			break
		}
		keys = append(keys, pieceKey(hash, n))
	}
	for _, key := range slices.Backward(keys) {
		if err := v.set(ctx, key, nil); err != nil {
			return err
		}
	}
	return v.set(ctx, sizePrefix+hash, nil)
}

// excepter is a shelf that can leave a prefix unread.
type excepter interface {
	ListExcept(ctx context.Context, prefix string) (map[string][]byte, error)
}

// ListShelf returns all that a shelf holds but for a Vault's files, which may not fit in memory.
func ListShelf(ctx context.Context, shelf store.Shelf) (map[string][]byte, error) {
	if bounded, ok := shelf.(boundedShelf); ok {
		shelf = bounded.Shelf
	}
	if shared, ok := shelf.(excepter); ok {
		return shared.ListExcept(ctx, vaultPrefix)
	}
	return shelf.List(ctx, "")
}

package web

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

const (
	// pendingField is the field or parameter by which a form names its pending upload.
	pendingField  = "held"
	pendingPrefix = books.UploadPrefix
	pendingTime   = time.Hour
	// maxShelved is how much of an upload goes on the shelf, where every server
	// of the books finds it. The rest is spooled on the machine that received it.
	maxShelved   = 8 << 20
	spoolPattern = "isewan-held-*"
)

var (
	errNotPending       = domain.Fail(domain.Conflict, "pages.not_held")
	errPendingElsewhere = domain.Fail(domain.Conflict, "pages.held_elsewhere")
)

// pendingUpload is files that wait between a preview and its confirmation. A user has
// at most one in each slot, and no one else can reach it.
type pendingUpload struct {
	ID    string        `json:"id"`
	Until time.Time     `json:"until"`
	Files []pendingFile `json:"files"`
	// Form is what was typed, if the files were made from a form.
	Form url.Values `json:"form,omitempty"`
}

type pendingFile struct {
	Field string `json:"field"`
	Name  string `json:"name"`
	Size  int64  `json:"size"`
	// Either Bytes is the content, or Spool names the temporary file that has it.
	Bytes []byte `json:"bytes,omitempty"`
	Spool string `json:"spool,omitempty"`
}

func fileOf(name string, content []byte) table.File {
	return table.File{Name: name, Size: int64(len(content)), Content: bytes.NewReader(content)}
}

func (r *request) pendingKey(slot string) string {
	return pendingPrefix + slot + "/" + books.UserKey(r.User.Name)
}

// savePending keeps files, by field, in place of what the slot held.
func (r *request) savePending(slot string, files map[string][]table.File, typed url.Values) (*pendingUpload, error) {
	p := &pendingUpload{ID: rand.Text(), Until: r.server.Books.Now().Add(pendingTime), Form: typed}
	room := int64(maxShelved)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		for _, file := range files[name] {
			kept := pendingFile{Field: name, Name: file.Name, Size: file.Size}
			var err error
			if file.Size <= room {
				room -= file.Size
				kept.Bytes, err = io.ReadAll(file.Content)
			} else {
				kept.Spool, err = spool(file.Content)
			}
			p.Files = append(p.Files, kept)
			if err != nil {
				p.remove()
				return nil, domain.Fail(domain.Unavailable, "server.cannot_spool").Because(err)
			}
		}
	}
	var displaced *pendingUpload
	err := r.changePending(slot, func(old *pendingUpload) (*pendingUpload, error) {
		displaced = old
		return p, nil
	})
	if err != nil {
		displaced = p
	}
	displaced.remove()
	return p, err
}

func spool(content io.Reader) (name string, err error) {
	file, err := os.CreateTemp("", spoolPattern)
	if err != nil {
		return "", err
	}
	_, err = io.Copy(file, content)
	return filepath.Base(file.Name()), errors.Join(err, file.Close())
}

func (f pendingFile) spoolPath() string { return filepath.Join(os.TempDir(), filepath.Base(f.Spool)) }

// remove deletes the spooled files. What it cannot is left to sweepSpooled.
func (p *pendingUpload) remove() {
	if p == nil {
		return
	}
	for _, file := range p.Files {
		if file.Spool != "" {
			_ = os.Remove(file.spoolPath())
		}
	}
}

// sweepSpooled deletes the spooled files that no preview can still want, even after a crash.
func sweepSpooled(now time.Time) {
	paths, _ := filepath.Glob(filepath.Join(os.TempDir(), spoolPattern))
	for _, path := range paths {
		if info, err := os.Lstat(path); err == nil && now.Sub(info.ModTime()) > pendingTime {
			_ = os.Remove(path) // it may be another account's
		}
	}
}

func decodePending(stored []byte) *pendingUpload {
	var p pendingUpload
	if err := json.Unmarshal(stored, &p); err != nil {
		return nil
	}
	return &p
}

// changePending replaces what a slot holds, even if the browser has gone. Nil is nothing.
func (r *request) changePending(slot string, change func(*pendingUpload) (*pendingUpload, error)) error {
	ctx := context.WithoutCancel(r.incoming.Context())
	return r.server.Books.Shelf().Update(ctx, r.pendingKey(slot), func(stored []byte) ([]byte, error) {
		p, err := change(decodePending(stored))
		if p == nil || err != nil {
			return nil, err
		}
		return json.Marshal(p)
	})
}

// isNamed reports whether p is the one that the form names, and is still good.
func (r *request) isNamed(p *pendingUpload) bool {
	return p != nil && p.ID == r.Text(pendingField) && r.server.Books.Now().Before(p.Until)
}

// findPending returns what the user's form names.
func (r *request) findPending(slot string) (*pendingUpload, error) {
	stored, err := r.server.Books.Shelf().Get(r.incoming.Context(), r.pendingKey(slot))
	if err != nil {
		return nil, err
	}
	if p := decodePending(stored); r.isNamed(p) {
		return p, nil
	}
	return nil, errNotPending
}

// takePending is findPending, but empties the slot, so that of two requests only one succeeds.
func (r *request) takePending(slot string) (taken *pendingUpload, err error) {
	err = r.changePending(slot, func(p *pendingUpload) (*pendingUpload, error) {
		if !r.isNamed(p) {
			return nil, errNotPending
		}
		taken = p
		return nil, nil
	})
	return taken, err
}

// openPending returns the files by field, each from its start.
func (r *request) openPending(p *pendingUpload) (map[string][]table.File, error) {
	files := map[string][]table.File{}
	for _, kept := range p.Files {
		file := fileOf(kept.Name, kept.Bytes)
		if kept.Spool != "" {
			content, err := os.Open(kept.spoolPath())
			if err != nil {
				return nil, errPendingElsewhere
			}
			r.closers = append(r.closers, func() { _ = content.Close() })
			file.Size, file.Content = kept.Size, content
		}
		files[kept.Field] = append(files[kept.Field], file)
	}
	return files, nil
}

// keepFiles keeps the form's files, and fills its empty file fields from the last
// try, because a browser forgets its files when a form is shown again.
func (r *request) keepFiles(slot string) error {
	if r.flag(pendingField) {
		earlier, err := r.findPending(slot)
		var files map[string][]table.File
		if err == nil {
			files, err = r.openPending(earlier)
		}
		if err != nil {
			r.values.Del(pendingField)
			clear(r.files)
			return err
		}
		fresh := len(r.files) > 0
		maps.Copy(files, r.files)
		r.files = files
		if !fresh {
			return nil
		}
	}
	if len(r.files) == 0 {
		return nil
	}
	p, err := r.savePending(slot, r.files, nil)
	if err == nil {
		r.values.Set(pendingField, p.ID)
		r.files, err = r.openPending(p)
	}
	return err
}

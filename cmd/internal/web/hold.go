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
	heldPrefix = "upload/"
	holdTime   = time.Hour
	// maxShelved is how much of an upload goes on the shelf, where every server
	// of the books finds it. The rest is spooled on the machine that received it.
	maxShelved   = 8 << 20
	spoolPattern = "isewan-held-*"
)

var (
	errNotHeld       = domain.Fail(domain.Conflict, "pages.not_held")
	errHeldElsewhere = domain.Fail(domain.Conflict, "pages.held_elsewhere")
)

// held is files that wait between a preview and its confirmation. A user has
// at most one in each slot, and no one else can reach it.
type held struct {
	ID    string     `json:"id"`
	Until time.Time  `json:"until"`
	Files []heldFile `json:"files"`
	// Form is what was typed, if the files were made from a form.
	Form url.Values `json:"form,omitempty"`
}

type heldFile struct {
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

func (v *visit) heldKey(slot string) string {
	return heldPrefix + slot + "/" + books.UserKey(v.User.Name)
}

// hold keeps files, by field, in place of what the slot held.
func (v *visit) hold(slot string, files map[string][]table.File, typed url.Values) (*held, error) {
	h := &held{ID: rand.Text(), Until: v.server.Books.Now().Add(holdTime), Form: typed}
	room := int64(maxShelved)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		for _, file := range files[name] {
			kept, err := heldFile{Field: name, Name: file.Name, Size: file.Size}, error(nil)
			if file.Size <= room {
				room -= file.Size
				kept.Bytes, err = io.ReadAll(file.Content)
			} else {
				kept.Spool, err = spool(file.Content)
			}
			if h.Files = append(h.Files, kept); err != nil {
				h.remove()
				return nil, domain.Fail(domain.Unavailable, "server.cannot_spool").Because(err)
			}
		}
	}
	var displaced *held
	err := v.changeHeld(slot, func(old *held) (*held, error) { displaced = old; return h, nil })
	if err != nil {
		displaced = h
	}
	displaced.remove()
	return h, err
}

func spool(content io.Reader) (name string, err error) {
	file, err := os.CreateTemp("", spoolPattern)
	if err != nil {
		return "", err
	}
	_, err = io.Copy(file, content)
	return filepath.Base(file.Name()), errors.Join(err, file.Close())
}

func (f heldFile) spoolPath() string { return filepath.Join(os.TempDir(), filepath.Base(f.Spool)) }

// remove deletes the spooled files. What it cannot is left to sweepSpooled.
func (h *held) remove() {
	if h == nil {
		return
	}
	for _, file := range h.Files {
		if file.Spool != "" {
			_ = os.Remove(file.spoolPath())
		}
	}
}

// sweepSpooled deletes the spooled files that no preview can still want, even after a crash.
func sweepSpooled(now time.Time) {
	paths, _ := filepath.Glob(filepath.Join(os.TempDir(), spoolPattern))
	for _, path := range paths {
		if info, err := os.Lstat(path); err == nil && now.Sub(info.ModTime()) > holdTime {
			_ = os.Remove(path) // it may be another account's
		}
	}
}

func decodeHeld(stored []byte) *held {
	var h held
	if json.Unmarshal(stored, &h) != nil {
		return nil
	}
	return &h
}

// changeHeld replaces what a slot holds, even if the browser has gone. Nil is nothing.
func (v *visit) changeHeld(slot string, change func(*held) (*held, error)) error {
	return v.server.Books.Shelf().Update(context.WithoutCancel(v.r.Context()), v.heldKey(slot), func(stored []byte) ([]byte, error) {
		h, err := change(decodeHeld(stored))
		if h == nil || err != nil {
			return nil, err
		}
		return json.Marshal(h)
	})
}

// named reports whether h is the one that the field "held" names, and is still good.
func (v *visit) named(h *held) bool {
	return h != nil && h.ID == v.Text("held") && v.server.Books.Now().Before(h.Until)
}

// findHeld returns what the visitor's form names.
func (v *visit) findHeld(slot string) (*held, error) {
	stored, err := v.server.Books.Shelf().Get(v.r.Context(), v.heldKey(slot))
	if err != nil {
		return nil, err
	}
	if h := decodeHeld(stored); v.named(h) {
		return h, nil
	}
	return nil, errNotHeld
}

// takeHeld is findHeld, but empties the slot, so that of two requests only one succeeds.
func (v *visit) takeHeld(slot string) (taken *held, err error) {
	err = v.changeHeld(slot, func(h *held) (*held, error) {
		if taken = h; !v.named(h) {
			return nil, errNotHeld
		}
		return nil, nil
	})
	return taken, err
}

// open returns the files by field, each from its start.
func (v *visit) open(h *held) (map[string][]table.File, error) {
	files := map[string][]table.File{}
	for _, kept := range h.Files {
		file := fileOf(kept.Name, kept.Bytes)
		if kept.Spool != "" {
			content, err := os.Open(kept.spoolPath())
			if err != nil {
				return nil, errHeldElsewhere
			}
			v.closers = append(v.closers, func() { _ = content.Close() })
			file.Size, file.Content = kept.Size, content
		}
		files[kept.Field] = append(files[kept.Field], file)
	}
	return files, nil
}

// keepFiles holds the form's files, and fills its empty file fields from the last
// try, because a browser forgets its files when a form is shown again.
func (v *visit) keepFiles(slot string) error {
	if v.flag("held") {
		earlier, err := v.findHeld(slot)
		var files map[string][]table.File
		if err == nil {
			files, err = v.open(earlier)
		}
		if err != nil {
			v.values.Del("held")
			clear(v.files)
			return err
		}
		fresh := len(v.files) > 0
		maps.Copy(files, v.files)
		if v.files = files; !fresh {
			return nil
		}
	}
	if len(v.files) == 0 {
		return nil
	}
	h, err := v.hold(slot, v.files, nil)
	if err == nil {
		v.values.Set("held", h.ID)
		v.files, err = v.open(h)
	}
	return err
}

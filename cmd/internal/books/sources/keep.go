package sources

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"reflect"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
)

// MaxBytes bounds a file that is kept.
const MaxBytes = 8 << 30

// Draft is a private copy of a file, on its way into a vault.
type Draft struct {
	*os.File
	Hash string
	size int64
}

// NewDraft copies content, and leaves the copy ready to read. Discard it after use.
func NewDraft(vault books.Vault, name string, content io.Reader) (*Draft, error) {
	file, err := vault.Draft()
	if err != nil {
		return nil, err
	}
	d, hash := &Draft{File: file}, sha256.New()
	d.size, err = io.Copy(io.MultiWriter(file, hash), io.LimitReader(content, MaxBytes+1))
	if err == nil && d.size > MaxBytes {
		err = domain.Refuse("sources.too_large", domain.Text("name", name), domain.Count("limit", MaxBytes>>30))
	}
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		d.Discard()
		return nil, err
	}
	d.Hash = hex.EncodeToString(hash.Sum(nil))
	return d, nil
}

// Discard removes the copy, unless a vault has taken it.
func (d *Draft) Discard() {
	_ = d.Close() // a vault may have closed and moved it
	_ = os.Remove(d.Name())
}

// Keeping runs any use case. If the books keep files, it reads the request's files from copies, and
// keeps each whose hash it then records. So no use case can forget to, and a refused file leaves nothing.
func Keeping[Request, Result any](
	ctx context.Context, b *books.Books, useCase books.UseCase[Request, Result], req Request,
) (result Result, err error) {
	request := reflect.ValueOf(&req).Elem()
	if len(within[table.File](request)) == 0 || isDryRun(request) {
		return useCase(ctx, b, req)
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	keeping, err := isKeeping(view)
	if err != nil {
		return result, err
	}
	if !keeping {
		return useCase(ctx, b, req)
	}
	c := copier{vault: b.Vault()}
	defer c.discard()
	if err := c.replaceFiles(request); err != nil {
		return result, err
	}
	result, err = useCase(ctx, b, req)
	if err != nil {
		return result, err
	}
	if err := c.keep(context.WithoutCancel(ctx), b, view.KnownAt()); err != nil {
		return result, domain.Fail(domain.Unavailable, "sources.not_kept").Because(err)
	}
	return result, nil
}

func isDryRun(request reflect.Value) bool {
	dryRun := request.FieldByName("DryRun")
	return dryRun.IsValid() && dryRun.Bool()
}

type copier struct {
	vault  books.Vault
	drafts []*Draft
}

// replaceFiles makes each file in v read from a copy. The caller's own lists and pointers are left as they were.
func (c *copier) replaceFiles(v reflect.Value) (err error) {
	if len(within[table.File](v)) == 0 {
		return nil
	}
	switch file, isFile := v.Addr().Interface().(*table.File); {
	case isFile && file.Content != nil:
		draft, err := NewDraft(c.vault, file.Name, file.Content)
		if err != nil {
			return err
		}
		c.drafts = append(c.drafts, draft)
		file.Content, file.Size = io.NewSectionReader(draft, 0, draft.size), draft.size
	case v.Kind() == reflect.Pointer:
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		return c.replaceFiles(own.Elem())
	case v.Kind() == reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := 0; i < v.Len() && err == nil; i++ {
			err = c.replaceFiles(v.Index(i))
		}
	default:
		for i := 0; i < v.NumField() && err == nil; i++ {
			err = c.replaceFiles(v.Field(i))
		}
	}
	return err
}

// keep keeps the copies that were recorded after a point of the log, and have not been deleted since.
func (c *copier) keep(ctx context.Context, b *books.Books, after domain.Seq) error {
	if size, err := b.LogSize(ctx); err != nil || size == after {
		return err
	}
	return b.Exclusively(ctx, func(view *projections.View) error {
		listed, err := list(ctx, b, view)
		for _, file := range listed.Sources {
			i := slices.IndexFunc(c.drafts, func(d *Draft) bool { return d.Hash == file.SHA256 })
			if err == nil && i >= 0 && file.State == Missing && slices.Max(file.Imports) > after {
				err = c.vault.Put(ctx, file.SHA256, c.drafts[i].File)
			}
		}
		return err
	})
}

func (c *copier) discard() {
	for _, draft := range c.drafts {
		draft.Discard()
	}
}

// AddSourceRequest brings a file that was imported before, and is not kept.
type AddSourceRequest struct {
	File table.File `json:"file"`
}

// Add keeps a file if the log records its hash. It also replaces a kept copy that has been damaged.
func Add(ctx context.Context, b *books.Books, req AddSourceRequest) (file SourceFile, err error) {
	unrecorded := domain.Refuse("sources.unrecorded", domain.Text("name", req.File.Name))
	if req.File.Content == nil {
		return file, unrecorded
	}
	draft, err := NewDraft(b.Vault(), req.File.Name, req.File.Content)
	if err != nil {
		return file, err
	}
	defer draft.Discard()
	err = b.Exclusively(ctx, func(view *projections.View) error {
		listed, err := list(ctx, b, view)
		if err != nil {
			return err
		}
		file, err = listed.find(draft.Hash)
		if err != nil {
			return unrecorded
		}
		if file.State == Deleted {
			return domain.Refuse("sources.was_deleted", domain.Text("name", file.Name), domain.Text("reason", file.Reason))
		}
		file.State, file.Bytes = Kept, draft.size
		return b.Vault().Put(ctx, draft.Hash, draft.File)
	})
	return file, err
}

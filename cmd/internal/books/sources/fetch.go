package sources

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// FetchSourceRequest names a kept file, by its import or its hash.
type FetchSourceRequest struct {
	Source string    `json:"source"`
	Out    io.Writer `json:"-"`
}

// Fetch writes out a kept file. It writes nothing unless the file has the hash that the log records.
func Fetch(ctx context.Context, b *books.Books, req FetchSourceRequest) (SourceFile, error) {
	listed, err := List(ctx, b, SourcesRequest{})
	if err != nil {
		return SourceFile{}, err
	}
	file, err := listed.find(req.Source)
	if err != nil {
		return file, err
	}
	if file.State != Kept {
		return file, file.absent()
	}
	if err := file.Copy(ctx, b, io.Discard); err != nil {
		return file, err
	}
	return file, file.Copy(ctx, b, req.Out)
}

// Copy writes out a kept file, and then fails unless it had its recorded hash.
func (f SourceFile) Copy(ctx context.Context, b *books.Books, w io.Writer) error {
	hash := sha256.New()
	if err := b.Vault().Copy(ctx, f.SHA256, io.MultiWriter(w, hash)); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != f.SHA256 {
		return domain.Fail(domain.Damaged, "sources.altered", domain.Text("name", f.Name), domain.Text("sha256", f.Short()))
	}
	return nil
}

// In returns the files that are in a state.
func (r SourcesResult) In(state State) []SourceFile {
	return slices.DeleteFunc(slices.Clone(r.Sources), func(file SourceFile) bool { return file.State != state })
}

package audit

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"strings"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/sources"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// sourcesFolder holds a backup's kept files, each under its hash.
const sourcesFolder = "sources/"

// writeSources writes the kept files that the log names up to head.
func writeSources(ctx context.Context, b *books.Books, out *archive.Writer, head store.Head) error {
	if sizes, err := b.Vault().Sizes(ctx); err != nil || len(sizes) == 0 { // such a backup needs no projections
		return err
	}
	listed, err := sources.List(ctx, b, sources.SourcesRequest{})
	if err != nil {
		return err
	}
	for _, file := range listed.In(sources.Kept) {
		if file.Imports[0] > head.Size {
			continue
		}
		member, err := out.Create(sourcesFolder + file.SHA256)
		if err != nil {
			return err
		}
		if err := file.Copy(ctx, b, member); err != nil {
			return err
		}
	}
	return nil
}

// eachSource passes use each kept file of a backup.
func eachSource(u archive.Contents, use func(hash string, content io.Reader) error) error {
	for name, member := range u.Streams {
		hash, isSource := strings.CutPrefix(name, sourcesFolder)
		if !isSource {
			continue
		}
		content, err := member.Open()
		if err != nil || !books.IsHash(hash) || member.UncompressedSize64 > sources.MaxBytes {
			return archive.Unreadable(err)
		}
		if err := errors.Join(use(hash, content), content.Close()); err != nil {
			return err
		}
	}
	return nil
}

func checkSource(hash string, content io.Reader) error {
	sum := sha256.New()
	if _, err := io.Copy(sum, content); err != nil || hex.EncodeToString(sum.Sum(nil)) != hash {
		return archive.Unreadable(err)
	}
	return nil
}

func restoreSources(ctx context.Context, vault books.Vault, u archive.Contents) error {
	return eachSource(u, func(hash string, content io.Reader) error {
		draft, err := sources.NewDraft(vault, hash, content)
		if err != nil {
			return err
		}
		defer draft.Discard()
		return vault.Put(ctx, draft.Hash, draft.File)
	})
}

// verifySources hashes each kept file again.
func (r *VerifyResult) verifySources(ctx context.Context, b *books.Books) error {
	listed, err := sources.List(ctx, b, sources.SourcesRequest{})
	if err != nil {
		return err
	}
	kept, missing := listed.In(sources.Kept), len(listed.In(sources.Missing))
	for _, file := range kept {
		if err := file.Copy(ctx, b, io.Discard); err != nil {
			return err
		}
	}
	if len(kept) > 0 {
		r.Proved = append(r.Proved, domain.Say("sources.verified", domain.Count("count", len(kept))))
	}
	if missing > 0 {
		r.Warnings = append(r.Warnings, domain.Say("sources.some_missing", domain.Count("count", missing)))
	}
	return nil
}

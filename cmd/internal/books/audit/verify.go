// Package audit proves that the books are whole and their filings true, and copies them for others to check.
package audit

import (
	"context"
	"errors"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// VerifyRequest says what to check, besides the log against its own hashes.
type VerifyRequest struct {
	// LogOnly leaves out the stored projections, the shelf and the kept files.
	LogOnly bool `json:"log_only,omitempty"`
	// Checkpoint is the text of one made earlier. Key must have signed it or, if
	// Key is blank, one of the keys that the log announces.
	Checkpoint string `json:"checkpoint,omitempty"`
	Key        string `json:"key,omitempty"`
	// Size and Root are those printed on a filing.
	Size domain.Seq `json:"size,omitempty"`
	Root string     `json:"root,omitempty"`
	// TSACA is the certificates, in PEM, of the time-stamp authorities to trust.
	TSACA string `json:"tsa_ca,omitempty"`
}

// VerifyResult says what was found to hold.
type VerifyResult struct {
	OK bool `json:"ok"`
	store.Head
	// Projections is set if the stored projections were compared with the log.
	Projections bool `json:"projections"`
	// Extends lists the earlier sizes of the log that it was proved to continue.
	Extends  []domain.Seq `json:"extends,omitempty"`
	SignedBy string       `json:"signed_by,omitempty"`
	// Timestamps is nil if there are none, and none were asked for.
	Timestamps *timestamp.Survey `json:"timestamps,omitempty"`
	// Proved and Warnings say what they, and the kept files, do and do not prove.
	Proved   []domain.Message `json:"proved,omitempty"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// Verify checks the books. Whatever it finds wrong is a fault of kind Difference.
func Verify(ctx context.Context, b *books.Books, req VerifyRequest) (VerifyResult, error) {
	result, err := verify(ctx, b, req)
	result.OK = err == nil
	return result, verifier.Unverified(err)
}

func verify(ctx context.Context, b *books.Books, req VerifyRequest) (result VerifyResult, err error) {
	if req.Key != "" && req.Checkpoint == "" {
		return result, domain.Fail(domain.Usage, "audit.flags_apart")
	}
	earlier, err := verifier.Printed(req.Size, req.Root)
	if err != nil {
		return result, err
	}
	authorities, err := timestamp.ParseAuthorities(req.TSACA)
	if err != nil {
		return result, err
	}
	result.Head, err = verifyLog(ctx, b)
	if err != nil {
		return result, err
	}
	var checkpoint *store.Checkpoint
	if req.Checkpoint != "" {
		checkpoint = new(store.Checkpoint)
		*checkpoint, result.SignedBy, err = openCheckpoint(ctx, b, req.Checkpoint, req.Key)
		if err != nil {
			return result, err
		}
		earlier = append(earlier, checkpoint.Head)
	}
	for _, head := range earlier {
		if err := b.Log().Extends(ctx, head.Size, head.Root); err != nil {
			return result, err
		}
		result.Extends = append(result.Extends, head.Size)
	}
	result.Timestamps, err = surveyTimestamps(ctx, b.Log(), result.Head, authorities, checkpoint)
	if err != nil {
		return result, err
	}
	result.Proved, result.Warnings = result.Timestamps.Proved(), result.Timestamps.Doubts()
	if req.LogOnly {
		return result, nil
	}
	if _, err := books.ListShelf(ctx, b.Shelf()); err != nil {
		return result, err
	}
	progress.Report(ctx, "audit.task_folding", 0, 0)
	fresh := projections.Fresh(b.Log())
	_, err = b.Projector().Compare(ctx, fresh)
	result.Projections = true
	if err := errors.Join(err, fresh.Close()); err != nil {
		return result, err
	}
	err = result.verifySources(ctx, b)
	return result, err
}

// verifyLog hashes the whole log afresh, and refuses event types that this version does not know.
func verifyLog(ctx context.Context, b *books.Books) (store.Head, error) {
	return b.Log().Verify(ctx, verifier.KnownType)
}

func openCheckpoint(ctx context.Context, b *books.Books, signed, key string) (store.Checkpoint, string, error) {
	if key != "" {
		return store.OpenCheckpoint([]byte(signed), strings.TrimSpace(key))
	}
	announced, err := Keys(ctx, b, KeysRequest{})
	if err != nil {
		return store.Checkpoint{}, "", err
	}
	var keys []string
	for _, k := range announced.Keys {
		keys = append(keys, k.Key)
	}
	return store.OpenCheckpoint([]byte(signed), keys...)
}

package audit

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/store"
)

// CheckpointRequest asks for a signed statement of the log as it stands.
type CheckpointRequest struct{}

// CheckpointResult holds a checkpoint, for someone outside to keep.
type CheckpointResult struct {
	store.Head
	Key        string `json:"key"`
	Checkpoint string `json:"checkpoint"`
}

// Checkpoint verifies the log, and signs its size and root.
func Checkpoint(ctx context.Context, b *books.Books, _ CheckpointRequest) (CheckpointResult, error) {
	head, err := verifyLog(ctx, b)
	if err != nil {
		return CheckpointResult{}, err
	}
	signed, key, err := sign(ctx, b, store.Checkpoint{Head: head, Remarks: []string{signedAt(b)}})
	if err != nil {
		return CheckpointResult{}, err
	}
	_ = b.Shelve(ctx, checkpointKey, fmt.Append(nil, int64(head.Size))) // books that cannot be written cannot record a stamp either
	return CheckpointResult{head, key, string(signed)}, nil
}

const signedRemark = "signed "

// timeOf returns when a checkpoint says that it was signed.
func timeOf(checkpoint store.Checkpoint) (signed time.Time) {
	for _, remark := range checkpoint.Remarks {
		if text, ok := strings.CutPrefix(remark, signedRemark); ok {
			signed, _ = time.Parse(time.RFC3339, text) // no stamp bears out a time that cannot be read
		}
	}
	return signed
}

func signedAt(b *books.Books) string { return signedRemark + b.Now().UTC().Format(time.RFC3339) }

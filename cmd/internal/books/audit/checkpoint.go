package audit

import (
	"context"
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
	return CheckpointResult{head, key, string(signed)}, err
}

func signedAt(b *books.Books) string { return "signed " + b.Now().UTC().Format(time.RFC3339) }

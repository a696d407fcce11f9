package books

import (
	"context"
	"time"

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
func (b *Books) Checkpoint(ctx context.Context, _ CheckpointRequest) (CheckpointResult, error) {
	head, err := b.verifyLog(ctx)
	if err != nil {
		return CheckpointResult{}, err
	}
	signed, key, err := b.sign(ctx, store.Checkpoint{Head: head, Remarks: []string{b.signedAt()}})
	return CheckpointResult{head, key, string(signed)}, err
}

func (b *Books) signedAt() string { return "signed " + b.now().UTC().Format(time.RFC3339) }

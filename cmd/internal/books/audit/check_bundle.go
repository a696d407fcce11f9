package audit

import (
	"bytes"
	"context"
	"io"
	"sync"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
)

// MaxCheckedBytes bounds a bundle that the server checks, since it holds the whole in memory.
const MaxCheckedBytes = 256 << 20

// CheckBundleRequest brings a bundle, of these books or of any others.
type CheckBundleRequest struct {
	File table.File `json:"file"`
	verifier.Options
}

// checkingBundle lets one bundle be checked at a time.
var checkingBundle sync.Mutex

// CheckBundle runs the verifier on an uploaded bundle. It reads nothing of the books.
func CheckBundle(ctx context.Context, _ *books.Books, req CheckBundleRequest) (verifier.Report, error) {
	tooLarge := domain.Refuse("verifier.too_large", domain.Count("limit", MaxCheckedBytes>>20))
	if req.File.Content == nil {
		return verifier.Report{}, archive.Unreadable(nil)
	}
	if req.File.Size > MaxCheckedBytes {
		return verifier.Report{}, tooLarge
	}
	if !checkingBundle.TryLock() {
		return verifier.Report{}, domain.Fail(domain.Unavailable, "verifier.busy")
	}
	defer checkingBundle.Unlock()
	content, err := io.ReadAll(io.LimitReader(req.File.Content, MaxCheckedBytes+1))
	if err != nil {
		return verifier.Report{}, err
	}
	if len(content) > MaxCheckedBytes {
		return verifier.Report{}, tooLarge
	}
	return verifier.Verify(ctx, archive.File{Content: bytes.NewReader(content), Size: int64(len(content))}, req.Options)
}

package audit

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/store"
)

// The members of a bundle, besides the log and the filing's own files.
const (
	checkpointMember = "checkpoint.txt"
	keyMember        = "key.txt"
	readMeMember     = "README.txt"
)

// A bundle's checkpoint names its filing and the hash of each other member, in these remarks.
const (
	filingRemark = "filing "
	fileRemark   = "file "
)

// BundleRequest names the filing to bundle.
type BundleRequest struct {
	Filing event.FilingID `json:"filing"`
	// Out receives a zip file. It holds every row of the log up to the filing, and no secret.
	Out io.Writer `json:"-"`
}

// BundleResult identifies the log in a bundle, and the key that signed it.
type BundleResult struct {
	Filing event.FilingID `json:"filing"`
	store.Head
	Key      string           `json:"key"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// Bundle writes all that an outside auditor needs to check a filing: its files,
// the log up to its approval, a signed checkpoint, and instructions.
func Bundle(ctx context.Context, b *books.Books, req BundleRequest) (result BundleResult, err error) {
	if _, err := verifyLog(ctx, b); err != nil {
		return result, err
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	f, err := filings.Find(view, req.Filing)
	if err != nil {
		return result, err
	}
	result.Warnings = statusWarnings(f.ID, f.Status)
	view, err = b.ViewThrough(ctx, view, max(f.Prepared.Seq, f.Approved.Seq, f.Rejected.Seq))
	if err != nil {
		return result, err
	}
	members, err := filings.KeptFiles(ctx, view, f.ID)
	if err != nil {
		return result, err
	}
	members = append(members, books.Output{Name: readMeMember, Bytes: instructions(f.ID)})
	checkpoint := store.Checkpoint{Head: view.Head(), Remarks: []string{signedAt(b), filingRemark + string(f.ID)}}
	for _, member := range members {
		checkpoint.Remarks = append(checkpoint.Remarks, remarkOn(member))
	}
	signed, key, err := sign(ctx, b, checkpoint)
	if err != nil {
		return result, err
	}
	result.Filing = f.ID
	result.Head = view.Head()
	result.Key = key
	members = append(members, books.Output{Name: checkpointMember, Bytes: signed}, books.Output{Name: keyMember, Bytes: []byte(key + "\n")})
	return result, writeZip(ctx, b, req.Out, view.Head(), members...)
}

// statusWarnings warns of a bundle whose filing is not the published one.
func statusWarnings(id event.FilingID, status projected.Status) []domain.Message {
	if status == projected.Published {
		return nil
	}
	return []domain.Message{domain.Say("audit.bundle_status", domain.Text("filing", id), domain.Word("status", status.Label()))}
}

func remarkOn(member books.Output) string {
	return fmt.Sprintf("%s%x %s", fileRemark, sha256.Sum256(member.Bytes), member.Name)
}

func instructions(id event.FilingID) (text []byte) {
	for _, lang := range filings.Languages {
		text = fmt.Appendf(text, "%s\n\n", wording.In(lang).Say("audit.instructions", domain.Text("filing", id)))
	}
	return text
}

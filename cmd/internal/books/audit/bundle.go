package audit

import (
	"context"
	"fmt"
	"io"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/store"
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
	result.Warnings = verifier.StatusWarnings(f.ID, f.Status)
	whole := view
	view, err = view.Through(max(f.Prepared.Seq, f.Approved.Seq, f.Rejected.Seq))
	if err != nil {
		return result, err
	}
	members, err := verifier.FiledMembers(view, f.ID)
	if err != nil {
		return result, err
	}
	members = append(members, archive.Member{Name: verifier.ReadMeMember, Bytes: instructions(f.ID)})
	checkpoint := store.Checkpoint{Head: view.Head(), Remarks: []string{signedAt(b), verifier.FilingRemark + string(f.ID)}}
	if f.Status == projected.Amended || f.Status == projected.Superseded { // which the bundle's log ends too soon to show
		checkpoint.Remarks = append(checkpoint.Remarks, verifier.StatusRemark+string(f.Status))
	}
	for _, member := range members {
		checkpoint.Remarks = append(checkpoint.Remarks, verifier.RemarkOn(member))
	}
	stamps, err := timestampRemarks(whole, view.Head())
	if err != nil {
		return result, err
	}
	checkpoint.Remarks = append(checkpoint.Remarks, stamps...)
	signed, key, err := sign(ctx, b, checkpoint)
	if err != nil {
		return result, err
	}
	result.Filing = f.ID
	result.Head = view.Head()
	result.Key = key
	members = append(members,
		archive.Member{Name: verifier.CheckpointMember, Bytes: signed}, archive.Member{Name: verifier.KeyMember, Bytes: []byte(key + "\n")})
	out, err := archive.NewWriter(req.Out, b.Now(), members...)
	if err != nil {
		return result, err
	}
	return result, out.Finish(ctx, b.Log(), view.Head())
}

func instructions(id event.FilingID) (text []byte) {
	for _, lang := range typesetting.Languages {
		text = fmt.Appendf(text, "%s\n\n", wording.In(lang).Say("audit.instructions", domain.Text("filing", id)))
	}
	return text
}

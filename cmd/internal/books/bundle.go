package books

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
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
func (b *Books) Bundle(ctx context.Context, req BundleRequest) (result BundleResult, err error) {
	if _, err := b.verifyLog(ctx); err != nil {
		return result, err
	}
	view, err := b.view(ctx, "")
	if err != nil {
		return result, err
	}
	f, err := findFiling(view, req.Filing)
	if err != nil {
		return result, err
	}
	if f.Status != filings.Published {
		result.Warnings = append(result.Warnings, domain.Say("audit.bundle_status", domain.Text("filing", f.ID), domain.Word("status", f.Status.Label())))
	}
	if view, err = b.viewThrough(ctx, view, max(f.Prepared.Seq, f.Approved.Seq, f.Rejected.Seq)); err != nil {
		return result, err
	}
	members, err := filedMembers(ctx, view, f.ID)
	if err != nil {
		return result, err
	}
	members = append(members, Output{readMeMember, instructions(f.ID)})
	checkpoint := store.Checkpoint{Head: view.Head(), Remarks: []string{b.signedAt(), filingRemark + string(f.ID)}}
	for _, member := range members {
		checkpoint.Remarks = append(checkpoint.Remarks, remarkOn(member))
	}
	signed, key, err := b.sign(ctx, checkpoint)
	if err != nil {
		return result, err
	}
	result.Filing, result.Head, result.Key = f.ID, view.Head(), key
	members = append(members, Output{checkpointMember, signed}, Output{keyMember, []byte(key + "\n")})
	return result, b.writeZip(ctx, req.Out, view.Head(), members...)
}

// viewThrough returns the books as known once the commit that holds seq had ended.
func (b *Books) viewThrough(ctx context.Context, view *projections.View, seq domain.Seq) (*projections.View, error) {
	for r, err := range b.log.Records(ctx, seq, seq, nil) {
		if seq = r.Commit.Last; err != nil {
			return nil, err
		}
	}
	return view.Earlier(seq)
}

// filedMembers returns a filing's PDFs and figures document, as the log keeps them.
func filedMembers(ctx context.Context, view *projections.View, id event.FilingID) ([]Output, error) {
	exported, err := exportFiling(ctx, view, id, []ExportFormat{ExportPDF, ExportJSON})
	return exported.Files, err
}

func remarkOn(member Output) string {
	return fmt.Sprintf("%s%x %s", fileRemark, sha256.Sum256(member.Bytes), member.Name)
}

func instructions(id event.FilingID) (text []byte) {
	for _, lang := range filingLanguages {
		text = fmt.Appendf(text, "%s\n\n", wording.In(lang).Say("audit.instructions", domain.Text("filing", id)))
	}
	return text
}

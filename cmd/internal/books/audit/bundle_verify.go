package audit

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/store"
)

// BundleCheck says how to check a bundle.
type BundleCheck struct {
	// Key is the company's public key, got by another route than the bundle.
	// Without it, the bundle's own is used, which proves nothing of who made it.
	Key string
	// Models runs our own models again too.
	Models bool
}

// VerifiedBundle says what a bundle was found to prove.
type VerifiedBundle struct {
	OK      bool             `json:"ok"`
	Company string           `json:"company"`
	Filing  event.FilingID   `json:"filing"`
	Status  projected.Status `json:"status"`
	store.Head
	SignedBy    string `json:"signed_by"`
	KeySupplied bool   `json:"key_supplied"`
	// Figures counts those derived again, and Runs the model runs repeated.
	Figures int `json:"figures"`
	Runs    int `json:"runs"`
	// Typeset is set if the PDFs were set again from the figures, to the same bytes.
	Typeset  bool             `json:"typeset"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// VerifyBundle checks a bundle with no books at hand. Whatever it finds wrong is
// a fault of kind Difference.
func VerifyBundle(ctx context.Context, bundle Archive, check BundleCheck) (VerifiedBundle, error) {
	b, err := books.Temporary()
	if err != nil {
		return VerifiedBundle{}, err
	}
	result, err := verifyBundle(ctx, b, bundle, check)
	result.OK = err == nil
	return result, errors.Join(Unverified(err), b.Close())
}

func verifyBundle(ctx context.Context, b *books.Books, bundle Archive, check BundleCheck) (result VerifiedBundle, err error) {
	u, err := bundle.unzip()
	if err != nil {
		return result, err
	}
	result, err = u.openSigned(strings.TrimSpace(check.Key))
	if err != nil {
		return result, err
	}
	if err := u.withLog(func(log io.Reader) error { return b.Log().Import(ctx, log, result.Head) }); err != nil {
		return result, err
	}
	replayed, err := replayAll(ctx, b, b.Projector(), ReplayRequest{Filing: result.Filing, Models: check.Models})
	if err := cmp.Or(err, replayed.Err()); err != nil {
		return result, err
	}
	result.Status = replayed.Filings[0].Status
	result.Figures = replayed.Filings[0].Figures
	for _, run := range replayed.Runs {
		if run.Rerun {
			result.Runs++
		}
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	result.Company, result.Typeset, err = checkFiled(ctx, view, result.Filing, u.members)
	if err != nil {
		return result, err
	}
	result.Warnings = result.caveats()
	return result, nil
}

func (v VerifiedBundle) caveats() (caveats []domain.Message) {
	if !v.KeySupplied {
		caveats = append(caveats, domain.Say("audit.own_key"))
	}
	caveats = append(caveats, statusWarnings(v.Filing, v.Status)...)
	if !v.Typeset {
		caveats = append(caveats, domain.Say("audit.not_typeset"))
	}
	return caveats
}

// openSigned checks the signature, and that it covers every member.
func (u unzipped) openSigned(key string) (result VerifiedBundle, err error) {
	own := strings.TrimSpace(string(u.members[keyMember]))
	checkpoint, signer, err := store.OpenCheckpoint(u.members[checkpointMember], cmp.Or(key, own))
	if key == "" && domain.CodeOf(err) == "store.bad_key" || err == nil && signer != own {
		err = memberDiffers(keyMember)
	}
	if err != nil {
		return result, err
	}
	result = VerifiedBundle{Head: checkpoint.Head, SignedBy: signer, KeySupplied: key != ""}
	unsigned := maps.Clone(u.members)
	delete(unsigned, keyMember)
	delete(unsigned, checkpointMember)
	for _, remark := range checkpoint.Remarks {
		if id, ok := strings.CutPrefix(remark, filingRemark); ok {
			result.Filing = event.FilingID(id)
		} else if strings.HasPrefix(remark, fileRemark) {
			name := remark[strings.LastIndex(remark, " ")+1:]
			if remark != remarkOn(books.Output{Name: name, Bytes: u.members[name]}) {
				return result, memberDiffers(name)
			}
			delete(unsigned, name)
		}
	}
	if len(unsigned) > 0 {
		return result, memberDiffers(slices.Min(slices.Collect(maps.Keys(unsigned))))
	}
	if result.Filing == "" {
		return result, memberDiffers(checkpointMember)
	}
	return result, nil
}

func memberDiffers(name string) error {
	return domain.Fail(domain.Difference, "audit.member_differs", domain.Text("name", name))
}

// checkFiled checks that the members are the filing's files as the log keeps them,
// and that each PDF carries its figures. It reports whether this version sets the
// same PDFs, as one with other wording or compression will not.
func checkFiled(
	ctx context.Context, view *projections.View, id event.FilingID, members map[string][]byte,
) (company string, typeset bool, err error) {
	kept, err := filings.KeptFiles(ctx, view, id)
	if err != nil {
		return "", false, err
	}
	f, set, err := filings.Reopen(view, id)
	if err != nil {
		return "", false, err
	}
	names := []string{keyMember, checkpointMember, readMeMember}
	for _, file := range kept {
		figures, isPDF := filing.Figures(file.Bytes)
		if !isPDF {
			figures = file.Bytes
		}
		names = append(names, file.Name)
		if !bytes.Equal(members[file.Name], file.Bytes) || !bytes.Equal(figures, set.Figures) {
			return "", false, domain.Fail(domain.Difference, "audit.not_the_filing", domain.Text("name", file.Name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if !slices.Contains(names, name) {
			return "", false, domain.Fail(domain.Difference, "audit.not_the_filing", domain.Text("name", name))
		}
	}
	source, err := view.Earlier(f.Prepared.Event.KnownAt)
	if err != nil {
		return "", false, err
	}
	return set.Results.Company, filings.SamePDFs(ctx, source, set, f), nil
}

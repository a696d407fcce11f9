package web

import (
	"fmt"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// checks holds whichever check has just been made.
type checks struct {
	Verified *audit.VerifyResult
	Replayed *verifier.ReplayResult
	Keys     audit.KeysResult
	// Bundle is set if one has passed. Proved and Warnings are then its own, and otherwise those of the time-stamps.
	Bundle                     bool
	Proved, Unproved, Warnings []string
}

// BundleLimit is in MiB.
func (checks) BundleLimit() int { return audit.MaxCheckedBytes >> 20 }

func verifyPage(r *request) error { return showChecks(r, checks{}) }

func showChecks(r *request, c checks) error {
	c.Keys, _ = run(r, audit.Keys, audit.KeysRequest{}) // damaged books must still be able to be checked
	return r.show("verify", c)
}

func verify(r *request) error {
	req := audit.VerifyRequest{LogOnly: r.flag("log_only"), Size: domain.Seq(r.count("size")), Root: r.Text("root"), Key: r.Text("key")}
	req.TSACA = r.Text("tsa_ca")
	if r.flag("checkpoint") { // browsers end lines with CR LF, which is not what was signed
		req.Checkpoint = strings.ReplaceAll(r.Text("checkpoint"), "\r\n", "\n") + "\n"
	}
	result, err := submit(r, audit.Verify, req)
	if err != nil {
		return verifier.Unverified(err)
	}
	return showChecks(r, checks{Verified: &result, Proved: r.messages(result.Proved), Warnings: r.messages(result.Warnings)})
}

func bundlePage(r *request) error { return r.show("verify_bundle", checks{}) }

func checkBundle(r *request) error {
	req := audit.CheckBundleRequest{Options: verifier.Options{
		Key: r.Text("bundle_key"), Size: domain.Seq(r.count("size")), Root: r.Text("root"),
		TSACA: r.Text("tsa_ca"), Models: r.flag("models"),
	}}
	r.need("bundle")
	if file := r.file("bundle"); file != nil {
		req.File = *file
	}
	report, err := submit(r, audit.CheckBundle, req)
	if err != nil {
		return err
	}
	return r.show("verify_bundle", checks{
		Bundle: true, Proved: r.messages(report.Proved()), Unproved: r.messages(report.Unproved()), Warnings: r.messages(report.Warnings),
	})
}

func replay(r *request) error {
	result, err := run(r, audit.Replay, audit.ReplayRequest{Filing: event.FilingID(halfWidth(r.Text("filing"))), Models: r.flag("models")})
	if err != nil {
		return err
	}
	if err := result.Err(); err != nil {
		r.setProblem(err)
	}
	return showChecks(r, checks{Replayed: &result})
}

func downloadCheckpoint(r *request) error {
	result, err := run(r, audit.Checkpoint, audit.CheckpointRequest{})
	if err != nil {
		return err
	}
	return r.download(books.Output{Name: fmt.Sprintf("checkpoint-%d.txt", result.Size), Bytes: []byte(result.Checkpoint)})
}

// Package verifier checks a bundle with nothing else at hand. The command line, the server and the offline
// page all run it. It opens no books and imports no server or terminal, and as WebAssembly it holds no database.
package verifier

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

// Options says how to check a bundle.
type Options struct {
	// Key is the company's public key, got by another route than the bundle.
	// Without it, the bundle's own is used, which proves nothing of who made it.
	Key string `json:"key,omitempty"`
	// Size and Root are those printed on an earlier filing.
	Size domain.Seq `json:"size,omitempty"`
	Root string     `json:"root,omitempty"`
	// TSACA is the certificates, in PEM, of the time-stamp authorities to trust. One of them must have stamped the approval.
	TSACA string `json:"tsa_ca,omitempty"`
	// Models runs our own models again too.
	Models bool `json:"models,omitempty"`
}

// Bundle is one that has passed every check. Close it after use.
type Bundle struct {
	Report
	// Filed is the filing's figures document, and View the books from which it was derived.
	Filed *results.Results
	View  *projections.View

	backend   store.Backend
	projector *projections.Projector
}

// Verify checks a bundle. Whatever it finds wrong is a fault of kind Difference.
func Verify(ctx context.Context, file archive.File, options Options) (Report, error) {
	b, err := Open(ctx, file, options)
	if err != nil {
		return Report{}, err
	}
	return b.Report, b.Close()
}

// Open is Verify for a caller who will go on to read the bundle's figures and rows.
func Open(ctx context.Context, file archive.File, options Options) (*Bundle, error) {
	backend, err := store.Temporary()
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	log := store.NewLog(backend)
	b := &Bundle{backend: backend, projector: projections.Fresh(log)}
	if err := b.check(ctx, log, file, options); err != nil {
		return nil, errors.Join(Unverified(err), b.Close())
	}
	b.OK = true
	return b, nil
}

// Close discards the copy of the log.
func (b *Bundle) Close() error { return errors.Join(b.projector.Close(), b.backend.Close()) }

func (b *Bundle) check(ctx context.Context, log *store.Log, file archive.File, options Options) error {
	earlier, err := Printed(options.Size, options.Root)
	if err != nil {
		return err
	}
	authorities, err := timestamp.ParseAuthorities(options.TSACA)
	if err != nil {
		return err
	}
	contents, err := file.Unzip(nil)
	if err != nil {
		return err
	}
	if contents.Padded {
		return domain.Fail(domain.Difference, "verifier.padded")
	}
	key := strings.TrimSpace(options.Key)
	checkpoint, err := openSigned(contents.Members, key)
	if err != nil {
		return err
	}
	b.Report = Report{Filing: checkpoint.filing, Head: checkpoint.Head, SignedBy: checkpoint.by, KeySupplied: key != ""}
	err = contents.WithLog(func(in io.Reader) error { return log.Import(ctx, &watched{ctx: ctx, in: in, total: file.Size}, b.Head) })
	if err != nil {
		return err
	}
	for _, head := range earlier {
		if err := log.Extends(ctx, head.Size, head.Root); err != nil {
			return err
		}
		b.Extends = append(b.Extends, head.Size)
	}
	register, err := projected.InLog(ctx, log, b.Head)
	if err != nil {
		return err
	}
	f, err := register.Find(b.Filing)
	if err != nil {
		return domain.Fail(domain.Difference, "audit.not_the_filing", domain.Text("name", CheckpointMember))
	}
	if err := b.checkTimes(ctx, log, f, authorities, checkpoint.tokens()); err != nil {
		return err
	}
	if err := b.replay(ctx, log, register, options.Models); err != nil {
		return err
	}
	if err := b.checkPages(ctx, contents.Members); err != nil {
		return err
	}
	b.Status = checkpoint.status(b.Status)
	b.Warnings = b.caveats()
	return nil
}

// checkTimes checks every time-stamp, and judges by them the filing's approval or, without one, its preparation.
func (b *Bundle) checkTimes(
	ctx context.Context, log *store.Log, f *projected.Filing, authorities *timestamp.Authorities, tokens [][]byte,
) error {
	survey, err := timestamp.Take(ctx, log, b.Head, authorities, tokens...)
	if err != nil || survey.IfAny() == nil {
		return err
	}
	b.Timestamps = survey
	act := timestamp.Act{Filing: f.ID, Size: f.Approved.Seq, Claimed: f.Approved.Time}
	if f.Approved.Event == nil {
		act.Size, act.Claimed = f.Prepared.Seq, f.Prepared.Time
	}
	return survey.Require(act)
}

// Earlier derives again another filing in the bundle's log, such as the one that published
// an opening balance. It returns its figures document, and the books from which that was derived.
func (b *Bundle) Earlier(ctx context.Context, id event.FilingID) (*results.Results, *projections.View, error) {
	replayed, err := Replay(ctx, store.NewLog(b.backend), b.projector, id, false)
	if err := cmp.Or(err, replayed.Err()); err != nil {
		return nil, nil, err
	}
	f, set, err := typesetting.Reopen(b.View, id)
	if err != nil {
		return nil, nil, err
	}
	view, err := b.View.Earlier(f.Prepared.Event.KnownAt)
	return set.Results, view, err
}

func (b *Bundle) replay(ctx context.Context, log *store.Log, register projected.Register, models bool) error {
	replayed, err := Replay(ctx, log, b.projector, b.Filing, models)
	if err := cmp.Or(err, replayed.Err()); err != nil {
		return err
	}
	openings, err := replayOpenings(ctx, log, b.projector, register, replayed.Filings[0])
	if err := cmp.Or(err, (ReplayResult{Filings: openings}).Err()); err != nil {
		return err
	}
	for _, earlier := range openings {
		b.OpensFrom = append(b.OpensFrom, earlier.Filing)
	}
	b.Status = replayed.Filings[0].Status
	b.Method, b.KnownAt = replayed.Filings[0].Method, replayed.Filings[0].KnownAt
	b.Figures = replayed.Filings[0].Figures
	b.modelsAsked = models
	for _, run := range replayed.Runs {
		if run.Rerun {
			b.Runs++
		}
	}
	return nil
}

// checkPages checks the filing's files. It notes whether this version sets
// the same PDFs, as one with other wording or compression will not.
func (b *Bundle) checkPages(ctx context.Context, members map[string][]byte) error {
	progress.Report(ctx, "verifier.task_pages", 0, 0)
	view, err := b.projector.View(ctx, b.Head)
	if err != nil {
		return err
	}
	f, set, err := typesetting.Reopen(view, b.Filing)
	if err != nil {
		return err
	}
	b.Files, err = checkFiled(view, set, members)
	if err != nil {
		return err
	}
	b.View, err = view.Earlier(f.Prepared.Event.KnownAt)
	if err != nil {
		return err
	}
	b.Filed, b.PrintedRoot = set.Results, set.Stamp.Root
	b.Company = set.Results.Company
	b.Typeset = typesetting.SamePDFs(ctx, b.View, set, f)
	return ctx.Err()
}

// Printed returns the head that a filing prints, or none if both its size and its root are blank.
func Printed(size domain.Seq, root string) ([]store.Head, error) {
	if (size > 0) != (root != "") {
		return nil, domain.Fail(domain.Usage, "audit.flags_apart")
	}
	if root == "" {
		return nil, nil
	}
	printed := store.Head{Size: size}
	err := printed.Root.UnmarshalText([]byte(strings.Join(strings.Fields(root), "")))
	return []store.Head{printed}, err
}

// Unverified makes damage, met while verifying, a fault of kind Difference.
func Unverified(err error) error {
	if domain.KindOf(err) == domain.Damaged {
		return domain.Fail(domain.Difference, "audit.failed").Because(err)
	}
	return err
}

// watched reports how much of a log has been read.
type watched struct {
	ctx         context.Context
	in          io.Reader
	done, total int64
}

func (w *watched) Read(into []byte) (int, error) {
	n, err := w.in.Read(into)
	w.done += int64(n)
	progress.Report(w.ctx, "verifier.task_log", min(w.done, w.total), w.total)
	return n, err
}

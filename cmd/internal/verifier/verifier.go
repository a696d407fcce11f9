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
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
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
	contents, err := file.Unzip(nil)
	if err != nil {
		return err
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
	if err := b.replay(ctx, log, options.Models); err != nil {
		return err
	}
	if err := b.checkPages(ctx, contents.Members); err != nil {
		return err
	}
	b.Warnings = b.caveats()
	return nil
}

func (b *Bundle) replay(ctx context.Context, log *store.Log, models bool) error {
	replayed, err := Replay(ctx, log, b.projector, b.Filing, models)
	if err := cmp.Or(err, replayed.Err()); err != nil {
		return err
	}
	b.Status = replayed.Filings[0].Status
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
	if err := checkFiled(view, set, members); err != nil {
		return err
	}
	b.View, err = view.Earlier(f.Prepared.Event.KnownAt)
	if err != nil {
		return err
	}
	b.Filed = set.Results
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

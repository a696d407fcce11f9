// Package imports brings users' files and feeds into the books, lists what they brought, and withdraws it.
package imports

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// ImportRequest brings files of one kind.
type ImportRequest struct {
	Kind    event.Kind     `json:"kind"`
	Files   []table.File   `json:"files"`
	Options intake.Options `json:"options,omitzero"`
	// Mapping names saved options, as NAME or NAME@VERSION, to which Options may add.
	// SaveMapping saves all the options under a name, if the import succeeds.
	Mapping     string `json:"mapping,omitempty"`
	SaveMapping string `json:"save_mapping,omitempty"`
	// Force adds rows even if the books hold the same. A ref still counts once.
	Force bool `json:"force,omitempty"`
	// Snapshot declares the files to hold every exposure on that date, and so ends the
	// rest: on Options.Line, or else on the lines that the files hold.
	Snapshot domain.Date `json:"snapshot,omitzero"`
	// DryRun records nothing, and shows how the figures would move at AsOf. By
	// default that is the latest base date with financials, or else the first
	// quarter-end that the files bear on.
	DryRun bool        `json:"dry_run,omitempty"`
	AsOf   domain.Date `json:"as_of,omitzero"`
	// Reason says why rows that correct a published filing are brought. It is printed on the amendment.
	Reason string `json:"reason,omitempty"`
	// ProtectFilings refuses the import if it would move a published filing.
	ProtectFilings bool `json:"protect_filings,omitempty"`
}

// ImportResult says what was, or would be, recorded.
type ImportResult struct {
	// Added counts the files' rows that were new, and Skipped those that the books held.
	Added   int64 `json:"added"`
	Skipped int64 `json:"skipped"`
	// Ended counts the locations that a snapshot lacked.
	Ended int64 `json:"ended,omitempty"`
	// Mapping is that by which the files were read. MappingSaved marks a new version.
	Mapping      *event.MappingUse `json:"mapping,omitempty"`
	MappingSaved bool              `json:"mapping_saved,omitempty"`
	// Offered names the saved mappings that were made for such files, and were not used.
	Offered []string `json:"offered,omitempty"`
	// Head is the last sequence number of the log.
	Head     domain.Seq       `json:"head"`
	DryRun   bool             `json:"dry_run,omitempty"`
	Files    []ImportedFile   `json:"files"`
	Effect   *Effect          `json:"effect,omitempty"`
	Warnings []domain.Message `json:"notices,omitempty"`
	// Findings are the serious and blocking ones that the import brings.
	Findings []books.Finding `json:"findings,omitempty"`
	// Replaces lists the financial items that it gives another value.
	Replaces []Replacement `json:"replaces,omitempty"`
	// Overtakes lists the published filings whose figures it moves.
	Overtakes []books.Overtaken `json:"overtakes,omitempty"`
	// Worded holds the warnings, the files' too, and the findings, in the caller's language.
	Worded []string `json:"warnings"`
}

// ImportedFile is one file's part of an import.
type ImportedFile struct {
	// Import is the number by which to void it, or 0 if nothing was recorded.
	Import     domain.Seq     `json:"import,omitempty"`
	Added      int64          `json:"added"`
	Skipped    int64          `json:"skipped"`
	Understood intake.Summary `json:"understood"`
}

// maxImportFiles bounds the files of one import.
const maxImportFiles = 1000

// Import records the rows of the files that the books do not already hold: all
// of them or, if anything is wrong with any file, none.
func Import(ctx context.Context, b *books.Books, req ImportRequest) (result ImportResult, err error) {
	if err := req.check(); err != nil {
		return result, err
	}
	if req.Reason != "" {
		req.Reason, err = books.TypedReason(req.Reason)
		if err != nil {
			return result, err
		}
	}
	err = b.Exclusively(ctx, func(view *projections.View) error {
		return prepare(ctx, view, req, func(im *importer, read ImportResult) (err error) {
			result = read
			batch := im.batch()
			result.Replaces, err = im.replacements()
			switch {
			case err != nil:
			case req.DryRun && im.earliest == 0:
				// Only headers: there is no date at which to show an effect.
			case req.DryRun:
				err = view.Suppose(batch, func(supposed *projections.View) error { return im.preview(ctx, supposed, &result) })
			case batch.Count > 0:
				err = im.record(ctx, b, batch, &result)
			}
			return err
		})
	})
	return result, err
}

// record commits the batch, and adds to the result what it moved and what it brought.
func (im *importer) record(ctx context.Context, b *books.Books, batch store.Batch, result *ImportResult) error {
	change := books.Change{Batch: batch, From: im.bearsFrom(), Reason: im.Reason, Protect: im.ProtectFilings}
	done, err := b.CommitChange(ctx, im.view, change)
	if err != nil {
		return err
	}
	result.Head = done.Head
	result.overtake(ctx, done.Overtakes, done.Warnings)
	im.screenRecorded(ctx, b, result)
	return nil
}

// prepare reads and checks an import's files against a view, and passes use the rows that are ready to append.
func prepare(ctx context.Context, view *projections.View, req ImportRequest, use func(*importer, ImportResult) error) error {
	mapper, err := newMapper(view, &req)
	if err != nil {
		return err
	}
	im, err := newImporter(view, req)
	if err != nil {
		return err
	}
	defer im.close()
	if err := im.readMapped(ctx, mapper); err != nil {
		return err
	}
	if err := im.compareWithBooks(ctx); err != nil {
		return err
	}
	first, err := books.NextSeq(view)
	if err != nil {
		return err
	}
	return use(im, im.result(ctx, first))
}

func (req ImportRequest) check() error {
	switch {
	case len(req.Files) == 0 || len(req.Files) > maxImportFiles:
		return domain.Fail(domain.Usage, "sift.file_count", domain.Count("limit", maxImportFiles))
	case req.Snapshot != 0 && req.Kind != event.Exposures:
		return domain.Fail(domain.Usage, "sift.snapshot_kind")
	}
	return req.Kind.Check()
}

// header returns what reading a file has shown of it.
func (im *importer) header(file int) *event.Import {
	summary := &im.summaries[file]
	return &event.Import{
		Kind: im.Kind, Source: summary.Source, Snapshot: im.Snapshot, NewestFirst: summary.NewestFirst, Blank: summary.Blank,
		Companions: im.companions(file),
	}
}

// companions returns the OED account or scope files that complete a file's rows, or nil.
func (im *importer) companions(file int) *[]event.Source {
	var sources []event.Source
	for _, companion := range im.joint.Companions(file) {
		sources = append(sources, im.summaries[companion].Source)
	}
	if sources == nil {
		return nil
	}
	return &sources
}

// headers returns the event that heads each file's rows.
func (im *importer) headers() []*event.Import {
	headers := make([]*event.Import, len(im.summaries))
	for file := range im.summaries {
		headers[file] = im.header(file)
		headers[file].Mapping, headers[file].Correction = im.mapper.used(), im.Reason
		im.addCaveats(headers[file], file)
	}
	for _, block := range im.staged.blocks {
		header := headers[block.file]
		header.Added += int64(block.count)
		header.Skipped += int64(block.read - block.count)
		header.Volume = min(header.Volume+block.volume, maxVolume)
	}
	return headers
}

// batch returns the events to append. A file with nothing new leaves no trace.
func (im *importer) batch() store.Batch {
	parts := []store.Batch{books.BatchOf(im.mapper.events()...)}
	for file, header := range im.headers() {
		if header.Added > 0 {
			parts = append(parts, books.BatchOf(header), store.Batch{Count: header.Added, Blocks: im.staged.blocksOf(file)})
		}
	}
	return books.Joined(parts...)
}

// result describes the import, whose first event is to be next.
func (im *importer) result(ctx context.Context, next domain.Seq) ImportResult {
	result := ImportResult{Head: im.view.KnownAt(), DryRun: im.DryRun, Ended: im.ended}
	im.mapper.report(&result)
	next += domain.Seq(len(im.mapper.events()))
	for i, header := range im.headers() {
		file := ImportedFile{Added: header.Added, Skipped: header.Skipped, Understood: im.summaries[i]}
		if header.Added > 0 && !im.DryRun {
			file.Import, next = next, next+1+domain.Seq(header.Added)
		}
		if i == len(im.summaries)-1 {
			file.Added -= im.ended
		}
		result.Added, result.Skipped = result.Added+file.Added, result.Skipped+file.Skipped
		result.Files = append(result.Files, file)
		result.Warnings = append(result.Warnings, file.Understood.Warnings...)
	}
	result.Warnings = append(result.Warnings, im.warnings...)
	result.Worded = books.Words(ctx).Messages(result.Warnings)
	return result
}

package imports

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store/kv"
)

// maxSettingRows bounds an import of any kind but exposures and claims, since
// those kinds are read whole for every set of figures.
const maxSettingRows = 200_000

// importer takes an import from its files to blocks that are ready to append.
//
// It works in two passes, so that a file of any size is never held in memory. The first
// reads each row once: the row is encoded into a block, which is staged in scratch storage,
// and is given to the sieve under its number in the import. The second asks the sieve which
// numbers the books already hold, and runs the checks that need every row. Only a block that
// loses some of its rows, or may need a graded amount, is then decoded and written again.
// Nothing reaches the log until both passes have succeeded.
type importer struct {
	ImportRequest
	view   *projections.View
	cover  burden.Cover
	sieve  *projections.Sieve
	staged staging
	mapper *mapper
	joint  *intake.Joint

	summaries []intake.Summary
	// settings are the rows of the kinds that are few, and graded the claims with no amount.
	settings []intake.Placed[event.Row]
	graded   []intake.Placed[*event.Claim]
	// outside counts the rows of cover outside the legal limits.
	outside      int64
	firstOutside domain.Place
	earliest     domain.Date
	ended        int64
	warnings     []domain.Message
	sizes        sizes
	// large holds, by file, the rows that stand out.
	large map[int][]event.LargeRow
}

func newImporter(view *projections.View, req ImportRequest) (im *importer, err error) {
	im = &importer{ImportRequest: req, view: view}
	if req.Kind == event.Exposures || req.Kind == event.Claims {
		im.cover, err = results.NewCover(view)
		if err != nil {
			return nil, err
		}
	}
	im.sieve, im.staged.scratch = view.NewSieve(req.Kind), kv.NewScratch(nil)
	return im, nil
}

func (im *importer) close() {
	im.sieve.Close()
	im.staged.scratch.Close()
}

// compareWithBooks sets the staged rows against the books, and keeps those that are new.
func (im *importer) compareWithBooks(ctx context.Context) error {
	progress.Report(ctx, "sift.task_comparing", 0, 0)
	verdict, err := im.sieve.Sift(projections.SiftOptions{Force: im.Force, Snapshot: im.Snapshot, Line: im.Options.Line})
	if err != nil {
		return err
	}
	im.sieve.Close()
	if err := im.checkRefs(verdict.Clashes); err != nil {
		return err
	}
	if err := im.checkSettings(verdict); err != nil {
		return err
	}
	if err := im.warnOfRows(verdict); err != nil {
		return err
	}
	if err := im.findLarge(verdict); err != nil {
		return err
	}
	amounts, err := im.gradedAmounts(verdict)
	if err != nil {
		return err
	}
	if err := im.keepNew(verdict, amounts); err != nil {
		return err
	}
	if err := im.addEndings(verdict.Endings); err != nil {
		return err
	}
	if err := im.checkReturned(verdict); err != nil {
		return err
	}
	if im.DryRun {
		progress.Report(ctx, "sift.task_trying", 0, 0)
	} else {
		progress.Report(ctx, "sift.task_recording", 0, 0)
	}
	return im.checkVolume()
}

// readAll reads every file, so as to report the faults of all at once.
func (im *importer) readAll(ctx context.Context) error {
	var faults []*domain.Fault
	im.joint = intake.NewJoint(im.Files)
	for i, file := range im.Files {
		err := im.stage(ctx, i, func(ctx context.Context, emit func(event.Row) error) error {
			summary, err := intake.Read(ctx, im.Kind, file, im.joint.Options(i, im.Options), emit)
			im.summaries = append(im.summaries, summary)
			return err
		})
		if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Refused {
			faults = append(faults, fault)
		} else if err != nil {
			return err
		}
	}
	switch len(faults) {
	case 0:
		return im.stageJoined(ctx)
	case 1:
		return faults[0]
	}
	all := domain.Refuse("sift.files_refused", domain.Count("count", len(faults)))
	for _, fault := range faults {
		all.Omitted += fault.Omitted
		if len(fault.Details) == 0 {
			all = all.With(fault.Message)
		}
		all = all.With(fault.Details...)
	}
	return all
}

// stageJoined stages the rows that had to wait for another file of the import.
func (im *importer) stageJoined(ctx context.Context) error {
	files, faults := im.joint.Join(im.summaries)
	if err := refuseRows(faults, len(faults)); err != nil {
		return err
	}
	for _, i := range files {
		read := func(_ context.Context, emit func(event.Row) error) error { return im.joint.Emit(i, emit) }
		if err := im.stage(ctx, i, read); err != nil {
			return err
		}
	}
	return nil
}

// stage reads a file's rows in this goroutine, while another sieves and stages its blocks.
func (im *importer) stage(ctx context.Context, index int, read func(context.Context, func(event.Row) error) error) error {
	file := im.Files[index]
	im.sieve.NextFile()
	// Builders go round: filled here, and emptied by the stager. Their number bounds the memory.
	const builders = 4
	blocks := make(chan *blockBuilder, builders)
	empty := make(chan *blockBuilder, builders)
	for range builders - 1 {
		empty <- new(blockBuilder)
	}
	stager, ctx := errgroup.WithContext(ctx)
	stager.Go(func() error {
		for rows := range blocks {
			err := eachRow(rows.Type(), rows.Count(), rows.Body(), im.staged.rows, func(number int64, row event.Row) error {
				return im.note(number, row, file.Name)
			})
			if err := errors.Join(err, im.staged.add(index, rows)); err != nil {
				return err
			}
			rows.reset()
			empty <- rows
		}
		return nil
	})
	rows := new(blockBuilder)
	send := func() error {
		blocks <- rows
		select {
		case rows = <-empty:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	err := read(ctx, func(row event.Row) error {
		im.markOutside(row)
		if err := rows.add(row); err != nil || !books.BlockFull(&rows.Encoder) {
			return err
		}
		return send()
	})
	if err == nil && rows.Count() > 0 {
		err = send()
	}
	close(blocks)
	if failure := stager.Wait(); failure != nil {
		return failure
	}
	im.sieve.DescribeFile(im.header(index), len(im.summaries[index].Ignored) > 0)
	return err
}

func (im *importer) markOutside(row event.Row) {
	if e, ok := row.(*event.Exposure); ok {
		e.OutsideLimits = e.Line == domain.HouseholdQuake && im.cover.Outside(e)
	}
}

// note passes a row to the sieve, and keeps what the later checks need of it.
func (im *importer) note(number int64, row event.Row, file string) error {
	place := domain.Place{File: file, Row: row.RowNumber()}
	im.sizes.note(number, row)
	switch row := row.(type) {
	case *event.Exposure:
		im.noteDate(row.Effective)
		if row.OutsideLimits {
			im.outside++
			if im.outside == 1 {
				im.firstOutside = place
			}
		}
	case *event.Claim:
		im.noteDate(row.Effective)
		if row.ByGrade {
			im.graded = append(im.graded, intake.Placed[*event.Claim]{Row: new(*row), Number: number, Place: place})
		}
	default:
		im.noteDate(event.Describe(row).Starts)
		if len(im.settings) == maxSettingRows {
			return domain.Refuse("sift.too_many_rows", domain.Count("limit", maxSettingRows))
		}
		im.settings = append(im.settings, intake.Placed[event.Row]{Row: row, Number: number, Place: place})
	}
	return im.sieve.Add(row)
}

func (im *importer) noteDate(date domain.Date) {
	im.earliest = min(cmp.Or(im.earliest, date), date)
}

// keepNew drops the rows that the books hold, marks those that repeat a claim's movement, and fills in the graded amounts.
func (im *importer) keepNew(verdict *projections.Verdict, amounts map[int64]domain.Yen) error {
	for i, block := range im.staged.blocks {
		held, repeats := 0, false
		for n := range int64(block.read) {
			if verdict.Held(block.first + n) {
				held++
			}
			repeats = repeats || verdict.Repeats(block.first+n)
		}
		if held == block.read {
			im.staged.blocks[i].count, im.staged.blocks[i].volume = 0, 0
			continue
		}
		if held == 0 && !repeats && len(amounts) == 0 {
			continue
		}
		err := im.staged.rewrite(i, func(number int64, row event.Row) bool {
			if claim, ok := row.(*event.Claim); ok {
				claim.Repeats = verdict.Repeats(number)
				if claim.ByGrade {
					claim.Amount = amounts[number]
				}
			}
			return !verdict.Held(number)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// addEndings adds the rows by which a snapshot ends the cover that it lacks, as part of the last file.
func (im *importer) addEndings(endings []event.Exposure) error {
	im.ended = int64(len(endings))
	var rows blockBuilder
	for i := range endings {
		if err := rows.add(&endings[i]); err != nil {
			return err
		}
		if books.BlockFull(&rows.Encoder) || i == len(endings)-1 {
			if err := im.staged.add(len(im.Files)-1, &rows); err != nil {
				return err
			}
			rows.reset()
		}
	}
	return nil
}

package imports

import (
	"cmp"
	"errors"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// claimWarnings words the outcomes of claim rows, in the order in which they are shown.
var claimWarnings = []struct {
	outcome claims.Outcome
	code    domain.Code
}{
	{claims.Resembles, "sift.resembles"},
	{claims.TwinDropped, "sift.twin_dropped"},
	{claims.TwinKept, "sift.twin_kept"},
	{claims.Recodes, "sift.recodes"},
	{claims.Completes, "sift.completes"},
	{claims.Reordered, "sift.newest_first"},
}

// warnOfRows tells what the sieve noticed of the rows.
func (im *importer) warnOfRows(verdict *projections.Verdict) error {
	if im.outside > 0 {
		im.warnings = append(im.warnings, domain.Say("sift.outside_limits", domain.Count("count", im.outside)).At(im.firstOutside))
	}
	replaced := domain.Code("sift.replaced")
	if im.Kind == event.Exposures {
		replaced = "sift.replaced_exposure"
	}
	err := errors.Join(
		im.warnOf(replaced, verdict.Replaced),
		im.warnOf("sift.outdated", verdict.Outdated),
		im.warnOf("sift.alike", verdict.Alike, domain.Text("id", verdict.AlikeIDs[0]), domain.Text("other", verdict.AlikeIDs[1])),
		im.warnOf("sift.nothing_to_cancel", verdict.NothingToCancel),
		im.warnOf("sift.unplaced", verdict.Unplaced),
		im.warnOf("sift.other_perils", verdict.OtherPerils),
		im.warnOf("sift.open_ended", verdict.OpenEnded),
		im.warnOf("sift.snapshot_late", verdict.Unended),
		im.warnOfRestated(verdict),
		im.warnOfSuspects("sift.itemised", verdict.Itemised),
		im.warnOfSuspects("sift.renewed_early", verdict.Early),
		im.warnOfLate(verdict),
		im.warnOfSuspects("sift.reexported", verdict.Reexported),
		im.warnOfSuspects("sift.displaced", verdict.Displaced),
		im.warnOf("sift.other_line", verdict.OtherLine),
		im.warnOf("sift.rider", verdict.Riders),
	)
	for _, w := range claimWarnings {
		if rows := verdict.Claims[w.outcome]; rows != nil {
			err = errors.Join(err, im.warnOf(w.code, *rows))
		}
	}
	return errors.Join(err, im.warnOfSnapshot(verdict))
}

func (im *importer) warnOf(code domain.Code, rows projections.Noted, args ...domain.Arg) error {
	if rows.Count == 0 {
		return nil
	}
	_, place, err := im.stagedRow(rows.First)
	im.warnings = append(im.warnings, domain.Say(code, append(args, domain.Count("count", rows.Count))...).At(place))
	return err
}

// warnOfSnapshot warns of a snapshot that ends much of the cover. That is usual where renewals get
// new numbers, so it becomes a finding only if the files bring too little to make up for it.
func (im *importer) warnOfSnapshot(verdict *projections.Verdict) error {
	if verdict.Ended == 0 {
		return nil
	}
	book, err := results.Rules(im.view)
	if err != nil {
		return err
	}
	much, _ := book.Term("check.snapshot_ended", im.Snapshot).Times(figure.Exact(domain.Whole(int64(verdict.Insured)))).Yen()
	if verdict.Ended <= much {
		return nil
	}
	listed := domain.Yen(0)
	for _, block := range im.staged.blocks {
		listed = min(listed+block.volume, maxVolume)
	}
	code := domain.Code("sift.snapshot_turns_over")
	if listed < verdict.Insured-much {
		code = "sift.snapshot_ends_much"
	}
	im.warnings = append(im.warnings, domain.Say(code, domain.Value("date", im.Snapshot),
		domain.Value("ended", verdict.Ended), domain.Value("insured", verdict.Insured), domain.Value("listed", listed)))
	return nil
}

// warnOfRestated tells of exposures that overwrite held ones. If they are really later changes, the sum insured on a run's date
// moves with them, and hides the growth since. So it becomes a finding if they restate much.
func (im *importer) warnOfRestated(verdict *projections.Verdict) error {
	if verdict.Restated.Count == 0 {
		return nil
	}
	row, _, err := im.stagedRow(verdict.Restated.First)
	first, isExposure := row.(*event.Exposure)
	if !isExposure {
		return err
	}
	material, err := im.isMaterial(verdict.Restated.Amount, first.Line, cmp.Or(im.Snapshot, max(first.Effective, first.Inception)))
	code := domain.Code("sift.corrects")
	if material {
		code = "sift.restates"
	}
	return errors.Join(err, im.warnOfSuspects(code, verdict.Restated))
}

package imports

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

func named(rows projections.Suspects) []domain.Arg {
	return []domain.Arg{domain.Text("ids", strings.Join(rows.IDs, ", ")), domain.Value("amount", rows.Amount)}
}

func (im *importer) warnOfSuspects(code domain.Code, rows projections.Suspects, args ...domain.Arg) error {
	return im.warnOf(code, rows.Noted, append(named(rows), args...)...)
}

// isMaterial compares an amount with the sum insured of a line, or of all if line is 0. In empty books the import's own stands in.
func (im *importer) isMaterial(amount domain.Yen, line domain.Line, on domain.Date) (bool, error) {
	classes, err := im.view.Exposure(on)
	if err != nil {
		return false, err
	}
	insured := domain.Yen(0)
	for _, class := range classes {
		insured += class.Part(figure.Rows{Line: line})
	}
	if len(classes) == 0 {
		for _, block := range im.staged.blocks {
			insured = min(insured+block.volume, maxVolume)
		}
	}
	book, err := results.Rules(im.view)
	if err != nil {
		return false, err
	}
	return figure.Int(amount).Above(book.Term("check.cover_restated", on).Times(figure.Int(insured))).Holds(), nil
}

// warnOfLate tells of each quarter-end that lacks much cover, because renewals that had begun were booked after it.
func (im *importer) warnOfLate(verdict *projections.Verdict) error {
	for _, end := range slices.Sorted(maps.Keys(verdict.Late)) {
		material, err := im.isMaterial(verdict.Late[end].Amount, 0, end)
		if material {
			err = im.warnOfSuspects("sift.booked_late", *verdict.Late[end], domain.Value("base_date", end))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkReturned refuses a snapshot that lists ended cover again and adds no row. It would leave no trace to bear a finding.
func (im *importer) checkReturned(verdict *projections.Verdict) error {
	if verdict.Returned.Count == 0 || slices.ContainsFunc(im.staged.blocks, func(b stagedBlock) bool { return b.count > 0 }) {
		return nil
	}
	return domain.Refuse("sift.returned", append(named(verdict.Returned), domain.Value("date", im.Snapshot))...)
}

// warnOfHomes finds a home that is paid by its grade under two claim numbers for one earthquake. Neither takes off what the other had.
func (im *importer) warnOfHomes(graded []intake.Placed[*event.Claim], amounts map[int64]domain.Yen, occurred map[string]time.Time) error {
	book, err := results.Rules(im.view)
	if err != nil {
		return err
	}
	policies, paid := map[string]bool{}, map[string][]event.Claim{}
	for _, p := range graded {
		policies[p.Row.Policy] = true
	}
	seqs, err := im.view.Mentions(policies)
	for held, failed := range im.view.Events(seqs) {
		err = errors.Join(err, failed)
		if claim, ok := held.Event.(*event.Claim); ok && claim.Kind == event.Payment && claim.Line == domain.HouseholdQuake {
			paid[claim.Policy] = append(paid[claim.Policy], *claim)
		}
	}
	var twice projections.Suspects
	for _, p := range graded {
		if p.Row.Kind != event.Payment {
			continue
		}
		hours := book.Term("quake.hours", p.Row.Effective)
		together := func(disaster string) bool {
			at, other := occurred[p.Row.Disaster], occurred[disaster]
			apart := figure.Exact(domain.Whole(int64(math.Ceil(at.Sub(other).Abs().Hours()))))
			return disaster == p.Row.Disaster || !at.IsZero() && !apart.Above(hours).Holds()
		}
		if other := otherClaim(p.Row, paid[p.Row.Policy], together); other != "" {
			twice.Add(p.Number, p.Row.Policy+" ("+other+", "+p.Row.Claim+")", amounts[p.Number])
		}
		row := *p.Row
		row.Amount = amounts[p.Number]
		paid[row.Policy] = append(paid[row.Policy], row)
	}
	return errors.Join(err, im.warnOfSuspects("sift.graded_twice", twice))
}

// otherClaim returns another claim that has been paid for the home and the earthquake of a row, and has not refunded it.
// together says whether a disaster counts as one earthquake with the row's.
func otherClaim(row *event.Claim, ofPolicy []event.Claim, together func(disaster string) bool) string {
	had := map[string]domain.Yen{}
	for i := range ofPolicy {
		other := &ofPolicy[i]
		sameHome := cmp.Or(other.Location, row.Location) == cmp.Or(row.Location, other.Location)
		sameQuake := row.Disaster != "" && together(other.Disaster) || row.LossDate != 0 && other.LossDate == row.LossDate
		if other.Claim != row.Claim && sameHome && (sameQuake || other.Amount < 0) {
			had[other.Claim] += other.Amount
		}
	}
	for _, claim := range slices.Sorted(maps.Keys(had)) {
		if had[claim] > 0 {
			return claim
		}
	}
	return ""
}

package imports

import (
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// The checks here set an import against the books. Those that belong to one kind of setting are intake's.

// maxListed bounds the faults that one of these checks lists. The rest are counted.
const maxListed = 200

func refuseRows(faults []domain.Message, total int) error {
	if total == 0 {
		return nil
	}
	faults = faults[:min(len(faults), maxListed)]
	fault := domain.Refuse("sift.refused", domain.Count("count", total)).With(faults...)
	fault.Omitted = total - len(faults)
	return fault
}

func (im *importer) stagedRow(number int64) (event.Row, domain.Place, error) {
	row, file, err := im.staged.row(number)
	if err != nil {
		return nil, domain.Place{}, err
	}
	return row, domain.Place{File: im.Files[file].Name, Row: row.RowNumber()}, nil
}

func (im *importer) checkRefs(clashes []projections.Clash) error {
	var faults []domain.Message
	for _, clash := range clashes[:min(len(clashes), maxListed)] {
		row, place, err := im.stagedRow(clash.Row)
		if err != nil {
			return err
		}
		earlier, code, where, err := im.firstUse(clash)
		if err != nil {
			return err
		}
		now, _ := row.(*event.Claim)
		then, _ := earlier.(*event.Claim)
		if now == nil || then == nil {
			return domain.Fail(domain.Damaged, "projections.damaged")
		}
		var is, was string
		place.Column, is, was = firstDifference(now, then)
		args := append(where, domain.Text("ref", now.Ref), domain.Text("field", place.Column),
			domain.Text("is", is), domain.Text("was", was))
		faults = append(faults, domain.Say(code, args...).At(place))
	}
	return refuseRows(faults, len(clashes))
}

// firstUse returns the claim that a ref belongs to, and how to say where it is.
func (im *importer) firstUse(clash projections.Clash) (event.Event, domain.Code, []domain.Arg, error) {
	if clash.Seq != 0 {
		for found, err := range im.view.Events([]domain.Seq{clash.Seq}) {
			return found.Event, "sift.ref_in_books", []domain.Arg{domain.Number("seq", clash.Seq)}, err
		}
	}
	row, place, err := im.stagedRow(clash.EarlierRow)
	return row, "sift.ref_in_file", []domain.Arg{domain.Text("file", place.File), domain.Number("row", place.Row)}, err
}

// firstDifference names the first column in which two claims differ, and gives its two values.
func firstDifference(a, b *event.Claim) (column, inA, inB string) {
	columns := strings.Fields("amount effective claim line kind policy disaster grade location loss_date treaty reinsurer")
	cells := func(c *event.Claim) []string {
		amount := c.Amount.String()
		if c.ByGrade {
			amount = ""
		}
		effective := c.Effective.String()
		if a.Time != 0 && b.Time != 0 {
			effective += time.Time{}.Add(time.Duration(c.Time) * time.Second).Format(" 15:04:05")
		}
		return []string{
			amount, effective, c.Claim, c.Line.String(), string(c.Kind), c.Policy, c.Disaster, c.Grade.String(),
			c.Location, c.LossDate.String(), c.Treaty, c.Reinsurer,
		}
	}
	ofA, ofB := cells(a), cells(b)
	for i, column := range columns {
		if ofA[i] != ofB[i] && (column == "amount" || ofA[i] != "" && ofB[i] != "") {
			return column, ofA[i], ofB[i]
		}
	}
	return "ref", a.Ref, b.Ref
}

func (im *importer) checkSettings(verdict *projections.Verdict) error {
	im.settings = notHeld(im.settings, verdict)
	added := intake.Addition{View: im.view, Rows: im.settings}
	if err := added.Check(im.Kind); err != nil {
		return err
	}
	im.warnings = append(im.warnings, added.Warnings[:min(len(added.Warnings), maxListed)]...)
	return refuseRows(added.Faults, len(added.Faults))
}

func notHeld[R event.Row](rows []intake.Placed[R], verdict *projections.Verdict) []intake.Placed[R] {
	return slices.DeleteFunc(rows, func(p intake.Placed[R]) bool { return verdict.Held(p.Number) })
}

func (im *importer) checkVolume() error {
	recorded, err := projections.All[event.Import](im.view)
	if err != nil {
		return err
	}
	headers := im.headers()
	for _, earlier := range recorded {
		headers = append(headers, earlier.Event)
	}
	volume := domain.Yen(0)
	for _, header := range headers {
		if header.Kind != im.Kind {
			continue
		}
		volume += header.Volume
		if volume >= maxVolume {
			return domain.Refuse("sift.volume", domain.Value("limit", maxVolume))
		}
	}
	return nil
}

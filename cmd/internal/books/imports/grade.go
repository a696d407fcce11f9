package imports

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// gradedAmounts works out, by row, the amounts that new claims left blank: the
// grade's share of the policy's household earthquake cover when the disaster struck or, if that is
// not known, on the date of loss or else of the row. What the claim has already had comes off when it is followed.
func (im *importer) gradedAmounts(verdict *projections.Verdict) (map[int64]domain.Yen, error) {
	graded := notHeld(im.graded, verdict)
	if len(graded) == 0 {
		return nil, nil
	}
	disasters, err := projections.All[event.Disaster](im.view)
	if err != nil {
		return nil, err
	}
	occurred := map[string]time.Time{}
	for _, d := range disasters {
		occurred[d.Event.Disaster] = d.Event.OccurredAt
	}
	// Each row asks about the end of the day of its loss, and about the end of the day before.
	asked := make([]projections.PolicyOn, 0, 2*len(graded))
	struck := make([]time.Time, len(graded))
	for i, p := range graded {
		at, known := occurred[p.Row.Disaster]
		if !known {
			at = cmp.Or(p.Row.LossDate, p.Row.Effective).Time()
		}
		struck[i] = at
		day := domain.DateOf(at)
		asked = append(asked, projections.PolicyOn{Policy: p.Row.Policy, On: day}, projections.PolicyOn{Policy: p.Row.Policy, On: day - 1})
	}
	covers, err := im.view.Covers(asked)
	if err != nil {
		return nil, err
	}
	amounts := make(map[int64]domain.Yen, len(graded))
	var faults []domain.Message
	for i, p := range graded {
		amounts[p.Number], err = im.gradedAmount(p.Row, asked[2*i], coversAt(struck[i], covers[2*i], covers[2*i+1]))
		if fault, ok := errors.AsType[*domain.Fault](err); ok {
			p.Place.Column = "amount"
			faults = append(faults, fault.Message.At(p.Place))
		} else if err != nil {
			return nil, err
		}
	}
	if len(faults) > 0 {
		return nil, refuseRows(faults, len(faults))
	}
	return amounts, im.warnOfHomes(graded, amounts, occurred)
}

// changeOver is the hour at which one term of a Japanese policy gives way to the next.
const changeOver = 16

// coversAt returns a policy's cover at an instant, from that at the end of its day and of the day before.
func coversAt(at time.Time, thatDay, dayBefore []event.Exposure) []event.Exposure {
	if at.In(domain.Japan).Hour() >= changeOver {
		return thatDay
	}
	for _, expiring := range dayBefore {
		if expiring.Expiry != domain.DateOf(at) {
			continue
		}
		i := slices.IndexFunc(thatDay, func(e event.Exposure) bool { return e.Line == expiring.Line && e.Location == expiring.Location })
		if i < 0 {
			thatDay = append(thatDay, expiring)
		} else if thatDay[i].Inception == expiring.Expiry {
			thatDay[i] = expiring
		}
	}
	return thatDay
}

func (im *importer) gradedAmount(claim *event.Claim, asked projections.PolicyOn, covers []event.Exposure) (domain.Yen, error) {
	covers = slices.DeleteFunc(covers, func(e event.Exposure) bool {
		return e.Line != domain.HouseholdQuake || claim.Location != "" && e.Location != "" && e.Location != claim.Location
	})
	policy, date := domain.Text("policy", asked.Policy), domain.Value("date", asked.On)
	switch len(covers) {
	case 0:
		return 0, domain.Refuse("sift.grade_no_cover", policy, date)
	case 1:
		return im.cover.Amount(claim.Grade, covers[0].SumInsured, covers[0].Inception, asked.On)
	default:
		return 0, domain.Refuse("sift.grade_many_covers", policy, date)
	}
}

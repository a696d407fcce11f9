package imports

import (
	"errors"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// gradedAmounts works out, by row, the amounts that new claims left blank: the
// grade's share of the policy's household earthquake cover on the day of the
// disaster or, if that is not known, of the claim.
func (im *importer) gradedAmounts(verdict *projections.Verdict) (map[int64]domain.Yen, error) {
	graded := notHeld(im.graded, verdict)
	if len(graded) == 0 {
		return nil, nil
	}
	disasters, err := projections.All[event.Disaster](im.view)
	if err != nil {
		return nil, err
	}
	occurred := map[string]domain.Date{}
	for _, d := range disasters {
		occurred[d.Event.Disaster] = domain.DateOf(d.Event.OccurredAt)
	}
	asked := make([]projections.PolicyOn, len(graded))
	for i, p := range graded {
		asked[i] = projections.PolicyOn{Policy: p.Row.Policy, On: p.Row.Effective}
		if day, known := occurred[p.Row.Disaster]; known {
			asked[i].On = day
		}
	}
	covers, err := im.view.Covers(asked)
	if err != nil {
		return nil, err
	}
	amounts := make(map[int64]domain.Yen, len(graded))
	var faults []domain.Message
	for i, p := range graded {
		amounts[p.Number], err = im.gradedAmount(p.Row.Grade, asked[i], covers[i])
		if fault, ok := errors.AsType[*domain.Fault](err); ok {
			p.Place.Column = "amount"
			faults = append(faults, fault.Message.At(p.Place))
		} else if err != nil {
			return nil, err
		}
	}
	return amounts, refuseRows(faults, len(faults))
}

func (im *importer) gradedAmount(grade domain.Grade, asked projections.PolicyOn, covers []event.Exposure) (domain.Yen, error) {
	covers = slices.DeleteFunc(covers, func(e event.Exposure) bool { return e.Line != domain.HouseholdQuake })
	policy, date := domain.Text("policy", asked.Policy), domain.Value("date", asked.On)
	switch len(covers) {
	case 0:
		return 0, domain.Refuse("sift.grade_no_cover", policy, date)
	case 1:
		return im.cover.Amount(grade, covers[0].SumInsured, covers[0].Inception, asked.On)
	default:
		return 0, domain.Refuse("sift.grade_many_covers", policy, date)
	}
}

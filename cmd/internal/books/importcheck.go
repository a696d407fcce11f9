package books

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
)

// The checks here set an import against the books. Those of a file alone are intake's.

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
		args := append(where, domain.Text("ref", now.Ref), domain.Text("field", place.Column), domain.Text("is", is), domain.Text("was", was))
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

func firstDifference(a, b *event.Claim) (column, inA, inB string) {
	columns := []string{"amount", "effective", "claim", "line", "kind", "policy", "disaster", "grade"}
	cells := func(c *event.Claim) []string {
		amount := c.Amount.String()
		if c.ByGrade {
			amount = ""
		}
		return []string{amount, c.Effective.String(), c.Claim, c.Line.String(), string(c.Kind), c.Policy, c.Disaster, fmt.Sprint(c.Grade)}
	}
	ofA, ofB := cells(a), cells(b)
	for i, column := range columns {
		if ofA[i] != ofB[i] {
			return column, ofA[i], ofB[i]
		}
	}
	return "ref", a.Ref, b.Ref
}

func (im *importer) checkSettings(verdict *projections.Verdict) error {
	added := slices.DeleteFunc(im.settings, func(p placed[event.Row]) bool { return verdict.Held(p.number) })
	switch im.Kind {
	case event.Treaties:
		return checkTreaties(im.view, added)
	case event.Rules:
		return checkRules(im.view, added)
	}
	return nil
}

func checkTreaties(view *projections.View, added []placed[event.Row]) error {
	all, err := projections.All[event.Treaty](view)
	if err != nil {
		return err
	}
	places := map[*event.Treaty]domain.Place{}
	for _, p := range added {
		if treaty, ok := p.row.(*event.Treaty); ok {
			all, places[treaty] = append(all, projections.Recorded[*event.Treaty]{Event: treaty}), p.place
		}
	}
	var treaties []*event.Treaty
	for _, current := range projections.Current(all) {
		treaties = append(treaties, current.Event)
	}
	var faults []domain.Message
	for _, problem := range reinsurance.Check(treaties) {
		// The last is the newest. A problem among the books' own treaties is not this import's.
		if place, isNew := places[problem.Treaties[len(problem.Treaties)-1]]; isNew {
			place.Column = problem.Column
			faults = append(faults, problem.Message.At(place))
		}
	}
	return refuseRows(faults, len(faults))
}

func checkRules(view *projections.View, added []placed[event.Row]) error {
	recorded, err := projections.All[event.Rule](view)
	if err != nil {
		return err
	}
	var held, fresh []domain.Rule
	for _, r := range recorded {
		held = append(held, r.Event.Rule)
	}
	for _, p := range added {
		if rule, ok := p.row.(*event.Rule); ok {
			fresh = append(fresh, rule.Rule)
		}
	}
	return rules.CheckTogether(held, fresh)
}

func (im *importer) warnOfRows(verdict *projections.Verdict) error {
	if im.outside > 0 {
		im.warnings = append(im.warnings, domain.Say("sift.outside_limits", domain.Count("count", im.outside)).At(im.firstOutside))
	}
	if verdict.Replaced == 0 {
		return nil
	}
	code := domain.Code("sift.replaced")
	if im.Kind == event.Exposures {
		code = "sift.replaced_exposure"
	}
	_, place, err := im.stagedRow(verdict.FirstReplaced)
	im.warnings = append(im.warnings, domain.Say(code, domain.Count("count", verdict.Replaced)).At(place))
	return err
}

func (im *importer) checkVolume() error {
	imports, err := projections.All[event.Import](im.view)
	if err != nil {
		return err
	}
	headers := im.headers()
	for _, earlier := range imports {
		headers = append(headers, earlier.Event)
	}
	volume := domain.Yen(0)
	for _, header := range headers {
		if header.Kind != im.Kind {
			continue
		}
		if volume += header.Volume; volume >= maxVolume {
			return domain.Refuse("sift.volume", domain.Value("limit", maxVolume))
		}
	}
	return nil
}

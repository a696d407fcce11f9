package imports

import (
	"errors"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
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
		return im.checkRules(added)
	case event.Retrocessions:
		return checkRetrocession(im.view, added)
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

// checkRetrocession refuses a layer that cannot stand beside another of its date.
// A correction with a new lower bound would otherwise be added to the layer it was meant to replace.
func checkRetrocession(view *projections.View, added []placed[event.Row]) error {
	all, err := projections.All[event.Retrocession](view)
	if err != nil {
		return err
	}
	places := map[*event.Retrocession]domain.Place{}
	for _, p := range added {
		if layer, ok := p.row.(*event.Retrocession); ok {
			all, places[layer] = append(all, projections.Recorded[*event.Retrocession]{Event: layer}), p.place
		}
	}
	var faults []domain.Message
	byDate := map[domain.Date][]*event.Retrocession{}
	for _, current := range projections.Current(all) {
		layer, others := current.Event, byDate[current.Event.Effective]
		byDate[layer.Effective] = append(others, layer)
		place, isNew := places[layer]
		if i := slices.IndexFunc(others, func(other *event.Retrocession) bool { return burden.Clash(layer, other) }); isNew && i >= 0 {
			faults = append(faults, domain.Say("calc.layer_clashes", domain.Value("date", layer.Effective),
				domain.Text("basis", others[i].Basis), domain.Value("from", others[i].From), domain.Value("to", others[i].To)).At(place))
		}
	}
	return refuseRows(faults, len(faults))
}

func (im *importer) checkRules(added []placed[event.Row]) error {
	recorded, err := projections.All[event.Rule](im.view)
	if err != nil {
		return err
	}
	var held, fresh []domain.Rule
	var places []domain.Place
	for _, r := range recorded {
		held = append(held, r.Event.Rule)
	}
	for _, p := range added {
		if rule, ok := p.row.(*event.Rule); ok {
			fresh, places = append(fresh, rule.Rule), append(places, p.place)
		}
	}
	caveats := rules.Caveats(held, fresh)
	for i, place := range places {
		if caveat, ok := caveats[i]; ok && len(im.warnings) < maxListed {
			im.warnings = append(im.warnings, caveat.At(place))
		}
	}
	return rules.CheckTogether(held, fresh)
}

func (im *importer) warnOfRows(verdict *projections.Verdict) error {
	if im.outside > 0 {
		im.warnings = append(im.warnings, domain.Say("sift.outside_limits", domain.Count("count", im.outside)).At(im.firstOutside))
	}
	replaced := domain.Code("sift.replaced")
	if im.Kind == event.Exposures {
		replaced = "sift.replaced_exposure"
	}
	return errors.Join(im.warnOf(replaced, verdict.Replaced), im.warnOf("sift.outdated", verdict.Outdated))
}

func (im *importer) warnOf(code domain.Code, rows projections.Noted) error {
	if rows.Count == 0 {
		return nil
	}
	_, place, err := im.stagedRow(rows.First)
	im.warnings = append(im.warnings, domain.Say(code, domain.Count("count", rows.Count)).At(place))
	return err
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
		if volume += header.Volume; volume >= maxVolume {
			return domain.Refuse("sift.volume", domain.Value("limit", maxVolume))
		}
	}
	return nil
}

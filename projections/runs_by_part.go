package projections

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Choices are the runs that figures use for one peril on one date. Each list is empty, or has one run, or
// has one for wind and then one for flood.
type Choices struct {
	// Events give the largest event of a year, and Annual its total. They differ only where an
	// aggregate curve stands beside another run.
	Events, Annual []Choice
	// Replaced gives, for a run in use, the one that would be used without it.
	Replaced map[domain.Seq]Choice
}

// All returns each run in use once.
func (c Choices) All() []Choice {
	all := slices.Clone(c.Events)
	for _, annual := range c.Annual {
		if !slices.ContainsFunc(all, func(other Choice) bool { return other.Run.Seq == annual.Run.Seq }) {
			all = append(all, annual)
		}
	}
	return all
}

// RunsInUse is RunInUse, with wind and flood chosen apart: each from its own runs and those of the whole peril.
func (v *View) RunsInUse(peril domain.Peril, on domain.Date) (Choices, error) {
	runs, err := All[event.Run](v)
	if err != nil {
		return Choices{}, err
	}
	adoptions, err := All[event.Adoption](v)
	if err != nil {
		return Choices{}, err
	}
	all := candidatesOn(runs, adoptions, peril, on)
	choices := Choices{Replaced: map[domain.Seq]Choice{}}
	for _, part := range domain.Parts() {
		own := all.of(part)
		events, annual := own.byMeasure()
		if events.Run.Event == nil {
			continue
		}
		choices.Events = appendPart(choices.Events, events, part)
		choices.Annual = appendPart(choices.Annual, annual, part)
		others := own.where(func(r Recorded[*event.Run]) bool {
			return r.Seq != events.Run.Seq && r.Event.Part == events.Run.Event.Part
		})
		if replaced, _ := (candidates{runs: others.runs}).byMeasure(); replaced.Run.Event != nil {
			choices.Replaced[events.Run.Seq] = replaced
		}
	}
	return choices, nil
}

// appendPart adds the run of flood to that of wind, unless they are one, or it has no flood of its own to give.
func appendPart(chosen []Choice, next Choice, part domain.Part) []Choice {
	if len(chosen) > 0 && (chosen[0].Run.Seq == next.Run.Seq || !next.Run.Event.Tells(part)) {
		return chosen
	}
	return append(chosen, next)
}

// candidates are the runs of one peril, and its adoptions, that are in effect on a date.
type candidates struct {
	runs      []Recorded[*event.Run]
	adoptions []Recorded[*event.Adoption]
}

func candidatesOn(runs []Recorded[*event.Run], adoptions []Recorded[*event.Adoption], peril domain.Peril, on domain.Date) (c candidates) {
	for _, run := range runs {
		if run.Event.Peril == peril && run.Event.Effective <= on {
			c.runs = append(c.runs, run)
		}
	}
	for _, adoption := range adoptions {
		if adoption.Event.Peril == peril && adoption.Event.Effective <= on {
			c.adoptions = append(c.adoptions, adoption)
		}
	}
	return c
}

// where returns some of the runs, without the adoptions of the others.
func (c candidates) where(keep func(Recorded[*event.Run]) bool) (kept candidates) {
	left := map[domain.Seq]bool{}
	for _, run := range c.runs {
		left[run.Seq] = !keep(run)
		if !left[run.Seq] {
			kept.runs = append(kept.runs, run)
		}
	}
	kept.adoptions = slices.DeleteFunc(slices.Clone(c.adoptions), func(a Recorded[*event.Adoption]) bool { return left[a.Event.Run] })
	return kept
}

// of returns the runs that can give a part. A run that does not tell its flood apart yields to a run
// of flood of its own date or later, whichever was recorded first.
func (c candidates) of(part domain.Part) candidates {
	return c.where(func(r Recorded[*event.Run]) bool {
		yields := func(other Recorded[*event.Run]) bool {
			return other.Event.Part == domain.Flood && other.Event.Effective >= r.Event.Effective
		}
		if part == domain.Flood && !r.Event.Tells(part) && slices.ContainsFunc(c.runs, yields) {
			return false
		}
		return r.Event.Part == 0 || r.Event.Part == part
	})
}

// byMeasure chooses a run. An aggregate curve and a run of another form stand side by side if they have one date,
// unless that other run has been adopted and can give annual totals itself.
func (c candidates) byMeasure() (events, annual Choice) {
	chosen := c.choose()
	run := chosen.Run.Event
	if run == nil || chosen.Adoption.Event != nil && run.Curve == "" {
		return chosen, chosen
	}
	isAggregate := run.Curve == event.AggregateCurve
	beside := candidates{runs: c.where(func(r Recorded[*event.Run]) bool {
		return r.Event.Effective == run.Effective && (r.Event.Curve == event.AggregateCurve) != isAggregate
	}).runs}.choose()
	switch {
	case beside.Run.Event == nil:
		return chosen, chosen
	case isAggregate:
		return beside, chosen
	}
	return chosen, beside
}

// choose returns the run of the last adoption. Without one, or if its run has been voided, it
// returns the run with the latest effective date, and of equals the last in the log.
func (c candidates) choose() Choice {
	var adoption Recorded[*event.Adoption]
	if len(c.adoptions) > 0 {
		adoption = c.adoptions[len(c.adoptions)-1]
	}
	var latest Recorded[*event.Run]
	for _, run := range c.runs {
		switch {
		case adoption.Event != nil && adoption.Event.Run == run.Seq:
			return Choice{run, adoption}
		case latest.Event == nil || run.Event.Effective >= latest.Event.Effective:
			latest = run
		}
	}
	return Choice{Run: latest}
}

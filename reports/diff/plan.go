package diff

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
)

// mostStepsOfAKind bounds the derivations for, say, a year of daily claim files.
// Beyond it, neighbouring imports of a kind share a step.
const mostStepsOfAKind = 50

// path leads from the earlier side to the later.
type path struct {
	blender *projections.Blender
	// start and end are how far each of the blender's inputs reaches on the two sides.
	start, end []domain.Date
	// method is the later side's.
	method method.Version
	steps  []step
}

// step takes some inputs from their start to their end, and derives a base date.
type step struct {
	kind Kind
	asOf domain.Date
	// correction is set in a step of kind Method.
	correction method.Step
	// inputs are named as its cause. Those alongside are not.
	inputs, alongside []int
	// heads are the events that head the inputs, and rows the kind of row that they hold or void.
	heads []projections.Recorded[event.Event]
	rows  event.Kind
}

// plan orders the steps:
//
//  1. Each correction by which the sides' methods differ.
//  2. What only the earlier side knows is taken out, the latest first.
//  3. The base date moves, while every input stands still.
//  4. The financials come in, since most figures of a new base date need them.
//  5. Everything else comes in, in the order recorded.
//
// With one base date there is no 3 or 4.
func plan(early, late Side, each bool) (*path, error) {
	from, to := early.Results.AsOf, late.Results.AsOf
	p, err := newPath(early, late)
	if err != nil {
		return nil, err
	}
	var out, in, lapsing []step
	for _, s := range p.inputSteps() {
		first := s.inputs[0]
		var after domain.Date
		s.asOf = to
		if p.end[first] == projections.Unseen {
			s.asOf = from
		} else if p.start[first] != projections.Unseen {
			after = from
		}
		effect, err := p.effect(s, after)
		switch {
		case err != nil:
			return nil, err
		case effect == projections.NoEffect:
		case p.end[first] == projections.Unseen:
			out = append(out, s)
		case effect == projections.Starts:
			in = append(in, s)
		default:
			lapsing = append(lapsing, s)
		}
	}
	slices.Reverse(out)
	if !each {
		out, in = pooled(out), pooled(in)
	}
	earlyMethod, err := method.Numbered(early.Results.Method)
	if err != nil {
		return nil, err
	}
	for _, correction := range method.Steps(earlyMethod, p.method) {
		p.steps = append(p.steps, step{kind: Method, asOf: from, correction: correction})
	}
	p.steps = append(p.steps, out...)
	if from != to {
		p.steps = append(p.steps, step{kind: Time, asOf: to})
		slices.SortStableFunc(in, func(a, b step) int { return cmp.Compare(a.rank(), b.rank()) })
	}
	p.steps = append(p.steps, withExpiry(in, lapsing, to)...)
	return p, nil
}

// version returns the method by which a step is derived.
func (p *path) version(s step) method.Version {
	if s.kind == Method {
		return s.correction.After
	}
	return p.method
}

func newPath(early, late Side) (*path, error) {
	version, err := method.Numbered(late.Results.Method)
	if err != nil {
		return nil, err
	}
	p, widest := &path{method: version}, late.View
	if early.View.KnownAt() > widest.KnownAt() {
		widest = early.View
	}
	widest, err = widest.By(version)
	if err != nil {
		return nil, err
	}
	p.blender, err = widest.Blender()
	if err != nil {
		return nil, err
	}
	p.blender.Horizon = late.Results.AsOf
	if version.Has(method.CoverAhead) {
		p.blender.LookAhead(early.View.KnownAt())
	}
	for _, input := range p.blender.Inputs {
		start, end := projections.Unseen, projections.Unseen
		if input.Last <= late.View.KnownAt() {
			end = projections.Entirely
		}
		if input.Last <= early.View.KnownAt() {
			start = early.Results.AsOf
			if start == late.Results.AsOf {
				start = end
			}
		}
		p.start = append(p.start, start)
		p.end = append(p.end, end)
	}
	return p, nil
}

// inputSteps returns a step for each input on which the sides differ. A void goes
// with what it withdraws if no side knows the one without the other, so that a
// mistake which neither side saw cancels out.
func (p *path) inputSteps() (steps []step) {
	inputs, stepOf := p.blender.Inputs, map[int]int{}
	for i, input := range inputs {
		if p.start[i] == p.end[i] || len(input.Heads) == 0 {
			continue
		}
		s := step{inputs: []int{i}, heads: slices.Clip(input.Heads)}
		switch head := input.Heads[0].Event.(type) {
		case *event.Import:
			s.kind, s.rows = Import, head.Kind
		case *event.Run:
			s.kind = Run
		case *event.Adoption:
			s.kind = Adoption
		case *event.Approved:
			s.kind = Filing
		case *event.Void:
			target := slices.IndexFunc(inputs, func(in projections.Input) bool { return in.Last >= head.Target })
			if at, ok := stepOf[target]; ok && p.start[target] == p.start[i] && p.end[target] == p.end[i] {
				steps[at].inputs = append(steps[at].inputs, i)
				steps[at].heads = append(steps[at].heads, input.Heads...)
				continue
			}
			s.kind = Void
			for _, withdrawn := range inputs[target].Heads {
				if withdrawn.Seq == head.Target {
					s.heads = append(s.heads, withdrawn)
				}
				if file, ok := withdrawn.Event.(*event.Import); ok {
					s.rows = file.Kind
				}
			}
		}
		stepOf[i] = len(steps)
		steps = append(steps, s)
	}
	return steps
}

// effect returns what a step's inputs do between a date and the step's base date.
// An import that changes nothing may still have a void that does.
func (p *path) effect(s step, after domain.Date) (projections.Effect, error) {
	for _, input := range s.inputs {
		effect, err := p.blender.Effect(input, after, s.asOf)
		if err != nil || effect != projections.NoEffect {
			return effect, err
		}
	}
	return projections.NoEffect, nil
}

// rank puts the financials ahead of the other inputs.
func (s step) rank() int {
	if s.rows == event.Financials {
		return 0
	}
	return 1
}

// pooled joins neighbouring imports of each kind that has too many. A joint step
// stands where its first import did, and so before any void of them.
func pooled(steps []step) (fewer []step) {
	counts := map[event.Kind]int{}
	for _, s := range steps {
		if s.kind == Import {
			counts[s.rows]++
		}
	}
	open, seen := map[event.Kind]int{}, map[event.Kind]int{}
	for _, s := range steps {
		if s.kind != Import {
			fewer = append(fewer, s)
			continue
		}
		if size := (counts[s.rows] + mostStepsOfAKind - 1) / mostStepsOfAKind; seen[s.rows]%size == 0 {
			open[s.rows] = len(fewer)
			fewer = append(fewer, s)
		} else {
			joint := &fewer[open[s.rows]]
			joint.inputs = append(joint.inputs, s.inputs...)
			joint.heads = append(joint.heads, s.heads...)
		}
		seen[s.rows]++
	}
	return fewer
}

// joined makes one step of each run of neighbouring imports of a kind.
func joined(steps []step) (fewer []step) {
	for i, s := range steps {
		if i == 0 || s.kind != Import || steps[i-1].kind != Import || s.rows != steps[i-1].rows || s.asOf != steps[i-1].asOf {
			fewer = append(fewer, s)
			continue
		}
		joint := &fewer[len(fewer)-1]
		joint.inputs, joint.alongside = slices.Concat(joint.inputs, s.inputs), slices.Concat(joint.alongside, s.alongside)
		joint.heads = slices.Concat(joint.heads, s.heads)
	}
	return fewer
}

// withExpiry places the inputs of which something merely ends. Treaties and rules
// end as the first new ones come in, so that a renewal is measured against what it
// renews. The rest make a step of their own, just before any new exposures.
func withExpiry(steps, lapsing []step, asOf domain.Date) []step {
	firstOf := func(rows event.Kind) int { return slices.IndexFunc(steps, func(s step) bool { return s.rows == rows }) }
	expiry := step{kind: Expiry, asOf: asOf}
	for _, s := range lapsing {
		if renewal := firstOf(s.rows); renewal >= 0 && s.rows != event.Exposures {
			steps[renewal].alongside = append(steps[renewal].alongside, s.inputs...)
		} else {
			expiry.inputs = append(expiry.inputs, s.inputs...)
			expiry.heads = append(expiry.heads, s.heads...)
		}
	}
	if len(expiry.inputs) == 0 {
		return steps
	}
	if at := firstOf(event.Exposures); at >= 0 {
		return slices.Insert(steps, at, expiry)
	}
	return append(steps, expiry)
}

// Package diff finds which figures differ between two states of the books, and
// splits each change among its causes. It walks from one state to the other a
// cause at a time, deriving every figure after each, so the parts add up exactly.
// Most formulas are not linear, so another order would give another split.
package diff

import (
	"cmp"
	"encoding/json"
	"math/big"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/threads"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// Side is a base date as known at one point of the log, with its results.
type Side struct {
	View    *projections.View
	Results *results.Results
}

// Options varies the split.
type Options struct {
	Lang domain.Lang
	// FullDates writes English dates as a page does.
	FullDates bool
	// Wanted picks the figures to report. Nil picks them all.
	Wanted func(figure.Name) bool
	// Each gives every input a part of its own, however many there are.
	Each bool
	// ByKind joins the parts of neighbouring imports of one kind, which changes no Bridge.
	ByKind bool
	// Progress, if set, hears of each step derived. It may be called from several goroutines.
	Progress func(done, total int64)
}

// Report is what moved, and why.
type Report struct {
	// Causes are in the order applied. Those that moved nothing are left out.
	Causes []Cause `json:"causes"`
	// Figures are those that differ, each after those it uses.
	Figures []Movement `json:"figures"`
}

// Movement is one figure's change.
type Movement struct {
	filings.Change
	Label string `json:"label"`
	// Amount is After less Before, and Parts add up to it. For a percentage it is
	// in points. A figure that one side lacks has no Amount, and one Part without
	// an amount, which names what made it come or go.
	Amount json.Number `json:"change,omitempty"`
	Parts  []Part      `json:"parts"`
}

// Part is what one cause did to one figure.
type Part struct {
	// Cause is an index into the report's Causes.
	Cause  int         `json:"cause"`
	Amount json.Number `json:"amount,omitempty"`
	// With are the causes just before, after which the figure could not be
	// derived. Amount includes whatever they did.
	With []int `json:"with,omitempty"`
}

// Between returns the differences from one side to the other. Reversing the sides
// only reverses the signs.
func Between(from, to Side, options Options) (Report, error) {
	early, late := from, to
	backwards := cmp.Or(
		cmp.Compare(from.Results.AsOf, to.Results.AsOf),
		cmp.Compare(from.View.KnownAt(), to.View.KnownAt()),
		cmp.Compare(from.Results.Method, to.Results.Method),
	) > 0
	if backwards {
		early, late = to, from
	}
	report := Report{Causes: []Cause{}, Figures: []Movement{}}
	changes := filings.Changes(from.Results.Figures, to.Results.Figures)
	if options.Wanted != nil {
		changes = slices.DeleteFunc(changes, func(c filings.Change) bool { return !options.Wanted(c.Name) })
	}
	if len(changes) == 0 {
		return report, nil
	}
	path, err := plan(early, late, options.Each)
	if err != nil {
		return Report{}, err
	}
	if options.ByKind {
		path.steps = joined(path.steps)
	}
	bare := !slices.ContainsFunc(changes, func(c filings.Change) bool { return !isBare(c.Name) })
	values, err := path.walk(bare, options.Progress)
	if err != nil {
		return Report{}, err
	}
	values = slices.Concat([]figure.Values{early.Results.Values()}, values, []figure.Values{late.Results.Values()})
	words := wording.In(options.Lang)
	if options.FullDates {
		words = words.WithFullDates()
	}
	for _, change := range changes {
		m := Movement{Change: change, Label: words.Message(results.Label(change.Name)), Parts: split(change.Name, values)}
		if change.Before != "" && change.After != "" {
			m.Amount = minus(change.After, change.Before)
		}
		for i, part := range m.Parts {
			if backwards && part.Amount != "" {
				m.Parts[i].Amount = minus("0", part.Amount)
			}
		}
		report.Figures = append(report.Figures, m)
	}
	report.listCauses(append(path.steps, step{kind: Other}), words)
	return report, nil
}

// walk returns the figures after each step. If bare, only figures that isBare accepts are wanted.
//
// Each input, such as an import or a run, has a reach: the last date up to which
// it is counted. The walk starts with every input at its reach on the earlier side.
// A step moves its own inputs to their reach on the later side, and leaves them
// there. The books as they then stand, which may never have existed in the log, are
// derived afresh. The difference from the step before is that step's part, and the
// parts add up because each figure between the two sides is added once and taken
// away once. The views are made in order, and derived in parallel.
func (p *path) walk(bare bool, progress func(done, total int64)) ([]figure.Values, error) {
	values, reach := make([]figure.Values, len(p.steps)), slices.Clone(p.start)
	var done atomic.Int64
	var deriving errgroup.Group
	deriving.SetLimit(threads.ForWork())
	for i, s := range p.steps {
		for _, input := range slices.Concat(s.inputs, s.alongside) {
			reach[input] = p.end[input]
		}
		view, err := p.blender.View(reach)
		deriving.Go(func() error {
			if err != nil {
				return err
			}
			derived, err := results.Derive(view, s.asOf, results.Options{Version: p.version(s), Brief: true, ValuesOnly: true, Bare: bare})
			if err != nil {
				return err
			}
			values[i] = derived.Values()
			if progress != nil {
				progress(done.Add(1), int64(len(p.steps)))
			}
			return nil
		})
	}
	return values, deriving.Wait()
}

// split returns a figure's parts, given its values before and after each step.
//
// A step that changes the value gets the difference. If the figure cannot be derived
// after some steps, the next step after which it can gets the whole difference, and
// lists those steps as With. A figure that one side lacks has a single part, which
// is the last step at which it came or went.
func split(name figure.Name, values []figure.Values) (parts []Part) {
	known := func(point int) bool { return values[point][name] != "" }
	if last := len(values) - 1; !known(0) || !known(last) {
		for known(last-1) == known(last) {
			last--
		}
		return []Part{{Cause: last - 1}}
	}
	var gap []int
	before := values[0][name]
	for step, after := range values[1:] {
		if after[name] == "" {
			gap = append(gap, step)
			continue
		}
		if after[name] != before {
			parts = append(parts, Part{step, minus(after[name], before), gap})
		}
		before, gap = after[name], nil
	}
	return parts
}

// minus subtracts two plain decimals exactly.
func minus(a, b json.Number) json.Number {
	x, _ := new(big.Rat).SetString(a.String())
	y, _ := new(big.Rat).SetString(b.String())
	decimals := func(n json.Number) int {
		if point := slices.Index([]byte(n), '.'); point >= 0 {
			return len(n) - point - 1
		}
		return 0
	}
	return json.Number(x.Sub(x, y).FloatString(max(decimals(a), decimals(b))))
}

// listCauses lists the steps that the parts cite as causes, and renumbers the parts to match.
func (r *Report) listCauses(steps []step, words wording.Words) {
	var cited []*int
	for _, m := range r.Figures {
		for i := range m.Parts {
			cited = append(cited, &m.Parts[i].Cause)
			for j := range m.Parts[i].With {
				cited = append(cited, &m.Parts[i].With[j])
			}
		}
	}
	used, numbers := make([]bool, len(steps)), make([]int, len(steps))
	for _, step := range cited {
		used[*step] = true
	}
	for i, s := range steps {
		if used[i] {
			numbers[i] = len(r.Causes)
			r.Causes = append(r.Causes, s.cause(words))
		}
	}
	for _, step := range cited {
		*step = numbers[*step]
	}
}

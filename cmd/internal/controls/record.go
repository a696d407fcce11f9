// Package controls reads from the log who did what to a filing, and decides who may sign or approve it.
// It needs only a view of the log, so that a filing can be set again without the books.
package controls

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
)

// Record is the steps of a filing besides its preparation and its approval. One that has not happened has a nil Event.
type Record struct {
	*projected.Filing
	// Scheduled marks a draft that the quarter-end run made, so that no person answers for it until one submits it.
	Scheduled bool
	Submitted projections.Recorded[*event.Submitted]
	// Steps are the sign-offs that it needs, and Signed those that it has.
	Steps        []event.Step
	Signed       []projections.Recorded[*event.Signed]
	Acknowledged projections.Recorded[*event.Acknowledged]
	Lodged       projections.Recorded[*event.Lodged]

	view *projections.View
	// until is the last event that bears on its approval.
	until domain.Seq
}

// Of returns a filing's record as the view knows it.
func Of(view *projections.View, f *projected.Filing) (Record, error) {
	return recordUntil(view, f, cmp.Or(f.Approved.Seq, f.Rejected.Seq, view.KnownAt()))
}

// AsSet returns the record that a filing's PDFs print: that at its approval or, for a draft, at its preparation.
func AsSet(view *projections.View, f *projected.Filing) (Record, error) {
	return recordUntil(view, f, cmp.Or(f.Approved.Seq, f.Prepared.Event.KnownAt))
}

func recordUntil(view *projections.View, f *projected.Filing, until domain.Seq) (Record, error) {
	r := Record{Filing: f, view: view, until: until}
	scheduled, err1 := where(view, func(_ domain.Seq, e *event.Scheduled) bool { return e.Filing == f.ID })
	submitted, err2 := where(view, func(seq domain.Seq, e *event.Submitted) bool { return e.Filing == f.ID && seq <= until })
	signed, err3 := where(view, func(seq domain.Seq, e *event.Signed) bool { return e.Filing == f.ID && seq <= until })
	acknowledged, err4 := where(view, func(_ domain.Seq, e *event.Acknowledged) bool { return e.Filing == f.ID })
	lodged, err5 := where(view, func(_ domain.Seq, e *event.Lodged) bool { return e.Filing == f.ID })
	sets, err6 := where(view, func(seq domain.Seq, _ *event.StepsSet) bool { return seq <= until })
	r.Scheduled = len(scheduled) > 0 || IsScheduler(f.Prepared.User)
	r.Submitted, r.Signed = last(submitted), signed
	r.Acknowledged, r.Lodged = last(acknowledged), last(lodged)
	r.Steps = stepsFor(sets, f.Prepared.Event.KnownAt)
	return r, cmp.Or(err1, err2, err3, err4, err5, err6)
}

// stepsFor returns the steps in force when a draft was prepared, and then any that are in
// force now. So a new step holds open drafts too, and taking one away releases none.
func stepsFor(sets []projections.Recorded[*event.StepsSet], prepared domain.Seq) (steps []event.Step) {
	for _, set := range sets {
		if set.Seq <= prepared {
			steps = slices.Clone(set.Event.Steps)
		}
	}
	if len(sets) == 0 {
		return nil
	}
	for _, step := range last(sets).Event.Steps {
		if !slices.Contains(steps, step) {
			steps = append(steps, step)
		}
	}
	return steps
}

// Pending returns the sign-offs that the filing lacks, in order.
func (r Record) Pending() []event.Step {
	return slices.DeleteFunc(slices.Clone(r.Steps), func(step event.Step) bool {
		return slices.ContainsFunc(r.Signed, func(s projections.Recorded[*event.Signed]) bool { return s.Event.Step == step })
	})
}

// Unclaimed reports whether it is a scheduled draft that no one has submitted.
func (r Record) Unclaimed() bool { return r.Scheduled && r.Submitted.Event == nil }

// where returns the events of one type that keep accepts.
func where[T any, P event.Pointer[T]](view *projections.View, keep func(domain.Seq, P) bool) ([]projections.Recorded[P], error) {
	all, err := projections.Ever[T, P](view)
	return slices.DeleteFunc(all, func(r projections.Recorded[P]) bool { return !keep(r.Seq, r.Event) }), err
}

// last returns the zero value for an empty list.
func last[T any](all []T) (found T) {
	if len(all) > 0 {
		found = all[len(all)-1]
	}
	return found
}

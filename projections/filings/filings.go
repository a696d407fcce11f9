// Package filings folds the events of each filing's life into its state, and
// compares what a filing says with what the books say.
package filings

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

// Status is where a filing stands. A base date has at most one Draft and one
// Published filing at a time.
type Status string

// The statuses of a filing.
const (
	Draft      Status = "draft"      // awaits a second person
	Published  Status = "published"  // approved, and the latest so for its base date
	Rejected   Status = "rejected"   // sent back
	Superseded Status = "superseded" // a draft whose place a later draft took
	Amended    Status = "amended"    // published, and since replaced by a published amendment
)

// Label returns the code of its name in each language.
func (s Status) Label() domain.Code { return domain.Code("filings.status." + s) }

// Filing is the life of one filing so far.
type Filing struct {
	ID       event.FilingID
	AsOf     domain.Date
	Status   Status
	Prepared projections.Recorded[*event.Prepared]
	// Approved and Rejected have a nil Event unless they happened.
	Approved projections.Recorded[*event.Approved]
	Rejected projections.Recorded[*event.Rejected]
	// ReplacedBy is the filing that superseded or amended this one.
	ReplacedBy event.FilingID
}

// Register is every filing, by base date and then in the order prepared.
type Register []*Filing

// In returns the filings that a view knows.
func In(view *projections.View) (Register, error) {
	prepared, err1 := untyped(projections.All[event.Prepared](view))
	approved, err2 := untyped(projections.All[event.Approved](view))
	rejected, err3 := untyped(projections.All[event.Rejected](view))
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	all := slices.Concat(prepared, approved, rejected)
	slices.SortFunc(all, func(a, b recorded) int { return cmp.Compare(a.Seq, b.Seq) })
	return fold(all)
}

// InLog returns the filings up to head from the log alone, reading nothing else of it.
func InLog(ctx context.Context, log *store.Log, head store.Head) (Register, error) {
	wanted := func(t string) bool {
		return slices.ContainsFunc([]event.Event{new(event.Prepared), new(event.Approved), new(event.Rejected)}, event.Type(t).Is)
	}
	var all []recorded
	for record, err := range log.Records(ctx, 1, head.Size, wanted) {
		if err != nil {
			return nil, err
		}
		for r, err := range projections.Decode(record) {
			if err != nil {
				return nil, err
			}
			all = append(all, r)
		}
	}
	return fold(all)
}

type recorded = projections.Recorded[event.Event]

func untyped[E event.Event](typed []projections.Recorded[E], err error) (all []recorded, _ error) {
	for _, r := range typed {
		all = append(all, recorded{Seq: r.Seq, Time: r.Time, User: r.User, Event: r.Event})
	}
	return all, err
}

func as[E event.Event](r recorded, e E) projections.Recorded[E] {
	return projections.Recorded[E]{Seq: r.Seq, Time: r.Time, User: r.User, Event: e}
}

// fold takes events in log order. It refuses a history that our own use cases could not have written.
func fold(all []recorded) (register Register, _ error) {
	for _, r := range all {
		inTurn := false
		switch e := r.Event.(type) {
		case *event.Prepared:
			inTurn = register.prepare(as(r, e))
		case *event.Approved:
			inTurn = register.approve(as(r, e))
		case *event.Rejected:
			inTurn = register.reject(as(r, e))
		}
		if !inTurn {
			return nil, domain.Fail(domain.Damaged, "filings.out_of_turn", domain.Number("seq", r.Seq))
		}
	}
	slices.SortStableFunc(register, func(a, b *Filing) int { return cmp.Compare(a.AsOf, b.AsOf) })
	return register, nil
}

func (r *Register) prepare(p projections.Recorded[*event.Prepared]) bool {
	f := &Filing{ID: p.Event.Filing, AsOf: p.Event.AsOf, Status: Draft, Prepared: p}
	if r.named(f.ID) != nil {
		return false
	}
	if open := r.With(f.AsOf, Draft); open != nil {
		open.Status, open.ReplacedBy = Superseded, f.ID
	}
	*r = append(*r, f)
	return true
}

func (r Register) approve(a projections.Recorded[*event.Approved]) bool {
	f := r.named(a.Event.Filing)
	if f == nil || f.Status != Draft {
		return false
	}
	if standing := r.With(f.AsOf, Published); standing != nil {
		standing.Status, standing.ReplacedBy = Amended, f.ID
	}
	f.Status, f.Approved = Published, a
	return true
}

func (r Register) reject(j projections.Recorded[*event.Rejected]) bool {
	f := r.named(j.Event.Filing)
	if f == nil || f.Status != Draft {
		return false
	}
	f.Status, f.Rejected = Rejected, j
	return true
}

func (r Register) last(matches func(*Filing) bool) *Filing {
	for _, f := range slices.Backward(r) {
		if matches(f) {
			return f
		}
	}
	return nil
}

func (r Register) named(id event.FilingID) *Filing {
	return r.last(func(f *Filing) bool { return f.ID == id })
}

// With returns the last filing of a base date that has the status, or nil.
func (r Register) With(asOf domain.Date, status Status) *Filing {
	return r.last(func(f *Filing) bool { return f.AsOf == asOf && f.Status == status })
}

// Of returns the filings of one base date.
func (r Register) Of(asOf domain.Date) Register {
	return slices.DeleteFunc(slices.Clone(r), func(f *Filing) bool { return f.AsOf != asOf })
}

// NextID returns the id of the next filing of a base date.
func (r Register) NextID(asOf domain.Date) event.FilingID {
	return event.FilingID(fmt.Sprintf("%s-%d", asOf, len(r.Of(asOf))+1))
}

// Find returns the filing of that id. Its refusal lists those of the base date
// with which the id begins.
func (r Register) Find(id event.FilingID) (*Filing, error) {
	if f := r.named(id); f != nil {
		return f, nil
	}
	fault := domain.Fail(domain.NotFound, "filings.none_named", domain.Text("filing", id))
	for _, f := range r {
		if strings.HasPrefix(string(id), f.AsOf.String()) {
			fault = fault.With(domain.Say("filings.candidate", domain.Text("filing", f.ID), domain.Word("status", f.Status.Label())))
		}
	}
	return nil, fault
}

// Document returns the filing's figures document, both read and as the log keeps it.
func (f *Filing) Document(view *projections.View) (*results.Results, []byte, error) {
	kept, err := view.File(f.Prepared.Seq, f.Prepared.Event.Files, event.FiguresFile)
	if err != nil {
		return nil, nil, err
	}
	document := new(results.Results)
	if err := json.Unmarshal(kept, document); err != nil {
		return nil, nil, domain.Fail(domain.Damaged, "filings.unreadable", domain.Text("filing", f.ID)).Because(err)
	}
	return document, kept, nil
}

// PDF returns the bytes that were published or, if the filing never was, those of its draft.
func (f *Filing) PDF(view *projections.View, lang domain.Lang) ([]byte, error) {
	if f.Approved.Event != nil {
		return view.File(f.Approved.Seq, f.Approved.Event.Files, event.PDFFile(lang))
	}
	return view.File(f.Prepared.Seq, f.Prepared.Event.Files, event.PDFFile(lang))
}

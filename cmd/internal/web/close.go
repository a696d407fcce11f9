package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func closeAddress(asOf domain.Date) string { return link("/close", "as_of", asOf) }

type closeView struct {
	filings.ChecklistResult
	// Filings are the quarter's draft and its published filing, if it has them.
	Filings []filings.ListedFiling
	Steps   filings.StepsResult
	// Ended marks a quarter that can be declared on, and locked.
	Ended bool
}

// Next returns the end of the quarter after.
func (c closeView) Next() domain.Date { return c.AsOf.MonthEnd(3) }

// OwnLock reports whether the quarter has a lock of its own, and is not merely held by a later one.
func (c closeView) OwnLock() bool { return len(c.Locks) > 0 && c.Locks[0].AsOf == c.AsOf }

// Titles returns the company's own steps, with a line for each.
func (c closeView) Titles() string {
	var titles []string
	for _, step := range c.Steps.Steps {
		if step != event.ActuaryStep {
			titles = append(titles, string(step))
		}
	}
	return strings.Join(titles, "\n")
}

// ActuarySigns reports whether the appointed actuary's sign-off is among the steps.
func (c closeView) ActuarySigns() bool { return slices.Contains(c.Steps.Steps, event.ActuaryStep) }

func closePage(r *request) error {
	at, err := r.at(r.today().PriorQuarterEnd())
	if err != nil {
		return err
	}
	var c closeView
	c.ChecklistResult, err = run(r, filings.ShowChecklist, filings.ChecklistRequest{AsOf: at.AsOf, KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	c.Ended = c.AsOf <= r.today()
	listed, err := run(r, filings.List, filings.ListRequest{AsOf: c.AsOf, KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	for _, f := range listed.Filings {
		if f.Standing() {
			c.Filings = append(c.Filings, f)
		}
	}
	c.Steps, err = run(r, filings.Steps, filings.StepsRequest{})
	if err != nil {
		return err
	}
	return r.show("close", c)
}

// InputAddress returns the page on which an item of a quarter's checklist is brought.
func (*request) InputAddress(item filings.ChecklistItem, asOf domain.Date) string {
	switch item.Kind {
	case "":
		return "/models"
	case event.Financials:
		return link("/financials", "as_of", asOf)
	}
	return "/imports/" + string(item.Kind)
}

// StepTitle words a sign-off.
func (w pageWriter) StepTitle(step event.Step) string { return w.Say("control.text", step.Arg("text")) }

func declareNone(r *request) error {
	r.need("as_of", "kind")
	kind := chosen(r.form, "kind", event.Kinds()...)
	result, err := submit(r, filings.Declare, filings.DeclareRequest{AsOf: r.date("as_of"), Kinds: []event.Kind{kind}})
	if err != nil {
		return err
	}
	return r.done(closeAddress(result.AsOf), r.Say("checklist.declared", domain.Word("kind", kind.Wording("name"))))
}

func lockQuarter(r *request) error {
	r.need("as_of")
	asOf := r.date("as_of")
	result, err := submit(r, filings.Lock, filings.LockRequest{AsOf: asOf})
	if err != nil {
		return err
	}
	return r.done(closeAddress(asOf), r.Say("lock.done", domain.Text("date", r.Date(asOf))), result.Notes...)
}

func unlockQuarter(r *request) error {
	r.need("as_of", "unlock_reason")
	asOf := r.date("as_of")
	result, err := submit(r, filings.Unlock, filings.UnlockRequest{AsOf: asOf, Reason: r.Text("unlock_reason")})
	if err != nil {
		return err
	}
	return r.done(closeAddress(asOf), r.Say("lock.undone", domain.Text("date", r.Date(asOf))), result.Notes...)
}

// setSteps puts the appointed actuary last, just before the approval.
func setSteps(r *request) error {
	r.need("steps_reason")
	req := filings.SetStepsRequest{Reason: r.Text("steps_reason")}
	for line := range strings.Lines(r.Text("steps")) {
		if title := strings.TrimSpace(line); title != "" {
			req.Steps = append(req.Steps, event.Step(title))
		}
	}
	if r.flag("actuary_signs") {
		req.Steps = append(req.Steps, event.ActuaryStep)
	}
	asOf := r.date("as_of")
	if _, err := submit(r, filings.SetSteps, req); err != nil {
		return err
	}
	return r.done(closeAddress(cmp.Or(asOf, r.baseDate())), r.Say("review.steps_saved"))
}

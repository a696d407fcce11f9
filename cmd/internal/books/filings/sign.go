package filings

import (
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// The roles that the steps of a filing need, as package access names them.
const (
	preparerRole = "preparer"
	approverRole = "approver"
	actuaryRole  = "actuary"
)

// SignRequest names a draft whose next step the caller signs.
type SignRequest struct {
	Filing event.FilingID `json:"filing"`
	// Step, if given, must be that next step.
	Step event.Step `json:"step,omitempty"`
	// Opinion is printed on the filing.
	Opinion string `json:"opinion,omitempty"`
}

// Sign records the next sign-off of a draft. Each step needs a person of its own, who is held to the same independence as the approver.
func Sign(ctx context.Context, b *books.Books, req SignRequest) (_ StepResult, err error) {
	signed := &event.Signed{Filing: req.Filing}
	if strings.TrimSpace(req.Opinion) != "" {
		signed.Opinion, err = books.TypedText("control.opinion", req.Opinion)
		if err != nil {
			return StepResult{}, err
		}
	}
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		r, err := draftRecord(ctx, view, req.Filing)
		if err != nil {
			return nil, err
		}
		if err := checkMaySign(ctx, r, req.Step); err != nil {
			return nil, err
		}
		signed.Step = r.Pending()[0]
		return []event.Event{signed}, checkDraftFresh(view, r.Filing)
	})
	if err != nil {
		return StepResult{}, err
	}
	return stepResult(ctx, b, head, req.Filing)
}

// checkMaySign refuses a caller who cannot sign the draft's next step. meant is the step that they expect, or blank.
func checkMaySign(ctx context.Context, r controls.Record, meant event.Step) error {
	caller, id := books.CallerOf(ctx), domain.Text("filing", r.ID)
	pending := r.Pending()
	if len(pending) == 0 {
		return domain.Fail(domain.Conflict, "control.no_step", id)
	}
	next, role := pending[0], approverRole
	if next == event.ActuaryStep {
		role = actuaryRole
	}
	switch {
	case meant != "" && stepNamed(string(meant)) != next:
		return domain.Fail(domain.Conflict, "control.other_step", id, next.Arg("step"))
	case !caller.May(role):
		needed := domain.Word("role", domain.Code("access.role_"+role))
		return domain.Fail(domain.Forbidden, "control.step_role", id, next.Arg("step"), needed)
	}
	return r.CheckIndependent(caller.User)
}

// maxSteps bounds the sign-offs before an approval.
const maxSteps = 8

// StepsRequest asks which sign-offs a draft needs.
type StepsRequest struct{}

// SetStepsRequest gives the sign-offs that drafts need, in order. None leaves only the approval.
type SetStepsRequest struct {
	Steps  []event.Step `json:"steps,omitempty"`
	Reason string       `json:"reason"`
}

// StepsResult lists the sign-offs in force, and who set them.
type StepsResult struct {
	Steps []event.Step `json:"steps"`
	Set   FilingAct    `json:"changed,omitzero"`
}

// Steps lists the sign-offs in force.
func Steps(ctx context.Context, b *books.Books, _ StepsRequest) (StepsResult, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return StepsResult{}, err
	}
	sets, err := projections.All[event.StepsSet](view)
	result := StepsResult{Steps: []event.Step{}}
	if n := len(sets); n > 0 {
		result.Steps = append(result.Steps, sets[n-1].Event.Steps...)
		result.Set = filingAct(sets[n-1], sets[n-1].Event.Reason)
	}
	return result, err
}

// SetSteps changes the sign-offs. An open draft keeps those that it was prepared under, and gains any new ones.
func SetSteps(ctx context.Context, b *books.Books, req SetStepsRequest) (_ StepsResult, err error) {
	set := &event.StepsSet{Steps: []event.Step{}}
	set.Reason, err = books.TypedReason(req.Reason)
	if err != nil {
		return StepsResult{}, err
	}
	for _, given := range req.Steps {
		title, err := books.TypedName("control.step", string(given))
		if err != nil {
			return StepsResult{}, err
		}
		if slices.Contains(set.Steps, stepNamed(title)) || len(set.Steps) == maxSteps {
			return StepsResult{}, domain.Refuse("control.bad_steps", domain.Count("limit", maxSteps))
		}
		set.Steps = append(set.Steps, stepNamed(title))
	}
	_, err = b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		return []event.Event{set}, checkKnown(ctx, view)
	})
	if err != nil {
		return StepsResult{}, err
	}
	return Steps(context.WithoutCancel(ctx), b, StepsRequest{})
}

// stepNamed knows the appointed actuary's step by any of its names, so that no other role can sign a step of that title.
func stepNamed(title string) event.Step {
	for _, name := range []string{string(event.ActuaryStep), "appointed actuary", "保険計理人", "保険計理人の確認", "appointed actuary's sign-off"} {
		if controls.SamePerson(title, name) {
			return event.ActuaryStep
		}
	}
	return event.Step(title)
}

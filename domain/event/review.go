package event

import (
	"github.com/isewan/isewan/domain"
)

func init() {
	register[Scheduled]()
	register[Submitted]()
	register[StepsSet]()
	register[Signed]()
	register[Acknowledged]()
	register[Lodged]()
}

// Scheduled marks a draft that the quarter-end run made in some name other than the scheduler's.
type Scheduled struct {
	Filing FilingID `json:"filing"`
}

// Type implements Event.
func (*Scheduled) Type() Type { return "close.drafted/1" }

func (s *Scheduled) describe() Description {
	return Description{Summary: domain.Say("control.log_scheduled", domain.Text("filing", s.Filing))}
}

// Submitted records that a person answers for a scheduled draft, and asks for its approval.
type Submitted struct {
	Filing FilingID `json:"filing"`
}

// Type implements Event.
func (*Submitted) Type() Type { return "filing.submitted/1" }

func (s *Submitted) describe() Description {
	return Description{Summary: domain.Say("control.log_submitted", domain.Text("filing", s.Filing))}
}

// Step names a sign-off that a draft needs before it is approved. Any but ActuaryStep is a title of the company's own.
type Step string

// ActuaryStep is the sign-off of the appointed actuary (保険計理人).
const ActuaryStep Step = "actuary"

// Arg returns the step's title, for a message.
func (s Step) Arg(name string) domain.Arg {
	if s == ActuaryStep {
		return domain.Word(name, "control.step_actuary")
	}
	return domain.Text(name, s)
}

// StepsSet gives the sign-offs that drafts need from now on, in order.
type StepsSet struct {
	Steps  []Step `json:"steps"`
	Reason string `json:"reason"`
}

// Type implements Event.
func (*StepsSet) Type() Type { return "close.steps_set/1" }

func (s *StepsSet) describe() Description {
	return Description{Summary: domain.Say("control.log_steps", domain.Count("count", len(s.Steps)), domain.Text("reason", s.Reason))}
}

// Signed is one sign-off of a draft.
type Signed struct {
	Filing  FilingID `json:"filing"`
	Step    Step     `json:"step"`
	Opinion string   `json:"opinion,omitempty"`
}

// Type implements Event.
func (*Signed) Type() Type { return "filing.signed/1" }

func (s *Signed) describe() Description {
	return Description{Summary: domain.Say("control.log_signed", domain.Text("filing", s.Filing), s.Step.Arg("step"))}
}

// Acknowledged follows an approval whose approver acknowledged each serious finding by itself.
type Acknowledged struct {
	Filing FilingID `json:"filing"`
	// Codes has one for each finding, worst first.
	Codes []domain.Code `json:"codes"`
}

// Type implements Event.
func (*Acknowledged) Type() Type { return "filing.acknowledged/1" }

func (a *Acknowledged) describe() Description {
	count := domain.Count("count", len(a.Codes))
	return Description{Summary: domain.Say("control.log_acknowledged", domain.Text("filing", a.Filing), count)}
}

// Lodged records that a published filing was submitted to the authority. A later one corrects an earlier, for a Reason.
type Lodged struct {
	Filing FilingID    `json:"filing"`
	On     domain.Date `json:"on"`
	// Reference is the authority's number for it, if any.
	Reference string `json:"reference,omitempty"`
	Reason    string `json:"reason,omitempty"`
}

// Type implements Event.
func (*Lodged) Type() Type { return "filing.lodged/1" }

func (l *Lodged) describe() Description {
	return Description{Summary: domain.Say("control.log_lodged", domain.Text("filing", l.Filing), domain.Value("date", l.On))}
}

package controls

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/layout"
)

// mostReasons bounds the reasons that a correction gathers. The latest are kept.
const mostReasons = 20

// IsReason reports whether a text says anything. A mark such as "." does not.
func IsReason(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
}

// Unexplained is the finding of an amendment for which no one gave a reason.
const Unexplained domain.Code = "control.unexplained"

// Findings returns what an approver must acknowledge of how a filing was made. They are no part of its figures document.
func (r Record) Findings() ([]domain.Message, error) {
	reasons, err := r.reasons()
	if err != nil || r.Prepared.Event.Amends == "" || len(reasons) > 0 {
		return nil, err
	}
	return []domain.Message{domain.Say(Unexplained, domain.Text("filing", r.Prepared.Event.Amends))}, nil
}

// reasons returns why an amendment was made: the reasons given for each change since the filing that it amends, and then its own.
func (r Record) reasons() ([]layout.Act, error) {
	p := r.Prepared.Event
	if p.Amends == "" {
		return nil, nil
	}
	amended, err := where(r.view, func(_ domain.Seq, e *event.Prepared) bool { return e.Filing == p.Amends })
	if err != nil || len(amended) == 0 {
		return nil, err
	}
	filed := amended[0].Event.KnownAt
	since := func(seq domain.Seq) bool { return filed < seq && seq <= p.KnownAt }
	lifts, err1 := where(r.view, func(seq domain.Seq, e *event.Unlocked) bool { return since(seq) && e.AsOf >= r.AsOf })
	voids, err2 := where(r.view, func(seq domain.Seq, _ *event.Void) bool { return since(seq) })
	withdrawn := map[domain.Seq]bool{}
	for _, void := range voids {
		withdrawn[void.Event.Target] = true
	}
	imports, err3 := where(r.view, func(seq domain.Seq, _ *event.Import) bool { return since(seq) && !withdrawn[seq] })
	adoptions, err4 := where(r.view, func(seq domain.Seq, e *event.Adoption) bool { return since(seq) && e.Effective <= r.AsOf })
	var acts []layout.Act
	for _, lift := range lifts {
		acts = explained(acts, lift, domain.Say("control.reason_unlock"), lift.Event.Reason)
	}
	for _, void := range voids {
		if void.Event.Target <= filed {
			acts = explained(acts, void, domain.Say("control.reason_void"), void.Event.Reason)
		}
	}
	for _, i := range imports {
		what := domain.Say("control.reason_import", domain.Word("kind", i.Event.Kind.Wording("name")))
		acts = explained(acts, i, what, i.Event.Correction)
	}
	for _, adoption := range adoptions {
		acts = explained(acts, adoption, domain.Say("control.entered_adoptions"), adoption.Event.Reason)
	}
	acts = explained(acts, r.Prepared, domain.Say("control.reason_amendment"), p.Correction)
	return inOrder(acts)[max(len(acts)-mostReasons, 0):], cmp.Or(err1, err2, err3, err4)
}

// explained adds an event to the acts, if it gave a reason.
func explained[E any](acts []layout.Act, r projections.Recorded[E], what domain.Message, reason string) []layout.Act {
	if !IsReason(reason) {
		return acts
	}
	return append(acts, act(r, what, reason))
}

package controls

import (
	"cmp"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/layout"
)

// recent is how far before its preparation a filing looks for changes of access: a quarter.
const recent = 92 * 24 * time.Hour

// Controls returns what the filing shows of how it was made.
func (r Record) Controls() (*layout.Controls, error) {
	c := &layout.Controls{Commentary: r.Prepared.Event.Commentary, Scheduled: r.Scheduled, SignOffs: r.signOffs(), Pending: r.Pending()}
	if r.Acknowledged.Event != nil {
		c.Acknowledged = len(r.Acknowledged.Event.Codes)
	}
	entries, err1 := r.Entries()
	for _, e := range entries {
		c.Inputs = append(c.Inputs, layout.Act{
			Seq: e.Seq, Signature: layout.Signature{User: e.User, Time: e.Time},
			What: domain.Say(e.What), Detail: domain.Say("control.times", domain.Count("count", e.Count)),
		})
	}
	access, err2 := r.accessChanges()
	reasons, err3 := r.reasons()
	c.Access, c.Reasons = access, reasons
	return c, cmp.Or(err1, err2, err3)
}

// act words an event. text is what its author wrote, if anything.
func act[E any](r projections.Recorded[E], what domain.Message, text string) layout.Act {
	a := layout.Act{Seq: r.Seq, Signature: layout.Signature{User: r.User, Time: r.Time}, What: what}
	if text != "" {
		a.Detail = domain.Say("control.text", domain.Text("text", text))
	}
	return a
}

func (r Record) signOffs() (acts []layout.Act) {
	if r.Submitted.Event != nil {
		acts = append(acts, act(r.Submitted, domain.Say("control.submitted"), ""))
	}
	for _, s := range r.Signed {
		acts = append(acts, act(s, domain.Say("control.text", s.Event.Step.Arg("text")), s.Event.Opinion))
	}
	return acts
}

// accessChanges returns the recent changes by which one person could come to act as two, or with less oversight.
func (r Record) accessChanges() ([]layout.Act, error) {
	changes, err1 := where(r.view, func(seq domain.Seq, _ *event.Access) bool { return seq <= r.until })
	sets, err2 := where(r.view, func(seq domain.Seq, _ *event.StepsSet) bool { return seq <= r.until })
	makers, err3 := r.makers()
	var acts []layout.Act
	roles := map[string][]string{}
	for i, c := range changes {
		had := roles[bare(c.Event.User)]
		roles[bare(c.Event.User)] = c.Event.Roles
		gained := slices.DeleteFunc(slices.Clone(c.Event.Roles), func(role string) bool { return slices.Contains(had, role) })
		for _, what := range doubtsOf(c, gained, among(makers, c.User), i == 0) {
			acts = append(acts, act(c, what, ""))
		}
	}
	for i, set := range sets {
		if i > 0 && slices.ContainsFunc(sets[i-1].Event.Steps, func(s event.Step) bool { return !slices.Contains(set.Event.Steps, s) }) {
			acts = append(acts, act(set, domain.Say("control.steps_reduced"), set.Event.Reason))
		}
	}
	acts = slices.DeleteFunc(acts, func(a layout.Act) bool { return r.Prepared.Time.Sub(a.Time) > recent })
	return inOrder(acts), cmp.Or(err1, err2, err3)
}

// doubtsOf words what a reader should know of one change to a user, who gained some roles by it.
func doubtsOf(c accessChange, gained []string, byMaker, first bool) (doubts []domain.Message) {
	user := domain.Text("user", c.Event.User)
	switch c.Event.Change {
	case event.PasswordReset, event.Recovered, event.SignOnChanged:
		return []domain.Message{domain.Say(domain.Code("control.access_"+c.Event.Change), user)}
	case event.FirstUser:
		if !first {
			return []domain.Message{domain.Say("control.access_first_user", user)}
		}
	case event.UserAdded, event.RolesChanged:
		for _, role := range gained {
			granted := domain.Word("role", domain.Code("access.role_"+role))
			if SamePerson(c.User, c.Event.User) {
				doubts = append(doubts, domain.Say("control.access_self_granted", user, granted))
			} else if byMaker && (role == "approver" || role == "actuary") {
				doubts = append(doubts, domain.Say("control.access_granted", user, granted))
			}
		}
	}
	return doubts
}

func inOrder(acts []layout.Act) []layout.Act {
	slices.SortStableFunc(acts, func(a, b layout.Act) int { return cmp.Compare(a.Seq, b.Seq) })
	return acts
}

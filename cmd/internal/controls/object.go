package controls

import (
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// resetWait is how long before a draft a reset still counts as made for it. It spans a
// weekend, so that a user whose account was taken over is there to find that it no longer opens.
const resetWait = 72 * time.Hour

// CheckIndependent refuses, as Forbidden, a user who is no second person to the draft, and so may neither sign nor approve it.
func (r Record) CheckIndependent(user string) error {
	id := domain.Text("filing", r.ID)
	switch {
	case SamePerson(user, r.Prepared.User):
		return domain.Fail(domain.Forbidden, "filings.own_draft", id, domain.Text("user", r.Prepared.User))
	case r.Submitted.Event != nil && SamePerson(user, r.Submitted.User):
		return domain.Fail(domain.Forbidden, "control.own_submission", id, domain.Text("user", r.Submitted.User))
	}
	if err := r.CheckNotSigned(user); err != nil {
		return err
	}
	makers, err := r.makers()
	if err != nil {
		return err
	}
	if among(makers, user) {
		return domain.Fail(domain.Forbidden, "control.entered_inputs", id, domain.Text("user", user))
	}
	if err := r.checkHeldNoOne(user); err != nil {
		return err
	}
	issued, err := r.issuedForIt(user, makers, r.until)
	if err != nil || issued.Event == nil {
		return err
	}
	refusal := domain.Fail(domain.Forbidden, "control.credential", id, domain.Text("user", user), domain.Text("issuer", issued.User))
	if issued.Event.Change == event.UserAdded {
		return refusal.With(domain.Say("control.credential_added"))
	}
	return refusal.With(domain.Say("control.credential_reset", domain.Value("date", freeFrom(issued))))
}

// checkHeldNoOne refuses a user who could have prepared, submitted or signed the draft in another's name.
func (r Record) checkHeldNoOne(user string) error {
	type deed struct {
		by string
		at domain.Seq
	}
	deeds := []deed{{r.Prepared.User, r.Prepared.Seq}}
	if r.Submitted.Event != nil {
		deeds = append(deeds, deed{r.Submitted.User, r.Submitted.Seq})
	}
	for _, s := range r.Signed {
		deeds = append(deeds, deed{s.User, s.Seq})
	}
	for _, d := range deeds {
		issued, err := r.issuedForIt(d.by, []string{user}, d.at)
		if err != nil {
			return err
		}
		if issued.Event == nil {
			continue
		}
		remedy := domain.Say("control.credential_added")
		if issued.Event.Change != event.UserAdded {
			remedy = domain.Say("control.held_reset", domain.Value("date", freeFrom(issued)))
		}
		return domain.Fail(domain.Forbidden, "control.held",
			domain.Text("filing", r.ID), domain.Text("user", user), domain.Text("other", d.by)).With(remedy)
	}
	return nil
}

// freeFrom returns the first day on which a new draft is clear of a reset.
func freeFrom(reset accessChange) domain.Date { return domain.DateOf(reset.Time.Add(resetWait)) + 1 }

// CheckNotSigned refuses a user who has signed one of the draft's steps.
func (r Record) CheckNotSigned(user string) error {
	for _, s := range r.Signed {
		if SamePerson(user, s.User) {
			return domain.Fail(domain.Forbidden, "control.signed_already",
				domain.Text("filing", r.ID), domain.Text("user", s.User), s.Event.Step.Arg("step"))
		}
	}
	return nil
}

// makers returns who answers for the draft. Until a scheduled one is submitted, that is everyone who entered its inputs.
func (r Record) makers() ([]string, error) {
	makers := []string{r.Prepared.User}
	if r.Submitted.Event != nil {
		makers = append(makers, r.Submitted.User)
	}
	if !r.Unclaimed() {
		return makers, nil
	}
	entries, err := r.Entries()
	for _, e := range entries {
		makers = append(makers, e.User)
	}
	return makers, err
}

type accessChange = projections.Recorded[*event.Access]

// issuedForIt returns the change by which a maker gave a user their credential for this draft, if one had by a point of the log.
// An account that a maker so holds counts as the maker, so a second administrator is no way round.
func (r Record) issuedForIt(user string, makers []string, by domain.Seq) (accessChange, error) {
	changes, err := where(r.view, func(seq domain.Seq, _ *event.Access) bool { return seq <= by })
	held := map[string]accessChange{}
	for _, c := range changes {
		name := bare(c.Event.User)
		_, byHeld := held[bare(c.User)]
		switch byMaker := byHeld || among(makers, c.User); {
		case byMaker && r.issues(c):
			held[name] = c
		case !byMaker && withdraws(c, held[name]):
			delete(held, name)
		}
	}
	return held[bare(user)], err
}

// issues reports whether a change hands its author a way into the account, near enough to the draft to be for it.
// A user who was added before the draft is how every company starts, so the filing only shows that.
func (r Record) issues(c accessChange) bool {
	later := c.Seq > r.Prepared.Event.KnownAt
	switch c.Event.Change {
	case event.UserAdded:
		return later
	case event.PasswordReset, event.SignOnChanged:
		opens := c.Event.Change == event.PasswordReset || c.Event.SignOn != ""
		return opens && (later || r.Prepared.Time.Sub(c.Time) < resetWait)
	}
	return false
}

// withdraws reports whether a change ends the way in that an earlier one gave. A reset leaves a single sign-on as it is.
func withdraws(c, earlier accessChange) bool {
	if earlier.Event != nil && earlier.Event.SignOn != "" && earlier.Event.Change != event.PasswordReset {
		return c.Event.Change == event.SignOnChanged
	}
	return c.Event.Change == event.PasswordReset
}

func among(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return SamePerson(name, other) })
}

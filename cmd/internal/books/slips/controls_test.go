package slips

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
)

// signedIn returns the context of an authenticated user.
func signedIn(t *testing.T, user string, roles ...string) context.Context {
	return books.WithCaller(t.Context(), books.Caller{User: user, Lang: domain.English, Authenticated: true, Roles: roles})
}

// outcome returns the code of a use case's refusal, or a blank.
func outcome[Result any](_ Result, err error) domain.Code {
	if err != nil && domain.CodeOf(err) == "" {
		return domain.Code(err.Error())
	}
	return domain.CodeOf(err)
}

func expect(t *testing.T, want, got domain.Code) {
	t.Helper()
	if got != want {
		t.Errorf("the outcome is %q, want %q", got, want)
	}
}

func approveAs(t *testing.T, b *books.Books, user string, id event.FilingID) domain.Code {
	return outcome(filings.Approve(signedIn(t, user), b, filings.ApproveRequest{Filing: id, Acknowledge: "Seen"}))
}

// printed returns the words of a filing, after checking that the log alone sets it to the very PDF that was kept.
func printed(t *testing.T, b *books.Books, id event.FilingID) string {
	t.Helper()
	view, err := b.View(t.Context(), "")
	bookstest.Check(t, err)
	f, set, err := typesetting.Reopen(view, id)
	bookstest.Check(t, err)
	kept, err := f.PDF(view, domain.English)
	bookstest.Check(t, err)
	if again, err := set.PDF(domain.English); err != nil || !bytes.Equal(again, kept) {
		t.Errorf("%s is not set again as it was kept: %v", id, err)
	}
	var lines []string
	for _, section := range layout.Compose(set.Results, layout.Options{Lang: domain.English, Stamp: &set.Stamp}).Sections {
		for _, part := range section.Parts {
			lines = append(lines, part.Text)
			for i := 0; part.Table != nil && i < len(part.Table.Rows); i++ {
				lines = append(lines, strings.Join(part.Table.Rows[i].Texts(), " | "))
			}
		}
	}
	return strings.Join(lines, "\n")
}

func wantPrinted(t *testing.T, b *books.Books, id event.FilingID, texts ...string) {
	t.Helper()
	all := printed(t, b, id)
	for _, text := range texts {
		if !strings.Contains(all, text) {
			t.Errorf("%s does not print %q", id, text)
		}
	}
}

// In bookstest.Fileable, clerk has entered every input.
func TestAScheduledDraftNeedsASecondPerson(t *testing.T) {
	for _, closer := range []string{"scheduler", "cron"} {
		b := bookstest.Fileable(t)
		expect(t, "", outcome(filings.CloseQuarters(bookstest.As(t, closer), b, filings.CloseRequest{})))
		expect(t, "control.entered_inputs", approveAs(t, b, "ＣＬＥＲＫ", publishedID))
		if closer == "scheduler" {
			expect(t, "", approveAs(t, b, "director", publishedID))
			wantPrinted(t, b, publishedID, "Prepared by | Made automatically", "Claims | clerk", "Model runs | clerk")
			continue
		}
		wantPrinted(t, b, publishedID, "Made automatically")
		submit := filings.SubmitRequest{Filing: publishedID}
		expect(t, "control.reserved_name", outcome(filings.Submit(bookstest.As(t, "Sched uler"), b, submit)))
		expect(t, "", outcome(filings.Submit(bookstest.As(t, "officer"), b, submit)))
		expect(t, "control.submitted_already", outcome(filings.Submit(bookstest.As(t, "officer"), b, submit)))
		expect(t, "control.own_submission", approveAs(t, b, "officer", publishedID))
		expect(t, "", approveAs(t, b, "clerk", publishedID))
		wantPrinted(t, b, publishedID, "Submitted for approval | officer")
	}
}

func TestSubmittingAPublishedFilingIsRecordedOnce(t *testing.T) {
	b := publishedBooks(t)
	today := b.Today()
	for _, step := range []struct {
		req  filings.SubmitRequest
		want domain.Code
	}{
		{filings.SubmitRequest{To: filings.ToApprover}, "filings.already_published"},
		{filings.SubmitRequest{On: today - 1}, "control.lodged_when"},
		{filings.SubmitRequest{On: today + 1}, "control.lodged_when"},
		{filings.SubmitRequest{Reference: "A-1"}, ""},
		{filings.SubmitRequest{}, "control.lodged_already"},
		{filings.SubmitRequest{Reference: "A-2", Reason: "Mistyped"}, ""},
	} {
		step.req.Filing = publishedID
		expect(t, step.want, outcome(filings.Submit(bookstest.As(t, "officer"), b, step.req)))
	}
	listed, err := filings.List(t.Context(), b, filings.ListRequest{})
	if lodged := listed.Filings[0].Lodged; err != nil || lodged.On != today || lodged.Reference != "A-2" || lodged.User != "officer" {
		t.Errorf("the record is %+v, %v", lodged, err)
	}
}

func TestStepsAreSignedInOrderByDifferentPeople(t *testing.T) {
	b, admin := bookstest.Fileable(t), signedIn(t, "admin")
	expect(t, "", outcome(filings.SetSteps(admin, b, filings.SetStepsRequest{Steps: []event.Step{"Risk", "保険計理人"}, Reason: "Policy"})))
	commentary := "Capital was stable.\r\n\r\nNo typhoon struck."
	expect(t, "", outcome(filings.File(signedIn(t, "officer"), b, filings.FileRequest{AsOf: bookstest.YearEnd, Commentary: &commentary})))
	expect(t, "", outcome(filings.SetSteps(admin, b, filings.SetStepsRequest{Reason: "In a hurry"})))
	sign := func(user, role string) domain.Code {
		return outcome(filings.Sign(signedIn(t, user, role), b, filings.SignRequest{Filing: publishedID, Opinion: "Sound, says " + user}))
	}
	expect(t, "control.step_pending", approveAs(t, b, "director", publishedID))
	expect(t, "filings.own_draft", sign("officer", "approver"))
	expect(t, "control.step_role", sign("fellow", "actuary"))
	expect(t, "", sign("manager", "approver"))
	expect(t, "control.step_role", sign("director", "approver"))
	expect(t, "control.signed_already", sign("manager", "actuary"))
	expect(t, "", sign("fellow", "actuary"))
	expect(t, "control.no_step", sign("director", "approver"))
	expect(t, "control.signed_already", approveAs(t, b, "fellow", publishedID))
	wantPrinted(t, b, publishedID, "Risk | Not yet signed")

	shown, err := filings.ShowFiling(admin, b, filings.ShowFilingRequest{Filing: publishedID})
	bookstest.Check(t, err)
	var seen []int
	for i, f := range shown.Findings {
		if f.Severity != "note" {
			seen = append(seen, i+1)
		}
	}
	approve := func(reason string, seen []int) domain.Code {
		req := filings.ApproveRequest{Filing: publishedID, Acknowledge: reason, Seen: seen}
		return outcome(filings.Approve(signedIn(t, "director"), b, req))
	}
	expect(t, "lock.no_reason", approve(".", seen))
	expect(t, "control.unseen", approve("Seen", seen[1:]))
	expect(t, "control.seen_unknown", approve("Seen", append(slices.Clone(seen), 99)))
	expect(t, "", approve("Seen", seen))
	wantPrinted(t, b, publishedID, "\nCapital was stable.\nNo typhoon struck.\n",
		"Appointed actuary's sign-off | fellow", "Sound, says manager",
		"A sign-off was taken out of the steps | admin", fmt.Sprintf("Acknowledged each finding (%d)", len(seen)))
}

func TestACredentialThatThePreparerIssuedCannotApprove(t *testing.T) {
	type change struct {
		by, user string
		what     event.AccessChange
	}
	reset := change{"officer", "director", event.PasswordReset}
	for name, c := range map[string]struct {
		before, after []change
		wait          time.Duration
		want          domain.Code
		shown         string
	}{
		"reset after the draft":  {after: []change{reset}, want: "control.credential"},
		"reset just before it":   {before: []change{reset}, wait: 71 * time.Hour, want: "control.credential"},
		"added after the draft":  {after: []change{{"officer", "director", event.UserAdded}}, want: "control.credential"},
		"given a single sign-on": {after: []change{{"officer", "director", event.SignOnChanged}}, want: "control.credential"},
		"reset by a new administrator": {
			after: []change{{"officer", "puppet", event.UserAdded}, {"puppet", "director", event.PasswordReset}},
			want:  "control.credential",
		},
		"preparer reset by the approver": {before: []change{{"director", "officer", event.PasswordReset}}, want: "control.held"},
		"preparer reset once the draft was made": {
			after: []change{{"director", "officer", event.PasswordReset}},
			shown: "The password of officer was reset | director",
		},
		"reset days before": {before: []change{reset}, wait: 73 * time.Hour, shown: "The password of director was reset | officer"},
		"reset again by another": {
			after: []change{reset, {"operations", "director", event.PasswordReset}},
			shown: "The password of director was reset | operations",
		},
		"added before the draft": {
			before: []change{{"officer", "director", event.UserAdded}}, shown: "gave director a role: Approver | officer",
		},
		"a self-granted role": {
			after: []change{{"director", "director", event.RolesChanged}}, shown: "director gave themselves a role: Approver",
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := bookstest.Fileable(t)
			record := func(changes []change) {
				for _, c := range changes {
					e := &event.Access{User: c.user, Change: c.what, Roles: []string{"approver"}}
					if c.what == event.SignOnChanged {
						e.SignOn = "officer@example.jp"
					}
					made := func() ([]event.Event, error) { return []event.Event{e}, nil }
					bookstest.Check(t, b.RecordAccess(signedIn(t, c.by), made, func() error { return nil }))
				}
			}
			record(c.before)
			now := b.Now()
			for until := now.Add(c.wait); now.Before(until); {
				now = b.Now() // each reading moves the clock
			}
			expect(t, "", outcome(filings.File(signedIn(t, "officer"), b, filings.FileRequest{AsOf: bookstest.YearEnd})))
			record(c.after)
			expect(t, c.want, approveAs(t, b, "director", publishedID))
			if c.shown != "" {
				wantPrinted(t, b, publishedID, c.shown)
			}
		})
	}
}

func TestAnAmendmentCarriesItsReasons(t *testing.T) {
	b, ctx := lockedBooks(t), bookstest.As(t, "officer")
	expect(t, "", outcome(filings.Unlock(ctx, b, filings.UnlockRequest{AsOf: bookstest.YearEnd, Reason: "The branch was late"})))
	expect(t, "", outcome(imports.Import(ctx, b, imports.ImportRequest{
		Kind: event.Claims, Files: []table.File{{Name: "late.csv", Content: strings.NewReader(lateClaim)}}, Reason: "One claim of March",
	})))
	expect(t, "", outcome(filings.File(ctx, b, filings.FileRequest{AsOf: bookstest.YearEnd})))
	wantPrinted(t, b, "2025-03-31-2", "Reason for the correction | One claim of March", "The branch was late")
	expect(t, "", outcome(filings.File(ctx, b, filings.FileRequest{AsOf: bookstest.YearEnd, Reason: "Claims were understated"})))
	if again, err := filings.File(ctx, b, filings.FileRequest{AsOf: bookstest.YearEnd}); err != nil || !again.Unchanged {
		t.Errorf("filing again without the reason gives %s, %v", again.Filing, err)
	}
	expect(t, "", approveAs(t, b, "director", "2025-03-31-3"))
	wantPrinted(t, b, "2025-03-31-3", "Reason for the correction | Claims were understated", "One claim of March")
}

package web

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// acknowledge ticks every finding of a draft's page, and sends the form with a reason.
func (g *page) acknowledge(reason string) *page {
	g.p.o.t.Helper()
	action, _, _ := strings.Cut(g.address, "?")
	form, _ := g.form(action + "/approve")
	fields := []string{"acknowledge", reason}
	for _, box := range elements(form, "input") {
		if attr(box, "name") == "seen" {
			fields = append(fields, "seen", attr(box, "value"))
		}
	}
	return g.submit(action+"/approve", fields...)
}

// approve acknowledges, and confirms.
func (g *page) approve(reason string) *page {
	g.p.o.t.Helper()
	confirmation := g.acknowledge(reason)
	return confirmation.submit(confirmation.address)
}

func TestTheApproverTicksEachFindingAndConfirms(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	founder := o.founder("founder")
	director := founder.invite("director", access.Approver)
	founder.get("/filings").submit("/filings", "commentary", "A quiet year.")
	before := o.head()
	opened := director.get("/").want(200, "Waiting for you").click("Review and approve draft "+baseDate+"-1").want(200, "A quiet year.")
	opened.submit(draft+"/approve", "acknowledge", "Seen").want(422, "not yet ticked").inspect()
	opened.acknowledge(".").want(400, "Give your reason in words")
	skipping := director.csrf()
	skipping.Set("acknowledge", "Seen")
	skipping.Set("confirmed", "on")
	director.post(draft+"/approve", skipping).want(422, "not yet ticked")
	confirmation := opened.acknowledge("Seen").want(200, "Publish filing", "cannot be withdrawn")
	confirmation.inspect()
	if o.head() != before {
		t.Fatal("something was recorded before the confirmation")
	}
	confirmation.submit(draft+"/approve").want(200, "is published", "Acknowledged each finding")
	director.get("/").want(200, "Nothing waits for you")
}

func TestAnAdministratorCannotApproveInAnothersName(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	founder := o.founder("founder")
	founder.get("/users").submit("/users", "user", "Scheduler", "role", "approver").want(422, "is reserved")
	founder.invite("director", access.Approver)
	o.later.Store(int64(time.Minute))
	founder.get("/filings").submit("/filings")
	address := founder.get("/users/change?user=director").submit("/users/reset").secret()
	usurper := o.stranger()
	usurper.get(strings.TrimPrefix(address, o.URL)).submit("/password", "new_password", password, "password_again", password)
	usurper.get(draft).want(200, "founder issued that user's way of signing in", "The password of director was reset").inspect()
	usurper.post(draft+"/approve", usurper.csrf()).want(403, "founder issued")
}

func TestTheChecklistIsNotGreenUntilEveryKindIsBroughtOrDeclared(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	statuses := func() (all string) {
		for _, item := range must(filings.ShowChecklist(o.local, o.Books, filings.ChecklistRequest{})).Items {
			if item.Status != filings.ItemUnused {
				all += strings.TrimSpace(fmt.Sprint(item.Kind, " ", item.Status, " ", item.Through)) + "; "
			}
		}
		return all
	}
	p.get("/").want(200, "Neither brought in full nor declared: Exposures, Claims").lacks("Every input")
	january := o.add(event.Claims, "january.csv", strings.Replace(claims, "2024-10-01", "2025-01-31", 1))
	if got := statuses(); !strings.Contains(got, "claims partial 2025-01-31") || !strings.Contains(got, "financials in 2025-03-31") {
		t.Errorf("with January's claims: %s", got)
	}
	march := o.add(event.Claims, "march.csv", strings.Replace(claims, "2024-10-01,C-1", "2025-03-28,C-2", 1))
	o.add(event.Treaties, "treaties.csv", "treaty,inception,expiry,kind,share\nQ,2024-04-01,2025-03-31,quota_share,10%\n")
	if got := statuses(); !strings.Contains(got, "claims in 2025-03-28") || !strings.Contains(got, "treaties standing 2025-03-31") {
		t.Errorf("with March's claims: %s", got)
	}
	p.get("/close").want(200, "operator", "march.csv").inspect()
	for _, seq := range []domain.Seq{january, march} {
		p.get(fmt.Sprint("/void/", seq)).submit(fmt.Sprint("/void/", seq), "reason", "Another company's")
	}
	for range 3 { // exposures, claims and disasters
		p.get("/close").submit("/close/none").want(200, "Recorded that the quarter has nothing more")
	}
	p.get("/").want(200, "Every input").lacks("Neither brought").lacks("No exposure row")
}

func TestEvidenceComesBackAsItWent(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	p.get("/filings").submit("/filings")
	const ratio = "/explain?figure=solvency.ratio&as_of=" + baseDate
	p.get(ratio).submit("/comments").want(400, "Comments and evidence").inspect()
	p.get(ratio).submit("/comments", "comment", markup, "evidence@memo.html", "<script>").want(200, markup, "memo.html").inspect()
	file := p.get(draft).want(200, markup).click("memo.html")
	if file.Body.String() != "<script>" || file.Header().Get("Content-Type") != "application/octet-stream" {
		t.Errorf("the evidence is %q, as %s", file.Body, file.Header().Get("Content-Type"))
	}
	p.get("/imports").click("Comments").submit("/comments", "comment", "Agreed").want(200, "financials.csv", "Agreed").lacks(markup)
	p.get("/comments?about=999999").submit("/comments", "comment", "Lost").want(404)
}

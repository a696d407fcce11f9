package web

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
)

// blockedImport confirms an import on a second server while another writer has the books, so that it
// becomes a job. It returns the job's page, as the first server shows it.
func blockedImport(o *office, p *person) (job *page, unlock func()) {
	preview := p.get("/imports/claims").submit("/imports/claims", "file@claims.csv", claims).want(200, "Rows to add: 1")
	_, values := preview.form("/imports/claims/confirm")
	unlock = must(o.Books.Lock(o.local))
	impatient := &person{o, serveWith(o.t, o.Books, 0), p.cookies}
	address := impatient.post("/imports/claims/confirm", values).Header().Get("Location")
	return p.get(address).want(200, "Recording an import", "Running."), unlock
}

// await fetches a job's page until the job has ended.
func (g *page) await() *page {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if got := g.p.get(g.address); !strings.Contains(got.Body.String(), "data-job=") {
			return got
		}
	}
	g.p.o.t.Fatalf("%s never ended", g.address)
	return nil
}

func TestLongWorkBecomesAJobThatGivesTheSameAnswer(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	other := p.invite("other", access.Preparer)
	job, unlock := blockedImport(o, p)
	job.inspect()
	p.get("/jobs").want(200, "Recording an import", "Running.").inspect()
	other.get(job.address).want(http.StatusNotFound, "no such job")
	other.post(job.address+"/cancel", other.csrf()).want(http.StatusNotFound)
	unlock()
	job.await().want(200, "claims.csv")
	if got := o.figure("claims.line.fire.net_paid"); got != "7000000000" {
		t.Errorf("the claims paid are %s", got)
	}
	p.post(job.address+"/cancel", p.csrf())
	p.get("/jobs").want(200, "was not cancelled", "Finished.")
	o.later.Store(int64(pendingTime + time.Minute))
	p.get(job.address).want(http.StatusNotFound, "kept for an hour")
}

// The lock is given up at once, so the job reaches its commit before it next looks whether it is cancelled.
func TestACancelledJobRecordsNothingAndKeepsTheFile(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	before := o.head()
	job, unlock := blockedImport(o, p)
	job.submit(job.address + "/cancel")
	unlock()
	again := job.await().want(http.StatusConflict, "You cancelled this work. Nothing was recorded.", "claims.csv")
	if o.head() != before {
		t.Error("a cancelled job recorded something")
	}
	again.submit("/imports/claims").submit("/imports/claims/confirm").want(200, "claims.csv")
}

func TestCancellingStopsAJobThatIsStillWaiting(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	job, unlock := blockedImport(o, o.founder("founder"))
	defer unlock()
	job.submit(job.address + "/cancel")
	job.await().want(http.StatusConflict, "You cancelled this work")
}

func TestAJobWhoseServerHasStoppedSaysWhatMayHaveBeenRecorded(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	p := o.founder("founder")
	r := &request{server: o.Server, User: access.User{Name: "founder"}}
	for recording, want := range map[bool]string{false: "Nothing was recorded", true: "look in the log"} {
		must(0, r.changeJob(o.local, "A", func(s *jobState) error {
			*s = jobState{ID: "A", Pattern: "POST /filings", Back: "/filings", Recording: recording}
			s.Beat, s.Until = o.Books.Now().Add(-jobSilence), o.Books.Now().Add(time.Minute)
			return nil
		}))
		p.get("/jobs/A").want(200, "stopped without an answer", want).inspect()
	}
}

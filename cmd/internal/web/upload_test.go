package web

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain/event"
)

const confirmClaims = "/imports/claims/confirm"

func (p *person) uploadClaims(text string, fields ...string) *page {
	p.o.t.Helper()
	return p.get("/imports/claims").submit("/imports/claims", append(fields, "file@claims.csv", text)...)
}

func (o *office) wantFigure(name, want string) {
	o.t.Helper()
	if o.figure(name) != want {
		o.t.Errorf("%s is %s, want %s", name, o.figure(name), want)
	}
}

func TestAnUploadIsRecordedOnceAndOnlyAsPreviewed(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	other := p.invite("other", access.Preparer)
	before := o.head()
	preview := p.uploadClaims(claims, "unit", "1000", "force", "on").want(200, "Rows to add: 1", "¥0 ¥7,000,000,000,000")
	_, values := preview.form(confirmClaims)
	values.Set("csrf", other.csrf().Get("csrf"))
	other.post(confirmClaims, values).want(409, "no longer held")
	if o.head() != before {
		t.Fatal("recorded before it was confirmed")
	}
	preview.submit(confirmClaims).want(200, "Added 1")
	preview.submit(confirmClaims).want(409, "no longer held")
	o.wantFigure("claims.net_paid", "7000000000000")

	p.get("/imports").click("Void").submit(fmt.Sprint("/void/", before+1)).want(400, "Fill this in").
		submit(fmt.Sprint("/void/", before+1), "reason", "Wrong unit").want(200, "(claims.csv) is voided", "Wrong unit")
	o.wantFigure("claims.net_paid", "0")
	p.get(fmt.Sprint("/figures?known_at=", before+2)).want(200, "as they were known at").click("Imports").lacks("Void")

	_, values = p.uploadClaims(claims).form(confirmClaims)
	p.post("/imports/claims/discard", values).follow().want(200, "was discarded")
	p.post(confirmClaims, values).want(409, "no longer held")

	preview = p.uploadClaims(claims)
	o.later.Add(int64(pendingTime + time.Second))
	preview.submit(confirmClaims).want(409, "no longer held")
	o.wantFigure("claims.net_paid", "0")
}

func TestAPreviewThatTheBooksHaveOvertakenIsShownAgain(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	preview := p.uploadClaims(claims)
	o.add(event.Claims, "other.csv", strings.Replace(claims, "C-1", "C-2", 1))
	preview = preview.submit(confirmClaims).want(200, "the books changed after your preview", "¥7,000,000,000 ¥14,000,000,000")
	o.wantFigure("claims.net_paid", "7000000000")
	p.get("/account").submit("/account/tokens") // an event that changes nothing previewed
	preview.submit(confirmClaims).want(200, "Added 1")
	o.wantFigure("claims.net_paid", "14000000000")
}

func TestConfirmingOnAnotherServer(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p, second := o.founder("founder"), serve(t, o.Books)
	here, there := t.TempDir(), t.TempDir()
	move := func(folder string) {
		t.Setenv("TMPDIR", folder)
		t.Setenv("TMP", folder)
	}
	move(here)
	preview := p.uploadClaims(claims)
	move(there)
	p.server = second
	preview.submit(confirmClaims).want(200, "Added 1")

	move(here)
	p.server = o.Server
	large := "effective,claim,line,kind,amount,remark\n"
	for i := 0; len(large) <= maxShelved; i++ {
		large += fmt.Sprintf("2024-11-01,L-%d,fire,payment,1,%s\n", i, strings.Repeat("x", 1<<19))
	}
	preview = p.uploadClaims(large).want(200, "Rows to add: 16")
	move(there)
	p.server = second
	preview.submit(confirmClaims).want(409, "only the server that received it", "Nothing was recorded")
	o.wantFigure("claims.net_paid", "7000000000")
	move(here)
	p.server = o.Server
	preview.submit(confirmClaims).want(200, "Added 16")
	if left := must(os.ReadDir(here)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}

	abandoned := filepath.Join(here, must(spool(strings.NewReader("x"))))
	for _, after := range []time.Duration{pendingTime / 2, 2 * pendingTime} {
		sweepSpooled(time.Now().Add(after))
		if _, err := os.Stat(abandoned); (err == nil) != (after < pendingTime) {
			t.Errorf("after %s: %v", after, err)
		}
	}
}

func TestFaultsAreGroupedAndTheFileCanBeReadAgain(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	p.get("/imports/claims").submit("/imports/claims").want(400, "Fill this in")
	file := "effective,claim,line,kind,amount\n"
	for i := range 40 {
		file += fmt.Sprintf("2024-10-01,C-%d,fire,payment,1.5\n", i)
	}
	refused := p.uploadClaims(file).want(422, "column amount faults: 40", "row 6:",
		"and 35 more like these, down to row 41", "“Unit of amounts”", "Using claims.csv").lacks("row 7:")
	if list := refused.click("Download the list of faults (CSV)").Body.String(); strings.Count(list, "\n") != 41 {
		t.Errorf("the list is\n%s", list)
	}
	refused.submit("/imports/claims", "map", "amount").want(400, "“amount” cannot be read", "Using claims.csv").
		submit("/imports/claims", "map", "", "unit", "1000").want(200, "Rows to add: 40").submit(confirmClaims)
	o.wantFigure("claims.net_paid", "60000")
}

func TestEveryKindsTemplateCanBeUploaded(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	for _, kind := range event.Kinds() {
		address := "/imports/" + string(kind)
		form := p.get(address)
		form.submit(address, "file@a.xlsx", form.click("Excel").Body.String()).want(200, "Check before recording").inspect()
	}
}

func TestTheFormOfFinancialsIsAnOrdinaryImport(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	o.add(event.Exposures, "exposures.csv", exposures)
	o.addRun("wind", 1)
	p := o.founder("founder")
	form := p.get("/financials").want(200, "Capital or foundation funds Missing")
	form.submit("/financials").want(422, "at least one value")
	before := o.head()
	form = form.submit("/financials", "unit", "1000000", "capital", "１５０，０００", "reserve_opening.fire", "30,000",
		"retained_earnings", "△1,200.5",
		"net_premiums_written.fire", "45000", "reserve_rate.fire", "3.8", "risk_asset", "=1+1").want(422, "Some entries need correcting")
	form.inspect()
	var faulted []string
	for _, input := range elements(form.root, "input") {
		if has(input, "aria-invalid") {
			faulted = append(faulted, attr(input, "name")+" "+attr(input, "value"))
		}
	}
	if got := strings.Join(faulted, ", "); got != "reserve_rate.fire 3.8, risk_asset =1+1" {
		t.Errorf("marked: %s", got)
	}
	preview := form.submit("/financials", "reserve_rate.fire", "3.8%", "risk_asset", "").want(200,
		"Rows to add: 5", "Million yen", "△1,200.5")
	preview = preview.click("Go back and change").submit("/financials", "risk_asset", "20000").want(200, "Rows to add: 6", "Million yen")
	preview.inspect()
	if o.head() != before {
		t.Fatal("recorded before it was confirmed")
	}
	form = preview.submit("/imports/financials/confirm").want(200, "Added 6", "150,000,000,000",
		"-¥1,200,500,000").lacks("Capital or foundation funds Missing")
	o.wantFigure("reserve.fire.opening", "30000000000")
	o.wantFigure("reserve.fire.provision", "1710000000") // 3.8% of 45 billion
	form.click("‹ Quarter before").want(200, "30,000,000,000").lacks("150,000,000,000")

	o.add(event.Financials, "later.csv", "effective,item,line,value\n2024-09-30,reserve_opening,fire,31000000000\n")
	form.submit("/financials", "reserve_opening.fire", "32000000000").submit("/imports/financials/confirm")
	o.wantFigure("reserve.fire.opening", "32000000000")
}

package web

import (
	"net/http"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain/event"
)

func TestTheRegistersAreSearchedAndLeadToOneAnother(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	o.add(event.Exposures, "more.csv", "effective,policy,line,prefecture,sum_insured\n2024-04-01,M-2,motor,愛知県,5000000\n")
	o.add(event.Disasters, "disasters.csv", "disaster,peril,occurred_at,name\nTY-1,wind_flood,2024-09-30 08:00,Autumn typhoon\n")
	o.add(event.Claims, "claims.csv", "effective,claim,line,kind,amount,policy,disaster\n"+
		"2024-10-01,C-1,fire,reserve,9000,F-1,TY-1\n2024-11-01,C-1,fire,payment,7000,F-1,TY-1\n2024-11-01,C-2,motor,payment,55,M-2,\n")
	p := o.founder("founder").invite("reader", access.Auditor)
	policies := p.get("/registers/policies?as_of="+baseDate).want(200, "Matches: 2", "800,005,000,000")
	policies.submit("/registers/policies", "prefecture", "aichi").want(200, "M-2", "Aichi").lacks("F-1").inspect()
	policies.submit("/registers/policies", "text", "nothing").want(200, "Matches: 0")
	claims := p.get("/registers/disasters?text=autumn&as_of="+baseDate).want(200, "TY-1", "7,000 - 2,000").lacks("Enter:").click("7,000")
	claims.want(200, "C-1 F-1 Fire TY-1 1 November 2024 7,000 - 2,000").lacks("C-2").click("F-1").want(200, "800,000,000,000")
	p.get("/registers/claims?as_of=2024-10-15").want(200, "- - 9,000")
	p.get("/registers/claims?page=999").want(http.StatusBadRequest, "Narrow the search").inspect()
}

func TestEachFormMakesAnOrdinaryImport(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	for _, c := range []struct {
		kind       event.Kind
		fields     []string
		understood string
	}{
		{event.Disasters, []string{"column.disaster", "EQ-1", "column.peril", "earthquake", "column.occurred_at", "2025-01-05T16:10",
			"column.name", `=A1, "big"`, "column.areas", "tokyo", "column.areas", "chiba"}, "Chiba, Tokyo"},
		{event.Estimates, []string{"column.effective", baseDate, "column.disaster", "EQ-1", "column.line", "fire",
			"column.amount", "1,200", "unit", "1000000"}, "¥1,200,000,000 (1.2 billion)"},
		{event.MarketEstimates, []string{"column.effective", baseDate, "column.disaster", "EQ-1", "column.amount", "900億"}, "(90 billion)"},
		{event.Treaties, []string{"column.treaty", "XL-1", "column.inception", "2024-04-01", "column.expiry", baseDate,
			"column.kind", "cat_xl",
			"column.perils", "wind", "column.perils", "earthquake", "column.attachment", "200億", "column.limit", "300億"}, "(20 billion)"},
		{event.Reinsurers, []string{"column.treaty", "XL-1", "column.reinsurer", "Sample Re", "column.share", "100%"}, "Sample Re"},
		{event.Retrocessions, []string{"column.effective", "2024-04-01", "column.basis", "event", "column.from", "0", "column.to", "1000億",
			"column.insurers_share", "50%"}, "(100 billion)"},
	} {
		form, before := "/enter/"+string(c.kind), o.head()
		blank := p.get(form)
		blank.inspect()
		preview := blank.submit(form, c.fields...).want(200, "Rows to add: 1", c.understood)
		preview.inspect()
		if o.head() != before {
			t.Errorf("%s was recorded before it was confirmed", c.kind)
		}
		preview.click(preview.p.say("pages.go_back")).holds(form, c.fields[:6]...)
		preview.submit("/imports/"+string(c.kind)+"/confirm").want(200, "Added 1", "Matches: 1")
	}
	p.get("/registers/disasters").want(200, `=A1, "big"`, "5 January 2025, 16:10 JST")
	p.get("/registers/treaties?as_of="+baseDate).want(200, "XL-1", "In force 100% 20,000,000,000 30,000,000,000")
	p.get("/enter/claims").want(http.StatusNotFound)
}

func (*person) say(code string) string { return must(writerIn("en").say(code)) }

func TestAFormShowsTheImportsFaultsAtTheirFieldsAndOutlivesTheSession(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	const form = "/enter/treaties"
	p := o.founder("founder")
	refused := p.get(form).submit(form, "column.treaty", "QS", "column.inception", "2024-04-01", "column.expiry", baseDate,
		"column.kind", "quota_share", "column.share", "20%", "column.franchise", "much").want(http.StatusUnprocessableEntity)
	refused.inspect()
	for _, input := range elements(refused.root, "input") {
		if has(input, "aria-invalid") != (attr(input, "name") == "column.franchise") {
			t.Errorf("the fault is misplaced at %s: %s", attr(input, "name"), refused.text())
		}
	}
	o.later.Store(int64(3 * time.Hour))
	refused.submit(form).submit("/sign-in", "user", "founder", "password", password).
		holds(form, "column.treaty", "QS", "column.kind", "quota_share", "column.franchise", "much")
}

package web

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain/event"
)

func TestImplausibleAmountsAreAcceptedByTickingEachAndGivingAReason(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	o.add(event.Financials, "slips.csv", "effective,item,value\n2025-03-31,risk_asset,20000\n2024-12-31,risk_assumed_interest,500000\n")
	p := o.founder("founder")
	dashboard := p.get("/?as_of="+baseDate).want(200, "Findings that stop a filing (2)", "risk_asset", "Solvency margin ratio").text()
	if strings.Index(dashboard, "risk_asset") > strings.Index(dashboard, "Solvency margin ratio") {
		t.Error("the dashboard shows the ratio before the finding that undoes it")
	}

	const reason, offer = "Assets are <b>all</b> on deposit", "tick them and give the reason"
	compliance := p.invite("compliance", access.Approver)
	before := o.head()
	form := p.get("/filings").lacks(offer).submit("/filings", "as_of", baseDate).want(422, offer, "¥20,000").lacks("--accept")
	form.inspect()
	form = form.submit("/filings", "accept", "check.jump", "reason", reason).want(422, offer)
	if _, kept := form.form("/filings"); kept.Get("accept") != "check.jump" || kept.Get("reason") != reason {
		t.Errorf("the refused form holds %v", kept)
	}
	form.submit("/filings", "accept", "check.jump", "accept", "check.absurd", "reason", "").want(400, offer)
	if o.head() != before {
		t.Error("a refused draft was recorded")
	}
	form.submit("/filings", "accept", "check.jump", "accept", "check.absurd").
		want(200, "accepted by the preparer (2)", "founder gave this reason: "+reason)

	approver := compliance.get(draft)
	if approval, _ := approver.form(draft + "/approve"); !strings.Contains(textOf(approval), reason) {
		t.Errorf("the approver is not shown what was accepted: %s", textOf(approval))
	}
	approver.approve("Seen").want(200, "published", reason)
}

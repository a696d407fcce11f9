package web

import (
	"testing"

	"github.com/isewan/isewan/domain/event"
)

const layerColumns = "treaty,inception,expiry,kind,perils,attachment,limit,reinstatements,premium\n"

func TestTheReinsurancePageLeadsToTheRows(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	p.get("/reinsurance").want(200, "No treaty is in force")

	o.add(event.Treaties, "tower.csv", layerColumns+"<b>XL,2024-04-01,2025-03-31,cat_xl,wind_flood,100億円,200億円,1,20億円\n")
	o.add(event.Reinsurers, "panel.csv", "treaty,reinsurer,share,rating\n<b>XL,North Re,70%,AA-\n<b>XL,South Re,30%,A\n")
	o.add(event.Disasters, "typhoon.csv", "disaster,peril,occurred_at\nTY,wind_flood,2024-09-04\n")
	o.add(event.Claims, "storm.csv", "effective,claim,line,kind,amount,disaster\n2024-10-01,T-1,fire,payment,23400000000,TY\n")
	// The layer pays 13,400 of its 40,000 million yen, and restoring 67% of its limit costs 1,340.
	shown := p.get("/reinsurance").
		want(200, "<b>XL: 100% of 20,000 xs 10,000", "26,600 left of 40,000", "1,340", "North Re (AA-)", "70.0%", "have no renewal")
	shown.inspect()
	shown.click("9,380").want(200, "panel.csv").click("Share of payments (<b>XL)").
		click("Open every level").want(200, "tower.csv")
	p.get("/explain?as_of=2025-03-31&figure=cession.<b>XL/TY.subject_paid").want(200, "storm.csv", "T-1")
}

func TestWhatIfInThePages(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	o.addRun("wind", 1)
	form := o.founder("founder").get("/reinsurance").click("Try another programme")
	head := o.head()
	form = form.submit("/whatif").want(400, "Fill this in")
	form = form.submit("/whatif", "treaties@bad.csv", layerColumns+"XL,soon,2026-03-31,cat_xl,wind_flood,1,1,,\n").want(422, "soon")
	form = form.submit("/whatif", "treaties@next.csv", layerColumns+"XL,2025-04-01,2026-03-31,cat_xl,wind_flood,100億円,300億円,,\n").
		want(200, "Nothing was recorded", "51,000", "21,000", "-30,000", "next.csv")
	form.inspect()
	form.submit("/whatif", "yen", "on").want(200, "21,000,000,000")
	if o.head() != head {
		t.Error("something was recorded")
	}
}

package web

import (
	"bytes"
	"testing"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain/event"
)

func TestDifferencesAreChosenFromListsAndShownInMillionsWithAWaterfall(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	p.get("/filings").submit("/filings")
	o.add(event.Financials, "more.csv", "effective,item,value\n2025-03-31,capital,162345678901\n")
	form := p.get("/diff").want(200, "Filing 2025-03-31-1", "31 December 2024, as the books stand now")
	moved := form.submit("/diff", "from", baseDate+"-1", "to", baseDate).holds("/diff", "from", baseDate+"-1").
		want(200, "Amounts in million yen", "150,000 162,345 +12,345")
	moved.inspect()
	if len(elements(moved.root, "svg")) == 0 {
		t.Error("there is no waterfall")
	}
	capital := moved.click("Capital or foundation funds").want(200, "Million yen From 150,000", "more.csv")
	capital.click(p.say("pages.in_yen")).want(200, "+12,345,678,901")
	form.submit("/diff", "from_other", baseDate+"@2025-05-20 10:00").want(200, "31 March 2025, as known at 20 May 2025 10:00").
		holds("/diff", "from", baseDate+"@2025-05-20 10:00", "from_other", "")
	form.submit("/diff", "to_other", "soon").want(400).holds("/diff", "to_other", "soon")
}

func TestTheBackupFromThePageIsWhole(t *testing.T) {
	got := newOffice(t, "Sample Fire").stock().founder("founder").get("/backup").submit("/backup").Body.Bytes()
	if err := audit.CheckBackup(archive.File{Content: bytes.NewReader(got), Size: int64(len(got))}); err != nil {
		t.Error(err)
	}
}

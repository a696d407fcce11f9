package web

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/isewan/isewan/cmd/internal/access"
)

const (
	mapClaims = "/imports/claims/map"
	// ownExtract has no header or code that the reader knows.
	ownExtract = "Monthly list,,,,\nDay,Case,Class,Side,Sum\n2025-01-10,C-1,11,A,900\n2025-01-11,C-1,11,B,200\n2025-01-12,C-2,<b>,X,50\n"
)

func TestAFileIsMappedWithListsAndTheMappingIsOfferedNextTime(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	g := p.uploadClaims(ownExtract).click("Map columns and codes").want(200, "Day Case Class Side Sum", "2025-01-11 C-1 11 B 200")
	g.submit(mapClaims, "header:0", "claim", "header:1", "claim").want(400, "Another column was given this meaning")
	g = g.submit(mapClaims, "header:0", "effective", "header:1", "claim", "header:2", "line", "header:3", roleMarks, "header:4", "amount",
		"set:kind", "payment", "unit", "1000", "preview", "on").want(200, "need a meaning: 2", "11 2 ¥1,100,000", "<b> 1 ¥50,000")
	g.inspect()
	stale := g.submit(mapClaims, "code:line:11", "fire", "mark:3:X", markSkip, "preview", "on").want(200, "Rows to add: 2", "¥1,100,000")
	preview := stale.click("Go back and change").submit(mapClaims, "mark:3:B", markNegate, "save_mapping", "own", "preview", "on").
		want(200, "would be saved as version 1", "¥700,000")
	stale.submit(confirmClaims).want(409, "no longer held")
	preview.submit(confirmClaims).want(200, "Saved the mapping own, version 1", "mapping own@1")
	o.wantFigure("claims.net_paid", "700000")

	next := strings.ReplaceAll(ownExtract, "C-1", "C-3")
	p.uploadClaims(next).click("Read by the mapping own").submit(confirmClaims).want(200, "Read by the mapping own, version 1")
	o.wantFigure("claims.net_paid", "1400000")

	motor := strings.ReplaceAll(ownExtract, "C-1,11", "C-4,21")
	p.uploadClaims(motor, "mapping", "own").click("Map columns and codes").submit(mapClaims, "code:line:21", "motor", "preview", "on").
		submit(confirmClaims).want(200, "Saved the mapping own, version 2")
	o.wantFigure("claims.line.motor.net_paid", "700000")
	p.get("/mappings").want(200, "values › line › 21: (not set) → motor").inspect()
}

func TestABranchNumberIsJoinedToItsClaimInThePages(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	const file = "計上日,事故番号,枝番,種目,区分,金額\n5070110,C-1,1,火災,備金,900\n5070111,C-1,2,火災,備金,200\n"
	g := o.founder("founder").uploadClaims(file).click("Map columns and codes").
		submit(mapClaims, "header:2", roleJoined+"claim", "date_form", "gyymmdd", "scale:amount", "1000").want(200, "can be read")
	g = g.submit(mapClaims, "header:2", roleIgnored).submit(mapClaims, "header:2", roleJoined+"claim")
	g.submit(mapClaims, "preview", "on").submit(confirmClaims).want(200, "Added 2")
	o.wantFigure("claims.outstanding", "1100000")
}

func TestInChromiumATrialBalanceIsMappedByKeyboard(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	c := openChromium(t, o.Server)
	o.founder("admin").invite("preparer", access.Preparer)
	const ledger = "合計残高試算表（単位：千円）\n科目コード,勘定科目,残高\n1110,現金及び預金,130\n3110,資本金,2000\n3120,資本剰余金,500\n3900,自己株式,40\n"
	path := filepath.Join(t.TempDir(), "試算表.csv")
	if err := os.WriteFile(path, []byte(ledger), 0o600); err != nil {
		t.Fatal(err)
	}
	// A list that has the focus takes the first choice that begins with what is typed.
	keys := func(name, typed string) {
		c.do(chromedp.Focus(css(`[name="`+name+`"]`)), chromedp.KeyEvent(typed))
	}
	c.signIn("preparer", "en")
	c.load(chromedp.Navigate(c.site + "/imports/financials"))
	c.do(chromedp.SetUploadFiles(css("#file"), []string{path}))
	c.click("#map-first")
	keys("header:0", "item"+kb.Tab+"account")
	keys("effective", "03312025")
	c.load(chromedp.Focus(css("#apply")), chromedp.KeyEvent(kb.Enter))
	c.see("need a meaning: 4", "3120 資本剰余金 1 ¥500,000")
	keys("code:item:3110", "Capital"+kb.Tab+kb.Tab+kb.Tab+"Capital"+kb.Tab+kb.Tab+kb.Tab+"Capital"+kb.Tab+kb.Tab+"Sub"+kb.Tab+" ")
	keys("save_mapping", "ledger")
	c.load(chromedp.KeyEvent(kb.Tab + kb.Tab + kb.Enter))
	c.see("Accounts left out", "¥130,000")
	c.click("#confirm")
	c.load(chromedp.Navigate(c.site + "/explain?figure=input.capital&as_of=2025-03-31&lang=ja"))
	c.see("2,460,000円", "3120 資本剰余金 500,000円", "マッピング ledger@1")
}

package web

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// tabTo presses Tab until an element has the focus, so that whatever a test does there can be done by keyboard.
func (c *chromium) tabTo(selector string) {
	c.t.Helper()
	if c.eval("document.activeElement == document.body && !location.hash") == "true" {
		c.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter)) // the link that skips the menu
	}
	for range 120 {
		if c.eval("document.activeElement.matches(`"+selector+"`)") == "true" {
			return
		}
		c.do(chromedp.KeyEvent(kb.Tab))
	}
	c.t.Fatalf("Tab does not reach %s: %s", selector, c.eval("document.body.innerText"))
}

func (c *chromium) press(selector string) {
	c.t.Helper()
	c.tabTo(selector)
	c.load(chromedp.KeyEvent(kb.Enter))
}

func (c *chromium) typeIn(selector, text string) {
	c.t.Helper()
	c.tabTo(selector)
	c.do(chromedp.KeyEvent(text))
}

// approve ticks each finding of the draft on the page, gives a reason and confirms.
func (c *chromium) approve(reason string) {
	c.t.Helper()
	for c.eval("!!document.querySelector('[name=seen]:not(:checked)')") == "true" {
		c.typeIn("[name=seen]:not(:checked)", " ")
	}
	c.typeIn("#acknowledge", reason)
	c.load(chromedp.KeyEvent(kb.Enter))
	c.press("#publish")
}

// The officer works in one language and the other two in the other, by keyboard alone. ISEWAN_CLOSE_LANGS=en,ja turns that round.
func TestInChromiumThreeUsersCloseAQuarterByKeyboard(t *testing.T) {
	officer, others := "ja", "en"
	if first, second, ok := strings.Cut(os.Getenv("ISEWAN_CLOSE_LANGS"), ","); ok {
		officer, others = first, second
	}
	o := newOffice(t, "見本火災").stock()
	c := openChromium(t, o.Server)
	admin := o.founder("operations")
	admin.invite("officer", access.Preparer)
	admin.invite("fellow", access.Actuary)
	admin.invite("director", access.Approver)
	admin.get("/close").submit("/close/steps", "actuary_signs", "on", "steps_reason", "The board's policy").want(200, "steps are saved")
	o.add(event.Claims, "claims.csv", claims)
	must(filings.CloseQuarters(access.Asserted(t.Context(), "scheduler", domain.English), o.Books, filings.CloseRequest{}))
	id := domain.Text("filing", baseDate+"-1")
	said := func(lang string, code domain.Code, args ...domain.Arg) string {
		return writerIn(domain.Lang(lang)).Say(code, append(args, id)...)
	}

	c.signIn("officer", officer)
	c.press(`#tasks a[href^="/close"]`)
	c.press("#none-disasters")
	c.see(said(officer, "checklist.status.none"))
	c.press(`main a[href="` + draft + `"]`)
	c.press("#submit-draft")
	c.see(said(officer, "control.submit_done"))
	c.click(".who button")

	c.signIn("fellow", others)
	c.press("#tasks a")
	c.typeIn("#opinion", "Sound")
	c.typeIn("#reviewed", " ")
	c.press("#sign")
	c.click(".who button")

	c.signIn("director", others)
	c.press("#tasks a")
	c.approve("Read with the actuary")
	c.see(said(others, "pages.approved"), "officer", "fellow", "Sound")
	c.click(".who button")

	c.signIn("officer", officer)
	c.press(`#tasks a[href="` + draft + `"]`)
	c.press("#lodge")
	c.see(said(officer, "review.lodge_again"))
	c.press(`main a[href$="#lock"]`)
	c.press("#set-lock")
	late := filepath.Join(t.TempDir(), "late.csv")
	must(0, os.WriteFile(late, []byte(strings.Replace(claims, "C-1", "C-2", 1)), 0o600))
	c.load(chromedp.Navigate(c.site + "/imports/claims"))
	c.do(chromedp.SetUploadFiles(css("#file"), []string{late}))
	c.click("#check")
	c.see(baseDate+"-1", said(officer, "lock.would_refuse"))
	if offered := c.eval("!!document.querySelector('#confirm')"); offered != "false" {
		t.Error("a locked quarter's import is offered")
	}
}

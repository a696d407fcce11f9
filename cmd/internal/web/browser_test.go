package web

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"golang.org/x/text/encoding/japanese"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/server"
)

// chromium is a real browser on a running server.
type chromium struct {
	t    *testing.T
	ctx  context.Context
	site string
}

type css = chromedp.CSS

func openChromium(t *testing.T, s *server.Server) *chromium {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("there is no chromium on PATH")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 8*time.Minute)
	stopped := make(chan error, 1)
	go func() { stopped <- s.Run(ctx) }()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-sync", true), chromedp.WSURLReadTimeout(2*time.Minute))
	allocated, release := chromedp.NewExecAllocator(ctx, options...)
	tab, closeTab := chromedp.NewContext(allocated)
	t.Cleanup(func() {
		closeTab()
		release()
		cancel()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	c := &chromium{t, tab, s.URL}
	if err := chromedp.Do(tab); err != nil {
		t.Fatal(err)
	}
	return c
}

// do takes some steps. An element that never appears ends the test, with the page's text.
func (c *chromium) do(steps ...chromedp.Action[chromedp.Void]) {
	c.t.Helper()
	ctx, cancel := context.WithTimeout(c.ctx, time.Minute)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		c.t.Fatalf("%v, on this page:\n%s", err, c.eval("document.body.innerText"))
	}
}

// load takes steps that lead to another page, and waits for it.
func (c *chromium) load(steps ...chromedp.Action[chromedp.Void]) {
	c.t.Helper()
	ctx, cancel := context.WithTimeout(c.ctx, time.Minute)
	defer cancel()
	if _, err := chromedp.RunResponse(ctx, steps...); err != nil {
		c.t.Fatalf("%v, on this page:\n%s", err, c.eval("document.body.innerText"))
	}
}

func (c *chromium) eval(script string) string {
	return must(chromedp.Run(c.ctx, chromedp.Evaluate[string]("String("+script+")")))
}

func (c *chromium) click(selector css) { c.t.Helper(); c.load(chromedp.Click(selector)) }

func (c *chromium) see(texts ...string) {
	c.t.Helper()
	shown := strings.Join(strings.Fields(c.eval("document.body.innerText")), " ")
	for _, text := range texts {
		if !strings.Contains(shown, text) {
			c.t.Fatalf("no %q in: %s", text, shown)
		}
	}
}

func (c *chromium) signIn(name, lang string) {
	c.load(chromedp.Navigate(c.site + "/sign-in?lang=" + lang))
	c.load(chromedp.SendKeys(css("#user"), name), chromedp.SendKeys(css("#password"), password+kb.Enter))
}

func TestInChromiumOneUserPreparesAnotherApprovesAndAnAuditorFindsTheRow(t *testing.T) {
	o := newOffice(t, "見本<b>火災</b>").stock()
	c := openChromium(t, o.Server)
	admin := o.founder("admin")
	for _, role := range []access.Role{access.Preparer, access.Approver, access.Auditor} {
		admin.invite(string(role), role)
	}
	// ①, ㈱ and 髙 are in CP932 but not in plain Shift_JIS, and 表 ends in the byte of a backslash.
	const file = "保険金支払一覧表（単位：千円）\r\n計上日,事故番号,種目,区分,金額\r\n令和6年9月2日,事故①,火災,支払,\"1,200\"\r\n2024/10/15,㈱髙表-7,火災,支払,\"34,000\"\r\n"
	path := filepath.Join(t.TempDir(), "保険金.csv")
	if err := os.WriteFile(path, must(japanese.ShiftJIS.NewEncoder().Bytes([]byte(file))), 0o600); err != nil {
		t.Fatal(err)
	}

	c.signIn("preparer", "ja")
	c.see("見本<b>火災</b>", "最初の報告書までの手順")
	c.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	if focused := c.eval("document.activeElement.id"); focused != "main" {
		t.Errorf("the skip link leads to %q", focused)
	}
	c.click(`main a[href="/imports/claims"]`)
	c.do(chromedp.SetUploadFiles(css("#file"), []string{path}))
	c.click("#check")
	c.see("保険金.csv", "CP932", "2行を追加します", "35,200,000円")
	c.click("#confirm")
	c.click(`nav a[href="/filings"]`)
	c.click("#prepare button")
	c.see("報告書案 2025-03-31-1 を作成しました", "別の人の承認が必要です")
	c.click(".who button")

	c.signIn("approver", "ja")
	c.click(`main a[href="` + draft + `"]`)
	c.approve("Warnings read")
	c.see("報告書 2025-03-31-1 を承認しました", "approver", "Warnings read")
	c.click(".who button")

	c.do(chromedp.EmulateViewport(375, 700))
	c.signIn("auditor", "en")
	for _, selector := range []css{
		`nav a[href="/filings"]`, `main a[href="` + draft + `"]`, `.tiles a[href*="figure=reserve.total"]`, `main a[href*="tree=on"]`,
		`.tree a[href*="figure=claims.line.fire.net_paid"]`, `.input-rows tr:last-child a`,
	} {
		c.click(selector)
		if width := c.eval("document.documentElement.scrollWidth <= 375"); width != "true" {
			t.Errorf("%s is wider than a small screen", c.eval("location"))
		}
	}
	c.see("row 4", "claim ㈱髙表-7", "amount 34000000", "保険金.csv CP932", "preparer")
	const styledLocally = `performance.getEntriesByType("resource").every(r => r.name.startsWith(location.origin)) &&
		getComputedStyle(document.querySelector(".bar")).display`
	if got := c.eval(styledLocally); got != "flex" {
		t.Errorf("the style sheet was not applied, or something came from outside: %s", got)
	}
}

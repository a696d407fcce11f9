package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/demo"
	"github.com/isewan/isewan/cmd/internal/schedule"
	"github.com/isewan/isewan/cmd/internal/timestamp/tsatest"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/cmd/internal/verifier/bundletest"
	"github.com/isewan/isewan/domain/event"
)

// auditor has the offline page open in Chromium, from a file address.
type auditor struct {
	*testing.T
	tab    context.Context
	folder string
}

func openPage(t *testing.T) *auditor {
	path, err := exec.LookPath("chromium")
	if err != nil || os.Getenv("ISEWAN_TEST_BUILDS") == "" {
		t.Skip("needs chromium on PATH, and ISEWAN_TEST_BUILDS=1")
	}
	t.Chdir("../../..")
	a := &auditor{T: t, folder: t.TempDir()}
	bookstest.Check(t, release("v9.8.7", nil, a.folder))
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.WSURLReadTimeout(2*time.Minute))
	allocated, release := chromedp.NewExecAllocator(context.Background(), options...)
	tab, closeTab := chromedp.NewContext(allocated)
	t.Cleanup(func() {
		closeTab()
		release()
	})
	a.tab = tab
	bookstest.Check(t, chromedp.Do(tab, chromedp.Navigate("file://"+filepath.Join(a.folder, "isewan-v9.8.7-verify.html"))))
	a.run(`document.documentElement.lang = "en";
		$("bar").style.display = "none"; // without a GPU, drawing it takes processor time from the check
		window.refused = [];
		addEventListener("securitypolicyviolation", (e) => refused.push(e.effectiveDirective));
		window.saved = [];
		const address = URL.createObjectURL;
		URL.createObjectURL = (blob) => (blob.text().then((text) => (saved[0] = text)), address(blob));
		HTMLAnchorElement.prototype.click = () => {}`)
	return a
}

func (a *auditor) run(script string) string {
	a.Helper()
	got, err := chromedp.Run(a.tab, chromedp.Evaluate[string]("String((() => {"+script+"})())"))
	bookstest.Check(a, err)
	return got
}

func (a *auditor) await(condition string) {
	a.Helper()
	for end := time.Now().Add(6 * time.Minute); a.run("return Boolean("+condition+")") != "true"; time.Sleep(150 * time.Millisecond) {
		if time.Now().After(end) || a.run(`return $("stopped").hidden`) != "true" {
			a.Fatalf("waited for %s, on this page:\n%s", condition, a.run("return document.body.innerText"))
		}
	}
}

func (a *auditor) choose(id string, content []byte) {
	path := filepath.Join(a.TempDir(), id+".zip")
	bookstest.Check(a, os.WriteFile(path, content, 0o600))
	bookstest.Check(a, chromedp.Do(a.tab, chromedp.SetUploadFiles(chromedp.CSS("#"+id), []string{path})))
}

// check fills in the form, and expects a verdict.
func (a *auditor) check(c bundletest.Altered, verdict string) {
	a.Helper()
	a.run(`$("given").reset()`)
	a.choose("bundle", c.Bundle)
	if c.Options.TSACA != "" {
		a.choose("authority", []byte(c.Options.TSACA))
	}
	a.run(fmt.Sprintf(`$("key").value = %q; $("size").value = %d || ""; $("root").value = %q; $("models").checked = %t; $("check").click()`,
		c.Options.Key, c.Options.Size, c.Options.Root, c.Options.Models))
	a.await(`!$("outcome").hidden && $("working").hidden`)
	if got := a.run(`return $("outcome").className + " " + $("outcome").innerText`); !strings.HasPrefix(got, "box "+verdict) ||
		!strings.Contains(got, c.Cause) || strings.Contains(got, "--") {
		a.Errorf("%s: want %s and %q, but got:\n%s", c.Name, verdict, c.Cause, got)
	}
	if walk := a.run(`return $("walk").hidden`); verdict == "failed" && walk != "true" {
		a.Errorf("%s: its figures are offered", c.Name)
	}
}

// follow clicks the first link in the walk that has a text, and expects another text.
func (a *auditor) follow(text, then string) {
	a.Helper()
	a.run(fmt.Sprintf(`[...document.querySelectorAll("#walk :is(td, li) > .link, #walk p > .link")].
		find((l) => l.parentNode.innerText.includes(%q)).click()`, text))
	a.await(`$("working").hidden`)
	if got := a.run(`return $("walk").innerText`); !strings.Contains(got, then) {
		a.Fatalf("after %q there is no %q in:\n%s", text, then, got)
	}
}

func TestTheOfflinePageInChromium(t *testing.T) {
	a := openPage(t)
	a.checkDemo()
	released, err := os.ReadFile("cmd/isewan/testdata/format-1/bundle.zip")
	bookstest.Check(t, err)
	a.check(bundletest.Altered{Name: "format 1", Bundle: released, Cause: "figures were derived again"}, "qualified")

	b, id := bundletest.Published(t)
	bundle, key := bundletest.Of(t, b, id)
	for _, altered := range bundletest.Alterations(t, bundle, key, id) {
		a.check(altered, "failed")
	}
	a.checkStamps(b, id, bundle)
	a.checkSealed()
}

func (a *auditor) checkDemo() {
	config := books.Config{Location: a.TempDir()}
	built, err := demo.Build(bookstest.As(a, "auditor"), config)
	bookstest.Check(a, err)
	b, err := books.Open(a.Context(), config)
	bookstest.Check(a, err)
	defer b.Close()
	bundle, key := bundletest.Of(a, b, built.Filings[len(built.Filings)-1].Filing)
	earlier, err := b.Log().HeadAt(a.Context(), built.Filings[0].KnownAt)
	bookstest.Check(a, err)
	options := verifier.Options{Key: key, Size: earlier.Size, Root: earlier.Root.String()}
	a.check(bundletest.Altered{Name: "the demo", Bundle: bundle, Options: options, Cause: "to the same bytes"}, "passed")

	a.run(`$("save").click()`)
	a.await(fmt.Sprintf(`saved[0]?.includes("%x") && saved[0].includes("v9.8.7")`, sha256.Sum256(bundle)))
	a.await(`["-ja.pdf has SHA-256", "on whose closing balances", "70-year wind"].every((text) => saved[0].includes(text))`)
	a.follow("claims.line.fire.net_paid", "claims-2026-09-30.csv")
	a.follow("claims-2026-09-30.csv", "row 2")
	a.run(`$("sample-seed").value = "1"; $("sample").requestSubmit()`)
	a.await(`saved[0].includes("Units drawn")`)
	a.run(`$("language").click()`)
	a.await(`$("working").hidden && $("headline").innerText.includes("合格") && $("tree").innerText.includes("行")`)
	a.run(`$("language").click()`)
	a.await(`$("working").hidden`)
	a.run(`$("trail").firstChild.click()`)
	a.await(`$("working").hidden`)
	a.follow("fy2025.reserve.fire.closing", "Published in filing")
	a.follow("Published in filing", "Figures 2026-03-31-")
}

func (a *auditor) checkStamps(b *books.Books, id event.FilingID, unstamped []byte) {
	if _, err := exec.LookPath("openssl"); err != nil {
		a.Log("there is no openssl on PATH, so time-stamps are not tested")
		return
	}
	tsa := tsatest.Start(a)
	authority, err := schedule.ParseAuthority(tsa.URL)
	bookstest.Check(a, err)
	stamper := schedule.Stamper{Books: b, Authority: authority, Log: slog.New(slog.DiscardHandler)}
	bookstest.Check(a, stamper.Tick(bookstest.As(a, "timestamps")))
	bundle, key := bundletest.Of(a, b, id)
	trusting, other := verifier.Options{Key: key, TSACA: tsa.CA}, verifier.Options{TSACA: tsatest.Start(a).CA}
	// The clock of these books stands in the past.
	a.check(bundletest.Altered{Name: "late", Bundle: bundle, Options: trusting, Cause: "its time-stamp is late"}, "qualified")
	a.check(bundletest.Altered{Name: "untrusted", Bundle: bundle, Options: other, Cause: "only from CN=sample-tsa"}, "failed")
	a.check(bundletest.Altered{Name: "unstamped", Bundle: unstamped, Options: trusting, Cause: "has no time-stamp"}, "failed")
}

// checkSealed shows that the page has asked for nothing, and that neither it nor a worker could reach a server of the test's own.
func (a *auditor) checkSealed() {
	const loaded = `performance.getEntriesByType("resource").map((r) => r.name).filter((name) => !name.startsWith("blob:"))`
	if got := a.run("return refused.concat(" + loaded + ")"); got != "" {
		a.Errorf("the page asked for %s", got)
	}
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	a.run(fmt.Sprintf(`const to = %q;
		const attempt = "fetch(" + JSON.stringify(to) + ", {mode: 'no-cors'}).then(() => 'sent', () => 'refused').then(postMessage)";
		new Worker(URL.createObjectURL(new Blob([attempt]))).onmessage = ({ data }) => (window.fromWorker = data);
		fetch(to, { mode: "no-cors" }).catch(() => {});
		new Image().src = to;
		document.body.append(element("script", { src: to }), element("iframe", { src: to }))`, server.URL))
	a.await(`refused.length >= 4 && window.fromWorker`)
	if got := a.run("return fromWorker"); got != "refused" || requests.Load() > 0 {
		a.Errorf("a worker's request was %s, and %d arrived", got, requests.Load())
	}
}

package web

import (
	"io/fs"
	"regexp"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/isewan/isewan/templates"
)

func TestTheStyleSheetAndTheScriptNameNoOtherSite(t *testing.T) {
	outside := regexp.MustCompile(`https?:|url\(|@import|["'(]//`)
	for _, name := range []string{"static/isewan.css", "static/isewan.js"} {
		if found := outside.Find(must(fs.ReadFile(templates.Pages, name))); found != nil {
			t.Errorf("%s has %s", name, found)
		}
	}
}

func TestInChromiumASecondClickIsIgnoredAndAnAmountIsSaidBack(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	c := openChromium(t, o.Server)
	o.founder("founder")
	c.signIn("founder", "ja")

	// This form has a field named "method". An event that is only dispatched sends nothing.
	c.load(chromedp.Navigate(c.site + "/models/windflood"))
	const twice = `[1, 2].map(() => document.querySelector("main form")
		.dispatchEvent(new Event("submit", {bubbles: true, cancelable: true})))`
	if got := c.eval(twice); got != "true,false" {
		t.Errorf("two submissions went through as %s", got)
	}

	c.load(chromedp.Navigate(c.site + "/financials"))
	c.do(chromedp.SendKeys(css("#capital"), "150000000000"), chromedp.WaitVisible(css("#capital-about:not(:empty)")))
	c.do(chromedp.SendKeys(css("#retained_earnings"), "x\t"), chromedp.WaitVisible(css("#retained_earnings[aria-invalid]")))
	c.see("150,000,000,000円（1,500億円）")
}

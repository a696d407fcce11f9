package web

import (
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain/event"
)

// markup would make an element, or an attribute, wherever it was not escaped.
const markup = `<blink>&amp;'" onx=`

var (
	numbers = regexp.MustCompile(`\d+`)
	// unworded finds a placeholder, a code, a Go value or a command where there should be words.
	unworded = regexp.MustCompile(`\{[a-z_]+\}|\b(pages|field|onpage)\.[a-z]|<nil>|%!|isewan [a-z]+ | --[a-z]`)
)

// inspect checks what must hold for every page.
func (g *page) inspect() {
	t := g.p.o.t
	t.Helper()
	ids, labelled := map[string]bool{}, map[string]bool{}
	for _, n := range elements(g.root) {
		if id := attr(n, "id"); id != "" && ids[id] {
			t.Errorf("%s: the id %s is repeated", g.address, id)
		}
		ids[attr(n, "id")], labelled[attr(n, "for")] = true, true
		if n.Data == "blink" || n.Data == "style" || n.Data == "script" && n.FirstChild != nil ||
			slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == "style" || strings.HasPrefix(a.Key, "on") }) {
			t.Errorf("%s: markup came alive, or breaks the content security policy: <%s %v>", g.address, n.Data, n.Attr)
		}
	}
	for _, n := range elements(g.root) {
		control := slices.Contains([]string{"input", "select", "textarea"}, n.Data) && attr(n, "type") != "hidden"
		if control && !has(n, "aria-label") && (!has(n, "id") || !labelled[attr(n, "id")]) {
			t.Errorf("%s: %s has no label", g.address, attr(n, "name"))
		}
		if about := attr(n, "aria-describedby"); !ids[about] {
			t.Errorf("%s: nothing has the id %s", g.address, about)
		}
		for _, name := range []string{"href", "src", "action"} {
			if to := attr(n, name); has(n, name) && local(to) != to && !ids[strings.TrimPrefix(to, "#")] {
				t.Errorf("%s: %q leads outside, or nowhere", g.address, to)
			}
		}
	}
	g.inspectJapanese()
	g.inspectDates()
	if found := unworded.FindString(g.text()); found != "" {
		t.Errorf("%s shows %q", g.address, found)
	}
	if len(elements(g.root, "h1")) != 1 || attr(elements(g.root, "a")[0], "href") != "#main" {
		t.Errorf("%s lacks its one heading, or its skip link", g.address)
	}
}

// crawl follows a few links of each shape from the dashboard, and returns the text of the pages by path.
func (p *person) crawl(lang string, more ...string) map[string]string {
	texts := map[string]string{}
	seen := map[string]bool{}
	ofShape := map[string]int{}
	for queue := append([]string{"/?lang=" + lang}, more...); len(queue) > 0; queue = queue[1:] {
		got := p.get(queue[0])
		if got.Code != 200 {
			p.o.t.Errorf("%s: %d %.600s", queue[0], got.Code, got.text())
		}
		if got.root.FirstChild == nil {
			continue
		}
		got.inspect()
		texts[numbers.ReplaceAllString(must(url.Parse(got.address)).Path, "0")] += got.text()
		for _, a := range elements(got.root, "a") {
			to := must(url.Parse(attr(a, "href")))
			to.Fragment = ""
			query := to.Query()
			query.Del("as_of")
			query.Del("known_at")
			shape := fmt.Sprint(numbers.ReplaceAllString(to.Path, "0"), slices.Sorted(maps.Keys(query)))
			wanted := ofShape[shape] < 2 && (ofShape[shape] == 0 || strings.Contains(to.Path, "-"))
			if wanted && to.Path != "" && !query.Has("lang") && !seen[to.String()] {
				seen[to.String()] = true
				ofShape[shape]++
				queue = append(queue, to.String())
			}
		}
	}
	return texts
}

func TestEveryPageIsSoundAndMarkupInNamesStaysText(t *testing.T) {
	o := newOffice(t, "company"+markup).stock()
	cell := `"` + strings.ReplaceAll(markup, `"`, `""`) + `"`
	o.add(event.Disasters, "disasters.csv", "disaster,peril,occurred_at,name\n"+cell+",wind_flood,2024-09-01T00:00:00+09:00,"+cell+"\n")
	o.add(event.Treaties, "treaties.csv", "treaty,inception,expiry,kind,share\n"+cell+",2024-04-01,2025-03-31,quota_share,10%\n")
	first := o.addRun(markup, 2)
	p := o.founder("founder" + markup)
	file := "effective,claim,line,kind,amount,disaster," + cell + "\n2024-10-01," + cell + ",fire,payment,7000000000," + cell + ",x\n"
	bad := p.get("/imports/claims").submit("/imports/claims", "file@"+markup+".csv",
		strings.Replace(file, "payment", cell, 1), "sheet", markup).want(422, markup)
	preview := bad.submit("/imports/claims", "file@"+markup+".csv", file, "sheet", "").want(200, markup)
	preview.submit("/imports/claims/confirm").want(200, markup)
	p.get(runAddress(first)).submit(runAddress(first)+"/adopt", "reason", markup).want(200, markup)
	approver := p.invite("approver"+markup, access.Approver)
	p.get("/filings").submit("/filings", "commentary", markup).want(200, "is prepared")
	approver.get(draft).approve(markup).want(200, "is published")
	voided := fmt.Sprint("/void/", o.add(event.Claims, markup, claims))
	notice := p.get(voided).submit(voided, "reason", markup).want(200, markup)
	o.add(event.Claims, "late.csv", claims)
	p.get("/filings").submit("/filings", "correction", markup).want(200, "is prepared")
	token := p.get("/account").submit("/account/tokens", "label", markup).want(200, markup)
	refused := p.get("/explain?"+url.Values{"figure": {markup}, "via": {markup}, "known_at": {markup}}.Encode()).want(400, markup)
	for _, got := range []*page{bad, preview, notice, token, refused} {
		got.inspect()
	}
	for _, lang := range []string{"en", "ja"} {
		texts := p.crawl(lang, fmt.Sprintf("/models/compare?run=%d&run=%d", first, o.addRun("other", 3)),
			"/explain?figure=claims.line.fire.net_paid",
			"/diff?from=2024-06-30&to="+baseDate, runAddress(first), fmt.Sprint("/log/", first), fmt.Sprint("/?known_at=", first-1))
		for _, path := range []string{
			"/figures", "/explain", "/diff", "/imports", "/models", "/models/runs/0", "/models/compare",
			"/filings", "/filings/0-0-0-0", "/log", "/log/0", "/users",
		} {
			frame := strings.NewReplacer("company"+markup, "", "founder"+markup+" Sign out", "", "founder"+markup+" ログアウト", "")
			if !strings.Contains(frame.Replace(texts[path]), markup) {
				t.Errorf("%s in %s shows no name as it was typed", path, lang)
			}
		}
	}
	approver.get("/filings/" + baseDate + "-2").inspect()
}

func TestNewBooksTellANewcomerWhatToDo(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	p := o.founder("founder")
	p.get("/").want(200, "Steps to your first filing",
		"Add an approver").lacks("done").click("Import the exposures").want(200, "Import: Exposures")
	p.get("/filings").submit("/filings").want(422, "No wind and flood run is effective").inspect()
	p.crawl("en")
	o.add(event.Exposures, "exposures.csv", exposures)
	p.get("/").want(200, "Import the exposures done",
		"Capital or foundation funds has not been entered for 31 March 2025", "31 July 2025").inspect()
	o.add(event.Financials, "part.csv", "effective,item,value\n2025-03-31,capital,1\n")
	p.get("/").lacks("financials done")
	o.add(event.Financials, "all.csv", financials)
	p.get("/").want(200, "financials done")
	o.stranger().get("/").want(200, "Sign in").inspect()
}

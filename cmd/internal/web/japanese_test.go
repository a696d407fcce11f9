package web

import (
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/wordingtest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/templates"
)

// inspectJapanese checks what a reader of a Japanese page sees or hears. inspect calls it, so every test of a page does too.
func (g *page) inspectJapanese() {
	g.p.o.t.Helper()
	if root := elements(g.root, "html"); len(root) == 0 || attr(root[0], "lang") != "ja" {
		return
	}
	var texts []string
	for n := range g.root.Descendants() {
		if n.Type == html.TextNode && n.Parent.Data != "textarea" {
			texts = append(texts, n.Data)
		}
		texts = append(texts, attr(n, "title"), attr(n, "placeholder"), attr(n, "aria-label"), attr(n, "data-label"))
	}
	users := must(access.To(g.p.o.Books).Users(g.p.o.local, access.UsersRequest{})).Users
	for _, text := range slices.Compact(texts) {
		found := slices.DeleteFunc(wordingtest.Jargon(text), func(word string) bool {
			return slices.ContainsFunc(users, func(u access.User) bool { return strings.HasPrefix(u.Name, word) })
		})
		if len(found) > 0 {
			g.p.o.t.Errorf("%s shows %q in Japanese: %.300s", g.address, found, strings.TrimSpace(text))
		}
	}
}

// The test is driven from the table of routes, so a new page is covered as soon as it has a route.
func TestNoJapanesePageShowsACommandARoleIDOrJSON(t *testing.T) {
	o := newOffice(t, "見本火災").stock()
	o.add(event.Claims, "claims.csv", claims)
	o.add(event.Disasters, "disasters.csv", "disaster,peril,occurred_at,areas\nTY,wind_flood,2024-09-01 08:00,愛知県;三重県\n")
	o.add(event.Treaties, "treaties.csv", "treaty,inception,expiry,kind,share,lines\nQS,2024-04-01,2025-03-31,quota_share,10%,fire\n")
	o.add(event.Reinsurers, "reinsurers.csv", "treaty,reinsurer,share,inception\nQS,見本再保険,100%,2024-04-01\n")
	run := o.addRun("台風", 2)
	first := o.founder("経理部")
	first.get("/filings").submit("/filings").want(200, "is prepared")
	everyone, outsider := first.invite("全権限", access.Roles()...), first.invite("監視", access.Monitor)
	for _, p := range []*person{everyone, outsider, o.stranger()} {
		token := p.csrf()
		p.cookies[langCookie] = "ja"
		for _, pattern := range lastSignsOut() {
			if p == everyone && pattern == "POST /sign-out" || p == outsider && !strings.Contains(pattern, " /users") {
				continue
			}
			// A blank form shows its faults, and whoever lacks the role is told so.
			if got := p.request(pattern, token).follow(); got.root.FirstChild != nil {
				got.inspect()
			}
		}
	}
	more := []string{runAddress(run), "/diff?from=2024-06-30&to=" + baseDate + "-1", "/log?rows=on", "/?known_at=2025年5月20日+17:00"}
	for _, kind := range event.Kinds() {
		more = append(more, "/imports/"+string(kind))
		if registerOf(kind) != "" {
			more = append(more, "/enter/"+string(kind))
		}
	}
	seen := map[event.Type]bool{}
	for _, e := range must(audit.Log(o.local, o.Books, audit.LogRequest{Rows: true})).Events {
		if !seen[e.Type] {
			seen[e.Type], more = true, append(more, fmt.Sprint("/log/", e.Seq))
		}
	}
	everyone.crawl("ja", more...)
	everyone.get("/imports/claims").submit("/imports/claims", "file@bad.csv", "a,b\n1,2\n").inspect()
	everyone.get("/imports/financials").submit("/imports/financials", "file@bad.csv", "effective,item,value\n"+baseDate+",x,1\n").inspect()
	everyone.get("/cession").submit("/cession").want(200).inspect()
}

// Some branches of a template are seldom reached, so all the wording that templates name is checked too.
func TestNoJapaneseWordingOfATemplateHasJargon(t *testing.T) {
	codes := regexp.MustCompile(`[{(]t "([^"]+)"`)
	for _, name := range must(fs.Glob(templates.Pages, "pages/*.html")) {
		for _, code := range codes.FindAllStringSubmatch(string(must(fs.ReadFile(templates.Pages, name))), -1) {
			text := placeholders.ReplaceAllString(writerIn(domain.Japanese).Say(domain.Code(code[1])), "")
			if found := wordingtest.Jargon(text); len(found) > 0 {
				t.Errorf("%s: %s has %q", name, code[1], found)
			}
		}
	}
}

func TestAMessageOnAPageNeedsNoCommandLine(t *testing.T) {
	w := writerIn(domain.Japanese)
	w.fields = "cede_"
	for want, m := range map[string]domain.Message{
		"ログには影響しません。システムの運用担当者に対応を依頼してください。": domain.Say("projections.damaged"),
		"「プログラムの上端」":       domain.Say("rating.bad_loading", domain.Text("flag", "to")),
		"作成者、承認者":          domain.Say("access.role_needed", domain.Text("user", "甲"), domain.Text("roles", "preparer, approver")),
		"--to isewan file": domain.Say("access.no_user", domain.Text("user", "--to isewan file")),
	} {
		if got := w.message(m); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", m.Code, got, want)
		}
	}
	if got := w.itemsInWords("額（esr_surety）と reserve_rate を、my_file に"); got != "額と「"+w.Say("item.reserve_rate")+"」を、my_file に" {
		t.Errorf("got %s", got)
	}
}

package web

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
)

// whoMay is written out apart from the routes, so that a slip in either shows.
var whoMay = map[string][]string{
	"anyone": {"GET /", "GET /sign-in", "POST /sign-in", "GET /sso", "GET /sso/callback", "GET /setup",
		"POST /setup", "GET /password", "POST /password"},
	"preparer approver actuary auditor admin": {
		"GET /reinsurance", "GET /whatif", "POST /whatif",
		"GET /{$}", "GET /figures", "GET /explain", "GET /diff", "GET /imports", "GET /templates/{template}", "GET /financials",
		"GET /mappings", "GET /models", "GET /models/compare", "GET /models/runs/{seq}", "GET /models/runs/{seq}/files",
		"GET /close", "GET /comments", "GET /comments/{seq}/file",
		"GET /models/examples/{model}", "GET /models/report", "GET /models/hazard", "POST /models/hazard",
		"GET /filings", "GET /filings/{filing}", "GET /filings/{filing}/files/{form}",
		"GET /log", "GET /log/{seq}", "GET /log/export", "GET /rules", "GET /verify", "POST /verify",
		"GET /sample", "GET /sources", "POST /verify/replay", "POST /verify/checkpoint",
		"GET /registers/policies", "GET /registers/claims", "GET /registers/disasters", "GET /registers/treaties",
		"GET /rates", "POST /rates", "GET /cession", "POST /cession",
		"GET /jobs", "GET /jobs/{job}", "POST /jobs/{job}/cancel",
	},
	"preparer approver actuary auditor admin monitor": {
		"GET /account", "POST /account/password", "POST /account/tokens", "POST /account/revoke", "POST /sign-out",
		"GET /account/factor", "POST /account/factor", "POST /account/factor/confirm", "POST /account/factor/remove", "POST /workbook",
	},
	"preparer": {
		"GET /imports/{kind}", "POST /imports/{kind}", "GET /imports/{kind}/preview", "GET /imports/{kind}/faults",
		"GET /imports/{kind}/map", "POST /imports/{kind}/map",
		"POST /imports/{kind}/confirm", "POST /imports/{kind}/discard", "GET /void/{seq}", "POST /void/{seq}", "POST /financials",
		"POST /financials/echo", "GET /enter/{kind}", "POST /enter/{kind}",
		"POST /close/none", "POST /filings/{filing}/submit",
		"GET /models/import", "POST /models/import", "GET /models/windflood", "POST /models/windflood",
		"GET /models/seismic", "POST /models/seismic", "GET /models/blend", "POST /models/blend",
		"POST /models/runs/{seq}/adopt", "POST /models/latest", "POST /filings", "POST /rules/adopt", "POST /log/{seq}/settle",
	},
	"approver":                  {"POST /filings/{filing}/approve"},
	"preparer approver actuary": {"POST /filings/{filing}/reject", "POST /comments"},
	"preparer approver":         {"POST /close/lock", "POST /close/unlock"},
	"approver actuary":          {"POST /filings/{filing}/sign"},
	"preparer admin":            {"POST /sources"},
	"approver auditor admin":    {"GET /verify/bundle", "POST /verify/bundle", "GET /filings/{filing}/bundle"},
	"auditor admin":             {"GET /sources/file", "GET /users"},
	"admin": {
		"POST /users", "GET /users/change", "POST /users/change", "POST /users/reset", "GET /backup", "POST /backup",
		"POST /sources/keep", "POST /sources/delete", "POST /close/steps",
	},
}

// request makes the plainest request that reaches a route.
func (p *person) request(pattern string, values url.Values) *page {
	method, path, _ := strings.Cut(pattern, " ")
	if path == "/" {
		path = "/nowhere"
	}
	path = strings.NewReplacer("{$}", "", "{kind}", "claims", "{seq}", "2", "{filing}", baseDate+"-1", "{form}",
		"json", "{model}", "windflood", "{template}", "claims").Replace(path)
	if method == http.MethodPost {
		return p.post(path, values)
	}
	return p.send(method, path, "", nil)
}

func (p *person) csrf() url.Values {
	return url.Values{"csrf": {attr(elements(p.get("/account").root, "input")[0], "value")}}
}

// lastSignsOut returns the patterns of every route, with the one that ends the session last.
func lastSignsOut() (patterns []string) {
	for _, rt := range routes() {
		if rt.pattern != "POST /sign-out" {
			patterns = append(patterns, rt.pattern)
		}
	}
	return append(patterns, "POST /sign-out")
}

func outcomeOf(got *page, pattern string, role access.Role) string {
	switch {
	case got.Code >= 500:
		return "failed"
	case strings.HasPrefix(got.Header().Get("Location"), "/sign-in") && (role == "" || pattern != "POST /sign-out"):
		return "sent to sign in"
	case pattern == "GET /{$}" && got.Header().Get("Location") == "/account":
		return "refused"
	case got.Code == http.StatusForbidden && (strings.Contains(got.text(),
		"may not do this") || strings.Contains(got.text(), "out of date, or came from")):
		return "refused"
	}
	return "served"
}

func TestEveryRouteAgainstEveryRoleAndNoSignIn(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	founder := o.founder("founder")
	founder.get("/filings").submit("/filings").want(200, "is prepared")
	allowed := map[string][]string{}
	for who, patterns := range whoMay {
		for _, pattern := range patterns {
			allowed[pattern] = strings.Fields(who)
		}
	}
	if got, want := slices.Sorted(slices.Values(lastSignsOut())), slices.Sorted(maps.Keys(allowed)); !slices.Equal(got, want) {
		t.Fatalf("the routes are\n%q\nand the table has\n%q", got, want)
	}
	for _, role := range append(access.Roles(), "") {
		p := o.stranger()
		if role != "" {
			p = founder.invite(string(role), role)
		}
		token := p.csrf()
		for _, pattern := range lastSignsOut() {
			before, got := o.head(), p.request(pattern, token)
			outcome, want := outcomeOf(got, pattern, role), "refused"
			if who := allowed[pattern]; who[0] == "anyone" || slices.Contains(who, string(role)) {
				want = "served"
			} else if role == "" {
				want = "sent to sign in"
			}
			if outcome != want || want != "served" && o.head() != before {
				t.Errorf("%s as %q: %s (%d), want %s: %.400s", pattern, role, outcome, got.Code, want, got.text())
			}
			if (role == "" || role == access.Monitor) && strings.Contains(got.text(), "Sample Fire") {
				t.Errorf("%s names the company to a stranger", pattern)
			}
		}
	}
}

func TestEveryPostNeedsItsBrowsersToken(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	founder := o.founder("founder")
	founder.get("/filings").submit("/filings").want(200, "is prepared")
	p := founder.invite("everything", access.Roles()...)
	others := founder.csrf()
	before := o.head()
	for _, rt := range routes() {
		if !strings.HasPrefix(rt.pattern, "POST") {
			continue
		}
		for _, token := range []url.Values{{}, others} {
			p.request(rt.pattern, token).want(http.StatusForbidden, "This form is out of date")
		}
		if rt.upload {
			action := strings.Replace(strings.TrimPrefix(rt.pattern, "POST "), "{kind}", "claims", 1)
			p.get(action).submit(action, "csrf", "").want(http.StatusForbidden, "This form is out of date")
		}
	}
	p.get("/account").want(200, "everything")
	if o.head() != before {
		t.Error("something was recorded")
	}
}

func TestAQueryCannotStandInForAForm(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	p.post("/account/tokens?"+p.csrf().Encode(), nil).want(http.StatusForbidden, "This form is out of date")
}

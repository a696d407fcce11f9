package web

import (
	"archive/zip"
	"bytes"
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func (g *page) wantFile(name, begins string) *page {
	g.p.o.t.Helper()
	got := g.Header().Get("Content-Disposition")
	if g.Code != 200 || got != "attachment; filename="+name || !strings.HasPrefix(g.Body.String(), begins) {
		g.p.o.t.Errorf("%s: %d, %s, %.100q", g.address, g.Code, got, g.Body.String())
	}
	return g
}

func TestModels(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	before := o.head()
	form := p.get("/models/import").submit("/models/import", "file@double.csv", lossTable(2), "effective",
		"2024-10-01").want(422, "“Years simulated”")
	form = form.submit("/models/import", "years", "７００").want(200, "nothing was recorded", "70 years 102,000")
	form.inspect()
	if o.head() != before {
		t.Fatal("a try was recorded")
	}
	curves := form.submit("/models/import", "record", "on").want(200, "Recorded run").click("See its curves").want(200, "In use", "102,000")
	isCurve := func(n *html.Node) bool { return len(strings.Fields(attr(n, "points"))) > 10 }
	if !slices.ContainsFunc(elements(curves.root, "polyline"), isCurve) {
		t.Error("no curve is drawn")
	}
	o.wantFigure("limit70.gross", "102000000000")

	first := p.get("/models").click("wind")
	first.submit(first.address+"/adopt", "reason", "The later run is unchecked").want(200, "In use, adopted")
	o.wantFigure("limit70.gross", "51000000000")
	p.get("/models").submit("/models/compare").want(200, "51,000 102,000").click("Download as PDF").wantFile("model-comparison.pdf", "%PDF")
	p.get("/models").submit("/models/latest", "reason", "Now checked").want(200, "use the latest run")
	o.wantFigure("limit70.gross", "102000000000")

	form = p.get("/models/windflood")
	history := form.click("Example: the whole Japanese market, in the 20 years from 1985 to 2004").Body.String()
	form = form.submit("/models/windflood", "file@market.csv", history, "effective", "2025-01-01", "years_observed", "20", "years", "2000",
		"unit", "100000000", "share", "fire=12%\r\nother＝９％", "threshold", "fire=1,5").want(400, "“fire=1,5” cannot be read")
	form.submit("/models/windflood", "threshold", "fire=1,514\r\nother=65", "record", "on").want(200, "Recorded run", "1,514").inspect()

	tried := p.get("/models/seismic").submit("/models/seismic", "effective", baseDate, "years", "1000", "report", "on",
		"scenarios@one.csv", "scenario,latitude,longitude,depth,magnitude,rate\nS-1,35.6,139.7,20,7.3,0.01\n").want(200,
		"Scenarios run: 1", "nothing was recorded")
	if report := tried.click("Download the report (PDF)"); !bytes.HasPrefix(report.Body.Bytes(), []byte("%PDF")) {
		t.Errorf("the report is %.50q", report.Body.String())
	}
}

func TestTheLifeOfAFiling(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	founder := o.founder("founder")
	both := founder.invite("both", access.Preparer, access.Approver)
	approver := founder.invite("approver", access.Approver)
	both.get("/").click("Prepare a filing").submit("/filings").want(200, "someone else must approve it").lacks("Continue to approval")
	both.post(draft+"/approve", both.csrf()).want(403, "someone else must approve it")
	approver.get("/").click("Filing "+baseDate+"-1").submit(draft+"/reject", "reason", "No claims").want(200, "rejected", "No claims")

	const second, third = "/filings/" + baseDate + "-2", "/filings/" + baseDate + "-3"
	both.get("/").want(200, "No claims").click("Prepare a filing").submit("/filings")
	opened := approver.get(second)
	o.add(event.Claims, "claims.csv", claims)
	opened.acknowledge("Seen").want(409, "must be prepared again").lacks("Continue to approval").inspect()
	both.get(second).click("Prepare it again").submit("/filings")
	published := approver.get(third).approve("Seen").want(200, "is published", "Seen")

	published.click("PDF in Japanese").wantFile(baseDate+"-3-ja.pdf", "%PDF")
	published.click("PDF in English").wantFile(baseDate+"-3-en.pdf", "%PDF")
	published.click("JSON").wantFile(baseDate+"-3-figures.json", "{")
	published.click("Excel").wantFile(baseDate+"-3-en.xlsx", "PK")
	bundle := published.click("Audit bundle").wantFile(baseDate+"-3.zip", "PK").Body.Bytes()
	must(zip.NewReader(bytes.NewReader(bundle), int64(len(bundle))))
	approver.get("/filings/2020-03-31-1/bundle").want(404, "There is no filing")
	published.submit("/verify/replay").want(200, "with no difference. Filings: 1").inspect()

	// A figure's link explains the number that was shown, whatever has been recorded since.
	shown := approver.get("/figures")
	o.add(event.Claims, "late.csv", strings.Replace(claims, "C-1", "C-2", 1))
	shown.click("¥7,000,000,000").want(200, "¥7,000,000,000",
		"as they were known at").click("Return to the present").want(200, "¥14,000,000,000")
	overtaken := approver.get("/").want(200, "overtaken").click("Filing " + baseDate + "-3")
	overtaken.click("¥7,000,000,000").want(200, "Filing "+baseDate+"-3", "¥7,000,000,000").lacks("14,000,000,000")
	moved := must(filings.ShowFiling(o.local, o.Books, filings.ShowFilingRequest{Filing: baseDate + "-3"})).Moved
	overtaken.click(fmt.Sprintf("See the figures that moved (%d)", len(moved))).want(200, "(late.csv)", "7,000 14,000 +7,000")
}

func TestRowsArePaged(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	file := "effective,claim,line,kind,amount\n"
	for i := range 220 {
		file += fmt.Sprintf("2024-10-01,C-%d,fire,payment,%d\n", i+2, i+2)
	}
	o.add(event.Claims, "many.csv", file)
	o.add(event.Claims, "one.csv", claims)
	p := o.founder("founder")
	rows := p.get("/explain?figure=claims.line.fire.net_paid").want(200, "Page 1 of 5", "many.csv row 51").lacks("row 52")
	rows.click("Next").want(200, "many.csv row 52").click("Last").want(200, "many.csv row 221", "one.csv row 2").
		click("one.csv").want(200, "one.csv row 2").lacks("many.csv row")
	rows.click("many.csv row 7").want(200, "claim C-7", "many.csv")

	log := p.get("/log").lacks("C-7")
	log.submit("/log", "claim", "C-7").want(200,
		"C-7").lacks("C-8").click("Export these, with their rows (JSON Lines)").wantFile("events.jsonl", `{"seq":`)
	log.submit("/log", "type", "claim").lacks("C-202").click("Next").want(200, "C-202").lacks("C-201")
	log.submit("/log", "import", "first").want(400, "Give a positive whole number")
}

func TestEarlierQuartersLinkToTheirOwnFigures(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	o.add(event.Financials, "december.csv", strings.NewReplacer(baseDate, "2024-12-31", "45000000000", "20000000000").Replace(financials))
	// The reserve is 30,000 million, and 3.8% of 20,000 and then of 45,000 million.
	dashboard := o.founder("founder").get("/")
	dashboard.click("30,760").want(200, "Base date 31 December 2024", "¥30,760,000,000")
	dashboard.click("31,710").want(200, "Base date 31 March 2025", "¥31,710,000,000")
}

// The terminal's side of this is in cmd/isewan/testdata/script/filings_explain.txtar.
func TestANegativeAmountReadsAsOnTheTerminal(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	o.add(event.Financials, "deficit.csv", "effective,item,value\n"+baseDate+",retained_earnings,-640000000\n")
	p := o.founder("founder")
	p.get("/explain?figure=input.retained_earnings").want(200, "-¥640,000,000").lacks("¥-")
	p.get("/explain?figure=input.retained_earnings&lang=ja").want(200, "△640,000,000円")
}

func TestVerify(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	form := o.founder("founder").get("/verify")
	checkpoint := form.submit("/verify/checkpoint").Body.String()
	o.add(event.Claims, "claims.csv", claims)
	form.submit("/verify", "checkpoint", strings.ReplaceAll(checkpoint, "\n", "\r\n")).want(200,
		"The log is whole", "are unchanged", "projections agree").inspect()
	form.submit("/verify", "size", "5", "root", strings.Repeat("ab", 32)).want(409).lacks("The log is whole")
}

func TestUsersAndTheirCredentials(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	first := must(o.Browsers.Gate.FirstLink(o.local)).Path
	form := o.stranger().get(first).submit("/setup", "user", "founder", "new_password", password,
		"password_again", "another").want(400, "passwords differ")
	form.inspect()
	if strings.Contains(form.Body.String(), password) {
		t.Error("the password was sent back")
	}
	founder := form.submit("/setup", "new_password", password, "password_again", password).want(200, "has been created").p
	o.stranger().get(first).want(403, "This link has been used")

	clerk := founder.invite("clerk", access.Auditor)
	secret := clerk.get("/account").submit("/account/tokens", "label", "nightly").secret()
	if user := must(o.Browsers.Gate.Authenticate(o.local, secret)); user.Name != "clerk" {
		t.Errorf("the token is %s's", user.Name)
	}
	clerk.get("/account").want(200, "nightly").lacks(secret).submit("/account/revoke").want(200, "is revoked")
	if _, err := o.Browsers.Gate.Authenticate(o.local, secret); err == nil {
		t.Error("a revoked token works")
	}
	const changed = "a different long password"
	clerk.get("/account").submit("/account/password", "old_password", password, "new_password", changed,
		"password_again", changed).want(200, "is changed")
	clerk.get("/").submit("/sign-out").want(200, "have signed out")
	clerk.get("/rules?all=on").submit("/sign-in", "user", "clerk", "password", password).want(401, "is wrong").
		submit("/sign-in", "password", changed).want(200, "Show only those in force")

	founder.get("/users").click("clerk").submit("/users/change", "role", "preparer").want(200, "clerk Preparer")
	upload := clerk.get("/imports/claims").want(200)
	address := founder.get("/users").click("clerk").submit("/users/reset", "reset", "on").secret()
	upload.submit("/imports/claims", "file@claims.csv", claims).want(200, "session had ended, so nothing was recorded")
	clerk.get(strings.TrimPrefix(address, o.URL)).want(200, "Set your password").inspect()
	founder.get("/users").click("clerk").submit("/users/change", "disabled", "on").want(200, "clerk Preparer disabled")
	founder.get("/users/change?user=founder").submit("/users/change", "role", "auditor").want(422, "must have an administrator")
}

// provider is an identity provider that vouches for one address. It takes the nonce as the code.
func provider(t *testing.T, email string) string {
	public, private, _ := ed25519.GenerateKey(nil)
	encode := base64.RawURLEncoding.EncodeToString
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		issuer := "http://" + r.Host
		token := encode([]byte(`{"alg":"EdDSA"}`)) + "." + encode(fmt.Appendf(nil,
			`{"iss":%q,"aud":"isewan","sub":"1","exp":%d,"nonce":%q,"email":%q,"email_verified":true}`, issuer,
			time.Now().Unix()+600, r.FormValue("code"), email))
		w.Header().Set("Content-Type", "application/json")
		// One object serves as the configuration, the keys and the token.
		fmt.Fprintf(w, `{"issuer":%[1]q,"authorization_endpoint":%[1]q,"token_endpoint":%[1]q,"jwks_uri":%[1]q,
			"id_token_signing_alg_values_supported":["EdDSA"],
			"keys":[{"kty":"OKP","crv":"Ed25519","x":%q}],"access_token":"x","token_type":"Bearer","id_token":%q}`,
			issuer, encode(public), token+"."+encode(ed25519.Sign(private, []byte(token))))
	}))
	t.Cleanup(mock.Close)
	return mock.URL
}

func TestSingleSignOn(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	founder := o.founder("founder")
	o.stranger().get("/sign-in").lacks("single sign-on")
	o.Browsers.Provider = &access.Provider{Issuer: provider(t, "clerk@example.jp"), ClientID: "isewan",
		ReturnURL: o.URL + access.SignOnReturnPath, Claim: "email"}
	signOn := func() *page {
		p := o.stranger()
		p.get("/rules").want(200, "Use single sign-on")
		asked := must(url.Parse(p.send("GET", "/sso?next=/rules", "", nil).Header().Get("Location"))).Query()
		return p.get(link(access.SignOnReturnPath, "state", asked.Get("state"), "code", asked.Get("nonce")))
	}
	signOn().want(403, "is not a user of these books").inspect()
	founder.get("/users").submit("/users", "user", "clerk", "role", "auditor", "sign_on",
		"clerk@example.jp").want(200, "has been added").lacks("Give this link")
	signOn().want(200, "Rules in force").click("clerk").want(200, "API tokens").lacks("Change the password")
}

func TestSignInLeadsOnlyToThisSite(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	for next, want := range map[string]string{
		"/log?type=filing": "/log?type=filing", "": "/", "https://example.org/": "/", "//example.org": "/",
		`/\example.org`: "/", "/\t/example.org": "/",
	} {
		if got := p.send("GET", "/sign-in?next="+url.QueryEscape(next), "", nil).Header().Get("Location"); got != want {
			t.Errorf("%q leads to %q", next, got)
		}
	}
}

func TestTheLanguageIsRemembered(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	p.get("/rules?as_of=2024-04-01").click("日本語").want(200, "2024年4月1日").click("ログ").want(200, "絞り込む").click("English").want(200, "Filter")
	p.get("/account").submit("/account/tokens").click("日本語").want(200, "API トークン")
}

func TestABadMomentIsRefusedWithItsControlAtHand(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	for _, path := range []string{"/", "/figures", "/explain", "/financials", "/models", "/rules", "/imports", "/filings"} {
		p.get(path+"?figure=reserve.total&known_at=yesterday").want(400, "is not a point in the log", "As known at").inspect()
	}
	p.get("/?as_of=2025-02-30").want(400, "Give a date")
}

func TestALongNoticeFitsItsCookie(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	o.Handle("GET /long", route{serve: func(v *request) error {
		return v.done("/sign-in", "Done", strings.Fields(strings.Repeat(strings.Repeat("あ", 200)+" ", 30))...)
	}}.handler(o.Server, nil))
	p := o.stranger()
	if got := p.send("GET", "/long", "", nil); len(p.cookies[p.o.Browsers.CookieName(noticeCookie)]) > 4000 {
		t.Errorf("the cookie has %d bytes", len(p.cookies[p.o.Browsers.CookieName(noticeCookie)]))
	} else {
		got.follow().want(200, "Done", writerIn(domain.English).Say("domain.more", domain.Count("count", 26)))
	}
	p.get("/sign-in").lacks("Done")
}

package web

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/net/html"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const (
	password = "a long enough password"
	baseDate = "2025-03-31"
	draft    = "/filings/" + baseDate + "-1"

	exposures  = "effective,policy,line,prefecture,sum_insured\n2024-04-01,F-1,fire,東京都,800000000000\n"
	claims     = "effective,claim,line,kind,amount,policy\n2024-10-01,C-1,fire,payment,7000000000,F-1\n"
	financials = `effective,item,line,value
2024-04-01,reserve_opening,fire,30000000000
2024-04-01,reserve_rate,fire,3.8%
2025-03-31,net_premiums_written,fire,45000000000
2025-03-31,capital,,150000000000
2025-03-31,risk_general_insurance,,9000000000
2025-03-31,risk_assumed_interest,,500000000
2025-03-31,risk_asset,,20000000000
2025-03-31,risk_earthquake,,50000000000
`
)

// lossTable has 700 years, whose tenth worst, and so the 70-year loss, is 51 billion yen times scale.
func lossTable(scale int) string {
	text := "year,event,loss\n"
	for i := range 60 {
		text += fmt.Sprintf("%d,%d,%d000000000\n", 700-11*i, i+1, (60-i)*scale)
	}
	return text
}

// office is new books, served in May 2025.
type office struct {
	*server.Server
	t *testing.T
	// local acts as the command line does.
	local context.Context
	// later moves the clock.
	later atomic.Int64
}

func newOffice(t *testing.T, company string) *office {
	t.Helper()
	o := &office{t: t, local: access.Asserted(t.Context(), "operator", domain.English)}
	now := func() time.Time {
		return time.Date(2025, 5, 20, 10, 0, 0, 0, domain.Japan).Add(time.Duration(o.later.Load()))
	}
	b, _, err := books.Init(o.local, books.Config{Location: t.TempDir(), Now: now}, books.InitRequest{Company: company})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = b.Close() })
	o.Server = serve(t, b)
	return o
}

// serve never makes a job of any work, however busy the machine.
func serve(t *testing.T, b *books.Books) *server.Server { return serveWith(t, b, time.Hour) }

func serveWith(t *testing.T, b *books.Books, patience time.Duration) *server.Server {
	log := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	s := must(server.Listen(b, server.Config{Listen: "127.0.0.1:0", Lang: domain.English, Log: log}))
	t.Cleanup(func() { _ = s.Close() })
	mount(s, patience)
	return s
}

func (o *office) add(kind event.Kind, name, text string) domain.Seq {
	return must(imports.Import(o.local, o.Books,
		imports.ImportRequest{Kind: kind, Files: []table.File{fileOf(name, []byte(text))}})).Files[0].Import
}

func (o *office) addRun(name string, scale int) domain.Seq {
	return must(models.ImportRun(o.local, o.Books, models.ImportRunRequest{
		RunOptions: models.RunOptions{Effective: domain.NewDate(2024, 4, 1), Name: name},
		Options:    losses.Options{Peril: domain.WindFlood, Years: 700}, File: fileOf("wind.csv", []byte(lossTable(scale))),
	})).Run
}

// stock gives the books all that a filing needs, but for claims.
func (o *office) stock() *office {
	o.add(event.Exposures, "exposures.csv", exposures)
	o.add(event.Financials, "financials.csv", financials)
	o.addRun("wind", 1)
	return o
}

func (o *office) head() domain.Seq { return must(o.Books.LogSize(o.local)) }

func (o *office) figure(name string) string {
	result := must(filings.Figures(o.local, o.Books, filings.FiguresRequest{AsOf: must(domain.ParseDate(baseDate))}))
	for have, value := range result.Figures {
		if string(have) == name {
			return value.String()
		}
	}
	return "absent"
}

// founder goes through the first start, and returns the first user, signed in.
func (o *office) founder(name string) *person {
	p := o.stranger()
	p.get(must(o.Browsers.Gate.FirstLink(o.local)).Path).submit("/setup", "user", name, "new_password",
		password, "password_again", password).want(200, "has been created")
	return p
}

// invite adds a user, who follows the link and sets a password.
func (p *person) invite(name string, roles ...access.Role) *person {
	fields := []string{"user", name}
	for _, role := range roles {
		fields = append(fields, "role", string(role))
	}
	address := p.get("/users").submit("/users", fields...).secret()
	invited := p.o.stranger()
	invited.get(strings.TrimPrefix(address, p.o.URL)).submit("/password", "new_password", password,
		"password_again", password).want(200, "password is set")
	return invited
}

// person is a browser without scripts.
type person struct {
	o       *office
	server  http.Handler
	cookies map[string]string
}

func (o *office) stranger() *person { return &person{o, o.Server, map[string]string{}} }

type page struct {
	*httptest.ResponseRecorder
	p       *person
	address string
	root    *html.Node
}

// send makes one request, and follows no redirect.
func (p *person) send(method, address, contentType string, body io.Reader) *page {
	r := httptest.NewRequestWithContext(p.o.t.Context(), method, address, body)
	r.Header.Set("Content-Type", contentType)
	for name, value := range p.cookies {
		r.AddCookie(&http.Cookie{Name: name, Value: value})
	}
	got := &page{ResponseRecorder: httptest.NewRecorder(), p: p, address: address}
	p.server.ServeHTTP(got, r)
	for _, line := range got.Header().Values("Set-Cookie") {
		cookie := must(http.ParseSetCookie(line))
		p.cookies[cookie.Name] = cookie.Value
		if cookie.MaxAge < 0 {
			delete(p.cookies, cookie.Name)
		}
	}
	got.root = &html.Node{}
	if strings.HasPrefix(got.Header().Get("Content-Type"), "text/html") {
		got.root = must(html.Parse(bytes.NewReader(got.Body.Bytes())))
	}
	return got
}

func (g *page) follow() *page {
	if to := g.Header().Get("Location"); to != "" {
		return g.p.get(to)
	}
	return g
}

func (p *person) get(address string) *page { return p.send("GET", address, "", nil).follow() }

func (p *person) post(address string, values url.Values) *page {
	return p.send("POST", address, "application/x-www-form-urlencoded", strings.NewReader(values.Encode()))
}

func attr(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func has(n *html.Node, name string) bool {
	return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
}

func elements(under *html.Node, tags ...string) (found []*html.Node) {
	for n := range under.Descendants() {
		if n.Type == html.ElementNode && (len(tags) == 0 || slices.Contains(tags, n.Data)) {
			found = append(found, n)
		}
	}
	return found
}

func textOf(under *html.Node) string {
	var words []string
	for n := range under.Descendants() {
		if n.Type == html.TextNode {
			words = append(words, strings.Fields(n.Data)...)
		}
	}
	return strings.Join(words, " ")
}

func (g *page) text() string { return textOf(g.root) }

func (g *page) want(status int, texts ...string) *page {
	g.p.o.t.Helper()
	for _, text := range append(texts, "") {
		if g.Code != status || !strings.Contains(g.text(), text) {
			g.p.o.t.Fatalf("%s: want %d with %q, got %d: %.2500s", g.address, status, text, g.Code, g.text())
		}
	}
	return g
}

func (g *page) lacks(text string) *page {
	g.p.o.t.Helper()
	if strings.Contains(g.text(), text) {
		g.p.o.t.Errorf("%s has %q", g.address, text)
	}
	return g
}

func (g *page) secret() string {
	g.p.o.t.Helper()
	for _, code := range elements(g.root, "code") {
		if attr(code, "class") == "secret" {
			return textOf(code)
		}
	}
	g.p.o.t.Fatalf("%s shows no secret: %s", g.address, g.text())
	return ""
}

// click follows the first link with a text.
func (g *page) click(text string) *page {
	g.p.o.t.Helper()
	for _, a := range elements(g.root, "a") {
		if textOf(a) == text {
			address, _, _ := strings.Cut(attr(a, "href"), "#")
			return g.p.get(address)
		}
	}
	g.p.o.t.Fatalf("%s has no link %q: %.2500s", g.address, text, g.text())
	return nil
}

// form returns the form with an action, and what a browser would send if nothing were changed.
func (g *page) form(action string) (*html.Node, url.Values) {
	g.p.o.t.Helper()
	for _, form := range elements(g.root, "form") {
		if attr(form, "action") != action || attr(form, "class") == "moment" {
			continue
		}
		values := url.Values{}
		for _, control := range elements(form, "input", "textarea", "select") {
			name := attr(control, "name")
			switch kind := attr(control, "type"); {
			case control.Data == "select":
				options := elements(control, "option")
				selected := slices.IndexFunc(options, func(n *html.Node) bool { return has(n, "selected") })
				values.Add(name, attr(options[max(selected, 0)], "value"))
			case control.Data == "textarea" && control.FirstChild != nil:
				values.Add(name, control.FirstChild.Data)
			case kind == "checkbox" && has(control, "checked") && !has(control, "value"):
				values.Add(name, "on")
			case kind != "file" && name != "" && (kind != "checkbox" || has(control, "checked")):
				values.Add(name, attr(control, "value"))
			}
		}
		return form, values
	}
	g.p.o.t.Fatalf("%s has no form %s: %.2500s", g.address, action, g.text())
	return nil, nil
}

// submit fills in a form from names and values, and sends it. FIELD@NAME is a file.
func (g *page) submit(action string, fields ...string) *page {
	g.p.o.t.Helper()
	form, values := g.form(action)
	typed, body := url.Values{}, &bytes.Buffer{}
	parts := multipart.NewWriter(body)
	for pair := range slices.Chunk(fields, 2) {
		name, file, isFile := strings.Cut(pair[0], "@")
		if !slices.ContainsFunc(elements(form), func(n *html.Node) bool { return attr(n, "name") == name }) {
			g.p.o.t.Fatalf("the form %s has no field %s", action, name)
		}
		if isFile {
			must(io.WriteString(must(parts.CreateFormFile(name, file)), pair[1]))
		} else {
			typed.Add(name, pair[1])
		}
	}
	maps.Copy(values, typed)
	switch {
	case attr(form, "method") != "post":
		return g.p.get(action + "?" + values.Encode())
	case !has(form, "enctype"):
		return g.p.post(action, values).follow()
	}
	for name := range values {
		_ = parts.WriteField(name, values.Get(name))
	}
	_ = parts.Close()
	return g.p.send("POST", action, parts.FormDataContentType(), body).follow()
}

package api

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// site is a running server. Its clock moves only when told to.
type site struct {
	*server.Server
	t      *testing.T
	folder string
	clock  atomic.Int64
	// tokens has one for a user of each role, who is named after it.
	tokens map[access.Role]string
}

func emptySite(t *testing.T) *site {
	t.Helper()
	s := &site{t: t, folder: t.TempDir(), tokens: map[access.Role]string{}}
	now := func() time.Time {
		return time.Date(2025, 4, 10, 9, 0, 0, 0, domain.Japan).Add(time.Duration(s.clock.Load()))
	}
	b, _, err := books.Init(s.operator(), books.Config{Location: s.folder, Now: now}, books.InitRequest{Company: "Sample Fire"})
	s.Server = must(server.Listen(must(b, err), server.Config{Listen: "127.0.0.1:0"}))
	Mount(s.Server, "test")
	must(0, s.ListenIn(s.folder))
	stopped := make(chan error)
	go func() { stopped <- s.Run(s.operator()) }()
	t.Cleanup(func() { must(0, <-stopped); must(0, b.Close()) })
	return s
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := emptySite(t)
	gate, ctx := access.To(s.Books), s.operator()
	for _, role := range []access.Role{access.Admin, access.Preparer, access.Approver, access.Actuary, access.Auditor, access.Monitor} {
		user := must(gate.AddUser(ctx, access.AddUserRequest{Name: string(role), Roles: []access.Role{role}})).User
		own := access.As(t.Context(), user, domain.English)
		s.tokens[role] = must(gate.IssueToken(own, "", 0)).Secret
		if role == access.Admin {
			ctx = own
		}
	}
	return s
}

func (s *site) operator() context.Context {
	return access.Asserted(s.t.Context(), "operator", domain.English)
}

func (s *site) client(role access.Role) *Client {
	c := must(At(s.URL))
	c.Token = s.tokens[role]
	return c
}

func (s *site) socket(user string) *Client {
	c, _ := In(s.t.Context(), s.folder)
	c.User = user
	return c
}

type reply struct{ *httptest.ResponseRecorder }

// ask sends a request such as "GET /figures", as curl would. Headers come in pairs.
func (s *site) ask(role access.Role, request, body string, headers ...string) reply {
	method, path, _ := strings.Cut(request, " ")
	r, w := httptest.NewRequest(method, prefix+path, strings.NewReader(body)), httptest.NewRecorder()
	if role != "" {
		r.Header.Set("Authorization", "Bearer "+s.tokens[role])
	}
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	s.ServeHTTP(w, r)
	return reply{w}
}

// form returns a multipart body and its type. Parts are as for curl -F, with a file's text after the @.
func form(parts ...string) (body, mediaType string) {
	var buffer bytes.Buffer
	w := multipart.NewWriter(&buffer)
	for _, part := range parts {
		name, value, _ := strings.Cut(part, "=")
		if text, isFile := strings.CutPrefix(value, "@"); isFile {
			must(io.WriteString(must(w.CreateFormFile(name, "第1四半期.csv")), text))
		} else {
			must(0, w.WriteField(name, value))
		}
	}
	must(0, w.Close())
	return buffer.String(), w.FormDataContentType()
}

func (s *site) upload(path, key string, parts ...string) reply {
	body, mediaType := form(parts...)
	return s.ask(access.Preparer, "POST "+path, body, "Content-Type", mediaType, keyHeader, key)
}

func (r reply) problem() (p problem) {
	_ = json.Unmarshal(r.Body.Bytes(), &p)
	return p
}

// outcome is the status, and the code of any fault.
func (r reply) outcome() string { return strings.TrimSpace(fmt.Sprint(r.Code, " ", r.problem().Code)) }

func (s *site) expect(r reply, want string) reply {
	s.t.Helper()
	if r.outcome() != want {
		s.t.Errorf("got %s, want %s: %s", r.outcome(), want, r.Body)
	}
	return r
}

func file(text string) table.File {
	return table.File{Name: "data.csv", Size: int64(len(text)), Content: strings.NewReader(text)}
}

const oneExposure = "policy,effective,line,sum_insured\nF-1,2024-04-01,fire,600\n"

func TestUploadAsCurlSendsIt(t *testing.T) {
	s := newSite(t)
	s.expect(s.upload("/imports/exposures?dry_run=true", "", "files=@"+oneExposure), "200")
	s.expect(s.upload("/imports/exposures", "", "options.unit=1000", "options.map.policy=No.",
		"files=@"+strings.Replace(oneExposure, "policy", "No.", 1), "files=@No.,effective,line,sum_insured\nF-2,2024-04-01,fire,7\n"),
		"200")
	if body := s.ask(access.Auditor, "GET /figures?as_of=2024-06-30",
		"").Body.String(); !strings.Contains(body, `"exposure.sum_insured": 607000`) {
		t.Error(body)
	}
}

func TestBadRequestsRecordNothing(t *testing.T) {
	s := newSite(t)
	before := must(s.Books.LogSize(t.Context()))
	for want, requests := range map[string][][2]string{
		"404 api.no_route":      {{"GET /nothing"}, {"GET /figures/"}},
		"405 api.bad_method":    {{"DELETE /filings"}, {"GET /rebuild"}},
		"400 api.unknown_field": {{"GET /figures?as_of=2025-03-31&knownat=3"}, {"GET /figures?limit=1"}},
		"400 api.bad_value": {
			{"GET /figures?as_of=2025-02-30"}, {"GET /runs/first"}, {"GET /rules?limit=-1"},
			{"GET /rules?all=perhaps"}, {"GET /rules?prefix=%FF"},
		},
		"400 api.given_twice": {
			{"GET /figures?as_of=2025-03-31&as_of=2025-06-30"}, {"POST /imports/5/void", `{"import": 6, "reason": "x"}`},
		},
		"400 api.bad_query": {{"GET /rules?prefix=%zz"}, {"POST /tokens?user=admin&password=in+the+query"}},
		"400 api.bad_json": {
			{"POST /filings", `{"as_of": "2025-03-31"`}, {"POST /filings", `{"asof": "2025-03-31"}`}, {"POST /filings", `{} {}`},
			{"POST /imports/5/void", "{\"reason\": \"\x8c\xeb\"}"},
		},
		"400 api.file_needed": {
			{"POST /imports/claims"}, {"POST /imports/claims", `{"files": [{"name": "a.csv"}]}`}, {"POST /runs/import?file=a.csv"},
		},
		"415 api.bad_media_type": {{"POST /imports/exposures", oneExposure}},
		"413 server.too_large":   {{"POST /filings", strings.Repeat(" ", 1<<20+1)}},
		"404 books.no_import":    {{"POST /imports/99999/void", `{"reason": "x"}`}},
	} {
		for _, request := range requests {
			if got := s.ask(access.Preparer, request[0], request[1]); got.outcome() != want ||
				got.Header().Get("Content-Type") != problemType {
				t.Errorf("%s %.40s: got %s, want %s", request[0], request[1], got.outcome(), want)
			}
		}
	}
	s.expect(s.upload("/imports/exposures", "", "file=@"+oneExposure), "400 api.unknown_file")
	s.expect(s.upload("/imports/exposures", "", "files=@"+oneExposure, "dryrun=true"), "400 api.unknown_field")
	s.expect(s.upload("/tokens", "", "files=@"+oneExposure), "415 api.bad_media_type")
	if after := must(s.Books.LogSize(t.Context())); after != before {
		t.Errorf("the log grew from %d to %d", before, after)
	}
}

func TestProblemIsInTheCallersLanguage(t *testing.T) {
	s := newSite(t)
	body, mediaType := form("files=@" + strings.Replace(oneExposure, "600", "<b>", 1))
	for language, want := range map[string]string{"fr, ja;q=0.9, en;q=0.8": "2行目", "en-GB": "row 2", "": "row 2"} {
		p := s.ask(access.Preparer, "POST /imports/exposures", body, "Content-Type", mediaType, "Accept-Language", language).problem()
		place := p.Fault.Details[0].Place
		if p.Status != 422 || p.Kind != domain.Refused || !strings.Contains(p.Detail, want) || place.Row != 2 || place.File != "第1四半期.csv" {
			t.Errorf("%q: %+v", language, p)
		}
	}
}

func TestPagesCoverTheListOnce(t *testing.T) {
	s := newSite(t)
	var whole imports.RulesResult
	must(0, json.Unmarshal(s.ask(access.Auditor, "GET /rules?all=true", "").Body.Bytes(), &whole))
	var paged []imports.RuleValue
	pages := 0
	for next := "/rules?all=true&limit=7"; next != ""; pages++ {
		var page imports.RulesResult
		r := s.expect(s.ask(access.Auditor, "GET "+next, ""), "200")
		must(0, json.Unmarshal(r.Body.Bytes(), &page))
		paged = append(paged, page.Rules...)
		next, _, _ = strings.Cut(strings.TrimPrefix(r.Header().Get("Link"), "<"+prefix), ">")
		if total := r.Header().Get(totalHeader); total != fmt.Sprint(len(whole.Rules)) {
			t.Errorf("the total is %s", total)
		}
	}
	if !bytes.Equal(must(json.Marshal(paged)), must(json.Marshal(whole.Rules))) || pages != (len(paged)+6)/7 || pages < 2 {
		t.Errorf("%d pages gave %d of %d rules", pages, len(paged), len(whole.Rules))
	}
	if body := s.ask(access.Auditor, "GET /rules?offset=99999", "").Body.String(); !strings.Contains(body, `"rules": []`) {
		t.Error(body)
	}
}

func TestDownload(t *testing.T) {
	s := newSite(t)
	want := must(imports.Template(s.operator(), s.Books, imports.TemplateRequest{Kind: "claims"})).File
	r := s.ask(access.Auditor, "GET /templates/claims?download", "")
	if !bytes.Equal(r.Body.Bytes(), want.Bytes) || r.Header().Get("Content-Disposition") != "attachment; filename="+want.Name {
		t.Error(r.Header(), r.Body)
	}
	s.expect(s.ask(access.Auditor, "GET /templates/claims?download=other.csv", ""), "404 api.no_download")
}

func TestANameIsBelievedOnlyOnTheSocket(t *testing.T) {
	s := newSite(t)
	whoAmI := func(c *Client) string {
		me, err := Call(t.Context(), c, access.Use(access.Gate.WhoAmI), access.WhoAmIRequest{})
		return fmt.Sprint(me, domain.CodeOf(err))
	}
	remote := s.client("")
	withToken := s.socket("")
	misnamed := s.socket("admin")
	remote.User = "admin"
	withToken.Token = s.tokens[access.Auditor]
	misnamed.Token = s.tokens[access.Auditor]
	for c, want := range map[*Client]string{
		s.socket("経理 100%"): "{経理 100% [] false}", withToken: "{auditor [auditor] true}",
		remote: "{ [] false}access.sign_in_needed", misnamed: "{ [] false}access.other_user",
	} {
		if got := whoAmI(c); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestClientKnowsWhenItHasNotReachedIsewan(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "{}") }))
	for _, want := range []domain.Code{"api.strange_answer", "api.unreachable"} {
		if _, err := Call(t.Context(), must(At(other.URL)), filings.Figures, filings.FiguresRequest{}); domain.CodeOf(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
		other.Close()
	}
}

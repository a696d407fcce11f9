package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"unicode"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
)

var errNoPage = domain.Fail(domain.NotFound, "pages.no_page")

const langCookie = "isewan_lang"

// visit is one request for a page. Its exported members are for the templates.
type visit struct {
	*form
	server *server.Server
	w      http.ResponseWriter
	r      *http.Request
	status int
	// closers run when the response is written.
	closers []func()

	// User has no name until someone has signed in.
	User    access.User
	CSRF    string
	Books   books.OverviewResult
	Problem *problem
	Notice  *notice
	// Moment is set by the pages that have a date.
	Moment *moment
}

func (rt route) handler(s *server.Server) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { rt.handle(s, w, r) })
}

func (rt route) handle(s *server.Server, w http.ResponseWriter, r *http.Request) {
	v := &visit{server: s, w: w, r: r, status: http.StatusOK}
	v.form = newForm(in(v.language()), r.URL.Query())
	v.CSRF = s.Browsers.CSRFToken(w, r)
	defer func() {
		for _, closer := range v.closers {
			closer()
		}
	}()
	err := v.admit(rt)
	if domain.CodeOf(err) == "access.sign_in_needed" {
		v.askToSignIn()
		return
	}
	if err == nil {
		if err = rt.serve(v); err != nil && rt.again != nil {
			v.note(err)
			err = rt.again(v)
		}
	}
	if err != nil {
		v.note(err)
		if err := v.show("fault", nil); err != nil {
			http.Error(w, v.Problem.Headline, v.status)
		}
	}
}

// admit finds out who is calling, checks that they may, and only then reads what they posted.
func (v *visit) admit(rt route) error {
	user, signedIn, err := v.server.Browsers.User(v.r)
	if err != nil {
		return err
	}
	if v.User = user; signedIn {
		v.r = server.As(v.r, user, v.Lang)
		// The log and its checks must stay within reach when the projections are damaged.
		v.Books, _ = run(v, books.Overview, books.OverviewRequest{})
	} else {
		v.r = v.r.WithContext(access.Anonymous(v.r.Context(), v.Lang))
	}
	if rt.allow != nil {
		if err := rt.allow(v.r.Context()); err != nil {
			return err
		}
	}
	if v.r.Method != http.MethodPost {
		return nil
	}
	if rt.upload && server.IsUpload(v.r) {
		upload, err := server.Receive(v.r)
		if err != nil {
			return err
		}
		v.closers = append(v.closers, upload.Close)
		v.values, v.files = upload.Fields, upload.Files
	} else {
		if err := v.r.ParseForm(); err != nil {
			return domain.Fail(domain.Usage, "access.bad_form").Because(err)
		}
		v.values = v.r.PostForm
	}
	return v.server.Browsers.CheckCSRF(v.r, v.values.Get("csrf"))
}

func (v *visit) askToSignIn() {
	if v.r.Method == http.MethodPost {
		v.leave(notice{Text: v.Say("pages.session_ended"), Warning: true})
	}
	v.redirect(link("/sign-in", "next", v.here().RequestURI()))
}

// language is the one just chosen, or chosen before, or else the browser's.
func (v *visit) language() domain.Lang {
	known := func(name string) bool { return name == string(domain.English) || name == string(domain.Japanese) }
	if chosen := v.r.URL.Query().Get("lang"); known(chosen) {
		const year = 365 * 24 * 60 * 60
		v.setCookie(langCookie, chosen, year)
		return domain.Lang(chosen)
	}
	if cookie, err := v.r.Cookie(langCookie); err == nil && known(cookie.Value) {
		return domain.Lang(cookie.Value)
	}
	return v.server.Language(v.r)
}

func (v *visit) setCookie(name, value string, seconds int) {
	http.SetCookie(v.w, &http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: v.server.Browsers.Secure, SameSite: http.SameSiteLaxMode,
	})
}

// note keeps the first fault of a visit, for the page to show.
func (v *visit) note(err error) {
	if v.Problem == nil {
		status, fault := server.Failed(v.w, v.r, err)
		v.status, v.Problem = status, v.problem(fault)
	}
}

// run runs a use case for the visitor.
func run[Request, Result any](v *visit, useCase books.UseCase[Request, Result], req Request) (Result, error) {
	return access.Run(v.r.Context(), v.server.Books, useCase, req)
}

// submit is run, unless a field that was read for the request is at fault.
func submit[Request, Result any](v *visit, useCase books.UseCase[Request, Result], req Request) (result Result, err error) {
	if err := v.check(); err != nil {
		return result, err
	}
	return run(v, useCase, req)
}

func (v *visit) redirect(to string) { http.Redirect(v.w, v.r, to, http.StatusSeeOther) }

// done sends the browser to a page, which will say what has been done.
func (v *visit) done(to string, text string, particulars ...string) error {
	v.leave(notice{Text: text, Items: particulars})
	v.redirect(to)
	return nil
}

// here is the page being shown or, after a post, the one that held the form.
func (v *visit) here() *url.URL {
	if v.r.Method != http.MethodPost {
		return &url.URL{Path: v.r.URL.Path, RawQuery: v.r.URL.RawQuery}
	}
	shown := &url.URL{Path: v.r.URL.Path}
	if _, isPage := routeOf(strings.Replace(v.r.Pattern, http.MethodPost, http.MethodGet, 1)); !isPage {
		shown.Path = path.Dir(shown.Path)
	}
	query := url.Values{}
	for _, name := range []string{"as_of", "code", "next", "user"} {
		if v.flag(name) && (name != "user" || shown.Path == "/users/change") {
			query.Set(name, v.Text(name))
		}
	}
	shown.RawQuery = query.Encode()
	return shown
}

// local returns an address if it is on this site, or else the dashboard's.
func local(address string) string {
	if !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") ||
		strings.ContainsFunc(address, func(r rune) bool { return r == '\\' || unicode.IsControl(r) }) {
		return "/"
	}
	return address
}

// seq returns the number in the page's address.
func (v *visit) seq() (domain.Seq, error) {
	n, err := strconv.ParseUint(v.r.PathValue("seq"), 10, 63)
	if err != nil || n == 0 {
		return 0, errNoPage
	}
	return domain.Seq(n), nil
}

func (v *visit) today() domain.Date { return domain.DateOf(v.server.Books.Now()) }

// baseDate is the one to show if none is asked for.
func (v *visit) baseDate() domain.Date { return cmp.Or(v.Books.BaseDate, v.today().PriorQuarterEnd()) }

// Can reports whether the visitor may use the route with a pattern, so that pages offer nothing else.
func (v *visit) Can(pattern string) (bool, error) {
	rt, ok := routeOf(pattern)
	if !ok {
		return false, errors.New("no route " + pattern)
	}
	return rt.allow == nil || rt.allow(v.r.Context()) == nil, nil
}

// With returns this page's address with some of its parameters replaced, given as names and values.
func (v *visit) With(pairs ...any) string {
	here := v.here()
	return link(here.RequestURI(), append([]any{"lang", ""}, pairs...)...)
}

// Under reports whether this page is at one of the paths, or below it.
func (v *visit) Under(paths ...string) bool {
	for _, top := range paths {
		if v.r.URL.Path == top || strings.HasPrefix(v.r.URL.Path, top+"/") {
			return true
		}
	}
	return false
}

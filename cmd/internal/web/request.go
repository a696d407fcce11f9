package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

var errNoPage = domain.Fail(domain.NotFound, "pages.no_page")

const langCookie = "isewan_lang"

// request is one request for a page. Its exported members are for the templates.
type request struct {
	*form
	server   *server.Server
	response http.ResponseWriter
	incoming *http.Request
	status   int
	// seq and kind are the {seq} and {kind} of the route's pattern.
	seq  domain.Seq
	kind event.Kind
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

func (rt route) handler(s *server.Server, desk *jobDesk) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { rt.handle(s, desk, w, r) })
}

func (rt route) handle(s *server.Server, desk *jobDesk, w http.ResponseWriter, incoming *http.Request) {
	r := &request{server: s, response: w, incoming: incoming, status: http.StatusOK}
	r.form = newForm(writerIn(r.language()), incoming.URL.Query())
	r.CSRF = s.Browsers.CSRFToken(w, incoming)
	defer r.close()
	err := r.admit(rt)
	pathErr := r.readPath()
	switch code := domain.CodeOf(err); {
	case code == "access.sign_in_needed":
		r.askToSignIn(rt)
	case code == "access.role_needed" && incoming.URL.Path == "/": // a monitor, who has only an account
		r.redirect("/account")
	case code == "access.bad_form" && rt.keep && pathErr == nil: // the user has signed in again, in another tab
		r.conclude(rt, domain.Fail(domain.KindOf(err), "entry.send_again"))
	case err != nil || pathErr != nil:
		r.fail(cmp.Or(err, pathErr))
	case rt.long != "":
		r.fail(desk.serve(r, rt))
	default:
		r.conclude(rt, rt.serve(r))
	}
}

// conclude shows the route's form again if serving it has failed.
func (r *request) conclude(rt route, err error) {
	if err != nil && rt.again != nil {
		r.setProblem(err)
		err = rt.again(r)
	}
	r.fail(err)
}

// fail shows a fault, if there is one, on a page of its own.
func (r *request) fail(err error) {
	if err == nil {
		return
	}
	r.setProblem(err)
	if err := r.show("fault", nil); err != nil {
		http.Error(r.response, r.Problem.Headline, r.status)
	}
}

func (r *request) close() {
	for _, closer := range r.closers {
		closer()
	}
}

// admit finds out who is calling, checks that they may, and only then reads what they posted.
func (r *request) admit(rt route) error {
	user, signedIn, err := r.server.Browsers.User(r.incoming)
	if err != nil {
		return err
	}
	r.User = user
	if signedIn {
		r.incoming = server.As(r.incoming, user, r.Lang)
		// The log and its checks must stay within reach when the projections are damaged.
		r.Books, _ = run(r, books.Overview, books.OverviewRequest{})
	} else {
		r.incoming = r.incoming.WithContext(access.Anonymous(r.incoming.Context(), r.Lang))
	}
	r.incoming = r.incoming.WithContext(books.OnPage(r.incoming.Context()))
	if rt.allow != nil {
		if err := rt.allow(r.incoming.Context()); err != nil {
			return err
		}
	}
	if !r.posted() {
		return nil
	}
	if rt.upload && server.IsUpload(r.incoming) {
		upload, err := server.Receive(r.incoming)
		if err != nil {
			return err
		}
		r.closers = append(r.closers, upload.Close)
		r.values, r.files = upload.Fields, upload.Files
	} else {
		if err := r.incoming.ParseForm(); err != nil {
			return domain.Fail(domain.Usage, "access.bad_form").Because(err)
		}
		r.values = r.incoming.PostForm
	}
	return r.server.Browsers.CheckCSRF(r.incoming, r.values.Get("csrf"))
}

func (r *request) askToSignIn(rt route) {
	kept := ""
	if rt.keep {
		kept = r.keepForm()
	}
	next := r.here().RequestURI()
	if kept != "" {
		next = link(next, keptField, kept)
		r.saveNotice(notice{Text: r.Say("entry.kept"), Warning: true})
	} else if r.posted() {
		r.saveNotice(notice{Text: r.Say("pages.session_ended"), Warning: true})
	}
	r.redirect(link("/sign-in", "next", next))
}

// language is the one just chosen, or chosen before, or else the browser's.
func (r *request) language() domain.Lang {
	known := func(name string) bool { return name == string(domain.English) || name == string(domain.Japanese) }
	if chosen := r.incoming.URL.Query().Get("lang"); known(chosen) {
		const year = 365 * 24 * 60 * 60
		r.setCookie(langCookie, chosen, year)
		return domain.Lang(chosen)
	}
	if cookie, err := r.incoming.Cookie(langCookie); err == nil && known(cookie.Value) {
		return domain.Lang(cookie.Value)
	}
	return r.server.Language(r.incoming)
}

func (r *request) setCookie(name, value string, seconds int) {
	http.SetCookie(r.response, &http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: seconds,
		HttpOnly: true, Secure: r.server.Browsers.Secure, SameSite: http.SameSiteLaxMode,
	})
}

// setProblem keeps the first fault of a request, for the page to show.
func (r *request) setProblem(err error) {
	if r.Problem == nil {
		status, fault := server.Failed(r.response, r.incoming, err)
		r.status, r.Problem = status, r.problem(fault)
	}
}

// run runs a use case for the user.
func run[Request, Result any](r *request, useCase books.UseCase[Request, Result], req Request) (Result, error) {
	return access.Run(r.incoming.Context(), r.server.Books, useCase, req)
}

// submit is run, unless a field that was read for the request is at fault.
func submit[Request, Result any](r *request, useCase books.UseCase[Request, Result], req Request) (result Result, err error) {
	if err := r.check(); err != nil {
		return result, err
	}
	return run(r, useCase, req)
}

func (r *request) posted() bool { return r.incoming.Method == http.MethodPost }

func (r *request) redirect(to string) { http.Redirect(r.response, r.incoming, to, http.StatusSeeOther) }

// done sends the browser to a page, which will say what has been done.
func (r *request) done(to string, text string, particulars ...string) error {
	r.saveNotice(notice{Text: text, Items: particulars})
	r.redirect(to)
	return nil
}

// here is the page being shown or, after a post, the one that held the form.
func (r *request) here() *url.URL {
	if !r.posted() {
		return &url.URL{Path: r.incoming.URL.Path, RawQuery: r.incoming.URL.RawQuery}
	}
	shown := &url.URL{Path: r.incoming.URL.Path}
	if _, isPage := routeOf(strings.Replace(r.incoming.Pattern, http.MethodPost, http.MethodGet, 1)); !isPage {
		shown.Path = path.Dir(shown.Path)
	}
	query := url.Values{}
	for _, name := range []string{"as_of", "code", "next", "user"} {
		if r.flag(name) && (name != "user" || shown.Path == "/users/change") {
			query.Set(name, r.Text(name))
		}
	}
	shown.RawQuery = query.Encode()
	return shown
}

// local returns an address if it is on this site, or else the dashboard's.
func local(address string) string {
	if !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") ||
		strings.ContainsFunc(address, func(c rune) bool { return c == '\\' || unicode.IsControl(c) }) {
		return "/"
	}
	return address
}

// readPath reads the number or the kind in the address, if the route has one.
func (r *request) readPath() error {
	if text := r.incoming.PathValue("seq"); text != "" {
		n, err := strconv.ParseUint(text, 10, 63)
		if err != nil || n == 0 {
			return errNoPage
		}
		r.seq = domain.Seq(n)
	}
	r.kind = event.Kind(r.incoming.PathValue("kind"))
	if r.kind != "" && !slices.Contains(event.Kinds(), r.kind) {
		return errNoPage
	}
	return nil
}

func (r *request) today() domain.Date { return domain.DateOf(r.server.Books.Now()) }

// baseDate is the one to show if none is asked for.
func (r *request) baseDate() domain.Date {
	return cmp.Or(r.Books.BaseDate, r.today().PriorQuarterEnd())
}

// Can reports whether the user may use the route with a pattern, so that pages offer nothing else.
func (r *request) Can(pattern string) (bool, error) {
	rt, ok := routeOf(pattern)
	if !ok {
		return false, errors.New("no route " + pattern)
	}
	return rt.allow == nil || rt.allow(r.incoming.Context()) == nil, nil
}

// With returns this page's address with some of its parameters replaced, given as names and values.
func (r *request) With(pairs ...any) string {
	here := r.here()
	return link(here.RequestURI(), append([]any{"lang", ""}, pairs...)...)
}

// Under reports whether this page is at one of the paths, or below it.
func (r *request) Under(paths ...string) bool {
	for _, top := range paths {
		if r.incoming.URL.Path == top || strings.HasPrefix(r.incoming.URL.Path, top+"/") {
			return true
		}
	}
	return false
}

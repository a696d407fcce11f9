package server

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// safeHeaders go on every response. A handler may replace Cache-Control.
var safeHeaders = map[string]string{
	"Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; font-src 'self'; " +
		"connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
	"X-Content-Type-Options":       "nosniff",
	"X-Frame-Options":              "DENY",
	"Referrer-Policy":              "same-origin",
	"Cross-Origin-Opener-Policy":   "same-origin",
	"Cross-Origin-Resource-Policy": "same-origin",
	"Cache-Control":                "no-store",
}

const maxCauseLogged = 500 // characters

// logEntry is what the log will say of a request.
type logEntry struct {
	id    string
	local bool
	user  string
	err   error
}

type logEntryKey struct{}

func logEntryOf(ctx context.Context) *logEntry {
	if v, ok := ctx.Value(logEntryKey{}).(*logEntry); ok {
		return v
	}
	return &logEntry{}
}

// Local reports whether a request came through the socket in the books' folder.
func Local(r *http.Request) bool { return logEntryOf(r.Context()).local }

// As returns r acting for an authenticated user, whom the log will name.
func As(r *http.Request, user access.User, lang domain.Lang) *http.Request {
	logEntryOf(r.Context()).user = user.Name
	return r.WithContext(access.As(r.Context(), user, lang))
}

// Asserting returns r acting in a name taken on trust. It is for Local requests alone.
func Asserting(r *http.Request, name string, lang domain.Lang) *http.Request {
	logEntryOf(r.Context()).user = name
	return r.WithContext(access.Asserted(r.Context(), name, lang))
}

// Language returns the language that a request asks for, or else the server's.
func (s *Server) Language(r *http.Request) domain.Lang {
	tags, _, _ := language.ParseAcceptLanguage(r.Header.Get("Accept-Language")) // none, if malformed
	for _, tag := range tags {
		base, _ := tag.Base()
		if lang := domain.Lang(base.String()); lang == domain.English || lang == domain.Japanese {
			return lang
		}
	}
	return s.Lang
}

// Bearer returns the user whose token a request carries.
func (s *Server) Bearer(r *http.Request) (access.User, error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return access.User{}, domain.Fail(domain.Forbidden, "access.sign_in_needed")
	}
	return s.Browsers.Gate.Authenticate(r.Context(), token)
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request, local bool) {
	s.serving.RLock()
	defer s.serving.RUnlock()
	s.instruments.inFlight.Inc()
	defer s.instruments.inFlight.Dec()
	began := time.Now()
	address := s.client(r)
	v := &logEntry{id: rand.Text()[:16], local: local}
	ctx := access.Anonymous(context.WithValue(r.Context(), logEntryKey{}, v), s.Language(r))
	ctx = s.loggingWaits(ctx, "id", v.id)
	r = r.WithContext(access.ServedAt(access.From(ctx, address), s.URL))
	for name, value := range safeHeaders {
		w.Header().Set(name, value)
	}
	w.Header().Set("X-Request-Id", v.id)
	if s.Browsers.Secure {
		w.Header().Set("Strict-Transport-Security", "max-age=31536000")
	}
	out := s.limit(w, r)
	defer func() {
		cause := recover()
		begun := out.status != 0
		if err, ok := cause.(error); cause != nil && (!ok || !errors.Is(err, http.ErrAbortHandler)) {
			s.failAsText(out, r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
		}
		out.finish()
		s.record(r, out, v, address, time.Since(began))
		if cause != nil && begun {
			panic(http.ErrAbortHandler) // half a response must not pass for a whole one
		}
	}()
	if s.origins.Check(r) != nil {
		s.failAsText(out, r, domain.Fail(domain.Forbidden, "access.bad_form"))
		return
	}
	s.mux.ServeHTTP(out, r)
}

// failAsText answers with a fault as text.
func (s *Server) failAsText(w http.ResponseWriter, r *http.Request, err error) {
	status, fault := Failed(w, r, err)
	http.Error(w, wording.In(s.Language(r)).Message(fault.Message), status)
}

// client returns the nearest address that is not a trusted proxy's.
func (s *Server) client(r *http.Request) netip.Addr {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr) // none, on the socket
	address := peer.Addr().Unmap()
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		before, err := parseHop(strings.TrimSpace(hop))
		if err != nil || !slices.ContainsFunc(s.config.Proxies, func(p netip.Prefix) bool { return p.Contains(address) }) {
			break
		}
		address = before.Unmap()
	}
	return address
}

// parseHop reads an address as proxies write it: bare, in brackets, or with a port.
func parseHop(hop string) (netip.Addr, error) {
	if withPort, err := netip.ParseAddrPort(hop); err == nil {
		return withPort.Addr(), nil
	}
	return netip.ParseAddr(strings.Trim(hop, "[]"))
}

// record logs and counts a request. Queries, headers, bodies and the arguments
// of faults stay out, since they may hold secrets or policyholders' data.
func (s *Server) record(r *http.Request, out *response, v *logEntry, address netip.Addr, took time.Duration) {
	route, status := cmp.Or(r.Pattern, "none"), cmp.Or(out.status, http.StatusOK)
	s.instruments.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	s.instruments.durations.WithLabelValues(route).Observe(took.Seconds())
	level, from := slog.LevelInfo, address.String()
	if v.local {
		from = "socket"
	}
	attrs := []slog.Attr{
		slog.String("id", v.id), slog.String("method", r.Method), slog.String("path", access.WithoutTokens(r.URL.Path)),
		slog.Int("status", status), slog.Int64("bytes", out.written), slog.Int64("ms", took.Milliseconds()), slog.String("from", from),
	}
	if v.user != "" {
		attrs = append(attrs, slog.String("user", v.user))
	}
	switch {
	case v.err != nil && StatusOf(v.err) >= http.StatusInternalServerError:
		level = slog.LevelError
		attrs = append(attrs, slog.String("error", v.err.Error()))
	case v.err != nil:
		attrs = append(attrs, slog.String("fault", string(domain.CodeOf(v.err))))
		if cause := errors.Unwrap(v.err); cause != nil && domain.CodeOf(v.err) == "access.sign_on_failed" { // only the operator can mend it
			attrs = append(attrs, slog.String("error", fmt.Sprintf("%.*s", maxCauseLogged, cause)))
		}
	case route == healthRoute || route == readyRoute || route == metricsRoute:
		level = slog.LevelDebug
	}
	s.Log.LogAttrs(r.Context(), level, "request", attrs...)
}

package access

import (
	"context"
	"net/http"
	"time"

	"github.com/isewan/isewan/domain"
)

// A session ends after this long unused, and at the latest this long after sign-in.
const (
	sessionIdle = 2 * time.Hour
	sessionLife = 12 * time.Hour
	// sessionTouch spares the shelf a write for every request.
	sessionTouch = 5 * time.Minute
)

const sessionCookie = "isewan_session"

type session struct {
	expiry
	User  string    `json:"user,omitempty"`
	Epoch int       `json:"epoch,omitempty"`
	Began time.Time `json:"began,omitzero"`
}

// Browsers keeps the sessions of people who use the pages.
//
// Each browser holds one secret in a cookie. Before sign-in it is on no shelf,
// and serves only to derive the CSRF token; signing in replaces it.
type Browsers struct {
	Gate Gate
	// Secure says that browsers reach the server by HTTPS.
	Secure bool
	// Instance tells these books' cookies from those of others on the host, since browsers ignore the port.
	Instance string
	// Provider is nil if there is no single sign-on.
	Provider *Provider
}

// CookieName returns these books' name for a cookie. With its prefix, browsers let no other host set the cookie.
func (b *Browsers) CookieName(name string) string {
	if b.Instance != "" {
		name += "_" + b.Instance
	}
	if b.Secure {
		return "__Host-" + name
	}
	return name
}

func (b *Browsers) cookie(r *http.Request, name string) string {
	if cookie, err := r.Cookie(b.CookieName(name)); err == nil {
		return cookie.Value
	}
	return ""
}

// setCookie sets a cookie until the browser closes, or removes it if the value is blank.
func (b *Browsers) setCookie(w http.ResponseWriter, name, value string) {
	cookie := &http.Cookie{
		Name: b.CookieName(name), Value: value, Path: "/", HttpOnly: true, Secure: b.Secure, SameSite: http.SameSiteLaxMode,
	}
	if value == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(w, cookie)
}

func sessionKey(secret string) string { return sessionPrefix + string(digestOf(secret)) }

// User returns who is signed in. ok is false if no one is.
func (b *Browsers) User(r *http.Request) (user User, ok bool, err error) {
	secret := b.cookie(r, sessionCookie)
	if secret == "" {
		return User{}, false, nil
	}
	ctx := r.Context()
	key := sessionKey(secret)
	now := b.Gate.now()
	s, err := load[session](ctx, b.Gate, key)
	if err != nil || !now.Before(s.Until) {
		return User{}, false, err
	}
	all, err := b.Gate.roster(ctx)
	a := all.named(s.User)
	if err != nil || a == nil || a.Disabled || a.Epoch != s.Epoch {
		return User{}, false, err
	}
	if until := now.Add(min(sessionIdle, s.Began.Add(sessionLife).Sub(now))); until.Sub(s.Until) >= sessionTouch {
		err = update(ctx, b.Gate, key, func(s *session) error {
			if s.User != "" { // not signed out meanwhile
				s.Until = until
			}
			return nil
		})
	}
	return a.user(), err == nil, err
}

// SignIn checks a password and any second factor's code, and begins a session. Redirect afterwards: the CSRF token changes.
func (b *Browsers) SignIn(w http.ResponseWriter, r *http.Request, name, password, code string) (User, error) {
	var found *account
	err := b.Gate.withPassword(r.Context(), name, password, func(a *account) error {
		found = a
		return a.checkCode(code, b.Gate.now())
	})
	if err != nil {
		return User{}, err
	}
	return found.user(), b.begin(w, r, found)
}

func (b *Browsers) begin(w http.ResponseWriter, r *http.Request, a *account) error {
	if err := b.end(r); err != nil {
		return err
	}
	secret, now := newSecret(), b.Gate.now()
	err := update(r.Context(), b.Gate, sessionKey(secret), func(s *session) error {
		*s = session{expiry{now.Add(sessionIdle)}, a.Name, a.Epoch, now}
		return nil
	})
	if err == nil {
		b.setCookie(w, sessionCookie, secret)
	}
	return err
}

func (b *Browsers) end(r *http.Request) error {
	return update(context.WithoutCancel(r.Context()), b.Gate, sessionKey(b.cookie(r, sessionCookie)), func(s *session) error {
		*s = session{}
		return nil
	})
}

// SignOut ends the browser's session, on every server.
func (b *Browsers) SignOut(w http.ResponseWriter, r *http.Request) error {
	b.setCookie(w, sessionCookie, "")
	return b.end(r)
}

// CSRFToken returns the token that the browser's forms must send back, signed in
// or not. Call it once for a response, before writing: it may set the cookie.
func (b *Browsers) CSRFToken(w http.ResponseWriter, r *http.Request) string {
	secret := b.cookie(r, sessionCookie)
	if secret == "" {
		secret = newSecret()
		b.setCookie(w, sessionCookie, secret)
	}
	return string(derive("csrf", secret))
}

// CheckCSRF returns nil if a form's token is the one given to this browser.
func (b *Browsers) CheckCSRF(r *http.Request, token string) error {
	if secret := b.cookie(r, sessionCookie); secret == "" || !derive("csrf", secret).is(digest(token)) {
		return domain.Fail(domain.Forbidden, "access.bad_form")
	}
	return nil
}

// derive makes a value for one purpose from a secret, which it does not reveal.
func derive(purpose, secret string) digest { return digestOf(purpose + " " + secret) }

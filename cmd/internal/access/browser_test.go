package access

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"
)

// browser keeps cookies between requests.
type browser struct {
	*Browsers
	o       *office
	cookies map[string]*http.Cookie
}

func (o *office) newBrowser() *browser {
	return &browser{&Browsers{Gate: o.Gate}, o, map[string]*http.Cookie{}}
}

func (b *browser) request(target string) *http.Request {
	r := httptest.NewRequest(http.MethodGet, target, nil)
	for _, cookie := range b.cookies {
		r.AddCookie(cookie)
	}
	return r
}

func (b *browser) visit(target string, handle func(http.ResponseWriter, *http.Request) error) error {
	w := httptest.NewRecorder()
	err := handle(w, b.request(target))
	for _, cookie := range w.Result().Cookies() {
		b.cookies[cookie.Name] = cookie
		if cookie.MaxAge < 0 {
			delete(b.cookies, cookie.Name)
		}
	}
	return err
}

func (b *browser) signIn(name string) error {
	return b.visit("/", func(w http.ResponseWriter, r *http.Request) error { return failure(b.SignIn(w, r, name, password, "")) })
}

func (b *browser) formToken() (token string) {
	b.o.ok(b.visit("/", func(w http.ResponseWriter, r *http.Request) error { token = b.CSRFToken(w, r); return nil }))
	return token
}

// signedIn asks another server of the same books.
func (b *browser) signedIn() string {
	user, _, err := (&Browsers{Gate: To(b.o.books), Secure: b.Secure}).User(b.request("/"))
	b.o.ok(err)
	return user.Name
}

func TestWhatEndsASession(t *testing.T) {
	for name, end := range map[string]func(*office, *browser){
		"idleness": func(o *office, _ *browser) { o.wait(sessionIdle) },
		"age": func(o *office, b *browser) {
			for range sessionLife/time.Hour - 1 {
				o.wait(time.Hour)
				if b.signedIn() == "" {
					o.t.Fatal("a session in use ended early")
				}
			}
			o.wait(time.Hour)
		},
		"signing out, for a copy of the cookie too": func(o *office, b *browser) {
			o.ok(b.SignOut(httptest.NewRecorder(), b.request("/")))
		},
		"disabling": func(o *office, _ *browser) {
			o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "user", Disabled: new(true)})))
		},
		"resetting": func(o *office, _ *browser) { o.ok(failure(o.ResetUser(o.admin, ResetUserRequest{"user"}))) },
		"a new password": func(o *office, _ *browser) {
			ctx := As(o.t.Context(), User{Name: "user"}, "")
			o.refused(failure(o.ChangePassword(ctx, ChangePasswordRequest{"wrong", "another long password"})), "access.wrong_password")
			o.ok(failure(o.ChangePassword(ctx, ChangePasswordRequest{password, "another long password"})))
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			o.join("user", Auditor)
			b := o.newBrowser()
			o.ok(b.signIn("user"))
			if b.signedIn() != "user" {
				t.Fatal("not signed in")
			}
			end(o, b)
			if b.signedIn() != "" {
				t.Error("still signed in")
			}
		})
	}
}

func TestFormsAreTiedToOneBrowser(t *testing.T) {
	o := newOffice(t)
	b, other := o.newBrowser(), o.newBrowser()
	o.refused(b.CheckCSRF(b.request("/"), string(derive("csrf", ""))), "access.bad_form")
	before := b.formToken()
	o.ok(b.CheckCSRF(b.request("/"), before))

	// A cookie planted before sign-in gains nothing from it.
	other.cookies[sessionCookie] = b.cookies[sessionCookie]
	o.ok(b.signIn("admin"))
	if other.signedIn() != "" {
		t.Error("the session kept its old cookie")
	}
	for _, token := range []string{"", before, o.newBrowser().formToken()} {
		o.refused(b.CheckCSRF(b.request("/"), token), "access.bad_form")
	}
	o.ok(b.CheckCSRF(b.request("/"), b.formToken()))
}

func TestCookieIsSafe(t *testing.T) {
	b := newOffice(t).newBrowser()
	b.Secure = true
	b.o.ok(b.signIn("admin"))
	c := b.cookies["__Host-isewan_session"]
	if c == nil || !c.HttpOnly || !c.Secure || c.SameSite != http.SameSiteLaxMode || c.Path != "/" || c.Domain != "" {
		t.Error(b.cookies)
	}
}

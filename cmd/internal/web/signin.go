package web

import (
	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func signInPage(r *request) error {
	if r.User.Name != "" && r.Problem == nil {
		r.redirect(local(r.Text("next")))
		return nil
	}
	return r.show("sign-in", struct{ SignOn bool }{r.server.Browsers.Provider != nil})
}

func signIn(r *request) error {
	_, err := r.server.Browsers.SignIn(r.response, r.incoming, r.Text("user"), r.values.Get("password"), r.Text("one_time_code"))
	if err != nil {
		return err
	}
	r.redirect(local(r.Text("next")))
	return nil
}

func signOut(r *request) error {
	if err := r.server.Browsers.SignOut(r.response, r.incoming); err != nil {
		return err
	}
	return r.done("/sign-in", r.Say("pages.signed_out"))
}

func beginSignOn(r *request) error {
	provider, err := r.server.Browsers.BeginSignOn(r.response, r.incoming, local(r.Text("next")))
	if err == nil {
		r.redirect(provider)
	}
	return err
}

func finishSignOn(r *request) error {
	_, next, err := r.server.Browsers.FinishSignOn(r.response, r.incoming)
	if err == nil {
		r.redirect(local(next))
	}
	return err
}

// newPassword reads a password that was typed twice.
func (f *form) newPassword() string {
	password := f.values.Get("new_password")
	if password != f.values.Get("password_again") {
		f.faults["password_again"] = f.Say("access.passwords_differ")
	}
	return password
}

// signInAfter signs in a user whose password has just been set. Should that fail, the
// password is set all the same, and the page that follows asks for it.
func (r *request) signInAfter(name, password, to string, said domain.Code) error {
	_, _ = r.server.Browsers.SignIn(r.response, r.incoming, name, password, "")
	return r.done(to, r.Say(said))
}

func setUpPage(r *request) error {
	if err := r.server.Browsers.Gate.CheckFirstLink(r.incoming.Context(), r.Text("code")); err != nil {
		return err
	}
	return r.show("set-up", nil)
}

func setUp(r *request) error {
	req := access.SetUpRequest{Code: r.Text("code"), Name: r.Text("user"), Password: r.newPassword()}
	result, err := submit(r, access.Use(access.Gate.SetUp), req)
	if err != nil {
		return err
	}
	return r.signInAfter(result.User.Name, req.Password, "/", "pages.set_up_done")
}

func setPasswordPage(r *request) error {
	user, err := r.server.Browsers.Gate.Linked(r.incoming.Context(), r.Text("code"))
	if err != nil {
		return err
	}
	return r.show("password", user)
}

func setPassword(r *request) error {
	req := access.SetPasswordRequest{Code: r.Text("code"), Password: r.newPassword()}
	result, err := submit(r, access.Use(access.Gate.SetPassword), req)
	if err != nil {
		return err
	}
	return r.signInAfter(result.User.Name, req.Password, "/", "pages.password_set")
}

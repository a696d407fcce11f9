package web

import (
	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func signInPage(v *visit) error {
	if v.User.Name != "" && v.Problem == nil {
		v.redirect(local(v.Text("next")))
		return nil
	}
	return v.show("sign-in", struct{ SignOn bool }{v.server.Browsers.Provider != nil})
}

func signIn(v *visit) error {
	if _, err := v.server.Browsers.SignIn(v.w, v.r, v.Text("user"), v.values.Get("password")); err != nil {
		return err
	}
	v.redirect(local(v.Text("next")))
	return nil
}

func signOut(v *visit) error {
	if err := v.server.Browsers.SignOut(v.w, v.r); err != nil {
		return err
	}
	return v.done("/sign-in", v.Say("pages.signed_out"))
}

func beginSignOn(v *visit) error {
	provider, err := v.server.Browsers.BeginSignOn(v.w, v.r, local(v.Text("next")))
	if err == nil {
		v.redirect(provider)
	}
	return err
}

func finishSignOn(v *visit) error {
	_, next, err := v.server.Browsers.FinishSignOn(v.w, v.r)
	if err == nil {
		v.redirect(local(next))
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

// enter signs in a user whose password has just been set. Should that fail, the
// password is set all the same, and the page that follows asks for it.
func (v *visit) enter(name, password, to string, said domain.Code) error {
	_, _ = v.server.Browsers.SignIn(v.w, v.r, name, password)
	return v.done(to, v.Say(said))
}

func setUpPage(v *visit) error {
	if err := v.server.Browsers.Gate.CheckFirstLink(v.r.Context(), v.Text("code")); err != nil {
		return err
	}
	return v.show("set-up", nil)
}

func setUp(v *visit) error {
	req := access.SetUpRequest{Code: v.Text("code"), Name: v.Text("user"), Password: v.newPassword()}
	result, err := submit(v, access.Use(access.Gate.SetUp), req)
	if err != nil {
		return err
	}
	return v.enter(result.User.Name, req.Password, "/", "pages.set_up_done")
}

func setPasswordPage(v *visit) error {
	user, err := v.server.Browsers.Gate.Linked(v.r.Context(), v.Text("code"))
	if err != nil {
		return err
	}
	return v.show("password", user)
}

func setPassword(v *visit) error {
	req := access.SetPasswordRequest{Code: v.Text("code"), Password: v.newPassword()}
	result, err := submit(v, access.Use(access.Gate.SetPassword), req)
	if err != nil {
		return err
	}
	return v.enter(result.User.Name, req.Password, "/", "pages.password_set")
}

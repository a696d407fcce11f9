package web

import (
	"net/http"
	"slices"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

type usersView struct {
	Users  []access.User
	SignOn bool
	// Linked is the user for whom a link has just been issued.
	Linked *access.UserResult
}

func usersPage(v *visit) error { return showUsers(v, nil) }

func showUsers(v *visit, linked *access.UserResult) error {
	result, err := run(v, access.Use(access.Gate.Users), access.UsersRequest{})
	if err != nil {
		return err
	}
	return v.show("users", usersView{result.Users, v.server.Browsers.Provider != nil, linked})
}

// roles returns those ticked. It is never nil, which would leave a user's roles as they are.
func (f *form) roles() []access.Role {
	return slices.DeleteFunc(access.Roles(), func(role access.Role) bool { return !slices.Contains(f.values["role"], string(role)) })
}

// RoleChoices returns every role, with those ticked as chosen.
func (f *form) RoleChoices() (choices []choice) {
	for _, role := range access.Roles() {
		choices = append(choices, choice{string(role), f.Say(role.Label()), slices.Contains(f.roles(), role)})
	}
	return choices
}

func addUser(v *visit) error {
	result, err := run(v, access.Use(access.Gate.AddUser), access.AddUserRequest{Name: v.Text("user"), Roles: v.roles(), SignOn: v.Text("sign_on")})
	if err != nil {
		return err
	}
	return v.announce(result, "pages.user_added")
}

// announce says what was done to a user, and shows the link that came of it, if one did.
func (v *visit) announce(result access.UserResult, said domain.Code) error {
	text := v.Say(said, domain.Text("user", result.User.Name))
	if result.Link == nil {
		return v.done("/users", text)
	}
	clear(v.values)
	v.Notice = &notice{Text: text}
	return showUsers(v, &result)
}

func userPage(v *visit) error {
	result, err := run(v, access.Use(access.Gate.Users), access.UsersRequest{})
	if err != nil {
		return err
	}
	i := slices.IndexFunc(result.Users, func(u access.User) bool { return books.SameUser(u.Name, v.Text("user")) })
	if i < 0 {
		return domain.Fail(domain.NotFound, "access.no_user", domain.Text("user", v.Text("user")))
	}
	user := result.Users[i]
	if v.r.Method != http.MethodPost || v.flag("reset") {
		for _, role := range user.Roles {
			v.values.Add("role", string(role))
		}
		if v.values.Set("sign_on", user.SignOn); user.Disabled {
			v.values.Set("disabled", "on")
		}
	}
	return v.show("user", user)
}

func changeUser(v *visit) error {
	req := access.ChangeUserRequest{Name: v.Text("user"), Roles: v.roles(), Disabled: new(v.flag("disabled")), SignOn: new(v.Text("sign_on"))}
	result, err := run(v, access.Use(access.Gate.ChangeUser), req)
	if err != nil {
		return err
	}
	if books.SameUser(req.Name, v.User.Name) { // who may no longer be let into the list
		return v.done("/account", v.Say("pages.user_changed", domain.Text("user", result.User.Name)))
	}
	return v.announce(result, "pages.user_changed")
}

func resetUser(v *visit) error {
	result, err := run(v, access.Use(access.Gate.ResetUser), access.ResetUserRequest{Name: v.Text("user")})
	if err != nil {
		return err
	}
	return v.announce(result, "pages.user_reset")
}

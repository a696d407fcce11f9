package web

import (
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

func usersPage(r *request) error { return showUsers(r, nil) }

func showUsers(r *request, linked *access.UserResult) error {
	result, err := run(r, access.Use(access.Gate.Users), access.UsersRequest{})
	if err != nil {
		return err
	}
	return r.show("users", usersView{result.Users, r.server.Browsers.Provider != nil, linked})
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

func addUser(r *request) error {
	result, err := run(r, access.Use(access.Gate.AddUser),
		access.AddUserRequest{Name: r.Text("user"), Roles: r.roles(), SignOn: r.Text("sign_on")})
	if err != nil {
		return err
	}
	return r.announce(result, "pages.user_added")
}

// announce says what was done to a user, and shows the link that came of it, if one did.
func (r *request) announce(result access.UserResult, said domain.Code) error {
	text := r.Say(said, domain.Text("user", result.User.Name))
	if result.Link == nil {
		return r.done("/users", text)
	}
	clear(r.values)
	r.Notice = &notice{Text: text}
	return showUsers(r, &result)
}

func userPage(r *request) error {
	result, err := run(r, access.Use(access.Gate.Users), access.UsersRequest{})
	if err != nil {
		return err
	}
	i := slices.IndexFunc(result.Users, func(u access.User) bool { return books.SameUser(u.Name, r.Text("user")) })
	if i < 0 {
		return domain.Fail(domain.NotFound, "access.no_user", domain.Text("user", r.Text("user")))
	}
	user := result.Users[i]
	if !r.posted() || r.flag("reset") {
		for _, role := range user.Roles {
			r.values.Add("role", string(role))
		}
		r.values.Set("sign_on", user.SignOn)
		if user.Disabled {
			r.values.Set("disabled", "on")
		}
	}
	return r.show("user", user)
}

func changeUser(r *request) error {
	req := access.ChangeUserRequest{Name: r.Text("user"), Roles: r.roles(), Disabled: new(r.flag("disabled")),
		SignOn: new(r.Text("sign_on"))}
	result, err := run(r, access.Use(access.Gate.ChangeUser), req)
	if err != nil {
		return err
	}
	if books.SameUser(req.Name, r.User.Name) { // who may no longer be let into the list
		return r.done("/account", r.Say("pages.user_changed", domain.Text("user", result.User.Name)))
	}
	return r.announce(result, "pages.user_changed")
}

func resetUser(r *request) error {
	result, err := run(r, access.Use(access.Gate.ResetUser), access.ResetUserRequest{Name: r.Text("user")})
	if err != nil {
		return err
	}
	return r.announce(result, "pages.user_reset")
}

package access

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain/event"
)

// UsersRequest asks for every user.
type UsersRequest struct{}

// UsersResult lists the users, in the order in which they were added.
type UsersResult struct {
	Users []User `json:"users"`
}

// Users lists the users.
func (g Gate) Users(ctx context.Context, _ UsersRequest) (UsersResult, error) {
	r, err := g.roster(ctx)
	users := make([]User, len(r.Accounts))
	for i, a := range r.Accounts {
		users[i] = a.user()
	}
	return UsersResult{users}, err
}

// WhoAmIRequest asks whom the caller is taken to be.
type WhoAmIRequest struct{}

// WhoAmIResult describes the caller.
type WhoAmIResult struct {
	Name          string `json:"name"`
	Roles         []Role `json:"roles"`
	Authenticated bool   `json:"authenticated"`
}

// WhoAmI describes the caller.
func (Gate) WhoAmI(ctx context.Context, _ WhoAmIRequest) (WhoAmIResult, error) {
	user, authenticated := UserOf(ctx)
	return WhoAmIResult{books.CallerOf(ctx).User, append([]Role{}, user.Roles...), authenticated}, nil
}

// AddUserRequest describes a new user.
type AddUserRequest struct {
	Name  string `json:"name"`
	Roles []Role `json:"roles"`
	// SignOn makes a user who signs in through the identity provider, and has no password.
	SignOn string `json:"sign_on,omitempty"`
}

// UserResult is a user after a change.
type UserResult struct {
	User User `json:"user"`
	// Link lets the user set a password.
	Link *Link `json:"link,omitempty"`
	// Token is given to the first user alone, who has no other way to add the next.
	Token string `json:"token,omitempty"`
}

// AddUser adds a user. The first must be an administrator, and is added by
// whoever holds the books; the rest are added by administrators.
func (g Gate) AddUser(ctx context.Context, req AddUserRequest) (result UserResult, err error) {
	user := User{Added: g.now()}
	user.Name, err = checkName(req.Name)
	if err != nil {
		return result, err
	}
	user.Roles, err = checkRoles(req.Roles)
	if err != nil {
		return result, err
	}
	user.SignOn, err = checkSignOn(req.SignOn)
	if err != nil {
		return result, err
	}
	err = g.amend(ctx, func(r *roster) ([]event.Event, error) {
		first := len(r.Accounts) == 0 && asserted(ctx)
		if err := r.administer(ctx); err != nil && !first {
			return nil, err
		}
		a, err := r.add(user)
		if err != nil {
			return nil, err
		}
		result = (UserResult{User: a.user()})
		if a.SignOn == "" {
			result.Link = a.newLink(ctx, user.Added)
		}
		if !first {
			return []event.Event{a.changed(event.UserAdded)}, nil
		}
		result.Token = a.firstToken(user.Added)
		return []event.Event{a.changed(event.FirstUser)}, nil
	})
	return result, err
}

func checkSignOn(name string) (string, error) {
	if name == "" {
		return "", nil
	}
	return checkName(name)
}

// ChangeUserRequest changes those parts of a user that it gives.
type ChangeUserRequest struct {
	Name  string `json:"name"`
	Roles []Role `json:"roles,omitzero"`
	// Disabled ends the user's sessions and tokens, and refuses sign-in.
	Disabled *bool `json:"disabled,omitempty"`
	// SignOn is blank to stop single sign-on.
	SignOn *string `json:"sign_on,omitempty"`
}

// ChangeUser changes a user. It takes effect on the user's next request.
func (g Gate) ChangeUser(ctx context.Context, req ChangeUserRequest) (result UserResult, err error) {
	if req.Roles != nil {
		req.Roles, err = checkRoles(req.Roles)
		if err != nil {
			return result, err
		}
	}
	var signOn string
	if req.SignOn != nil {
		signOn, err = checkSignOn(*req.SignOn)
		if err != nil {
			return result, err
		}
	}
	err = g.amendUser(ctx, req.Name, func(a *account) (events []event.Event) {
		if req.Roles != nil && !slices.Equal(req.Roles, a.Roles) {
			a.Roles = req.Roles
			if !a.Has(Admin) { // only administrators can be recovered
				a.cancelRecovery()
			}
			events = append(events, a.changed(event.RolesChanged))
		}
		if req.SignOn != nil && signOn != a.SignOn {
			a.SignOn, a.Subject = signOn, ""
			a.Epoch++
			if signOn != "" && a.Link.From.IsZero() {
				a.Link = storedLink{}
			}
			events = append(events, a.changed(event.SignOnChanged))
		}
		if req.Disabled != nil && *req.Disabled != a.Disabled {
			change := event.UserEnabled
			a.Disabled = *req.Disabled
			if a.Disabled {
				change = event.UserDisabled
				a.withdraw()
			}
			events = append(events, a.changed(change))
		}
		result.User = a.user()
		return events
	})
	return result, err
}

// ResetUserRequest names a user whose password is lost or known to another.
type ResetUserRequest struct {
	Name string `json:"name"`
}

// ResetUser withdraws a user's password, second factor, sessions and tokens, and issues a link to set a
// new password. A user of single sign-on gets none: it would be a way round the provider's second factor.
func (g Gate) ResetUser(ctx context.Context, req ResetUserRequest) (result UserResult, err error) {
	err = g.amendUser(ctx, req.Name, func(a *account) []event.Event {
		a.withdraw()
		a.Password, a.Subject = "", ""
		a.dropFactor()
		result = UserResult{User: a.user()}
		if a.SignOn == "" {
			result.Link = a.newLink(ctx, g.now())
		}
		return []event.Event{a.changed(event.PasswordReset)}
	})
	return result, err
}

// amendUser is amend for an administrator's change to one account.
func (g Gate) amendUser(ctx context.Context, name string, change func(*account) []event.Event) error {
	return g.amend(ctx, func(r *roster) ([]event.Event, error) {
		if err := r.administer(ctx); err != nil {
			return nil, err
		}
		a, err := r.find(name)
		if err != nil {
			return nil, err
		}
		return change(a), nil
	})
}

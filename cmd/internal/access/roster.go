package access

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Limits on users. Names are counted in characters.
const (
	maxUsers      = 1000
	maxNameLength = 200
)

// User is someone who can sign in. Users are disabled, never deleted, because the log names them.
type User struct {
	Name     string `json:"name"`
	Roles    []Role `json:"roles"`
	Disabled bool   `json:"disabled,omitempty"`
	// SignOn is the name by which the identity provider knows the user.
	SignOn      string `json:"sign_on,omitempty"`
	HasPassword bool   `json:"has_password"`
	// HasFactor is whether the password needs a second factor.
	HasFactor bool      `json:"has_second_factor,omitempty"`
	Added     time.Time `json:"added"`
	// RecoveryFrom is when a recovery that has been asked for can be completed.
	RecoveryFrom time.Time `json:"recovery_from,omitzero"`
}

// Has reports whether the user holds a role.
func (u User) Has(role Role) bool { return slices.Contains(u.Roles, role) }

// Is refuses a caller who gives a token, and also another user's name.
func (u User) Is(name string) error {
	if name != "" && !books.SameUser(name, u.Name) {
		return domain.Fail(domain.Forbidden, "access.other_user", domain.Text("user", u.Name), domain.Text("name", name))
	}
	return nil
}

// account is a user as the shelf keeps it.
type account struct {
	User
	Password passwordHash `json:"password,omitempty"`
	Factor   factor       `json:"factor,omitzero"`
	// NextFactor is a second factor that has been begun, and not yet confirmed.
	NextFactor factor `json:"next_factor,omitzero"`
	// Subject is the identity provider's lasting id for the user, from the first single sign-on.
	Subject string `json:"subject,omitempty"`
	// Epoch is copied into each session. Raising it ends them all.
	Epoch  int           `json:"epoch,omitempty"`
	Link   storedLink    `json:"link,omitzero"`
	Tokens []storedToken `json:"tokens,omitempty"`
}

func (a *account) user() User {
	user := a.User
	user.HasPassword, user.RecoveryFrom = a.Password != "", a.Link.From
	user.HasFactor = a.Factor.Secret != ""
	return user
}

// withdraw ends the account's sessions, tokens and link.
func (a *account) withdraw() {
	a.Epoch++
	a.Tokens, a.Link = nil, storedLink{}
}

func (a *account) changed(change event.AccessChange) event.Event {
	return &event.Access{User: a.Name, Change: change, Roles: roleNames(a.Roles), SignOn: a.SignOn}
}

// roster is every account. It is one value on the shelf, so that what must hold
// across accounts, such as that one is an administrator, is checked atomically.
type roster struct {
	Accounts []*account `json:"accounts,omitempty"`
	// FirstLinks are the first-start links. Each server prints its own.
	FirstLinks []storedLink `json:"first_links,omitempty"`
}

func (g Gate) roster(ctx context.Context) (roster, error) { return load[roster](ctx, g, rosterKey) }

func (r *roster) first(match func(*account) bool) *account {
	if i := slices.IndexFunc(r.Accounts, match); i >= 0 {
		return r.Accounts[i]
	}
	return nil
}

// named returns the account of a name, or nil.
func (r *roster) named(name string) *account {
	key := books.UserKey(name)
	return r.first(func(a *account) bool { return books.UserKey(a.Name) == key })
}

func (r *roster) find(name string) (*account, error) {
	if a := r.named(name); a != nil {
		return a, nil
	}
	return nil, domain.Fail(domain.NotFound, "access.no_user", domain.Text("user", name))
}

// caller returns the account of the authenticated caller, as it stands now.
func (r *roster) caller(ctx context.Context) (*account, error) {
	if user, ok := UserOf(ctx); ok {
		if a := r.named(user.Name); a != nil && !a.Disabled {
			return a, nil
		}
	}
	return nil, domain.Fail(domain.Forbidden, "access.sign_in_needed")
}

// administer refuses any caller but an authenticated administrator. An asserted
// name will not do, or anyone could make a second user and approve their own filing.
func (r *roster) administer(ctx context.Context) error {
	if a, err := r.caller(ctx); err != nil || !a.Has(Admin) {
		return domain.Fail(domain.Forbidden, "access.admin_needed")
	}
	return nil
}

func (r *roster) add(user User) (*account, error) {
	if held := r.named(user.Name); held != nil {
		return nil, domain.Fail(domain.Conflict, "access.user_exists", domain.Text("user", held.Name))
	}
	if controls.IsScheduler(user.Name) {
		return nil, domain.Refuse("control.reserved_name", domain.Text("user", user.Name))
	}
	if len(r.Accounts) >= maxUsers {
		return nil, domain.Refuse("access.too_many_users", domain.Count("limit", maxUsers))
	}
	a := &account{User: user}
	r.Accounts = append(r.Accounts, a)
	r.FirstLinks = nil
	return a, nil
}

// check refuses a roster that no one could administer, or in which two users share a sign-on.
func (r *roster) check() error {
	if r.first(func(a *account) bool { return a.Has(Admin) && !a.Disabled }) == nil {
		return domain.Refuse("access.no_admin")
	}
	holders := map[string]string{}
	for _, a := range r.Accounts {
		key := signOnKey(a.SignOn)
		if holder, taken := holders[key]; taken && key != "" {
			return domain.Fail(domain.Conflict, "access.sign_on_taken", domain.Text("sign_on", a.SignOn), domain.Text("user", holder))
		}
		holders[key] = a.Name
	}
	return nil
}

// amend changes the roster, and records the events that change returns. change
// is first tried on a copy, and so is called twice.
func (g Gate) amend(ctx context.Context, change func(*roster) ([]event.Event, error)) error {
	checked := func(r *roster) ([]event.Event, error) {
		events, err := change(r)
		if err != nil {
			return nil, err
		}
		return events, r.check()
	}
	return g.books.RecordAccess(ctx, func() ([]event.Event, error) {
		r, err := g.roster(ctx)
		if err != nil {
			return nil, err
		}
		return checked(&r)
	}, func() error {
		return update(context.WithoutCancel(ctx), g, rosterKey, func(r *roster) error {
			_, err := checked(r)
			return err
		})
	})
}

// checkName returns a name trimmed. It must be visible, and fit on a line.
func checkName(name string) (string, error) {
	name = strings.TrimSpace(name)
	if !utf8.ValidString(name) || utf8.RuneCountInString(name) > maxNameLength ||
		strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }) ||
		!strings.ContainsFunc(name, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
		return "", domain.Fail(domain.Usage, "access.bad_name", domain.Count("limit", maxNameLength))
	}
	return name, nil
}

func newSecret() string { return rand.Text() }

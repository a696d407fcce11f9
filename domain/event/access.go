package event

import (
	"strings"

	"github.com/isewan/isewan/domain"
)

func init() { register[Access]() }

// AccessChange says what happened to a user.
type AccessChange string

// The changes to a user.
const (
	// FirstUser is added when there is no administrator to do it.
	FirstUser    AccessChange = "first_user"
	UserAdded    AccessChange = "added"
	RolesChanged AccessChange = "roles"
	UserDisabled AccessChange = "disabled"
	UserEnabled  AccessChange = "enabled"
	// SignOnChanged sets or removes the user's name at the identity provider.
	SignOnChanged AccessChange = "sign_on"
	// PasswordReset withdraws the user's credentials, and issues a link to set a password.
	PasswordReset AccessChange = "reset"
	// RecoveryAsked starts the wait after which an administrator can set a password unaided.
	RecoveryAsked AccessChange = "recovery_asked"
	Recovered     AccessChange = "recovered"
	// FactorAdded and FactorRemoved are the user's own changes to the second factor of a password.
	FactorAdded   AccessChange = "factor_added"
	FactorRemoved AccessChange = "factor_removed"
)

// Access records a change in who may do what. It never holds a secret.
type Access struct {
	User   string       `json:"user"`
	Change AccessChange `json:"change"`
	// Roles and SignOn are the user's after the change.
	Roles  []string `json:"roles,omitempty"`
	SignOn string   `json:"sign_on,omitempty"`
}

// Type implements Event.
func (*Access) Type() Type { return "access.changed/1" }

func (a *Access) describe() Description {
	return Description{Summary: domain.Say("log.access", domain.Text("user", a.User),
		domain.Word("change", domain.Code("log.change."+a.Change)), domain.Text("roles", strings.Join(a.Roles, ", ")))}
}

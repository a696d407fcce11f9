package access

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/sources"
	"github.com/isewan/isewan/domain"
)

// Role is a duty that a user may hold. No role includes another: an
// administrator who is to prepare filings holds both roles.
type Role string

// The roles.
const (
	Preparer Role = "preparer"
	Approver Role = "approver"
	// Actuary is the appointed actuary (保険計理人), who signs that step of a filing.
	Actuary Role = "actuary"
	Auditor Role = "auditor"
	Admin   Role = "admin"
	// Monitor reads the metrics, and nothing of the books.
	Monitor Role = "monitor"
)

// Roles returns every role, in the order in which they are shown.
func Roles() []Role { return append(readers(), Monitor) }

// readers returns the roles that may read the books.
func readers() []Role { return []Role{Preparer, Approver, Actuary, Auditor, Admin} }

// overseers returns the roles that may see the whole log, with its changes to users.
func overseers() []Role { return []Role{Approver, Auditor, Admin} }

// Label returns the code of the role's name.
func (r Role) Label() domain.Code { return domain.Code("access.role_" + r) }

func roleNames(roles []Role) []string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = string(role)
	}
	return names
}

// Join lists roles by the names that commands take.
func Join(roles []Role) string { return strings.Join(roleNames(roles), ", ") }

// checkRoles returns roles in order, once each.
func checkRoles(roles []Role) ([]Role, error) {
	for _, role := range roles {
		if err := books.CheckChoice(role, Roles()...); err != nil {
			return nil, err
		}
	}
	if len(roles) == 0 {
		return nil, domain.Fail(domain.Usage, "access.no_roles", domain.Text("choices", Join(Roles())))
	}
	return slices.DeleteFunc(Roles(), func(role Role) bool { return !slices.Contains(roles, role) }), nil
}

// identity is how a caller is known. It is one value, so that naming a new
// caller in a context leaves nothing of the last one's rights.
type identity struct {
	user     *User
	asserted bool
}

type identityKey struct{}

func with(ctx context.Context, s identity, name string, lang domain.Lang) context.Context {
	caller := books.Caller{User: name, Lang: lang, Authenticated: s.user != nil}
	caller.UsersWithheld = s.user != nil && !slices.ContainsFunc(overseers(), s.user.Has)
	if s.user != nil {
		caller.Roles = roleNames(s.user.Roles)
	}
	return books.WithCaller(context.WithValue(ctx, identityKey{}, s), caller)
}

// As returns a context in which use cases act for an authenticated user.
func As(ctx context.Context, user User, lang domain.Lang) context.Context {
	return with(ctx, identity{user: &user}, user.Name, lang)
}

// Asserted returns a context in which use cases act in a name that is taken on
// trust. It is for those who can open the books themselves, and could not be kept out.
func Asserted(ctx context.Context, name string, lang domain.Lang) context.Context {
	return with(ctx, identity{asserted: true}, name, lang)
}

// Anonymous returns a context for a caller who has not said who they are.
func Anonymous(ctx context.Context, lang domain.Lang) context.Context {
	return with(ctx, identity{}, "", lang)
}

// UserOf returns the authenticated user in ctx.
func UserOf(ctx context.Context) (User, bool) {
	if s, _ := ctx.Value(identityKey{}).(identity); s.user != nil {
		return *s.user, true
	}
	return User{}, false
}

func asserted(ctx context.Context) bool {
	s, _ := ctx.Value(identityKey{}).(identity)
	return s.asserted
}

// Permitted returns who may run the use case that takes a type of request. ok is
// false if that has not been decided, and then no user may.
func Permitted(request reflect.Type) (who Audience, ok bool) {
	who, ok = permissions[request]
	return who, ok
}

// Check returns nil if the caller in ctx may run the use case that takes a Request.
func Check[Request any](ctx context.Context) error {
	who, _ := Permitted(reflect.TypeFor[Request]())
	user, known := UserOf(ctx)
	switch {
	case who.Public, !known && asserted(ctx):
		return nil
	case !known:
		return domain.Fail(domain.Forbidden, "access.sign_in_needed")
	case slices.ContainsFunc(who.Roles, user.Has):
		return nil
	case len(who.Roles) == 0:
		return domain.Fail(domain.Forbidden, "access.local_only")
	}
	return domain.Fail(domain.Forbidden, "access.role_needed", domain.Text("user", user.Name),
		domain.Text("roles", Join(who.Roles)))
}

// Run runs a use case, if the caller in ctx may.
func Run[Request, Result any](
	ctx context.Context, b *books.Books, useCase books.UseCase[Request, Result], req Request,
) (result Result, err error) {
	if err := Check[Request](ctx); err != nil {
		return result, err
	}
	return sources.Keeping(ctx, b, useCase, req)
}

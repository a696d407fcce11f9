package access

import (
	"context"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// The pages to which one-time links lead. Each takes the query parameter "code".
const (
	SetUpPath    = "/setup"
	PasswordPath = "/password"
)

const (
	linkLife = 72 * time.Hour
	// recoveryWait spans a weekend, so that an administrator is there to notice.
	recoveryWait  = 72 * time.Hour
	maxFirstLinks = 16
)

// Link lets its holder set a password, once.
type Link struct {
	Code string `json:"code"`
	// Path follows the server's address. URL is both, if a server issued the link.
	Path  string    `json:"path"`
	URL   string    `json:"url,omitempty"`
	From  time.Time `json:"from,omitzero"`
	Until time.Time `json:"until"`
}

type storedLink struct {
	Digest digest `json:"digest"`
	// From is set only on a link of recovery.
	From  time.Time `json:"from,omitzero"`
	Until time.Time `json:"until"`
}

type siteKey struct{}

// ServedAt returns a context in which links lead to the server at a URL.
func ServedAt(ctx context.Context, url string) context.Context {
	return context.WithValue(ctx, siteKey{}, url)
}

func newLink(ctx context.Context, page string, now time.Time) (*Link, storedLink) {
	code := newSecret()
	link := &Link{Code: code, Path: page + "?code=" + code, Until: now.Add(linkLife)}
	if site, ok := ctx.Value(siteKey{}).(string); ok {
		link.URL = site + link.Path
	}
	return link, storedLink{Digest: digestOf(code), Until: link.Until}
}

func (l storedLink) opens(code digest, now time.Time) bool {
	return l.Digest.is(code) && now.Before(l.Until)
}

// newLink replaces any earlier link of the account.
func (a *account) newLink(ctx context.Context, now time.Time) (link *Link) {
	link, a.Link = newLink(ctx, PasswordPath, now)
	return link
}

// cancelRecovery voids a link of recovery, and leaves any other.
func (a *account) cancelRecovery() {
	if !a.Link.From.IsZero() {
		a.Link = storedLink{}
	}
}

func badLink() error { return domain.Fail(domain.Forbidden, "access.bad_link") }

// FirstLink returns a new link that makes the first user, or nil if there are users.
func (g Gate) FirstLink(ctx context.Context) (link *Link, err error) {
	err = update(ctx, g, rosterKey, func(r *roster) error {
		if len(r.Accounts) == 0 {
			var stored storedLink
			link, stored = newLink(ctx, SetUpPath, g.now())
			r.FirstLinks = append(r.FirstLinks[max(0, len(r.FirstLinks)+1-maxFirstLinks):], stored)
		}
		return nil
	})
	return link, err
}

func (r *roster) checkFirstLink(code string, now time.Time) error {
	if !slices.ContainsFunc(r.FirstLinks, func(l storedLink) bool { return l.opens(digestOf(code), now) }) {
		return badLink()
	}
	return nil
}

// CheckFirstLink returns nil if SetUp would accept the code.
func (g Gate) CheckFirstLink(ctx context.Context, code string) error {
	r, err := g.roster(ctx)
	if err != nil {
		return err
	}
	return r.checkFirstLink(code, g.now())
}

// SetUpRequest makes the first user, with the code of a first-start link.
type SetUpRequest struct {
	Code     string `json:"code"`
	Name     string `json:"name"`
	Password string `json:"password"`
}

// SetUp makes the first user, who is an administrator and a preparer.
func (g Gate) SetUp(ctx context.Context, req SetUpRequest) (result UserResult, err error) {
	if err := g.CheckFirstLink(ctx, req.Code); err != nil {
		return result, err
	}
	user := User{Roles: []Role{Preparer, Admin}, Added: g.now()}
	user.Name, err = checkName(req.Name)
	if err != nil {
		return result, err
	}
	hash, err := newPassword(ctx, user.Name, req.Password)
	if err != nil {
		return result, err
	}
	err = g.amend(As(ctx, user, books.CallerOf(ctx).Lang), func(r *roster) ([]event.Event, error) {
		if err := r.checkFirstLink(req.Code, g.now()); err != nil {
			return nil, err
		}
		a, err := r.add(user)
		if err != nil {
			return nil, err
		}
		a.Password = hash
		result.User = a.user()
		return []event.Event{a.changed(event.FirstUser)}, nil
	})
	return result, err
}

func (r *roster) linked(code string, now time.Time) (*account, error) {
	sought := digestOf(code)
	a := r.first(func(a *account) bool { return a.Link.opens(sought, now) && !a.Disabled })
	switch {
	case a == nil:
		return nil, badLink()
	case now.Before(a.Link.From):
		return nil, domain.Fail(domain.Forbidden, "access.link_early", japanTime("time", a.Link.From))
	}
	return a, nil
}

func japanTime(name string, t time.Time) domain.Arg {
	return domain.Text(name, t.In(domain.Japan).Format("2006-01-02 15:04"))
}

// Linked returns the user whose password a link's code would set.
func (g Gate) Linked(ctx context.Context, code string) (User, error) {
	r, err := g.roster(ctx)
	if err != nil {
		return User{}, err
	}
	a, err := r.linked(code, g.now())
	if err != nil {
		return User{}, err
	}
	return a.user(), nil
}

// SetPasswordRequest sets a password, with the code of a link.
type SetPasswordRequest struct {
	Code     string `json:"code"`
	Password string `json:"password"`
}

// SetPassword sets the password of the user for whom a link was issued, and uses up the link.
func (g Gate) SetPassword(ctx context.Context, req SetPasswordRequest) (result UserResult, err error) {
	user, err := g.Linked(ctx, req.Code)
	if err != nil {
		return result, err
	}
	hash, err := newPassword(ctx, user.Name, req.Password)
	if err != nil {
		return result, err
	}
	set := func(r *roster) (*account, error) {
		a, err := r.linked(req.Code, g.now())
		if err == nil {
			a.Password, a.Link = hash, storedLink{}
			a.Epoch++
			result.User = a.user()
		}
		return a, err
	}
	if user.RecoveryFrom.IsZero() {
		err = update(ctx, g, rosterKey, func(r *roster) error { _, err := set(r); return err })
		return result, err
	}
	err = g.amend(As(ctx, user, books.CallerOf(ctx).Lang), func(r *roster) ([]event.Event, error) {
		a, err := set(r)
		if err != nil {
			return nil, err
		}
		a.withdraw()
		a.dropFactor()
		result.User = a.user()
		return []event.Event{a.changed(event.Recovered)}, nil
	})
	return result, err
}

// RecoverRequest names an administrator who cannot sign in, when no other can.
type RecoverRequest struct {
	Name string `json:"name"`
}

// Recover issues a link for an administrator to whoever holds the books. So that
// it is no way round the second person, it is recorded, works only after a wait,
// and is cancelled if the administrator signs in meanwhile.
func (g Gate) Recover(ctx context.Context, req RecoverRequest) (result UserResult, err error) {
	err = g.amend(ctx, func(r *roster) ([]event.Event, error) {
		a, err := r.find(req.Name)
		if err != nil {
			return nil, err
		}
		if !a.Has(Admin) || a.Disabled {
			return nil, domain.Refuse("access.recover_admin_only", domain.Text("user", a.Name))
		}
		from := g.now().Add(recoveryWait)
		result.Link = a.newLink(ctx, from)
		result.Link.From, a.Link.From = from, from
		result.User = a.user()
		return []event.Event{a.changed(event.RecoveryAsked)}, nil
	})
	return result, err
}

package access

import (
	"context"
	"strings"
	"time"

	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"
	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// factorStep is the life of one code. With six digits and SHA-1, it is what every authenticator app does (RFC 6238).
const factorStep = 30 * time.Second

// factor is a second factor: a secret shared with an authenticator app. Unlike a password it cannot be kept as a hash.
type factor struct {
	Secret string `json:"secret"`
	// Step is that of the last code accepted. No code works twice (RFC 6238, section 5.2).
	Step int64 `json:"step,omitempty"`
}

// use reports whether a code is that of this step or of one beside it, and then uses it up.
func (f *factor) use(code string, now time.Time) bool {
	code = strings.Join(strings.Fields(norm.NFKC.String(code)), "")
	present := now.Unix() / int64(factorStep.Seconds())
	for step := max(present-1, f.Step+1); step <= present+1 && f.Secret != ""; step++ {
		if hotp.Validate(code, uint64(step), f.Secret) {
			f.Step = step
			return true
		}
	}
	return false
}

// checkCode returns nil if the account has no second factor, or the code is right.
func (a *account) checkCode(code string, now time.Time) error {
	switch {
	case a.Factor.Secret == "":
		return nil
	case strings.TrimSpace(code) == "":
		return domain.Fail(domain.Forbidden, "access.code_needed")
	case !a.Factor.use(code, now):
		return wrongCode()
	}
	return nil
}

func wrongCode() error { return domain.Fail(domain.Forbidden, "access.wrong_code") }

// BeginFactorRequest asks for a second factor for the caller's password.
type BeginFactorRequest struct {
	Password string `json:"password"`
}

// BeginFactorResult is what to give an authenticator app. It cannot be shown again.
type BeginFactorResult struct {
	Secret string `json:"secret"`
	// URL has the secret in the otpauth form, which apps read from a QR code.
	URL string `json:"url"`
}

// BeginFactor makes a secret, which takes effect once ConfirmFactor shows that the user's app has it.
func (g Gate) BeginFactor(ctx context.Context, req BeginFactorRequest) (BeginFactorResult, error) {
	name, err := g.callerName(ctx)
	if err != nil {
		return BeginFactorResult{}, err
	}
	key, err := totp.Generate(totp.GenerateOpts{Issuer: "Isewan", AccountName: name})
	if err != nil {
		return BeginFactorResult{}, err
	}
	err = g.withPassword(ctx, name, req.Password, func(a *account) error {
		if a.Factor.Secret != "" {
			return domain.Fail(domain.Conflict, "access.factor_exists")
		}
		a.NextFactor = factor{Secret: key.Secret()}
		return nil
	})
	if err != nil {
		return BeginFactorResult{}, err
	}
	return BeginFactorResult{key.Secret(), key.URL()}, nil
}

func (g Gate) callerName(ctx context.Context) (string, error) {
	r, err := g.roster(ctx)
	if err != nil {
		return "", err
	}
	a, err := r.caller(ctx)
	if err != nil {
		return "", err
	}
	return a.Name, nil
}

// ConfirmFactorRequest gives a code from the app that has just been given the secret.
type ConfirmFactorRequest struct {
	Code string `json:"one_time_code"`
}

// ConfirmFactor brings the caller's new second factor into use.
func (g Gate) ConfirmFactor(ctx context.Context, req ConfirmFactorRequest) (result UserResult, err error) {
	name, err := g.callerName(ctx)
	if err != nil {
		return result, err
	}
	forgive, err := g.attempt(ctx, name)
	if err != nil {
		return result, err
	}
	now := g.now()
	err = g.amend(ctx, func(r *roster) ([]event.Event, error) {
		a, err := r.caller(ctx)
		switch {
		case err != nil:
			return nil, err
		case a.NextFactor.Secret == "":
			return nil, domain.Refuse("access.factor_not_begun")
		case !a.NextFactor.use(req.Code, now):
			return nil, wrongCode()
		}
		a.Factor, a.NextFactor = a.NextFactor, factor{}
		result.User = a.user()
		return []event.Event{a.changed(event.FactorAdded)}, nil
	})
	if err != nil {
		return UserResult{}, err
	}
	return result, forgive(false)
}

// RemoveFactorRequest proves both of the caller's factors. A user who has lost one needs ResetUser.
type RemoveFactorRequest struct {
	Password string `json:"password"`
	Code     string `json:"one_time_code"`
}

// RemoveFactor ends the caller's second factor.
func (g Gate) RemoveFactor(ctx context.Context, req RemoveFactorRequest) (result UserResult, err error) {
	err = g.withPassword(ctx, books.CallerOf(ctx).User, req.Password, func(a *account) error {
		if a.Factor.Secret == "" {
			return domain.Refuse("access.no_factor")
		}
		return a.checkCode(req.Code, g.now())
	})
	if err != nil {
		return result, err
	}
	err = g.amend(ctx, func(r *roster) ([]event.Event, error) {
		a, err := r.caller(ctx)
		if err != nil {
			return nil, err
		}
		a.dropFactor()
		result.User = a.user()
		return []event.Event{a.changed(event.FactorRemoved)}, nil
	})
	return result, err
}

func (a *account) dropFactor() { a.Factor, a.NextFactor = factor{}, factor{} }

package access

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

const (
	// tokenPrefix lets scanners for leaked secrets know a token.
	tokenPrefix      = "isewan_"
	tokenIDLength    = 12
	maxTokensPerUser = 20
)

// The life of a token, in days.
const (
	DefaultTokenDays = 365
	MaxTokenDays     = 3650
)

// Token describes an API token, without its secret.
type Token struct {
	ID      string    `json:"id"`
	User    string    `json:"user"`
	Label   string    `json:"label"`
	Created time.Time `json:"created"`
	Until   time.Time `json:"until"`
}

type storedToken struct {
	Token
	Digest digest `json:"digest"`
}

// TokenResult is a new token. Its secret cannot be shown again.
type TokenResult struct {
	Token
	Secret string `json:"token"`
}

func (a *account) newToken(label string, days int, now time.Time) TokenResult {
	secret := tokenPrefix + newSecret()
	token := Token{ID: TokenID(secret), User: a.Name, Label: label, Created: now, Until: now.AddDate(0, 0, days)}
	a.Tokens = append(a.Tokens, storedToken{token, digestOf(secret)})
	return TokenResult{token, secret}
}

// TokenID returns the id of a token, given either. An id is no secret.
func TokenID(text string) string {
	if !strings.HasPrefix(text, tokenPrefix) {
		return text
	}
	return string(digestOf(text)[:tokenIDLength])
}

var tokenPattern = lazy.Regexp(tokenPrefix + "[A-Z2-7]+")

// WithoutTokens returns text with each token's id in place of the token.
func WithoutTokens(text string) string { return tokenPattern().ReplaceAllStringFunc(text, TokenID) }

// firstToken lasts only long enough to set the other users up, since it is printed unasked.
func (a *account) firstToken(now time.Time) string {
	return a.newToken("setup", int(linkLife/(24*time.Hour)), now).Secret
}

// issue checks what a user asked for, and makes the token.
func (a *account) issue(label string, days int, now time.Time) (result TokenResult, err error) {
	if label != "" {
		label, err = checkName(label)
		if err != nil {
			return result, err
		}
	}
	if days == 0 {
		days = DefaultTokenDays
	}
	if days < 0 || days > MaxTokenDays {
		return result, domain.Fail(domain.Usage, "access.token_days", domain.Count("limit", MaxTokenDays))
	}
	a.Tokens = slices.DeleteFunc(a.Tokens, func(t storedToken) bool { return !now.Before(t.Until) })
	if len(a.Tokens) >= maxTokensPerUser {
		return result, domain.Refuse("access.too_many_tokens", domain.Count("limit", maxTokensPerUser))
	}
	return a.newToken(label, days, now), nil
}

// CreateTokenRequest exchanges a password for a token. A token cannot make
// another, or a stolen one would outlive its revocation.
type CreateTokenRequest struct {
	User     string `json:"user"`
	Password string `json:"password"`
	// Code is that of the user's second factor, if there is one.
	Code  string `json:"one_time_code,omitempty"`
	Label string `json:"label,omitempty"`
	// Days is the token's life; 0 means a year.
	Days int `json:"days,omitempty"`
}

// CreateToken makes a token for the user whose password is given.
func (g Gate) CreateToken(ctx context.Context, req CreateTokenRequest) (result TokenResult, err error) {
	err = g.withPassword(ctx, req.User, req.Password, func(a *account) (err error) {
		if err := a.checkCode(req.Code, g.now()); err != nil {
			return err
		}
		result, err = a.issue(req.Label, req.Days, g.now())
		return err
	})
	return result, err
}

// IssueToken makes a token for the caller, who has signed in with a browser.
func (g Gate) IssueToken(ctx context.Context, label string, days int) (result TokenResult, err error) {
	err = update(ctx, g, rosterKey, func(r *roster) error {
		a, err := r.caller(ctx)
		if err == nil {
			result, err = a.issue(label, days, g.now())
		}
		return err
	})
	return result, err
}

// Authenticate returns the user whose token a secret is.
func (g Gate) Authenticate(ctx context.Context, secret string) (User, error) {
	r, err := g.roster(ctx)
	if err != nil {
		return User{}, err
	}
	sought, now := digestOf(strings.TrimSpace(secret)), g.now()
	a := r.first(func(a *account) bool {
		return slices.ContainsFunc(a.Tokens, func(t storedToken) bool { return t.Digest.is(sought) && now.Before(t.Until) })
	})
	if a == nil || a.Disabled {
		return User{}, domain.Fail(domain.Forbidden, "access.bad_token")
	}
	return a.user(), nil
}

// TokensRequest asks for the caller's tokens.
type TokensRequest struct {
	// All asks for every user's, which only an administrator may see.
	All bool `json:"all,omitempty"`
}

// TokensResult lists tokens that have not run out.
type TokensResult struct {
	Tokens []Token `json:"tokens"`
}

// Tokens lists tokens.
func (g Gate) Tokens(ctx context.Context, req TokensRequest) (TokensResult, error) {
	r, err := g.roster(ctx)
	if err != nil {
		return TokensResult{}, err
	}
	caller, err := r.caller(ctx)
	if err == nil && req.All {
		err = r.administer(ctx)
	}
	if err != nil {
		return TokensResult{}, err
	}
	tokens, now := []Token{}, g.now()
	for _, a := range r.Accounts {
		for _, t := range a.Tokens {
			if (req.All || a == caller) && now.Before(t.Until) {
				tokens = append(tokens, t.Token)
			}
		}
	}
	return TokensResult{tokens}, nil
}

// RevokeTokenRequest names one of the caller's tokens or, for an administrator, anyone's.
type RevokeTokenRequest struct {
	// ID may also be the token itself, which is all that the finder of a leak has.
	ID string `json:"id"`
}

// RevokeToken ends a token at once.
func (g Gate) RevokeToken(ctx context.Context, req RevokeTokenRequest) (revoked Token, err error) {
	id := TokenID(req.ID)
	err = update(ctx, g, rosterKey, func(r *roster) error {
		caller, err := r.caller(ctx)
		if err != nil {
			return err
		}
		for _, a := range r.Accounts {
			i := slices.IndexFunc(a.Tokens, func(t storedToken) bool { return t.ID == id })
			if i >= 0 && (a == caller || caller.Has(Admin)) {
				revoked = a.Tokens[i].Token
				a.Tokens = slices.Delete(a.Tokens, i, i+1)
				return nil
			}
		}
		return domain.Fail(domain.NotFound, "access.no_token", domain.Text("id", id))
	})
	return revoked, err
}

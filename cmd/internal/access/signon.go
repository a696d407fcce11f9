package access

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/isewan/isewan/domain"
)

// SignOnReturnPath is where the identity provider sends the browser back.
const SignOnReturnPath = "/sso/callback"

const (
	signOnCookie    = "isewan_sign_on"
	providerTimeout = 15 * time.Second
	maxReturnLength = 1000
)

// Provider is an OpenID Connect identity provider. It is first contacted when
// someone signs on, so the server starts, and passwords work, while it is down.
type Provider struct {
	Issuer, ClientID, ClientSecret string
	// ReturnURL is the server's address followed by SignOnReturnPath.
	ReturnURL string
	// Claim is the member of the ID token, or of UserInfo, that holds a user's SignOn. If it is
	// "email", the provider must also say that the address is verified.
	Claim string

	mu         sync.Mutex
	discovered *oidc.Provider
}

// signOnKey ignores the case of ASCII letters alone. Wider folding would let a
// look-alike address at the provider stand for a user's.
func signOnKey(name string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, name)
}

func providerContext(ctx context.Context) context.Context {
	return oidc.ClientContext(ctx, &http.Client{Timeout: providerTimeout})
}

func (p *Provider) discover(ctx context.Context) (*oidc.Provider, *oauth2.Config, error) {
	if p == nil {
		return nil, nil, domain.Fail(domain.NotFound, "access.no_provider")
	}
	p.mu.Lock()
	found := p.discovered
	p.mu.Unlock()
	if found == nil {
		var err error
		found, err = oidc.NewProvider(providerContext(ctx), p.Issuer)
		if err != nil {
			return nil, nil, domain.Fail(domain.Unavailable, "access.provider_down").Because(err)
		}
		p.mu.Lock()
		p.discovered = found
		p.mu.Unlock()
	}
	return found, &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.ClientSecret, Endpoint: found.Endpoint(), RedirectURL: p.ReturnURL,
		Scopes: []string{oidc.ScopeOpenID, "email", "profile"},
	}, nil
}

// BeginSignOn returns the provider's address, to which the browser is to be
// redirected. FinishSignOn gives next back.
//
// The state, nonce and PKCE verifier all derive from one secret in a cookie, so
// any server can finish, and strangers can put nothing on the shelf.
func (b *Browsers) BeginSignOn(w http.ResponseWriter, r *http.Request, next string) (string, error) {
	_, client, err := b.Provider.discover(r.Context())
	if err != nil {
		return "", err
	}
	if len(next) > maxReturnLength {
		next = ""
	}
	secret := newSecret()
	b.setCookie(w, signOnCookie, secret+"."+base64.RawURLEncoding.EncodeToString([]byte(next)))
	return client.AuthCodeURL(string(derive("state", secret)), oidc.Nonce(string(derive("nonce", secret))),
		oauth2.S256ChallengeOption(string(derive("verifier", secret)))), nil
}

// FinishSignOn serves the request for SignOnReturnPath, and begins a session.
// next comes from the browser: check that it is a local path.
func (b *Browsers) FinishSignOn(w http.ResponseWriter, r *http.Request) (user User, next string, err error) {
	secret, encoded, _ := strings.Cut(b.cookie(r, signOnCookie), ".")
	b.setCookie(w, signOnCookie, "")
	subject, signOn, err := b.Provider.identify(r, secret)
	if err != nil {
		return User{}, "", err
	}
	var found *account
	err = update(r.Context(), b.Gate, rosterKey, func(all *roster) error {
		// An address can pass to another person; a subject cannot.
		found = all.first(func(a *account) bool { return a.Subject == subject })
		if found == nil {
			found = all.first(func(a *account) bool { return a.Subject == "" && signOnKey(a.SignOn) == signOnKey(signOn) })
		}
		if found == nil || found.Disabled {
			return domain.Fail(domain.Forbidden, "access.sign_on_unknown", domain.Text("sign_on", signOn))
		}
		found.Subject = subject
		found.cancelRecovery()
		return nil
	})
	if err != nil {
		return User{}, "", err
	}
	decoded, _ := base64.RawURLEncoding.DecodeString(encoded) // if damaged, it leads to the first page
	return found.user(), string(decoded), b.begin(w, r, found)
}

// identify redeems the provider's answer for a lasting subject and a name that is not blank.
func (p *Provider) identify(r *http.Request, secret string) (subject, signOn string, err error) {
	ctx, query := providerContext(r.Context()), r.URL.Query()
	provider, client, err := p.discover(ctx)
	if err != nil {
		return "", "", err
	}
	refuse := func(cause error) (string, string, error) {
		return "", "", domain.Fail(domain.Forbidden, "access.sign_on_failed").Because(cause)
	}
	if secret == "" || !derive("state", secret).is(digest(query.Get("state"))) {
		return refuse(errors.New("the state is not this browser's: is --url the address that users reach?"))
	}
	if refusal := query.Get("error"); refusal != "" {
		return refuse(fmt.Errorf("the provider answered %.100q, %.300q", refusal, query.Get("error_description")))
	}
	granted, err := client.Exchange(ctx, query.Get("code"), oauth2.VerifierOption(string(derive("verifier", secret))))
	if err != nil {
		return "", "", exchangeFault(err)
	}
	raw, _ := granted.Extra("id_token").(string)
	token, err := provider.Verifier(&oidc.Config{ClientID: p.ClientID}).Verify(ctx, raw)
	if err != nil || token.Subject == "" || !derive("nonce", secret).is(digest(token.Nonce)) {
		return refuse(cmp.Or(err, errors.New("the ID token has no subject, or another sign-on's nonce")))
	}
	signOn, found := p.nameIn(token.Claims)
	if !found && provider.UserInfoEndpoint() != "" { // where the code flow may leave the claim (OpenID Connect Core, 5.4)
		info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(granted))
		if err != nil {
			return "", "", domain.Fail(domain.Unavailable, "access.provider_down").Because(err)
		}
		if info.Subject != token.Subject { // Core, 5.3.2
			return refuse(errors.New("UserInfo is about another subject"))
		}
		signOn, found = p.nameIn(info.Claims)
	}
	if !found {
		return refuse(domain.Refuse("access.claim_missing", domain.Text("claim", p.Claim)))
	}
	return token.Issuer + " " + token.Subject, signOn, nil
}

// nameIn returns the user's name among some claims. An address counts only if the same claims say that it is verified.
func (p *Provider) nameIn(read func(claims any) error) (name string, found bool) {
	var claims map[string]json.RawMessage
	if read(&claims) != nil || json.Unmarshal(claims[p.Claim], &name) != nil || name == "" {
		return "", false
	}
	return name, p.Claim != "email" || strings.Trim(string(claims["email_verified"]), `"`) == "true"
}

// exchangeFault tells a provider that refuses this server, or is down, from one that refuses the user's code (RFC 6749, 5.2).
func exchangeFault(err error) error {
	refusal, answered := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case !answered || refusal.Response.StatusCode >= http.StatusInternalServerError:
		return domain.Fail(domain.Unavailable, "access.provider_down").Because(err)
	case refusal.ErrorCode == "invalid_client" || refusal.ErrorCode == "unauthorized_client" ||
		refusal.Response.StatusCode == http.StatusUnauthorized:
		return domain.Fail(domain.Unavailable, "access.client_refused").Because(err)
	}
	return domain.Fail(domain.Forbidden, "access.sign_on_failed").Because(err)
}

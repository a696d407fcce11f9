package web

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func accountPage(r *request) error { return showAccount(r, nil) }

// showAccount shows the secret of a token that has just been issued, which no later page can.
func showAccount(r *request, issued *access.TokenResult) error {
	result, err := run(r, access.Use(access.Gate.Tokens), access.TokensRequest{All: r.User.Has(access.Admin)})
	if err != nil {
		return err
	}
	return r.show("account", struct {
		access.TokensResult
		Issued *access.TokenResult
	}{result, issued})
}

func changePassword(r *request) error {
	req := access.ChangePasswordRequest{Old: r.values.Get("old_password"), New: r.newPassword()}
	if _, err := submit(r, access.Use(access.Gate.ChangePassword), req); err != nil {
		return err
	}
	return r.signInAfter(r.User.Name, req.New, "/account", "pages.password_changed")
}

func issueToken(r *request) error {
	days := int(r.count("days"))
	// Issuing is no use case of its own, so that no token can ask for another.
	issue := func(g access.Gate, ctx context.Context, _ access.WhoAmIRequest) (access.TokenResult, error) {
		return g.IssueToken(ctx, r.Text("label"), days)
	}
	issued, err := submit(r, access.Use(issue), access.WhoAmIRequest{})
	if err != nil {
		return err
	}
	clear(r.values)
	return showAccount(r, &issued)
}

func revokeToken(r *request) error {
	token, err := run(r, access.Use(access.Gate.RevokeToken), access.RevokeTokenRequest{ID: r.Text("id")})
	if err != nil {
		return err
	}
	return r.done("/account", r.Say("access.cli_token_revoked", domain.Text("id", token.ID), domain.Text("user", token.User)))
}

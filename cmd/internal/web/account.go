package web

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

func accountPage(v *visit) error { return showAccount(v, nil) }

// showAccount shows the secret of a token that has just been issued, which no later page can.
func showAccount(v *visit, issued *access.TokenResult) error {
	result, err := run(v, access.Use(access.Gate.Tokens), access.TokensRequest{All: v.User.Has(access.Admin)})
	if err != nil {
		return err
	}
	return v.show("account", struct {
		access.TokensResult
		Issued *access.TokenResult
	}{result, issued})
}

func changePassword(v *visit) error {
	req := access.ChangePasswordRequest{Old: v.values.Get("old_password"), New: v.newPassword()}
	if _, err := submit(v, access.Use(access.Gate.ChangePassword), req); err != nil {
		return err
	}
	return v.enter(v.User.Name, req.New, "/account", "pages.password_changed")
}

func issueToken(v *visit) error {
	days := int(v.count("days"))
	// Issuing is no use case of its own, so that no token can ask for another.
	issue := func(g access.Gate, ctx context.Context, _ access.WhoAmIRequest) (access.TokenResult, error) {
		return g.IssueToken(ctx, v.Text("label"), days)
	}
	issued, err := submit(v, access.Use(issue), access.WhoAmIRequest{})
	if err != nil {
		return err
	}
	clear(v.values)
	return showAccount(v, &issued)
}

func revokeToken(v *visit) error {
	token, err := run(v, access.Use(access.Gate.RevokeToken), access.RevokeTokenRequest{ID: v.Text("id")})
	if err != nil {
		return err
	}
	return v.done("/account", v.Say("access.cli_token_revoked", domain.Text("id", token.ID), domain.Text("user", token.User)))
}

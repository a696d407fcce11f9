package cli

import (
	"errors"
	"reflect"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/api"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// call runs a use case on the books that the flags name:
//
//	result, err := call(a, imports.Void, imports.VoidRequest{...})
//
// It runs on the server given by --server, or else on the one that holds the
// books, or else here.
func call[Request, Result any](a *app, useCase books.UseCase[Request, Result], req Request) (result Result, err error) {
	defer a.bar.clear()
	client, b, err := a.connect()
	if err != nil {
		return result, err
	}
	if client != nil {
		client.Token = a.token
		if a.token == "" || a.userNamed {
			client.User = a.user
		}
		return api.Call(a.ctx, client, useCase, req)
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	ctx := a.ctx
	if who, _ := access.Permitted(reflect.TypeFor[Request]()); a.token != "" && !who.Public {
		user, err := access.To(b).Authenticate(ctx, a.token)
		if err == nil && a.userNamed {
			err = user.Is(a.user)
		}
		if err != nil {
			return result, err
		}
		ctx = access.As(ctx, user, a.Lang)
	}
	return access.Run(ctx, b, useCase, req)
}

// run calls a use case and shows its result. It is all that a simple command does:
//
//	return run(a, filings.Due, req, a.printDue)
func run[Request, Result any](a *app, useCase books.UseCase[Request, Result], req Request, text func(Result)) error {
	result, err := call(a, useCase, req)
	if err != nil {
		return err
	}
	return show(a, result, func() { text(result) })
}

// connect returns either a client of the server that has the books, or the books themselves.
func (a *app) connect() (*api.Client, *books.Books, error) {
	if a.server != "" {
		client, err := api.At(a.server)
		if err == nil && client.Exposed() {
			a.warn(domain.Say("api.exposed", domain.Text("url", a.server)))
		}
		return client, nil, err
	}
	if client, ok := api.In(a.ctx, a.location); ok {
		return client, nil, nil
	}
	b, err := a.openBooks()
	if domain.CodeOf(err) == "store.in_use" { // perhaps by a server that was just starting
		if client, ok := api.In(a.ctx, a.location); ok {
			return client, nil, nil
		}
	}
	return nil, b, err
}

// openBooks opens the books themselves.
func (a *app) openBooks() (*books.Books, error) {
	return books.Open(a.ctx, books.Config{Location: a.location})
}

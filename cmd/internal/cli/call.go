package cli

import (
	"context"
	"errors"

	"github.com/isewan/isewan/cmd/internal/books"
)

// call runs a use case on the books that the flags name:
//
//	result, err := call(a, (*books.Books).Void, books.VoidRequest{...})
func call[Request, Result any](a *app, useCase func(*books.Books, context.Context, Request) (Result, error), req Request) (result Result, err error) {
	defer a.bar.clear()
	b, err := books.Open(a.ctx, books.Config{Location: a.location})
	if err != nil {
		return result, err
	}
	result, err = useCase(b, a.ctx, req)
	return result, errors.Join(err, b.Close())
}

// openBooks opens the books themselves.
func (a *app) openBooks() (*books.Books, error) {
	return books.Open(a.ctx, books.Config{Location: a.location})
}

package models

import (
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
)

// report returns the PDF that render sets in the caller's language, under the company's name.
func report(
	ctx context.Context, view *projections.View, name string, render func(domain.Lang, string) ([]byte, error),
) (*books.Output, error) {
	created, err := view.Company()
	if err != nil {
		return nil, err
	}
	pdf, err := render(books.CallerOf(ctx).Lang, created.Company)
	return &books.Output{Name: name, Bytes: pdf}, err
}

package imports

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

// TemplateRequest asks for an example of a kind of input file.
type TemplateRequest struct {
	Kind event.Kind `json:"kind"`
	// Format is "csv", the default, or "xlsx", which also explains each column.
	Format string `json:"format,omitempty"`
}

// TemplateResult holds the example, in the caller's language.
type TemplateResult struct {
	File books.Output `json:"file"`
}

// Template returns an example file that imports as it is. It needs no books, which may be nil.
func Template(ctx context.Context, _ *books.Books, req TemplateRequest) (TemplateResult, error) {
	sheets, err := intake.Template(req.Kind, books.CallerOf(ctx).Lang)
	if err != nil {
		return TemplateResult{}, err
	}
	format := cmp.Or(req.Format, "csv")
	file := books.Output{Name: string(req.Kind) + "." + format}
	switch format {
	case "csv":
		file.Bytes = sheets[0].CSV()
	case "xlsx":
		file.Bytes, err = table.Workbook(sheets...)
	default:
		err = books.CheckChoice(format, "csv", "xlsx")
	}
	return TemplateResult{file}, err
}

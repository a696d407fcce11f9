package imports

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// TemplateKind names a template: that of a kind of input, or LossTable.
type TemplateKind string

// LossTable is the template of a model's losses, which are recorded as a run and so are no kind of input.
const LossTable TemplateKind = "losses"

// TemplateKinds returns every kind of template.
func TemplateKinds() (kinds []TemplateKind) {
	for _, kind := range event.Kinds() {
		kinds = append(kinds, TemplateKind(kind))
	}
	return append(kinds, LossTable)
}

func (k TemplateKind) sheets(lang domain.Lang) ([]table.Sheet, error) {
	if err := books.CheckChoice(k, TemplateKinds()...); err != nil {
		return nil, err
	}
	if k == LossTable {
		return losses.Template(lang), nil
	}
	return intake.Template(event.Kind(k), lang)
}

// TemplateRequest asks for an example of a kind of file.
type TemplateRequest struct {
	Kind TemplateKind `json:"kind"`
	// Format is "csv", the default, or "xlsx", which also explains each column.
	Format string `json:"format,omitempty"`
}

// TemplateResult holds the example, in the caller's language.
type TemplateResult struct {
	File books.Output `json:"file"`
}

// Template returns an example file that imports as it is. It needs no books, which may be nil.
func Template(ctx context.Context, _ *books.Books, req TemplateRequest) (TemplateResult, error) {
	sheets, err := req.Kind.sheets(books.CallerOf(ctx).Lang)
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

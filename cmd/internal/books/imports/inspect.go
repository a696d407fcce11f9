package imports

import (
	"context"
	"errors"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// InspectRequest brings a file to be looked at, with the options so far.
type InspectRequest struct {
	Kind    event.Kind     `json:"kind"`
	File    table.File     `json:"file"`
	Options intake.Options `json:"options,omitzero"`
	Mapping string         `json:"mapping,omitempty"`
}

// InspectResult is what one needs in order to make a file's mapping.
type InspectResult struct {
	*table.Glimpse
	// Unknown are the codes that have no translation yet.
	Unknown []UnknownCode `json:"unknown"`
	// Offered names the saved mappings that were made from a file with these headers.
	Offered []string `json:"offered,omitempty"`
	// Refusal is why the file cannot be read with these options, if it cannot.
	Refusal *domain.Fault `json:"refusal,omitempty"`
}

// UnknownCode is a code of the file that its column does not know.
type UnknownCode struct {
	Column string `json:"column"`
	Code   string `json:"code"`
	Rows   int64  `json:"rows"`
	// Amount is the sum of those rows, if they have an amount.
	Amount *domain.Yen `json:"amount,omitempty"`
}

// Inspect reads a file as an import would, and shows its headers, first rows and unknown codes
// even if it would be refused. It records nothing, and does not set the rows against the books.
func Inspect(ctx context.Context, b *books.Books, req InspectRequest) (InspectResult, error) {
	if err := req.Kind.Check(); err != nil {
		return InspectResult{}, err
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return InspectResult{}, err
	}
	trial := ImportRequest{Kind: req.Kind, Files: []table.File{req.File}, Options: req.Options, Mapping: req.Mapping}
	m, err := newMapper(view, &trial)
	if err != nil {
		return InspectResult{}, err
	}
	result := InspectResult{Glimpse: trial.Files[0].Glimpse, Unknown: []UnknownCode{}}
	result.Thorough = true
	_, err = intake.Read(ctx, req.Kind, trial.Files[0], trial.Options, func(event.Row) error { return nil })
	result.Offered = m.offers(result.Headers(), true)
	if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Refused {
		result.Refusal, result.Unknown = fault, append(result.Unknown, unknownCodes(fault)...)
		return result, nil
	}
	return result, err
}

func unknownCodes(refusal *domain.Fault) (codes []UnknownCode) {
	for _, m := range refusal.Details {
		if m.Code != "table.unknown_code" && m.Code != "table.unknown_code_amount" {
			continue
		}
		var code UnknownCode
		for _, arg := range m.Args {
			number, _ := table.ParseYen(arg.Value) // only counts and amounts are taken as numbers
			switch arg.Name {
			case "column":
				code.Column = arg.Value
			case "value":
				code.Code = arg.Value
			case "count":
				code.Rows = int64(number)
			case "amount":
				code.Amount = &number
			}
		}
		codes = append(codes, code)
	}
	return codes
}

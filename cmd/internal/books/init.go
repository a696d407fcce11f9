package books

import (
	"context"
	"errors"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
)

// InitRequest describes new books.
type InitRequest struct {
	Company string `json:"company"`
	// Sample marks the company as fictional.
	Sample bool `json:"sample,omitempty"`
}

// InitResult describes the books created.
type InitResult struct {
	Company string     `json:"company"`
	Rules   int        `json:"rules"`
	Head    domain.Seq `json:"head"`
}

// Init creates books, with the built-in rules and a signing key, and opens them.
// It never touches existing books.
func Init(ctx context.Context, config Config, req InitRequest) (*Books, InitResult, error) {
	company, err := TypedName("books.company_name", req.Company)
	if err != nil {
		return nil, InitResult{}, err
	}
	if _, err := author(ctx); err != nil {
		return nil, InitResult{}, err
	}
	b, err := Create(ctx, config, nil)
	if err != nil {
		return nil, InitResult{}, err
	}
	builtIn := rules.BuiltIn()
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		if view.KnownAt() > 0 {
			return nil, config.taken()
		}
		key, err := b.NewKey(ctx)
		created := &event.Created{Company: company, Sample: req.Sample}
		opening := append([]event.Event{created}, BuiltInImport(builtIn)...)
		return append(opening, key, &event.Upgraded{Method: method.Latest}), err
	})
	if err != nil {
		return nil, InitResult{}, errors.Join(err, b.Close())
	}
	return b, InitResult{company, len(builtIn), head}, nil
}

// BuiltInImport returns the events that record rules which came with the program.
func BuiltInImport(builtIn []domain.Rule) []event.Event {
	events := []event.Event{&event.Import{
		Kind: event.Rules, Source: event.Source{Name: "built-in"}, Added: int64(len(builtIn)), BuiltIn: true,
	}}
	for _, rule := range builtIn {
		events = append(events, &event.Rule{Rule: rule})
	}
	return events
}

package filings

import (
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// DeclareRequest says that a quarter had nothing of some kinds of input, or nothing more than the books hold.
type DeclareRequest struct {
	AsOf  domain.Date  `json:"as_of"`
	Kinds []event.Kind `json:"kinds"`
}

// Declare closes items of a quarter's checklist as "none this quarter". Rows that come later show all the same.
func Declare(ctx context.Context, b *books.Books, req DeclareRequest) (ChecklistResult, error) {
	if err := req.check(b.Today()); err != nil {
		return ChecklistResult{}, err
	}
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		list, err := checklistOf(ctx, view, req.AsOf, nil)
		var declarations, entries []event.Event
		for _, item := range list {
			switch name := declaringItem(item.Kind); {
			case !slices.Contains(req.Kinds, item.Kind) || item.Declared.Seq != 0:
			case item.Status == ItemOpen && name != "": // which also ends the finding that its rows seem to be missing
				entries = append(entries, &event.Financial{Effective: req.AsOf, Item: name, Value: domain.Whole(1)})
			default:
				declarations = append(declarations, &event.Declared{AsOf: req.AsOf, Kind: item.Kind})
			}
		}
		if len(entries) > 0 {
			source := event.Source{Name: books.Words(ctx).Say("checklist.title")}
			header := &event.Import{Kind: event.Financials, Source: source, Added: int64(len(entries))}
			entries = append([]event.Event{header}, entries...)
		}
		return append(entries, declarations...), err
	})
	if err != nil {
		return ChecklistResult{}, err
	}
	return ShowChecklist(context.WithoutCancel(ctx), b, ChecklistRequest{req.AsOf, books.AtSeq(head)})
}

func (req DeclareRequest) check(today domain.Date) error {
	if err := books.CheckBaseDate(req.AsOf); err != nil {
		return err
	}
	if req.AsOf != req.AsOf.QuarterEnd() || req.AsOf > today {
		return domain.Refuse("checklist.not_ended", domain.Value("date", req.AsOf))
	}
	choices := slices.DeleteFunc(event.Kinds(), func(kind event.Kind) bool { return kind == event.Financials })
	if len(req.Kinds) == 0 {
		return books.CheckChoice("", choices...)
	}
	for _, kind := range req.Kinds {
		if err := books.CheckChoice(kind, choices...); err != nil {
			return err
		}
	}
	return nil
}

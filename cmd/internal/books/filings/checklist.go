package filings

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// ChecklistRequest asks which of a quarter's inputs are in.
type ChecklistRequest struct {
	// AsOf is any day of the quarter. By default it is the latest that has ended.
	AsOf    domain.Date   `json:"as_of,omitzero"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// ChecklistResult has a line for each kind of input.
type ChecklistResult struct {
	AsOf  domain.Date `json:"as_of"`
	Items Checklist   `json:"checklist"`
	// Missing are the inputs without which there can be no filing.
	Missing []string `json:"missing"`
	// Locks are those that hold the quarter: its own, and those of later dates.
	Locks []DateLock `json:"locks"`
}

// Checklist is a quarter's inputs, in the order in which kinds are listed, and then its model runs.
type Checklist []ChecklistItem

// Open returns the items that someone has yet to bring or to declare.
func (c Checklist) Open() Checklist {
	return slices.DeleteFunc(slices.Clone(c), func(item ChecklistItem) bool { return !item.Open() })
}

// ItemStatus is where one kind of input stands for a quarter.
type ItemStatus string

// The statuses of an item.
const (
	ItemIn       ItemStatus = "in"       // it has rows dated in the quarter
	ItemNone     ItemStatus = "none"     // someone declared that the quarter had none
	ItemStanding ItemStatus = "standing" // earlier rows still hold on the base date
	ItemUnused   ItemStatus = "unused"   // it has nothing, and is not expected every quarter
	ItemPartial  ItemStatus = "partial"  // it has rows, but seems to lack some
	ItemOpen     ItemStatus = "open"     // it is expected, and neither brought nor declared
)

// Label returns the code of its name in each language.
func (s ItemStatus) Label() domain.Code { return domain.Code("checklist.status." + s) }

// ChecklistItem is one kind of input in one quarter.
type ChecklistItem struct {
	// Kind is a kind of file, or else Peril is that of a model run.
	Kind   event.Kind   `json:"kind,omitempty"`
	Peril  domain.Peril `json:"peril,omitzero"`
	Label  string       `json:"label"`
	Status ItemStatus   `json:"status"`
	// Through is the last date that it covers: that of its last row in the quarter, or of the run, or the first expiry among the treaties.
	Through domain.Date `json:"last_date,omitzero"`
	// Brought has each person's latest import or run.
	Brought  []Delivery `json:"brought,omitempty"`
	Declared FilingAct  `json:"declared,omitzero"`
}

// Open reports whether someone has yet to bring it or to declare it.
func (item ChecklistItem) Open() bool { return item.Status == ItemOpen || item.Status == ItemPartial }

// Declarable reports whether a declaration would close it.
func (item ChecklistItem) Declarable() bool { return item.Open() && declarable(item.Kind) }

// Delivery is an import or a run, by its file's name.
type Delivery struct {
	FilingAct
	Name string `json:"file_name"`
}

// ShowChecklist says who brought each kind of a quarter's inputs, when, and up to what date.
func ShowChecklist(ctx context.Context, b *books.Books, req ChecklistRequest) (ChecklistResult, error) {
	return books.Together(ctx, b, req, showChecklist)
}

func showChecklist(ctx context.Context, b *books.Books, req ChecklistRequest) (ChecklistResult, error) {
	asOf := cmp.Or(req.AsOf, b.Today().PriorQuarterEnd())
	if err := books.CheckBaseDate(asOf); err != nil {
		return ChecklistResult{}, err
	}
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return ChecklistResult{}, err
	}
	result := ChecklistResult{AsOf: asOf.QuarterEnd()}
	derived, err := results.Derive(view, result.AsOf, results.Options{Brief: true})
	if err != nil {
		return ChecklistResult{}, err
	}
	locks, err := books.DateLocksIn(view)
	if err != nil {
		return ChecklistResult{}, err
	}
	result.Missing, result.Locks = books.Words(ctx).Messages(derived.Missing), listLocks(locks.Covering(result.AsOf))
	result.Items, err = checklistOf(ctx, view, result.AsOf, derived.Missing)
	return result, err
}

// checklistOf returns the checklist of the quarter that ends on asOf, whose figures lack some inputs.
func checklistOf(ctx context.Context, view *projections.View, asOf domain.Date, missing []domain.Message) (Checklist, error) {
	imports, err := projections.All[event.Import](view)
	if err != nil {
		return nil, err
	}
	q := quarterInputs{view: view, asOf: asOf, imports: imports, missing: missing}
	var list Checklist
	for _, kind := range event.Kinds() {
		item, err := q.item(kind)
		if err != nil {
			return nil, err
		}
		item.Label = books.Words(ctx).Say(kind.Wording("name"))
		list = append(list, item)
	}
	for _, peril := range []domain.Peril{domain.WindFlood, domain.Earthquake} {
		item, err := q.runItem(peril)
		if err != nil {
			return nil, err
		}
		item.Label = books.Words(ctx).Say("checklist.run", domain.Word("peril", peril.Label()))
		list = append(list, item)
	}
	return list, nil
}

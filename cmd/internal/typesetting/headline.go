package typesetting

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// HeadlineOf returns a filing's headline figures, as it was filed. They are kept, so that a list need not read each document.
func HeadlineOf(view *projections.View, f *projected.Filing) (figure.Values, error) {
	return kept.Ask(view, headline{f.ID})
}

type headline struct{ Filing event.FilingID }

func init() { kept.Declare(headline{}) }

func (headline) Through() domain.Date { return 0 }

func (q headline) Derive(view *projections.View) (figure.Values, error) {
	f, err := find(view, q.Filing)
	if err != nil {
		return nil, err
	}
	filed, _, err := f.Document(view)
	if err != nil {
		return nil, err
	}
	values := filed.Values()
	maps.DeleteFunc(values, func(name figure.Name, _ json.Number) bool { return !slices.Contains(results.Headline(), name) })
	return values, nil
}

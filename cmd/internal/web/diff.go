package web

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
)

type comparison struct {
	// Filings are offered as sides.
	Filings []filings.ListedFiling
	// Made is false until two sides have been compared.
	Made     bool
	From, To origin
	Causes   []diff.Cause
	// Movements begin with the Headline figures.
	Movements []movement
}

type movement struct {
	diff.Movement
	Headline bool
}

func diffForm(r *request) error { return showDiff(r, comparison{}) }

func showDiff(r *request, c comparison) error {
	filed, err := run(r, filings.List, filings.ListRequest{})
	if err != nil {
		return err
	}
	c.Filings = filed.Filings
	slices.Reverse(c.Filings)
	if !r.flag("from") && !r.flag("to") {
		r.values.Set("from", r.baseDate().PriorQuarterEnd().String())
		r.values.Set("to", r.baseDate().String())
	}
	return r.show("diff", c)
}

func diffPage(r *request) error {
	if !r.flag("from") && !r.flag("to") {
		return diffForm(r)
	}
	r.need("from", "to")
	result, err := submit(r, filings.Diff,
		filings.DiffRequest{From: halfWidth(r.Text("from")), To: halfWidth(r.Text("to")), Each: r.flag("each")})
	if err != nil {
		return err
	}
	side := func(s filings.DiffSide) origin { return origin{Filing: s.Filing, AsOf: s.AsOf, KnownAt: s.KnownAt} }
	c := comparison{Made: true, From: side(result.From), To: side(result.To), Causes: result.Causes}
	var others []movement
	for _, m := range result.Figures {
		if slices.Contains(results.Headline(), m.Name) {
			c.Movements = append(c.Movements, movement{m, true})
		} else {
			others = append(others, movement{Movement: m})
		}
	}
	c.Movements = append(c.Movements, others...)
	return showDiff(r, c)
}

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

func diffForm(v *visit) error { return showDiff(v, comparison{}) }

func showDiff(v *visit, c comparison) error {
	filed, err := run(v, filings.List, filings.ListRequest{})
	if err != nil {
		return err
	}
	c.Filings = filed.Filings
	slices.Reverse(c.Filings)
	if !v.flag("from") && !v.flag("to") {
		v.values.Set("from", v.baseDate().PriorQuarterEnd().String())
		v.values.Set("to", v.baseDate().String())
	}
	return v.show("diff", c)
}

func diffPage(v *visit) error {
	if !v.flag("from") && !v.flag("to") {
		return diffForm(v)
	}
	v.need("from", "to")
	result, err := submit(v, filings.Diff, filings.DiffRequest{From: narrow(v.Text("from")), To: narrow(v.Text("to")), Each: v.flag("each")})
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
	return showDiff(v, c)
}

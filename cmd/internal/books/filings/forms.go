package filings

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/reports/forms"
)

// HasForms reports whether a filing has any disclosure form or table.
func HasForms(filed *results.Results) bool {
	return filed.Basis == results.EconomicValue || filed.AsOf == filed.AsOf.FiscalYear().End()
}

// exportForms derives the filing's date and the year before from the books as the filing knew them, by its method.
func exportForms(view *projections.View, set filing.Filing, stem string, lang domain.Lang) ([]books.Output, error) {
	filed := set.Results
	if !HasForms(filed) {
		return nil, domain.Refuse("filings.no_forms", domain.Text("filing", set.Stamp.ID))
	}
	source, err := view.Earlier(filed.KnownAt)
	if err != nil {
		return nil, err
	}
	if err := checkReproduced(diff.Side{View: source, Results: filed}, set.Stamp.ID); err != nil {
		return nil, err
	}
	made := forms.Forms{Stamp: set.Stamp}
	made.Now, err = withDisclosure(source, filed.AsOf, filed.Method)
	if err != nil {
		return nil, err
	}
	made.YearBefore, err = withDisclosure(source, max(filed.AsOf.MonthEnd(-12), 1), filed.Method)
	if err != nil {
		return nil, err
	}
	if _, found := made.YearBefore.Figure("esr.ratio"); found {
		moving := func(name figure.Name) bool {
			return slices.Contains([]figure.Name{"esr.eligible_capital", "esr.required_capital"}, name)
		}
		made.Movements, err = diff.Between(diff.Side{View: source, Results: made.YearBefore}, diff.Side{View: source, Results: filed},
			diff.Options{Lang: lang, FullDates: true, Wanted: moving})
		if err != nil {
			return nil, err
		}
	}
	printed, err := made.PDF(lang)
	if err != nil {
		return nil, err
	}
	sheets, err := made.Workbook(lang)
	return []books.Output{{Name: stem + "forms.pdf", Bytes: printed}, {Name: stem + "forms.xlsx", Bytes: sheets}}, err
}

func withDisclosure(view *projections.View, asOf domain.Date, method int) (*results.Results, error) {
	return results.Derive(view, asOf, results.Options{Method: method, Brief: true, Disclosure: true})
}

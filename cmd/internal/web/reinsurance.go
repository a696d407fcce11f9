package web

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

// reinsurancePage shows the filing's section on reinsurance, with the cover ahead and the findings about treaties.
func reinsurancePage(r *request) error {
	at, err := r.at(r.baseDate())
	if err != nil {
		return err
	}
	result, err := run(r, filings.Figures, filings.FiguresRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, Detail: true})
	if err != nil {
		return err
	}
	page := struct {
		*report
		Parts    []layout.Part
		Warnings []string
	}{report: r.report(*result.Document, origin{AsOf: result.AsOf, KnownAt: result.KnownAt}, layout.Options{InYen: r.flag("yen")})}
	if i := slices.IndexFunc(page.Sections, func(s layout.Section) bool { return s.ID == "reinsurance" }); i >= 0 {
		page.Parts = page.Sections[i].Parts
	}
	if ahead := page.Part("treaties"); ahead.Table != nil {
		page.Parts = append(page.Parts, ahead)
	}
	for _, warning := range result.Document.Warnings {
		if isAboutTreaties(warning.Code) {
			page.Warnings = append(page.Warnings, r.message(warning))
		}
	}
	return r.show("reinsurance", page)
}

func isAboutTreaties(code domain.Code) bool {
	return strings.HasPrefix(string(code), "reinsurance.") || strings.HasPrefix(string(code), "calc.treat")
}

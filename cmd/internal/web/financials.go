package web

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
)

// groupFrom gives the title of each group of items, by the first that the catalogue lists.
var groupFrom = map[domain.Item]domain.Code{
	items.NetPremiumsWritten:                "pages.group_reserve",
	items.UnearnedPremium:                   "pages.group_unearned",
	items.QuakePurePremium:                  "pages.group_quake",
	items.Capital:                           "pages.group_margin",
	items.RiskGeneralInsurance:              "pages.group_risks",
	items.ESREligibleCapital:                "pages.group_esr",
	items.Row("tier1").Item():               "pages.group_capital_rows",
	items.Row("mortality").Item():           "pages.group_risk_rows",
	items.Row("product_liabilities").Item(): "pages.group_form_rows",
	items.OrdinaryReserve:                   "pages.group_disclosure",
	items.IsJER:                             "pages.group_settings",
}

// firstItems are shown for a company's first quarter, when nothing else says what it will need.
var firstItems = []domain.Item{
	items.NetPremiumsWritten, items.ReserveOpening, items.ReserveRate, items.Capital, items.RetainedEarnings,
	items.RiskAssumedInterest, items.RiskEarthquake,
}

// entryField is the form's place for one item, or one line of it.
type entryField struct {
	items.Spec
	Line domain.Line
	// Field names the control, and Title labels it.
	Field, Title string
	Typed, Fault string
	// Prior and Recorded are the entries that hold at the last quarter-end and at this base date.
	Prior, Recorded *imports.FinancialEntry
	Missing, Copied bool
	// Echo says what Typed was taken to mean.
	Echo echo
}

func fieldName(item domain.Item, line domain.Line) string {
	if line == 0 {
		return string(item)
	}
	return string(item) + "." + line.String()
}

// entryFields returns every field, in the order of the catalogue.
func entryFields(f *form) (all []entryField) {
	for _, spec := range items.All() {
		usual, _ := spec.Line(0)
		lines, byLine := []domain.Line{usual}, spec.Lines == items.ByLine || spec.Lines == items.FireIfBlank
		if byLine {
			lines = domain.Lines()
		}
		for _, line := range lines {
			name := fieldName(spec.Name, line)
			e := entryField{Spec: spec, Line: line, Field: name, Title: f.Say(spec.Label()), Typed: f.Text(name), Fault: f.faults[name]}
			if byLine {
				e.Title = f.Say("pages.of_line", domain.Word("item", spec.Label()), domain.Word("line", line.Label()))
			}
			all = append(all, e)
		}
	}
	return all
}

func typedEntries(f *form) []entryField {
	return slices.DeleteFunc(entryFields(f), func(e entryField) bool { return e.Typed == "" })
}

// dated returns the date to give a value typed for a base date. An opening
// balance is the whole year's, but must not be hidden by the entry that it corrects.
func (e entryField) dated(asOf domain.Date) domain.Date {
	switch {
	case e.Life != items.FiscalYear:
		return asOf
	case e.Recorded != nil:
		return e.Recorded.Effective
	}
	return asOf.FiscalYear().Start()
}

// entriesOn returns the entries that hold on a date, by the names of their fields.
func entriesOn(r *request, asOf domain.Date, at books.KnownAt) (map[string]*imports.FinancialEntry, error) {
	result, err := run(r, imports.Financials, imports.FinancialsRequest{AsOf: asOf, KnownAt: at})
	entries := map[string]*imports.FinancialEntry{}
	for _, entry := range result.Entries {
		entries[fieldName(entry.Item, entry.Line)] = &entry
	}
	return entries, err
}

// missingFields returns the names of the fields that messages about missing inputs ask for.
func missingFields(missing []domain.Message) map[string]bool {
	names := map[string]bool{}
	for _, m := range missing {
		args := map[string]string{}
		for _, arg := range m.Args {
			args[arg.Name] = arg.Value
		}
		if m.Code == "calc.opening_not_brought" {
			args["item"] = string(items.ReserveOpening)
		}
		if spec, ok := items.Find(domain.Item(args["item"])); ok && m.Code != "calc.no_esr_run" {
			var line domain.Line
			_ = line.UnmarshalText([]byte(args["line"])) // none, for an item of the whole company
			line, _ = spec.Line(line)
			names[fieldName(spec.Name, line)] = true
		}
	}
	return names
}

// entryGroup is a part of the form. Others are the fields that this company has not been using.
type entryGroup struct {
	Title       domain.Code
	Used, Other entryTable
}

type entryTable struct {
	Fields      []entryField
	Prior, AsOf domain.Date
	Editable    bool
}

func financialsPage(r *request) error {
	r.restoreForm(string(event.Financials))
	at, err := r.at(r.baseDate())
	if err != nil {
		return err
	}
	figures, err := run(r, filings.Figures, filings.FiguresRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, Detail: true})
	if err != nil {
		return err
	}
	blank := entryTable{Prior: at.AsOf.PriorQuarterEnd(), AsOf: at.AsOf}
	recorded, err := entriesOn(r, blank.AsOf, books.AtSeq(figures.KnownAt))
	if err != nil {
		return err
	}
	prior, err := entriesOn(r, blank.Prior, books.AtSeq(figures.KnownAt))
	if err != nil {
		return err
	}
	mayEnter, err := r.Can("POST /financials")
	if err != nil {
		return err
	}
	blank.Editable = mayEnter && !r.Historic()
	fields, missing := entryFields(r.form), missingFields(figures.Document.Missing)
	for i, e := range fields {
		fields[i].Prior, fields[i].Recorded = prior[e.Field], recorded[e.Field]
		fields[i].Missing = missing[e.Field]
	}
	r.helpWithTyping(fields, at.AsOf)
	var groups []*entryGroup
	for _, e := range fields {
		if title, first := groupFrom[e.Name]; first && (len(groups) == 0 || groups[len(groups)-1].Title != title) {
			groups = append(groups, &entryGroup{title, blank, blank})
		}
		starter := len(prior) == 0 && slices.Contains(firstItems, e.Name) && e.Line <= domain.Fire
		if group := groups[len(groups)-1]; starter || e.Prior != nil || e.Recorded != nil || e.Missing || e.Typed != "" {
			group.Used.Fields = append(group.Used.Fields, e)
		} else if blank.Editable {
			group.Other.Fields = append(group.Other.Fields, e)
		}
	}
	return r.show("financials", struct {
		Groups               []*entryGroup
		Editable, QuarterEnd bool
		Next                 domain.Date
	}{groups, blank.Editable, at.AsOf == at.AsOf.QuarterEnd(), (at.AsOf + 1).QuarterEnd()})
}

// enterFinancials makes a file of what was typed, and sends it the way of any other.
func enterFinancials(r *request) error {
	if r.flag("copy") {
		return financialsPage(r)
	}
	r.need("as_of", "unit")
	r.typedUnit()
	req, typed := r.typedRequest(event.Financials), typedEntries(r.form)
	if err := r.check(); err != nil {
		return err
	}
	if len(typed) == 0 {
		return domain.Refuse("pages.nothing_typed")
	}
	recorded, err := entriesOn(r, req.AsOf, "")
	if err != nil {
		return err
	}
	rows := [][]string{entryHeader()}
	for _, e := range typed {
		e.Recorded = recorded[e.Field]
		rows = append(rows, e.row(req.AsOf))
	}
	return r.previewTyped(req, "form-"+req.AsOf.String()+".csv", rows, func(place domain.Place) string {
		const firstRow = 2
		if i := place.Row - firstRow; i >= 0 && i < len(typed) {
			return typed[i].Field
		}
		return ""
	})
}

func entryHeader() []string { return []string{"effective", "item", "line", "value"} }

// row returns the field as a row of a file.
func (e entryField) row(asOf domain.Date) []string {
	line := ""
	if e.Line != 0 {
		line = e.Line.String()
	}
	return []string{e.dated(asOf).String(), string(e.Name), line, e.Typed}
}

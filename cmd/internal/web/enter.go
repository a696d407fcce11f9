package web

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// One form serves every kind of which a company has few rows. Its fields are the kind's columns.

// plainColumns is how many of a kind's columns are always in view. The rest are under "More settings".
const plainColumns = 10

// columnField names a column's control apart from the import's own settings, such as "line".
func columnField(column string) string { return "column." + column }

// columnLabel returns the name of a column in words.
func (w pageWriter) columnLabel(column table.Column) string {
	if w.Lang == domain.Japanese {
		return column.Aliases[0]
	}
	name := []rune(strings.ReplaceAll(column.Name, "_", " "))
	name[0] = unicode.ToUpper(name[0])
	return string(name)
}

// columnControl returns the field for one column, holding what was typed.
func (f *form) columnControl(kind event.Kind, column table.Column) field {
	name := columnField(column.Name)
	c := field{form: f, Type: "text", Name: name, ID: name, Value: f.values.Get(name), Fault: f.faults[name], Autocomplete: "off"}
	c.Label, c.Required = f.columnLabel(column), column.Required
	hint := domain.Code("entry.hint." + string(kind) + "." + column.Name)
	choices, list := intake.FormChoices(kind, column.Name)
	switch {
	case list:
		c.Type = "checkboxes"
	case choices != nil:
		c.Type, c.Choices = "select", []choice{{Label: f.Say("field.unset")}}
	case slices.Contains([]string{"effective", "inception", "expiry"}, column.Name):
		c.Type = "date"
	case column.Name == "occurred_at":
		c.Type = "datetime-local"
	case column.Name == "disaster" && kind != event.Disasters, column.Name == "treaty" && kind != event.Treaties:
		c.List = "known"
	}
	if choices == nil && !wording.Has(hint) { // a file's guide lists the words that a list of choices replaces
		hint = kind.Wording("column." + column.Name)
	}
	if wording.Has(hint) {
		c.Hint = f.Say(hint)
	}
	for _, one := range choices {
		c.Choices = append(c.Choices, choice{one.Value, f.Say(one.Label), slices.Contains(f.values[name], one.Value)})
	}
	return c
}

// Shown returns what a field holds, with each choice by its name.
func (c field) Shown() string {
	var names []string
	for _, one := range c.Choices {
		if one.Chosen {
			names = append(names, one.Label)
		}
	}
	return cmp.Or(strings.Join(names, c.form.Say("domain.separator")), c.Value)
}

func enterPage(r *request) error {
	register := registerOf(r.kind)
	if register == "" {
		return errNoPage
	}
	r.restoreForm(string(r.kind))
	page := struct {
		Kind        event.Kind
		Back        string
		Plain, More []field
		MoreTouched bool
		// Known are the ids to which a row may refer.
		Known []pair
	}{Kind: r.kind, Back: registerAddress(register)}
	for i, column := range intake.Columns(r.kind) {
		c := r.columnControl(r.kind, column)
		if i < plainColumns {
			page.Plain = append(page.Plain, c)
		} else {
			page.More = append(page.More, c)
			page.MoreTouched = page.MoreTouched || r.Touched(c.Name)
		}
	}
	const offered = 200
	found, err := run(r, registers.Search, registers.SearchRequest{Register: register, AsOf: r.baseDate(), PageSize: offered})
	if err != nil {
		return err
	}
	for _, d := range found.Disasters {
		page.Known = append(page.Known, pair{d.Name, d.Disaster})
	}
	for _, t := range found.Treaties {
		if known := (pair{Value: t.Terms.Treaty}); !slices.Contains(page.Known, known) {
			page.Known = append(page.Known, known)
		}
	}
	return r.show("enter", page)
}

// enterRow makes a file of one row from the form.
func enterRow(r *request) error {
	if registerOf(r.kind) == "" {
		return errNoPage
	}
	var header, row []string
	for _, column := range intake.Columns(r.kind) {
		name := columnField(column.Name)
		if column.Required {
			r.need(name)
		}
		header, row = append(header, column.Name), append(row, strings.Join(r.values[name], ";"))
	}
	r.typedUnit()
	return r.previewTyped(r.typedRequest(r.kind), "form-"+string(r.kind)+".csv", [][]string{header, row}, func(place domain.Place) string {
		if slices.Contains(header, place.Column) {
			return columnField(place.Column)
		}
		return ""
	})
}

// enteredCell is a field of the form, as the preview says it back.
type enteredCell struct{ Label, Typed, Understood string }

// enteredCells returns the fields that were filled in.
func (r *request) enteredCells(typed url.Values, understood intake.Summary) (cells []enteredCell) {
	f := newForm(r.pageWriter, typed)
	for _, column := range intake.Columns(r.kind) {
		c := f.columnControl(r.kind, column)
		cell := enteredCell{Label: c.Label, Typed: c.Shown()}
		if at, err := table.ParseDate(strings.Split(c.Value, "T")[0]); err == nil && strings.HasPrefix(c.Type, "date") {
			_, clock, _ := strings.Cut(c.Value, "T")
			cell.Typed = strings.TrimSpace(r.Date(at) + " " + clock)
		}
		// The file has one row, so the control total of a column is its amount.
		for _, total := range understood.Totals {
			if total.Column == column.Name && !f.flag(columnField("currency")) {
				cell.Understood = r.yenAndSize(total.Sum)
			}
		}
		if cell.Typed != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// formAddress returns that of the form from which a pending file was made, filled in again.
func (r *request) formAddress(pending *pendingUpload) string {
	if r.kind == event.Financials {
		return link("/financials", "as_of", pending.Form.Get("as_of"), pendingField, pending.ID)
	}
	return link("/enter/"+string(r.kind), pendingField, pending.ID)
}

// HasForm reports whether rows of a kind can be entered in the form.
func (*request) HasForm(kind event.Kind) bool { return registerOf(kind) != "" }

// Choose returns a list of the values that a column of exposures may hold.
func (f *form) Choose(column string) field {
	c := f.Select(column, "", "")
	for _, one := range intake.Choices(event.Exposures, column) {
		c.Choices = append(c.Choices, choice{one.Value, f.Say(one.Label), one.Value == c.Value})
	}
	return c
}

package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// What is shown of one event: so many bytes of each value, and so many values. The log's export has it whole.
const maxMemberShown, maxMembersShown = 4000, 300

// member is one value of an event, under its path in the stored form, such as source.name.
type member struct{ Name, Label, Value string }

// Gist words an event in a line. A row of a file is worded as a statement, and not as its cells.
func (r *request) Gist(logged audit.LoggedEvent) string {
	e, err := event.New(logged.Type)
	if err != nil || logged.Withheld || json.Unmarshal(logged.Event, e) != nil {
		return logged.Summary
	}
	described := event.Describe(e)
	said := described.Summary
	if _, isRow := e.(event.Row); isRow {
		said = described.Statement
		said.Args = append(slices.Clone(said.Args), domain.Number("seq", logged.Seq))
	}
	return r.message(said)
}

// members lists the values of an event in order, however deep they lie, with numbers exactly as written.
// Those of a row of some kind are labelled as its columns are.
func (w pageWriter) members(object json.RawMessage, kind event.Kind) ([]member, error) {
	in := json.NewDecoder(bytes.NewReader(object))
	in.UseNumber()
	var all []member
	err := eachValue(in, "", func(path, text string) {
		if last := len(all) - 1; last >= 0 && all[last].Name == path && len(all[last].Value) < maxMemberShown {
			all[last].Value += w.Say("domain.separator") + w.storedValue(kind, path, text)
		} else if last < 0 || all[last].Name != path {
			all = append(all, member{path, w.storedLabel(kind, path), w.storedValue(kind, path, text)})
		}
	})
	if more := len(all) - maxMembersShown; more > 0 {
		all = append(all[:maxMembersShown], member{Name: "…", Value: w.Say("domain.more", domain.Count("count", more))})
	}
	return all, err
}

// eachValue reads one JSON value, and passes on each text, number or truth in it. Those of one list share its path.
func eachValue(in *json.Decoder, path string, use func(path, text string)) error {
	token, err := in.Token()
	opening, nested := token.(json.Delim)
	if err != nil || !nested {
		if token != nil {
			use(path, fmt.Sprint(token))
		}
		return err
	}
	for in.More() {
		inner := path
		if opening == '{' {
			key, err := in.Token()
			if err != nil {
				return err
			}
			inner = strings.TrimPrefix(fmt.Sprint(path, ".", key), ".")
		}
		if err := eachValue(in, inner, use); err != nil {
			return err
		}
	}
	_, err = in.Token()
	return err
}

func (w pageWriter) storedLabel(kind event.Kind, path string) string {
	if w.Lang != domain.Japanese { // in English the name is the label
		return ""
	}
	if column, found := columnOf(kind, path); found {
		return w.columnLabel(column)
	}
	return ""
}

// columnOf returns the column that has the name of a member of a kind's rows.
func columnOf(kind event.Kind, path string) (_ table.Column, found bool) {
	if kind != "" {
		for _, column := range intake.Columns(kind) {
			if column.Name == path[strings.LastIndex(path, ".")+1:] {
				return column, true
			}
		}
	}
	return table.Column{}, false
}

// storedValue gives a value as it is stored. A date is written as on other pages, and in Japanese so is an amount, a role or a choice.
func (w pageWriter) storedValue(kind event.Kind, path, text string) string {
	if len(text) > maxMemberShown {
		text = strings.ToValidUTF8(text[:maxMemberShown], "") + "…"
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return w.Date(domain.NewDate(day.Date()))
	}
	if at, err := time.Parse(time.RFC3339, text); err == nil {
		return w.Time(at)
	}
	if w.Lang != domain.Japanese {
		return wording.Printable(text)
	}
	name := path[strings.LastIndex(path, ".")+1:]
	choices, _ := intake.FormChoices(kind, name)
	var chosen []string
	for _, one := range choices {
		if slices.Contains(strings.Split(text, ";"), one.Value) {
			chosen = append(chosen, w.Say(one.Label))
		}
	}
	if len(chosen) == strings.Count(text, ";")+1 {
		return strings.Join(chosen, w.Say("domain.separator"))
	}
	if column, _ := columnOf(kind, path); column.Amount && strings.Trim(text, "-0123456789") == "" {
		return w.Decimal(text)
	}
	if strings.HasPrefix(name, "role") {
		return w.rolesInWords(text)
	}
	return wording.Printable(text)
}

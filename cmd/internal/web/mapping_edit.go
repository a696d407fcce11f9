package web

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// What a header may be chosen to mean, besides a column or nothing yet.
const (
	roleIgnored = "-ignored"
	roleMarks   = "-marks"
	// roleJoined comes before the name of a column to which the header adds, as a branch number does to a claim's.
	roleJoined = "+"
)

// What a value may be chosen to do to its rows, besides nothing.
const (
	markNegate = "negate"
	markSkip   = "skip"
)

// mappingEdit changes options as the mapping page's form says. What the form has no control for is kept.
//
// The controls are named header:N, code:COLUMN:CODE, mark:N:VALUE, scale:COLUMN and set:COLUMN. N counts
// the file's columns. Beside header:N, was:N holds the meaning that was shown, and name:N the header itself.
type mappingEdit struct {
	*form
	kind    event.Kind
	options intake.Options
	// asksMore is set if the page will now have a question that it has not yet shown.
	asksMore bool
}

func (e *mappingEdit) apply() {
	e.applyFile()
	for _, name := range slices.Sorted(maps.Keys(e.values)) {
		switch control, rest, _ := strings.Cut(name, ":"); control {
		case "code":
			e.applyCode(rest)
		case "mark":
			n, value, _ := strings.Cut(rest, ":")
			e.applyMark(e.Text("name:"+n), value, e.Text(name))
		case "scale":
			e.applyUnit(rest)
		case "set":
			maps.DeleteFunc(e.options.Set, func(key, _ string) bool { return intake.ColumnCalled(e.kind, key) == rest })
			if e.flag(name) {
				put(&e.options.Set, rest, e.Text(name))
			}
		}
	}
	e.applyHeaders()
}

func (e *mappingEdit) applyUnit(column string) {
	maps.DeleteFunc(e.options.ColumnUnits, func(key string, _ domain.Yen) bool { return intake.ColumnCalled(e.kind, key) == column })
	if unit := e.count("scale:" + column); unit != 0 {
		put(&e.options.ColumnUnits, column, domain.Yen(unit))
	}
}

func put[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}

// applyFile reads the settings that are of the whole file.
func (e *mappingEdit) applyFile() {
	o, typed := &e.options, e.importRequest(e.kind).Options
	o.Unit = typed.Unit
	o.Sheet, o.Encoding = typed.Sheet, typed.Encoding
	o.DateOrder, o.DateForm = typed.DateOrder, typed.DateForm
	o.Decimal, o.Minus = typed.Decimal, typed.Minus
	o.Layout = typed.Layout
	o.Effective, o.Line = typed.Effective, typed.Line
	o.Recoveries = typed.Recoveries
	if column := mainAmount(e.kind); column != "" && e.flag("sign") != isReversed(*o) {
		for key := range o.Negate {
			setMark(&o.Negate, key, "*", false)
		}
		setMark(&o.Negate, column, "*", e.flag("sign"))
	}
}

// mainAmount returns the kind's first column of amounts that a file must have, or "".
func mainAmount(kind event.Kind) string {
	for _, column := range intake.Columns(kind) {
		if column.Required && column.Amount {
			return column.Name
		}
	}
	return ""
}

func isReversed(o intake.Options) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(o.Negate)), func(values []string) bool { return slices.Contains(values, "*") })
}

// setMark adds a value to a list of marks, or removes it. A list that is left empty goes.
func setMark(marks *map[string][]string, key, value string, on bool) {
	list := (*marks)[key]
	same := func(other string) bool { return table.CodeKey(other) == table.CodeKey(value) }
	switch {
	case on == slices.ContainsFunc(list, same):
	case on:
		put(marks, key, append(list, value))
	case len(list) == 1:
		delete(*marks, key)
	default:
		put(marks, key, slices.DeleteFunc(list, same))
	}
}

func (e *mappingEdit) applyMark(header, value, action string) {
	o := &e.options
	setMark(&o.Negate, markKey(o.Negate, header), value, action == markNegate)
	setMark(&o.Skip, markKey(o.Skip, header), value, action == markSkip)
	// An empty list only keeps the column on the page until one of its values is marked.
	key := markKey(o.Negate, header)
	if len(o.Skip[markKey(o.Skip, header)]) == 0 {
		put(&o.Negate, key, append([]string{}, o.Negate[key]...))
	} else if len(o.Negate[key]) == 0 {
		delete(o.Negate, key)
	}
}

// markKey returns the key under which marks have a header, or would have it.
func markKey(marks map[string][]string, header string) string {
	for key := range marks {
		if table.SameHeader(key, header) {
			return key
		}
	}
	return header
}

func (e *mappingEdit) applyCode(keyAndCode string) {
	key, theirs, _ := strings.Cut(keyAndCode, ":")
	ours := e.Text("code:" + keyAndCode)
	if _, isAccount := e.values["sign:"+keyAndCode]; isAccount {
		ours = e.posting(keyAndCode, ours)
	}
	codes := e.options.Values[key]
	switch earlier, translated := codes[theirs]; {
	case ours != "":
		put(&codes, theirs, ours)
		put(&e.options.Values, key, codes)
	case translated && earlier != "": // a translation to a blank is shown as no choice, and stays
		delete(codes, theirs)
	}
	if len(codes) == 0 {
		delete(e.options.Values, key)
	}
}

// posting joins an account's item, line and sign.
func (e *mappingEdit) posting(keyAndCode, item string) string {
	switch {
	case item == "" && e.flag("leave_rest"):
		return intake.LeftOut
	case item == "" || item == intake.LeftOut:
		return item
	}
	postings, ok := intake.ParsePostings(item)
	if !ok {
		e.faults["code:"+keyAndCode] = e.Say("pages.bad_choice")
		return ""
	}
	texts := make([]string, len(postings))
	for i, p := range postings {
		p.Subtract = p.Subtract != e.flag("sign:"+keyAndCode)
		if p.Line == 0 {
			p.Line = chosen(e.form, "line:"+keyAndCode, domain.Lines()...)
		}
		texts[i] = p.String()
	}
	return strings.Join(texts, ",")
}

// applyHeaders takes only the choices that were changed, so that what the reader finds by itself stays its own to find.
func (e *mappingEdit) applyHeaders() {
	var changed []int
	for n := 0; e.values.Has(fmt.Sprint("header:", n)); n++ {
		if e.Text(fmt.Sprint("header:", n)) != e.Text(fmt.Sprint("was:", n)) {
			changed = append(changed, n)
			e.forget(e.Text(fmt.Sprint("name:", n)), e.Text(fmt.Sprint("was:", n)))
		}
	}
	o, given := &e.options, map[string]bool{}
	for _, n := range changed {
		control, header := fmt.Sprint("header:", n), e.Text(fmt.Sprint("name:", n))
		switch role := e.Text(control); {
		case role == "" || strings.HasPrefix(role, roleJoined):
		case role == roleIgnored:
			o.Ignore = append(o.Ignore, header)
		case role == roleMarks:
			put(&o.Negate, header, []string{})
			e.asksMore = true
		case intake.ColumnCalled(e.kind, role) != role:
			e.faults[control] = e.Say("pages.bad_choice")
		case given[role]:
			e.faults[control] = e.Say("mapping.column_taken")
		default:
			e.release(role)
			put(&o.Map, role, header)
			given[role] = true
		}
	}
	for _, n := range changed {
		for _, role := range []string{e.Text(fmt.Sprint("was:", n)), e.Text(fmt.Sprint("header:", n))} {
			e.join(strings.TrimPrefix(role, roleJoined), changed)
		}
	}
}

// join gives a column its main header and then the further ones, if it has or had any.
func (e *mappingEdit) join(column string, changed []int) {
	var main string
	var further []int
	wasJoined := false
	for n := 0; e.values.Has(fmt.Sprint("header:", n)); n++ {
		wasJoined = wasJoined || e.Text(fmt.Sprint("was:", n)) == roleJoined+column
		switch role := e.Text(fmt.Sprint("header:", n)); {
		case role == roleJoined+column:
			further = append(further, n)
		case role == column && (main == "" || slices.Contains(changed, n)):
			main = e.Text(fmt.Sprint("name:", n))
		}
	}
	switch {
	case len(further) > 0 && main == "":
		e.faults[fmt.Sprint("header:", further[0])] = e.Say("mapping.join_needs_column")
	case main != "" && (wasJoined || len(further) > 0):
		for _, n := range further {
			main += "+" + e.Text(fmt.Sprint("name:", n))
		}
		e.release(column)
		put(&e.options.Map, column, main)
	}
}

// forget removes what the options say of a header, which had a meaning until now.
func (e *mappingEdit) forget(header, was string) {
	o := &e.options
	o.Ignore = slices.DeleteFunc(o.Ignore, func(ignored string) bool { return table.SameHeader(ignored, header) })
	if was == roleMarks {
		delete(o.Negate, markKey(o.Negate, header))
		delete(o.Skip, markKey(o.Skip, header))
	} else if was != "" && was != roleIgnored {
		e.release(was)
	}
}

// release frees a column for another header. Its translations stay, since a header may only have been renamed.
func (e *mappingEdit) release(column string) {
	means := func(key string) bool { return intake.ColumnCalled(e.kind, key) == column }
	maps.DeleteFunc(e.options.Map, func(key, _ string) bool { return means(key) })
	maps.DeleteFunc(e.options.Set, func(key, _ string) bool { return means(key) })
}

package web

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
)

const (
	// maxMarkValues bounds the different values of a column that marks rows.
	maxMarkValues = 100
	faultsShown   = 8
	// capitalAndEarnings is offered because retained earnings are part of capital, and also an item of their own.
	capitalAndEarnings = string(items.Capital + "," + items.RetainedEarnings)
)

// mappingView is the mapping page. Its controls are named as mappingEdit reads them.
type mappingView struct {
	Kind event.Kind
	File string
	// Options is the JSON of those shown, to which the form's changes are made.
	Options string
	Carried url.Values
	Offered []string
	// Ready is set if the files can be read. Otherwise Faults are those that no control on the page stands for.
	Ready  bool
	Faults []string

	Headers []headerChoice
	Rows    [][]string
	// Needed and Optional are constants for the columns that the file lacks.
	Needed, Optional []field
	// Missing names the needed columns that have neither a header nor a constant.
	Missing     []string
	Unit        field
	ColumnUnits []field
	HasSign     bool
	Codes       []*codeTable
	Marks       []codeTable
}

type headerChoice struct {
	N           int
	Header, Was string
	Control     field
}

// codeTable has a row for each of a column's codes.
type codeTable struct {
	Header, Column string
	Accounts       bool
	Undecided      int
	Rows           []codeRow
}

type codeRow struct {
	Code, Name string
	Count      int64
	Amount     *domain.Yen
	Undecided  bool
	// Controls are the code's meaning, and for an account its line and sign.
	Controls []field
}

// mappingPainter lays out the page for some options, and what the files look like under them.
type mappingPainter struct {
	*request
	options intake.Options
	file    *table.Glimpse
	// controls counts them, for their ids.
	controls int
}

func (r *request) mappingView(name string, options intake.Options, inspected []imports.InspectResult) mappingView {
	p := mappingPainter{request: r, options: options, file: inspected[0].Glimpse}
	v := mappingView{
		Kind: r.kind, File: name, Options: string(options.JSON()), Carried: url.Values{}, Rows: p.file.Rows,
		Ready: true, HasSign: mainAmount(r.kind) != "",
	}
	for _, carried := range []string{pendingField, "snapshot", "force", "as_of"} {
		v.Carried.Set(carried, r.Text(carried))
	}
	if !r.flag("save_mapping") {
		v.Offered = inspected[0].Offered
	}
	var unknown []imports.UnknownCode
	for _, result := range inspected {
		unknown = append(unknown, result.Unknown...)
		if result.Refusal != nil {
			v.Ready, v.Faults = false, append(v.Faults, r.messages(otherFaults(result.Refusal))...)
		}
	}
	p.fillFields()
	v.Headers = p.headers()
	v.Codes, v.Marks = p.codes(unknown), p.marks()
	v.Needed, v.Optional = p.constants()
	for _, c := range v.Needed {
		if c.Value == "" && !v.Ready && len(v.Codes) == 0 {
			v.Missing = append(v.Missing, c.Label)
		}
	}
	v.Unit = r.Select("unit", "field.unit_", unitChoices(r.Text("unit"))...)
	v.ColumnUnits = p.columnUnits()
	return v
}

// columnUnits offers a unit for each column of amounts, which overrules whatever the file says.
func (p *mappingPainter) columnUnits() (controls []field) {
	units := map[string]string{}
	for key, unit := range p.options.ColumnUnits {
		units[intake.ColumnCalled(p.kind, key)] = fmt.Sprint(int64(unit))
	}
	for _, column := range intake.Columns(p.kind) {
		if at := p.find(column.Name); column.Amount && at >= 0 {
			name, label := "scale:"+column.Name, p.Say("mapping.unit_of", domain.Text("header", p.file.Columns[at].Header))
			choices := p.Select(name, "field.unit_", unitChoices("")...).Choices
			controls = append(controls, p.control(name, label, units[column.Name], choices))
		}
	}
	return controls
}

// unitChoices are the usual units, and any other that a mapping has.
func unitChoices(current string) []string {
	usual := []string{"", "1", "1000", "10000", "1000000", "100000000"}
	if slices.Contains(usual, current) {
		return usual
	}
	return append(usual, current)
}

// otherFaults returns the first of a refusal's faults that are not about a missing column or an unknown code.
func otherFaults(refusal *domain.Fault) []domain.Message {
	asked := []domain.Code{
		"table.column_missing", "table.unknown_code", "table.unknown_code_amount",
		"table.unknown_name", "table.misspelt", "domain.not_one_of",
	}
	other := slices.DeleteFunc(slices.Clone(refusal.Details), func(m domain.Message) bool { return slices.Contains(asked, m.Code) })
	if len(refusal.Details) == 0 {
		other = append(other, refusal.Message)
	}
	return other[:min(len(other), faultsShown)]
}

// fillFields gives the ordinary fields the values of the options, unless what was typed is at fault.
func (p *mappingPainter) fillFields() {
	o := p.options
	values := map[string]string{
		"sheet": o.Sheet, "encoding": o.Encoding, "date_order": o.DateOrder, "decimal": o.Decimal, "recoveries": string(o.Recoveries),
		"date_form": o.DateForm, "minus": o.Minus, "layout": o.Layout, "unit": "", "effective": "", "sign": "",
	}
	if o.Unit != 0 {
		values["unit"] = fmt.Sprint(int64(o.Unit))
	}
	if o.Effective != 0 {
		values["effective"] = o.Effective.String()
	}
	if isReversed(o) {
		values["sign"] = "reversed"
	}
	for name, value := range values {
		if p.faults[name] == "" {
			p.values.Set(name, value)
		}
	}
}

// control returns a list to choose from or, with no choices, a text field. A value that is no choice is offered as it is.
func (p *mappingPainter) control(name, label, value string, choices []choice) field {
	p.controls++
	c := field{Type: "text", Name: name, ID: fmt.Sprint("control-", p.controls), Label: label, Value: value, Fault: p.faults[name]}
	if len(choices) == 0 {
		return c
	}
	c.Type, c.Choices = "select", slices.Clone(choices)
	i := slices.IndexFunc(choices, func(one choice) bool { return one.Value == value })
	if i < 0 {
		i, c.Choices = len(choices), append(c.Choices, choice{Value: value, Label: value})
	}
	for n := range c.Choices {
		c.Choices[n].Chosen = n == i
	}
	return c
}

func (p *mappingPainter) choice(value string, label domain.Code) choice {
	return choice{Value: value, Label: p.Say(label)}
}

// choicesFor returns a blank and then the values of a column, or none if it is free text.
func (p *mappingPainter) choicesFor(column string, blank domain.Code) (choices []choice) {
	for _, c := range intake.Choices(p.kind, column) {
		choices = append(choices, p.choice(c.Value, c.Label))
	}
	if len(choices) == 0 {
		return nil
	}
	return slices.Insert(choices, 0, p.choice("", blank))
}

func (p *mappingPainter) titleOf(column table.Column) string {
	if p.Lang == domain.Japanese && len(column.Aliases) > 0 {
		return column.Aliases[0]
	}
	return column.Name
}

func (p *mappingPainter) headers() (headers []headerChoice) {
	roles := []choice{p.choice(roleIgnored, "mapping.role_ignored"), p.choice(roleMarks, "mapping.role_marks")}
	for _, column := range intake.Columns(p.kind) {
		roles = append(roles, choice{Value: column.Name, Label: p.titleOf(column)})
	}
	for _, column := range intake.Columns(p.kind) {
		if column.Name == mainAmount(p.kind) || slices.Contains([]string{"claim", "policy", "location", "ref", "item"}, column.Name) {
			label := p.Say("mapping.role_joined", domain.Text("column", p.titleOf(column)))
			roles = append(roles, choice{Value: roleJoined + column.Name, Label: label})
		}
	}
	for n, column := range p.file.Columns {
		role, offered := p.roleOf(column), roles
		// The reader would only find a column again. To undo that, its header must be ignored.
		if role == "" {
			offered = append([]choice{p.choice("", "mapping.undecided")}, roles...)
		}
		label := p.Say("mapping.meaning_of", domain.Text("value", column.Header))
		headers = append(headers, headerChoice{n, column.Header, role, p.control(fmt.Sprint("header:", n), label, role, offered)})
	}
	return headers
}

func (p *mappingPainter) roleOf(column table.GlimpsedColumn) string {
	o := p.options
	_, negates := o.Negate[markKey(o.Negate, column.Header)]
	_, skips := o.Skip[markKey(o.Skip, column.Header)]
	for key, headers := range o.Map {
		parts := strings.Split(headers, "+")
		at := slices.IndexFunc(parts, func(part string) bool { return table.SameHeader(part, column.Header) })
		if at == 0 && len(parts) > 1 {
			return intake.ColumnCalled(p.kind, key)
		} else if at > 0 {
			return roleJoined + intake.ColumnCalled(p.kind, key)
		}
	}
	switch {
	case column.Column != "":
		return column.Column
	case negates || skips:
		return roleMarks
	case slices.ContainsFunc(o.Ignore, func(header string) bool { return table.SameHeader(header, column.Header) }):
		return roleIgnored
	}
	return ""
}

// find returns the place of a column in the file, or -1.
func (p *mappingPainter) find(column string) int {
	return slices.IndexFunc(p.file.Columns, func(c table.GlimpsedColumn) bool { return p.roleOf(c) == column })
}

func (p *mappingPainter) constants() (needed, optional []field) {
	set := map[string]string{}
	for key, value := range p.options.Set {
		set[intake.ColumnCalled(p.kind, key)] = value
	}
	for _, column := range intake.Columns(p.kind) {
		value := set[column.Name]
		dated := column.Name == "effective" && p.options.Effective != 0
		if value == "" && !dated && (p.find(column.Name) >= 0 || column.Amount && !column.Required) {
			continue
		}
		c := p.control("set:"+column.Name, p.titleOf(column), value, p.choicesFor(column.Name, "field.unset"))
		switch {
		case value == "" && column.Name == "effective":
			needed = append(needed, p.Field("date", "effective").As("mapped_effective"))
		case column.Required || value != "":
			needed = append(needed, c)
		default:
			optional = append(optional, c)
		}
	}
	if line := p.options.Line; line != 0 { // it came from the upload's form, and fills in only the blanks
		needed = append(needed, p.control("line", p.Say("field.line"), line.String(), p.choicesFor("line", "field.unset")))
	}
	return needed, optional
}

// codes lists, column by column, the unknown codes and then those that are translated.
func (p *mappingPainter) codes(unknown []imports.UnknownCode) (tables []*codeTable) {
	tableOf := func(column string) *codeTable {
		i := slices.IndexFunc(tables, func(t *codeTable) bool { return t.Column == column })
		if i < 0 {
			i, tables = len(tables), append(tables, &codeTable{Column: column, Header: column, Accounts: column == "item"})
		}
		if at := p.find(column); at >= 0 {
			tables[i].Header = p.file.Columns[at].Header
		}
		return tables[i]
	}
	for _, code := range unknown {
		t := tableOf(code.Column)
		if !slices.ContainsFunc(t.Rows, func(row codeRow) bool { return row.Code == code.Code }) { // it may be in several files
			row := p.codeRow(t, code.Column, code.Code, "")
			row.Count, row.Amount = code.Rows, code.Amount
			row.Undecided = true
			t.Rows, t.Undecided = append(t.Rows, row), t.Undecided+1
		}
	}
	for _, key := range slices.Sorted(maps.Keys(p.options.Values)) {
		t, codes := tableOf(p.columnOf(key)), p.options.Values[key]
		for _, theirs := range slices.Sorted(maps.Keys(codes)) {
			ours := codes[theirs]
			if t.Accounts {
				ours = cmp.Or(ours, intake.LeftOut)
			}
			t.Rows = append(t.Rows, p.codeRow(t, key, theirs, ours))
		}
	}
	return tables
}

// columnOf returns the column that the key of an option names, itself or by its header.
func (p *mappingPainter) columnOf(key string) string {
	name := intake.ColumnCalled(p.kind, key)
	for _, column := range p.file.Columns {
		if table.SameHeader(column.Header, key) {
			name = cmp.Or(name, column.Column)
		}
	}
	return cmp.Or(name, key)
}

func (p *mappingPainter) codeRow(t *codeTable, key, theirs, ours string) codeRow {
	row := codeRow{Code: theirs}
	if at := p.find(t.Column); at >= 0 {
		for _, value := range p.file.Columns[at].Values {
			if table.CodeKey(value.Text) != table.CodeKey(theirs) {
				continue
			}
			row.Count += value.Count
			if name := p.find("account_name"); t.Accounts && uint(name) < uint(len(value.Cells)) {
				row.Name = value.Cells[name]
			}
		}
	}
	name, code := key+":"+theirs, domain.Text("value", strings.TrimSpace(theirs+" "+row.Name))
	if t.Accounts {
		row.Controls = p.accountControls(name, code, ours)
	} else {
		choices := p.choicesFor(t.Column, "mapping.undecided")
		row.Controls = []field{p.control("code:"+name, p.Say("mapping.meaning_of", code), ours, choices)}
	}
	return row
}

func (p *mappingPainter) accountControls(name string, code domain.Arg, ours string) []field {
	var line, sign string
	postings, ok := intake.ParsePostings(ours)
	switch {
	case ok && len(postings) == 0 && ours != "":
		ours = intake.LeftOut
	case len(postings) == 1:
		ours = string(postings[0].Item)
		if postings[0].Line != 0 {
			line = postings[0].Line.String()
		}
		if postings[0].Subtract {
			sign = "subtract"
		}
	}
	targets := slices.Insert(p.choicesFor("item", "mapping.undecided"), 1,
		p.choice(intake.LeftOut, "mapping.left_out"), p.choice(capitalAndEarnings, "mapping.capital_and_earnings"))
	signs := []choice{p.choice("", "mapping.add"), p.choice("subtract", "mapping.subtract")}
	return []field{
		p.control("code:"+name, p.Say("mapping.meaning_of", code), ours, targets),
		p.control("line:"+name, p.Say("mapping.line_of", code), line, p.choicesFor("line", "field.unset")),
		p.control("sign:"+name, p.Say("mapping.sign_of", code), sign, signs),
	}
}

// marks lists the values of each column that marks rows.
func (p *mappingPainter) marks() (tables []codeTable) {
	actions := []choice{
		p.choice("", "mapping.mark_keep"), p.choice(markNegate, "mapping.mark_negate"), p.choice(markSkip, "mapping.mark_skip"),
	}
	for n, column := range p.file.Columns {
		if p.roleOf(column) != roleMarks {
			continue
		}
		t := codeTable{Header: column.Header}
		for _, value := range column.Values[:min(len(column.Values), maxMarkValues)] {
			action := ""
			if isMarked(p.options.Skip, column.Header, value.Text) {
				action = markSkip
			} else if isMarked(p.options.Negate, column.Header, value.Text) {
				action = markNegate
			}
			label := p.Say("mapping.meaning_of", domain.Text("value", value.Text))
			control := p.control(fmt.Sprint("mark:", n, ":", value.Text), label, action, actions)
			t.Rows = append(t.Rows, codeRow{Code: value.Text, Count: value.Count, Controls: []field{control}})
		}
		tables = append(tables, t)
	}
	return tables
}

func isMarked(marks map[string][]string, header, value string) bool {
	return slices.ContainsFunc(marks[markKey(marks, header)], func(marked string) bool {
		return table.CodeKey(marked) == table.CodeKey(value)
	})
}

package web

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// form reads what a user sent, and gathers what is wrong with each field.
// A blank field reads as zero.
type form struct {
	pageWriter
	values url.Values
	files  map[string][]table.File
	faults map[string]string
}

func newForm(words pageWriter, values url.Values) *form {
	return &form{pageWriter: words, values: values, files: map[string][]table.File{}, faults: map[string]string{}}
}

// check fails if any field read so far is at fault.
func (f *form) check() error {
	if len(f.faults) > 0 {
		return domain.Fail(domain.Usage, "pages.check_fields")
	}
	return nil
}

// Text returns a field as typed, but for the space around it.
func (f *form) Text(name string) string { return strings.TrimSpace(f.values.Get(name)) }

// Touched reports whether any of the fields is at fault, or has been filled in, so that its section must be open.
func (f *form) Touched(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return f.faults[name] != "" || f.flag(name) || f.file(name) != nil })
}

func (f *form) flag(name string) bool { return f.Text(name) != "" }

// need faults each of the fields that is blank.
func (f *form) need(names ...string) {
	for _, name := range names {
		if f.Text(name) == "" && len(f.files[name]) == 0 {
			f.faults[name] = f.Say("pages.fill_in")
		}
	}
}

// needReason returns a field that must give a reason in words.
func (f *form) needReason(name string) string {
	f.need(name)
	if f.Text(name) != "" && !controls.IsReason(f.Text(name)) {
		f.faults[name] = f.Say("lock.no_reason", domain.Text("value", f.Text(name)))
	}
	return f.Text(name)
}

// halfWidth undoes the full-width digits and letters that a Japanese keyboard gives.
func halfWidth(text string) string { return width.Fold.String(text) }

// parsed reads a field. If parse fails, the field's fault is complaint.
func parsed[T any](f *form, name string, complaint domain.Code, parse func(string) (T, error)) (value T) {
	if text := f.Text(name); text != "" {
		read, err := parse(halfWidth(text))
		if err == nil {
			return read
		}
		f.faults[name] = f.Say(complaint)
	}
	return value
}

func (f *form) date(name string) domain.Date {
	return parsed(f, name, "pages.bad_date", table.ParseDate)
}

// count reads a positive whole number, written as 10000, 10,000 or 1万.
func (f *form) count(name string) int64 {
	return int64(parsed(f, name, "pages.bad_count", func(text string) (domain.Yen, error) {
		n, err := table.ParseYen(text)
		if err == nil && n < 1 {
			err = strconv.ErrRange
		}
		return n, err
	}))
}

func (f *form) seed() uint64 {
	if !f.flag("seed") {
		return 1
	}
	return parsed(f, "seed", "pages.bad_count", func(text string) (uint64, error) { return strconv.ParseUint(text, 10, 64) })
}

func (f *form) fraction(name string) float64 {
	return parsed(f, name, "pages.bad_fraction", table.ParseFraction)
}

// chosen reads a field that must be one of a list.
func chosen[T any](f *form, name string, choices ...T) T {
	return parsed(f, name, "pages.bad_choice", func(text string) (none T, _ error) {
		if i := slices.IndexFunc(choices, func(choice T) bool { return fmt.Sprint(choice) == text }); i >= 0 {
			return choices[i], nil
		}
		return none, strconv.ErrSyntax
	})
}

// settings reads lines of the form NAME=VALUE.
func settings[K comparable, V any](f *form, name string, parse func(name, value string) (K, V, error)) map[K]V {
	var all map[K]V
	for line := range strings.Lines(f.Text(name)) {
		if strings.TrimSpace(line) == "" {
			continue
		}
		left, right, _ := strings.Cut(strings.Replace(line, "＝", "=", 1), "=")
		left, right = strings.TrimSpace(left), strings.TrimSpace(right)
		key, value, err := parse(left, right)
		if _, repeated := all[key]; err != nil || repeated || left == "" || right == "" {
			f.faults[name] = f.Say("pages.bad_setting", domain.Text("line", strings.TrimSpace(line)))
			return nil
		}
		if all == nil {
			all = map[K]V{}
		}
		all[key] = value
	}
	return all
}

// reading reads the fields that settle what a user's file leaves open.
func (f *form) reading() table.Options {
	return table.Options{
		Unit: domain.Yen(f.count("unit")), Sheet: f.Text("sheet"), Encoding: f.Text("encoding"),
		DateOrder: chosen(f, "date_order", "ymd", "dmy", "mdy"), Decimal: chosen(f, "decimal", "point", "comma"),
		Minus: chosen(f, "minus", "trailing"), DateForm: chosen(f, "date_form", table.DateForms...), Layout: f.Text("layout"),
		Map: settings(f, "map", func(column, header string) (string, string, error) { return halfWidth(column), header, nil }),
	}
}

// file returns the first file of a field, or nil.
func (f *form) file(name string) *table.File {
	if len(f.files[name]) == 0 {
		return nil
	}
	return &f.files[name][0]
}

// field is a control with its label, for the template "field". Its methods each return a changed copy.
type field struct {
	form                 *form
	Type, Name, ID       string
	Label, Hint          string
	Value, Fault         string
	Autocomplete, List   string
	Required, MultipleOK bool
	// Usual is what a blank stands for.
	Usual   string
	Choices []choice
	// Pending names the files kept from the last try, which serve unless others are chosen.
	Pending []string
}

type choice struct {
	Value, Label string
	Chosen       bool
}

// Field returns a control of an HTML input type, or "textarea", holding what was
// typed. Its wording is field.NAME, with field.NAME_hint if there is one.
func (f *form) Field(kind, name string) field {
	c := field{form: f, Type: kind, Name: name, Fault: f.faults[name], Autocomplete: "off"}.As(name)
	if kind != "password" {
		c.Value = f.values.Get(name)
	}
	for _, file := range f.files[name] {
		c.Pending = append(c.Pending, file.Name)
	}
	return c
}

// Select returns a list to choose from. Each value is worded as area+VALUE, if there is such wording.
func (f *form) Select(name, area string, values ...string) field {
	c := f.Field("select", name)
	for _, value := range values {
		label := value
		if code := domain.Code(area + value); value == "" {
			label = f.Say("field.unset")
		} else if wording.Has(code) {
			label = f.Say(code)
		}
		c.Choices = append(c.Choices, choice{value, label, value == c.Value})
	}
	return c
}

// As gives the field the wording, and so the id, of another name.
func (c field) As(key string) field {
	c.ID = key
	c.Label, c.Hint = c.form.Say(domain.Code("field."+key)), ""
	if hint := domain.Code("field." + key + "_hint"); wording.Has(hint) {
		c.Hint = c.form.Say(hint)
	}
	return c
}

// Numbered tells the field from others of its name on the page.
func (c field) Numbered(n domain.Seq) field {
	c.ID = fmt.Sprint(c.ID, "-", n)
	return c
}

// Needed makes the field required.
func (c field) Needed() field {
	c.Required = true
	return c
}

// Several lets a file field take more than one.
func (c field) Several() field {
	c.MultipleOK = true
	return c
}

// Completes tells the browser what the field holds, such as "username".
func (c field) Completes(what string) field {
	c.Autocomplete = what
	return c
}

// From offers the values of a datalist.
func (c field) From(list string) field {
	c.List = list
	return c
}

// Or gives the field a value, unless one was sent.
func (c field) Or(value any) field {
	if c.Value == "" {
		c.Value = fmt.Sprint(value)
	}
	return c
}

// Usually shows in the blank field what a blank stands for.
func (c field) Usually(value any) field {
	c.Usual = fmt.Sprint(value)
	if share, ok := value.(float64); ok {
		c.Usual = strconv.FormatFloat(100*share, 'g', 4, 64) + "%"
	}
	return c
}

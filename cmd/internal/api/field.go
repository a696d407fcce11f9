package api

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/table"
)

var (
	fileType   = reflect.TypeFor[table.File]()
	writerType = reflect.TypeFor[io.Writer]()
	textType   = reflect.TypeFor[encoding.TextUnmarshaler]()
)

// field is one value of a request or result. Its name is its JSON name, after
// those of the objects around it: "options.unit".
type field struct {
	name     string
	index    []int
	of       reflect.Type
	optional bool
	// quoted marks a number that JSON carries as a string.
	quoted bool
}

type fields []field

// members returns the members of a struct's JSON object. As in JSON, the shallower of two of one name wins.
func members(t reflect.Type) (all fields) {
	for f := range t.Fields() {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		switch {
		case f.Anonymous && name == "" && isObject(f.Type):
			for _, inner := range members(indirect(f.Type)) {
				if _, shadowed := all.find(inner.name); !shadowed {
					inner.index = slices.Concat(f.Index, inner.index)
					all = append(all, inner)
				}
			}
		case f.IsExported() && name != "-":
			if name == "" {
				name = f.Name
			}
			all = append(slices.DeleteFunc(all, func(deeper field) bool { return deeper.name == name }),
				field{name, f.Index, f.Type, strings.Contains(options, "omit"), strings.Contains(options, "string")})
		}
	}
	return all
}

// fieldsOf returns the fields of a request, however deep.
func fieldsOf(t reflect.Type) (all fields) {
	for _, member := range members(t) {
		if !isObject(member.of) || member.isFile() {
			all = append(all, member)
			continue
		}
		for _, inner := range fieldsOf(indirect(member.of)) {
			inner.name = member.name + "." + inner.name
			inner.index = slices.Concat(member.index, inner.index)
			inner.optional = inner.optional || member.optional
			all = append(all, inner)
		}
	}
	return all
}

func indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func isText(t reflect.Type) bool { return reflect.PointerTo(indirect(t)).Implements(textType) }

func isObject(t reflect.Type) bool { return indirect(t).Kind() == reflect.Struct && !isText(t) }

func (all fields) find(name string) (field, bool) {
	if i := slices.IndexFunc(all, func(f field) bool { return f.name == name }); i >= 0 {
		return all[i], true
	}
	return field{}, false
}

func (all fields) files() fields {
	return slices.DeleteFunc(slices.Clone(all), func(f field) bool { return !f.isFile() })
}

func (all fields) names() []string {
	names := make([]string, len(all))
	for i, f := range all {
		names[i] = f.name
	}
	return names
}

func (f field) isFile() bool {
	return indirect(f.of) == fileType || f.of == reflect.SliceOf(fileType)
}

// isList reports whether the field is given by repeating its name.
func (f field) isList() bool {
	return f.of.Kind() == reflect.Slice && f.of != reflect.TypeFor[[]byte]() && !isText(f.of)
}

// get returns the field of the struct that p points to. ok is false if it is not given.
func (f field) get(p reflect.Value) (v reflect.Value, ok bool) {
	v, err := p.Elem().FieldByIndexErr(f.index)
	return v, err == nil && !v.IsZero()
}

// place returns the field for setting, making the objects around it.
func (f field) place(p reflect.Value) reflect.Value {
	for _, i := range f.index {
		p = filled(p).Field(i)
	}
	return p
}

// filled returns what v points to, or v if it is no pointer.
func filled(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Pointer && v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return reflect.Indirect(v)
}

// files returns the files that a request has in a field.
func (f field) files(p reflect.Value) (files []*table.File) {
	v, ok := f.get(p)
	if ok && !f.isList() {
		return []*table.File{reflect.Indirect(v).Addr().Interface().(*table.File)}
	}
	for i := 0; ok && i < v.Len(); i++ {
		files = append(files, v.Index(i).Addr().Interface().(*table.File))
	}
	return files
}

var errNotUTF8 = errors.New("not UTF-8")

// parse sets v from text: a string, date or name as it is, and anything else as JSON.
func parse(v reflect.Value, text string) error {
	if !utf8.ValidString(text) {
		return errNotUTF8
	}
	v = filled(v)
	switch {
	case isText(v.Type()):
		return v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text))
	case v.Kind() == reflect.String:
		v.SetString(text)
		return nil
	case v.Kind() == reflect.Bool:
		truth, err := strconv.ParseBool(text)
		v.SetBool(truth)
		return err
	}
	return decodeStrictly([]byte(text), v.Addr().Interface())
}

// format is the inverse of parse.
func format(v reflect.Value) (string, error) {
	v = reflect.Indirect(v)
	if text, ok := v.Interface().(encoding.TextMarshaler); ok {
		written, err := text.MarshalText()
		return string(written), err
	}
	if v.Kind() == reflect.String {
		return v.String(), nil
	}
	written, err := json.Marshal(v.Interface())
	return string(written), err
}

// decodeStrictly refuses unknown members, since a misspelt dry_run would record for real.
func decodeStrictly(text []byte, into any) error {
	if !utf8.Valid(text) {
		return errNotUTF8
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("more than one JSON value")
	}
	return nil
}

package intake

import (
	"bytes"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// A mapping is Options that have been saved. Everything here works on their JSON,
// so that an option which is added to the struct is saved, combined and listed too.

// tree is the JSON of some options, or of one that is keyed.
type tree = map[string]any

// setsOfValues are the options whose lists are joined. Any other list is one value.
var setsOfValues = []string{"ignore", "skip", "negate"}

func treeOf(o Options) (t tree) {
	decoder := json.NewDecoder(bytes.NewReader(o.JSON()))
	decoder.UseNumber()
	_ = decoder.Decode(&t) // it is our own JSON
	return t
}

func optionsOf(t tree) Options {
	text, _ := json.Marshal(t) // it came from options
	o, _ := ParseOptions(text)
	return o
}

// JSON returns the options as they are saved. Equal options give equal bytes.
func (o Options) JSON() json.RawMessage {
	text, _ := json.Marshal(o) // they are plain data
	return text
}

// ParseOptions reads saved options. It refuses one that this program does not know, rather than read a file without it.
func ParseOptions(text []byte) (o Options, err error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&o); err != nil {
		return Options{}, domain.Refuse("mapping.unreadable").Because(err)
	}
	return o, nil
}

// Lasting returns the options without those that are true of one period only: its date and its
// exchange rates. Saved, they would put next quarter's amounts on this quarter's date.
func (o Options) Lasting(name event.Kind) Options {
	o.Effective, o.FX = 0, nil
	o.Set = maps.Clone(o.Set)
	maps.DeleteFunc(o.Set, func(key, _ string) bool { return ColumnCalled(name, key) == "effective" })
	return o
}

// Columns returns those of a kind's own layout, and for financials those of a trial balance.
func Columns(name event.Kind) []table.Column {
	if name == event.Financials {
		return trialBalanceLayout.Columns
	}
	return kinds[name].formats[0].layout.Columns
}

// ColumnCalled returns the name of the kind's column that the key of an option means, or "".
func ColumnCalled(name event.Kind, key string) string {
	for _, column := range Columns(name) {
		if column.IsCalled(key) {
			return column.Name
		}
	}
	return ""
}

// Change is one setting of some options, before and after. A side that lacks it is nil.
type Change struct {
	// Path is the option's name in the API, and then any keys, as in values, line, 11.
	Path   []string `json:"path"`
	Before *string  `json:"before,omitempty"`
	After  *string  `json:"after,omitempty"`
}

// Name returns the path as one text.
func (c Change) Name() string { return strings.Join(c.Path, " › ") }

// Over returns the saved options with o laid over them, and the settings to which o gives another value.
func (o Options) Over(name event.Kind, saved Options) (_ Options, overruled []Change) {
	var lay func(path []string, under, over tree)
	lay = func(path []string, under, over tree) {
		for _, given := range slices.Sorted(maps.Keys(over)) {
			key := keyAmong(name, len(path), under, given)
			at := append(slices.Clone(path), key)
			was, is := under[key], over[given]
			inner, isTree := was.(tree)
			list, isList := was.([]any)
			switch {
			case isTree:
				more, _ := is.(tree)
				lay(at, inner, more)
				continue
			case isList && slices.Contains(setsOfValues, at[0]):
				more, _ := is.([]any)
				is = append(list, slices.DeleteFunc(more, func(value any) bool { return slices.Contains(list, value) })...)
			case was != nil && !reflect.DeepEqual(was, is):
				overruled = append(overruled, Change{at, new(textOf(was)), new(textOf(is))})
			}
			under[key] = is
		}
	}
	all := treeOf(saved)
	lay(nil, all, treeOf(o))
	return optionsOf(all), overruled
}

// keyAmong returns the key of a tree that means the same as the one given: at depth 1 a column, and below it a code.
func keyAmong(name event.Kind, depth int, t tree, given string) string {
	if _, exact := t[given]; exact || depth == 0 {
		return given
	}
	column := ColumnCalled(name, given)
	for _, key := range slices.Sorted(maps.Keys(t)) {
		if table.CodeKey(key) == table.CodeKey(given) || depth == 1 && column != "" && ColumnCalled(name, key) == column {
			return key
		}
	}
	return given
}

func textOf(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case []any:
		texts := make([]string, len(value))
		for i, element := range value {
			texts[i] = textOf(element)
		}
		return strings.Join(texts, ", ")
	}
	text, _ := json.Marshal(value) // it came from JSON
	return string(text)
}

// Since lists the settings that differ from those of earlier options, in the order of their paths.
func (o Options) Since(earlier Options) []Change {
	changes := []Change{}
	var compare func(path []string, was, is any)
	compare = func(path []string, was, is any) {
		before, wasTree := was.(tree)
		after, isTree := is.(tree)
		if wasTree || isTree {
			keys := slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(after)))
			slices.Sort(keys)
			for _, key := range slices.Compact(keys) {
				compare(append(slices.Clone(path), key), before[key], after[key])
			}
		} else if !reflect.DeepEqual(was, is) {
			changes = append(changes, Change{path, optionalText(was), optionalText(is)})
		}
	}
	compare(nil, treeOf(earlier), treeOf(o))
	return changes
}

func optionalText(value any) *string {
	if value == nil {
		return nil
	}
	return new(textOf(value))
}

// Without returns the settings of o that other options do not have too.
func (o Options) Without(other Options) Options {
	var remove func(from, these tree)
	remove = func(from, these tree) {
		for key, value := range these {
			inner, isTree := from[key].(tree)
			if more, ok := value.(tree); ok && isTree {
				remove(inner, more)
			}
			if isTree && len(inner) == 0 || reflect.DeepEqual(from[key], value) {
				delete(from, key)
			}
		}
	}
	rest := treeOf(o)
	remove(rest, treeOf(other))
	return optionsOf(rest)
}

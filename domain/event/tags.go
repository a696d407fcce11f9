package event

import (
	"iter"
	"strings"
)

// Tags are the values by which an OED scope file can select a risk, such as its
// cedant. Each is a line of the form Name=value. A name may have several values.
type Tags string

// PolicyTag names an OED policy within an account.
const PolicyTag = "PolNumber"

// With returns the tags with one more, unless it is blank or is there already.
func (t Tags) With(name, value string) Tags {
	value = strings.ReplaceAll(value, "\n", " ")
	if has, _ := t.Find(name, value); has || value == "" {
		return t
	}
	return t + Tags(name+"="+value+"\n")
}

// All yields each name and value.
func (t Tags) All() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for line := range strings.Lines(string(t)) {
			name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "=")
			if !yield(name, value) {
				return
			}
		}
	}
}

// Find reports whether a name has a value, and how many values it has in all.
func (t Tags) Find(name, value string) (has bool, values int) {
	for n, v := range t.All() {
		if n == name {
			has = has || v == value
			values++
		}
	}
	return has, values
}

// portEscapes keep portfolio A/B with account C apart from A with B/C.
var portEscapes = strings.NewReplacer(`\`, `\\`, "/", `\/`)

// OEDPolicy returns the id that an OED account has as a policy in the books.
func OEDPolicy(portfolio, account string) string {
	return portEscapes.Replace(portfolio) + "/" + account
}

// Joined returns the tags that are in either.
func (t Tags) Joined(other Tags) Tags {
	for name, value := range other.All() {
		t = t.With(name, value)
	}
	return t
}

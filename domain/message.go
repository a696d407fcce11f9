package domain

import (
	"fmt"
	"strconv"
	"strings"
)

// Lang is a language of output.
type Lang string

// The languages of output.
const (
	English  Lang = "en"
	Japanese Lang = "ja"
)

// Code names a piece of wording: "area.key" is the entry key in
// templates/wording/area.toml. Filings store codes, so a code is never reused.
type Code string

// Message is something to tell a user, not yet put into a language.
type Message struct {
	Code  Code  `json:"code"`
	Args  []Arg `json:"args,omitempty"`
	Place Place `json:"place,omitzero"`
}

// Place points into a user's file. Rows are numbered as a spreadsheet does.
type Place struct {
	File   string `json:"file,omitempty"`
	Row    int    `json:"row,omitempty"`
	Column string `json:"column,omitempty"`
}

// Arg fills the placeholder {Name} in a message's wording.
type Arg struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Worded marks a Value that is itself a Code.
	Worded bool `json:"worded,omitempty"`
}

// Say returns a message.
func Say(code Code, args ...Arg) Message { return Message{Code: code, Args: args} }

// At returns m pointing at a place.
func (m Message) At(place Place) Message {
	m.Place = place
	return m
}

// Text is an argument shown as it is.
func Text[T ~string](name string, value T) Arg { return Arg{Name: name, Value: string(value)} }

// Value is an argument shown by its String method, such as a Yen or a Date.
func Value(name string, value fmt.Stringer) Arg { return Text(name, value.String()) }

// Count is a quantity, shown with thousands separators.
func Count[T ~int | ~int64](name string, n T) Arg {
	return Text(name, Grouped(strconv.FormatInt(int64(n), 10)))
}

// Number is a year, row or sequence number, shown without separators.
func Number[T ~int | ~int64](name string, n T) Arg {
	return Text(name, strconv.FormatInt(int64(n), 10))
}

// Word is an argument shown in the reader's language.
func Word(name string, code Code) Arg { return Arg{Name: name, Value: string(code), Worded: true} }

// String returns the code and arguments, for logs and tests. Users get the
// wording instead.
func (m Message) String() string {
	var out strings.Builder
	if m.Place != (Place{}) {
		fmt.Fprintf(&out, "%s:%d:%s: ", m.Place.File, m.Place.Row, m.Place.Column)
	}
	out.WriteString(string(m.Code))
	for _, arg := range m.Args {
		fmt.Fprintf(&out, " %s=%q", arg.Name, arg.Value)
	}
	return out.String()
}

// Qualified returns a code that is worded as c, with another in brackets after it: "Total assets (Accounts)".
func (c Code) Qualified(by Code) Code { return c + "+" + by }

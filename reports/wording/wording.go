// Package wording puts messages into Japanese or English.
package wording

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/templates"
)

type entry struct{ En, Ja string }

// areas caches each wording file as a map[string]entry. Files are parsed on
// first use, so that a short command does not pay for all of them.
var areas sync.Map

func area(name string) map[string]entry {
	cached, _ := areas.Load(name)
	entries, ok := cached.(map[string]entry)
	if ok {
		return entries
	}
	text, err := fs.ReadFile(templates.Wording, "wording/"+name+".toml")
	if err != nil {
		return nil
	}
	if err := toml.Unmarshal(text, &entries); err != nil {
		panic(fmt.Sprintf("embedded wording/%s.toml: %v", name, err))
	}
	areas.Store(name, entries)
	return entries
}

func lookup(lang domain.Lang, code domain.Code) (string, bool) {
	if first, second, qualified := strings.Cut(string(code), "+"); qualified {
		text, found := lookup(lang, domain.Code(first))
		aside, foundToo := lookup(lang, domain.Code(second))
		return In(lang).Say("filing.aside", domain.Text("text", text), domain.Text("aside", aside)), found && foundToo
	}
	name, key, _ := strings.Cut(string(code), ".")
	found, ok := area(name)[key]
	if lang == domain.Japanese {
		return found.Ja, ok
	}
	return found.En, ok
}

// Has reports whether there is wording for code.
func Has(code domain.Code) bool {
	_, ok := lookup(domain.English, code)
	return ok
}

// Words is the wording of one language.
type Words struct {
	Lang      domain.Lang
	fullDates bool
}

// In returns the wording of a language.
func In(lang domain.Lang) Words { return Words{Lang: lang} }

// Say returns the wording of code with its placeholders filled. Arguments stay
// text: they are not searched for placeholders. A code without wording is
// shown as it is. In Japanese, a date is written as 2026年9月30日.
func (w Words) Say(code domain.Code, args ...domain.Arg) string {
	text, ok := lookup(w.Lang, code)
	if !ok {
		return Printable(domain.Say(code, args...).String())
	}
	return w.fill(text, args)
}

func (w Words) fill(text string, args []domain.Arg) string {
	if len(args) == 0 {
		return text
	}
	pairs := make([]string, 0, 2*len(args))
	for _, arg := range args {
		value := Printable(arg.Value)
		if arg.Worded {
			value = w.Say(domain.Code(arg.Value))
		}
		if (w.fullDates || w.Lang == domain.Japanese) && holdsDates(text, arg) {
			value, text = w.inFull(value), closedUp(text, arg.Name)
		}
		if strings.Contains(text, "第{"+arg.Name+"}区分") { // as the order on the categories writes them
			value = strings.NewReplacer("1", "一", "2", "二", "3", "三").Replace(value)
		}
		if size, negative := strings.CutPrefix(strings.TrimPrefix(value, "¥"), "-"); negative { // -¥5, never ¥-5
			pairs = append(pairs, "¥{"+arg.Name+"}", "-¥"+size)
			value = strings.Replace(value, "¥-", "-¥", 1)
		}
		pairs = append(pairs, "{"+arg.Name+"}", value)
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// closedUp removes the spaces that set a placeholder off from the Japanese around it.
func closedUp(text, name string) string {
	placeholder := "{" + name + "}"
	before, after, found := strings.Cut(text, placeholder)
	if !found {
		return text
	}
	japanese := func(r rune, _ int) bool { return r >= 0x3000 && r != utf8.RuneError }
	if bare := strings.TrimSuffix(before, " "); japanese(utf8.DecodeLastRuneInString(bare)) {
		before = bare
	}
	if bare := strings.TrimPrefix(after, " "); japanese(utf8.DecodeRuneInString(bare)) {
		after = bare
	}
	return before + placeholder + closedUp(after, name)
}

// Message returns m's wording, after its place if it has one.
func (w Words) Message(m domain.Message) string {
	text := w.Say(m.Code, m.Args...)
	if place := w.Place(m.Place); place != "" {
		return place + ": " + text
	}
	return text
}

// Messages returns the wording of each message. It never returns nil, so that
// JSON shows an empty list.
func (w Words) Messages(messages []domain.Message) []string {
	texts := make([]string, len(messages))
	for i, m := range messages {
		texts[i] = w.Message(m)
	}
	return texts
}

// Place returns a place as "claims.csv, row 3, column amount".
func (w Words) Place(p domain.Place) string {
	var parts []string
	if p.File != "" {
		parts = append(parts, Printable(p.File))
	}
	if p.Row > 0 {
		parts = append(parts, w.Say("domain.row", domain.Number("row", p.Row)))
	}
	if p.Column != "" {
		parts = append(parts, w.Say("domain.column", domain.Text("column", p.Column)))
	}
	if len(parts) == 0 {
		return ""
	}
	return strings.Join(parts, w.Say("domain.separator"))
}

// Error returns err's headline and its particulars.
func (w Words) Error(err error) (headline string, details []string) {
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok {
		return Printable(err.Error()), nil
	}
	details = w.Messages(fault.Details)
	if fault.Omitted > 0 {
		details = append(details, w.Say("domain.more", domain.Count("count", fault.Omitted)))
	}
	if fault.Cause != nil {
		cause, more := w.Error(fault.Cause)
		details = append(append(details, cause), more...)
	}
	return w.Message(fault.Message), details
}

// Printable makes users' text safe for one line of a terminal: control and
// direction-changing characters become visible escapes.
func Printable(text string) string {
	hidden := func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }
	if !strings.ContainsFunc(text, hidden) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if hidden(r) {
			out.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

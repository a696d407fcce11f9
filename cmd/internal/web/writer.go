package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// pageWriter words messages for someone who has no command line.
type pageWriter struct {
	layout.Writer
	// fields begins the wording of the page's own fields, where a name such as "from" means something else on other pages.
	fields string
}

func writerIn(lang domain.Lang) pageWriter { return pageWriter{Writer: layout.In(lang)} }

// onPage swaps a message that names a command for its twin in onpage.toml.
func onPage(m domain.Message) domain.Message {
	if twin := "onpage." + m.Code; wording.Has(twin) {
		m.Code = twin
	}
	return m
}

var (
	flagPattern    = lazy.Regexp(`--[a-z]+(-[a-z]+)*`)
	commandPattern = lazy.Regexp(`isewan [a-z]+`)
	itemPattern    = lazy.Regexp(`（[a-z]+(_[a-z0-9]+)+）| ?\b[a-z]+(_[a-z0-9]+)+\b ?`)
)

// message words m, with the label of a field in place of each flag. Fields are named as the flags are.
// A remedy that needs the command line all the same gives way to a word about who has one.
func (w pageWriter) message(m domain.Message) string {
	m = onPage(m)
	own := w.Say(m.Code) // users' text is never taken for a flag or a command
	m.Args = slices.Clone(m.Args)
	for i, arg := range m.Args {
		switch arg.Name {
		case "roles", "role", "choices":
			m.Args[i].Value = w.rolesInWords(arg.Value)
		case "flag", "other":
			own = strings.ReplaceAll(own, "{"+arg.Name+"}", arg.Value)
		}
	}
	flags, forOperators := flagPattern().FindAllString(own, -1), commandPattern().FindAllString(own, -1)
	text := flagPattern().ReplaceAllStringFunc(w.Message(m), func(flag string) string {
		if !slices.Contains(flags, flag) {
			return flag
		}
		name := strings.ReplaceAll(flag[2:], "-", "_")
		for _, label := range []domain.Code{domain.Code("field." + w.fields + name), domain.Code("field." + name)} {
			if wording.Has(label) {
				return w.Say("pages.quoted", domain.Word("label", label))
			}
		}
		forOperators = append(forOperators, flag)
		return flag
	})
	if m.Place == (domain.Place{}) { // a fault in a file must quote the file
		text = w.itemsInWords(text)
	}
	return w.withoutSentencesOf(text, forOperators)
}

// withoutSentencesOf drops each sentence but the first that has one of some commands or flags.
func (w pageWriter) withoutSentencesOf(text string, commands []string) string {
	stop := ". "
	if w.Lang == domain.Japanese {
		stop = "。"
	}
	sentences := strings.SplitAfter(text, stop)
	rest := slices.DeleteFunc(slices.Clone(sentences[1:]), func(sentence string) bool {
		return slices.ContainsFunc(commands, func(command string) bool { return strings.Contains(sentence, command) })
	})
	if len(rest) == len(sentences)-1 {
		return text
	}
	kept := strings.TrimSpace(sentences[0] + strings.Join(rest, ""))
	return w.Say("pages.ask_operator", domain.Text("text", kept))
}

// itemsInWords names each financial item in a Japanese text as its form does, and drops an id that only follows its name.
func (w pageWriter) itemsInWords(text string) string {
	if w.Lang != domain.Japanese {
		return text
	}
	return itemPattern().ReplaceAllStringFunc(text, func(found string) string {
		spec, known := items.Find(domain.Item(strings.Trim(found, " （）")))
		switch {
		case !known:
			return found
		case strings.HasPrefix(found, "（"):
			return ""
		}
		return w.Say("pages.quoted", domain.Word("label", spec.Label()))
	})
}

// rolesInWords names the roles in a list of their ids. Any other text comes back as it is.
func (w pageWriter) rolesInWords(list string) string {
	var names []string
	for id := range strings.SplitSeq(list, ", ") {
		if !slices.Contains(access.Roles(), access.Role(id)) {
			return list
		}
		names = append(names, w.Say(access.Role(id).Label()))
	}
	return strings.Join(names, w.Say("domain.separator"))
}

func (w pageWriter) messages(all []domain.Message) (texts []string) {
	for _, m := range all {
		texts = append(texts, w.message(m))
	}
	return texts
}

// say words a code for a template. Its arguments are names and values in turn.
func (w pageWriter) say(code any, pairs ...any) (string, error) {
	var args []domain.Arg
	for pair := range slices.Chunk(pairs, 2) {
		text := fmt.Sprint(pair[1])
		switch value := pair[1].(type) {
		case int:
			text = w.Count(int64(value))
		case int64:
			text = w.Count(value)
		case domain.Date:
			text = w.Date(value)
		case time.Time:
			text = w.Time(value)
		}
		args = append(args, domain.Text(fmt.Sprint(pair[0]), text))
	}
	name := domain.Code(fmt.Sprint(code))
	if !wording.Has(name) {
		return "", fmt.Errorf("no wording for %s", name)
	}
	return w.Say(name, args...), nil
}

// exact shows a figure's value in full, or says that it has none.
func (w pageWriter) exact(value json.Number, unit figure.Unit) string {
	return cmp.Or(w.Exact(value, unit), w.Say("pages.underived"))
}

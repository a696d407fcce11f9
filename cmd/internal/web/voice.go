package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// voice is one language, as spoken to someone who has no command line.
type voice struct{ layout.Writer }

func in(lang domain.Lang) voice { return voice{layout.In(lang)} }

// onPage swaps a message that names a command for its twin in onpage.toml.
func onPage(m domain.Message) domain.Message {
	if twin := "onpage." + m.Code; wording.Has(twin) {
		m.Code = twin
	}
	return m
}

var flagPattern = regexp.MustCompile(`--[a-z]+(-[a-z]+)*`)

// message words m, with the label of a field in place of each flag. Fields are named as the flags are.
func (w voice) message(m domain.Message) string {
	m = onPage(m)
	flags := flagPattern.FindAllString(w.Say(m.Code), -1)
	return flagPattern.ReplaceAllStringFunc(w.Message(m), func(flag string) string {
		label := domain.Code("field." + strings.ReplaceAll(flag[2:], "-", "_"))
		if !slices.Contains(flags, flag) || !wording.Has(label) {
			return flag
		}
		return w.Say("pages.quoted", domain.Word("label", label))
	})
}

func (w voice) messages(all []domain.Message) (texts []string) {
	for _, m := range all {
		texts = append(texts, w.message(m))
	}
	return texts
}

// say words a code for a template. Its arguments are names and values in turn.
func (w voice) say(code any, pairs ...any) (string, error) {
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
func (w voice) exact(value json.Number, unit figure.Unit) string {
	return cmp.Or(w.Exact(value, unit), w.Say("pages.underived"))
}

// problem is a fault, laid out for a page.
type problem struct {
	Headline string
	// Particulars are about no row.
	Particulars []string
	// Groups each hold the rows with one kind of fault in one column.
	Groups  []*faultGroup
	Omitted int
}

type faultGroup struct {
	Place string
	// Count faults run down to the row Last. Only the First few are worded.
	Count, Last int
	First       []rowFault
}

type rowFault struct {
	Row  int
	Text string
}

const particularsShown, rowsShown = 50, 5

func (w voice) problem(fault *domain.Fault) *problem {
	p := &problem{Headline: w.message(fault.Message), Omitted: fault.Omitted}
	details := fault.Details
	if cause, ok := errors.AsType[*domain.Fault](fault.Cause); ok {
		details = slices.Concat(details, []domain.Message{cause.Message}, cause.Details)
	}
	type kind struct {
		code  domain.Code
		place domain.Place
	}
	groups := map[kind]*faultGroup{}
	for _, m := range details {
		k := kind{m.Code, domain.Place{File: m.Place.File, Column: m.Place.Column}}
		switch {
		case m.Place.Row == 0 && len(p.Particulars) < particularsShown:
			p.Particulars = append(p.Particulars, w.message(m))
			continue
		case m.Place.Row == 0, groups[k] == nil && len(groups) == particularsShown:
			p.Omitted++
			continue
		case groups[k] == nil:
			groups[k] = &faultGroup{Place: w.Place(k.place)}
			p.Groups = append(p.Groups, groups[k])
		}
		group := groups[k]
		if group.Count, group.Last = group.Count+1, m.Place.Row; group.Count <= rowsShown {
			group.First = append(group.First, rowFault{m.Place.Row, w.message(m.At(domain.Place{}))})
		}
	}
	return p
}

// More counts the faults that are not worded.
func (g *faultGroup) More() int { return g.Count - len(g.First) }

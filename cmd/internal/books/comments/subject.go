package comments

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/explain"
)

// Subject is what a comment is about: a filing's id, the number of an import or a run, or FIGURE@DATE.
type Subject string

// OfFigure returns the subject that is a figure of a base date.
func OfFigure(name figure.Name, asOf domain.Date) Subject {
	return Subject(fmt.Sprintf("%s@%s", name, asOf))
}

// Target is a Subject taken apart. It is a Filing, an Import, or a Figure. AsOf is the base date of the first and the last.
type Target struct {
	Filing event.FilingID `json:"filing,omitempty"`
	Import domain.Seq     `json:"import,omitempty"`
	Figure figure.Name    `json:"figure,omitempty"`
	AsOf   domain.Date    `json:"as_of,omitzero"`
}

// Target reads the subject, without asking whether the books have it.
func (s Subject) Target() (Target, error) {
	text := strings.TrimSpace(string(s))
	if seq, err := strconv.ParseUint(strings.TrimPrefix(text, "#"), 10, 63); err == nil && seq > 0 {
		return Target{Import: domain.Seq(seq)}, nil
	}
	if at := strings.LastIndex(text, "@"); at > 0 {
		if asOf, err := table.ParseDate(text[at+1:]); err == nil {
			return Target{Figure: figure.Name(text[:at]), AsOf: asOf}, books.CheckBaseDate(asOf)
		}
	} else if dash := strings.LastIndex(text, "-"); dash > 0 {
		if asOf, err := domain.ParseDate(text[:dash]); err == nil {
			return Target{Filing: event.FilingID(text), AsOf: asOf}, nil
		}
	}
	return Target{}, domain.Fail(domain.Usage, "comment.bad_subject", domain.Text("value", text))
}

// subject returns the one way in which the log writes the target.
func (t Target) subject() Subject {
	switch {
	case t.Filing != "":
		return Subject(t.Filing)
	case t.Figure != "":
		return OfFigure(t.Figure, t.AsOf)
	}
	return Subject(strconv.FormatInt(int64(t.Import), 10))
}

// covers reports whether a comment on other belongs with the target. A filing
// gathers all that was said of its base date, so that a new draft loses nothing.
func (t Target) covers(other Target) bool {
	return t == other || t.Filing != "" && t.AsOf == other.AsOf
}

func (t Target) label() domain.Message {
	switch {
	case t.Filing != "":
		return domain.Say("pages.filing", domain.Text("filing", t.Filing))
	case t.Figure != "":
		return results.Label(t.Figure)
	}
	return domain.Say("comment.of_import", domain.Number("seq", t.Import))
}

// check refuses a target that the books do not have.
func (t Target) check(view *projections.View) error {
	switch {
	case t.Filing != "":
		register, err := projected.In(view)
		if err == nil {
			_, err = register.Find(t.Filing)
		}
		return err
	case t.Figure != "":
		return t.checkFigure(view)
	}
	for found, err := range view.Events([]domain.Seq{t.Import}) {
		switch found.Event.(type) {
		case *event.Import, *event.Run:
			return nil
		}
		if err != nil && domain.KindOf(err) != domain.NotFound {
			return err
		}
	}
	return domain.Fail(domain.NotFound, "books.no_import", domain.Number("import", t.Import))
}

func (t Target) checkFigure(view *projections.View) error {
	name := string(t.Figure)
	derived, err := results.Derive(view, t.AsOf, results.Options{
		Brief: true, Stress: strings.Contains(name, "stress."), Disclosure: strings.HasPrefix(name, "disclosure."),
	})
	if err != nil {
		return err
	}
	_, known := derived.Figure(t.Figure)
	if known || slices.ContainsFunc(derived.Absent, func(a figure.Absence) bool { return a.Name == t.Figure }) {
		return nil
	}
	return explain.Unknown(t.Figure, &derived.Document)
}

package diff

import (
	"cmp"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/reports/wording"
)

// Kind is a kind of cause.
type Kind string

// The kinds of cause.
const (
	Import   Kind = "import"   // rows of one kind, rules among them
	Run      Kind = "run"      // a model run
	Adoption Kind = "adoption" // the choice of a run
	Void     Kind = "void"     // the withdrawal of an import or a run
	Filing   Kind = "filing"   // the publication of the balances from which a year opens
	Time     Kind = "time"     // the base date moving, with nothing new taking effect
	Expiry   Kind = "expiry"   // cover, treaties or rules that ended
	Method   Kind = "method"   // a correction by which the methods differ
	Other    Kind = "other"    // inputs dated after the base date, should they bear on it
)

// Cause is one step from the earlier side to the later.
type Cause struct {
	Kind  Kind   `json:"kind"`
	Label string `json:"label"`
	// Correction is set for a cause of kind Method.
	Correction method.Correction `json:"correction,omitempty"`
	// Rows is the kind of file that was imported or withdrawn.
	Rows event.Kind `json:"rows,omitempty"`
	// Events are the imports, runs, adoptions and voids behind it. A void is
	// followed by what it withdrew.
	Events []Event `json:"events,omitempty"`
}

// Event is an import, run, adoption or void.
type Event struct {
	Seq  domain.Seq `json:"seq"`
	Type event.Type `json:"type"`
	// Name is that of the file or run, and Reason that for an adoption or void.
	Name   string    `json:"name,omitempty"`
	Reason string    `json:"reason,omitempty"`
	User   string    `json:"user"`
	Time   time.Time `json:"time"`
}

func (s step) cause(words wording.Words) Cause {
	c := Cause{Kind: s.kind, Rows: s.rows, Correction: s.correction.Correction}
	for _, head := range s.heads {
		e := Event{Seq: head.Seq, Type: head.Event.Type(), User: head.User, Time: head.Time.In(domain.Japan)}
		switch h := head.Event.(type) {
		case *event.Import:
			e.Name = h.Source.Name
		case *event.Run:
			e.Name = h.Name
			if e.Name == "" && len(h.Sources) > 0 {
				e.Name = h.Sources[0].Name
			}
		case *event.Adoption:
			e.Reason = h.Reason
		case *event.Approved:
			e.Name = string(h.Filing)
		case *event.Void:
			e.Reason = h.Reason
		}
		c.Events = append(c.Events, e)
	}
	c.Label = words.Message(s.label(c.Events))
	return c
}

func (s step) label(events []Event) domain.Message {
	if c := s.correction.Correction; c != "" {
		return domain.Say("diff.cause.correction", domain.Number("method", c.Method()), domain.Word("name", c.Label()))
	}
	if len(events) == 0 || s.kind == Expiry {
		return domain.Say(domain.Code("diff.cause." + s.kind))
	}
	first, last := events[0], events[len(events)-1]
	seq := domain.Number("seq", first.Seq)
	switch head := s.heads[0].Event.(type) {
	case *event.Run:
		return domain.Say("diff.cause.run", seq, domain.Word("peril", head.Label()), domain.Value("date", head.Effective))
	case *event.Adoption:
		return domain.Say("diff.cause.adoption", seq, domain.Word("peril", head.Peril.Label()))
	case *event.Approved:
		return domain.Say("diff.cause.filing", domain.Text("filing", head.Filing))
	case *event.Void:
		return domain.Say("diff.cause.void", seq, domain.Number("target", head.Target),
			domain.Text("name", cmp.Or(last.Name, string(last.Type))))
	case *event.Import:
		if head.BuiltIn && len(events) == 1 {
			return domain.Say("diff.cause.built_in", seq)
		}
	}
	files := slices.DeleteFunc(slices.Clone(events), func(e Event) bool { return e.Type != first.Type })
	rows := domain.Word("rows", s.rows.Wording("name"))
	switch {
	case len(files) > 1:
		return domain.Say("diff.cause.imports", rows, domain.Count("count", len(files)), seq,
			domain.Number("last", files[len(files)-1].Seq))
	case len(events) > 1:
		return domain.Say("diff.cause.withdrawn", rows, seq, domain.Text("name", first.Name), domain.Number("void", last.Seq))
	}
	return domain.Say("diff.cause.import", rows, seq, domain.Text("name", first.Name))
}

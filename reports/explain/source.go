package explain

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/wording"
)

// Origin is the file that something came from, and who recorded it when.
type Origin struct {
	// Import is 0 for an event that came in none, such as a model run.
	Import domain.Seq `json:"import,omitempty"`
	File   string     `json:"file,omitempty"`
	Sheet  string     `json:"sheet,omitempty"`
	SHA256 string     `json:"sha256,omitempty"`
	// BuiltIn marks rules that came with the program.
	BuiltIn bool      `json:"built_in,omitempty"`
	User    string    `json:"user"`
	Time    time.Time `json:"time"`
	// Mapping is the saved mapping by which the file was read, as NAME@VERSION.
	Mapping string `json:"mapping,omitempty"`
}

// Source is one event of the log.
type Source struct {
	Seq  domain.Seq `json:"seq"`
	Type event.Type `json:"type"`
	Origin
	// Row is its row in the file, as a spreadsheet numbers it, if it has one.
	Row int `json:"row,omitempty"`
	// Summary words the Event.
	Summary string          `json:"summary"`
	Event   json.RawMessage `json:"event"`
	// Accounts are the rows of a trial balance that a financial item sums.
	Accounts []event.Account `json:"accounts,omitempty"`
}

// sources gathers the events that a tree cites, to read them in one pass.
type sources struct {
	view    *projections.View
	imports []projections.Recorded[*event.Import]
	wanted  map[domain.Seq]*Source
}

func newSources(view *projections.View) (*sources, error) {
	imports, err := projections.All[event.Import](view)
	return &sources{view, imports, map[domain.Seq]*Source{}}, err
}

// at returns the source of an event, which is blank until read. A seq of 0 is
// that of a rule which came with the method, and has no event.
func (s *sources) at(seq domain.Seq) *Source {
	if seq == 0 {
		return &Source{Origin: Origin{BuiltIn: true}}
	}
	if s.wanted[seq] == nil {
		s.wanted[seq] = new(Source)
	}
	return s.wanted[seq]
}

// origin returns the import that holds an event, and that import's last event.
func (s *sources) origin(seq domain.Seq) (_ Origin, last domain.Seq) {
	next, _ := slices.BinarySearchFunc(s.imports, seq, func(r projections.Recorded[*event.Import], seq domain.Seq) int {
		return cmp.Compare(r.Seq, seq)
	})
	if next == 0 {
		return Origin{}, seq
	}
	r := s.imports[next-1]
	last = r.Seq + domain.Seq(r.Event.Added)
	if last < seq {
		return Origin{}, seq
	}
	file, mapping := r.Event.Source, r.Event.Mapping.Reference()
	return Origin{r.Seq, file.Name, file.Sheet, file.SHA256, r.Event.BuiltIn, r.User, r.Time.In(domain.Japan), mapping}, last
}

func (s *sources) read(words wording.Words) error {
	for r, err := range s.view.Events(slices.Sorted(maps.Keys(s.wanted))) {
		if err != nil {
			return err
		}
		source := s.wanted[r.Seq]
		source.Origin, _ = s.origin(r.Seq)
		source.Seq, source.Type = r.Seq, r.Event.Type()
		source.User, source.Time = r.User, r.Time.In(domain.Japan)
		if row, ok := r.Event.(event.Row); ok {
			source.Row = row.RowNumber()
		}
		if entry, ok := r.Event.(*event.Financial); ok {
			source.Accounts = entry.Accounts.All()
		}
		if run, ok := r.Event.(*event.Run); ok && len(run.Sources) > 0 {
			source.File = run.Sources[0].Name
			source.Sheet = run.Sources[0].Sheet
			source.SHA256 = run.Sources[0].SHA256
		}
		statement := event.Describe(r.Event).Statement
		source.Summary = words.Say(statement.Code, append(statement.Args, domain.Number("seq", r.Seq))...)
		source.Event, err = json.Marshal(r.Event)
		if err != nil {
			return err
		}
	}
	return nil
}

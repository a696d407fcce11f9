package explain

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/rules"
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
	next, _ := slices.BinarySearchFunc(s.imports, seq, func(r projections.Recorded[*event.Import], seq domain.Seq) int { return cmp.Compare(r.Seq, seq) })
	if next == 0 {
		return Origin{}, seq
	}
	r := s.imports[next-1]
	if last = r.Seq + domain.Seq(r.Event.Added); last < seq {
		return Origin{}, seq
	}
	file := r.Event.Source
	return Origin{r.Seq, file.Name, file.Sheet, file.SHA256, r.Event.BuiltIn, r.User, r.Time.In(domain.Japan)}, last
}

func (s *sources) read(words wording.Words) error {
	for r, err := range s.view.Events(slices.Sorted(maps.Keys(s.wanted))) {
		if err != nil {
			return err
		}
		source := s.wanted[r.Seq]
		source.Origin, _ = s.origin(r.Seq)
		source.Seq, source.Type, source.User, source.Time = r.Seq, r.Event.Type(), r.User, r.Time.In(domain.Japan)
		if row, ok := r.Event.(event.Row); ok {
			source.Row = row.RowNumber()
		}
		if run, ok := r.Event.(*event.Run); ok && len(run.Sources) > 0 {
			source.File, source.Sheet, source.SHA256 = run.Sources[0].Name, run.Sources[0].Sheet, run.Sources[0].SHA256
		}
		source.Summary = words.Message(summary(r))
		if source.Event, err = json.Marshal(r.Event); err != nil {
			return err
		}
	}
	return nil
}

// summary says what an event states, as far as it bears on figures.
func summary(r projections.Recorded[event.Event]) domain.Message {
	switch e := r.Event.(type) {
	case *event.Exposure:
		return domain.Say("explain.event.exposure", domain.Text("policy", strings.TrimSuffix(e.Policy+"/"+e.Location, "/")),
			domain.Value("amount", e.SumInsured), domain.Value("date", e.Effective))
	case *event.Claim:
		return domain.Say(domain.Code("explain.event."+e.Kind), domain.Text("claim", e.Claim), domain.Value("amount", e.Amount), domain.Value("date", e.Effective))
	case *event.Financial:
		return domain.Say("explain.event.financial", domain.Text("item", e.Item), domain.Value("date", e.Effective))
	case *event.MarketClaims:
		return domain.Say("explain.event.market", domain.Text("id", e.Disaster), domain.Value("amount", e.Amount), domain.Value("date", e.Effective))
	case *event.Disaster:
		return domain.Say("explain.event.disaster", domain.Text("id", strings.TrimSpace(e.Disaster+" "+e.Name)), domain.Word("peril", e.Peril.Label()),
			domain.Text("time", e.OccurredAt.In(domain.Japan).Format("2006-01-02 15:04")))
	case *event.Treaty:
		return treatySummary(e)
	case *event.Retrocession:
		return domain.Say("explain.event.retrocession", domain.Value("from", e.From), domain.Value("to", e.To),
			domain.Value("share", e.InsurersShare), domain.Value("date", e.Effective))
	case *event.Rule:
		return domain.Say("explain.event.rule", domain.Text("rule", e.ID), domain.Text("value", rules.Show(e.Rule)), domain.Value("date", e.From))
	case *event.Run:
		return domain.Say("explain.event.run", domain.Number("run", r.Seq), domain.Word("peril", e.Peril.Label()), domain.Count("years", e.Years), domain.Value("date", e.Effective))
	case *event.Adoption:
		return domain.Say("explain.event.adoption", domain.Number("run", e.Run), domain.Value("date", e.Effective), domain.Text("reason", e.Reason))
	}
	return domain.Say("explain.event.other", domain.Text("type", r.Event.Type()))
}

func treatySummary(t *event.Treaty) domain.Message {
	limit := domain.Value("limit", t.Limit)
	if t.Limit == 0 {
		limit = domain.Word("limit", "explain.unlimited")
	}
	args := []domain.Arg{domain.Text("id", t.Treaty), domain.Value("share", t.Share), domain.Value("from", t.Inception), domain.Value("to", t.Expiry)}
	if t.Kind != event.QuotaShare {
		args = append(args, limit, domain.Value("attachment", t.Attachment))
	}
	return domain.Say(domain.Code("explain.event."+t.Kind), args...)
}

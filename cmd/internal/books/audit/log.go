package audit

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// LogFilter picks events. Every condition given must hold.
type LogFilter struct {
	// Type is an event type, with or without its version, or its first word, such as "filing".
	Type string `json:"type,omitempty"`
	// Since and Until bound the recorded time, inclusively. Each is a date or a time.
	Since string `json:"since,omitempty"`
	Until string `json:"until,omitempty"`
	// By is the user who recorded the event.
	By     string `json:"by,omitempty"`
	Policy string `json:"policy,omitempty"`
	Claim  string `json:"claim,omitempty"`
	// Import picks an import, its rows, and its withdrawal.
	Import domain.Seq `json:"import,omitempty"`
	// After skips the events up to this one.
	After domain.Seq `json:"after,omitempty"`
}

// LogRequest asks for one page of the log.
type LogRequest struct {
	LogFilter
	// Rows includes the rows of imports and the pieces of kept files, as any of
	// Type, Policy, Claim and Import does.
	Rows bool `json:"rows,omitempty"`
	// Limit is 1,000 by default, and at most 10,000.
	Limit int `json:"limit,omitempty"`
}

// LogResult is a page of events, oldest first, and the head of the whole log.
type LogResult struct {
	store.Head
	Last   domain.Seq    `json:"head"`
	Events []LoggedEvent `json:"events"`
	// Next is the After that gives the next page, or 0 if this is the last.
	Next domain.Seq `json:"next,omitempty"`
}

// LoggedEvent is an event as the log is listed and exported.
type LoggedEvent struct {
	Seq   domain.Seq      `json:"seq"`
	Type  event.Type      `json:"type"`
	Time  time.Time       `json:"time"`
	User  string          `json:"user"`
	Event json.RawMessage `json:"event"`
	// Summary is one line in the caller's language. An export has none.
	Summary string `json:"summary,omitempty"`
	// Withheld is set, and Event is an empty object, if the caller's roles do not allow reading it.
	Withheld bool `json:"withheld,omitempty"`
}

type recordedEvent = projections.Recorded[event.Event]

func logged(r recordedEvent) (LoggedEvent, error) {
	text, err := json.Marshal(r.Event)
	return LoggedEvent{Seq: r.Seq, Type: r.Event.Type(), Time: r.Time, User: r.User, Event: text}, err
}

// loggedFor is logged, but leaves out what the caller may not read. The event keeps its place, so that none seems missing.
func loggedFor(ctx context.Context, r recordedEvent) (LoggedEvent, error) {
	e, err := logged(r)
	if _, ofUsers := r.Event.(*event.Access); ofUsers && books.CallerOf(ctx).UsersWithheld {
		e.Event, e.Withheld = json.RawMessage("{}"), true
	}
	return e, err
}

const (
	logPage    = 1000
	maxLogPage = 10_000
)

// Log lists events. It reads the log itself, so it works whatever the state of the projections.
func Log(ctx context.Context, b *books.Books, req LogRequest) (result LogResult, err error) {
	if req.Limit < 0 || req.Limit > maxLogPage {
		return result, domain.Fail(domain.Usage, "audit.bad_limit", domain.Count("limit", maxLogPage))
	}
	req.Limit = cmp.Or(req.Limit, logPage)
	result.Head, err = b.Log().Head(ctx)
	if err != nil {
		return result, err
	}
	result.Last, result.Events = result.Size, []LoggedEvent{}
	rows := req.Rows || req.Type != "" || req.Policy != "" || req.Claim != "" || req.Import != 0
	err = eachLogged(ctx, b, req.LogFilter, result.Size, rows, func(r recordedEvent) (bool, error) {
		if len(result.Events) == req.Limit {
			result.Next = result.Events[req.Limit-1].Seq
			return false, nil
		}
		e, err := loggedFor(ctx, r)
		e.Summary = books.Words(ctx).Message(event.Describe(r.Event).Summary)
		if e.Withheld {
			e.Summary = books.Words(ctx).Say("access.withheld")
		}
		result.Events = append(result.Events, e)
		return true, err
	})
	return result, err
}

// ExportLogRequest asks for every event that the filter picks, rows included.
type ExportLogRequest struct {
	LogFilter
	// Out receives JSON Lines: one LoggedEvent to a line.
	Out io.Writer `json:"-"`
}

// ExportLogResult says how many events were written.
type ExportLogResult struct {
	Events int64      `json:"events"`
	Head   domain.Seq `json:"head"`
}

// ExportLog writes events as JSON Lines.
func ExportLog(ctx context.Context, b *books.Books, req ExportLogRequest) (result ExportLogResult, err error) {
	head, err := b.Log().Head(ctx)
	if err != nil {
		return result, err
	}
	result.Head = head.Size
	out := bufio.NewWriter(req.Out)
	lines := json.NewEncoder(out)
	err = eachLogged(ctx, b, req.LogFilter, head.Size, true, func(r recordedEvent) (bool, error) {
		e, err := loggedFor(ctx, r)
		result.Events++
		if err != nil {
			return false, err
		}
		return true, lines.Encode(e)
	})
	if err != nil {
		return result, err
	}
	return result, out.Flush()
}

// events yields the events from first to last of the types wanted, from the log.
func events(ctx context.Context, b *books.Books, first, last domain.Seq, wanted func(string) bool) iter.Seq2[recordedEvent, error] {
	return func(yield func(recordedEvent, error) bool) {
		for r, err := range b.Log().Records(ctx, first, last, wanted) {
			if err != nil {
				yield(recordedEvent{}, err)
				return
			}
			for recorded, err := range projections.Decode(r) {
				if err == nil && (recorded.Seq < first || recorded.Seq > last) {
					continue
				}
				if !yield(recorded, err) || err != nil {
					return
				}
			}
		}
	}
}

func eachLogged(
	ctx context.Context, b *books.Books, f LogFilter, last domain.Seq, rows bool, use func(recordedEvent) (more bool, err error),
) error {
	matches, err := matcher(ctx, b, f, last)
	if err != nil {
		return err
	}
	types, err := f.types(rows)
	if err != nil {
		return err
	}
	// An unknown type is read too, so that it is refused.
	wanted := func(t string) bool { return slices.Contains(types, event.Type(t)) || verifier.KnownType(t) != nil }
	for r, err := range events(ctx, b, max(f.After+1, f.Import, 1), last, wanted) {
		more := true
		if err == nil && matches(r) {
			more, err = use(r)
		}
		if err != nil || !more {
			return err
		}
	}
	return nil
}

// types returns the event types that the filter can pick.
func (f LogFilter) types(rows bool) (types []event.Type, err error) {
	var names []string
	for _, t := range event.Types() {
		name := t.Name()
		noun, _, _ := strings.Cut(name, ".")
		names = append(names, name)
		if !slices.Contains([]string{"", string(t), name, noun}, f.Type) {
			continue
		}
		e, err := event.New(t)
		if err != nil {
			return nil, err
		}
		_, isRow := e.(event.Row)
		_, isContent := e.(*event.Content)
		if rows || !isRow && !isContent {
			types = append(types, t)
		}
	}
	if len(types) == 0 {
		return nil, domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", f.Type),
			domain.Text("choices", strings.Join(slices.Compact(names), ", ")))
	}
	return types, nil
}

func matcher(ctx context.Context, b *books.Books, f LogFilter, last domain.Seq) (func(recordedEvent) bool, error) {
	since, _, sinceOK := books.Period(f.Since)
	_, until, untilOK := books.Period(f.Until)
	if (f.Since != "" && !sinceOK) || (f.Until != "" && !untilOK) {
		return nil, domain.Fail(domain.Usage, "audit.bad_time")
	}
	rows, err := rowsOf(ctx, b, f.Import, last)
	return func(r recordedEvent) bool {
		policy := ""
		claim := ""
		voided := domain.Seq(0)
		switch e := r.Event.(type) {
		case *event.Exposure:
			policy = e.Policy
		case *event.Claim:
			policy, claim = e.Policy, e.Claim
		case *event.Void:
			voided = e.Target
		}
		return (f.Policy == "" || f.Policy == policy) && (f.Claim == "" || f.Claim == claim) && (f.By == "" || f.By == r.User) &&
			(f.Import == 0 || r.Seq <= f.Import+domain.Seq(rows) || voided == f.Import) &&
			!r.Time.Before(since) && (f.Until == "" || !r.Time.After(until))
	}, err
}

// rowsOf returns the number of rows of the import at seq, or 0 if seq is.
func rowsOf(ctx context.Context, b *books.Books, seq, last domain.Seq) (int64, error) {
	if seq == 0 {
		return 0, nil
	}
	for r, err := range events(ctx, b, seq, min(seq, last), nil) {
		if header, ok := r.Event.(*event.Import); ok {
			return header.Added, nil
		}
		if _, isRun := r.Event.(*event.Run); isRun || err != nil {
			return 0, err
		}
	}
	return 0, domain.Fail(domain.NotFound, "books.no_import", domain.Number("import", seq))
}

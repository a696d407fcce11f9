package web

import (
	"io"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

const eventsOnPage = 200

func (f *form) logFilter() audit.LogFilter {
	return audit.LogFilter{
		Type: f.Text("type"), Since: f.Text("since"), Until: f.Text("until"), By: f.Text("by"),
		Policy: f.Text("policy"), Claim: f.Text("claim"),
		Import: domain.Seq(f.count("import")), After: domain.Seq(f.count("after")),
	}
}

func logForm(r *request) error { return r.show("log", (*audit.LogResult)(nil)) }

func logPage(r *request) error {
	result, err := submit(r, audit.Log, audit.LogRequest{LogFilter: r.logFilter(), Rows: r.flag("rows"), Limit: eventsOnPage})
	if err != nil {
		return err
	}
	return r.show("log", &result)
}

// LogExport returns the address of all the events that the page's filter picks.
func (r *request) LogExport() string {
	return link("/log/export?"+r.incoming.URL.RawQuery, "after", "", "lang", "")
}

func downloadLog(r *request) error {
	return r.stream("events.jsonl", func(w io.Writer) error {
		_, err := submit(r, audit.ExportLog, audit.ExportLogRequest{LogFilter: r.logFilter(), Out: w})
		return err
	})
}

func eventPage(r *request) error {
	result, err := run(r, audit.Log, audit.LogRequest{LogFilter: audit.LogFilter{After: r.seq - 1}, Rows: true, Limit: 1})
	if err != nil {
		return err
	}
	if len(result.Events) == 0 {
		return domain.Fail(domain.NotFound, "projections.no_event", domain.Number("seq", r.seq))
	}
	page := struct {
		audit.LoggedEvent
		Members []member
		Import  *imports.ListedImport
		Missing bool
	}{LoggedEvent: result.Events[0], Missing: recordsMissing(result.Events[0])}
	page.Import, _ = importOf(r, r.seq) // the event is worth showing even if the projections are damaged
	var kind event.Kind
	if page.Import != nil && page.Import.ID != r.seq {
		kind = page.Import.Kind
	}
	page.Members, err = r.members(page.Event, kind)
	if err != nil {
		return err
	}
	return r.show("event", page)
}

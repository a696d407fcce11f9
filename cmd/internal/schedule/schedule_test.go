package schedule

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// office is books with a clock that the test sets.
type office struct {
	*testing.T
	*books.Books
	ctx    context.Context
	config books.Config
	now    time.Time
}

func newOffice(t *testing.T, company string) *office {
	o := &office{T: t, ctx: books.WithCaller(t.Context(), books.Caller{User: "clerk", Lang: domain.English})}
	o.config = books.Config{Location: t.TempDir(), Now: func() time.Time { return o.now }}
	o.at("2025-04-09T14:59:59Z")
	var err error
	o.Books, _, err = books.Init(o.ctx, o.config, books.InitRequest{Company: company})
	o.check(err)
	t.Cleanup(func() { o.check(o.Close()) })
	return o
}

func (o *office) check(err error) {
	o.Helper()
	if err != nil {
		o.Fatal(err)
	}
}

func (o *office) at(instant string) {
	var err error
	o.now, err = time.Parse(time.RFC3339, instant)
	o.check(err)
}

func (o *office) restart() {
	o.check(o.Close())
	var err error
	o.Books, err = books.Open(o.ctx, o.config)
	o.check(err)
}

func (o *office) record(kind event.Kind, text string) {
	o.Helper()
	_, err := imports.Import(o.ctx, o.Books, imports.ImportRequest{
		Kind: kind, Files: []table.File{{Name: "in.csv", Content: strings.NewReader(text)}},
	})
	o.check(err)
}

// furnish records all that a filing needs but its quarter's financials.
func (o *office) furnish() {
	o.record(event.Exposures, "policy,effective,line,sum_insured\nF-1,2024-04-01,fire,1000000000000\n")
	o.record(event.Financials, "item,line,effective,value\nreserve_opening,fire,2024-04-01,40000000000\n"+
		"reserve_rate,fire,2024-04-01,3.8%\n")
	_, err := models.ImportRun(o.ctx, o.Books, models.ImportRunRequest{
		RunOptions: models.RunOptions{Effective: domain.NewDate(2024, 4, 1)}, Options: losses.Options{Peril: domain.WindFlood, Years: 140},
		File: table.File{
			Name: "wind.csv", Content: strings.NewReader("year,event,loss\n1,1,90000000000\n2,2,80000000000\n3,3,70000000000\n"),
		},
	})
	o.check(err)
}

func (o *office) financials(date string) {
	text := "item,line,effective,value\nnet_premiums_written,fire," + date + ",50000000000\n"
	for _, item := range strings.Fields("capital risk_general_insurance risk_assumed_interest risk_asset risk_earthquake") {
		text += fmt.Sprintf("%s,,%s,60000000000\n", item, date)
	}
	o.record(event.Financials, text)
}

// closeOn runs the close at the start of a day.
func (o *office) closeOn(date string) {
	o.at(date + "T00:00:00+09:00")
	_, err := filings.CloseQuarters(o.ctx, o.Books, filings.CloseRequest{})
	o.check(err)
}

func (o *office) wantSteps(want ...string) {
	o.Helper()
	notices, err := filings.Notices(o.ctx, o.Books, 0)
	o.check(err)
	var got []string
	for _, n := range notices {
		got = append(got, fmt.Sprint(n.Kind, " ", n.AsOf))
	}
	if !slices.Equal(got, want) {
		o.Fatalf("the log has %q, want %q", got, want)
	}
}

func (o *office) closer() *Closer {
	return &Closer{Books: o.Books, Days: 10, Log: slog.New(slog.DiscardHandler)}
}

func TestCatchesUpOnceAfterTwoQuarterEnds(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	o.furnish()
	o.financials("2025-03-31")
	o.financials("2025-06-30")
	o.financials("2025-09-30")
	o.closeOn("2025-04-10")

	o.at("2025-11-20T03:00:00Z")
	for range 2 {
		o.restart()
		var servers sync.WaitGroup
		for range 3 {
			servers.Go(func() {
				if err := o.closer().Tick(o.ctx); err != nil {
					t.Error(err)
				}
			})
		}
		servers.Wait()
		o.wantSteps("prepared 2025-03-31", "prepared 2025-06-30", "prepared 2025-09-30")
	}
}

func TestWaitsForTheDayInJapanAndForInputs(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	o.furnish()
	closer := o.closer()
	o.check(closer.Tick(o.ctx)) // a second before 10 April
	o.wantSteps("postponed 2024-12-31")

	o.at("2025-04-09T15:00:00Z")
	o.check(closer.Tick(o.ctx))
	o.record(event.Claims, "claim,effective,kind,amount,line\nC-1,2025-01-20,payment,900,fire\n")
	o.check(closer.Tick(o.ctx))
	o.wantSteps("postponed 2024-12-31", "postponed 2025-03-31")

	o.financials("2025-03-31")
	o.check(closer.Tick(o.ctx))
	o.check(closer.Tick(o.ctx))
	o.wantSteps("postponed 2024-12-31", "postponed 2025-03-31", "prepared 2025-03-31")
}

func TestAFutureDateClosesNoQuarterEarly(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	result, err := filings.CloseQuarters(o.ctx, o.Books, filings.CloseRequest{Today: domain.NewDate(2052, 4, 10)})
	o.check(err)
	o.wantSteps("postponed 2025-03-31")
	if len(result.Warnings) != 1 {
		t.Errorf("warnings %q, want one", result.Warnings)
	}
}

func TestAnUnfiledQuarterLapsesAfterAYear(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	o.furnish()
	o.financials("2025-03-31")
	o.closeOn("2024-04-10")
	o.closeOn("2025-04-10")
	_, err := filings.Approve(books.WithCaller(o.ctx, books.Caller{User: "approver"}), o.Books,
		filings.ApproveRequest{Filing: "2025-03-31-1", Acknowledge: "read"})
	o.check(err)
	due, err := filings.Due(o.ctx, o.Books, filings.DueRequest{Today: domain.NewDate(2025, 8, 1)})
	o.check(err)
	var got []string
	for _, q := range due.Quarters {
		got = append(got, fmt.Sprint(q.AsOf, " ", q.Status))
		for _, d := range q.Deadlines {
			got = append(got, fmt.Sprint(d.Due, " overdue=", d.Overdue))
		}
	}
	want := []string{
		"2024-06-30 waiting", "2024-09-30 waiting", "2025-01-06 overdue=true",
		"2024-12-31 waiting", "2025-03-31 published", "2025-07-31 overdue=false", "2025-07-31 overdue=false",
	}
	if !slices.Equal(got, want) {
		t.Errorf("due %q, want %q", got, want)
	}
}

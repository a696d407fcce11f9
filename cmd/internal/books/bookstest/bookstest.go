// Package bookstest makes small books for the tests of the use cases.
package bookstest

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// As returns a context in which use cases act for a user, in English.
func As(t testing.TB, user string) context.Context {
	return books.WithCaller(t.Context(), books.Caller{User: user, Lang: domain.English})
}

// New returns new books, whose clock moves a minute each time it is read.
func New(t testing.TB) *books.Books {
	t.Helper()
	return NewAt(t, time.Date(2025, 4, 10, 9, 0, 0, 0, domain.Japan))
}

// NewAt is New with a clock that starts at another time.
func NewAt(t testing.TB, now time.Time) *books.Books {
	t.Helper()
	config := books.Config{Location: t.TempDir(), Now: func() time.Time { now = now.Add(time.Minute); return now }}
	b, _, err := books.Init(As(t, "admin"), config, books.InitRequest{Company: "Sample Fire"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Error(err)
		}
	})
	return b
}

// Check ends the test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Record records events as one commit, unchecked, and returns the number of the first.
func Record(t testing.TB, b *books.Books, events ...event.Event) domain.Seq {
	t.Helper()
	head, err := b.Write(As(t, "clerk"), func(*projections.View) ([]event.Event, error) { return events, nil })
	Check(t, err)
	return head - domain.Seq(len(events)) + 1
}

// YearEnd is the base date of Fileable.
var YearEnd = domain.NewDate(2025, time.March, 31)

// RecordRows records rows as one import, and returns its id.
func RecordRows(t testing.TB, b *books.Books, kind event.Kind, file string, rows ...event.Event) domain.Seq {
	t.Helper()
	header := &event.Import{Kind: kind, Source: event.Source{Name: file}, Added: int64(len(rows))}
	return Record(t, b, append([]event.Event{header}, rows...)...)
}

// FirePayment returns a payment on a fire claim.
func FirePayment(on domain.Date, amount domain.Yen) event.Event {
	return &event.Claim{Effective: on, Claim: "C-" + on.String(), Line: domain.Fire, Kind: event.Payment, Amount: amount, Policy: "F-1"}
}

// QuarterFinancials are the items that must be dated on a base date.
func QuarterFinancials(on domain.Date, premiums, capital int64) (rows []event.Event) {
	rows = append(rows, &event.Financial{Effective: on, Item: "net_premiums_written", Line: domain.Fire, Value: domain.Whole(premiums)})
	for i, item := range []domain.Item{"capital", "risk_general_insurance", "risk_assumed_interest", "risk_asset", "risk_earthquake"} {
		rows = append(rows, &event.Financial{Effective: on, Item: item, Value: domain.Whole([]int64{capital, 12e9, 1e9, 30e9, 60e9}[i])})
	}
	return rows
}

// RecordWindRun records 700 years whose 70-year loss is 91 × unit.
func RecordWindRun(t testing.TB, b *books.Books, effective domain.Date, unit int64) domain.Seq {
	t.Helper()
	text := "year,event,loss\n"
	for rank := range int64(100) {
		text += fmt.Sprintf("%d,%d,%d\n", 7*(rank+1), rank+1, (100-rank)*unit)
	}
	file := table.File{Name: "wind.csv", Content: strings.NewReader(text)}
	years, _, err := losses.Read(t.Context(), file, losses.Options{Peril: domain.WindFlood, Years: 700})
	Check(t, err)
	run := &event.Run{
		Effective: effective, Peril: domain.WindFlood, Model: event.OutsideModel, Name: file.Name, Basis: event.Gross, Years: 700,
	}
	return Record(t, b, append([]event.Event{run}, run.Files.Attach(event.LossesFile, years.Encode())...)...)
}

// Fileable returns books with the reserve and solvency of the worked example in docs/methods.md.
func Fileable(t testing.TB) *books.Books {
	t.Helper()
	return MakeFileable(t, New(t))
}

// MakeFileable records the inputs of Fileable in new books, and returns them.
func MakeFileable(t testing.TB, b *books.Books) *books.Books {
	t.Helper()
	start := YearEnd.FiscalYear().Start()
	RecordRows(t, b, event.Exposures, "cover.csv", &event.Exposure{Effective: start, Policy: "F-1", Line: domain.Fire, SumInsured: 1e12})
	RecordRows(t, b, event.Claims, "claims.csv", FirePayment(start+200, 31e9))
	RecordRows(t, b, event.Financials, "year.csv", append(QuarterFinancials(YearEnd, 50e9, 200e9),
		&event.Financial{Effective: start, Item: "reserve_opening", Line: domain.Fire, Value: domain.Whole(40e9)},
		&event.Financial{Effective: start, Item: "reserve_rate", Line: domain.Fire, Value: domain.Fraction(38, 1000)})...)
	RecordWindRun(t, b, start, 1e9)
	return b
}

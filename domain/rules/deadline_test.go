package rules_test

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
)

func days(deadlines []rules.Deadline) string {
	var due []domain.Date
	for _, deadline := range deadlines {
		due = append(due, deadline.Due)
	}
	return fmt.Sprint(due)
}

// Reports to the agency come first, and then the public disclosures, which do not move.
func TestDeadlines(t *testing.T) {
	book := bookOf(rules.BuiltIn())
	for _, c := range []struct {
		kind       items.Company
		asOf, want string
	}{
		{items.Insurer, "2025-03-31", "[2025-07-31 2025-07-31]"},
		{items.Insurer, "2025-06-30", "[]"},
		{items.Insurer, "2025-09-30", "[2026-01-05]"}, // 4 January is a Sunday
		{items.Insurer, "2026-03-31", "[2026-07-31 2026-11-02 2026-07-31 2026-10-31]"},
		{items.Insurer, "2026-09-30", "[2027-01-04]"},
		{items.Insurer, "2027-03-31", "[2027-08-02 2027-07-31]"}, // a Saturday
		{items.ForeignBranch, "2026-03-31", "[2026-06-30 2026-11-02 2026-09-30 2026-10-31]"},
		{items.ForeignBranch, "2026-09-30", "[2027-01-04]"},
		{items.ForeignBranch, "2027-03-31", "[2027-06-30 2027-09-30]"},
		{items.ShortTerm, "2026-03-31", "[2026-07-31 2026-07-31]"},
		{items.ShortTerm, "2026-09-30", "[]"},
		{items.SpecifiedShortTerm, "2026-09-30", "[2027-01-04]"},
		{items.Cooperative, "2026-03-31", "[2026-08-31]"},
		{items.Cooperative, "2026-09-30", "[]"},
	} {
		if got := days(book.DeadlinesOf(c.kind, date(c.asOf))); got != c.want {
			t.Errorf("kind %d at %s is due on %s, want %s", c.kind, c.asOf, got, c.want)
		}
	}
	if got := days(book.Deadlines(date("2026-03-31"))); got != "[2026-07-31 2026-11-02]" {
		t.Errorf("an insurer's reports to the agency are due on %s", got)
	}
}

// 29 April 2029 is a Sunday, so Monday the 30th is a holiday in its place.
func TestDeadlineMovesPastANationalHoliday(t *testing.T) {
	book := bookOf(parse("deadline.annual 2029-03-31 1"))
	if got := days(book.Deadlines(date("2029-03-31"))); got != "[2029-05-01]" {
		t.Errorf("due on %s", got)
	}
}

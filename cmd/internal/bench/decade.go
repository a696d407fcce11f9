//go:build linux

package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
)

// lastYear is the last fiscal year of the long books, however many years they have.
const lastYear domain.FiscalYear = 2025

// size is how much the long books hold.
type size struct {
	years    int // fiscal years
	policies int // in force, and each renewed yearly
	events   int // in each year's wind run
	claims   int // reported on each day, each of which makes three rows
	imports  int // of claims, in each year
	filings  int // published, for the first quarters
}

// fullSize is a company's real books after ten years.
var fullSize = size{years: 10, policies: 1_000_000, events: 800_000, claims: 10, imports: 365, filings: 40}

func (s *size) fields() map[string]*int {
	return map[string]*int{
		"years": &s.years, "policies": &s.policies, "events": &s.events, "claims": &s.claims, "imports": &s.imports, "filings": &s.filings,
	}
}

func (s *size) String() string {
	return fmt.Sprintf("years=%d,policies=%d,events=%d,claims=%d,imports=%d,filings=%d",
		s.years, s.policies, s.events, s.claims, s.imports, s.filings)
}

// Set changes the sizes that the text names, in the form that String gives.
func (s *size) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		name, value, _ := strings.Cut(part, "=")
		number, err := strconv.Atoi(value)
		if s.fields()[name] == nil || err != nil || number < 0 {
			return fmt.Errorf("%q is not one of %s", part, &fullSize)
		}
		*s.fields()[name] = number
	}
	if s.years < 1 || s.years > 10 || s.policies < 1000 || s.events < 8000 || s.claims < 1 || s.imports < 4 || s.imports > 365 {
		return errors.New("the books need 1 to 10 years, 4 to 365 imports, and at least 1,000 policies, 8,000 events and 1 claim a day")
	}
	s.filings = min(s.filings, 4*s.years)
	return nil
}

func (s *size) firstYear() domain.FiscalYear { return lastYear + 1 - domain.FiscalYear(s.years) }

// quarter is a span of days, both included.
type quarter struct{ from, to domain.Date }

func quartersOf(year domain.FiscalYear) (quarters []quarter) {
	// From 1 April, the first three quarters have 91, 92 and 92 days.
	start := year.Start()
	return []quarter{{start, start + 90}, {start + 91, start + 182}, {start + 183, start + 274}, {start + 275, (year + 1).Start() - 1}}
}

// longBooks is the folder of the long books. Beside it are copies from when they had a quarter and a half of their filings.
const longBooks = "long"

func (s *size) stages() []int { return []int{s.filings / 4, s.filings / 2} }

func stageBooks(filings int) string { return fmt.Sprint(longBooks, "-", filings) }

// makeLongBooks creates the books in the order in which a company would have kept them, unless the working folder has them already.
func (b *bench) makeLongBooks() {
	const note = "long.size"
	s := b.size
	if made, err := os.ReadFile(note); err == nil {
		if string(made) != s.String() {
			log.Fatalf("the folder has books of the size %s: give that as -size, or another -dir", made)
		}
		return
	}
	do := func(args ...string) { b.on(longBooks, args...)() }
	do("init", "--company", "Synthetic Fire")
	do("import", "exposures", writeFirstCover(s))
	do("import", "treaties", writeTreaties(programme(s.firstYear())...))
	filed := 0
	for year := s.firstYear(); year <= lastYear; year++ {
		log.Printf("making fiscal year %d", year)
		do("import", "disasters", writeTyphoon(year))
		for _, m := range vendorModels {
			do(m.importArgs(s, uint64(year), year.Start())...)
		}
		for _, q := range quartersOf(year) {
			b.keepQuarter(longBooks, q, s.imports)
			if filed == s.filings {
				continue
			}
			b.publish(longBooks, q.to.String())
			filed++
			if slices.Contains(s.stages(), filed) {
				copyBooks(longBooks, stageBooks(filed))
			}
		}
	}
	check(os.WriteFile(note, []byte(s.String()), 0o666))
}

// keepQuarter imports a quarter's renewals, claims and accounts, with so many imports of claims to a year.
// Next year's treaties are agreed before the year ends.
func (b *bench) keepQuarter(books string, q quarter, imports int) {
	b.on(books, "import", "exposures", writeRenewals(b.size, q))()
	for _, days := range q.split(imports) {
		b.on(books, "import", "claims", writeMovements(b.size, days))()
	}
	if next := (q.to + 1).FiscalYear(); next != q.to.FiscalYear() {
		b.on(books, "import", "treaties", writeTreaties(programme(next)...))()
	}
	b.on(books, "import", "financials", writeAccounts(b.size, q))()
}

func copyBooks(from, to string) {
	check(os.RemoveAll(to))
	run("cp", "-a", from, to)
}

// split divides a quarter into its share of a year's imports.
func (q quarter) split(yearly int) (spans []quarter) {
	days := int(q.to-q.from) + 1
	count := max(1, min(days, (yearly*days+182)/365))
	for i := range count {
		spans = append(spans, quarter{q.from + domain.Date(i*days/count), q.from + domain.Date((i+1)*days/count) - 1})
	}
	return spans
}

// publish prepares the first filing of a base date, and has a second person approve it.
func (b *bench) publish(books, date string) {
	b.on(books, "file", "--as-of", date, "--out", "pdf")()
	b.on(books, "approve", date+"-1", "--out", "pdf", "--user", "approver", "--acknowledge", "The books are synthetic")()
	check(os.RemoveAll("pdf"))
}

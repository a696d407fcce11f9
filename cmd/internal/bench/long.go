//go:build linux

package main

// This file measures commands on the long books. Each group works on a copy, so that they can be used again.

import (
	"fmt"
	"log"
	"os"
	"time"

	"github.com/isewan/isewan/cmd/internal/worked"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// company is books whose last year has been filed.
type company struct {
	books string
	year  domain.FiscalYear
	// policy is one that the books hold.
	policy string
}

func (c company) yearEnd() domain.Date { return (c.year + 1).Start() - 1 }

func (b *bench) longCompany() company {
	b.makeLongBooks()
	copyBooks(longBooks, "copy")
	return company{"copy", lastYear, policyNumber(1)}
}

func (b *bench) workedCompany() company {
	c := company{"worked", 2024, "F-1001"}
	check(os.RemoveAll(c.books))
	check(worked.Write("."))
	for _, args := range worked.Commands("example") {
		b.on(c.books, args...)()
	}
	b.publish(c.books, c.yearEnd().String())
	return c
}

// afterClaim returns a trial that first imports, off the clock, a claim on which no filed figure depends.
func (b *bench) afterClaim(c company, trial func() cost) func() cost {
	return func() cost {
		b.unique++
		row := fmt.Sprintf("%s,X%d,fire,payment,1000,%s", c.yearEnd()+10, b.unique, c.policy)
		b.on(c.books, "import", "claims", writeLines("row.csv", "effective,claim,line,kind,amount,policy", row))()
		return trial()
	}
}

// answers compares the everyday questions on the long books with the same on the worked example.
func (b *bench) answers() {
	long, small := b.longCompany(), b.workedCompany()
	compare := func(work string, ofLong, ofSmall func() cost) {
		first := ofLong()
		ofSmall()
		c := b.medians(ofLong, ofSmall, b.afterClaim(long, ofLong), b.afterClaim(small, ofSmall))
		report(work+" on the long books", c[0], "the worked example", c[1])
		report("The same, just after an unrelated import", c[2], "the worked example", c[3])
		b.notes = append(b.notes, fmt.Sprintf("- %s took %s the first time.", work, first))
	}
	command := func(work string, args func(end domain.Date) []string) {
		compare(work, b.on(long.books, args(long.yearEnd())...), b.on(small.books, args(small.yearEnd())...))
	}
	command("`figures`", func(end domain.Date) []string { return []string{"figures", "--as-of", end.String()} })
	command("`filings`", func(domain.Date) []string { return []string{"filings"} })
	command("`due`", func(end domain.Date) []string { return []string{"due", "--today", (end + 30).String()} })
	command("`diff` of adjoining quarters", func(end domain.Date) []string {
		return []string{"diff", end.PriorQuarterEnd().String(), end.String()}
	})
	ofLong, ofSmall := b.serve(long), b.serve(small)
	defer ofLong.stop()
	defer ofSmall.stop()
	compare("The dashboard", ofLong.reader(dashboard(long)), ofSmall.reader(dashboard(small)))
}

func dashboard(c company) string { return "/?as_of=" + c.yearEnd().String() }

// fresh compares the first figures after a new run or treaty with importing a run. They are those of the quarter after the last filed.
func (b *bench) fresh() {
	c, q := b.longCompany(), quartersOf(lastYear + 1)[0]
	b.keepQuarter(c.books, q, 4)
	figures := b.on(c.books, "figures", "--as-of", q.to.String())
	figures()
	importRun := func() cost {
		b.unique++
		return b.on(c.books, vendorModels[0].importArgs(b.size, uint64(b.unique), q.from)...)()
	}
	afterTreaty := func() cost {
		b.unique++
		top := &event.Treaty{
			Treaty: "TOP", Inception: q.from + 30, Expiry: (lastYear + 2).Start() - 1, Kind: event.CatXL, Priority: 4,
			Share: domain.Whole(1), Attachment: 160 * billion, Limit: domain.Yen(20+b.unique) * billion, Reinstatements: new(1),
		}
		b.on(c.books, "import", "treaties", writeTreaties(top))()
		return figures()
	}
	costs := b.medians(importRun, figures, afterTreaty)
	report("The first `figures` after a new run", costs[1], "importing that run", costs[0])
	report("The first `figures` after a new treaty", costs[2], "importing that run", costs[0])
}

// replay compares replaying all the filings with doing so when the books had fewer.
func (b *bench) replay() {
	b.makeLongBooks()
	all, stages := b.size.filings, b.size.stages()
	if stages[0] == 0 {
		log.Fatal("the group replay needs books with at least 4 filings")
	}
	last := b.on(longBooks, "replay", b.size.firstYear().Start().MonthEnd(3*all-1).String()+"-1")
	c := b.medians(b.on(stageBooks(stages[0]), "replay"), b.on(stageBooks(stages[1]), "replay"), b.on(longBooks, "replay"), last)
	report(fmt.Sprintf("`replay` of %d filings", all), c[2], "the last alone", c[3])
	for i, fewer := range stages {
		c[i].wall = c[i].wall * time.Duration(all) / time.Duration(fewer)
		report(fmt.Sprintf("`replay` of %d filings", all), c[2], fmt.Sprintf("%d ÷ %d × that of the first %d", all, fewer, fewer), c[i])
	}
}

// start times a command that does nothing but start.
func (b *bench) start() {
	small := b.workedCompany()
	trials := []func() cost{
		func() cost { return run(b.isewan, "--version") }, b.on(small.books, "figures", "--as-of", small.yearEnd().String()),
	}
	if b.earlier != "" {
		trials = append(trials, func() cost { return run(b.earlier, "--version") })
	}
	c := b.medians(trials...)
	report("Starting (`--version`)", c[0], "`figures` on the worked example", c[1])
	if b.earlier != "" {
		report("The same", c[0], "the earlier binary", c[2])
	}
}

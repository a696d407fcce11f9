package disclosure

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Years is how many fiscal years the run-off and the development show.
const Years = 5

// LongTail returns the lines whose development is shown. The regulations leave the choice to the company.
func LongTail() []domain.Line { return []domain.Line{domain.Motor, domain.Accident, domain.Liability} }

// Triangle is claims by line, year of accident and year of movement: before treaties, and net of
// recoveries. The zero Triangle is empty.
type Triangle struct{ moves map[cell]position }

type cell struct {
	line            domain.Line
	accident, moved domain.FiscalYear
}

type position struct{ paid, outstanding domain.Yen }

// Add counts a payment, and a change in what is outstanding.
func (t *Triangle) Add(line domain.Line, accident, moved domain.FiscalYear, paid, outstanding domain.Yen) {
	if t.moves == nil {
		t.moves = map[cell]position{}
	}
	at := cell{line, accident, moved}
	t.moves[at] = position{t.moves[at].paid + paid, t.moves[at].outstanding + outstanding}
}

// Merge adds another triangle to t.
func (t *Triangle) Merge(other *Triangle) {
	for at, move := range other.moves {
		t.Add(at.line, at.accident, at.moved, move.paid, move.outstanding)
	}
}

// at is where the accidents of some years stood at the end of a year.
func (t *Triangle) at(lines []domain.Line, first, last, end domain.FiscalYear) (total position) {
	for at, move := range t.moves {
		if first <= at.accident && at.accident <= last && at.moved <= end && slices.Contains(lines, at.line) {
			total = position{total.paid + move.paid, total.outstanding + move.outstanding}
		}
	}
	return total
}

func (p position) paidTerm() figure.Term {
	return figure.Call("paid_by_accident_year", domain.Whole(int64(p.paid)))
}

func (p position) outstandingTerm() figure.Term {
	return figure.Call("outstanding_by_accident_year", domain.Whole(int64(p.outstanding)))
}

func (p position) incurredTerm() figure.Term { return p.paidTerm().Plus(p.outstandingTerm()) }

var (
	runOffFigures      = figure.Declare("disclosure.run_off.{id}.{part}", "disclosure.run_off")
	developmentFigures = figure.Declare("disclosure.development.{line}.{id}.{part}", "disclosure.development")
)

// runOff records, for each year, how the claims outstanding at its start turned out:
//
//	result = opening − (the year's payments + closing), all for accidents of earlier years
func (y *Year) runOff() {
	lines := slices.DeleteFunc(domain.Lines(), isStatutory)
	for year := y.AsOf.FiscalYear() - Years + 1; year <= y.AsOf.FiscalYear(); year++ {
		before, after := y.Claims.at(lines, 0, year-1, year-1), y.Claims.at(lines, 0, year-1, year)
		after.paid -= before.paid
		if before.outstanding == 0 && after == (position{}) {
			continue
		}
		record := func(part string, amount figure.Term) figure.Term {
			return y.Sheet.Yen(runOffFigures.Name(fmt.Sprintf("%d", year), part), amount)
		}
		opening := record("opening", before.outstandingTerm())
		record("result", opening.Minus(record("paid", after.paidTerm()).Plus(record("closing", after.outstandingTerm()))))
	}
}

// development records each accident year's cumulative payments with its outstanding claims, at each year end since.
func (y *Year) development() {
	last := y.AsOf.FiscalYear()
	for _, line := range LongTail() {
		for accident := last - Years + 1; accident <= last; accident++ {
			var ends []position
			for end := accident; end <= last; end++ {
				ends = append(ends, y.Claims.at([]domain.Line{line}, accident, accident, end))
			}
			if !slices.ContainsFunc(ends, func(p position) bool { return p != position{} }) {
				continue
			}
			for age, at := range ends {
				name := developmentFigures.Name(line.String(), fmt.Sprintf("%d", accident), fmt.Sprint("after", age))
				y.Sheet.Yen(name, at.incurredTerm())
			}
		}
	}
}

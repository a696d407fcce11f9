package slips

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// material is the move in a headline figure that a slip may not make unnoticed.
const material = 0.03

var slips = map[string]func(int64) int64{
	"× 1,000": func(amount int64) int64 { return amount * 1000 },
	"÷ 1,000": func(amount int64) int64 { return amount / 1000 },
}

// checkNamed asks that no headline figure has moved materially, or else that a finding which the clean books lack names an input.
func checkNamed(t *testing.T, slip string, clean, slipped filings.FiguresResult, inputs ...string) (moved bool) {
	t.Helper()
	named := slices.ContainsFunc(slipped.Findings, func(f books.Finding) bool {
		isNew := !slices.ContainsFunc(clean.Findings, func(before books.Finding) bool { return before.Message == f.Message })
		return isNew && slices.ContainsFunc(f.Inputs, func(input string) bool {
			kind, _, _ := strings.Cut(input, ":")
			return slices.Contains(inputs, kind)
		})
	})
	for _, name := range results.Headline() {
		before, _ := clean.Figures[name].Float64()
		after, _ := slipped.Figures[name].Float64()
		if math.Abs(after-before) <= material*math.Abs(before) {
			continue
		}
		if !named {
			t.Errorf("%s moves %s from %v to %v, and no finding names %v: %v", slip, name, before, after, inputs, slipped.Warnings)
		}
		return true
	}
	return false
}

// The books hold no earlier quarter, so nothing but the other amounts can show the slip up.
func TestASlipInAFinancialItemIsNamedOrHarmless(t *testing.T) {
	t.Parallel()
	c := mostlyMotor()
	b := c.books(t)
	clean, moved := figuresOn(t, b, yearEnd), 0
	enter := func(r row) { bring(t, b, event.Financials, csv("effective,item,line,value", []row{r})) }
	for _, r := range c.financials {
		if r.amounts == nil {
			continue
		}
		cells := strings.Split(r.text, ",")
		input := strings.TrimSuffix(cells[1]+"."+cells[2], ".")
		for name, slip := range slips {
			enter(row{r.text, []int64{slip(r.amounts[0])}})
			if checkNamed(t, input+" "+name, clean, figuresOn(t, b, yearEnd), input) {
				moved++
			}
		}
		enter(r)
	}
	if moved < 30 {
		t.Errorf("only %d slips moved a figure, so the company no longer tests the checks", moved)
	}
}

// bySize returns the row at a share of the way from the smallest to the largest.
func bySize(rows []row, share float64) row {
	sorted := slices.SortedStableFunc(slices.Values(rows), func(a, b row) int { return cmp.Compare(a.amounts[0], b.amounts[0]) })
	return sorted[int(share*float64(len(rows)-1))]
}

func TestASlipInARowOrAFileIsNamedOrHarmless(t *testing.T) {
	clean := figuresOn(t, mostlyMotor().books(t), yearEnd)
	type target struct {
		inputs string
		// amounts picks those that slip together.
		amounts func(*company) []*int64
	}
	all := func(rows []row) (amounts []*int64) {
		for _, r := range rows {
			amounts = append(amounts, &r.amounts[0])
		}
		return amounts
	}
	targets := map[string]target{
		"every claim":          {"claims", func(c *company) []*int64 { return all(c.claims) }},
		"every exposure":       {"exposures", func(c *company) []*int64 { return all(c.exposures) }},
		"every loss":           {"run", func(c *company) []*int64 { return all(c.losses) }},
		"a treaty's retention": {"treaty treaties", func(c *company) []*int64 { return all(c.treaties) }},
		"a treaty's limit":     {"treaty treaties", func(c *company) []*int64 { return []*int64{&c.treaties[0].amounts[1]} }},
		"a renewal":            {"import", func(c *company) []*int64 { return all(c.exposures[41:42]) }},
	}
	for _, share := range []float64{0.5, 1} {
		one := func(rows []row) []*int64 { return all([]row{bySize(rows, share)}) }
		targets[fmt.Sprint("the claim at ", share)] = target{"import", func(c *company) []*int64 { return one(c.claims) }}
		targets[fmt.Sprint("the loss at ", share)] = target{"run", func(c *company) []*int64 { return one(c.losses) }}
	}
	for what, target := range targets {
		for name, slip := range slips {
			t.Run(what+" "+name, func(t *testing.T) {
				t.Parallel()
				c := mostlyMotor()
				for _, amount := range target.amounts(c) {
					*amount = slip(*amount)
				}
				checkNamed(t, "it", clean, figuresOn(t, c.books(t), yearEnd), strings.Fields(target.inputs)...)
			})
		}
	}
}

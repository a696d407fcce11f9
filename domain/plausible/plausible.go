// Package plausible tests a base date's inputs and results for what is unlikely or cannot be true:
// a slip of unit, a rate without its per cent sign, a quarter's amount in place of a year's.
//
// The checks are the tables in table.go. Their thresholds are the rules check.*, which are
// Isewan's own and not law. A check only raises findings: it records no figure and changes none.
package plausible

import (
	"math/big"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
)

// Company is an insurer on a base date, whose figures are on the sheet.
type Company struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Rules   *rules.Book
	Entered *items.Entries
	// Statutory begins the names of the figures of the measure of solvency that the law applies.
	Statutory string
	// Wind and Earthquake are the runs in use. They are zero if there is none.
	Wind, Earthquake Run
	// Prior holds the figures of the last quarter-end.
	Prior figure.Values

	// doubted holds the amounts that a check has found fault with, which later checks leave alone.
	doubted map[string]bool
	// bounded holds those that have been set against a lower bound.
	bounded map[string]bool
}

// Run is what the checks need of a model run.
type Run struct {
	// IDs has more than one if wind and flood are separate runs.
	IDs []domain.Seq
	// Insured is the sum insured against its peril on the base date.
	Insured domain.Yen
	// Kanto is its loss from a repeat of the 1923 earthquake, and Tail its 200-year loss, both as recorded.
	Kanto, Tail figure.Term
}

// Check raises the findings of every check.
func (c *Company) Check() {
	c.doubted, c.bounded = map[string]bool{}, map[string]bool{}
	c.checkResults()
	c.checkJumps()
	c.checkSigns()
	c.checkImpossible()
	c.checkPeriods()
	c.checkCopied()
	c.checkComparisons()
	c.checkRates()
}

// threshold returns the rule check.NAME. It is missing if the books have ended it, and its check then finds nothing.
func (c *Company) threshold(name string) figure.Term {
	return c.Rules.Term(domain.RuleID("check."+name), c.AsOf)
}

var zero = figure.Int(0)

func size(t figure.Term) figure.Term { return figure.Max(t, zero.Minus(t)) }

// atLeast reports whether both are known, and t is no less than other.
func atLeast(t, other figure.Term) bool { return t.Known() && other.Known() && !t.Below(other).Holds() }

func yen(name string, t figure.Term) domain.Arg {
	amount, _ := t.Yen()
	return domain.Value(name, amount)
}

// percent shows a share to one decimal, or to two significant digits if that needs more.
func percent(name string, share figure.Term) domain.Arg {
	const mostDecimals = 14
	value, decimals := share.Times(figure.Int(100)).Rat(), 1
	for least := big.NewRat(1, 1); decimals < mostDecimals && new(big.Rat).Abs(value).Cmp(least) < 0; decimals++ {
		least.Quo(least, big.NewRat(10, 1))
	}
	digits := strings.TrimSuffix(strings.TrimRight(value.FloatString(decimals), "0"), ".")
	return domain.Text(name, domain.Grouped(digits)+"%")
}

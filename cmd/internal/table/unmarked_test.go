package table

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Groups of any size, each with a subtotal under an ordinary id, are noticed. The same rows without subtotals are not.
func TestSubtotalsUnderOrdinaryIDs(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		var plain, totalled []string
		for group := range 2 + random.IntN(8) {
			sum := 0
			for i := range 2 + random.IntN(6) {
				amount := 1000 * (1 + random.IntN(5000))
				sum += amount
				row := fmt.Sprintf("A%d-%d,%d", group, i, amount)
				plain, totalled = append(plain, row), append(totalled, row)
			}
			totalled = append(totalled, fmt.Sprintf("A%d-8,%d", group, sum))
		}
		noticed := func(rows []string) bool {
			return strings.Contains(outcome(t, "date,name,金額\n"+days(strings.Join(rows, "|"))), "table.equals_sum")
		}
		if noticed(plain) || !noticed(totalled) {
			t.Errorf("seed %d: noticed %t without subtotals, and %t with them", seed, noticed(plain), noticed(totalled))
		}
	}
}

func TestATruncatedTotalUnderAnOrdinaryID(t *testing.T) {
	checkRows(t, "date,name,金額（千円）", map[string]string{
		"A1,700|A2,800|A3,1501": "A1 700000 0|A2 800000 0|A3 1501000 0|table.equals_sum",
		"A1,700|A2,800|A3,1502": "A1 700000 0|A2 800000 0|A3 1502000 0",
		"A1,7|A2,8|A3,16":       "A1 7000 0|A2 8000 0|A3 16000 0",
	})
}

func isDoubted(t *testing.T, amounts []int) bool {
	t.Helper()
	var rows []string
	for i, amount := range amounts {
		rows = append(rows, fmt.Sprintf("A%d-1,%d", i, amount))
	}
	return strings.Contains(outcome(t, "date,name,金額\n"+days(strings.Join(rows, "|"))), "table.equals_sum")
}

func TestMultiplesOfADailyBenefitAreNoTotals(t *testing.T) {
	if isDoubted(t, []int{12340, 12340, 24680, 12340, 49360}) || isDoubted(t, []int{24680, 12340, 12340, 37020, 12340}) {
		t.Error("payments for a few days each were doubted")
	}
}

func TestTotalsWhereverAReportPutsThem(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 2))
		var plain, headed, footed, totals []int
		grand := 0
		for range 2 + random.IntN(5) {
			group, sum := make([]int, 4+random.IntN(6)), 0
			for i := range group {
				group[i] = 1037 * (100 + random.IntN(9000))
				sum += group[i]
			}
			plain, totals = append(plain, group...), append(totals, sum)
			grand += sum
			headed, footed = slices.Concat(headed, []int{sum}, group), slices.Concat(footed, group, []int{sum})
		}
		for name, amounts := range map[string][]int{
			"above each group":         headed,
			"under a grand total":      slices.Concat([]int{grand}, headed),
			"together at the foot":     slices.Concat(plain, totals),
			"together at the head":     slices.Concat(totals, plain),
			"sorted into the middle":   slices.Concat(plain[:3], []int{grand}, plain[3:]),
			"at both ends":             slices.Concat([]int{grand}, plain, []int{grand}),
			"after a group of one row": slices.Concat([]int{777123}, footed),
		} {
			if !isDoubted(t, amounts) {
				t.Errorf("seed %d: totals %s were not noticed", seed, name)
			}
		}
		for name, first := range map[string][]int{
			"round amounts": {500000, 500000, 500000, 500000, 2000000},
			"a reversal":    {123456, -123456, 51234, 30001, 81235},
			"a repeat":      {123456, -123456, 51234, -51234, 77777, 77777},
		} {
			if isDoubted(t, slices.Concat(first, plain)) {
				t.Errorf("seed %d: an honest table that begins with %s was doubted", seed, name)
			}
		}
	}
}

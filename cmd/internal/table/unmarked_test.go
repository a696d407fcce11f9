package table

import (
	"fmt"
	"math/rand/v2"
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

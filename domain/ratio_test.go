package domain

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

// Short and long decimals are read in different ways. Both must give the lowest terms that math/big does.
func TestDecimalsOfAnyLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1959, 9))
	for range 2000 {
		whole, decimals := random.Int64N(1<<random.IntN(30)), random.Int64N(1<<random.IntN(24))
		text := fmt.Sprintf("%s%d.%0*d", []string{"", "-"}[random.IntN(2)], whole, random.IntN(9), decimals)
		want, _ := new(big.Rat).SetString(text)
		if random.IntN(2) == 0 {
			text += "%"
			want.Quo(want, big.NewRat(100, 1))
		}
		got, err := ParseRatio(text)
		if num, den := got.Terms(); err != nil || num != want.Num().Int64() || den != want.Denom().Int64() {
			t.Fatalf("%s is %d/%d, %v; want %s", text, num, den, err, want)
		}
	}
}

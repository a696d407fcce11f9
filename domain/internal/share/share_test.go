package share_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/internal/share"
)

func TestAShareIsExactlyWhatLongDivisionGives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	anySize := func() int64 { return random.Int64() >> random.IntN(63) }
	for range 20_000 {
		den := []int64{max(anySize(), 1), 100, math.MaxInt64}[random.IntN(3)]
		num := []int64{random.Int64N(den), 0, den - 1, den}[random.IntN(4)]
		// A multiple of the denominator, and the amount just below it, are where an estimate goes wrong.
		multiple := anySize() / den * den
		for _, amount := range []int64{anySize(), multiple, max(multiple-1, 0), math.MaxInt64} {
			want := new(big.Int).Mul(big.NewInt(amount), big.NewInt(num))
			want.Quo(want, big.NewInt(den))
			if got := share.New(num, den).Of(domain.Yen(amount)); int64(got) != want.Int64() {
				t.Fatalf("%d/%d of %d is %d, want %d", num, den, amount, got, want)
			}
		}
	}
}

func TestTakingOffAgreesWithTheShareAtTheLargestAmounts(t *testing.T) {
	for den := int64(1); den < 4000; den++ {
		for _, num := range []int64{0, 1, den / 3, den - 1, den} {
			s, multiple := share.New(num, den), domain.MaxAmount/domain.Yen(den)*domain.Yen(den)
			amounts := []domain.Yen{0, multiple - 1, multiple, domain.MaxAmount, domain.MaxAmount}
			balances := []domain.Yen{1, domain.MaxAmount, domain.MaxAmount, domain.MaxAmount, 7}
			left := slices.Clone(balances)
			s.TakeOff(left, amounts)
			for i, amount := range amounts {
				if want := max(balances[i]-s.Of(amount), 0); left[i] != want {
					t.Fatalf("%d/%d of %d leaves %d, want %d", num, den, amount, left[i], want)
				}
			}
		}
	}
}

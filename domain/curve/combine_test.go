package curve_test

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// scattered returns a table with losses of every size, some years without any, and events of one piece or more.
func scattered(years int64, segments ...curve.Segment) *curve.Table {
	random := rand.New(rand.NewPCG(uint64(years), 1))
	return must(curve.NewDivided(years, segments, func(yield func(int64, []curve.Piece) bool) {
		for year := range years {
			for range random.IntN(7) {
				var pieces []curve.Piece
				for segment := random.IntN(len(segments)); segment < len(segments); segment++ {
					pieces = append(pieces, curve.Piece{Segment: segment, Loss: domain.Yen(random.Int64N(1 << random.IntN(40)))})
				}
				yield(year+1, pieces)
			}
		}
	}))
}

// Blends are recorded, and figures rest on the order of joined events. The digests only guard against change.
func TestCombinedTablesNeverChange(t *testing.T) {
	wind := curve.Segment{Part: domain.Wind}
	flood := curve.Segment{Part: domain.Flood}
	motor := curve.Segment{Line: domain.Motor}
	long := scattered(12_000, wind)
	divided := scattered(12_000, flood, motor)
	odd := scattered(7_001, flood)
	thirds := []*big.Rat{big.NewRat(1, 3), big.NewRat(2, 3)}
	joined := must(curve.Join(long, divided, false))
	factors := []domain.Ratio{domain.Fraction(1_000_003, 999_983), {}, domain.Fraction(7, 2)}
	for _, c := range []struct {
		name   string
		table  *curve.Table
		digest string
	}{
		{"independent", joined, "2bfc0972658d"},
		{"the same years", must(curve.Join(long, divided, true)), "28e530db3863"},
		{"unequal years", must(curve.Join(odd, scattered(1_003, wind), false)), "dcb782ea7718"},
		{"one segment", must(curve.Join(long, scattered(3_000, wind), false)), "47d3606464b4"},
		{"a mixture", must(curve.Mix([]*curve.Table{long, divided}, thirds)), "09a8d4eba1bd"},
		{"scaled", must(joined.ScaleSegments(factors)), "edd9f86eb983"},
	} {
		if got := fmt.Sprintf("%.6x", sha256.Sum256(append(c.table.Encode(), c.table.EncodeDetail()...))); got != c.digest {
			t.Errorf("%s: digest %s, want %s", c.name, got, c.digest)
		}
	}
}

func TestADerivedYearPastTheLimitIsRefused(t *testing.T) {
	const half = domain.MaxAmount / 2
	full := byLine(1, [2]domain.Yen{half, half})
	if _, err := curve.Join(full, byLine(1, [2]domain.Yen{1, 0}), true); err == nil {
		t.Error("a year one yen past the limit was joined")
	}
	for _, factor := range []domain.Ratio{domain.Fraction(1001, 1000), domain.Whole(1 << 62)} {
		if _, err := full.ScaleSegments([]domain.Ratio{factor, domain.Whole(1)}); err == nil {
			t.Errorf("it was scaled by %v", factor)
		}
	}
	if _, err := full.ScaleSegments([]domain.Ratio{domain.Whole(2), {}}); err != nil {
		t.Errorf("a year at the limit: %v", err)
	}
}

func TestThreadsThatFindNoWorkChangeNothing(t *testing.T) {
	const years = 64
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(years))
	for range 20 {
		table := must(curve.Generate(t.Context(), years, 1, func(b *curve.Block) { b.Add(b.First, domain.Yen(2*b.First)) }))
		if mean, median := table.Mean(), lossAt(table, curve.OEP, 2); mean != years+1 || median != years+2 {
			t.Fatalf("mean %d, two-year loss %d", mean, median)
		}
	}
}

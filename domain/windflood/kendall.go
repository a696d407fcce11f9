package windflood

import (
	"cmp"
	"math"
	"slices"
)

// kendall returns Kendall's τ-b, which allows for ties, in O(n log n). Neither list may be constant.
func kendall(xs, ys []float64) float64 {
	pairs := make([][2]float64, len(xs))
	for i := range pairs {
		pairs[i] = [2]float64{xs[i], ys[i]}
	}
	slices.SortFunc(pairs, func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	xs, ys = make([]float64, len(pairs)), make([]float64, len(pairs))
	for i, pair := range pairs {
		xs[i], ys[i] = pair[0], pair[1]
	}
	discordant := sortCountingSwaps(ys, make([]float64, len(ys)))
	all := int64(len(pairs)) * int64(len(pairs)-1) / 2
	tiedX, tiedY := tiedPairs(xs), tiedPairs(ys)
	concordant := all - tiedX - tiedY + tiedPairs(pairs) - discordant
	return float64(concordant-discordant) / math.Sqrt(float64((all-tiedX)*(all-tiedY)))
}

func tiedPairs[T comparable](sorted []T) (pairs int64) {
	var run int64
	for i := 1; i < len(sorted); i++ {
		run++
		if sorted[i] != sorted[i-1] {
			run = 0
		}
		pairs += run
	}
	return pairs
}

// sortCountingSwaps is a merge sort that returns the number of pairs that were out of order.
func sortCountingSwaps(xs, scratch []float64) int64 {
	if len(xs) < 2 {
		return 0
	}
	half := len(xs) / 2
	swaps := sortCountingSwaps(xs[:half], scratch) + sortCountingSwaps(xs[half:], scratch)
	left, right := append(scratch[:0], xs[:half]...), xs[half:]
	for i := 0; len(left) > 0; i++ {
		if len(right) > 0 && right[0] < left[0] {
			xs[i], right = right[0], right[1:]
			swaps += int64(len(left))
		} else {
			xs[i], left = left[0], left[1:]
		}
	}
	return swaps
}

package explain

import (
	"maps"
	"math"
	"testing"

	"github.com/isewan/isewan/projections"
)

// Over every possible start, each yen is drawn exactly size times, so a row's hits are size times its amount.
func TestEveryYenIsAsLikelyToBeDrawn(t *testing.T) {
	rows := []projections.Contribution{{Amount: 7}, {Amount: -12}, {Amount: 1}, {Amount: 60}, {Amount: 23}}
	const units = 103
	for _, size := range []int{1, 4, 10, units, 250} {
		hits := make([]int64, len(rows))
		for start := range int64(units) {
			drawn := maps.Collect(hitsAmong(rows, units, start, size))
			for i, n := range drawn {
				hits[i] += int64(n)
			}
			if size > 1 && drawn[3] == 0 {
				t.Errorf("size %d from %d misses a row larger than the interval", size, start)
			}
		}
		for i, row := range rows {
			if want := int64(size) * max(row.Amount, -row.Amount); hits[i] != want {
				t.Errorf("size %d: row %d has %d hits, want %d", size, i, hits[i], want)
			}
		}
	}
}

func TestTheLargestPopulationDoesNotOverflow(t *testing.T) {
	rows := []projections.Contribution{{Amount: 1 << 62}, {Amount: 1<<62 - 1}}
	if got := maps.Collect(hitsAmong(rows, math.MaxInt64, math.MaxInt64/2, MaxSample)); got[0] != MaxSample/2 || got[1] != MaxSample/2 {
		t.Errorf("two halves have %v hits", got)
	}
}

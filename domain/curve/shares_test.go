package curve_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// Years 1 and 3 each have an event whose columns are fire, motor and fire again, as 1 to 2 to 2. Year 2 is an empty block.
func TestSharesDivideEachEventAndLoseNoYen(t *testing.T) {
	columns := []curve.Segment{fireAndMotor[0], fireAndMotor[1], fireAndMotor[0]}
	table := must(curve.GenerateDivided(t.Context(), 3, 1, columns, func(b *curve.Block) {
		if b.First != 2 {
			b.Add(b.First, map[int64]domain.Yen{1: 501, 3: domain.MaxAmount / 5 * 5}[b.First])
			b.Divide([][]float64{{1}, {3}, {5}})
		}
	}))
	var got []string
	for year, events := range storedAgain(table).AllPieces() {
		got = append(got, fmt.Sprint(year, events))
	}
	fifth := domain.MaxAmount / 5
	if want := []string{"1 [[{0 301} {1 200}]]", fmt.Sprintf("3 [[{0 %v} {1 %v}]]", 3*fifth, 2*fifth)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	detail := table.EncodeDetail()
	for n := range detail {
		if _, err := table.WithDetail(detail[:n]); domain.KindOf(err) != domain.Damaged {
			t.Errorf("%q gave %v", detail[:n], err)
		}
	}
}

package ledger

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

func TestTotalsAreTheSumOfTheMovesKnown(t *testing.T) {
	scratch := kv.NewScratch(nil)
	defer scratch.Close()
	l, random := Ledger{scratch, "subject"}, rand.New(rand.NewPCG(1959, 9))
	const commits, days = 700, 400
	var moves []Move
	for seq := domain.Seq(1); seq <= commits; seq++ {
		count := 2
		if seq == 100 {
			count = 3000 // enough for several segments
		}
		tallies := []*Tally{NewTally(), NewTally()}
		for i := range count {
			m := Move{seq, domain.Date(1 + random.IntN(days)), string(rune('a' + random.IntN(3))), Amounts{A: 1, B: random.Int64N(9) - 4}}
			moves = append(moves, m)
			tallies[i%2].Add(m)
		}
		if err := l.Post(seq, seq, tallies...); err != nil {
			t.Fatal(err)
		}
	}
	for _, knownAt := range []domain.Seq{1, 63, 64, 100, 511, 512, commits} {
		for on := domain.Date(0); on <= days; on += 50 {
			want := Totals{}
			for _, m := range moves {
				if m.Seq <= knownAt && m.Date <= on {
					want[m.Cell] = Amounts{A: want[m.Cell].A + m.Change.A, B: want[m.Cell].B + m.Change.B}
				}
			}
			if got, err := l.Totals(0, knownAt, on); err != nil || !maps.Equal(got, want) {
				t.Errorf("on day %d as known at %d: got %v (%v), want %v", on, knownAt, got, err, want)
			}
		}
	}
	// One window of 512, two of 64, and the 61 commits since.
	if accounts, _ := l.accounts(0, commits); len(accounts) != 64 {
		t.Errorf("%d commits take %d reads", commits, len(accounts))
	}
}

package corpus_test

import (
	"math/big"
	"regexp"
	"testing"

	"github.com/isewan/isewan/cmd/internal/corpus"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

// The corpus has loss tables of many shapes. Each return-period loss is worked out again from the events that explain names.
func TestEachReturnPeriodLossFollowsFromItsWitness(t *testing.T) {
	t.Parallel()
	cases, err := corpus.Of(1)
	if err != nil {
		t.Fatal(err)
	}
	reading := regexp.MustCompile(`^\w+_[oa]ep\([^()]*\)$`)
	seen := map[bool]int{} // by whether it comes from rates
	for i := 0; i < len(cases); i += 5 {
		c := cases[i]
		backend, err := store.Temporary()
		if err != nil {
			t.Fatal(err)
		}
		defer backend.Close()
		if err := c.Fill(t.Context(), backend); err != nil {
			t.Fatal(err)
		}
		view, err := projections.Fresh(store.NewLog(backend)).View(t.Context(), c.Head)
		if err != nil {
			t.Fatal(err)
		}
		derived, err := results.Derive(view, c.Answers[len(c.Answers)-1].AsOf, results.Options{Method: 1 + i%2, Brief: true})
		if err != nil {
			t.Fatal(err)
		}
		var names []figure.Name
		for _, f := range derived.Figures {
			if reading.MatchString(f.Formula) {
				names = append(names, f.Name)
			}
		}
		witnesses, err := derived.Witnesses(view, names)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range names {
			f, _ := derived.Figure(name)
			w, found := witnesses[name]
			if got := lossFrom(w); !found || got.String() != f.Value.String() {
				t.Errorf("%s: %s is %s, but its witness gives %s: %+v", c.Name, name, f.Value, got, w)
			}
			seen[w.Rated != nil]++
		}
	}
	if seen[false] < 10 || seen[true] == 0 {
		t.Errorf("the losses tested were %v", seen)
	}
}

// lossFrom interpolates linearly in return period, which at rank r of N years is N/r.
func lossFrom(w results.Witnessed) *big.Int {
	var losses, periods []*big.Rat
	for _, year := range w.Ranked {
		var events []domain.Yen
		for _, event := range year.Events {
			events = append(events, event.Ranked)
		}
		losses = append(losses, big.NewRat(int64(w.Measure.Of(events)), 1))
		periods = append(periods, big.NewRat(w.Years, year.Rank))
	}
	switch {
	case w.Rated != nil:
		return big.NewInt(int64(w.Rated.Ranked))
	case len(losses) == 0:
		return new(big.Int)
	case len(losses) == 1:
		return losses[0].Num()
	}
	loss := new(big.Rat).Sub(big.NewRat(w.Period, 1), periods[1])
	loss.Quo(loss, new(big.Rat).Sub(periods[0], periods[1]))
	loss.Mul(loss, new(big.Rat).Sub(losses[0], losses[1]))
	loss.Add(loss, losses[1])
	return new(big.Int).Quo(loss.Num(), loss.Denom())
}

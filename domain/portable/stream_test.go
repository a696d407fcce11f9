package portable

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

var samplers = []struct {
	name string
	draw func(*Stream) float64
	cdf  func(float64) float64
}{
	{"uniform", (*Stream).Uniform, distuv.UnitUniform.CDF},
	{"exponential", (*Stream).Exponential, distuv.Exponential{Rate: 1}.CDF},
	{"normal", (*Stream).Normal, distuv.UnitNormal.CDF},
	{"die", func(s *Stream) float64 { return float64(s.IntN(6)) }, func(x float64) float64 { return (x + 1) / 6 }},
	{"gamma 0.2", func(s *Stream) float64 { return s.gamma(0.2) }, distuv.Gamma{Alpha: 0.2, Beta: 1}.CDF},
	{"gamma 3", func(s *Stream) float64 { return s.gamma(3) }, distuv.Gamma{Alpha: 3, Beta: 1}.CDF},
	{"beta 0.1 4", func(s *Stream) float64 { return s.Beta(0.1, 4) }, distuv.Beta{Alpha: 0.1, Beta: 4}.CDF},
	{"beta 2 5", func(s *Stream) float64 { return s.Beta(2, 5) }, distuv.Beta{Alpha: 2, Beta: 5}.CDF},
}

func TestSamplersFollowGonumsDistributions(t *testing.T) {
	const n = 200_000
	for _, d := range samplers {
		s, xs := NewStream(7, 0), make([]float64, n)
		for i := range xs {
			xs[i] = d.draw(s)
		}
		slices.Sort(xs)
		for i := 50; i < n-1; i += 50 {
			atOrBelow, _ := slices.BinarySearch(xs, math.Nextafter(xs[i], math.Inf(1)))
			got, want := float64(atOrBelow)/n, d.cdf(xs[i])
			if math.Abs(got-want) > 4.5*math.Sqrt(want*(1-want)/n) {
				t.Errorf("%s: %v of draws are at most %v, want %v", d.name, got, xs[i], want)
				break
			}
		}
	}
}

func TestFillUniformDrawsAsUniformDoes(t *testing.T) {
	one, many := NewStream(3, 4), NewStream(3, 4)
	filled := make([]float64, 3)
	many.FillUniform(filled)
	if drawn := []float64{one.Uniform(), one.Uniform(), one.Uniform()}; !slices.Equal(drawn, filled) || *one != *many {
		t.Errorf("filled %v, want %v", filled, drawn)
	}
}

func TestStreamMatchesTheReferenceGenerator(t *testing.T) {
	want := []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} // xoshiro256++ from the state 1, 2, 3, 4
	one := Stream{1, 2, 3, 4}
	many := Stream{1, 2, 3, 4}
	filled := make([]uint64, 4)
	many.Fill(filled)
	drawn := []uint64{one.next(), one.next(), one.next(), one.next()}
	if !slices.Equal(drawn, want) || !slices.Equal(filled, want) || one != many {
		t.Errorf("drew %v and filled %v, want %v", drawn, filled, want)
	}
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	var base, nextBlock, nextSeed []float64
	for i := range uint64(40_000) {
		base = append(base, NewStream(i, i).Uniform())
		nextBlock = append(nextBlock, NewStream(i, i+1).Uniform())
		nextSeed = append(nextSeed, NewStream(i+1, i).Uniform())
	}
	for _, other := range [][]float64{nextBlock, nextSeed} {
		if r := stat.Correlation(base, other, nil); math.Abs(r) > 0.02 {
			t.Errorf("correlation %v", r)
		}
	}
}

func TestRunnerDoesEachBlockOnce(t *testing.T) {
	for _, threads := range []int{0, 1, 7} {
		calls, reported := make([]int, 100), 0
		r := Runner{Threads: threads, Progress: func(done, _ int) { reported = done }}
		err := r.Run(t.Context(), len(calls), func(_, block int) error { calls[block]++; return nil })
		if err != nil || reported != 100 || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
			t.Errorf("%d threads: error %v, %d reported, calls %v", threads, err, reported, calls)
		}
	}
}

func TestRunnerStopsAtTheFirstFailureOrWhenCancelled(t *testing.T) {
	err := Runner{Threads: 5}.Run(t.Context(), 1000, func(_, block int) error {
		if block >= 40 {
			return fmt.Errorf("block %d", block)
		}
		return nil
	})
	if err == nil || err.Error() != "block 40" {
		t.Errorf("got %v, want block 40", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	err = Runner{}.Run(ctx, math.MaxInt32, func(_, _ int) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

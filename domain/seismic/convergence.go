package seismic

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/portable"
)

// Stage is the curve from a part of the run's events.
type Stage struct {
	Scenarios int
	Mean      domain.Yen
	// Points are those of the occurrence curve.
	Points []curve.Point
	// Outcomes counts the events: a scenario has one for each time that its damage was drawn, or else one.
	Outcomes int
	// MeanError, and Errors for each point, are how far stages of this size lie from the whole run:
	// the root mean square over several of them, as a share of the whole run's value.
	MeanError float64
	Errors    []float64
}

// trials is the number of times that the events are thinned, each time by other random numbers.
const trials = 8

// fewest is the smallest set that is thinned. Fewer scenarios are no sample, and so count as faults.
const fewest = 8

// outcome is an event of the run, and the scenario that it came from.
type outcome struct {
	curve.RatedEvent
	scenario int
	// zone is the one that its scenario samples, if any.
	zone string
	// isFault marks one of a characteristic fault, which no other scenario can stand for.
	isFault bool
}

// Convergence returns the curve as the number of events doubles up to the whole run, in at most the given number of
// stages. Each smaller set is made by pairing outcomes of one fault, or a zone's scenarios of nearest magnitude, and
// letting one of each pair, drawn by rate, stand for both. That keeps the total rate, and on average the mean.
// A zone's scenario stays or goes with all its outcomes, since where it fell is the larger part of the error.
//
// A scenario with a Renewal is a characteristic fault and not a sample of anything, and so is one with a plane if it is
// of no zone, or if under one in a hundred has one. Every set keeps at least one outcome of each such fault.
func (r *Result) Convergence(ctx context.Context, stages int, periods ...int64) ([]Stage, error) {
	all := r.byMagnitude()
	whole, err := newStage(ctx, all, periods)
	if err != nil {
		return nil, err
	}
	out, sets := []Stage{whole}, slices.Repeat([][]outcome{all}, trials)
	for len(out) < stages && len(sets[0]) >= fewest {
		tried := make([]Stage, trials)
		err := portable.Runner{}.Run(ctx, trials, func(_, trial int) (err error) {
			sets[trial] = halve(sets[trial], portable.NewStream(uint64(trial), uint64(len(out))))
			tried[trial], err = newStage(ctx, sets[trial], periods)
			return err
		})
		if err != nil {
			return nil, err
		}
		stage := tried[0]
		if stage.Outcomes == out[len(out)-1].Outcomes {
			break
		}
		stage.MeanError = stray(tried, whole, func(s Stage) domain.Yen { return s.Mean })
		for k := range whole.Points {
			stage.Errors = append(stage.Errors, stray(tried, whole, func(s Stage) domain.Yen { return s.Points[k].Loss }))
		}
		out = append(out, stage)
	}
	slices.Reverse(out)
	return out, nil
}

func (r *Result) byMagnitude() (all []outcome) {
	planes := 0
	for i := range r.Scenarios {
		planes += oneIf(!r.Scenarios[i].isPoint())
	}
	for i, e := range r.outcomes() {
		s := &r.Scenarios[i]
		zone := zoneOf(s.ID)
		isFault := s.Renewal != nil || !s.isPoint() && (zone == "" || 100*planes < len(r.Scenarios))
		all = append(all, outcome{e, i, zone, isFault || len(r.Scenarios) < fewest})
	}
	slices.SortStableFunc(all, func(a, b outcome) int {
		return cmp.Or(cmp.Compare(oneIf(a.isFault), oneIf(b.isFault)), cmp.Compare(a.zone, b.zone),
			cmp.Compare(r.Scenarios[a.scenario].Magnitude, r.Scenarios[b.scenario].Magnitude))
	})
	return all
}

// zoneOf returns the zone of a scenario that is named as Expand names them, ZONE-NUMBER, or else "".
func zoneOf(id string) string {
	if zone, numbered := strings.CutSuffix(strings.TrimRight(id, "0123456789"), "-"); numbered {
		return zone
	}
	return ""
}

func newStage(ctx context.Context, set []outcome, periods []int64) (Stage, error) {
	stage, events := Stage{Outcomes: len(set)}, make([]curve.RatedEvent, len(set))
	for i, o := range set {
		events[i] = o.RatedEvent
		stage.Scenarios += oneIf(i == 0 || o.scenario != set[i-1].scenario)
	}
	// The points come from the rates; the simulated years only admit the periods.
	table, err := curve.Simulate(ctx, events, slices.Max(periods), 1)
	if err == nil {
		stage.Mean, stage.Points = table.Mean(), table.Points(curve.OEP, periods...)
	}
	return stage, err
}

func halve(set []outcome, stream *portable.Stream) (fewer []outcome) {
	for len(set) > 0 {
		kept := firstUnit(set)
		set = set[len(kept):]
		rate := totalRate(kept)
		both := rate
		if len(set) > 0 && (set[0].scenario == kept[0].scenario || !set[0].isFault) {
			other := firstUnit(set)
			set = set[len(other):]
			both += totalRate(other)
			if stream.Uniform()*both < totalRate(other) {
				kept, rate = other, totalRate(other)
			}
		}
		for _, o := range kept {
			if rate > 0 {
				o.Rate *= both / rate
			}
			fewer = append(fewer, o)
		}
	}
	return fewer
}

// firstUnit returns what stays or goes together: one outcome of a fault, or all those of another scenario.
func firstUnit(set []outcome) []outcome {
	n := 1
	for !set[0].isFault && n < len(set) && set[n].scenario == set[0].scenario {
		n++
	}
	return set[:n]
}

func totalRate(set []outcome) (rate float64) {
	for _, o := range set {
		rate += o.Rate
	}
	return rate
}

func stray(tried []Stage, whole Stage, value func(Stage) domain.Yen) float64 {
	squares := 0.0
	for _, stage := range tried {
		off := float64(value(stage)-value(whole)) / float64(max(value(whole), 1))
		squares += float64(off * off)
	}
	return math.Sqrt(squares / float64(len(tried)))
}

package cession_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/reinsurance"
)

const billion domain.Yen = 1_000_000_000

func tableOfEvents(t *testing.T, years [][]domain.Yen) *curve.Table {
	var occurrences []curve.Occurrence
	for i, events := range years {
		for _, loss := range events {
			occurrences = append(occurrences, curve.Occurrence{Year: int64(i + 1), Loss: loss})
		}
	}
	table, err := curve.New(int64(len(years)), occurrences)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// Every year has three storms of 5 billion, and one in 50 has six.
func TestLayersThatNoEventReaches(t *testing.T) {
	years := make([][]domain.Yen, 200)
	for i := range years {
		years[i] = slices.Repeat([]domain.Yen{5 * billion}, 3+3*(i%50/49))
	}
	table := tableOfEvents(t, years)
	annual := study(t, table, func(*cession.Terms) {})
	warned := slices.ContainsFunc(annual.Warnings, func(m domain.Message) bool { return m.Code == "cession.no_event_reaches" })
	// The layers are 5 billion wide from 5 billion, and no year passes 30.
	if !warned || annual.Unreached != 19 || len(annual.Adjoining) != 2 {
		t.Errorf("on the annual total: %+v", annual)
	}
	perEvent, err := cession.StudyPerEvent(t.Context(), table, domain.WindFlood, nil, cession.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range perEvent.Adjoining {
		if c.Spans[0].To > 5*billion || c.Expected != 2*c.Limit {
			t.Errorf("each layer should pay its limit and one reinstatement every year: %+v", c)
		}
	}
}

// In 100 years, one has a loss of 300 and one a loss of 150. The layer from 100 to 200 leaves 200 and 100.
func TestExpectedCostAndTheReserve(t *testing.T) {
	r := study(t, tableOf(t, append([]domain.Yen{300 * billion, 150 * billion}, make([]domain.Yen, 98)...)), func(terms *cession.Terms) {
		terms.From, terms.To = 100*billion, 200*billion
		terms.Layers, terms.Pick = 1, 1
		terms.Reserve = 100 * billion
	})
	if r.ReservePeriod != 50 || r.Best.ReservePeriod != 100 || r.Best.ExpectedCost != 3*billion+r.Best.Premium {
		t.Errorf("without cover %v years; with it %+v", r.ReservePeriod, r.Best)
	}
}

// byHand prices per-event layers on a quarter of each loss, without the treaty engine, and returns each year's retained loss.
func byHand(years [][]domain.Yen, layers []cession.Layer, reinstatements, rate float64) (premium float64, retained []float64) {
	retained = make([]float64, len(years))
	for _, l := range layers {
		limit := float64(l.To - l.From)
		recovered, restored := make([]float64, len(years)), make([]float64, len(years))
		for y, events := range years {
			for _, loss := range events {
				recovered[y] += min(max(float64(loss/4-l.From), 0), limit)
			}
			recovered[y], restored[y] = min(recovered[y], (1+reinstatements)*limit), min(recovered[y], reinstatements*limit)
		}
		mean, deviation := stat.MeanStdDev(recovered, nil)
		deposit := (mean + 0.33*deviation + (limit*0.08+mean)/0.87) / 2 / (1 + rate*stat.Mean(restored, nil)/limit)
		premium += deposit
		for y := range years {
			retained[y] += deposit*rate*restored[y]/limit - recovered[y]
		}
	}
	for y, events := range years {
		for _, loss := range events {
			retained[y] += float64(loss / 4)
		}
	}
	slices.Sort(retained)
	return premium, retained
}

func TestPerEventLayersOnTopOfAQuotaShareEqualAYearByYearCalculation(t *testing.T) {
	engine, err := reinsurance.NewEngine([]*event.Treaty{{Treaty: "QS", Kind: event.QuotaShare, Share: domain.Fraction(3, 4)}})
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(40) {
		stream, years := portable.NewStream(seed, 0), make([][]domain.Yen, 200)
		for y := range years {
			for range stream.IntN(6) {
				years[y] = append(years[y], 4*domain.Yen(1e9*math.Exp(stream.Normal())))
			}
		}
		terms, halves := cession.Defaults(), stream.IntN(4)
		terms.From = domain.Yen(1+stream.IntN(6)) * billion
		terms.To, terms.Layers = terms.From+6*billion, 6
		terms.Period, terms.Reserve = 20, 9*billion
		terms.Reinstatements, terms.ReinstatementRate = new(stream.IntN(3)), new(domain.Fraction(int64(halves), 2))
		table := tableOfEvents(t, years)
		r, err := cession.StudyPerEvent(t.Context(), table, domain.WindFlood, engine.Over(domain.WindFlood, table.Segments(), nil), terms)
		if err != nil {
			t.Fatal(err)
		}
		_, before := byHand(years, nil, 0, 0)
		for _, c := range r.Adjoining {
			premium, after := byHand(years, c.Layers, float64(*terms.Reinstatements), float64(halves)/2)
			within, _ := slices.BinarySearch(after, 9e9)
			got := []float64{float64(c.Premium), float64(c.Relief), float64(c.ExpectedCost), 1000 * c.ReservePeriod}
			want := []float64{
				premium, stat.Mean(before[190:], nil) - stat.Mean(after[190:], nil), stat.Mean(after, nil) + premium,
				100 * float64(2000/(200-within)),
			}
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 50 }) {
				t.Fatalf("seed %d, %v: got %.0f, want %.0f", seed, c.Spans, got, want)
			}
		}
	}
}

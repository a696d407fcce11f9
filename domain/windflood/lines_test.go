package windflood

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/method"
)

// A line's largest event has a closed form: the loss that one event exceeds with probability −ln(1 − 1/T) ÷ rate.
func TestEachLineIsRecordedWithItsOwnCurve(t *testing.T) {
	m := fitted(t, nil)
	table := simulated(t, m).Table
	outcomes, err := m.byLine(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	for j, line := range []struct {
		line                      domain.Line
		alpha, beta, u, xi, sigma float64
	}{
		{domain.Fire, 0.714413, 237.347, 1514, -0.431108, 3746.025},
		{domain.OtherLine, 0.550134, 21.746, 65, -0.322708, 320.967},
	} {
		survival := -math.Log(1-1.0/70) / 0.7 / math.Pow(line.beta/line.u, line.alpha)
		want := line.u + line.sigma/line.xi*(math.Pow(survival, -line.xi)-1)
		only, err := table.Only(func(s curve.Segment) bool { return s.Line == line.line })
		if err != nil {
			t.Fatal(err)
		}
		recorded, _ := only.At(curve.OEP, 70)
		withinPercent(t, "recorded "+line.line.String(), recorded.Loss, want, 1)
		withinPercent(t, "studied "+line.line.String(), outcomes[j].OEP[70], float64(recorded.Loss)/float64(domain.Oku), 0.02)
	}
}

func TestMethod1RecordsTheSameTotalsAndNoLines(t *testing.T) {
	first, _ := method.Numbered(1)
	old, err := newBy(first, published())
	if err != nil {
		t.Fatal(err)
	}
	was, now := simulated(t, old).Table, simulated(t, fitted(t, nil)).Table
	if was.EncodeDetail() != nil || !bytes.Equal(was.Encode(), now.Encode()) {
		t.Errorf("method 1 has the segments %v, or other totals", was.Segments())
	}
}

func TestWhichSegmentsAreRecorded(t *testing.T) {
	for _, c := range []struct {
		lines  []Line
		shares map[Line]float64
		want   []curve.Segment
	}{
		{[]Line{"homes", "shops"}, nil, []curve.Segment{{}}},
		{[]Line{"homes", "motor"}, nil, []curve.Segment{{}, {Line: domain.Motor}}},
		{[]Line{"fire", "motor"}, map[Line]float64{"fire": 0}, []curve.Segment{{Line: domain.Motor}}},
	} {
		m := fitted(t, func(in *Inputs) { in.History.Lines, in.Options = c.lines, Options{Shares: c.shares, Years: minYears} })
		if got := simulated(t, m).Table.Segments(); !slices.Equal(got, c.want) {
			t.Errorf("%v are recorded as %v", c.lines, got)
		}
	}
}

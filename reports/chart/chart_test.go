package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/internal/property"
)

// recorder keeps every point at which something is drawn.
type recorder struct {
	svg
	points, dots []Point
	fills        [][]Point
}

func (r *recorder) Line(points []Point, _ Pen) { r.points = append(r.points, points...) }
func (r *recorder) Fill(corners []Point, _ Colour) {
	r.points = append(r.points, corners...)
	r.fills = append(r.fills, corners)
}
func (r *recorder) Dot(at Point, _ float64, _ Colour) {
	r.points = append(r.points, at)
	r.dots = append(r.dots, at)
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{91_000}, "0 20,000 40,000 60,000 80,000 100,000"},
		{Axis{}, []float64{-0.1, 0.3}, "-0.1 0 0.1 0.2 0.3"},
		{Axis{Loose: true}, []float64{131, 139}, "130 132 134 136 138 140"},
		{Axis{Log: true}, []float64{0, 2, 70}, "2 5 10 20 50 100"},
		{Axis{Log: true}, []float64{0.0002, 1}, "0.0001 0.001 0.01 0.1 1"},
		{Axis{Min: 1, Max: 3, Ticks: []float64{0, 2}}, nil, "2"},
	} {
		if got := strings.Join(c.axis.fit(c.values, 5).labels, " "); got != c.want {
			t.Errorf("%v: got %s, want %s", c.values, got, c.want)
		}
	}
}

func TestLogarithmicAxisSpacesDecadesEvenly(t *testing.T) {
	var r recorder
	XY{X: Axis{Log: true}, Series: []Series{{Shape: Dots, Points: []Point{{1, 0}, {10, 5}, {100, 10}}}}}.Draw(&r, 500, 200)
	a := r.dots[0]
	b := r.dots[1]
	c := r.dots[2]
	if math.Abs(a.X+c.X-2*b.X) > 1e-9 || math.Abs(a.Y+c.Y-2*b.Y) > 1e-9 || a.X >= c.X || a.Y <= c.Y {
		t.Errorf("dots at %v", r.dots)
	}
}

func TestStackedBarsAreInProportionAndAdjoin(t *testing.T) {
	var r recorder
	series := []BarSeries{{Values: []float64{1}}, {Values: []float64{3}}}
	Bars{Stacked: true, Horizontal: true, Categories: []string{"a"}, Series: series}.Draw(&r, 500, 200)
	first, second := r.fills[0], r.fills[1]
	if first[1].X != second[0].X || math.Abs(3*(first[1].X-first[0].X)-(second[1].X-second[0].X)) > 1e-9 {
		t.Errorf("bars at %v", r.fills)
	}
}

func TestATowerFillsOneLimitAfterAnother(t *testing.T) {
	var r recorder
	Tower{Stacks: []Stack{{Layers: []Layer{{From: 10, To: 30, Limits: 3, Used: 1.25}}}}}.Draw(&r, 500, 200)
	if len(r.fills) != 4 {
		t.Fatalf("filled %v", r.fills)
	}
	area := func(box []Point) float64 { return (box[2].X - box[0].X) * (box[2].Y - box[0].Y) }
	ground, layer := area(r.fills[0]), area(r.fills[1])
	for i, share := range []float64{layer / ground / (2.0 / 3), area(r.fills[2]) / layer * 3, area(r.fills[3]) / layer * 12} {
		if math.Abs(share-1) > 1e-9 {
			t.Errorf("box %d is %v times its due", i+1, share)
		}
	}
}

func TestAnyDataStaysInsideTheBox(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-1e6, 1e6), rapid.Float64(), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1)}))
	point := rapid.Custom(func(t *rapid.T) Point { return Point{value.Draw(t, "x"), value.Draw(t, "y")} })
	axis := rapid.Custom(func(t *rapid.T) Axis {
		a := Axis{Log: rapid.Bool().Draw(t, "log"), Loose: rapid.Bool().Draw(t, "loose"), Format: func(float64) string { return "0" }}
		if rapid.Bool().Draw(t, "fixed") {
			a.Min, a.Max = 1, 1000
		}
		return a
	})
	property.Check(t, func(t *rapid.T) {
		points := rapid.SliceOfN(point, 1, 8).Draw(t, "points")
		values := rapid.SliceOfN(value, 0, 3).Draw(t, "values")
		var r recorder
		XY{
			X: axis.Draw(t, "across"), Y: axis.Draw(t, "up"), Marks: []Mark{{Point: points[0]}},
			Series: []Series{{Points: points}, {Points: points, Shape: Steps}, {Points: points, Shape: Dots}},
		}.Draw(&r, 500, 200)
		Bars{
			Categories: []string{"a", "b"}, Series: []BarSeries{{Values: values}, {Values: values}}, Levels: []BarSeries{{Values: values}},
			Axis: axis.Draw(t, "bars"), Stacked: rapid.Bool().Draw(t, "stacked"),
			Horizontal: rapid.Bool().Draw(t, "sideways"), Labelled: true,
		}.Draw(&r, 500, 200)
		layer := Layer{From: points[0].X, To: points[0].Y, Limits: value.Draw(t, "limits"), Used: value.Draw(t, "used")}
		Tower{Stacks: []Stack{{Layers: []Layer{layer}}}, Axis: axis.Draw(t, "tower")}.Draw(&r, 500, 200)
		if i := slices.IndexFunc(r.points, func(p Point) bool { return !(p.X > -1 && p.X < 501 && p.Y > -1 && p.Y < 201) }); i >= 0 {
			t.Fatalf("drew at %v", r.points[i])
		}
	})
}

func TestSVGKeepsTextAsTextAndHasNoStyle(t *testing.T) {
	const name = `<b class="x">&`
	picture := SVG(Bars{Categories: []string{name}, Series: []BarSeries{{Name: name, Values: []float64{1}}}}, name, 500, 200)
	found := 0
	for decoder := xml.NewDecoder(strings.NewReader(picture)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && string(text) == name {
			found++
		}
	}
	if found != 3 || strings.Contains(picture, "style") {
		t.Errorf("the name appears %d times, want 3 and no style, in %s", found, picture)
	}
}

package portable

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

type function struct {
	name         string
	ours, theirs func(float64) float64
	from, to     float64
	tolerance    float64 // relative to the larger of the true value and floor
	floor        float64
}

var functions = []function{
	{"Exp", Exp, math.Exp, -708, 709, 1e-15, 0},
	{"Exp near 0", Exp, math.Exp, -1, 1, 5e-16, 0},
	{"Expm1", Expm1, math.Expm1, -3, 3, 1e-15, 0},
	{"Expm1 near 0", Expm1, math.Expm1, -1e-9, 1e-9, 3e-16, 0},
	{"Log", Log, math.Log, 0, 1e6, 5e-16, 0},
	{"Log near 1", Log, math.Log, 0.5, 2, 8e-16, 0},
	{"Log1p", Log1p, math.Log1p, -1, 3, 1e-15, 0},
	{"Log1p near 0", Log1p, math.Log1p, -1e-12, 1e-12, 5e-16, 0},
	{"Pow", func(x float64) float64 { return Pow(x, -1.4) }, func(x float64) float64 { return math.Pow(x, -1.4) }, 0, 100, 5e-15, 0},
	{"Sin", Sin, math.Sin, -1000, 1000, 4e-16, 1},
	{"Sin near 0", Sin, math.Sin, -1e-3, 1e-3, 3e-16, 0},
	{"Cos", Cos, math.Cos, -1000, 1000, 4e-16, 1},
	{"Asin", Asin, math.Asin, -0.99, 0.99, 2e-15, 0},
	{"Atan2", func(y float64) float64 { return atan2(y, -2) }, func(y float64) float64 { return math.Atan2(y, -2) }, -9, 9, 1e-15, 0},
	{"NormalCDF", NormalCDF, distuv.UnitNormal.CDF, -9, 9, 3e-14, 0},
	{"NormalCDF far out", NormalCDF, distuv.UnitNormal.CDF, -37, -8, 5e-13, 0},
	{"NormalQuantile", NormalQuantile, distuv.UnitNormal.Quantile, 0, 1, 3e-15, 1},
	{"NormalQuantile far out", NormalQuantile, distuv.UnitNormal.Quantile, 0, 1e-200, 3e-15, 1},
}

func TestFunctionsAgreeWithMathAndGonum(t *testing.T) {
	for _, f := range functions {
		s := NewStream(1, 0)
		for range 50_000 {
			x := MulAdd(s.Uniform(), f.to-f.from, f.from)
			if got, want := f.ours(x), f.theirs(x); !(math.Abs(got-want) <= f.tolerance*max(math.Abs(want), f.floor)) {
				t.Errorf("%s(%v) = %v, want %v", f.name, x, got, want)
				break
			}
		}
	}
}

func TestEdgesOfEachRange(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for i, c := range [][2]float64{
		{Exp(0), 1}, {Exp(-inf), 0}, {Exp(710), inf}, {Exp(inf), inf}, {Exp(nan), nan}, {Exp(-745), 5e-324}, {Expm1(-inf), -1},
		{Log(1), 0}, {Log(0), -inf}, {Log(-1), nan}, {Log(inf), inf}, {Log(nan), nan}, {Round10(Log(5e-324)), -744.4400719},
		{Log1p(-1), -inf}, {Log1p(inf), inf}, {Pow(0, 2), 0}, {Pow(0, 0), 1}, {Pow(0, -1), inf}, {Pow(-1, 0.5), nan},
		{Sin(0), 0}, {Cos(0), 1}, {Sin(inf), nan}, {Asin(1), math.Pi / 2}, {Asin(1.1), nan}, {atan2(0, 0), 0}, {atan2(0, -1), math.Pi},
		{NormalCDF(0), 0.5}, {NormalCDF(-inf), 0}, {NormalCDF(inf), 1}, {NormalCDF(nan), nan},
		{NormalQuantile(0), -inf}, {NormalQuantile(1), inf}, {NormalQuantile(2), nan}, {NormalQuantile(nan), nan},
		{Round10(2.0 / 3), 0.6666666667}, {Round10(-123456789012), -123456789000}, {Round10(math.MaxFloat64), math.MaxFloat64},
		{Unit(0), 0x1p-53}, {Unit(math.MaxUint64), 1 - 0x1p-53}, {Sum(nil), 0}, {Mean([]float64{1, 2, 6}), 3},
	} {
		if c[0] != c[1] && (!math.IsNaN(c[0]) || !math.IsNaN(c[1])) {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
}

func TestSumKeepsItsDigits(t *testing.T) {
	tenths := make([]float64, 1_000_000)
	for i := range tenths {
		tenths[i] = 0.1
	}
	if got := Sum(tenths); math.Abs(got-100_000) > 1e-9 {
		t.Errorf("a million tenths sum to %v", got)
	}
}

// The digest is our own output: it guards against change, between versions and between processors.
func TestBitsNeverChange(t *testing.T) {
	digest := fnv.New64a()
	record := func(x float64) { digest.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(x))) }
	s := NewStream(1959, 26)
	for range 20_000 {
		for _, f := range functions {
			record(f.ours(MulAdd(s.Uniform(), f.to-f.from, f.from)))
		}
		for _, d := range samplers {
			record(d.draw(s))
		}
	}
	if got, want := digest.Sum64(), uint64(0x3b3e83dc41771427); got != want {
		t.Errorf("digest %#x, want %#x: recorded runs would no longer repeat", got, want)
	}
}

func BenchmarkFunctions(b *testing.B) {
	for _, f := range functions {
		b.Run(f.name, func(b *testing.B) {
			for x := f.from + 0.7*(f.to-f.from); b.Loop(); {
				f.ours(x)
			}
		})
	}
}

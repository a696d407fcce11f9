package rating

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/domain/seismic"
)

func builtInRules() *rules.Book {
	var held []figure.Rule
	for _, rule := range rules.BuiltIn() {
		held = append(held, figure.Rule{Rule: rule})
	}
	return rules.NewBook(held)
}

func squaresAboutMean(rates []float64) float64 {
	return stat.PopVariance(rates, nil) * float64(len(rates))
}

func TestClassesAreTheBestOfEveryDivision(t *testing.T) {
	for seed := range uint64(200) {
		stream := portable.NewStream(seed, 0)
		rates, sorted := map[string]float64{}, make([]float64, 4+stream.IntN(9))
		for i := range sorted {
			sorted[i] = math.Floor(math.Exp(1 + stream.Normal()))
			rates[fmt.Sprint(i)] = sorted[i]
		}
		slices.Sort(sorted)
		want := math.Inf(1)
		for _, cuts := range combin.Combinations(len(sorted)-1, 2) {
			low, high := cuts[0]+1, cuts[1]+1
			want = min(want, squaresAboutMean(sorted[:low])+squaresAboutMean(sorted[low:high])+squaresAboutMean(sorted[high:]))
		}
		var got float64
		var all []float64
		for _, names := range classify(rates, 3) {
			first := len(all)
			for _, name := range names {
				all = append(all, rates[name])
			}
			got += squaresAboutMean(all[first:])
		}
		if !slices.Equal(all, sorted) || math.Abs(got-want) > 1e-9 {
			t.Errorf("%v: the classes hold %v, with squares of %v where %v is to be had", sorted, all, got, want)
		}
	}
}

// Four distant towns each have their own earthquake, which fells every frail home and no stout one. So a frail home's
// rate is that of its earthquake. Town d insures only stout homes, yet it is the riskiest place.
func TestPoolingKeepsThePremium(t *testing.T) {
	frail, stout := Class{"frail", 0.01, 0.001, 0}, Class{"stout", 10, 0.001, 0}
	study := Study{Rules: builtInRules(), Start: domain.NewDate(2025, 5, 1), Months: 1}
	study.Loadings = Loadings{Recorded: 1, RiskShare: 0.8}
	for i, town := range []struct {
		rate       float64
		class      Class
		sumInsured domain.Yen
	}{{0.001, frail, 3e9}, {0.002, frail, 1e9}, {0.01, frail, 1e9}, {0.05, stout, 1e9}} {
		site := seismic.Site{Latitude: 10 * float64(i), Longitude: 140}
		study.Earthquakes = append(study.Earthquakes, seismic.Scenario{Site: site, Magnitude: 8, Rate: town.rate})
		study.Holdings = append(study.Holdings, Holding{District{Name: "abcd"[i : i+1], Site: site}, town.class, town.sumInsured, 0})
	}
	f, err := study.Run(t.Context(), func(_, _ int) {})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(f.Tariff.Locations, f.Tariff.Constructions); got != "[[a b] [c] [d]] [[stout] [frail]]" {
		t.Errorf("the classes are %s", got)
	}
	// (3 × 0.001 + 0.002) ÷ 4 = 0.00125, and ÷ 0.8 that is 0.0015625.
	want := []PooledRate{{1, 2, 4e9, 0.00125, 0.0015625, 0.001, 0.002}, {2, 2, 1e9, 0.01, 0.0125, 0.01, 0.01}, {3, 1, 1e9, 0, 0, 0, 0}}
	if !slices.Equal(f.Tariff.Rates, want) || *f.Rates[1].Pooled != 0.0015625 {
		t.Errorf("the tariff is %v", f.Tariff.Rates)
	}
}

// One earthquake in 200 years costs 1,000 oku, or 1,100 with a load of a tenth. Under the scheme of fiscal 1976 the government
// bears half of what is above 300, so 400. A year's risk premium is 5.5 oku, of which 2 go to the government and 2.75 back to the insurers.
func TestJERPaysTheGovernmentOutOfWhatItRetains(t *testing.T) {
	study := Study{
		Basis: Basis{Loadings: PaperLoadings()}, Rules: builtInRules(), Start: domain.NewDate(1976, 4, 1), Months: 1,
		Earthquakes: []seismic.Scenario{{Site: epicentre, Magnitude: 8, Rate: 0.005}},
		Holdings:    []Holding{{District{Name: "d", Site: epicentre}, Class{"c", 0.01, 0.001, 0}, 1000 * domain.Oku, 0}},
	}
	study.Unrecorded, study.Recorded = 1, 1
	for retroceded, retained := range map[float64]float64{0.5: 0.75e8, 0.8: -0.9e8} {
		study.Retroceded = retroceded
		f, err := study.Run(t.Context(), func(_, _ int) {})
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range map[figure.Name]float64{"rate.government_premium": 2e8, "rate.retained": retained} {
			got, _ := f.Figures[name].Float64()
			check(t, string(name), got, want, 2)
		}
		if warned := len(f.Warnings) == 1 && f.Warnings[0].Code == "rating.overspent"; warned != (retained < 0) {
			t.Errorf("retroceding %v warns of %v", retroceded, f.Warnings)
		}
	}
}

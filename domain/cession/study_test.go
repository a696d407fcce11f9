package cession_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/internal/property"
)

func tableOf(t interface{ Fatal(...any) }, annual []domain.Yen) *curve.Table {
	var occurrences []curve.Occurrence
	for i, loss := range annual {
		if loss > 0 {
			year := int64(i + 1)
			occurrences = append(occurrences, curve.Occurrence{Year: year, Loss: loss / 4},
				curve.Occurrence{Year: year, Loss: loss - loss/4})
		}
	}
	table, err := curve.New(int64(len(annual)), occurrences)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// bruteForce cedes year by year, ranks what is left, and prices in floating point.
func bruteForce(t *rapid.T, annual []domain.Yen, before curve.Point, spans []cession.Span) (premium, relief float64) {
	ceded := make([]float64, len(annual))
	retained := slices.Clone(annual)
	limit := 0.0
	for _, s := range spans {
		limit += float64(s.To - s.From)
		for i, loss := range annual {
			part := min(max(loss-s.From, 0), s.To-s.From)
			ceded[i], retained[i] = ceded[i]+float64(part), retained[i]-part
		}
	}
	mean, deviation := stat.MeanStdDev(ceded, nil)
	after, _ := tableOf(t, retained).At(curve.AEP, before.Period)
	return (mean + 0.33*deviation + (limit*(0.10-0.02)+mean)/(1-0.13)) / 2, float64(before.TVaR - after.TVaR)
}

func TestStudyEqualsBruteForce(t *testing.T) {
	const width = 1_000_000_000
	property.Check(t, func(t *rapid.T) {
		annual := []domain.Yen{6 * width, 0} // so that every layer is reached
		for range rapid.IntRange(8, 40).Draw(t, "years") {
			annual = append(annual, domain.Yen(max(0, rapid.Int64Range(-4*width, 7*width).Draw(t, "loss"))))
		}
		terms := cession.Defaults()
		terms.From = domain.Yen(rapid.Int64Range(0, 1).Draw(t, "from") * width)
		terms.To = terms.From + 5*width
		terms.Layers = 5
		terms.Pick = 2
		terms.Period = rapid.Int64Range(2, 10).Draw(t, "period")
		r, err := cession.Study(context.Background(), tableOf(t, annual), terms)
		if err != nil {
			t.Fatal(err)
		}
		before, _ := tableOf(t, annual).At(curve.AEP, terms.Period)
		for _, c := range slices.Concat(r.Adjoining, r.Frontier) {
			premium, relief := bruteForce(t, annual, before, c.Spans)
			if math.Abs(premium-float64(c.Premium)) > 3 || relief != float64(c.Relief) {
				t.Fatalf("%+v: want premium %.0f, relief %.0f", c, premium, relief)
			}
		}
		lowest, lowestAdjoining := math.Inf(1), math.Inf(1)
		for _, pair := range combin.Combinations(5, 2) {
			a, b := terms.From+domain.Yen(pair[0])*width, terms.From+domain.Yen(pair[1])*width
			premium, relief := bruteForce(t, annual, before, []cession.Span{{a, a + width}, {b, b + width}})
			lowest = min(lowest, premium/relief)
			if b == a+width {
				lowestAdjoining = min(lowestAdjoining, premium/relief)
			}
		}
		for c, want := range map[*cession.Cover]float64{r.Best: lowestAdjoining, r.BestCombination: lowest} {
			if got := float64(c.Premium) / float64(c.Relief); math.Abs(got/want-1) > 1e-7 {
				t.Fatalf("chose %+v at %v, but %v is to be had", c, got, want)
			}
		}
	})
}

// heavyTail is 50,000 years in which the loss of return period T is 110 billion × (√T − 2).
func heavyTail(t *testing.T) *curve.Table {
	annual := make([]domain.Yen, 50_000)
	for i := range annual {
		annual[i] = domain.Yen(max(0, 110e9*(math.Sqrt(50_000/float64(i+1))-2)))
	}
	return tableOf(t, annual)
}

func study(t *testing.T, table *curve.Table, change func(*cession.Terms)) *cession.Result {
	terms := cession.Defaults()
	change(&terms)
	r, err := cession.Study(context.Background(), table, terms)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestPriceOfRiskIsUShaped(t *testing.T) {
	r := study(t, heavyTail(t), func(*cession.Terms) {})
	if r.Terms.From != 200e9 || r.Terms.To != 5e12 || len(r.Adjoining) != 21 || r.Combinations != 10_626 {
		t.Fatalf("%+v gave %d runs and %d combinations", r.Terms, len(r.Adjoining), r.Combinations)
	}
	// Without the cost of capital, only the expected loss makes low layers dear.
	r = study(t, heavyTail(t), func(terms *cession.Terms) { terms.ReturnOnEquity, terms.Pick = domain.Fraction(3, 100), 2 })
	best := slices.IndexFunc(r.Adjoining, func(c cession.Cover) bool { return c.Spans[0] == r.Best.Spans[0] })
	if best == 0 || best == len(r.Adjoining)-1 {
		t.Fatalf("the best run is at an end: %d", best)
	}
	for i, c := range r.Adjoining[1:] {
		before := r.Adjoining[i]
		if rises := float64(c.Premium)/float64(c.Relief) > float64(before.Premium)/float64(before.Relief); rises != (i >= best) {
			t.Errorf("price goes from %s to %s, with the best at run %d", before.Price, c.Price, best)
		}
	}
}

// In 100 years with one loss of 300, the layer 100 to 200 has mean 1 and deviation
// 10, and takes 100 off the TVaR. In units of 87 million, so that 1 − 13% divides.
func TestWorkedLayer(t *testing.T) {
	const unit = 87_000_000
	annual := make([]domain.Yen, 100)
	annual[0] = 300 * unit
	r := study(t, tableOf(t, annual), func(terms *cession.Terms) {
		terms.From = 100 * unit
		terms.To = 200 * unit
		terms.Layers = 1
		terms.Pick = 1
		terms.BondSpread = domain.Fraction(5, 100)
	})
	const premium = (374_100_000 + 900_000_000) / 2 // (1 + 3.3) and (8 + 1)/0.87 units
	if b := r.Best; b.Premium != premium || b.Relief != 100*unit || b.Price != "7.32" {
		t.Errorf("best: %+v", b)
	}
	if b := r.Bond; b.Price != "5.00" || b.Saving != premium-5*unit || b.BreakEven != "7.32" {
		t.Errorf("bond: %+v", b)
	}
	for i, want := range []domain.Yen{premium + unit/10, premium + 100_000_000, premium - 100_000_000, (374_100_000 + 9*unit*100/85) / 2} {
		if v := r.Sensitivities[i]; v.Best.Premium != want {
			t.Errorf("%s at %v: premium %d, want %d", v.Parameter, v.Value, v.Best.Premium, want)
		}
	}
	if hard := r.Cycles[3].Best.Premium; hard != premium*3/2 {
		t.Errorf("in a market half as dear again: %d", hard)
	}
}

func TestBudgetAndCapBind(t *testing.T) {
	table := heavyTail(t)
	free := study(t, table, func(terms *cession.Terms) { terms.Pick = 2 }).Best
	r := study(t, table, func(terms *cession.Terms) {
		terms.Pick = 2
		terms.Budget, terms.Cap = free.Premium-1, 600e9
	})
	if r.Best.Premium >= free.Premium || r.Best.Spans[0].From <= free.Spans[0].From {
		t.Errorf("a budget under %d chose %+v", free.Premium, r.Best)
	}
	for _, step := range r.Budgets {
		if c := step.Best; c != nil && (c.Premium > step.Bound || c.Limit > 600e9) {
			t.Errorf("a budget of %d chose %+v", step.Bound, c)
		}
	}
	r = study(t, table, func(terms *cession.Terms) { terms.Pick, terms.Cap = 2, 399e9 })
	if r.Best != nil || r.Warnings[0].Code != "cession.none_allowed" || r.Caps[0].Best.Limit != 200e9 {
		t.Errorf("a cap under two layers chose %+v", r.Best)
	}
}

func TestBadTermsAreRefused(t *testing.T) {
	table := tableOf(t, slices.Repeat([]domain.Yen{1000}, 100))
	for code, change := range map[domain.Code]func(*cession.Terms){
		"cession.bad_rate":               func(terms *cession.Terms) { terms.Expenses = domain.Whole(13) },
		"cession.return_below_risk_free": func(terms *cession.Terms) { terms.RiskFree = domain.Fraction(1, 2) },
		"cession.bad_layers":             func(terms *cession.Terms) { terms.Pick = 25 },
		"cession.bad_period":             func(terms *cession.Terms) { terms.Period = 101 },
		"cession.bad_programme":          func(terms *cession.Terms) { terms.From = 500 },
		"cession.out_of_reach":           func(terms *cession.Terms) { terms.From, terms.To = 1000, 2000 },
	} {
		terms := cession.Defaults()
		change(&terms)
		if _, err := cession.Study(context.Background(), table, terms); domain.CodeOf(err) != code {
			t.Errorf("got %v, want %s", err, code)
		}
	}
}

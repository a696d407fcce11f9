package reinsurance_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/internal/property"
)

var windAndFlood = []curve.Segment{{Part: domain.Wind, Line: domain.Fire}, {Part: domain.Flood, Line: domain.Fire}}

// drawCover returns treaties in order of priority, and what each has used. Amounts are small, so that losses often meet a bound.
func drawCover(t *rapid.T) (programme treaties, used yen) {
	often := func(name string, most int) domain.Yen {
		return domain.Yen(max(rapid.IntRange(-most, most).Draw(t, name), 0))
	}
	seldom := func(name string, most int) domain.Yen { return often(name, most) * min(often("has "+name, 1), 1) }
	priority := 1
	for range rapid.IntRange(1, 6).Draw(t, "treaties") {
		priority += rapid.IntRange(0, 1).Draw(t, "later")
		kind := rapid.SampledFrom([]event.TreatyKind{event.QuotaShare, event.CatXL, event.AggregateXL, event.PerRiskXL}).Draw(t, "kind")
		x := treaty(kind, priority, rapid.Int64Range(1, 100).Draw(t, "share"), 0, 0)
		x.Part = rapid.SampledFrom([]domain.Part{0, 0, 0, domain.Wind, domain.Flood}).Draw(t, "part")
		x.Franchise, x.EventLimit = seldom("franchise", 30), seldom("event limit", 30)
		x.AnnualDeductible, x.AnnualLimit = seldom("deductible", 40), seldom("annual limit", 60)
		switch kind {
		case event.PerRiskXL:
			x.RiskLimit, x.ScopeShare = 10, percent(rapid.Int64Range(1, 100).Draw(t, "scope"))
		case event.CatXL:
			x.Attachment = often("attachment", 40)
			x.Limit = 1 + often("limit", 30)
			x.Reinstatements = new(int(often("reinstatements", 2)))
			x.Premium, x.Ceded = often("premium", 20), percent(int64(seldom("ceded", 100)))
			x.ReinstatementRate = percent(50 * int64(min(x.Premium, 1)))
		case event.AggregateXL:
			x.Attachment, x.Limit = often("attachment", 120), often("limit", 50)
		}
		programme, used = append(programme, x), append(used, seldom("used", 80))
	}
	return programme, used
}

// drawYears returns years of events, each of at most so many pieces.
func drawYears(t *rapid.T, pieces int) [][][]curve.Piece {
	piece := rapid.Custom(func(t *rapid.T) curve.Piece {
		return curve.Piece{Segment: rapid.IntRange(0, 1).Draw(t, "segment"), Loss: domain.Yen(rapid.IntRange(0, 90).Draw(t, "loss"))}
	})
	return rapid.SliceOfN(rapid.SliceOfN(rapid.SliceOfN(piece, 1, pieces), 1, 5), 1, 8).Draw(t, "years")
}

// agree checks the table that the treaties leave, and their means, against a function that nets one year in place.
func agree(t *rapid.T, m *reinsurance.Modelled, count int, years [][][]curve.Piece, net func(year [][]curve.Piece, ceded yen)) {
	gross := must(curve.NewDivided(int64(len(years)), windAndFlood, func(yield func(int64, []curve.Piece) bool) {
		for i, year := range years {
			for _, pieces := range year {
				yield(int64(i+1), pieces)
			}
		}
	}))
	means, read := make(yen, count), 0
	for number, got := range must(m.Net(gross)).AllPieces() {
		want := years[number-1]
		net(want, means)
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("year %d is %v, want %v", number, got, want)
		}
		read++
	}
	for i := range means {
		means[i] /= domain.Yen(len(years))
	}
	if got := m.MeansCeded(gross); read != len(years) || !slices.Equal(got, means) {
		t.Fatalf("%d of %d years; means ceded %v, want %v", read, len(years), got, means)
	}
}

func part(share domain.Ratio, amount domain.Yen) domain.Yen {
	num, den := cmp.Or(share, domain.Whole(1)).Terms()
	return amount * domain.Yen(num) / domain.Yen(den)
}

// between returns the part of an amount in a layer. A limit of 0 is none.
func between(amount, attachment domain.Yen, limits ...domain.Yen) domain.Yen {
	amount = max(amount-attachment, 0)
	for _, limit := range limits {
		amount = min(amount, cmp.Or(limit, math.MaxInt64))
	}
	return amount
}

// plainPayment follows the steps of docs/reinsurance.md for one treaty and one event.
func plainPayment(x *event.Treaty, loss domain.Yen, total *domain.Yen) (recovery, premium domain.Yen) {
	ceded, placed := x.Ceded, x.Share
	if x.Kind == event.QuotaShare {
		ceded, placed = x.Share, domain.Whole(1)
	}
	loss = part(ceded, part(x.ScopeShare, loss))
	if loss <= x.Franchise {
		return 0, 0
	}
	inLayer := between(loss, x.Attachment, x.Limit, x.EventLimit)
	deductible := x.AnnualDeductible
	annual := x.AnnualLimit
	switch x.Kind {
	case event.AggregateXL:
		inLayer, deductible = between(loss, 0, x.EventLimit), x.Attachment+x.AnnualDeductible
		annual = between(math.MaxInt64, 0, x.Limit, x.AnnualLimit)
	case event.CatXL:
		annual = between(x.Limit*domain.Yen(1+*x.Reinstatements), 0, x.AnnualLimit)
	}
	before := between(*total, deductible, annual)
	*total += inLayer
	after := between(*total, deductible, annual)
	if x.Premium > 0 {
		price := func(covered domain.Yen) domain.Yen {
			return part(x.ReinstatementRate, x.Premium) * min(covered, max(annual-x.Limit, 0)) / x.Limit
		}
		premium = price(after) - price(before)
	}
	return part(placed, after-before), premium
}

func TestATableOfWholeEventsIsNettedAsTheManualSays(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		programme, used := drawCover(t)
		agree(t, over(programme, windAndFlood, used), len(programme), drawYears(t, 1), func(year [][]curve.Piece, ceded yen) {
			totals := slices.Clone(used)
			for _, pieces := range year {
				var premiums domain.Yen
				net, seen := pieces[0].Loss, pieces[0].Loss
				for i, x := range programme {
					if i > 0 && x.Priority > programme[i-1].Priority {
						seen = net
					}
					if x.Part == 0 || x.Part == windAndFlood[pieces[0].Segment].Part {
						recovery, premium := plainPayment(x, seen, &totals[i])
						ceded[i] += min(recovery, net)
						net, premiums = max(net-recovery, 0), premiums+premium
					}
				}
				pieces[0].Loss = net + premiums
			}
		})
	})
}

func TestATableIsNettedAsItsEventsAreOneByOne(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		programme, used := drawCover(t)
		m := over(programme, windAndFlood, used)
		agree(t, m, len(programme), drawYears(t, rapid.IntRange(1, 2).Draw(t, "pieces")), func(year [][]curve.Piece, ceded yen) {
			single, recoveries := m.NewYear(), make(yen, len(programme))
			for _, pieces := range year {
				single.Event(pieces, recoveries)
				for i, recovery := range recoveries {
					ceded[i] += recovery
				}
			}
		})
	})
}

func TestMeansCededComeExactlyFromRates(t *testing.T) {
	rated := must(curve.Simulate(t.Context(), []curve.RatedEvent{{Rate: 0.01, Loss: 30_000}, {Rate: 0.1, Loss: 10_000}}, 100, 1))
	programme := treaties{treaty(event.QuotaShare, 1, 20, 0, 0), treaty(event.CatXL, 2, 100, 10_000, 9_000)}
	// 0.01 × 6,000 + 0.1 × 2,000, and 0.01 × 10,000.
	if got := over(programme, plainRun, nil).MeansCeded(rated); !slices.Equal(got, yen{260, 100}) {
		t.Errorf("means ceded %v", got)
	}
}

func BenchmarkNineTreatiesOver800000Events(b *testing.B) {
	programme := treaties{
		treaty(event.QuotaShare, 1, 15, 0, 0), treaty(event.QuotaShare, 2, 10, 0, 0), treaty(event.QuotaShare, 3, 2, 0, 0),
		treaty(event.AggregateXL, 5, 80, 10e9, 22e9),
	}
	for i := range domain.Yen(5) {
		layer := treaty(event.CatXL, 4, 90, 10e9<<i, 10e9<<i, 1)
		programme = append(programme, with(layer, terms{Premium: 1e9, ReinstatementRate: percent(100)}))
	}
	random, events := rand.New(rand.NewPCG(1, 2)), make([]curve.Occurrence, 800_000)
	for i := range events {
		events[i] = curve.Occurrence{Year: 1 + random.Int64N(100_000), Loss: domain.Yen(1.2e8 * math.Exp(2*random.NormFloat64()))}
	}
	gross, m := must(curve.New(100_000, events)), over(programme, plainRun, nil)
	for b.Loop() {
		net := must(m.Net(gross))
		net.At(curve.OEP, 70)
		net.At(curve.AEP, 70)
	}
}

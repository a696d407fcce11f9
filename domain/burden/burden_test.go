package burden_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/internal/property"
)

func builtIn() *rules.Book {
	var all []figure.Rule
	for _, rule := range rules.BuiltIn() {
		all = append(all, figure.Rule{Rule: rule})
	}
	return rules.NewBook(all)
}

func yen(t figure.Term) domain.Yen {
	amount, _ := t.Yen()
	return amount
}

func TestSharesAddUpAndNeverFallAsTheLossGrows(t *testing.T) {
	book := builtIn()
	amount := rapid.Map(rapid.Int64Range(0, 20_000_000_000_000), func(n int64) domain.Yen { return domain.Yen(n) })
	share := rapid.Map(rapid.Int64Range(0, 997), func(n int64) domain.Ratio { return domain.Fraction(n, 997) })
	property.Check(t, func(t *rapid.T) {
		day := rapid.SampledFrom(book.History("scheme.limit")).Draw(t, "scheme").From
		basis := rapid.SampledFrom([]event.RetrocessionBasis{event.PerEvent, event.PerYear}).Draw(t, "basis")
		bounds := rapid.SliceOfN(amount, 4, 4).Draw(t, "bounds")
		slices.Sort(bounds)
		var treaty []burden.Retrocession
		for layer := range slices.Chunk(bounds, 2) {
			treaty = append(treaty, burden.Retrocession{Retrocession: &event.Retrocession{
				Effective: day, Basis: basis, From: layer[0], To: layer[1],
				InsurersShare: share.Draw(t, "share"), CompanyShare: new(share.Draw(t, "ours")),
			}})
		}
		earlier := amount.Draw(t, "earlier")
		split := func(claims domain.Yen) []domain.Yen {
			sheet := new(figure.Sheet)
			market := burden.Market{Sheet: sheet, AsOf: day, Rules: book, Entered: items.On(sheet, day, nil), Retrocession: treaty}
			s := market.Share(burden.Loss{Stem: "a", Day: day, Claims: figure.Int(earlier)},
				burden.Loss{Stem: "b", Day: day, Claims: figure.Int(claims)})[1]
			scheme := burden.SchemeOn(book, day)
			parts := []domain.Yen{yen(s.Government), yen(s.Insurers), yen(s.JER), yen(s.Company), yen(s.Private)}
			whole := min(claims, yen(scheme.Limit()))
			if parts[0]+parts[1]+parts[2] != whole || slices.Min(parts) < 0 || parts[3] > parts[1] {
				t.Fatalf("%d is shared as %v", whole, parts)
			}
			var government, private domain.Yen
			for _, layer := range scheme.Layers(s.Payable) {
				government, private = government+layer.Government, private+layer.Private
			}
			if government != parts[0] || private != parts[4] {
				t.Fatalf("the layers come to %d and %d, but the shares are %v", government, private, parts)
			}
			return parts
		}
		claims := amount.Draw(t, "claims")
		smaller, larger := split(claims), split(claims+amount.Draw(t, "more"))
		for i := range smaller {
			if larger[i] < smaller[i]-1 {
				t.Fatalf("a larger loss takes the shares from %v to %v", smaller, larger)
			}
		}
	})
}

func TestGradesGoByTheDayTheContractBegan(t *testing.T) {
	cover, claimed := burden.Cover{Rules: builtIn()}, domain.NewDate(2018, time.June, 18)
	lastOld, firstNew := domain.NewDate(2016, time.December, 31), domain.NewDate(2017, time.January, 1)
	const refused = -1
	for _, c := range []struct {
		grade     domain.Grade
		inception domain.Date
		want      domain.Yen
	}{
		{domain.TotalLoss, lastOld, 1000}, {domain.HalfLoss, lastOld, 500}, {domain.PartialLoss, lastOld, 50},
		{domain.LargeHalfLoss, lastOld, refused}, {domain.SmallHalfLoss, lastOld, refused},
		{domain.TotalLoss, firstNew, 1000}, {domain.LargeHalfLoss, firstNew, 600}, {domain.SmallHalfLoss, firstNew, 300},
		{domain.PartialLoss, firstNew, 50}, {domain.HalfLoss, firstNew, refused},
		{domain.HalfLoss, 0, 500}, {domain.LargeHalfLoss, 0, 600},
		{domain.TotalLoss, domain.NewDate(1976, time.May, 1), 1000}, {domain.PartialLoss, domain.NewDate(1976, time.May, 1), refused},
		{domain.PartialLoss, domain.NewDate(1995, time.December, 31), refused},
		{domain.PartialLoss, domain.NewDate(1996, time.January, 1), 50},
	} {
		got, err := cover.Amount(c.grade, 1000, c.inception, claimed)
		if err != nil {
			got = refused
		}
		if got != c.want {
			t.Errorf("%s on a contract from %q pays %d, want %d (%v)", c.grade, c.inception, got, c.want, err)
		}
	}
}

func TestCoverOutsideTheLegalLimits(t *testing.T) {
	cover := burden.Cover{Rules: builtIn()}
	for _, c := range []struct {
		year      int
		use       string
		sum, fire domain.Yen
		outside   bool
	}{
		{2024, "", 50e6, 0, false}, {2024, "", 50e6 + 1, 0, true},
		{2024, event.UseContents, 10e6, 0, false}, {2024, event.UseContents, 10e6 + 1, 0, true},
		{2024, "", 3e6, 10e6, false}, {2024, "", 3e6 - 1, 10e6, true}, {2024, "", 5e6, 10e6, false}, {2024, "", 5e6 + 1, 10e6, true},
		{2024, "", 50e6, 900e6, false}, {2024, "", 0, 10e6, false},
		{1976, "", 2.4e6, 0, false}, {1976, "", 2.4e6 + 1, 0, true},
		{1976, event.UseContents, 1.5e6 + 1, 0, true}, {1985, "", 99e6, 0, false},
	} {
		e := &event.Exposure{Effective: domain.NewDate(c.year, time.April, 1), Line: domain.HouseholdQuake, SumInsured: c.sum}
		e.Use, e.FireSumInsured = c.use, c.fire
		if cover.Outside(e) != c.outside {
			t.Errorf("%+v: want outside %t", c, c.outside)
		}
	}
}

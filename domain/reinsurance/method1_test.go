package reinsurance_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/internal/property"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type treaties = []*event.Treaty

func treaty(kind event.TreatyKind, priority int, percent int64, limit, attachment domain.Yen, reinstatements ...int) *event.Treaty {
	t := &event.Treaty{
		Treaty: fmt.Sprint(kind, priority, percent, limit, attachment), Inception: 1, Expiry: 365, Kind: kind,
		Priority: priority, Share: domain.Fraction(percent, 100), Limit: limit, Attachment: attachment,
	}
	if len(reinstatements) > 0 {
		t.Reinstatements = &reinstatements[0]
	}
	return t
}

// twice returns a table of two years that each have the given losses.
func twice(losses []domain.Yen) *curve.Table {
	var occurrences []curve.Occurrence
	for _, loss := range losses {
		occurrences = append(occurrences, curve.Occurrence{Year: 1, Loss: loss}, curve.Occurrence{Year: 2, Loss: loss})
	}
	return must(curve.New(2, occurrences))
}

func lastYear(table *curve.Table) (last []domain.Yen) {
	for _, losses := range table.All() {
		last = slices.Clone(losses)
	}
	return last
}

func TestNetOfWorkedYears(t *testing.T) {
	type yen = []domain.Yen
	for name, c := range map[string]struct {
		treaties   treaties
		gross, net yen
	}{
		"stacked layers see the same loss": {treaties{treaty(event.CatXL, 1, 100, 100, 50), treaty(event.CatXL, 1, 100, 100, 150)},
			yen{300}, yen{100}},
		"the lower priority inures": {treaties{treaty(event.CatXL, 2, 100, 100, 100), treaty(event.QuotaShare, 1, 50, 0, 0)},
			yen{300}, yen{100}},
		"one reinstatement, before share": {treaties{treaty(event.CatXL, 1, 50, 100, 50, 1)},
			yen{200, 110, 200, 200}, yen{150, 80, 180, 200}},
		"no reinstatement":         {treaties{treaty(event.CatXL, 1, 100, 100, 50, 0)}, yen{200, 200}, yen{100, 200}},
		"unlimited reinstatements": {treaties{treaty(event.CatXL, 1, 100, 100, 50)}, yen{200, 200, 200}, yen{100, 100, 100}},
		"aggregate on the running total": {treaties{treaty(event.AggregateXL, 1, 100, 100, 150)},
			yen{100, 100, 100, 100}, yen{100, 50, 50, 100}},
		"the company keeps the odd yen": {treaties{treaty(event.QuotaShare, 1, 33, 0, 0)},
			yen{9_000_000_000_000_010}, yen{6_030_000_000_000_007}},
	} {
		if got := lastYear(must(must(reinsurance.New(c.treaties)).Net(twice(c.gross)))); !slices.Equal(got, c.net) {
			t.Errorf("%s: net %d, want %d", name, got, c.net)
		}
	}
}

func TestNetAndCededMakeGross(t *testing.T) {
	amount := rapid.Custom(func(t *rapid.T) domain.Yen { return domain.Yen(rapid.IntRange(0, 12).Draw(t, "amount") * 25) })
	anyTreaty := rapid.Custom(func(t *rapid.T) *event.Treaty {
		priority, percent := rapid.IntRange(1, 2).Draw(t, "priority"), rapid.SampledFrom([]int64{30, 60, 100}).Draw(t, "share")
		return rapid.SampledFrom(treaties{
			treaty(event.QuotaShare, priority, percent, 0, 0),
			treaty(event.CatXL, priority, percent, 25+amount.Draw(t, "limit"), amount.Draw(t, "attachment"), 1),
			treaty(event.AggregateXL, priority, percent, amount.Draw(t, "limit"), amount.Draw(t, "attachment")),
		}).Draw(t, "treaty")
	})
	property.Check(t, func(t *rapid.T) {
		all, gross := rapid.SliceOfN(anyTreaty, 1, 4).Draw(t, "treaties"), rapid.SliceOfN(amount, 1, 6).Draw(t, "losses")
		programme, err := reinsurance.New(all)
		if domain.CodeOf(err) == "reinsurance.cedes_too_much" {
			return
		}
		total := lastYear(must(programme.Net(twice(gross)))) // which refuses a negative net loss
		for i := range all {
			for j, ceded := range lastYear(must(programme.Ceded(twice(gross), i))) {
				total[j] += ceded
			}
		}
		if !slices.Equal(total, gross) {
			t.Fatalf("net and ceded make %d, not %d", total, gross)
		}
	})
}

func TestEventRatesStayExactWithoutAnnualTerms(t *testing.T) {
	gross := must(curve.Simulate(context.Background(), []curve.RatedEvent{{Rate: 0.02, Loss: 30_000}}, 10, 1))
	net := must(must(reinsurance.New(treaties{treaty(event.CatXL, 1, 100, 10_000, 5000)})).Net(gross))
	if p, _ := net.At(curve.OEP, 70); p.Loss != 20_000 || net.Mean() != 400 {
		t.Errorf("70-year loss %d, mean %d", p.Loss, net.Mean())
	}
}

func TestCheck(t *testing.T) {
	with := func(t *event.Treaty, change func(*event.Treaty)) *event.Treaty {
		change(t)
		return t
	}
	quota := func(percent int64) *event.Treaty { return treaty(event.QuotaShare, 1, percent, 0, 0) }
	covering := func(p domain.Peril) func(*event.Treaty) {
		return func(t *event.Treaty) { t.Perils = t.Perils.With(p) }
	}
	for i, c := range []struct {
		treaties treaties
		want     domain.Code
	}{
		{treaties{quota(60), quota(40)}, ""},
		{treaties{quota(60), quota(41)}, "reinsurance.cedes_too_much"},
		{treaties{with(quota(60), covering(domain.Snow)), with(quota(41), covering(domain.Earthquake))}, ""},
		{treaties{quota(50), treaty(event.CatXL, 1, 100, 100, 100)}, ""},
		{treaties{quota(50), treaty(event.CatXL, 1, 100, 101, 100)}, "reinsurance.cedes_too_much"},
		{treaties{treaty(event.AggregateXL, 1, 100, 100, 50), treaty(event.AggregateXL, 1, 100, 0, 150)}, ""},
		{treaties{treaty(event.AggregateXL, 1, 100, 100, 500), treaty(event.CatXL, 1, 100, 100, 50)}, "reinsurance.cedes_too_much"},
		{treaties{quota(60), with(quota(60), func(t *event.Treaty) { t.Inception, t.Expiry = 365, 730 })}, ""},
		{treaties{quota(10), with(quota(10), func(t *event.Treaty) { t.Inception = 2 })}, "reinsurance.overlaps_itself"},
		{treaties{quota(3000)}, "reinsurance.bad_share"},
		{treaties{treaty(event.QuotaShare, 1, 30, 100, 0)}, "reinsurance.bounded_quota_share"},
		{treaties{treaty(event.CatXL, 1, 100, 0, 50, 1)}, "reinsurance.nothing_to_reinstate"},
		{treaties{treaty(event.AggregateXL, 1, 100, 10, 50, 1)}, "reinsurance.reinstated_aggregate"},
		{treaties{with(quota(10), func(t *event.Treaty) { t.Inception = 366 })}, "reinsurance.expires_first"},
	} {
		problems := reinsurance.Check(c.treaties)
		if c.want == "" && len(problems) > 0 || c.want != "" && (len(problems) != 1 || problems[0].Message.Code != c.want) {
			t.Errorf("case %d: got %v, want %q", i, problems, c.want)
		}
	}
}

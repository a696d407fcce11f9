package projections

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/internal/property"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

func TestKeptLotsFollowTheBooks(t *testing.T) {
	const day, small = domain.Date(739_000), 100
	d := newTestLog(t)
	perRisk := func(attachment domain.Yen) *event.Treaty {
		terms := event.TreatyTerms{RiskAttachment: attachment}
		return &event.Treaty{Treaty: "R", Inception: day, Expiry: day, Kind: event.PerRiskXL, Share: domain.Whole(1), TreatyTerms: terms}
	}
	payment := func(id int, amount domain.Yen) event.Event {
		return &event.Claim{Effective: day, Claim: fmt.Sprint(id), Line: domain.Fire, Kind: event.Payment, Amount: amount}
	}
	claims := []event.Event{payment(-1, 150)}
	for id := range small {
		claims = append(claims, payment(id, 10))
	}
	p := Fresh(d.log)
	defer p.Close()
	cedes := func(commit int, gross, want domain.Yen) {
		t.Helper()
		v := must(p.View(t.Context(), d.heads[len(d.heads)-1-commit]))(t)
		class := reinsurance.Class{Line: domain.Fire}
		totals := map[reinsurance.Class]reinsurance.Total{class: {Amounts: reinsurance.Amounts{Paid: gross + 10*small}}}
		if got := must(v.Reinsured())(t).Cede(day, totals, false).ByClass[class].Paid; got != want {
			t.Errorf("%d is ceded, want %d", got, want)
		}
	}
	d.commit(claims...)
	d.commit(perRisk(100))
	cedes(0, 150, 50)
	cedes(0, 150, 50) // from the lots that were kept
	d.commit(payment(0, 200))
	cedes(0, 350, 50+110)
	d.commit(perRisk(5))
	cedes(0, 350, 350+10*small-5*(small+1))
	cedes(2, 150, 50)

	fresh := Fresh(d.log)
	defer fresh.Close()
	must(p.Compare(t.Context(), fresh))(t)
	kept := []byte(must(kv.Get(p.state, state.LotsBucket, lotsKey))(t))
	kept[len(kept)-3] ^= 4
	if err := p.state.Put(kv.Pair{Bucket: state.LotsBucket, Key: lotsKey, Value: string(kept)}); err != nil {
		t.Fatal(err)
	}
	if _, err := p.Compare(t.Context(), fresh); err == nil {
		t.Error("altered lots passed")
	}
}

// randomClaims commits random rows under treaties that need each claim's size, and in half of the cases its policy too.
func randomClaims(t *rapid.T, d *testLog, each func()) {
	treaty := func(kind event.TreatyKind, priority int, terms event.TreatyTerms) *event.Treaty {
		return &event.Treaty{
			Treaty: string(kind), Inception: firstDay + 10, Expiry: firstDay + 50, Kind: kind, Priority: priority,
			Share: domain.Fraction(1, 3), TreatyTerms: terms,
		}
	}
	d.commit(&event.Disaster{Disaster: "TY-1", Peril: domain.WindFlood, OccurredAt: (firstDay + 20).Time()})
	d.commit(treaty(event.PerRiskXL, 2, event.TreatyTerms{RiskAttachment: 150}), treaty(event.QuotaShare, 3, event.TreatyTerms{}))
	if rapid.Bool().Draw(t, "surplus") {
		d.commit(treaty(event.Surplus, 1, event.TreatyTerms{Retention: 1000}))
	}
	for range rapid.IntRange(1, 8).Draw(t, "commits") {
		events := anyCommit(t, d)
		for _, e := range events {
			if c, ok := e.(*event.Claim); ok {
				c.Claim, c.Policy = oneOf(t, "claim", "C1", "C2", "C3", "C4"), oneOf(t, "policy", "", "P1", "P2")
			}
		}
		d.commit(events...)
		each()
	}
}

func TestRevisedLotsAreThoseOfAWholeSorting(outer *testing.T) {
	property.Check(outer, func(t *rapid.T) {
		d := newTestLog(outer)
		p := Fresh(d.log)
		defer p.Close()
		randomClaims(t, d, func() {
			v := must(p.View(outer.Context(), d.head()))(t)
			terms := must(v.outward())(t)
			got, want := must(v.lots(terms))(t), must(v.allRows().sort(terms.Actual))(t)
			if string(codec.AppendLots(nil, got)) != string(codec.AppendLots(nil, want)) {
				t.Fatalf("got %v\nwant %v", got, want)
			}
		})
	})
}

// A third of 100 and of 200, each cut to whole yen, is 99. Of both together it is 100.
func TestAClaimThatGrowsLaterMovesNoEarlierCession(t *testing.T) {
	d, class := newTestLog(t), reinsurance.Class{Line: domain.Fire}
	p := Fresh(d.log)
	defer p.Close()
	payment := func(id string, on domain.Date, amount domain.Yen) event.Event {
		return &event.Claim{Effective: on, Claim: id, Line: domain.Fire, Kind: event.Payment, Amount: amount}
	}
	quota := event.Treaty{Treaty: "Q", Inception: firstDay, Expiry: firstDay + 99, Kind: event.QuotaShare, Priority: 2}
	quota.Share = domain.Fraction(1, 3)
	perRisk := event.Treaty{Treaty: "R", Inception: firstDay, Expiry: firstDay + 99, Kind: event.PerRiskXL, Share: domain.Whole(1)}
	perRisk.RiskAttachment = 1000
	d.commit(&quota, &perRisk, payment("A", firstDay, 100), payment("B", firstDay, 200))
	d.commit(payment("A", firstDay+30, 5000))
	for _, head := range d.heads[1:] {
		totals := map[reinsurance.Class]reinsurance.Total{class: {Amounts: reinsurance.Amounts{Paid: 300}}}
		ceded := must(must(p.View(t.Context(), head))(t).Reinsured())(t).Cede(firstDay, totals, false)
		if got := ceded.ByClass[class].Paid; got != 100 {
			t.Errorf("as known at %d, %d is ceded, want 100", head.Size, got)
		}
	}
}

package projections

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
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

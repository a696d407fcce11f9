package reinsurance_test

import (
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

type (
	claim   = reinsurance.Claim
	insured = reinsurance.Insured
	scope   = event.TreatyScope
	risks   = []event.ScopedRisks
)

// loss is a claim with an amount paid, and perhaps one outstanding.
type loss struct {
	claim
	paid, outstanding domain.Yen
}

// storms are disasters of wind and flood: "1" on day 10, "2" on day 20, and so on.
func storms() (all []*event.Disaster) {
	for i := range domain.Date(80) {
		all = append(all, &event.Disaster{Disaster: fmt.Sprint(int(i + 1)), Peril: domain.WindFlood, OccurredAt: (10 * (i + 1)).Time()})
	}
	return all
}

// cede sorts the losses as the books do. If apart, it keeps each out of the pools.
func cede(programme treaties, disasters []*event.Disaster, losses []loss, apart bool) *reinsurance.Ceded {
	const today = 900
	actual := must(reinsurance.NewActual(programme, disasters))
	sorter, totals := actual.NewSorter(), map[reinsurance.Class]reinsurance.Total{}
	for i, l := range losses {
		if l.Line == 0 {
			l.Line = domain.Fire
		}
		size := l.paid + l.outstanding
		for n, other := range losses {
			if n != i && l.Policy != "" && other.Policy == l.Policy && other.Disaster == l.Disaster {
				size += other.paid + other.outstanding
			}
		}
		if apart {
			size = domain.MaxAmount
		}
		amounts := reinsurance.Amounts{Paid: l.paid, Outstanding: l.outstanding}
		sorter.Add(fmt.Sprint("C", i), &l.claim, size, []reinsurance.Move{{Date: today, Amounts: amounts}})
		class := reinsurance.Class{Disaster: l.Disaster, Line: l.Line}
		total := totals[class]
		total.Add(amounts)
		totals[class] = total
	}
	return actual.Claims(reinsurance.Lots(sorter)).Cede(today, totals, false)
}

func byTreaty(ceded *reinsurance.Ceded, count int) []reinsurance.Share {
	shares := make([]reinsurance.Share, count)
	for _, c := range ceded.Cessions {
		shares[c.Treaty].Add(c.Share)
	}
	return shares
}

func on(disaster, policy, location string, paid domain.Yen) loss {
	return loss{claim: claim{Disaster: disaster, Occurred: 5, Policy: policy, Location: location}, paid: paid}
}

func (l loss) of(facts insured) loss {
	l.Insured = facts
	return l
}

func dated(t *event.Treaty, inception, expiry domain.Date) *event.Treaty {
	t.Inception, t.Expiry = inception, expiry
	return t
}

func TestActualClaimsOnWorkedCases(t *testing.T) {
	perRisk := func(more terms, reinstatements ...int) *event.Treaty {
		more.RiskAttachment, more.RiskLimit = 100, 200
		return with(treaty(event.PerRiskXL, 2, 100, 0, 0, reinstatements...), more)
	}
	half := func(more terms) *event.Treaty { return with(treaty(event.QuotaShare, 1, 50, 0, 0), more) }
	fac := with(treaty(event.Facultative, 1, 40, 0, 0), terms{Scope: &scope{Risks: risks{{Policy: "A", Location: "1"}}}})
	twoSites := []loss{on("1", "A", "1", 150), on("1", "A", "2", 90), on("1", "A", "1", 100), on("1", "B", "", 500)}
	for name, c := range map[string]struct {
		treaties treaties
		losses   []loss
		paid     yen
		untold   int
	}{
		"claims on one location are one risk": {treaties{perRisk(terms{})}, twoSites, yen{150 + 0 + 200}, 0},
		"a policy may be the risk":            {treaties{perRisk(terms{RiskLevel: event.EachPolicy})}, twoSites, yen{200 + 200}, 0},
		"an event limit caps all the risks":   {treaties{perRisk(terms{EventLimit: 300})}, twoSites, yen{300}, 0},
		"facultative cover inures":            {treaties{fac, perRisk(terms{})}, twoSites, yen{100, 50 + 200}, 0},
		"a claim with no location may or may not be on the one covered": {
			treaties{fac}, []loss{on("1", "A", "", 100)}, yen{0}, 1},
		"each ordinary claim is an event": {
			treaties{half(terms{EventLimit: 60})},
			[]loss{on("", "A", "", 100), on("", "A", "", 100), on("", "", "", 200)}, yen{50 + 50 + 60}, 0},
		"ordinary claims use up a per-risk limit": {
			treaties{perRisk(terms{}, 0)}, []loss{on("", "A", "", 250), on("", "B", "", 250)}, yen{200}, 0},
		"a catastrophe layer sees only disasters": {
			treaties{treaty(event.CatXL, 1, 100, 100, 50)},
			[]loss{on("", "", "", 500), on("1", "", "", 40), on("1", "", "", 40)}, yen{30}, 0},
		"a surplus takes the sum insured above its retention, up to its capacity": {
			treaties{with(treaty(event.Surplus, 1, 100, 0, 0), terms{Retention: 200, Capacity: 600})},
			[]loss{
				on("1", "A", "", 100).of(insured{SumInsured: 200}), on("1", "B", "", 100).of(insured{SumInsured: 500}),
				on("1", "C", "", 100).of(insured{SumInsured: 2000}), on("1", "unknown", "", 100),
			}, yen{0 + 60 + 30}, 1},
		"a renewal takes the day that they share": {
			treaties{dated(half(terms{}), 1, 10), dated(half(terms{}), 10, 375)},
			[]loss{on("1", "", "", 100), on("", "", "", 10)}, yen{5, 50}, 0},
		"risks attaching go by the policy's inception": {
			treaties{dated(half(terms{RisksAttaching: true}), 100, 464)},
			[]loss{
				on("20", "A", "", 100).of(insured{Inception: 99}), on("50", "B", "", 1000).of(insured{Inception: 464}),
				on("20", "C", "", 10),
			},
			yen{500}, 1},
		"a treaty of two years has fresh cover in each": {
			treaties{dated(treaty(event.CatXL, 1, 100, 100, 0, 0), 1, 730)},
			[]loss{on("1", "", "", 70), on("2", "", "", 70), on("40", "", "", 70)}, yen{100 + 70}, 0},
		"an area is the risk's": {
			treaties{half(terms{Scope: &scope{Areas: []domain.Prefecture{40}}})},
			[]loss{
				on("1", "A", "", 100).of(insured{Prefecture: 40}), on("1", "B", "", 1000).of(insured{Prefecture: 13}),
				on("1", "C", "", 10),
			},
			yen{50}, 1},
		"a flood treaty does not pay for a storm that may be wind": {
			treaties{half(terms{Part: domain.Flood})}, []loss{on("1", "", "", 100)}, yen{0}, 1},
		"household earthquake claims go to JER": {
			treaties{half(terms{})}, []loss{{claim{Occurred: 5, Line: domain.HouseholdQuake}, 100, 0}}, yen{0}, 0},
	} {
		ceded := cede(c.treaties, storms(), c.losses, false)
		var paid yen
		for _, share := range byTreaty(ceded, len(c.treaties)) {
			paid = append(paid, share.Paid)
		}
		if !slices.Equal(paid, c.paid) || len(ceded.Untold) != c.untold {
			t.Errorf("%s: paid %v, want %v; untold %v", name, paid, c.paid, ceded.Untold)
		}
	}
}

func TestALimitIsSharedAcrossPerils(t *testing.T) {
	disasters := storms()
	disasters[0].Peril = domain.Earthquake
	layer := with(treaty(event.CatXL, 1, 50, 100, 50, 1), terms{Premium: 10, ReinstatementRate: percent(100)})
	losses := []loss{{claim{Disaster: "1"}, 80, 120}, {claim{Disaster: "2"}, 0, 110}}
	ceded := cede(treaties{layer}, disasters, losses, false)
	// The earthquake has 30 paid in the layer, and 100 incurred. The storm has 60 incurred, which cannot be reinstated.
	want := reinsurance.Share{Part: reinsurance.Part{Paid: 15, Incurred: 80}, Premium: 10}
	if left, _ := reinsurance.CoverLeft(layer, ceded.Used(0, 1)); byTreaty(ceded, 1)[0] != want || left != 40 {
		t.Errorf("ceded %+v, with %d left", byTreaty(ceded, 1), left)
	}
}

func drawProgramme(t *rapid.T, kinds ...event.TreatyKind) (programme treaties) {
	amount := func(name string) domain.Yen {
		return domain.Yen(rapid.SampledFrom([]int{0, 0, 50, 300, 1000}).Draw(t, name)) * 1000
	}
	for i := range rapid.IntRange(1, 5).Draw(t, "treaties") {
		kind, priority := rapid.SampledFrom(kinds).Draw(t, "kind"), rapid.IntRange(1, 3).Draw(t, "priority")
		x := treaty(kind, priority, rapid.Int64Range(1, 100).Draw(t, "share"), 0, 0)
		x.Treaty = fmt.Sprint("T", i)
		x.EventLimit, x.AnnualDeductible = amount("event limit"), amount("annual deductible")
		x.Franchise, x.AnnualLimit = amount("franchise"), amount("annual limit")
		if x.Kind.IsCatastrophe() {
			x.Attachment, x.Limit = amount("attachment"), amount("limit")
		} else if x.Kind != event.QuotaShare {
			x.RiskAttachment, x.RiskLimit = amount("risk attachment"), amount("risk limit")
		}
		if x.Kind == event.CatXL && x.Limit > 0 {
			x.Reinstatements = new(rapid.IntRange(0, 2).Draw(t, "reinstatements"))
			x.Premium, x.ReinstatementRate = 7000, percent(100)
		}
		if x.Kind == event.Facultative {
			x.Scope = &scope{Risks: risks{{Policy: "A"}}}
		} else if rapid.Bool().Draw(t, "fire only") {
			x.Scope = &scope{Lines: []domain.Line{domain.Fire}}
		}
		programme = append(programme, x)
	}
	return programme
}

func drawLosses(t *rapid.T, disasters ...string) (losses []loss) {
	for range rapid.IntRange(1, 12).Draw(t, "claims") {
		amount := domain.Yen(rapid.IntRange(1, 600_000).Draw(t, "paid"))
		policy := rapid.SampledFrom([]string{"", "A", "B", "C"}).Draw(t, "policy")
		l := on(rapid.SampledFrom(disasters).Draw(t, "disaster"), policy, "", amount)
		l.Line = rapid.SampledFrom([]domain.Line{domain.Fire, domain.Motor}).Draw(t, "line")
		losses = append(losses, l)
	}
	return losses
}

var allKinds = []event.TreatyKind{event.QuotaShare, event.Surplus, event.PerRiskXL, event.Facultative, event.CatXL, event.AggregateXL}

func TestNetAndCededMakeUpGrossWithinTheTerms(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		programme, losses := drawProgramme(t, allKinds...), drawLosses(t, "", "1", "2", "3")
		ceded := cede(programme, storms(), losses, false)
		gross := map[reinsurance.Class]domain.Yen{}
		for _, l := range losses {
			gross[reinsurance.Class{Disaster: l.Disaster, Line: l.Line}] += l.paid
		}
		var offClaims, byTreaties domain.Yen
		for class, share := range ceded.ByClass {
			offClaims += share.Paid
			if share.Paid < 0 || share.Paid > gross[class] || share.Incurred != share.Paid {
				t.Fatalf("%+v is ceded of %d", share, gross[class])
			}
		}
		atMost := func(what string, paid, limit domain.Yen) {
			if limit > 0 && paid > limit {
				t.Fatalf("%d is paid, beyond the %s of %d", paid, what, limit)
			}
		}
		for _, c := range ceded.Cessions {
			byTreaties += c.Paid
			atMost("loss in scope", c.Paid+1, c.Subject.Paid+1)
			if x := programme[c.Treaty]; c.Disaster != "" {
				atMost("event limit", c.Paid, x.EventLimit)
				atMost("limit", c.Paid, x.Limit)
			}
		}
		for i, share := range byTreaty(ceded, len(programme)) {
			x := programme[i]
			atMost("annual limit", share.Paid, x.AnnualLimit)
			if x.Reinstatements != nil {
				atMost("reinstated limit", share.Paid, x.Limit*domain.Yen(1+*x.Reinstatements))
				atMost("premium for every reinstatement", share.Premium+1, x.Premium*domain.Yen(*x.Reinstatements)+1)
			}
		}
		if offClaims != byTreaties {
			t.Fatalf("%d came off the claims, but the treaties paid %d", offClaims, byTreaties)
		}
	})
}

func TestPoolingSmallClaimsChangesOnlyRounding(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		programme, losses := drawProgramme(t, allKinds...), drawLosses(t, "", "1", "2")
		for i, x := range programme {
			// Pools of ordinary claims have no order of their own, and peers may be cut short on one claim and not on a pool.
			x.Priority, x.AnnualDeductible = i, 0
			x.AnnualLimit = 0
		}
		pooled, apart := cede(programme, storms(), losses, false), cede(programme, storms(), losses, true)
		for i, share := range byTreaty(pooled, len(programme)) {
			if want := byTreaty(apart, len(programme))[i].Paid; (share.Paid - want).Abs() > domain.Yen(len(losses)*len(programme)) {
				t.Fatalf("treaty %d pays %d of pools, and %d of single claims", i, share.Paid, want)
			}
		}
	})
}

func TestTheSameLossesCedeTheSameModelledOrActual(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		programme, losses := drawProgramme(t, event.QuotaShare, event.CatXL, event.AggregateXL), drawLosses(t, "1", "2", "3", "4")
		year := over(programme, []curve.Segment{{Line: domain.Fire}, {Line: domain.Motor}}, nil).NewYear()
		modelled, ceded := make(yen, len(programme)), make(yen, len(programme))
		for _, disaster := range []string{"1", "2", "3", "4"} {
			pieces := []curve.Piece{{Segment: 0}, {Segment: 1}}
			for _, l := range losses {
				if l.Disaster == disaster {
					pieces[slices.Index([]domain.Line{domain.Fire, domain.Motor}, l.Line)].Loss += l.paid
				}
			}
			kept := pieces[0].Loss + pieces[1].Loss
			kept += year.Event(pieces, ceded)
			for i, amount := range ceded {
				modelled[i], kept = modelled[i]+amount, kept-amount
			}
			if net := pieces[0].Loss + pieces[1].Loss; net != kept {
				t.Fatalf("the pieces' net is %d, but gross − ceded + premium is %d", net, kept)
			}
		}
		for i, share := range byTreaty(cede(programme, storms(), losses, false), len(programme)) {
			// A yen can fall to either line each time that a recovery is shared between them.
			if (share.Paid - modelled[i]).Abs() > domain.Yen(4*len(programme)) {
				t.Fatalf("treaty %d pays %d of the claims, and %d of the modelled year", i, share.Paid, modelled[i])
			}
		}
	})
}

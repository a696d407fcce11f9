package results_test

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func onLines(t *event.Treaty, lines ...domain.Line) *event.Treaty {
	t.Scope = &event.TreatyScope{Lines: lines}
	return t
}

// fromAprilToApril names a treaty by its year, and ends it on the day on which the next begins.
func fromAprilToApril(name string, t *event.Treaty) *event.Treaty {
	t.Treaty, t.Expiry = name, t.Expiry+1
	return t
}

func TestARenewalUnderANewNameHasTheDayThatItShares(t *testing.T) {
	c := insurer(t)
	c.add(fromAprilToApril("QS 2024", quotaShare("30%", 2024, 2024)), fromAprilToApril("QS 2025", quotaShare("20%", 2025, 2025)))
	c.claim("2025-04-01", "C-1", domain.Fire, event.Payment, 1000, "")
	c.at("2025-03-31").is("limit70.net=72.8e9") // 80% of 91
	c.at("2025-06-30").is("claims.ceded_paid=200")

	// The old layer would pay 20 below the new one, which pays 51.
	raised := insurer(t)
	raised.add(fromAprilToApril("XL 2024", layer("", 2024, 20, 10)), fromAprilToApril("XL 2025", layer("", 2025, 60, 40)))
	raised.at("2025-03-31").is("limit70.net=40e9")
}

func TestATreatyOnAnotherLineIsNoRenewal(t *testing.T) {
	c := insurer(t)
	motor := onLines(quotaShare("50%", 2025, 2025), domain.Motor)
	motor.Treaty = "Motor"
	c.add(onLines(quotaShare("30%", 2024, 2024), domain.Fire), motor)
	c.at("2025-03-31").is("limit70.net=63.7e9").warns("renewal_assumed")
}

func TestTreatiesThatRecoverOneYenTwiceAreFound(t *testing.T) {
	xl := func(name, share string) *event.Treaty {
		t := layer(name, 2025, 30, 40)
		t.Priority, t.Share = 1, number(share)
		return t
	}
	capped := func(name string) *event.Treaty {
		t := quotaShare("60%", 2025, 2025)
		t.Treaty, t.EventLimit = name, 100*billion
		return t
	}
	aggregate := func(eventLimit domain.Yen) *event.Treaty {
		t := xl("Aggregate", "100%")
		t.Kind, t.Reinstatements = event.AggregateXL, nil
		t.Attachment, t.EventLimit = 60*billion, eventLimit*billion
		return t
	}
	half := func(name string, line domain.Line) *event.Treaty { return onLines(xl(name, "50%"), line) }
	type programme []*event.Treaty
	const sound = "!layers_overlap !same_priority"
	for name, test := range map[string]struct {
		treaties programme
		want     string
	}{
		"two layers on one line":    {programme{onLines(xl("A", "100%"), domain.Fire), half("B", domain.Fire)}, "layers_overlap"},
		"a layer on each line":      {programme{onLines(xl("A", "100%"), domain.Fire), onLines(xl("B", "100%"), domain.Motor)}, sound},
		"three halves":              {programme{xl("A", "50%"), xl("B", "50%"), xl("C", "50%")}, "layers_overlap"},
		"two halves of each line":   {programme{xl("A", "50%"), half("B", domain.Fire), half("C", domain.Motor)}, sound},
		"quota shares of 120%":      {programme{capped("A"), capped("B")}, "layers_overlap"},
		"a line's share and layer":  {programme{onLines(quotaShare("30%", 2025, 2025), domain.Fire), xl("A", "100%")}, "same_priority"},
		"a layer and an aggregate":  {programme{xl("A", "100%"), aggregate(0)}, "same_priority"},
		"an aggregate of retention": {programme{xl("A", "100%"), aggregate(40)}, sound},
	} {
		t.Run(name, func(t *testing.T) {
			c := insurer(t)
			for _, treaty := range test.treaties {
				c.add(treaty)
			}
			c.at("2025-03-31").warns(test.want)
		})
	}
}

func TestAnEstimateThatALayerCannotPlaceIsFound(t *testing.T) {
	c := insurer(t)
	xl := layer("XL", 2024, 70, 10)
	xl.Scope = &event.TreatyScope{Areas: []domain.Prefecture{13}}
	c.add(xl, &event.Estimate{Effective: date("2024-09-30"), Disaster: "TY", Line: domain.Fire, Amount: 80 * billion})
	c.typhoon("TY", "2024-09-04")
	c.at("2024-12-31").is("treaty.XL.cover_left=140e9").warns("claims_untold")
	c.add(&event.Disaster{Disaster: "TY", Peril: domain.WindFlood, OccurredAt: date("2024-09-04").Time(), Areas: []domain.Prefecture{13}})
	c.at("2024-12-31").is("treaty.XL.cover_left=70e9").warns("!claims_untold")
}

func TestATreatyKnownOnlyByItsScopeShareCedesNoClaim(t *testing.T) {
	c := insurer(t)
	share := quotaShare("50%", 2024, 2024)
	share.ScopeShare = number("10%")
	c.add(share)
	c.claim("2024-06-01", "C-1", domain.Fire, event.Payment, 1000, "")
	c.at("2024-12-31").is("limit70.net=86.45e9 claims.net_paid=1000").warns("claims_untold") // 91 less half of a tenth
}

func TestTheLossInScopeIsExplainedByTheTreatiesBefore(t *testing.T) {
	c := insurer(t)
	c.add(quotaShare("30%", 2024, 2024), layer("Low", 2024, 10, 10), layer("High", 2024, 50, 20))
	c.typhoon("TY", "2024-09-04")
	c.claim("2024-11-30", "C-1", domain.Fire, event.Payment, 60*billion, "TY")
	subject, _ := c.at("2024-12-31").is("cession.High/TY.subject=42e9").Figure("cession.High/TY.subject")
	if !slices.Contains(subject.Uses, "cession.QS/TY.incurred") || slices.Contains(subject.Uses, "cession.Low/TY.incurred") {
		t.Errorf("the formula is %s", subject.Formula)
	}
}

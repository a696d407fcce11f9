package event

import (
	"testing"

	"github.com/isewan/isewan/domain"
)

func TestEveryEventDescribesItself(t *testing.T) {
	for _, eventType := range Types() {
		e, _ := New(eventType)
		described := Describe(e)
		if described.Summary.Code == "" {
			t.Errorf("%s has no summary", eventType)
		}
		if _, isRow := e.(Row); isRow && (!described.Input || described.Statement.Code == "explain.event.other") {
			t.Errorf("%s is a row, so diff must see it and explain must word it", eventType)
		}
	}
}

func TestATreatyGivesItsDatesAndAnEndlessCopy(t *testing.T) {
	inception, expiry := domain.NewDate(2024, 4, 1), domain.NewDate(2025, 3, 31)
	treaty := &Treaty{Treaty: "Fire  QS", Inception: inception, Expiry: expiry, Kind: QuotaShare, Share: domain.Fraction(1, 4)}
	described := Describe(treaty)
	if got := described.Summary.Args[0].Value; got != "2024-04-01 Fire QS quota_share 25%" {
		t.Errorf("its summary is %q", got)
	}
	if described.Starts != inception || described.Ends != expiry {
		t.Errorf("it runs from %s to %s", described.Starts, described.Ends)
	}
	if endless := described.Endless.(*Treaty); endless.Expiry <= expiry || treaty.Expiry != expiry {
		t.Errorf("the copy ends on %s, and the treaty on %s", endless.Expiry, treaty.Expiry)
	}
}

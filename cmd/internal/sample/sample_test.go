package sample

import (
	"reflect"
	"testing"

	"github.com/isewan/isewan/domain"
)

func TestRoundsRepeatAndFollowTheCalendar(t *testing.T) {
	rounds := Rounds(domain.Japanese)
	if !reflect.DeepEqual(rounds, Rounds(domain.Japanese)) {
		t.Error("the rounds differ from one call to the next")
	}
	for i, round := range rounds {
		if domain.DateOf(round.Begins) <= round.AsOf || i > 0 && round.Begins.Before(rounds[i-1].Begins.AddDate(0, 0, 7)) {
			t.Errorf("the round for %v begins at %v", round.AsOf, round.Begins)
		}
	}
}

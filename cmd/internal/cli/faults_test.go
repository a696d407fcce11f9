package cli

import (
	"testing"

	"github.com/isewan/isewan/domain"
)

func TestOneBadColumnDoesNotHideAnother(t *testing.T) {
	fault := domain.Refuse("table.refused")
	for row := 2; row < 102; row++ {
		fault = fault.With(domain.Say("table.bad_date").At(domain.Place{Row: row, Column: "effective"}))
	}
	fault = fault.With(domain.Say("table.blank").At(domain.Place{Row: 102, Column: "amount"}))

	short, cut := shortened(fault)
	if !cut || len(short.Details) != 7 || len(fault.Details) != 101 {
		t.Fatalf("got %v", short.Details)
	}
	got := short.Details[5].String()
	if got != `:0:effective: reading.more_faults count="95" last="101"` || short.Details[6].Code != "table.blank" {
		t.Errorf("got %s, then %s", got, short.Details[6])
	}
}

package faultlist

import (
	"reflect"
	"testing"

	"github.com/isewan/isewan/domain"
)

func TestFaultsAreGroupedByKindAndColumnInTheOrderMet(t *testing.T) {
	at := func(code domain.Code, row int, column string) domain.Message {
		return domain.Say(code).At(domain.Place{File: "claims.csv", Row: row, Column: column})
	}
	all := []domain.Message{
		at("blank", 2, "amount"), at("no_header", 0, ""), at("blank", 2, "line"),
		at("bad_date", 3, "amount"), at("blank", 4, "amount"), at("unknown", 0, "line"),
	}
	want := [][]domain.Message{{all[0], all[4]}, {all[1], all[5]}, {all[2]}, {all[3]}}
	if got := Groups(all); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

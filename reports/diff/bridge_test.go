package diff

import (
	"reflect"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/filings"
)

func TestABridgeSumsPartsByKindOfCause(t *testing.T) {
	report := Report{
		Causes: []Cause{
			{Kind: Time}, {Kind: Import, Rows: event.Financials}, {Kind: Import, Rows: event.Claims}, {Kind: Run},
			{Kind: Void, Rows: event.Claims}, {Kind: Adoption},
		},
		Figures: []Movement{
			{Change: filings.Change{Name: "solvency.ratio", Before: "380.0", After: "369.7"}, Amount: "-10.3", Parts: []Part{
				{Cause: 1, Amount: "2.0", With: []int{0}}, {Cause: 2, Amount: "-14.3"}, {Cause: 3, Amount: "5.1"},
				{Cause: 4, Amount: "2.0"}, {Cause: 5, Amount: "-5.1"},
			}},
			{Change: filings.Change{Name: "esr.ratio", After: "150.0"}, Parts: []Part{{Cause: 1}}},
		},
	}
	want := []Span{
		{Causes: []domain.Code{"input_financials.name", "diff.topic.time"}, Amount: "2.0"},
		{Causes: []domain.Code{"input_claims.name"}, Amount: "-12.3"},
	}
	if got, _ := report.Bridge("solvency.ratio"); !reflect.DeepEqual(got.Spans, want) {
		t.Errorf("got %v, want %v", got.Spans, want)
	}
	if _, ok := report.Bridge("esr.ratio"); ok {
		t.Error("a figure that one side lacks has a bridge")
	}
}

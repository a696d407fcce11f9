package diff

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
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

func TestTheFinancialsAreSplitIntoCapitalAndRisk(t *testing.T) {
	moved := func(name figure.Name, before, after json.Number) Movement {
		part := Part{Cause: 1, Amount: minus(after, before), With: []int{0}}
		return Movement{Change: filings.Change{Name: name, Before: before, After: after}, Amount: part.Amount, Parts: []Part{part}}
	}
	// Capital falls from 600 to 500 at a risk of 200, and then risk rises to 250.
	report := Report{Causes: []Cause{{Kind: Time}, {Kind: Import, Rows: event.Financials}}, Figures: []Movement{
		moved("esr.eligible_capital", "600", "500"), moved("esr.required_capital", "200", "250"), moved("esr.ratio", "300.0", "200.0"),
		moved("solvency.margin", "600", "500"), moved("solvency.total_risk", "200", "250"), moved("solvency.ratio", "600.0", "400.0"),
	}}
	// Two of the figures get there by a second import.
	report.Figures[0].Parts = []Part{{Cause: 1, Amount: "-20", With: []int{0}}, {Cause: 1, Amount: "-80"}}
	report.Figures[2].Parts = []Part{{Cause: 1, Amount: "-68.0", With: []int{0}}, {Cause: 1, Amount: "-32.0"}}
	for ratio, each := range map[figure.Name]json.Number{"esr.ratio": "-50.0", "solvency.ratio": "-100.0"} {
		want := []Span{
			{Causes: []domain.Code{"diff.topic.capital"}, Amount: each},
			{Causes: []domain.Code{"diff.topic.risk"}, Amount: each},
		}
		if got, _ := report.Bridge(ratio); !reflect.DeepEqual(got.Spans, want) {
			t.Errorf("%s: got %v, want %v", ratio, got.Spans, want)
		}
	}
}

package figure

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
)

func TestFormulaAndValueComeFromOneExpression(t *testing.T) {
	var s Sheet
	a, b := s.Yen("a", Entered(domain.Whole(7), 11)), s.Yen("b", Int(2))
	third := Ruled(Rule{Rule: domain.Rule{ID: "third", From: domain.NewDate(2024, 4, 1), Value: domain.Fraction(1, 3)}})
	s.Yen("brackets", a.Minus(b.Plus(b)).Times(b).Over(b.Times(b)))
	s.Yen("toward_zero", b.Minus(a).Over(b))
	s.Percent("percent", a.Times(third).Times(Int(100)))
	s.Factor("root", Sqrt(a.Minus(b).Squared().Minus(Int(23))))
	s.Yen("choice", If(a.Below(b), Missing(domain.Say("unused")), Max(a, b)).Plus(b))
	s.Yen("wide", Int(4_000_000_000_000_000_000).Times(a).Over(Int(14)))
	doc := s.Document()
	for name, want := range map[Name][2]string{
		"brackets":    {"1", "({a} − ({b} + {b})) × {b} ÷ ({b} × {b})"},
		"toward_zero": {"-2", "({b} − {a}) ÷ {b}"},
		"percent":     {"233.3", "{a} × {third@2024-04-01} × 100"},
		"root":        {"1.414213", "√(({a} − {b})² − 23)"},
		"choice":      {"9", "(max({a}, {b}) [{a} ≥ {b}]) + {b}"},
		"wide":        {"2000000000000000000", "4,000,000,000,000,000,000 × {a} ÷ 14"},
	} {
		if f, _ := doc.Figure(name); [2]string{string(f.Value), f.Formula} != want {
			t.Errorf("%s = %s by %s, want %v", name, f.Value, f.Formula, want)
		}
	}
	if f, _ := doc.Figure("brackets"); !slices.Equal(f.Uses, []Name{"a", "b"}) || len(f.Events) != 0 || len(doc.Rules) != 1 {
		t.Errorf("it rests on %+v, and the document cites %v", f, doc.Rules)
	}
}

func TestMissingIsNeverZero(t *testing.T) {
	var s Sheet
	capital := s.Yen("capital", Missing(domain.Say("no capital")))
	s.Require(s.Yen("margin", Max(capital.Times(Int(0)), Int(1))), s.Count("category", If(capital.Below(Int(1)), Int(1), Int(0))))
	s.Yen("quotient", Int(1).Over(Int(0)))
	s.Yen("huge", Int(4_000_000_000_000_000_000).Times(Int(3)))
	doc := s.Document()
	var missing []domain.Code
	for _, m := range doc.Missing {
		missing = append(missing, m.Code)
	}
	if len(doc.Figures) != 0 || len(doc.Absent) != 5 || !slices.Equal(missing, []domain.Code{"no capital", "domain.overflow"}) {
		t.Errorf("got %+v", doc)
	}
}

func TestAnEnteredAmountWinsAndShowsBoth(t *testing.T) {
	var s Sheet
	s.Prefer("r1", Entered(domain.Whole(5), 3), Int(4))
	doc := s.Document()
	if f, _ := doc.Figure("r1"); !f.Entered || f.Value != "5" || doc.Values()["r1.derived"] != "4" {
		t.Errorf("got %+v", doc)
	}
}

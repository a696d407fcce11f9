package items_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

func TestEntriesAreChecked(t *testing.T) {
	for _, c := range []struct {
		item  domain.Item
		line  domain.Line
		value string
		want  domain.Code
	}{
		{items.Capital, 0, "-5", ""},
		{items.Capital, domain.Fire, "5", "calc.item_has_no_line"},
		{items.Capital, 0, "0.5", "calc.not_amount"},
		{items.RiskAsset, 0, "-5", "calc.item_negative"},
		{items.ReserveOpening, 0, "5", "calc.item_needs_line"},
		{items.NatCatPremium, domain.Motor, "5", "calc.item_wrong_line"},
		{items.ReserveRate, domain.Motor, "3.8", "calc.not_rate"},
		{items.ReserveCapRatio, 0, "160%", ""},
		{items.ReserveCapRatio, 0, "160", "calc.not_multiple"},
		{items.ReservePlanYears, domain.Fire, "101", "calc.not_count"},
		{items.IsJER, 0, "2", "calc.not_flag"},
	} {
		spec, _ := items.Find(c.item)
		value, _ := domain.ParseRatio(c.value)
		_, err := spec.Line(c.line)
		if err == nil {
			err = spec.Check(value)
		}
		if domain.CodeOf(err) != c.want {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestHowLongAnEntryHolds(t *testing.T) {
	dated, yearEnd := domain.NewDate(2024, 9, 30), domain.NewDate(2025, 3, 31)
	for item, last := range map[domain.Item]domain.Date{
		items.NetPremiumsWritten: dated, items.ReserveOpening: yearEnd, items.ReserveRate: 0,
	} {
		for _, on := range []domain.Date{dated - 1, dated, dated + 1, yearEnd, yearEnd + 1} {
			entries := items.On(new(figure.Sheet), on, []items.Entry{{Effective: dated, Item: item, Line: domain.Fire}})
			if want := on >= dated && (last == 0 || on <= last); entries.OfLine(item, domain.Fire).Known() != want {
				t.Errorf("%s dated %s holds on %s: want %t", item, dated, on, want)
			}
		}
	}
}

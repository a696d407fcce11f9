package display

import (
	"encoding/json"
	"math"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

func TestFormats(t *testing.T) {
	millions := func(y domain.Yen) func(Format) string {
		return func(f Format) string { return f.Amount(y, domain.Million) }
	}
	shown := func(fig figure.Figure) func(Format) string {
		return func(f Format) string { return f.Figure(fig, domain.Million) }
	}
	exact := func(value json.Number, unit figure.Unit) func(Format) string {
		return func(f Format) string { return f.Exact(value, unit) }
	}
	change := func(value json.Number, unit figure.Unit, yenUnit domain.Yen) func(Format) string {
		return func(f Format) string { return f.Change(value, unit, yenUnit) }
	}
	spoken := func(y domain.Yen) func(Format) string { return func(f Format) string { return f.Spoken(y) } }
	afternoon := time.Date(2026, 3, 31, 15, 30, 0, 0, time.UTC)
	for _, c := range []struct {
		show              func(Format) string
		english, japanese string
	}{
		{millions(126_921_999_999), "126,921", "126,921"},
		{millions(-1_999_999), "-1", "△1"},
		{millions(0), "-", "－"},
		{millions(999_999), "0", "0"},
		{millions(-1), "0", "0"},
		{change("999999", figure.InYen, domain.Million), "0", "0"},
		{change("-999999", figure.InYen, domain.Million), "0", "0"},
		{spoken(12_000_000_000_000), "12 trillion yen", "12兆円"},
		{spoken(11_300_000_000_000), "11.3 trillion yen", "11兆3,000億円"},
		{spoken(576_900_000_000), "576.9 billion yen", "5,769億円"},
		{spoken(150_000_000), "150 million yen", "1億5,000万円"},
		{spoken(1_234_567), "1,234,567 yen", "1,234,567円"},
		{millions(math.MinInt64), "-9,223,372,036,854", "△9,223,372,036,854"},
		{shown(figure.Figure{Unit: figure.InPercent, Value: "-1234.5"}), "-1,234.5%", "△1,234.5%"},
		{shown(figure.Figure{Unit: figure.AsCount, Value: "0"}), "0", "0"},
		{shown(figure.Figure{Unit: figure.AsFactor, Value: "1.012345"}), "1.012345", "1.012345"},
		{shown(figure.Figure{Unit: figure.InYen, Value: "2924285714"}), "2,924", "2,924"},
		{func(f Format) string { return f.Float(-0.001, 2) }, "0.00", "0.00"},
		{func(f Format) string { return f.Float(math.NaN(), 2) }, "-", "－"},
		{func(f Format) string { return f.Date(domain.NewDate(2025, 3, 31)) }, "31 March 2025", "2025年3月31日"},
		{func(f Format) string { return f.Time(afternoon) }, "1 April 2026, 00:30 JST", "2026年4月1日 00:30"},
		{exact("-640000000", figure.InYen), "-¥640,000,000", "△640,000,000円"},
		{exact("640000000", figure.InYen), "¥640,000,000", "640,000,000円"},
		{exact("0", figure.InYen), "¥0", "0円"},
		{exact("-1234.5", figure.InPercent), "-1,234.5%", "△1,234.5%"},
		{exact("-1234", figure.AsCount), "-1,234", "△1,234"},
		{exact("", figure.InYen), "", ""},
		{change("640000000", figure.InYen, 1), "+640,000,000", "+640,000,000"},
		{change("-640999999", figure.InYen, domain.Million), "-640", "△640"},
		{change("0", figure.InYen, 1), "-", "－"},
		{change("1234.5", figure.InPercent, 1), "+1,234.5 pt", "+1,234.5pt"},
		{change("-0.1", figure.InPercent, 1), "-0.1 pt", "△0.1pt"},
		{change("0.0", figure.InPercent, 1), "-", "－"},
		{change("0.000001", figure.AsFactor, 1), "+0.000001", "+0.000001"},
		{change("", figure.InPercent, 1), "", ""},
	} {
		if en, ja := c.show(In(domain.English)), c.show(In(domain.Japanese)); en != c.english || ja != c.japanese {
			t.Errorf("got %q and %q, want %q and %q", en, ja, c.english, c.japanese)
		}
	}
}

package cession_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
)

func TestSharesFollowTheScheme(t *testing.T) {
	var recorded []figure.Rule
	for _, rule := range rules.BuiltIn() {
		recorded = append(recorded, figure.Rule{Rule: rule})
	}
	for _, c := range []struct {
		on                          domain.Date
		claims, government, private domain.Yen
	}{
		{domain.NewDate(2011, 3, 11), 1000, 0, 1000},
		{domain.NewDate(2011, 3, 11), 1_286_152e6, 585_576e6, 700_576e6},
		{domain.NewDate(2026, 4, 2), 15e12, 11_555_300e6, 444_700e6}, // cut to the limit of 12 trillion
	} {
		claims, err := curve.New(1, []curve.Occurrence{{Year: 1, Loss: c.claims}})
		if err != nil {
			t.Fatal(err)
		}
		for share, want := range map[cession.Share]domain.Yen{
			cession.Whole: c.claims, cession.Government: c.government, cession.Private: c.private,
		} {
			if got, err := share.Of(claims, burden.SchemeOn(rules.NewBook(recorded), c.on)); err != nil || got.Mean() != want {
				t.Errorf("%s of %d on %s: want %d (%v)", share, c.claims, c.on, want, err)
			}
		}
	}
}

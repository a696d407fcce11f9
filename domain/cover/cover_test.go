package cover

import (
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
)

func april(day int) domain.Date { return domain.NewDate(2024, time.April, day) }

func TestWhichRowIsInForce(t *testing.T) {
	// Rows are in the order in which they were recorded. insured is the policy's sum insured on some days of April.
	type insured map[int]domain.Yen
	for name, example := range map[string]struct {
		rows []Row
		want insured
	}{
		"cover starts on the effective date, and without an expiry does not end": {
			[]Row{{Effective: april(10), SumInsured: 100}},
			insured{9: 0, 10: 100, 30: 100},
		},
		"the expiry date is the last day of cover": {
			[]Row{{Effective: april(1), Expiry: april(20), SumInsured: 100}},
			insured{20: 100, 21: 0},
		},
		"a policy booked early waits for its inception": {
			[]Row{{Effective: april(1), Inception: april(10), SumInsured: 100}},
			insured{9: 0, 10: 100},
		},
		"a policy booked late counts only from its effective date": {
			[]Row{{Effective: april(10), Inception: april(1), SumInsured: 100}},
			insured{9: 0, 10: 100},
		},
		"an endorsement replaces the row before it": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(10), SumInsured: 150}},
			insured{9: 100, 10: 150},
		},
		"a back-dated row holds only until the next by date": {
			[]Row{{Effective: april(10), SumInsured: 150}, {Effective: april(1), SumInsured: 100}},
			insured{9: 100, 10: 150},
		},
		"of two rows with one date, the later recorded holds": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(1), SumInsured: 70}},
			insured{1: 70},
		},
		"a sum insured of 0 cancels": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(10)}},
			insured{9: 100, 10: 0},
		},
		"a replaced row does not come back when its successor expires": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(10), Expiry: april(20), SumInsured: 150}},
			insured{20: 150, 21: 0},
		},
		"each location has its own history": {
			[]Row{
				{Effective: april(1), Location: "A", SumInsured: 100},
				{Effective: april(5), Location: "B", SumInsured: 30},
				{Effective: april(10), Location: "A"},
			},
			insured{4: 100, 5: 130, 10: 30},
		},
	} {
		for i := range example.rows {
			example.rows[i].Seq = domain.Seq(i + 1)
		}
		SetDates(example.rows)
		for day, want := range example.want {
			var got domain.Yen
			for _, row := range example.rows {
				if row.InForce(april(day)) {
					got += row.SumInsured
				}
			}
			if got != want {
				t.Errorf("%s: on %d April %d is insured, want %d", name, day, got, want)
			}
		}
	}
}

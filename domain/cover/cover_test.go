package cover

import (
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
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
		"cancelling a term of one day leaves the cover that follows it": {
			[]Row{
				{Effective: april(1), Inception: april(5), Expiry: april(5), Given: event.ExpiryColumn, SumInsured: 100},
				{Effective: april(10), SumInsured: 150},
				{Effective: april(5), Expiry: april(20), Given: event.ExpiryColumn},
			},
			insured{5: 0, 10: 150},
		},
		"a rider on another line leaves the policy's cover alone": {
			[]Row{
				{Effective: april(1), Line: domain.Fire, SumInsured: 100},
				{Effective: april(5), Line: domain.HouseholdQuake, SumInsured: 30},
			},
			insured{4: 100, 5: 130},
		},
		"a renewal booked early leaves the running term alone": {
			[]Row{{Effective: april(1), Expiry: april(19), SumInsured: 100}, {Effective: april(5), Inception: april(20), SumInsured: 150}},
			insured{5: 100, 19: 100, 20: 150},
		},
		"and an endorsement of the running term leaves the renewal alone": {
			[]Row{
				{Effective: april(1), Expiry: april(19), SumInsured: 100},
				{Effective: april(5), Inception: april(20), SumInsured: 150},
				{Effective: april(10), SumInsured: 120},
			},
			insured{9: 100, 19: 120, 20: 150},
		},
		"even if it is booked after the renewal has begun": {
			[]Row{
				{Effective: april(20), Inception: april(20), SumInsured: 150},
				{Effective: april(25), Inception: april(1), Expiry: april(19), SumInsured: 120},
			},
			insured{25: 150},
		},
		"a term of whole years is over by the end of its expiry date": {
			[]Row{{Effective: april(1), Inception: domain.NewDate(2019, time.April, 20), Expiry: april(20), SumInsured: 100}},
			insured{19: 100, 20: 0},
		},
		"and so is one that expires at a time of day": {
			[]Row{{Effective: april(1), Expiry: april(20), TimedExpiry: true, SumInsured: 100}},
			insured{19: 100, 20: 0},
		},
		"an endorsement keeps the expiry that its file lacks": {
			[]Row{
				{Effective: april(1), Inception: domain.NewDate(2023, time.April, 20), Expiry: april(20), SumInsured: 100},
				{Effective: april(10), SumInsured: 150},
			},
			insured{19: 150, 20: 0},
		},
		"but not one that it leaves blank": {
			[]Row{
				{Effective: april(1), Expiry: april(20), SumInsured: 100},
				{Effective: april(10), Blank: event.ExpiryColumn, SumInsured: 150},
			},
			insured{30: 150},
		},
		"a row after the expiry begins another term": {
			[]Row{{Effective: april(1), Expiry: april(20), SumInsured: 100}, {Effective: april(21), SumInsured: 150}},
			insured{30: 150},
		},
		"a policy can be endorsed before it begins": {
			[]Row{{Effective: april(1), Inception: april(10), SumInsured: 100}, {Effective: april(5), SumInsured: 150}},
			insured{9: 0, 10: 150},
		},
		"or cancelled": {
			[]Row{{Effective: april(1), Inception: april(10), SumInsured: 100}, {Effective: april(5)}},
			insured{10: 0},
		},
		"a late cancellation ends the endorsements that were recorded before it": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(20), SumInsured: 120}, {Effective: april(10)}},
			insured{9: 100, 10: 0, 20: 0},
		},
		"but not a reinstatement recorded after it": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(10)}, {Effective: april(20), SumInsured: 120}},
			insured{10: 0, 20: 120},
		},
		"nor one above it in a file that runs newest first": {
			[]Row{{Effective: april(20), SumInsured: 120}, {Effective: april(10)}, {Effective: april(1), SumInsured: 100}},
			insured{10: 0, 20: 120},
		},
		"nor the next term": {
			[]Row{
				{Effective: april(1), Expiry: april(19), SumInsured: 100},
				{Effective: april(20), SumInsured: 120},
				{Effective: april(10)},
			},
			insured{10: 0, 20: 120},
		},
		"an older snapshot that lacks a policy does not end its later rows": {
			[]Row{{Effective: april(1), SumInsured: 100}, {Effective: april(20), SumInsured: 120}, {Effective: april(10), Unlisted: true}},
			insured{10: 0, 20: 120},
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
			row := &example.rows[i]
			row.Seq = domain.Seq(i + 1)
			row.Given = (&event.Exposure{Inception: row.Inception, Expiry: row.Expiry}).Given()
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

func TestAnniversariesAgreeWithTheCalendar(t *testing.T) {
	for of := domain.NewDate(2023, time.December, 1); of < domain.NewDate(2024, time.April, 5); of++ {
		want := map[domain.Date]bool{}
		for years := 1; years <= 6; years++ {
			then := of.Time().AddDate(years, 0, 0)
			if then.Month() != of.Time().Month() { // from 29 February
				then = then.AddDate(0, 0, -1)
			}
			want[domain.DateOf(then)] = true
		}
		for day := of; day < of+6*366; day++ {
			if isAnniversary(of, day) != want[day] {
				t.Fatalf("is %s an anniversary of %s? want %v", day, of, want[day])
			}
		}
	}
}

package claims

import (
	"maps"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// row is a movement on the fire line, on some day.
func row(day domain.Date, kind event.ClaimKind, amount domain.Yen) Row {
	return Row{Effective: day, Kind: kind, Amount: amount, Class: fire}
}

func (r Row) in(class Class) Row {
	r.Class = class
	return r
}

func (r Row) inFile(seq domain.Seq) Row {
	r.File.Seq = seq
	return r
}

func (r Row) at(hour int32) Row {
	r.Time = hour * 3600
	return r
}

func (r Row) newestFirst() Row {
	r.File.NewestFirst = true
	return r
}

func (r Row) fed() Row {
	r.File.Fed = true
	return r
}

// graded is a row whose amount was left to its grade, which is worth so much at a location.
func graded(day domain.Date, kind event.ClaimKind, class Class, worth domain.Yen, location string) Row {
	return Row{Effective: day, Kind: kind, Amount: worth, Class: class, ByGrade: true, Detail: Detail{Location: location}}
}

var (
	fire    = Class{Line: domain.Fire}
	motor   = Class{Line: domain.Motor}
	typhoon = Class{Line: domain.Fire, Disaster: "TY-1"}
	flood   = Class{Line: domain.Fire, Disaster: "FL-1"}
	partial = Class{Line: domain.HouseholdQuake, Grade: domain.PartialLoss}
	total   = Class{Line: domain.HouseholdQuake, Grade: domain.TotalLoss}
)

const (
	reserve  = event.Reserve
	payment  = event.Payment
	recovery = event.Recovery
	closed   = event.Close
)

func TestWhatIsOutstanding(t *testing.T) {
	type sums struct{ paid, recovered, outstanding domain.Yen }
	type classes = map[Class]sums
	// Rows are in the order in which they were recorded, and the sums are after the last.
	for name, example := range map[string]struct {
		rows []Row
		want classes
	}{
		"a payment comes off the reserve": {
			[]Row{row(1, reserve, 100), row(2, payment, 30)},
			classes{fire: {paid: 30, outstanding: 70}},
		},
		"but not below nil": {
			[]Row{row(1, reserve, 100), row(2, payment, 130)},
			classes{fire: {paid: 130}},
		},
		"a new reserve is what is still to pay, so earlier payments do not come off it": {
			[]Row{row(1, reserve, 100), row(2, payment, 30), row(3, reserve, 90)},
			classes{fire: {paid: 30, outstanding: 90}},
		},
		"a reversed payment is outstanding again": {
			[]Row{row(1, reserve, 100), row(2, payment, 130), row(3, payment, -50)},
			classes{fire: {paid: 80, outstanding: 20}},
		},
		"but not beyond the reserve": {
			[]Row{row(1, payment, 30), row(2, reserve, 100), row(3, payment, -30)},
			classes{fire: {outstanding: 100}},
		},
		"a recovery leaves it alone": {
			[]Row{row(1, reserve, 100), row(2, recovery, 40)},
			classes{fire: {recovered: 40, outstanding: 100}},
		},
		"closing leaves nothing outstanding": {
			[]Row{row(1, reserve, 100), row(2, payment, 30), row(3, closed, 0)},
			classes{fire: {paid: 30}},
		},
		"a later reserve opens the claim again": {
			[]Row{row(1, reserve, 100), row(2, closed, 0), row(3, reserve, 20)},
			classes{fire: {outstanding: 20}},
		},
		"rows are taken by date, however late they were recorded": {
			[]Row{row(2, payment, 30), row(1, reserve, 100)},
			classes{fire: {paid: 30, outstanding: 70}},
		},
		"and within a date in the order of their file": {
			[]Row{row(1, payment, 30), row(1, reserve, 100)},
			classes{fire: {paid: 30, outstanding: 100}},
		},
		"which is reversed if the file runs newest first": {
			[]Row{row(1, payment, 30).newestFirst(), row(1, reserve, 100).newestFirst()},
			classes{fire: {paid: 30, outstanding: 70}},
		},
		"across files an estimate is the day's closing balance": {
			[]Row{row(1, reserve, 100).inFile(1), row(1, payment, 30).inFile(2)},
			classes{fire: {paid: 30, outstanding: 100}},
		},
		"but a feed is one stream, however it was batched": {
			[]Row{row(1, reserve, 100).inFile(1).fed(), row(1, payment, 30).inFile(2).fed()},
			classes{fire: {paid: 30, outstanding: 70}},
		},
		"times of day come before all that": {
			[]Row{row(1, payment, 30).inFile(1).at(16), row(1, reserve, 100).inFile(2).at(15), row(1, reserve, 900).inFile(2).at(9)},
			classes{fire: {paid: 30, outstanding: 70}},
		},
		"a new grade pays the difference": {
			[]Row{graded(1, payment, partial, 5, ""), graded(2, payment, total, 100, "")},
			classes{partial: {paid: 5}, total: {paid: 95}},
		},
		"and reserves the difference": {
			[]Row{row(1, payment, 5).in(partial), graded(2, reserve, total, 100, "")},
			classes{partial: {paid: 5}, total: {outstanding: 95}},
		},
		"a lower grade takes nothing back": {
			[]Row{graded(1, payment, total, 100, ""), graded(2, payment, partial, 5, "")},
			classes{total: {paid: 100}},
		},
		"a building and its contents are graded apart": {
			[]Row{graded(1, payment, total, 100, "building"), graded(2, payment, total, 40, "contents")},
			classes{total: {paid: 140}},
		},
		"each line has its own estimate": {
			[]Row{row(1, reserve, 100), row(1, reserve, 50).in(motor), row(2, closed, 0).in(motor)},
			classes{fire: {outstanding: 100}},
		},
		"a row with no disaster has that of the row before": {
			[]Row{row(1, reserve, 100).in(typhoon), row(2, payment, 30)},
			classes{typhoon: {paid: 30, outstanding: 70}},
		},
		"the latest disaster holds for all that went before": {
			[]Row{row(1, payment, 9), row(2, reserve, 100).in(typhoon), row(3, recovery, 4), row(4, payment, 30).in(flood)},
			classes{flood: {paid: 39, recovered: 4, outstanding: 70}},
		},
		"what is outstanding follows the claim to another grade, where what was paid does not": {
			[]Row{row(1, reserve, 100).in(partial), row(2, payment, 5).in(partial), row(3, payment, 60).in(total)},
			classes{partial: {paid: 5}, total: {paid: 60, outstanding: 35}},
		},
	} {
		for i := range example.rows {
			example.rows[i].Seq = domain.Seq(i + 1)
		}
		got := classes{}
		Follow(example.rows, func(c Change) {
			so := got[c.Class]
			got[c.Class] = sums{so.paid + c.Paid, so.recovered + c.Recovered, so.outstanding + c.Outstanding}
		})
		maps.DeleteFunc(got, func(_ Class, s sums) bool { return s == sums{} })
		if !maps.Equal(got, example.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, example.want)
		}
	}
}

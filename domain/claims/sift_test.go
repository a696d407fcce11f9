package claims

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/property"
)

// testBooks holds one claim's rows as they were recorded.
type testBooks struct {
	rows []Row
	last domain.Seq
}

// take imports a file, and returns how many of its rows were recorded.
func (b *testBooks) take(t *rapid.T, file []Row) int {
	file, first := slices.Clone(file), b.last+1
	for i := range file {
		b.last++
		file[i].Seq, file[i].File.Seq = b.last, first
	}
	held := map[domain.Seq]bool{}
	sifter := Sifter{HasUnread: func(File) bool { return false }, Say: func(row domain.Seq, outcome Outcome, _ domain.Seq) {
		held[row] = held[row] || outcome == Held
		file[row-first].Repeats = file[row-first].Repeats || outcome == Repeated
		if outcome == Clashes {
			t.Fatalf("row %d clashes", row)
		}
	}}
	sifter.Sift(slices.Concat(b.rows, file), first)
	file = slices.DeleteFunc(file, func(r Row) bool { return held[r.Seq] })
	b.rows = append(b.rows, file...)
	return len(file)
}

// totals returns what the rows change on each day.
func totals(rows []Row) map[string]domain.Yen {
	sums := map[string]domain.Yen{}
	Follow(Merge(slices.Clone(rows)), func(c Change) {
		sums[fmt.Sprint(int(c.Date), " paid ", c.Class)] += c.Paid - c.Recovered
		sums[fmt.Sprint(int(c.Date), " outstanding ", c.Class)] += c.Outstanding
	})
	maps.DeleteFunc(sums, func(_ string, sum domain.Yen) bool { return sum == 0 })
	return sums
}

func drawHistory(t *rapid.T) []Row {
	var history []Row
	day := domain.Date(1)
	for i := range rapid.IntRange(1, 9).Draw(t, "rows") {
		day += domain.Date(rapid.IntRange(0, 3).Draw(t, "days") / 3)
		r := row(day, rapid.SampledFrom([]event.ClaimKind{reserve, payment, payment, recovery}).Draw(t, "kind"),
			rapid.SampledFrom([]domain.Yen{10, 30}).Draw(t, "amount")).in(typhoon)
		if r.Kind == reserve {
			r.Amount = domain.Yen(100 + i)
		}
		r.Seq = domain.Seq(i + 1)
		r.Detail = Detail{Ref: fmt.Sprint("V", i), Location: fmt.Sprint(r.Amount % 3)}
		history = append(history, r)
	}
	return history
}

// export returns some rows as a file, with or without some of their columns.
func export(t *rapid.T, rows []Row, withDisaster bool) []Row {
	rows = slices.Clone(rows)
	refs, locations := rapid.Bool().Draw(t, "refs"), rapid.Bool().Draw(t, "locations")
	newestFirst := rapid.Bool().Draw(t, "newest first")
	for i := range rows {
		rows[i].File.NewestFirst = newestFirst
		if !refs {
			rows[i].Ref = ""
		}
		if !locations {
			rows[i].Location = ""
		}
		if !withDisaster {
			rows[i].Disaster = ""
		}
	}
	if newestFirst {
		slices.Reverse(rows)
	}
	return rows
}

// A claims system exports one history many times: up to different points, with different columns, either way up, or its payments alone.
func TestOverlappingExportsInAnyOrderGiveTheHistoryOnce(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		history := drawHistory(t)
		var files [][]Row
		for range rapid.IntRange(0, 3).Draw(t, "others") {
			some := slices.Clone(history[:rapid.IntRange(1, len(history)).Draw(t, "up to")])
			if next := len(some); next < len(history) && history[next].Effective == some[next-1].Effective {
				some = slices.DeleteFunc(some, func(r Row) bool { return r.Kind == reserve && r.Effective == history[next].Effective })
			}
			if rapid.Bool().Draw(t, "payments alone") {
				some = slices.DeleteFunc(some, func(r Row) bool { return r.Kind != payment })
			}
			files = append(files, export(t, some, rapid.Bool().Draw(t, "disasters")))
		}
		files = rapid.Permutation(append(files, export(t, history, true))).Draw(t, "order")

		var books testBooks
		for _, file := range files {
			books.take(t, file)
			if again := books.take(t, file); again != 0 {
				t.Fatalf("%d rows were recorded again", again)
			}
		}
		if got, want := totals(books.rows), totals(history); !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

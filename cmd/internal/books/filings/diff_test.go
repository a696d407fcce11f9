package filings

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/diff"
)

func exactly(t testing.TB, n json.Number) *big.Rat {
	t.Helper()
	r, ok := new(big.Rat).SetString(n.String())
	if !ok {
		t.Fatalf("%q is not a number", n)
	}
	return r
}

// mustDiff also checks what holds of every diff: the parts add up to the change, and none is unexplained.
func mustDiff(t testing.TB, b *books.Books, req DiffRequest) DiffResult {
	t.Helper()
	result, err := Diff(bookstest.As(t, "auditor"), b, req)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range result.Figures {
		for _, part := range m.Parts {
			if result.Causes[part.Cause].Kind == diff.Other {
				t.Errorf("%+v: %s has an unexplained part", req, m.Name)
			}
		}
		if m.Before == "" || m.After == "" {
			continue
		}
		reached := exactly(t, m.Before)
		for _, part := range m.Parts {
			reached.Add(reached, exactly(t, part.Amount))
		}
		if after := exactly(t, m.After); reached.Cmp(after) != 0 || exactly(t, m.Amount).Cmp(after.Sub(after, exactly(t, m.Before))) != 0 {
			t.Errorf("%+v: the parts of %+v do not add up", req, m)
		}
	}
	return result
}

// partsOf returns a figure's parts by the first event of each cause, or else by its kind.
func partsOf(result DiffResult, name figure.Name) map[string]json.Number {
	parts := map[string]json.Number{}
	for _, m := range result.Figures {
		for _, part := range m.Parts {
			if cause := result.Causes[part.Cause]; m.Name == name && (len(cause.Events) == 0 || cause.Kind == diff.Expiry) {
				parts[string(cause.Kind)] = part.Amount
			} else if m.Name == name {
				parts[fmt.Sprint(cause.Events[0].Seq)] = part.Amount
			}
		}
	}
	return parts
}

func wantParts(t *testing.T, result DiffResult, name figure.Name, causesAndAmounts ...any) {
	t.Helper()
	want := map[string]json.Number{}
	for i := 0; i < len(causesAndAmounts); i += 2 {
		want[fmt.Sprint(causesAndAmounts[i])] = json.Number(fmt.Sprint(causesAndAmounts[i+1]))
	}
	if got := partsOf(result, name); !maps.Equal(got, want) {
		t.Errorf("%s: parts %v, want %v", name, got, want)
	}
}

func mustVoid(t testing.TB, b *books.Books, target domain.Seq) domain.Seq {
	t.Helper()
	result, err := imports.Void(bookstest.As(t, "clerk"), b, imports.VoidRequest{Import: target, Reason: "a mistake"})
	if err != nil {
		t.Fatal(err)
	}
	return result.Head
}

func windLayer(id string, year domain.FiscalYear, limit domain.Yen) event.Event {
	return &event.Treaty{
		Treaty: id, Inception: year.Start(), Expiry: year.End(), Kind: event.CatXL, Share: domain.Whole(1), Attachment: 10e9, Limit: limit,
	}
}

func TestTwoBaseDatesAreSplitAmongTheImportsBetween(t *testing.T) {
	b, june := bookstest.Fileable(t), domain.NewDate(2025, time.June, 30)
	bookstest.RecordRows(t, b, event.Exposures, "homes.csv", &event.Exposure{
		Effective: bookstest.YearEnd - 9, Policy: "Q-1", Line: domain.HouseholdQuake, SumInsured: 7e6, Expiry: june - 9,
	})
	bookstest.RecordRows(t, b, event.Treaties, "2024.csv", windLayer("XL", 2024, 20e9))
	mustVoid(t, b, bookstest.RecordRows(t, b, event.Claims, "in-error.csv", bookstest.FirePayment(june-50, 5e15)))
	april := bookstest.RecordRows(t, b, event.Claims, "april.csv", bookstest.FirePayment(june-70, 2e9))
	may := bookstest.RecordRows(t, b, event.Claims, "may.csv", bookstest.FirePayment(june-40, 9e9), bookstest.FirePayment(june+5, 1e9))
	renewal := bookstest.RecordRows(t, b, event.Treaties, "2025.csv", windLayer("XL", 2025, 25e9))
	financials := bookstest.RecordRows(t, b, event.Financials, "june.csv", bookstest.QuarterFinancials(june, 12e9, 203e9)...)
	bookstest.RecordRows(t, b, event.Claims, "july.csv", bookstest.FirePayment(june+20, 4e9))
	cover := bookstest.RecordRows(t, b, event.Exposures, "new.csv", &event.Exposure{
		Effective: june - 1, Policy: "Q-2", Line: domain.HouseholdQuake, SumInsured: 9e6,
	})

	result := mustDiff(t, b, DiffRequest{From: "2025-03-31", To: "2025-06-30"})
	// A new fiscal year starts the total again.
	wantParts(t, result, "claims.net_paid", "time", int64(-31e9), april, int64(2e9), may, int64(9e9))
	wantParts(t, result, "exposure.sum_insured", "expiry", int64(-7e6), cover, int64(9e6))
	// The year end already assumes the cover of 1 April. Before the renewal was known, the layer was 5 billion less.
	wantParts(t, result, "limit70.net")
	unrenewed := mustDiff(t, b, DiffRequest{From: fmt.Sprintf("2025-03-31@%d", renewal-1), To: "2025-06-30"})
	wantParts(t, unrenewed, "limit70.net", renewal, int64(-5e9))
	// Last year drew 6 billion. This year draws what passes half of 12 billion, which May's claims do by 5.
	wantParts(t, result, "reserve.fire.drawdown", financials, int64(-6e9), may, int64(5e9))

	back := mustDiff(t, b, DiffRequest{From: "2025-06-30", To: "2025-03-31", Figures: []figure.Name{"reserve.fire"}})
	wantParts(t, back, "reserve.fire.drawdown", financials, int64(6e9), may, int64(-5e9))
	wantParts(t, back, "limit70.net")
}

func TestOneBaseDateIsSplitAmongWhatWasRecordedSince(t *testing.T) {
	b := bookstest.Fileable(t)
	mistake := bookstest.RecordRows(t, b, event.Claims, "twice.csv", bookstest.FirePayment(bookstest.YearEnd-3, 1e9))
	filed := mustFile(t, b, bookstest.YearEnd)
	late := bookstest.RecordRows(t, b, event.Claims, "late.csv", bookstest.FirePayment(bookstest.YearEnd-1, 3e9))
	run := bookstest.RecordWindRun(t, b, bookstest.YearEnd-30, 2e9)
	void := mustVoid(t, b, mistake)
	rule := bookstest.RecordRows(t, b, event.Rules, "rules.csv", &event.Rule{Rule: domain.Rule{
		ID: "reserve.threshold.fire", From: bookstest.YearEnd - 100, Value: domain.Fraction(55, 100),
		Status: domain.Unconfirmed, Citation: "test",
	}})
	result := mustDiff(t, b, DiffRequest{From: string(filed.Filing), To: "2025-03-31"})
	wantParts(t, result, "reserve.fire.drawdown", late, int64(3e9), void, int64(-1e9), rule, int64(-2.5e9))
	wantParts(t, result, "limit70.net", run, int64(91e9))
}

func TestManyImportsShareStepsUnlessEachIsAskedFor(t *testing.T) {
	b, files := bookstest.Fileable(t), 60
	from := "2025-03-31@" + string(books.AtSeq(bookstest.RecordRows(t, b, event.Claims,
		"first.csv", bookstest.FirePayment(bookstest.YearEnd, 1))+1))
	for day := range files {
		bookstest.RecordRows(t, b, event.Claims, "daily.csv", bookstest.FirePayment(bookstest.YearEnd-domain.Date(day+1), 1000))
	}
	for each, want := range map[bool]int{false: files / 2, true: files} {
		if got := partsOf(mustDiff(t, b, DiffRequest{From: from, To: "2025-03-31", Each: each}), "claims.net_paid"); len(got) != want {
			t.Errorf("each %v: %d parts, want %d", each, len(got), want)
		}
	}
}

func TestPartsAddUpWhateverTheHistory(t *testing.T) {
	for seed := range uint64(2) {
		random, b := rand.New(rand.NewPCG(seed, 1)), bookstest.Fileable(t)
		day := func() domain.Date { return bookstest.YearEnd + domain.Date(random.IntN(500)-200) }
		var voidable, points []domain.Seq
		for i := range 24 {
			var seq domain.Seq
			switch on := day(); random.IntN(7) {
			case 0, 1:
				seq = bookstest.RecordRows(t, b, event.Claims, "c.csv", bookstest.FirePayment(on, domain.Yen(random.Int64N(9e9))),
					&event.Claim{
						Effective: day(), Claim: "C-R", Line: domain.Fire, Kind: event.Reserve, Amount: domain.Yen(random.Int64N(9e9)),
					})
			case 2:
				seq = bookstest.RecordRows(t, b, event.Exposures, "e.csv", &event.Exposure{
					Effective: on, Policy: fmt.Sprint("F-", random.IntN(3)), Line: domain.Fire,
					SumInsured: domain.Yen(random.Int64N(9e11)), Expiry: on + 150,
				})
			case 3:
				seq = bookstest.RecordRows(t, b, event.Financials, "f.csv",
					bookstest.QuarterFinancials(on.QuarterEnd(), random.Int64N(5e10), random.Int64N(3e11))...)
			case 4:
				seq = bookstest.RecordRows(t, b, event.Treaties, "t.csv",
					windLayer("XL", on.FiscalYear(), domain.Yen(1+random.Int64N(3e10))))
			case 5:
				seq = bookstest.RecordWindRun(t, b, on, 1e9+int64(i))
			default:
				if len(voidable) > 0 {
					k := random.IntN(len(voidable))
					points, voidable = append(points, mustVoid(t, b, voidable[k])), append(voidable[:k], voidable[k+1:]...)
				}
				continue
			}
			voidable, points = append(voidable, seq), append(points, seq)
		}
		side := func() string { return fmt.Sprintf("%s@%d", day().QuarterEnd(), points[random.IntN(len(points))]) }
		moved := 0
		for range 12 {
			moved += len(mustDiff(t, b, DiffRequest{From: side(), To: side()}).Figures)
		}
		if moved == 0 {
			t.Errorf("seed %d moved nothing", seed)
		}
	}
}

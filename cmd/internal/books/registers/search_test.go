package registers

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

var (
	april    = domain.NewDate(2024, 4, 1)
	october  = domain.NewDate(2024, 10, 1)
	yearEnd  = domain.NewDate(2025, 3, 31)
	nextYear = domain.NewDate(2025, 6, 30)
)

func search(t testing.TB, b *books.Books, req SearchRequest) SearchResult {
	t.Helper()
	req.AsOf = cmp.Or(req.AsOf, yearEnd)
	result, err := Search(bookstest.As(t, "reader"), b, req)
	bookstest.Check(t, err)
	return result
}

func exposure(policy string, on domain.Date, sum domain.Yen) *event.Exposure {
	return &event.Exposure{Policy: policy, Effective: on, Line: domain.Fire, SumInsured: sum}
}

func TestAPolicyIsListedAsItStandsOnTheDate(t *testing.T) {
	b := bookstest.New(t)
	expiring := exposure("P-0004", april, 400)
	expiring.Expiry = october
	first := bookstest.RecordRows(t, b, event.Exposures, "a.csv",
		exposure("P-0001", april, 100), exposure("P-0002", april, 200), exposure("P-0003", nextYear, 300), expiring)
	bookstest.RecordRows(t, b, event.Exposures, "b.csv", exposure("P-0001", october, 150), exposure("P-0002", october, 0))
	for _, c := range []struct {
		req  SearchRequest
		want string
	}{
		{SearchRequest{}, "P-0001 in_force 150; P-0002 ended 0; P-0003 to_come 0; P-0004 ended 0; 150"},
		{SearchRequest{AsOf: april, Current: true, Largest: true}, "P-0004 in_force 400; P-0002 in_force 200; P-0001 in_force 100; 700"},
		{SearchRequest{Current: true, KnownAt: books.AtSeq(first + 4)}, "P-0001 in_force 100; P-0002 in_force 200; 300"},
		{SearchRequest{Text: "ｐ－１"}, "P-0001 in_force 150; 150"},
		{SearchRequest{Text: "03"}, "P-0003 to_come 0; 0"},
		{SearchRequest{Line: domain.HouseholdQuake}, "0"},
	} {
		c.req.Register = Policies
		result := search(t, b, c.req)
		var got []string
		for _, p := range result.Policies {
			got = append(got, fmt.Sprint(p.Policy, " ", p.Standing, " ", p.SumInsured))
		}
		if got := strings.Join(append(got, result.Totals.SumInsured.String()), "; "); got != c.want {
			t.Errorf("%+v: got %s, want %s", c.req, got, c.want)
		}
	}
}

func TestThePagesOfASearchAreTheWholeListInOrder(t *testing.T) {
	b, random := bookstest.New(t), rand.New(rand.NewPCG(1, 2))
	var rows []event.Event
	var want []*event.Exposure
	for i := range 500 {
		e := exposure(fmt.Sprintf("P-%03d", i), april, domain.Yen(1+random.IntN(50)))
		rows, want = append(rows, e), append(want, e)
	}
	bookstest.RecordRows(t, b, event.Exposures, "a.csv", rows...)
	slices.SortStableFunc(want, func(x, y *event.Exposure) int { return cmp.Compare(y.SumInsured, x.SumInsured) })
	for _, page := range []int{1, 2, 9, 72, 73} {
		result := search(t, b, SearchRequest{Register: Policies, Largest: true, Page: page, PageSize: 7})
		same := slices.EqualFunc(result.Policies, want[min(7*page-7, 500):min(7*page, 500)],
			func(p Policy, e *event.Exposure) bool { return p.Policy == e.Policy })
		if !same || result.Matches != 500 || result.Pages != 72 {
			t.Errorf("page %d: %+v", page, result)
		}
	}
}

func TestListedClaimsAddUpToTheTotalsBehindTheFigures(t *testing.T) {
	b, random := bookstest.New(t), rand.New(rand.NewPCG(3, 4))
	kinds := []event.ClaimKind{event.Reserve, event.Payment, event.Payment, event.Recovery, event.Close, event.Reinsurance}
	var rows []event.Event
	for range 600 {
		rows = append(rows, &event.Claim{
			Claim: fmt.Sprint("C-", random.IntN(100)), Effective: april + domain.Date(random.IntN(450)), Line: domain.Fire,
			Kind: kinds[random.IntN(len(kinds))], Amount: domain.Yen(random.IntN(1000)), Disaster: []string{"", "TY", "EQ"}[random.IntN(3)],
		})
	}
	bookstest.RecordRows(t, b, event.Claims, "a.csv", rows...)
	view, err := b.View(t.Context(), "")
	bookstest.Check(t, err)
	for _, on := range []domain.Date{october, yearEnd} {
		classes, err := view.Claims(on)
		bookstest.Check(t, err)
		for _, c := range slices.DeleteFunc(classes, func(c projections.ClaimTotal) bool { return c.Disaster == "" }) {
			got := search(t, b, SearchRequest{Register: Claims, AsOf: on, Disaster: c.Disaster}).Totals
			if want := (Amounts{0, c.Paid, c.Recovered, c.Outstanding}); got != want || got.Paid == 0 {
				t.Errorf("%s on %s: got %+v, want %+v", c.Disaster, on, got, want)
			}
		}
	}
}

func TestASearchRefusesWhatItCannotHonour(t *testing.T) {
	b := bookstest.New(t)
	for req, want := range map[SearchRequest]domain.Code{
		{Register: "people"}:                        "domain.not_one_of",
		{Register: Treaties, Line: domain.Fire}:     "registers.no_such_option",
		{Register: Policies, Page: 201}:             "registers.too_far",
		{Register: Policies, PageSize: MaxRows + 1}: "registers.too_far",
		{Register: Policies, PageSize: -1}:          "registers.too_far",
	} {
		req.AsOf = yearEnd
		if _, err := Search(t.Context(), b, req); domain.CodeOf(err) != want {
			t.Errorf("%+v: got %v, want %s", req, err, want)
		}
	}
}

func BenchmarkSearchAMillionPolicies(b *testing.B) {
	held := bookstest.New(b)
	rows := make([]event.Event, 1_000_000)
	for i := range rows {
		rows[i] = exposure(fmt.Sprintf("P-%07d", i), april, domain.Yen(1+i*7919%100_003))
	}
	bookstest.RecordRows(b, held, event.Exposures, "a.csv", rows...)
	for name, req := range map[string]SearchRequest{"first": {}, "text": {Text: "54321"}, "deepest": {Largest: true, Page: 200}} {
		req.Register = Policies
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				search(b, held, req)
			}
		})
	}
}

package projections

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/internal/property"
	"github.com/isewan/isewan/store"
)

// failer is what both testing.T and rapid.T offer.
type failer interface{ Fatal(...any) }

func must[T any](value T, err error) func(failer) T {
	return func(t failer) T {
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// testLog is a log, with a plain copy of its events for the oracle.
type testLog struct {
	*testing.T
	log    *store.Log
	heads  []store.Head
	events []event.Event // the event at sequence number n is events[n-1]
}

func newTestLog(t *testing.T) *testLog {
	return &testLog{T: t, log: store.NewLog(must(store.Temporary())(t)), heads: []store.Head{{}}}
}

func (d *testLog) head() store.Head { return d.heads[len(d.heads)-1] }

func batchOf(events []event.Event) store.Batch {
	return store.Batch{Time: time.Unix(0, 0), Count: int64(len(events)), Blocks: func(yield func(store.Block, error) bool) {
		for run := range runsOf(events, func(a, b event.Event) bool { return a.Type() == b.Type() }) {
			for block := range slices.Chunk(run, 3) {
				var encoder event.Encoder
				for _, e := range block {
					if err := encoder.Add(e); err != nil {
						panic(err)
					}
				}
				if !yield(store.NewBlock(string(encoder.Type()), len(block), encoder.Body())) {
					return
				}
			}
		}
	}}
}

func (d *testLog) commit(events ...event.Event) {
	d.heads = append(d.heads, must(d.log.Append(d.Context(), d.head(), batchOf(events)))(d))
	d.events = append(d.events, events...)
}

// standing returns the events of one type that are known and not voided, by date and then in log order.
func standing[E event.Event](events []event.Event, knownAt domain.Seq, date func(E) domain.Date) (rows []E) {
	for i, e := range events[:knownAt] {
		voided := slices.ContainsFunc(events[:knownAt], func(e event.Event) bool {
			void, ok := e.(*event.Void)
			return ok && void.Target <= domain.Seq(i+1) && domain.Seq(i+1) <= void.Target+domain.Seq(void.Rows)
		})
		if row, ok := e.(E); ok && !voided {
			rows = append(rows, row)
		}
	}
	slices.SortStableFunc(rows, func(a, b E) int { return cmp.Compare(date(a), date(b)) })
	return rows
}

// summary is what the books say on one date, in a form that is easy to work out twice.
type summary map[string]int64

func (s summary) add(key string, n domain.Yen) {
	s[key] += int64(n)
	if s[key] == 0 {
		delete(s, key)
	}
}

// oracle1 goes through every row for every question, by method 1.
func oracle1(events []event.Event, knownAt domain.Seq, on domain.Date) summary {
	s := summary{}
	latest, known := map[[2]string]*event.Exposure{}, map[string]bool{"": true}
	for _, e := range standing(events, knownAt, func(e *event.Exposure) domain.Date { return e.Effective }) {
		known[e.Policy] = true
		if e.Effective <= on {
			latest[[2]string{e.Policy, e.Location}] = e
		}
	}
	for _, e := range latest {
		if e.SumInsured > 0 && e.Inception <= on && (e.Expiry == 0 || on <= e.Expiry) {
			s.add("locations", 1)
			s.add("insured "+e.Line.String()+e.Prefecture.String(), e.SumInsured)
		}
	}
	type balance struct {
		reserve, paid domain.Yen
		class         string
	}
	disasters, balances := map[string]string{}, map[[2]string]balance{}
	for _, c := range standing(events, knownAt, func(c *event.Claim) domain.Date { return c.Effective }) {
		if c.Effective > on {
			break
		}
		if !known[c.Policy] {
			known[c.Policy] = true
			s.add("unknown policies", 1)
		}
		disasters[c.Claim] = cmp.Or(c.Disaster, disasters[c.Claim])
		key := [2]string{c.Claim, c.Line.String()}
		b := balances[key]
		b.class = c.Line.String() + disasters[c.Claim]
		switch c.Kind {
		case event.Reserve:
			b.reserve, b.paid = c.Amount, 0
		case event.Close:
			b.reserve, b.paid = 0, 0
		case event.Payment:
			b.paid += c.Amount
			s.add("net paid "+b.class, c.Amount)
		case event.Recovery:
			s.add("net paid "+b.class, -c.Amount)
		}
		balances[key] = b
	}
	for _, b := range balances {
		s.add("outstanding "+b.class, min(max(b.reserve-b.paid, 0), b.reserve))
	}
	return s
}

// projected asks a view the same, and checks that the rows it selects add up to its totals.
func projected(t failer, v *View, on domain.Date) summary {
	s, sums := summary{}, map[figure.Rows]int64{}
	for _, class := range must(v.Exposure(on))(t) {
		s.add("locations", domain.Yen(class.Locations))
		s.add("insured "+class.Line.String()+class.Prefecture.String(), class.SumInsured)
		sums[figure.Rows{Measure: figure.SumInsured}] += int64(class.SumInsured)
	}
	for _, class := range must(v.Claims(on))(t) {
		s.add("net paid "+class.Line.String()+class.Disaster, class.Paid-class.Recovered)
		s.add("outstanding "+class.Line.String()+class.Disaster, class.Outstanding)
		sums[figure.Rows{Measure: figure.Outstanding}] += int64(class.Outstanding)
		if class.Disaster == "TY-1" {
			sums[figure.Rows{Measure: figure.NetPaid, Disaster: "TY-1"}] += int64(class.Paid - class.Recovered)
		}
	}
	s.add("unknown policies", domain.Yen(must(v.UnknownPolicies(on))(t)))
	for rows, sum := range sums {
		rows.To = on
		for _, row := range must(v.Select(rows))(t) {
			sum -= row.Amount
		}
		if sum != 0 {
			t.Fatal("the rows of", rows, "miss the total by", sum)
		}
	}
	return s
}

var firstDay = domain.NewDate(2024, 3, 20)

func anyDate(t *rapid.T, label string) domain.Date {
	return firstDay + 9*domain.Date(rapid.IntRange(0, 8).Draw(t, label))
}

func oneOf[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

var anyExposure = rapid.Custom(func(t *rapid.T) event.Event {
	return &event.Exposure{
		Effective: anyDate(t, "effective"), Policy: oneOf(t, "policy", "P1", "P2", "P3"), Location: oneOf(t, "location", "", "2"),
		Line: oneOf(t, "line", domain.Fire, domain.Motor), Prefecture: oneOf[domain.Prefecture](t, "prefecture", 0, 13),
		SumInsured: oneOf[domain.Yen](t, "sum", 0, 7, 5000, 1_234_567_890_123),
		Inception:  oneOf(t, "inception", 0, anyDate(t, "from")), Expiry: oneOf(t, "expiry", 0, anyDate(t, "to")),
	}
})

var anyClaim = rapid.Custom(func(t *rapid.T) event.Event {
	c := &event.Claim{
		Effective: anyDate(t, "effective"), Claim: oneOf(t, "claim", "C1", "C2"), Line: oneOf(t, "line", domain.Fire, domain.Motor),
		Kind:   oneOf(t, "kind", event.Reserve, event.Payment, event.Recovery, event.Close),
		Amount: oneOf[domain.Yen](t, "amount", 30, 100, 4000),
		Policy: oneOf(t, "policy", "", "P1", "P9"), Disaster: oneOf(t, "disaster", "", "TY-1", "TY-2"), Ref: oneOf(t, "ref", "", "C1"),
		Time: oneOf[int32](t, "time", 0, 0, 9*3600, 15*3600),
	}
	if c.Kind == event.Payment {
		c.Amount *= oneOf[domain.Yen](t, "sign", 1, -1)
	}
	return c
})

// anyCommit returns an import of exposures or claims, or the void of an earlier commit.
func anyCommit(t *rapid.T, d *testLog) []event.Event {
	if len(d.heads) > 1 && rapid.IntRange(0, 4).Draw(t, "void") == 4 {
		i := rapid.IntRange(1, len(d.heads)-1).Draw(t, "target")
		if header, ok := d.events[d.heads[i-1].Size].(*event.Import); ok {
			return []event.Event{&event.Void{Target: d.heads[i-1].Size + 1, Rows: header.Added}}
		}
	}
	rows := rapid.SliceOfN(oneOf(t, "kind", anyExposure, anyClaim), 1, 7).Draw(t, "rows")
	return append([]event.Event{&event.Import{
		Added: int64(len(rows)), NewestFirst: rapid.Bool().Draw(t, "newest first"), Blank: oneOf(t, "blank", 0, event.AllColumns),
	}}, rows...)
}

func TestRandomHistoriesAgreeLiveRebuiltSupposedAndByOracle(outer *testing.T) {
	property.Check(outer, func(t *rapid.T) {
		d, ctx := newTestLog(outer), outer.Context()
		live, rebuilt := Fresh(d.log), Fresh(d.log)
		byMethod1 := rapid.IntRange(0, 3).Draw(t, "method") == 3
		check := func(what string, v *View) {
			on := anyDate(t, "on") + domain.Date(rapid.IntRange(-1, 1).Draw(t, "shift"))
			want := oracle(d.events, v.KnownAt(), on)
			if byMethod1 {
				v, want = must(v.By(must(method.Numbered(1))(t)))(t), oracle1(d.events, v.KnownAt(), on)
			}
			if got := projected(t, v, on); !maps.Equal(got, want) {
				t.Fatalf("%s on %s as known at %d:\n got %v\nwant %v", what, on, v.KnownAt(), got, want)
			}
		}
		for range rapid.IntRange(1, 8).Draw(t, "commits") {
			before, events := must(live.View(ctx, d.head()))(t), anyCommit(t, d)
			d.commit(events...)
			if err := before.Suppose(batchOf(events), func(v *View) error { check("supposed", v); return nil }); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := live.Compare(ctx, rebuilt); err != nil {
			t.Fatal(err)
		}
		for _, head := range d.heads {
			check("live", must(live.View(ctx, head))(t))
		}
	})
}

// Many dates in one commit make the ledger cut it into several segments.
func TestStoredStateAnswersEveryDayOfALongImport(t *testing.T) {
	d, path := newTestLog(t), filepath.Join(t.TempDir(), "state.db")
	var rows []event.Event
	for day := range domain.Date(700) {
		rows = append(rows, &event.Exposure{Effective: firstDay + day,
			Policy: (firstDay + day).String(), Line: domain.Fire, SumInsured: 1000})
	}
	for _, half := range [][]event.Event{rows[350:], rows[:350]} {
		d.commit(half...)
		p := Stored(d.log, path)
		must(p.View(t.Context(), d.head()))(t)
		if err := p.Close(); err != nil {
			t.Fatal(err)
		}
	}
	p := Stored(d.log, path)
	defer p.Close()
	v := must(p.View(t.Context(), d.head()))(t)
	for day := range int64(705) {
		classes := must(v.Exposure(firstDay + domain.Date(day)))(t)
		if want := min(day+1, 700); len(classes) != 1 || classes[0].Locations != want || classes[0].SumInsured != domain.Yen(1000*want) {
			t.Fatalf("on day %d: %+v, want %d locations", day, classes, want)
		}
	}
}

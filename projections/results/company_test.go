package results_test

import (
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

const billion = 1_000_000_000

// company is books that a test builds event by event.
type company struct {
	t         testing.TB
	log       *store.Log
	projector *projections.Projector
	pending   []event.Event
	size      domain.Seq
	// kept is the folder of its log, if that is kept for a corpus.
	kept string
}

func newCompany(t testing.TB) *company {
	c := &company{t: t}
	backend := c.newBackend()
	c.log = store.NewLog(backend)
	c.projector = projections.Fresh(c.log)
	t.Cleanup(func() { c.projector.Close(); backend.Close() })
	c.add(&event.Created{Company: "Sample Fire"})
	for _, rule := range rules.BuiltIn() {
		c.add(&event.Rule{Rule: rule})
	}
	return c
}

// example is the company of the worked example in docs/methods.md.
func example(t testing.TB) *company {
	c := newCompany(t)
	c.cover("2024-04-01", "F-1001", domain.Fire, domain.WindFlood, 13, 600*billion)
	c.cover("2024-04-01", "F-1002", domain.Fire, domain.WindFlood, 23, 400*billion)
	c.cover("2024-04-01", "Q-2001", domain.HouseholdQuake, domain.Earthquake, 45, 20*domain.Million)
	c.quake("EQ-1", "2024-08-08 16:42", 45, 46)
	c.add(&event.Disaster{Disaster: "TY-1", Peril: domain.WindFlood, OccurredAt: instant("2024-08-29 08:00")})
	c.claim("2024-09-10", "C-1", domain.Fire, event.Reserve, 25*billion, "TY-1")
	c.claim("2024-10-15", "C-1", domain.Fire, event.Payment, 24*billion, "TY-1")
	c.claim("2025-01-20", "C-2", domain.Fire, event.Payment, 9*billion, "")
	c.claim("2025-02-28", "C-1", domain.Fire, event.Recovery, 2*billion, "TY-1")
	c.claim("2025-04-01", "C-3", domain.Fire, event.Payment, 700*domain.Million, "")
	c.estimate("2024-09-30", "EQ-1", 300*billion)
	c.estimate("2025-03-31", "EQ-1", 500*billion)
	c.enter("2024-04-01", "reserve_opening.fire=40e9 reserve_rate.fire=3.8%")
	c.enter("2025-03-31", "net_premiums_written.fire=50e9 "+exampleRisks)
	c.run("2024-04-01", domain.WindFlood, billion)
	return c
}

const exampleRisks = "capital=200e9 risk_general_insurance=12e9 risk_assumed_interest=1e9 risk_asset=30e9 risk_earthquake=60e9"

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func date(text string) domain.Date {
	d, err := domain.ParseDate(text)
	if err != nil {
		panic(err)
	}
	return d
}

func instant(text string) time.Time {
	at, err := time.ParseInLocation("2006-01-02 15:04", text, domain.Japan)
	if err != nil {
		panic(err)
	}
	return at
}

// number reads "3.8%", "1/2" or "35.9e9".
func number(text string) domain.Ratio {
	if ratio, err := domain.ParseRatio(text); err == nil {
		return ratio
	}
	exact, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("not a number: " + text)
	}
	return domain.Fraction(exact.Num().Int64(), exact.Denom().Int64())
}

// add returns the sequence number of the first event.
func (c *company) add(events ...event.Event) domain.Seq {
	c.pending = append(c.pending, events...)
	c.size += domain.Seq(len(events))
	return c.size - domain.Seq(len(events)) + 1
}

// enter takes financials written as "ITEM=VALUE ITEM.LINE=VALUE".
func (c *company) enter(on, entries string) {
	for entry := range strings.FieldsSeq(entries) {
		name, value, _ := strings.Cut(entry, "=")
		item, line, _ := strings.Cut(name, ".")
		f := &event.Financial{Effective: date(on), Item: domain.Item(item), Value: number(value)}
		check(c.t, f.Line.UnmarshalText([]byte(line)))
		spec, known := items.Find(f.Item)
		if !known {
			c.t.Fatalf("there is no item %s", item)
		}
		check(c.t, spec.Check(f.Value))
		c.add(f)
	}
}

// rule takes the company's own rules, written as "ID=VALUE".
func (c *company) rule(from, values string) {
	for entry := range strings.FieldsSeq(values) {
		id, value, _ := strings.Cut(entry, "=")
		c.add(&event.Rule{Rule: domain.Rule{ID: domain.RuleID(id), From: date(from),
			Value: number(value), Status: domain.Confirmed, Citation: "Ours"}})
	}
}

func (c *company) cover(on, policy string, line domain.Line, peril domain.Peril, place domain.Prefecture, sum domain.Yen) {
	c.add(&event.Exposure{Effective: date(on), Policy: policy, Line: line,
		Perils: domain.PerilSet(0).With(peril), Prefecture: place, SumInsured: sum})
}

func (c *company) claim(on, id string, line domain.Line, kind event.ClaimKind, amount domain.Yen, disaster string) {
	c.add(&event.Claim{Effective: date(on), Claim: id, Line: line, Kind: kind, Amount: amount, Disaster: disaster})
}

func (c *company) quake(id, at string, areas ...domain.Prefecture) {
	c.add(&event.Disaster{Disaster: id, Peril: domain.Earthquake, OccurredAt: instant(at), Areas: areas})
}

func (c *company) estimate(on, id string, amount domain.Yen) {
	c.add(&event.MarketClaims{Effective: date(on), Disaster: id, Amount: amount})
}

// retrocede adds a layer of treaty B, in oku, of which the company takes a tenth of the insurers' share.
func (c *company) retrocede(on string, basis event.RetrocessionBasis, from, to domain.Yen) {
	c.add(&event.Retrocession{
		Effective: date(on), Basis: basis, From: from * domain.Oku, To: to * domain.Oku,
		InsurersShare: domain.Whole(1), CompanyShare: new(number("10%")),
	})
}

func (c *company) treaty(id string, kind event.TreatyKind, priority int, share string, attachment, limit domain.Yen) {
	c.add(&event.Treaty{
		Treaty: id, Inception: date("2024-04-01"), Expiry: date("2025-03-31"), Kind: kind, Priority: priority,
		Share: number(share), Attachment: attachment, Limit: limit,
	})
}

// run records 700 years with one loss each of 1 to 100 units, so the loss at
// rank k is 101 − k units and the 70-year loss is 91.
func (c *company) run(on string, peril domain.Peril, unit domain.Yen, changes ...func(*event.Run)) domain.Seq {
	var losses []curve.Occurrence
	for rank := range int64(100) {
		losses = append(losses, curve.Occurrence{Year: 7 * (rank + 1), Loss: domain.Yen(100-rank) * unit})
	}
	return c.runOf(on, peril, 700, losses, changes...)
}

func (c *company) runOf(on string, peril domain.Peril, years int64, losses []curve.Occurrence, changes ...func(*event.Run)) domain.Seq {
	table, err := curve.New(years, losses)
	check(c.t, err)
	run := &event.Run{Effective: date(on), Peril: peril, Model: event.OutsideModel, Basis: event.Gross, Years: years}
	for _, change := range changes {
		change(run)
	}
	content := run.Files.Attach(event.LossesFile, table.Encode())
	return c.add(append([]event.Event{run}, content...)...)
}

func (c *company) view() *projections.View {
	head, err := c.log.Head(c.t.Context())
	check(c.t, err)
	if len(c.pending) > 0 {
		head, err = c.log.Append(c.t.Context(), head, store.Batch{
			Time: instant("2025-04-10 09:00"), User: "preparer", Count: int64(len(c.pending)), Blocks: c.blocks,
		})
		check(c.t, err)
		c.pending = nil
	}
	view, err := c.projector.View(c.t.Context(), head)
	check(c.t, err)
	return view
}

func (c *company) blocks(yield func(store.Block, error) bool) {
	var encoder event.Encoder
	for i, e := range c.pending {
		check(c.t, encoder.Add(e))
		if _, alone := e.(*event.Content); alone || i+1 == len(c.pending) || c.pending[i+1].Type() != e.Type() {
			if !yield(store.NewBlock(string(e.Type()), encoder.Count(), encoder.Body())) {
				return
			}
			encoder.Reset()
		}
	}
}

// derived is results, with ways to state what they should be.
type derived struct {
	*results.Results
	t testing.TB
}

func (c *company) at(asOf string) derived { return c.derive(asOf, results.Options{}) }

// derive also checks what must hold of any results.
func (c *company) derive(asOf string, options results.Options) derived {
	c.t.Helper()
	r, err := results.Derive(c.view(), date(asOf), options)
	check(c.t, err)
	checkDocument(c.t, r)
	c.keepQuestion(r, options)
	return derived{r, c.t}
}

// is takes "NAME=VALUE", where a value of "-" means that the figure is absent.
func (d derived) is(expected string) derived {
	d.t.Helper()
	for entry := range strings.FieldsSeq(expected) {
		name, want, _ := strings.Cut(entry, "=")
		got, found := d.Figure(figure.Name(name))
		if found != (want != "-") || (found && number(got.Value.String()).Cmp(number(want)) != 0) {
			d.t.Errorf("%s: %s is %q, want %s (%s)", d.AsOf, name, got.Value, want, got.Formula)
		}
	}
	return d
}

func (d derived) yen(name figure.Name) domain.Yen {
	d.t.Helper()
	f, _ := d.Figure(name)
	amount, err := f.Value.Int64()
	if err != nil {
		d.t.Fatalf("%s: %s is absent; missing: %v", d.AsOf, name, d.Missing)
	}
	return domain.Yen(amount)
}

// warns takes the keys of calc.toml. One that begins with "!" must not be among the warnings.
func (d derived) warns(keys string) derived {
	d.t.Helper()
	for key := range strings.FieldsSeq(keys) {
		key, unwanted := strings.CutPrefix(key, "!")
		if slices.ContainsFunc(d.Warnings, func(m domain.Message) bool { return strings.HasSuffix(string(m.Code), "."+key) }) == unwanted {
			d.t.Errorf("%s: warning %s is present: %t; all: %v", d.AsOf, key, unwanted, d.Warnings)
		}
	}
	return d
}

// lacks takes a text from each message that blocks a filing, in order. Without any, nothing may block it.
func (d derived) lacks(texts ...string) derived {
	d.t.Helper()
	if !slices.EqualFunc(d.Missing, texts, func(m domain.Message, text string) bool { return strings.Contains(m.String(), text) }) {
		d.t.Errorf("%s: missing %v, want %q", d.AsOf, d.Missing, texts)
	}
	return d
}

package results

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/plausible"
	"github.com/isewan/isewan/projections"
)

// Findings returns the missing inputs and the warnings as one list, worst first.
func (r *Results) Findings() []finding.Finding { return finding.List(r.Missing, r.Warnings) }

// awaitingInputs are the findings that the rest of a quarter's files may be about to answer.
var awaitingInputs = []domain.Code{"check.no_claim_rows", "check.no_exposure_rows"}

// Screen returns what the checks of plausibility find in the inputs of some base dates, in the order of the
// dates. It reads no loss table, so it costs far less than Derive, and finds nothing that needs a run.
func Screen(view *projections.View, dates ...domain.Date) ([][]domain.Message, error) {
	b, err := read(view, method.Version{})
	if err != nil {
		return nil, err
	}
	b.withoutRuns = true
	found := make([][]domain.Message, len(dates))
	for i, asOf := range dates {
		d := b.on(asOf)
		d.derive()
		prior := Prior{AsOf: asOf.PriorQuarterEnd()}
		if prior.AsOf > 0 {
			insured := d.total(figure.Rows{Measure: figure.SumInsured, To: prior.AsOf})
			prior.Figures = figure.Values{"exposure.sum_insured": json.Number(strconv.FormatInt(int64(insured), 10))}
		}
		d.checkInputs(prior)
		found[i] = slices.DeleteFunc(finding.Ranked(d.sheet.Document().Warnings), func(m domain.Message) bool {
			return !strings.HasPrefix(string(m.Code), "check.") || slices.Contains(awaitingInputs, m.Code)
		})
	}
	return found, b.err
}

// ScreenRun is Screen for the 70-year loss of a wind and flood run, as its own table gives it.
func ScreenRun(view *projections.View, asOf domain.Date, run domain.Seq, loss domain.Yen) ([]domain.Message, error) {
	b, err := read(view, method.Version{})
	if err != nil {
		return nil, err
	}
	d := b.on(asOf)
	d.sheet.Yen("limit70.gross", figure.Int(loss))
	company := plausible.Company{Sheet: d.sheet, AsOf: asOf, Rules: d.rules, Entered: d.entered, Wind: d.runToCheck(domain.WindFlood)}
	company.Wind.IDs = []domain.Seq{run}
	company.Check()
	ofRun := func(input string) bool { return strings.HasPrefix(input, "run") }
	return slices.DeleteFunc(d.sheet.Document().Warnings, func(m domain.Message) bool {
		return !slices.ContainsFunc(finding.Finding{Message: m}.Inputs(), ofRun)
	}), b.err
}

// checkInputs tests the inputs and results for what is unlikely, and raises what the imports in use had to assume.
func (d *day) checkInputs(prior Prior) {
	company := &plausible.Company{
		Sheet: d.sheet, AsOf: d.asOf, Rules: d.rules, Entered: d.entered, Statutory: string(d.results.Basis), Prior: prior.Figures,
		Wind: d.runToCheck(domain.WindFlood), Earthquake: d.runToCheck(domain.Earthquake),
	}
	company.Earthquake.Kanto, company.Earthquake.Tail = d.losses.KantoBesideItsRun()
	company.Check()
	d.checkQuarterHasRows()

	imports, err := projections.All[event.Import](d.view)
	d.fail(err)
	for i, recorded := range imports {
		doubts := recorded.Event.Doubts
		if doubts == nil {
			continue
		}
		inUse := len(doubts.Caveats) > 0 && d.uses(recorded, imports[i+1:])
		for _, caveat := range doubts.Caveats {
			if d.raises(caveat, inUse) {
				caveat.Args = append(slices.Clone(caveat.Args), domain.Number("import", recorded.Seq))
				d.sheet.Warn(caveat)
			}
		}
		for _, row := range doubts.Large {
			d.checkLargeRow(company, recorded, row)
		}
	}
}

// raises reports whether a caveat is a finding today. One that names a base date is a finding on that date alone.
func (d *day) raises(caveat domain.Message, inUse bool) bool {
	if date := event.DateOfCaveat(caveat); date != 0 {
		return date == d.asOf
	}
	return inUse
}

func (d *day) runToCheck(of domain.Peril) plausible.Run {
	covered := figure.Rows{Measure: figure.SumInsured, To: d.asOf, Peril: of, ExceptLine: domain.HouseholdQuake}
	run := plausible.Run{Insured: d.total(covered)}
	for _, chosen := range d.choices(of).Events {
		run.IDs = append(run.IDs, chosen.Run.Seq)
	}
	return run
}

// checkQuarterHasRows finds a quarter whose claims or exposures seem not to have been imported. Books that
// have never held such rows have other findings, and a line whose claims are entered as a total needs none.
func (d *day) checkQuarterHasRows() {
	if d.asOf != d.asOf.QuarterEnd() {
		return
	}
	expect := func(kind event.Kind, declared domain.Item) {
		has, err := d.view.HasRows(kind, d.asOf)
		d.fail(err)
		if entry, _ := d.entered.Entry(declared, 0); !has && (entry.Effective != d.asOf || entry.Value.IsZero()) {
			d.sheet.Warn(domain.Say(domain.Code("check."+declared), domain.Text("item", declared),
				domain.Value("from", d.asOf.PriorQuarterEnd()+1), domain.Value("date", d.asOf)))
		}
	}
	if slices.ContainsFunc(d.claims(d.asOf), func(c projections.ClaimTotal) bool { return !d.entered.Has(items.NetClaimsPaid, c.Line) }) {
		expect(event.Claims, items.NoClaimRows)
	}
	if last := d.asOf.PriorQuarterEnd(); last > 0 && d.total(figure.Rows{Measure: figure.Locations, To: last}) != 0 {
		expect(event.Exposures, items.NoExposureRows)
	}
}

type recordedImport = projections.Recorded[*event.Import]

// uses reports whether an import's rows bear on the base date. later are the imports recorded after it.
func (d *day) uses(recorded recordedImport, later []recordedImport) bool {
	header := recorded.Event
	holds := func(seq domain.Seq) bool { return recorded.Seq < seq && seq <= recorded.Seq+domain.Seq(header.Added) }
	switch header.Kind {
	case event.Financials:
		return slices.ContainsFunc(d.entries, func(e items.Entry) bool {
			if !holds(e.Seq) {
				return false
			}
			current, ok := d.entered.Entry(e.Item, e.Line)
			return ok && current.Seq == e.Seq
		})
	case event.Treaties:
		return slices.ContainsFunc(d.modelled.Treaties, func(t catastrophe.Treaty) bool {
			return holds(t.Seq) && t.Inception <= d.asOf+1 && t.Expiry >= d.yearStart()
		})
	case event.Exposures:
		// A later snapshot that took no row as already held has put its own rows in the place of these.
		if slices.ContainsFunc(later, func(other recordedImport) bool {
			return other.Event.Snapshot >= header.Doubts.From && other.Event.Snapshot <= d.asOf && other.Event.Skipped == 0
		}) {
			return false
		}
	}
	return header.Doubts.From <= d.asOf && (header.Doubts.Until == 0 || d.asOf <= header.Doubts.Until)
}

func (d *day) checkLargeRow(company *plausible.Company, recorded recordedImport, row event.LargeRow) {
	if row.Effective > d.asOf {
		return
	}
	large := plausible.LargeRow{LargeRow: row, Import: recorded.Seq, Place: domain.Place{File: recorded.Event.Source.Name, Row: row.Row}}
	if recorded.Event.Kind == event.Exposures {
		large.Insured = func() domain.Yen { return d.insured(row, d.asOf) }
		company.CheckExposure(large, d.total(figure.Rows{Measure: figure.SumInsured, To: d.asOf, Line: row.Line}))
		return
	}
	// A movement that has been reversed leaves its line with less than itself.
	line := figure.Rows{Line: row.Line}
	standing := d.total(d.thisYear(figure.Paid, line)) + d.total(d.thisYear(figure.Recovered, line)) +
		d.total(upTo(d.asOf, figure.Outstanding, line))
	if row.Effective >= d.yearStart() && standing >= row.Amount {
		large.Insured = func() domain.Yen { return d.insured(row, row.Effective) }
		company.CheckClaim(large)
	}
}

// insured returns the sum insured of a row's policy on its line.
func (d *day) insured(row event.LargeRow, on domain.Date) (total domain.Yen) {
	covers, err := d.view.Covers([]projections.PolicyOn{{Policy: row.Policy, On: on}})
	d.fail(err)
	for _, location := range slices.Concat(covers...) {
		if location.Line == row.Line {
			total += location.SumInsured
		}
	}
	return total
}

package catastrophe

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/internal/example"
	"github.com/isewan/isewan/domain/items"
)

// The examples in this package are worked by hand from docs/methods.md. The sum insured
// is insured.then on the date of the runs, 2024-04-01, and insured.now afterwards.
const insurer = "on=2025-03-31 insured.then=1000 insured.now=1000"

var runDate = domain.NewDate(2024, 4, 1)

// model is a company's runs and treaties.
type model struct {
	runs     []*Run
	treaties []event.Treaty
}

func runOf(peril domain.Peril, years int64, losses ...curve.Occurrence) *Run {
	return &Run{
		Run:   &event.Run{Effective: runDate, Peril: peril, Basis: event.Gross, Years: years},
		Seq:   domain.Seq(peril),
		Table: func() (*curve.Table, error) { return curve.New(years, losses) },
	}
}

// ladder is a run of 700 years, with one loss each of 1,000, 2,000 and so on up to 100,000.
// So the year at rank k has a loss of (101 − k) × 1,000, and a return period of 700 ÷ k.
func ladder(peril domain.Peril) *Run {
	var losses []curve.Occurrence
	for i := range int64(100) {
		losses = append(losses, curve.Occurrence{Year: 7 * (i + 1), Loss: domain.Yen(i+1) * 1000})
	}
	return runOf(peril, 700, losses...)
}

// A fifth is ceded, and then 90% of 20,000 in excess of 50,000.
var quotaShareAndLayer = []event.Treaty{
	{Treaty: "QS", Kind: event.QuotaShare, Priority: 1, Share: domain.Fraction(20, 100)},
	{Treaty: "XL", Kind: event.CatXL, Priority: 2, Share: domain.Fraction(90, 100), Attachment: 50000, Limit: 20000},
}

// check records every figure for each example. The treaties run through fiscal 2024.
func (m model) check(t *testing.T, examples string) {
	example.Check(t, func(b example.Books) {
		books := &Books{Fail: func(err error) { t.Error(err) }, Sum: func(rows figure.Rows) figure.Term {
			if rows.To == runDate {
				return b.Sheet.Term("insured.then")
			}
			return b.Sheet.Term("insured.now")
		}}
		for i, treaty := range m.treaties {
			treaty.Inception, treaty.Expiry = runDate, runDate.FiscalYear().End()
			books.Treaties = append(books.Treaties, Treaty{Treaty: &treaty, Seq: domain.Seq(10 + i)})
		}
		runs := map[domain.Peril]*Run{}
		for _, run := range m.runs {
			runs[run.Peril] = run
		}
		c := &Company{
			Sheet: b.Sheet, AsOf: b.AsOf, Rules: b.Rules, Entered: b.Entered, Books: books, Detail: Means,
			RunInUse: func(of domain.Peril) *Run { return runs[of] },
		}
		c.Record()
		c.FireLoss70()
		c.Fund()
		c.Kanto()
		c.AnnualLoss(domain.Earthquake, items.ESREarthquake)
		c.Check()
	}, insurer, examples)
}

func TestSeventyYearLoss(t *testing.T) {
	model{runs: []*Run{ladder(domain.WindFlood)}}.check(t, `
		It is the loss at rank 700 ÷ 70 = 10.
		want  limit70.gross=91000 limit70.ceded=0 limit70.net=91000

		The return period is a rule. Rank 700 ÷ 100 is 7.
		given rule.limit.return_period=100
		want  limit70.net=94000

		Between two ranks it is linear in the period: 200 years is 3/7 of the way from rank 4, 175, to rank 3, 233⅓.
		given rule.limit.return_period=200
		want  limit70.net=97428

		There is none for a period longer than the run.
		given rule.limit.return_period=701
		want  limit70.net=-

		The rule begins on 2005-04-01.
		given on=2005-04-01
		want  limit70.net=91000

		The day before, there is no such figure.
		given on=2005-03-31
		want  limit70.net=- reserve.fund=-`)

	model{}.check(t, `
		Without a run there is no loss, and it is not taken as nil.
		want  limit70.gross=- limit70.net=- reserve.fund=-`)
}

func TestScalingBySumInsured(t *testing.T) {
	model{runs: []*Run{ladder(domain.WindFlood)}}.check(t, `
		A tenth more cover gives a tenth more loss.
		given insured.now=1100
		want  run.wind_flood.factor=1.1 limit70.net=100100
		warns !run_exposure_moved

		A greater move warns.
		given insured.now=1101
		warns run_exposure_moved

		So does a fall.
		given insured.now=800
		want  limit70.net=72800
		warns run_exposure_moved

		The company may turn scaling off, but not the warning.
		given insured.now=1200 unscaled_runs=1
		want  run.wind_flood.factor=1 limit70.net=91000
		warns run_exposure_moved

		Twice the cover can be believed.
		given insured.now=2000
		warns run_exposure_moved !run_factor_implausible

		More than that stops a filing.
		given insured.now=2001
		want  limit70.net=182091
		warns run_factor_implausible

		So does less than half.
		given insured.now=499
		warns run_factor_implausible

		Cover that has all ended does not make the loss nil.
		given insured.now=0
		want  run.wind_flood.factor=1 limit70.net=91000
		warns run_cover_ended

		Books that have never held cover do not scale the run.
		given insured.then=0 insured.now=0
		want  run.wind_flood.factor=1 limit70.net=91000
		warns run_unscaled !run_cover_ended

		A run is fresh for twelve months.
		given on=2025-04-01
		warns !run_old

		A day later it is old.
		given on=2025-04-02
		warns run_old`)
}

func TestSeventyYearLossNetOfTreaties(t *testing.T) {
	model{[]*Run{ladder(domain.WindFlood)}, quotaShareAndLayer}.check(t, `
		The quota share takes 18,200 of 91,000. The other 72,800 fills the layer, which pays 90% × 20,000.
		want  limit70.treaty.QS.ceded=18200 limit70.treaty.XL.ceded=18000 limit70.ceded=36200 limit70.net=54800 limit70.other_events=-

		In an average year the quota share pays 20% × 5,050,000 ÷ 700.
		want  limit70.treaty.QS.mean_ceded=1442

		Losses are scaled first, and treaties are not: 80% × 72,800 reaches only 8,240 into the layer.
		given insured.now=800
		want  limit70.treaty.XL.ceded=7416 limit70.net=50824

		The day after the treaties end, they give nothing.
		given on=2025-04-01
		want  limit70.net=91000
		warns treaties_expired`)

	net := ladder(domain.WindFlood)
	net.Basis = event.Net
	model{[]*Run{net}, quotaShareAndLayer}.check(t, `
		A run that was imported as net is not netted again.
		want  limit70.net=91000 limit70.gross=-`)
}

// The worst of 70 years has losses of 150 and 140. The layer is 100 in excess of 50, with no reinstatement.
func TestSecondEventOfAYearCanFindTheLayerUsedUp(t *testing.T) {
	model{
		[]*Run{runOf(domain.WindFlood, 70, curve.Occurrence{Year: 1, Loss: 150}, curve.Occurrence{Year: 1, Loss: 140})},
		[]event.Treaty{{Treaty: "XL", Kind: event.CatXL, Share: domain.Whole(1), Attachment: 50, Limit: 100, Reinstatements: new(0)}},
	}.check(t, `
		The first loss leaves 50 and the second 140, which is then the year's largest.
		want  limit70.gross=150 limit70.treaty.XL.ceded=100 limit70.other_events=-90 limit70.ceded=10 limit70.net=140
		want  limit70.aggregate_gross=290 limit70.aggregate_net=190

		The company may choose the aggregate curve.
		given limit_on_aggregate=1
		want  limit70.gross=290 limit70.net=190`)
}

// The 30-year point lies between ranks 24 and 23, at 77,000 + 1,000 × 20 × 23 ÷ 700 = 77,657.
// The 23 losses beyond it, of 78,000 to 100,000, come to 2,047,000.
func TestFund(t *testing.T) {
	wind := ladder(domain.WindFlood)
	model{runs: []*Run{wind}}.check(t, `
		Each large disaster counts whole: 2,047,000 ÷ 700.
		want  reserve.fund=2924

		The company may count only what passes the point: (2,047,000 − 23 × 77,657) ÷ 700.
		given fund_excess_only=1
		want  reserve.fund=372`)

	model{[]*Run{wind}, quotaShareAndLayer}.check(t, `
		Large disasters are chosen gross, and counted net. They put 420,000 into the layer: (80% × 2,047,000 − 90% × 420,000) ÷ 700.
		want  reserve.fund=1799`)

	snowfall := curve.Occurrence{Year: 1, Loss: 3000}
	model{runs: []*Run{wind, runOf(domain.Snow, 30, snowfall)}}.check(t, `
		Each peril has its own 30-year point, and their funds are added: 2,924 + 3,000 ÷ 30.
		want  run.snow.fund=100 reserve.fund=3024
		warns !fund_without_short_run`)

	model{runs: []*Run{wind, runOf(domain.Snow, 29, snowfall)}}.check(t, `
		A run of another peril that is shorter than 30 years is left out.
		want  reserve.fund=2924
		warns fund_without_short_run`)
}

func TestEarthquakeLossesForSolvency(t *testing.T) {
	quake := ladder(domain.Earthquake)
	model{runs: []*Run{quake}}.check(t, `
		Without a Kanto scenario, R6 takes the 200-year loss.
		want  solvency.earthquake_model=97428

		The ESR takes the 200-year annual total, and the mean of 5,050,000 ÷ 700.
		given on=2026-03-31
		want  run.earthquake.annual_tail=97428 run.earthquake.mean=7214`)

	quake.Kanto = new(domain.Yen(200000))
	model{[]*Run{quake}, quotaShareAndLayer}.check(t, `
		The Kanto scenario is scaled and netted like any loss: 80% × 220,000 − 18,000.
		given insured.now=1100
		want  solvency.earthquake_model=158000`)
}

package catastrophe

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// dividedRun is 70 years, the first of which has one event with these losses.
func dividedRun(segments []curve.Segment, losses ...domain.Yen) *Run {
	run := runOf(domain.WindFlood, 70)
	var pieces []curve.Piece
	for i, segment := range segments {
		pieces = append(pieces, curve.Piece{Segment: i, Loss: losses[i]})
		if segment.Line != 0 {
			run.Lines = append(run.Lines, segment.Line)
		}
	}
	run.Table = func() (*curve.Table, error) {
		return curve.NewDivided(70, segments, func(yield func(int64, []curve.Piece) bool) { yield(1, pieces) })
	}
	return run
}

func asPart(run *Run, part domain.Part) *Run {
	whole := run.Table
	run.Part, run.Parts = part, []domain.Part{part}
	run.Seq = domain.Seq(20 + part)
	run.Table = func() (*curve.Table, error) {
		losses, err := whole()
		return losses.Within(curve.Segment{Part: part}), err
	}
	return run
}

func listed(measure curve.Measure, points ...curve.ListedPoint) *Run {
	run := runOf(domain.WindFlood, 0)
	run.Seq = domain.Seq(30 + measure)
	run.Table = func() (*curve.Table, error) { return curve.FromListed(measure, points) }
	return run
}

func halfOf(name string, terms event.TreatyTerms) []event.Treaty {
	return []event.Treaty{{Treaty: name, Kind: event.QuotaShare, Share: domain.Fraction(1, 2), TreatyTerms: terms}}
}

func TestRunByLine(t *testing.T) {
	run := dividedRun([]curve.Segment{{Line: domain.Fire}, {Line: domain.Motor}}, 8400, 2000)
	model{[]*Run{run}, halfOf("Fire", event.TreatyTerms{Scope: &event.TreatyScope{Lines: []domain.Line{domain.Fire}}})}.check(t, `
		The fire quota share takes half of 8,400, and nothing of motor's 2,000. The ceiling and the fund are fire's: 4,200 ÷ 70 = 60.
		want  limit70.gross=10400 limit70.treaty.Fire.ceded=4200 limit70.net=6200 limit70.fire=4200 reserve.fund=60
		warns !treaty_narrower_than_run !treaty_on_every_line`)

	model{[]*Run{run}, halfOf("QS", event.TreatyTerms{})}.check(t, `
		A quota share that names no line takes half of both, which is seldom meant.
		want  limit70.net=5200 limit70.fire=4200
		warns treaty_on_every_line`)
}

func TestTreatyNarrowerThanTheRun(t *testing.T) {
	floodOnly := event.TreatyTerms{Part: domain.Flood}
	model{[]*Run{ladder(domain.WindFlood)}, halfOf("Flood", floodOnly)}.check(t, `
		A run that does not tell flood from wind gives a flood treaty no credit.
		want  limit70.net=91000 limit70.fire=-
		warns treaty_narrower_than_run`)

	model{[]*Run{dividedRun([]curve.Segment{{Part: domain.Wind}, {Part: domain.Flood}}, 800, 200)}, halfOf("Flood", floodOnly)}.check(t, `
		A run that does gives it half of the flood.
		want  limit70.net=900
		warns !treaty_narrower_than_run`)

	floodOnly.ScopeShare = domain.Fraction(20, 100)
	model{[]*Run{ladder(domain.WindFlood)}, halfOf("Flood", floodOnly)}.check(t, `
		If a fifth of the loss is said to be flood, the treaty takes half of 18,200.
		want  limit70.net=81900
		warns !treaty_narrower_than_run`)
}

func TestRunBeforeCatastropheCover(t *testing.T) {
	run := ladder(domain.WindFlood)
	run.Basis = event.BeforeCat
	model{[]*Run{run}, quotaShareAndLayer}.check(t, `
		The quota share has already been taken off. The layer pays 90% × 20,000 of 91,000.
		want  limit70.net=73000 limit70.treaty.QS.ceded=-
		warns run_before_cat`)
}

// The flood run has one loss, of 70,000, in the year in which the wind is 91,000.
func TestWindAndFloodRuns(t *testing.T) {
	wind := asPart(ladder(domain.WindFlood), domain.Wind)
	model{runs: []*Run{wind}}.check(t, `
		Wind alone is not wind and flood.
		warns run_only_wind`)

	wind.Flood = asPart(runOf(domain.WindFlood, 700, curve.Occurrence{Year: 7 * 91, Loss: 70000}), domain.Flood)
	model{runs: []*Run{wind}}.check(t, `
		The flood is below the wind's 30-year point, but beyond its own: the fund is 2,924 + 70,000 ÷ 700.
		want  limit70.net=91000 run.wind.fund=2924 run.flood.fund=100 reserve.fund=3024 run.wind_flood.mean=7314
		warns runs_independent !run_only_wind !flood_perhaps_twice

		Each run is scaled.
		given insured.now=1100
		want  run.wind.factor=1.1 run.flood.factor=1.1 run.wind_flood.factor=1.1 limit70.net=100100`)

	wind.Flood.SameYears = true
	model{runs: []*Run{wind}}.check(t, `
		In shared years that year totals 161,000 and comes first, so rank 10 has the wind's rank 9.
		want  limit70.aggregate_gross=92000 limit70.gross=91000
		warns !runs_independent`)
}

func TestListedCurves(t *testing.T) {
	occurrence := listed(curve.OEP, curve.ListedPoint{Period: 30, Loss: 60000}, curve.ListedPoint{Period: 70, Loss: 91000})
	model{[]*Run{occurrence}, quotaShareAndLayer}.check(t, `
		A listed period gives its loss, which is netted as one event. There are no annual totals.
		want  limit70.gross=91000 limit70.net=54800 limit70.aggregate_net=- run.wind_flood.mean=- limit70.treaty.QS.mean_ceded=-
		warns run_listed curve_ends_early

		There is nothing beyond the last period.
		given rule.limit.return_period=71
		want  limit70.net=-`)

	aggregate := listed(curve.AEP, curve.ListedPoint{Period: 70, Loss: 100000}, curve.ListedPoint{Period: 200, Loss: 150000})
	model{[]*Run{aggregate}, quotaShareAndLayer}.check(t, `
		Annual totals give no largest event. The quota share applies to them, and the layer cannot.
		want  limit70.net=- reserve.fund=- limit70.aggregate_net=80000
		warns treaty_needs_events`)

	occurrence.Annual = aggregate
	model{runs: []*Run{occurrence}}.check(t, `
		The two curves stand side by side.
		want  limit70.net=91000 limit70.aggregate_net=100000`)
}

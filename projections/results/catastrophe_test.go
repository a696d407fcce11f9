package results_test

import (
	"math/rand/v2"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// The formulas' own examples are in domain/catastrophe. These situations need books.

func TestLimitScalesWithExposure(t *testing.T) {
	c := example(t)
	c.cover("2024-10-01", "F-3", domain.Fire, domain.WindFlood, 1, 100*billion)
	c.cover("2024-10-01", "Q-3", domain.HouseholdQuake, domain.WindFlood, 1, 500*billion)
	c.cover("2024-10-01", "E-3", domain.Fire, domain.Earthquake, 1, 500*billion)
	c.cover("2025-01-01", "F-4", domain.Fire, domain.WindFlood, 1, 100*billion)
	c.at("2024-03-31").is("limit70.net=-")
	c.at("2024-09-30").is("limit70.net=91e9 run.wind_flood.factor=1")
	c.at("2024-12-31").is("limit70.net=100.1e9 run.wind_flood.factor=1.1").warns("!run_exposure_moved")
	c.at("2025-04-01").is("limit70.net=109.2e9").warns("run_exposure_moved !run_old")
	c.at("2025-04-02").warns("run_old")
	c.enter("2025-04-01", "unscaled_runs=1 run_age_months=24")
	c.at("2025-04-02").is("limit70.net=91e9").warns("run_exposure_moved !run_old")
}

func TestLimitIsNetOfTreatiesByPriority(t *testing.T) {
	c := example(t)
	c.treaty("QS", event.QuotaShare, 1, "20%", 0, 0)
	c.treaty("XL", event.CatXL, 2, "90%", 50*billion, 20*billion)
	// 91 less 18.2 leaves 72.8, which fills the layer. Each of the 23 large events
	// (78 to 100) leaves g × 0.8 − 0.9 × min(g × 0.8 − 50, 20): 1,637.6 − 0.9 × 420.
	c.at("2025-03-31").is(`limit70.gross=91e9 limit70.treaty.QS.ceded=18.2e9 limit70.treaty.XL.ceded=18e9
		limit70.ceded=36.2e9 limit70.net=54.8e9 limit70.other_events=-
		limit70.treaty.QS.mean_ceded=1442857142 reserve.fund=1799428571 solvency.r6=60e9 reserve.fire.ceiling=54.8e9`)
	c.at("2025-04-01").is("limit70.net=91e9").warns("treaties_expired")

	c.run("2024-04-01", domain.WindFlood, billion, func(r *event.Run) { r.Basis = event.Net })
	c.at("2025-03-31").lacks().is("limit70.net=91e9 limit70.gross=-")
}

func TestShortRunBlocksTheFiling(t *testing.T) {
	c := example(t)
	c.runOf("2024-05-01", domain.WindFlood, 69, []curve.Occurrence{{Year: 1, Loss: billion}})
	c.at("2025-03-31").is("limit70.net=- reserve.fire.closing=- solvency.ratio=-").lacks("run_too_short")
}

func TestAdoptedRunWinsUntilItIsVoided(t *testing.T) {
	c := example(t)
	older := c.run("2024-03-01", domain.WindFlood, 2*billion)
	c.add(&event.Adoption{Effective: date("2025-01-01"), Peril: domain.WindFlood, Run: older, Reason: "Reviewed"})
	c.at("2024-12-31").is("limit70.net=91e9")
	if r := c.at("2025-03-31").is("limit70.net=182e9"); r.Runs[0].Adopted != "Reviewed" {
		t.Errorf("run is %+v", r.Runs[0])
	}
	c.add(&event.Void{Target: older, Reason: "Wrong"})
	c.at("2025-03-31").is("limit70.net=91e9").warns("adopted_run_unusable")
}

func TestShortRunOfAnotherPerilIsLeftOutOfTheFund(t *testing.T) {
	c := example(t)
	c.runOf("2024-04-01", domain.Snow, 29, []curve.Occurrence{{Year: 1, Loss: 3 * billion}})
	c.at("2025-03-31").lacks().is("reserve.fund=2924285714 solvency.ratio=371.7").warns("fund_without_short_run")
	c.runOf("2024-04-01", domain.Snow, 30, []curve.Occurrence{{Year: 1, Loss: 3 * billion}})
	c.at("2025-03-31").is("reserve.fund=3024285714").warns("!fund_without_short_run !snow_run_unused")
	c.at("2026-03-31").warns("snow_run_unused")
	c.enter("2026-03-31", "esr_snow=0")
	c.at("2026-03-31").warns("!snow_run_unused")
}

func TestAnotherReturnPeriodIsNotPassedOffAsSeventy(t *testing.T) {
	c := example(t)
	c.at("2025-03-31").warns("!other_period")
	c.rule("2024-04-01", "limit.return_period=100")
	c.at("2025-03-31").is("limit70.net=94e9").warns("other_period")
}

func TestPriorQuarterHasTheLimitsDetail(t *testing.T) {
	c := example(t)
	c.treaty("QS", event.QuotaShare, 1, "20%", 0, 0)
	prior := c.at("2025-03-31").Prior.Figures
	if prior["limit70.treaty.QS.ceded"] != "18200000000" || prior["limit70.aggregate_net"] != "72800000000" {
		t.Errorf("the prior quarter has %v", prior)
	}
}

func TestNetAndEachTreatysPartMakeTheGrossLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(1959, 15))
	upTo := func(most domain.Yen) domain.Yen { return 1 + domain.Yen(random.Int64N(int64(most))) }
	for range 20 {
		c := example(t)
		var losses []curve.Occurrence
		for i := range int64(300) {
			losses = append(losses, curve.Occurrence{Year: 1 + i/3, Loss: upTo(100 * billion)})
		}
		c.runOf("2024-04-01", domain.WindFlood, 333, losses)
		c.cover("2024-10-01", "F-3", domain.Fire, domain.WindFlood, 1, upTo(100*billion))
		order := random.Perm(3)
		c.treaty("QS", event.QuotaShare, order[0], "1/3", 0, 0)
		c.treaty("AG", event.AggregateXL, order[1], "70%", upTo(100*billion), upTo(50*billion))
		c.add(&event.Treaty{
			Treaty: "XL", Inception: date("2024-04-01"), Expiry: date("2025-03-31"), Kind: event.CatXL, Priority: order[2],
			Share: number("95%"), Attachment: upTo(30 * billion), Limit: upTo(30 * billion), Reinstatements: new(random.IntN(2)),
		})
		r := c.at("2025-03-31")
		ceded, meanCeded := domain.Yen(0), domain.Yen(0)
		if _, found := r.Figure("limit70.other_events"); found {
			ceded = r.yen("limit70.other_events")
		}
		for _, treaty := range r.Treaties {
			ceded, meanCeded = ceded+r.yen(treaty.Stem.Figure("ceded")), meanCeded+r.yen(treaty.Stem.Figure("mean_ceded"))
		}
		if net, gross := r.yen("limit70.net"), r.yen("limit70.gross"); net+ceded != gross || ceded != r.yen("limit70.ceded") || ceded <= 0 {
			t.Errorf("net %v and ceded %v, of %v", net, ceded, gross)
		}
		// The means are read from separate tables, and each is cut. A day later the treaties have expired.
		if rest := c.at("2025-04-01").yen("run.wind_flood.mean") - r.yen("run.wind_flood.mean") - meanCeded; rest < 0 || rest > 3 {
			t.Errorf("the mean net and ceded losses leave %v of the gross", rest)
		}
	}
}

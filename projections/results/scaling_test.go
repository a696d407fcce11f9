package results_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

const (
	hokkaido, tokyo, aichi, osaka, okinawa domain.Prefecture = 1, 13, 23, 27, 47

	yearEnd = "2025-03-31"
)

var byMethod1 = results.Options{Method: 1}

// segmentRun records 70 years, the first of which has one event with a loss, in billions, in each segment.
func (c *company) segmentRun(segments []curve.Segment, losses ...domain.Yen) domain.Seq {
	run := &event.Run{Effective: date("2024-04-01"), Peril: domain.WindFlood, Model: event.OutsideModel, Basis: event.Gross, Years: 70}
	var pieces []curve.Piece
	for i, s := range segments {
		pieces = append(pieces, curve.Piece{Segment: i, Loss: losses[i] * billion})
		run.ByPrefecture = run.ByPrefecture || s.Prefecture != 0
		if s.Line != 0 {
			run.Lines = append(run.Lines, s.Line)
		}
		if s.Part != 0 {
			run.Parts = append(run.Parts, s.Part)
		}
	}
	if len(segments) == 1 {
		run.Part = segments[0].Part
	}
	table, err := curve.NewDivided(70, segments, func(yield func(int64, []curve.Piece) bool) { yield(1, pieces) })
	check(c.t, err)
	events := append([]event.Event{run}, run.Files.Attach(event.LossesFile, table.Encode())...)
	return c.add(append(events, run.Files.Attach(event.DetailFile, table.EncodeDetail())...)...)
}

func TestCoverThatRunsOffLeavesTheLossStanding(t *testing.T) {
	c := newCompany(t)
	c.add(&event.Exposure{
		Effective: date("2024-04-01"), Policy: "F-1", Line: domain.Fire, SumInsured: 1000 * billion, Expiry: date("2024-12-31"),
	})
	c.run("2024-04-01", domain.WindFlood, billion)
	c.at(yearEnd).is("limit70.net=91e9").warns("run_cover_ended")
	c.derive(yearEnd, byMethod1).is("limit70.net=0")
}

func TestGrowthIsMeasuredFromTheFirstDayWithCover(t *testing.T) {
	for _, first := range []string{"2024-04-02", "2024-04-30", "2024-05-01", "2024-06-30", "2024-12-30"} {
		c := newCompany(t)
		c.run("2024-04-01", domain.WindFlood, billion)
		c.cover(first, "F-1", domain.Fire, domain.WindFlood, 0, 1000*billion)
		c.cover((date(first) + 1).String(), "F-2", domain.Fire, domain.WindFlood, 0, 1000*billion)
		c.at(yearEnd).is("run.wind_flood.factor=2 limit70.net=182e9").warns("run_before_cover !run_factor_implausible")
		c.at(first).is("run.wind_flood.factor=1")
	}
}

// Fire grows from 1,000 to 1,400 billion, beside 9,000 billion of other lines' limits.
func TestOtherLinesDoNotDiluteTheFactor(t *testing.T) {
	c := example(t)
	for _, line := range []domain.Line{domain.Liability, domain.CALI, domain.Accident} {
		c.add(&event.Exposure{Effective: date("2024-04-01"), Policy: line.String(), Line: line, SumInsured: 3000 * billion})
	}
	c.cover("2024-10-01", "F-3", domain.Fire, domain.WindFlood, 0, 400*billion)
	c.at(yearEnd).is("run.wind_flood.factor=1.4 limit70.net=127.4e9").warns("run_exposure_moved !run_mix_moved")
	c.derive(yearEnd, byMethod1).is("run.wind_flood.factor=1.04")
}

// Half the cover moves from Hokkaido to Okinawa, and the total does not change.
func movedSouth(t *testing.T) *company {
	c := newCompany(t)
	c.cover("2024-04-01", "F-1", domain.Fire, domain.WindFlood, hokkaido, 950*billion)
	c.cover("2024-04-01", "F-2", domain.Fire, domain.WindFlood, okinawa, 50*billion)
	c.cover("2024-12-01", "F-1", domain.Fire, domain.WindFlood, hokkaido, 450*billion)
	c.cover("2024-12-01", "F-2", domain.Fire, domain.WindFlood, okinawa, 550*billion)
	return c
}

func TestCoverThatMovesBetweenZones(t *testing.T) {
	c := movedSouth(t)
	c.run("2024-04-01", domain.WindFlood, billion)
	c.at(yearEnd).is("run.wind_flood.factor=1").warns("run_mix_moved")
	c.at("2024-09-30").warns("!run_mix_moved")

	// By prefecture the loss follows the cover: 19 × 450 ÷ 950 + 1 × 11.
	c = movedSouth(t)
	c.segmentRun([]curve.Segment{{Prefecture: hokkaido}, {Prefecture: okinawa}}, 19, 1)
	c.at(yearEnd).is("run.wind_flood.fire.okinawa.factor=11 limit70.net=20e9").warns("!run_mix_moved !run_new_places")

	// 9 + 11 × 11 is 130, where the run had 30.
	c = movedSouth(t)
	c.segmentRun([]curve.Segment{{Prefecture: hokkaido}, {Prefecture: okinawa}}, 19, 11)
	c.at(yearEnd).is("run.wind_flood.factor=4.333333 limit70.net=130e9").warns("run_factor_implausible")
}

func TestCoverInAPlaceThatTheRunLacks(t *testing.T) {
	c := example(t)
	c.segmentRun([]curve.Segment{{Prefecture: tokyo}, {Prefecture: aichi}}, 60, 30)
	c.cover("2024-10-01", "F-3", domain.Fire, domain.WindFlood, osaka, 300*billion)
	c.at(yearEnd).is("limit70.net=90e9").warns("run_new_places run_exposure_moved !run_lacks_places")

	// The table of the other half of the country was never imported.
	c = example(t)
	c.segmentRun([]curve.Segment{{Prefecture: tokyo}}, 60)
	c.at(yearEnd).is("limit70.net=60e9").warns("run_lacks_places !run_new_places")
}

func TestEachLineGrowsAlone(t *testing.T) {
	c := example(t)
	c.segmentRun([]curve.Segment{{Line: domain.Fire}, {Line: domain.Motor}}, 80, 20)
	c.cover("2024-04-01", "M-1", domain.Motor, domain.WindFlood, 0, 5000*billion)
	c.cover("2024-10-01", "F-3", domain.Fire, domain.WindFlood, 0, 500*billion)
	c.at(yearEnd).is("run.wind_flood.factor=1.4 run.wind_flood.motor.factor=1 limit70.net=140e9 reserve.fire.ceiling=120e9")
}

func TestRunThatReplacesAVeryDifferentOne(t *testing.T) {
	for _, on := range []string{"2024-04-01", "2024-04-02"} {
		c := example(t)
		flood := c.run(on, domain.WindFlood, billion/5)
		c.at(yearEnd).is("limit70.net=18.2e9").warns("run_moved")
		c.add(&event.Adoption{Effective: date(on), Peril: domain.WindFlood, Run: flood, Reason: "Reviewed"})
		c.at(yearEnd).warns("!run_moved")
	}
	// Half as much again is expected of half as much cover again.
	c := example(t)
	c.cover("2024-10-01", "F-3", domain.Fire, domain.WindFlood, 0, 500*billion)
	c.run(yearEnd, domain.WindFlood, billion*3/2)
	c.at(yearEnd).warns("!run_moved")
}

func TestWhichRunsGiveWindAndFlood(t *testing.T) {
	wind, flood := curve.Segment{Part: domain.Wind}, curve.Segment{Part: domain.Flood}
	c := example(t)
	both := c.segmentRun([]curve.Segment{wind, flood}, 70, 14)
	c.at(yearEnd).is("limit70.net=84e9 run.wind.fund=1e9 run.flood.fund=0.2e9")

	// A later run of one part takes the place of that part alone.
	c.segmentRun([]curve.Segment{flood}, 7)
	c.at(yearEnd).is("limit70.net=70e9 run.wind.fund=1e9 run.flood.fund=0.1e9").warns("!flood_perhaps_twice")
	c.segmentRun([]curve.Segment{wind}, 140)
	c.at(yearEnd).is("limit70.net=140e9 run.wind.fund=2e9 run.flood.fund=0.1e9")

	c.add(&event.Adoption{Effective: date("2024-04-01"), Peril: domain.WindFlood, Run: both, Reason: "Reviewed"})
	c.at(yearEnd).is("limit70.net=84e9")

	// A run that does not tell its parts apart is joined to a flood run of its date, in either order.
	c = example(t)
	c.segmentRun([]curve.Segment{flood}, 7)
	c.at(yearEnd).is("limit70.net=91e9 run.flood.fund=0.1e9").warns("flood_perhaps_twice")
	c.run("2024-04-01", domain.WindFlood, billion)
	c.at(yearEnd).is("limit70.net=91e9 run.flood.fund=0.1e9").warns("flood_perhaps_twice")
}

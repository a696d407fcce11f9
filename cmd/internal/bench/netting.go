//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"log"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/reinsurance"
)

// nettingRounds is how often each side nets the run for one trial, of which the median counts.
const nettingRounds = 15

// netting compares the engine with NumPy, from a run in memory to its net 70-year losses. That takes less
// time than either program needs to start, so each is timed from within.
func (b *bench) netting() {
	wind, treaties := vendorModels[0], programme(lastYear)
	events, years := wind.simulate(b.size, 1), b.size.simulatedYears()
	baseline := []string{
		b.python, filepath.Join(b.baselines, "netting.py"), wind.write(events), writeTreaties(treaties...),
		strconv.Itoa(years), strconv.Itoa(nettingRounds),
	}
	gross, err := curve.New(int64(years), events)
	check(err)

	type losses struct{ OEP, AEP domain.Yen }
	var ours losses
	net := func() cost {
		runtime.GC() // NumPy too has its last round's memory to use again
		began := time.Now()
		engine, err := reinsurance.NewEngine(treaties)
		check(err)
		net, err := engine.Over(domain.WindFlood, []curve.Segment{{Line: domain.Fire}}, nil).Net(gross)
		check(err)
		occurrence, _ := net.At(curve.OEP, 70)
		aggregate, _ := net.At(curve.AEP, 70)
		ours = losses{occurrence.Loss, aggregate.Loss}
		return cost{wall: time.Since(began)}
	}
	numPy := func(threads, form string) func() cost {
		return func() cost {
			var theirs struct {
				losses
				Seconds float64
			}
			check(json.Unmarshal(output(newCommand(append(baseline, threads, form)...)), &theirs))
			if theirs.losses != ours {
				log.Fatalf("the net 70-year losses are %+v, but NumPy's are %+v", ours, theirs.losses)
			}
			return cost{wall: time.Duration(theirs.Seconds * float64(time.Second))}
		}
	}
	rounds := func() cost { return (&bench{repeats: nettingRounds}).medians(net)[0] }
	c := b.medians(rounds, numPy("1", "plain"), numPy("1", "tuned"), numPy("2", "tuned"))
	work := fmt.Sprintf("Net %d events through nine treaties, and rank the years", len(events))
	report(work, c[0], "NumPy, each treaty over all events", c[1])
	report("The same", c[0], "NumPy, tuned", c[2])
	report("The same", c[0], "NumPy, tuned, two threads", c[3])
}

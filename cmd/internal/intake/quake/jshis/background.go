package jshis

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/isewan/isewan/domain/seismic"
)

// The files do not say how large a background earthquake can be, and these are assumed, as are the step and the depth.
const (
	largestCrustal = 7.3
	largestOnPlate = 7.5
	magnitudeStep  = 0.3
	crustalDepth   = 10
	// halfTenth is the reach of a magnitude that is written to one decimal.
	halfTenth = 0.05
)

// subject returns what follows a mark in the file's name, such as PSE_CPCF_INTER_05.
func (f *file) subject(mark string) string {
	_, subject, _ := strings.Cut(strings.ToUpper(f.name), mark)
	return strings.NewReplacer(".CSV", "", "_EN", "", "_CV_SM", "").Replace(subject)
}

// step is the middle of a range of magnitudes, and its share of all earthquakes of the least magnitude or more.
type step struct{ magnitude, share float64 }

// magnitudeSteps cuts magnitudes into steps, by Gutenberg and Richter's law.
func magnitudeSteps(f *file, least, largest, b float64) (steps []step) {
	var problems seismic.Problems
	problems.Within("magnitude", least, 3, largest)
	problems.Within("magnitude", largest, 3, 10)
	problems.Within("b", b, 0.1, 3)
	if !f.accept(problems) {
		return nil
	}
	from, to := least-halfTenth, largest+halfTenth
	atLeast := func(magnitude float64) float64 { return math.Pow(10, -b*(magnitude-from)) }
	for low := from; low < to-0.01; low += magnitudeStep {
		high := min(low+magnitudeStep, to)
		steps = append(steps, step{math.Round((low+high)*50) / 100, atLeast(low) - atLeast(high)})
	}
	return steps
}

// readLargeBackground reads the large earthquakes of a region of a plate. A row gives the rate of its magnitude or more.
func (m *model) readLargeBackground(f *file) {
	_, by := m.begin(f)
	region := f.subject("TYPE4_")
	sizes, planes := readAnywhere(f)
	for i, size := range sizes {
		if i == 0 {
			m.largeFrom[region] = math.Abs(size.magnitude)
		}
		rate := size.value
		if i+1 < len(sizes) && sizes[i+1].planes == size.planes {
			rate -= sizes[i+1].value
		}
		for _, s := range spread(fmt.Sprintf("%s-%d", region, i+1), by, size.magnitude, rate, planes[size.planes]) {
			m.add(f, s)
		}
	}
}

// readBackground reads the rates of earthquakes on no known fault, by squares of a tenth of a degree.
func (m *model) readBackground(f *file) {
	name := f.subject("ACT_")
	by := m.formula(f, name[:max(0, strings.LastIndex(name, "_"))])
	for f.next() {
		m.hasBackground = true
		s := seismic.Scenario{Site: f.site(), Depth: f.number(9), Setting: by.setting}
		largest := cmp.Or(m.largeFrom[fmt.Sprintf("%s_%02d", name, f.count(8))], largestOnPlate+0.1) - 0.1
		if by.setting == seismic.Crustal {
			s.Depth, largest = max(s.Depth, crustalDepth), largestCrustal
		}
		for i, step := range magnitudeSteps(f, f.number(7), largest, f.number(6)) {
			s.ID = fmt.Sprintf("%s-%s-%d", name, f.text(0), i+1)
			s.Magnitude, s.Rate = by.magnitude(step.magnitude), f.number(5)*step.share
			m.add(f, s)
		}
	}
}

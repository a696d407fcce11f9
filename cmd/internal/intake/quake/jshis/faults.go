package jshis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// activity is how often a fault breaks, in the long term. One that was not evaluated has a rate of 0.
type activity struct {
	rate    float64
	renewal *seismic.Renewal
}

func (m *model) readActivities(f *file) {
	for f.next() {
		code, process := f.text(0), f.text(1)
		var a activity
		switch process {
		case "XXX":
		case "POI":
			a.rate = 1 / max(f.number(2), 1)
		case "BPT", "BSI":
			a = renewing(f, code)
		case "COM", "PSI", "SIM": // only the chance says what these come to
			a.rate = -math.Log1p(-chance(f)) / seismic.Horizon
		default:
			f.malformed()
		}
		m.activities[code] = a
	}
}

func chance(f *file) float64 {
	var problems seismic.Problems
	problems.Within("P_T30", f.number(5), 0, 0.999999)
	f.accept(problems)
	return f.number(5)
}

// renewing reads a fault that renews. Where it can also break together with its neighbours, which
// have a row of their own, its chance is only a part of that of its clock, and it keeps that part.
func renewing(f *file, code string) activity {
	if f.epoch == 0 {
		f.refuse(domain.Say("seismic.jshis_no_epoch"))
	}
	renewal := seismic.Renewal{Fault: code, Interval: f.number(2), Aperiodicity: f.number(4), Last: f.epoch - f.number(3)}
	if !f.accept(renewal.Check()) {
		return activity{}
	}
	part := 1.0
	if whole := renewal.Chance(f.epoch); whole > 0.001 {
		part = min(chance(f)/whole, 1)
	}
	return activity{part / renewal.Interval, &renewal}
}

func (m *model) addRupture(f *file, fault string, s seismic.Scenario) {
	if f.accept(s.Check()) {
		m.ruptures[fault] = append(m.ruptures[fault], s)
	}
}

// rateRuptures shares each fault's rate among its ruptures, and warns of faults that lack either.
func (m *model) rateRuptures() {
	var unrated, unplaced []string
	for _, fault := range slices.Sorted(maps.Keys(m.ruptures)) {
		a, rated := m.activities[fault]
		if !rated {
			unrated = append(unrated, fault)
		}
		total := 0.0
		for _, s := range m.ruptures[fault] {
			total += s.Rate
		}
		for _, s := range m.ruptures[fault] {
			s.Rate, s.Renewal = a.rate*s.Rate/total, a.renewal
			if s.Rate > 0 {
				m.scenarios = append(m.scenarios, s)
			}
		}
	}
	for _, fault := range slices.Sorted(maps.Keys(m.activities)) {
		if m.ruptures[fault] == nil && m.activities[fault].rate > 0 {
			unplaced = append(unplaced, fault)
		}
	}
	m.warnOf("seismic.jshis_unrated", unrated)
	m.warnOf("seismic.jshis_unplaced", unplaced)
}

func (m *model) warnOf(code domain.Code, faults []string) {
	if len(faults) > 0 {
		some := strings.Join(faults[:min(5, len(faults))], ", ")
		m.warnings = append(m.warnings, domain.Say(code, domain.Count("count", len(faults)), domain.Text("faults", some)))
	}
}

// begin reads a file's first row, and returns its earthquake code. The row's count of faults
// is not relied on, since published files have it wrong. A fault that is lost shows as an activity without a shape.
func (m *model) begin(f *file) (code string, by formula) {
	f.need()
	return f.text(0), m.formula(f, f.text(0))
}

// faultOf returns the fault code within an earthquake code such as PLE_ANNKI.
func faultOf(code string) string {
	_, fault, _ := strings.Cut(code, "_")
	fault, _, _ = strings.Cut(fault, "_")
	return fault
}

func (m *model) readRectangles(f *file) {
	_, by := m.begin(f)
	for f.next() {
		s := seismic.Scenario{ID: f.text(0), Magnitude: by.magnitude(f.number(1)), Setting: by.setting, Rate: 1}
		s.SetParts(f.planes(f.count(2))...)
		m.addRupture(f, s.ID, s)
	}
}

// readLesser reads the smaller earthquakes of active faults, which leave no trace at the surface.
func (m *model) readLesser(f *file) {
	_, by := m.begin(f)
	for f.next() {
		code, rate := f.text(0), 1/max(f.number(1), 1)
		steps := magnitudeSteps(f, f.number(2), f.number(3), f.number(4))
		s := seismic.Scenario{Setting: by.setting}
		s.SetParts(f.planes(f.count(5))...)
		total := 0.0
		for _, step := range steps {
			total += step.share
		}
		for _, step := range steps {
			s.ID = fmt.Sprintf("%s-lesser-%.2f", code, step.magnitude)
			s.Magnitude, s.Rate = by.magnitude(step.magnitude), rate*step.share/total
			m.add(f, s)
		}
	}
}

// The fault codes of the two troughs, each of which can break in many patterns.
const (
	nankai = "ANNKI"
	sagami = "ASGMI"
)

// patterns weights the ruptures of the troughs, as the editions from 2014 to 2019 name them. The files
// do not hold the weights, which are recalled. Two ruptures that follow one another are joined as one.
var patterns = map[string]map[string]float64{
	nankai: {
		"ANN10": 0.0125, "ANN11": 0.0125, "ANN12": 0.00625, "ANN13": 0.00625, "ANN20": 0.1625, "ANN21": 0.0125,
		"ANN30": 0.0125, "ANN31": 0.0125, "ANN40": 0.1625, "ANN41": 0.025, "ANN50": 0.025,
		"ANN60+ANN70": 0.025, "ANN80+ANN70": 0.25, "ANN60+ANN90": 0.025, "ANN80+ANN90": 0.25,
	},
	sagami: {
		"ASG01": 0.37, "ASG02": 0.06, "ASG03": 0.30, "ASG04": 0.05, "ASG05": 0.03,
		"ASG06": 0.01, "ASG07": 0.02, "ASG08": 0.02, "ASG09": 0.11, "ASG10": 0.03,
	},
}

// readPoints reads faults that are given as clouds of points. Those without an activity of their own are patterns of the file's fault.
func (m *model) readPoints(f *file) {
	code, by := m.begin(f)
	shared := map[string]seismic.Scenario{}
	for f.next() {
		s := seismic.Scenario{ID: f.text(0), Magnitude: by.magnitude(f.number(1)), Setting: by.setting, Rate: 1}
		depth := f.number(2)
		s.SetParts(patches(f, f.count(3))...)
		s.Depth = depth
		if _, own := m.activities[s.ID]; own || faultOf(code) == "" {
			m.addRupture(f, s.ID, s)
		} else if f.accept(s.Check()) {
			shared[s.ID] = s
		}
	}
	fault := faultOf(code)
	ruptures, known := weighted(shared, patterns[fault])
	if !known && len(ruptures) > 1 {
		m.warnings = append(m.warnings, domain.Say("seismic.jshis_equal_weights", domain.Text("fault", fault)))
	}
	for _, s := range ruptures {
		m.addRupture(f, fault, s)
	}
}

// weighted returns the patterns that a table makes of ruptures or, unless it names just those ruptures, each with the same weight.
func weighted(ruptures map[string]seismic.Scenario, weights map[string]float64) (all []seismic.Scenario, known bool) {
	named := map[string]bool{}
	for _, pattern := range slices.Sorted(maps.Keys(weights)) {
		var parts []seismic.Part
		joined := seismic.Scenario{ID: pattern, Rate: weights[pattern]}
		var depth float64
		for code := range strings.SplitSeq(pattern, "+") {
			s := ruptures[code]
			named[code] = true
			parts, depth = append(parts, s.Parts()...), s.Depth
			joined.Magnitude, joined.Setting = max(joined.Magnitude, s.Magnitude), s.Setting
		}
		joined.SetParts(parts...)
		joined.Depth = depth
		all = append(all, joined)
	}
	codes := slices.Sorted(maps.Keys(ruptures))
	if slices.Equal(codes, slices.Sorted(maps.Keys(named))) {
		return all, true
	}
	all = nil
	for _, code := range codes {
		all = append(all, ruptures[code])
	}
	return all, false
}

// patches reads a cloud of points, and covers it with level rectangles: one around the points in each square of a grid.
func patches(f *file, points int) (parts []seismic.Part) {
	const side, kmPerDegree = 0.2, 111.195
	type patch struct {
		low, high     seismic.Site
		depths, count float64
	}
	squares := map[[2]int]*patch{}
	var order []*patch
	for i := 0; i < points && f.need(); i++ {
		at := f.site()
		key := [2]int{int(at.Latitude / side), int(at.Longitude / side)}
		p := squares[key]
		if p == nil {
			p = &patch{low: at, high: at}
			squares[key], order = p, append(order, p)
		}
		p.low = seismic.Site{Latitude: min(p.low.Latitude, at.Latitude), Longitude: min(p.low.Longitude, at.Longitude)}
		p.high = seismic.Site{Latitude: max(p.high.Latitude, at.Latitude), Longitude: max(p.high.Longitude, at.Longitude)}
		p.depths, p.count = p.depths+f.number(5), p.count+1
	}
	for _, p := range order {
		length := (p.high.Latitude - p.low.Latitude) * kmPerDegree
		width := (p.high.Longitude - p.low.Longitude) * kmPerDegree * math.Cos(p.low.Latitude*math.Pi/180)
		plane := seismic.Plane{Length: cmp.Or(math.Round(length), 1), Width: cmp.Or(math.Round(width), 1)}
		parts = append(parts, seismic.FromCorner(p.low, p.depths/p.count, plane))
	}
	if len(parts) == 0 {
		f.malformed()
	}
	return parts
}

// size is one magnitude of earthquakes that can lie anywhere in a region, with the id of their planes.
type size struct {
	magnitude, value float64
	planes           int
}

// readAnywhere reads the magnitudes of such earthquakes, and their planes by id.
func readAnywhere(f *file) (sizes []size, planes map[int][]seismic.Part) {
	sets, magnitudes := f.count(1), f.count(2)
	for i := 0; i < magnitudes && f.need(); i++ {
		sizes = append(sizes, size{f.number(1), f.number(2), f.count(3)})
	}
	planes = map[int][]seismic.Part{}
	for i := 0; i < sets && f.need(); i++ {
		id := f.count(0)
		length, width := f.number(1), f.number(2)
		for left := f.count(3); left > 0 && f.need(); left-- {
			planes[id] = append(planes[id], f.plane(length, width, 6))
		}
	}
	f.end()
	count := 0
	for _, s := range sizes {
		count += len(planes[s.planes])
		if planes[s.planes] == nil || count > seismic.MaxScenarios/10 {
			f.malformed()
			return nil, nil
		}
	}
	return sizes, planes
}

// spread shares a rate among the planes on which an earthquake can lie.
func spread(name string, by formula, magnitude, rate float64, planes []seismic.Part) (all []seismic.Scenario) {
	for i, part := range planes {
		s := seismic.Scenario{
			ID: fmt.Sprintf("%s-%d", name, i+1), Magnitude: by.magnitude(magnitude), Setting: by.setting, Rate: rate / float64(len(planes)),
		}
		s.SetParts(part)
		all = append(all, s)
	}
	return all
}

// readFloating reads an earthquake that has an activity, but no fixed place within its region.
func (m *model) readFloating(f *file) {
	code, by := m.begin(f)
	sizes, planes := readAnywhere(f)
	for i, size := range sizes {
		for _, s := range spread(fmt.Sprintf("%s-%d", f.subject("TYPE3_"), i+1), by, size.magnitude, size.value, planes[size.planes]) {
			m.addRupture(f, faultOf(code), s)
		}
	}
}

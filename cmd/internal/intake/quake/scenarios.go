package quake

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

var settings = table.Names(map[seismic.Setting]string{
	seismic.Crustal:   "crustal 地殻内 内陸 内陸地殻内",
	seismic.Interface: "interface プレート間 プレート境界 interplate",
	seismic.Intraslab: "intraslab プレート内 スラブ内 inslab intraplate",
})

const catalogue = "catalogue"

var (
	scenarioID = optional("scenario", "シナリオ シナリオ名 シナリオID scenario_id id event 地震")
	rate       = required("rate", "年発生率 発生率 発生頻度 annual_rate")
	occurred   = optional("time", "発生日時 発生日 date origin_time")
	year       = optional("year", "発生年 年")

	// A file with rates holds scenarios, and one without is a catalogue.
	earthquakeLayouts = []table.Layout{
		{Name: "scenarios", Columns: []table.Column{scenarioID, latitude, longitude, depth, magnitude, rate, setting,
			strike, dip, length, breadth, status, occurred, year, mark, origin, optional("part", "断層面番号"),
			optional("fault", "断層名"), optional("interval", "平均活動間隔"), optional("aperiodicity", "ばらつき"),
			optional("last_event", "最新活動時期")}},
		{Name: catalogue, Quiet: true, Columns: []table.Column{
			scenarioID, latitude, longitude, ifGiven(depth), magnitude, ifGiven(rate), setting, occurred, year,
		}},
	}
)

// Earthquakes is what a file of scenarios, or a catalogue, holds.
type Earthquakes struct {
	Scenarios    []seismic.Scenario
	Illustrative bool
	// Years is the length of a catalogue's record, and 0 for scenarios.
	Years int
}

// defaultDepth stands for a depth that a catalogue does not give, in km.
const defaultDepth = 10

// Earthquakes reads scenarios with rates, or a catalogue in the columns of the
// USGS. Each earthquake of a catalogue has the rate 1/years. Years of 0 takes the
// calendar years from its first earthquake to its last.
func (f *Files) Earthquakes(ctx context.Context, file table.File, years int) (found Earthquakes, err error) {
	if years < 0 {
		return found, domain.Fail(domain.Usage, "seismic.negative_flag", domain.Text("flag", "--years-observed"))
	}
	found.Scenarios = make([]seismic.Scenario, 0, min(file.Size/44, 100_000))
	found.Illustrative, err = f.read(ctx, file, seismic.MaxScenarios, earthquakeLayouts, func(r *rows) (row, end func()) {
		if r.Layout() == catalogue {
			return found.catalogue(r, years)
		}
		return found.scenarios(r), nil
	})
	return found, err
}

// origins returns a function that reads what scenarios and catalogues have in common.
func origins(r *rows, expected int) func() seismic.Scenario {
	id := r.Field("scenario")
	lat := r.Field("latitude")
	lon := r.Field("longitude")
	deep := r.Field("depth")
	mag := r.Field("magnitude")
	r.named = make(map[string]int, expected)
	return func() seismic.Scenario {
		s := seismic.Scenario{
			ID: id.ID(), Site: seismic.Site{Latitude: lat.Float(), Longitude: lon.Float()}, Depth: deep.Float(), Magnitude: mag.Float(),
		}
		if s.ID == "" {
			s.ID = r.Layout() + "-row-" + strconv.Itoa(r.Row())
		}
		return s
	}
}

// planeReader returns a function that reads the current row's plane, if it has one.
func planeReader(r *rows) func() seismic.Plane {
	plane := []*table.Field{r.Field("strike"), r.Field("dip"), r.Field("length"), r.Field("width")}
	hasPlanes := slices.ContainsFunc(plane, (*table.Field).Present)
	return func() seismic.Plane {
		if !hasPlanes || !slices.ContainsFunc(plane, func(f *table.Field) bool { return !f.Blank() }) {
			return seismic.Plane{}
		}
		if slices.ContainsFunc(plane, (*table.Field).Blank) {
			r.Refuse("seismic.part_of_plane")
		}
		return seismic.Plane{Strike: plane[0].Float(), Dip: plane[1].Float(), Length: plane[2].Float(), Width: plane[3].Float()}
	}
}

// renewalReader returns a function that reads the clock of the current row's fault, if it has one.
// It refuses the rows of one fault if they disagree, or if their rates add up to more than the fault's.
func renewalReader(r *rows) func(s *seismic.Scenario) *seismic.Renewal {
	fault, interval := r.Field("fault"), r.Field("interval")
	aperiodicity, last := r.Field("aperiodicity"), r.Field("last_event")
	clocks, shares := map[string]seismic.Renewal{}, map[string]float64{}
	return func(s *seismic.Scenario) *seismic.Renewal {
		if last.Blank() && aperiodicity.Blank() {
			return nil
		}
		if last.Blank() || interval.Blank() || aperiodicity.Blank() {
			r.Refuse("seismic.part_of_renewal")
		}
		renewal := seismic.Renewal{
			Fault:    strings.Clone(cmp.Or(fault.Text(), s.ID)),
			Interval: interval.Float(), Aperiodicity: aperiodicity.Float(), Last: last.Float(),
		}
		shares[renewal.Fault] += s.Rate * renewal.Interval
		switch clock, seen := clocks[renewal.Fault]; {
		case !r.OK():
		case seen && clock != renewal:
			fault.Refuse("seismic.clocks_differ")
		case shares[renewal.Fault] > 1.02: // rates may be rounded
			r.Field("rate").Refuse("seismic.rate_above_interval")
		}
		clocks[renewal.Fault] = renewal
		return &renewal
	}
}

func (e *Earthquakes) scenarios(r *rows) func() {
	origin := origins(r, cap(e.Scenarios))
	plane := planeReader(r)
	renewal := renewalReader(r)
	annual := r.Field("rate")
	kind := r.Field("type")
	part := r.Field("part")
	renews := r.Field("last_event").Present() || r.Field("aperiodicity").Present()
	return func() {
		s := origin()
		s.Rate, s.Plane = frequency(annual), plane()
		if kind.Present() {
			s.Setting = settings.Read(kind)
		}
		if part.Present() && part.Int() > 1 {
			e.addPart(r, &s)
			return
		}
		r.unique("scenario", s.ID)
		if renews {
			s.Renewal = renewal(&s)
		}
		if r.accept(s.Check()) {
			e.Scenarios = append(e.Scenarios, s)
		}
	}
}

// addPart adds a row's plane to the scenario of the row before.
func (e *Earthquakes) addPart(r *rows, s *seismic.Scenario) {
	if !r.accept(s.Check()) || r.Failed() {
		return
	}
	var whole *seismic.Scenario
	if len(e.Scenarios) > 0 {
		whole = &e.Scenarios[len(e.Scenarios)-1]
	}
	if whole == nil || whole.ID != s.ID || whole.Magnitude != s.Magnitude || whole.Rate != s.Rate ||
		whole.Parts() == nil || s.Parts() == nil {
		r.Field("part").Refuse("seismic.stray_part")
		return
	}
	whole.SetParts(append(whole.Parts(), s.Parts()...)...)
	r.accept(whole.Check())
}

func (e *Earthquakes) catalogue(r *rows, years int) (row, end func()) {
	origin := origins(r, 0)
	deep := r.Field("depth")
	kind := r.Field("type")
	at := r.Field("time")
	in := r.Field("year")
	if r.Field("rate").Present() { // so these are scenarios, and only depth can be lacking
		r.RefuseRow(0, "seismic.no_depth_column")
		return func() {}, nil
	}
	first, last := math.MaxInt, math.MinInt
	row = func() {
		s := origin()
		r.unique("scenario", s.ID)
		switch {
		case !in.Blank():
			y := int(in.Int())
			first, last = min(first, y), max(last, y)
		case !at.Blank():
			t, _ := at.Time()
			first, last = min(first, t.Year()), max(last, t.Year())
		case years == 0:
			r.Refuse("seismic.no_time")
		}
		if deep.Blank() {
			s.Depth = defaultDepth
			r.Warn("seismic.depth_defaulted", domain.Number("depth", defaultDepth))
		} else if s.Depth >= -10 {
			s.Depth = max(s.Depth, 0) // catalogues measure from sea level
		}
		// The USGS uses the type for what was not an earthquake, such as a quarry blast.
		var known bool
		s.Setting, known = settings.Find(kind.Text())
		if !known && !kind.Blank() && !strings.EqualFold(kind.Text(), "earthquake") && kind.Text() != "地震" {
			kind.Warn("seismic.not_earthquake")
		} else if r.accept(s.Check()) {
			e.Scenarios = append(e.Scenarios, s)
		}
	}
	end = func() {
		e.Years = years
		if r.Failed() || len(e.Scenarios) == 0 {
			return
		}
		switch span := []domain.Arg{domain.Number("first", first), domain.Number("last", last), domain.Count("years", last-first+1)}; {
		case years == 0:
			e.Years = max(1, last-first+1)
			r.Warn("seismic.years_inferred", span...)
		case last >= first && years < last-first-1:
			r.RefuseRow(0, "seismic.years_too_few", span...)
		}
		for i := range e.Scenarios {
			e.Scenarios[i].Rate = 1 / float64(e.Years)
		}
	}
	return row, end
}

// WriteScenarios returns the built-in faults, and then those of zones, as Earthquakes reads them.
func WriteScenarios(ofZones []seismic.Scenario) []byte {
	header, _, _ := strings.Cut(string(BuiltInFaults), "\n")
	out := newSheet(strings.ReplaceAll(strings.TrimSuffix(header, ","+status.Name), ",", " "))
	for _, s := range ofZones {
		numbers := []float64{s.Latitude, s.Longitude, s.Depth, s.Magnitude, s.Rate}
		if s.Plane != (seismic.Plane{}) {
			numbers = append(numbers, s.Plane.Strike, s.Plane.Dip, s.Plane.Length, s.Plane.Width)
		}
		out.add([]string{s.ID, s.Setting.String()}, numbers...)
	}
	return slices.Concat(BuiltInFaults, out.bytes()[len(header)+1:])
}

var zoneLayout = onlyLayout(required("zone", "地震域 領域"), required("outline", "外周"), depth, required("a", "a値"), required("b", "b値"),
	required("min_magnitude", "最小マグニチュード"), required("max_magnitude", "最大マグニチュード"), optional("scenarios", "シナリオ数"),
	optional("planes_from", "面震源の下限マグニチュード"), setting, status, mark, origin)

// Zones reads source zones, and reports whether any is marked illustrative.
func (f *Files) Zones(ctx context.Context, file table.File) (zones []seismic.Zone, marked bool, err error) {
	return readList(ctx, f, file, 5000, zoneLayout, (*seismic.Zone).Check, func(r *rows) seismic.Zone {
		z := seismic.Zone{
			ID: r.Field("zone").ID(), Outline: outline(r.Field("outline").Text()), Depth: r.float("depth"),
			Setting: settings.Read(r.Field("type")), A: r.float("a"), B: r.float("b"), Count: 1000,
			MinMagnitude: r.float("min_magnitude"), MaxMagnitude: r.float("max_magnitude"), PlanesFrom: r.float("planes_from"),
		}
		if count := r.Field("scenarios"); !count.Blank() {
			z.Count = int(count.Int())
		}
		r.unique("zone", z.ID)
		return z
	})
}

// outline reads "35 139; 36 139; 36 140", or returns nothing.
func outline(text string) (corners []seismic.Site) {
	for corner := range strings.FieldsFuncSeq(width.Fold.String(text), func(r rune) bool { return r == ';' }) {
		parts := strings.Fields(corner)
		if len(parts) != 2 {
			return nil
		}
		lat, badLatitude := strconv.ParseFloat(parts[0], 64)
		lon, badLongitude := strconv.ParseFloat(parts[1], 64)
		if badLatitude != nil || badLongitude != nil {
			return nil
		}
		corners = append(corners, seismic.Site{Latitude: lat, Longitude: lon})
	}
	return corners
}

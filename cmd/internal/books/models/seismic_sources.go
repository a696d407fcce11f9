package models

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/isewan/isewan/cmd/internal/intake/quake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// SourceOptions chooses the earthquakes: those of all four files together or, with none, the built-in ones.
type SourceOptions struct {
	Scenarios *table.File `json:"scenarios,omitempty"`
	Catalogue *table.File `json:"catalogue,omitempty"`
	Zones     *table.File `json:"zones,omitempty"`
	// JSHIS is a zip archive of the national hazard map's parameter files.
	JSHIS *table.File `json:"jshis,omitempty"`
	// YearsObserved is the length of a catalogue's record; 0 takes it from the dates.
	YearsObserved int `json:"years_observed,omitempty"`
	// ZoneScenarios is about how many scenarios stand for the zones; 0 leaves it to them.
	ZoneScenarios int `json:"zone_scenarios,omitempty"`
	// LongTerm takes no account of the time since each fault last broke.
	LongTerm bool `json:"long_term,omitempty"`
}

func (o *SourceOptions) isBuiltIn() bool {
	return o.Scenarios == nil && o.Catalogue == nil && o.Zones == nil && o.JSHIS == nil
}

func (o *SourceOptions) checkSources() error {
	switch {
	case o.YearsObserved != 0 && o.Scenarios == nil && o.Catalogue == nil:
		return flagNeeds("--years-observed", "--catalogue")
	case o.ZoneScenarios != 0 && o.Zones == nil && !o.isBuiltIn():
		return flagNeeds("--zone-scenarios", "--zones")
	case o.ZoneScenarios < 0:
		return domain.Fail(domain.Usage, "seismic.negative_flag", domain.Text("flag", "--zone-scenarios"))
	}
	return nil
}

// sources are earthquakes at the rates of a date, with what their reader must be told.
type sources struct {
	seismic.Model
	illustrative bool
	caveats      []domain.Message
}

func (o *SourceOptions) read(ctx context.Context, files *quake.Files, on domain.Date) (*sources, error) {
	s := new(sources)
	var zones []seismic.Zone
	var err error
	if o.isBuiltIn() {
		zones, err = s.readBuiltIn(ctx)
	} else {
		zones, err = s.readFiles(ctx, files, o)
	}
	if err != nil {
		return nil, err
	}
	expanded, err := seismic.Expand(zones, o.ZoneScenarios)
	if err == nil {
		err = s.AddScenarios(expanded)
	}
	if err == nil && o.JSHIS != nil {
		err = s.addKanto(ctx)
	}
	if o.LongTerm {
		s.forgetRenewals()
	}
	seismic.Renew(s.Scenarios, on)
	return s, err
}

func (s *sources) readBuiltIn(ctx context.Context) (zones []seismic.Zone, err error) {
	s.illustrative, s.caveats = true, []domain.Message{domain.Say("seismic.built_in_sources")}
	s.Scenarios, err = quake.Faults(ctx)
	if err != nil {
		return nil, err
	}
	return quake.Zones(ctx)
}

func (s *sources) readFiles(ctx context.Context, files *quake.Files, o *SourceOptions) (zones []seismic.Zone, err error) {
	catalogues := 0
	for _, file := range []*table.File{o.Scenarios, o.Catalogue} {
		if file == nil {
			continue
		}
		found, err := files.Earthquakes(ctx, *file, o.YearsObserved)
		if err == nil {
			err = s.AddScenarios(found.Scenarios)
		}
		if err != nil {
			return nil, err
		}
		s.illustrative = s.illustrative || found.Illustrative
		catalogues += min(found.Years, 1)
	}
	if o.YearsObserved != 0 && catalogues == 0 {
		return nil, domain.Fail(domain.Usage, "seismic.years_with_rates")
	}
	s.checkRenewals()
	if o.JSHIS != nil {
		err = s.readJSHIS(ctx, files, *o.JSHIS)
	}
	if o.Zones != nil && err == nil {
		var marked bool
		zones, marked, err = files.Zones(ctx, *o.Zones)
		s.illustrative = s.illustrative || marked
	}
	if s.illustrative {
		s.caveats = append(s.caveats, domain.Say("seismic.illustrative_sources"))
	}
	return zones, err
}

// checkRenewals warns of faults whose rates fall short of once in their interval, since their renewal rates fall as far short.
func (s *sources) checkRenewals() {
	const enough = 0.9 // rates may be rounded
	shares := map[string]float64{}
	for _, scenario := range s.Scenarios {
		if r := scenario.Renewal; r != nil {
			shares[r.Fault] += scenario.Rate * r.Interval
		}
	}
	maps.DeleteFunc(shares, func(_ string, share float64) bool { return share >= enough })
	if short := slices.Sorted(maps.Keys(shares)); len(short) > 0 {
		s.caveats = append(s.caveats, domain.Say("seismic.rate_below_interval", domain.Count("count", len(short)),
			domain.Text("fault", short[0]), domain.Number("percent", int(math.Round(100*shares[short[0]])))))
	}
}

func (s *sources) readJSHIS(ctx context.Context, files *quake.Files, archive table.File) error {
	scenarios, caveats, err := files.JSHIS(ctx, archive)
	if err != nil {
		return err
	}
	s.caveats = append(slices.Concat(s.caveats, caveats), domain.Say("seismic.jshis_assumed"))
	return s.AddScenarios(scenarios)
}

// addKanto adds the built-in repeat of 1923 for R6, unless there is one. Its rate is 0, since the Sagami Trough has its own.
func (s *sources) addKanto(ctx context.Context) error {
	isKanto := func(s seismic.Scenario) bool { return s.ID == seismic.Kanto }
	faults, err := quake.Faults(ctx)
	if err == nil && !slices.ContainsFunc(s.Scenarios, isKanto) {
		kanto := faults[slices.IndexFunc(faults, isKanto)]
		kanto.Rate, kanto.Renewal = 0, nil
		s.Scenarios = append(s.Scenarios, kanto)
	}
	return err
}

func (s *sources) forgetRenewals() {
	if slices.ContainsFunc(s.Scenarios, func(s seismic.Scenario) bool { return s.Renewal != nil }) {
		s.caveats = append(s.caveats, domain.Say("seismic.long_term"))
	}
	for i := range s.Scenarios {
		s.Scenarios[i].Renewal = nil
	}
}

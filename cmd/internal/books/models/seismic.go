package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/quake"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/earthquake"
)

// SeismicRequest asks for the earthquake risk curve of the exposures in force.
// Whatever file it leaves out, the built-in illustrative model stands in for.
type SeismicRequest struct {
	RunOptions
	table.Options
	// The earthquakes are those of all three files together.
	Scenarios *table.File `json:"scenarios,omitempty"`
	Catalogue *table.File `json:"catalogue,omitempty"`
	Zones     *table.File `json:"zones,omitempty"`
	// YearsObserved is the length of a catalogue's record; 0 takes it from the dates.
	YearsObserved int `json:"years_observed,omitempty"`
	// ZoneScenarios is about how many scenarios stand for the zones; 0 leaves it to them.
	ZoneScenarios int `json:"zone_scenarios,omitempty"`
	// Kanto names the scenario that repeats 1923, if it is not kanto-1923.
	Kanto string `json:"kanto,omitempty"`

	Fragilities   *table.File      `json:"fragilities,omitempty"`
	LossFunctions *table.File      `json:"loss_functions,omitempty"`
	Attenuation   seismic.Relation `json:"attenuation,omitempty"`
	Coefficients  *table.File      `json:"coefficients,omitempty"`

	// Samples above 0 draws damage states. Correlation is theirs within an earthquake.
	Samples      int      `json:"samples,omitempty"`
	Correlation  *float64 `json:"correlation,omitempty"`
	SkipUnplaced bool     `json:"skip_unplaced,omitempty"`
	// Years is how many to simulate for the annual figures, and Seed is 1 if 0.
	Years  int64  `json:"years,omitempty"`
	Seed   uint64 `json:"seed,omitzero,string"`
	Report bool   `json:"report,omitempty"`
}

// SeismicResult gives the run's figures, and says what it took in.
type SeismicResult struct {
	RunResult
	Illustrative bool `json:"illustrative"`
	// Kanto is the expected loss from a repeat of 1923, if the run has one.
	Kanto *domain.Yen `json:"kanto,omitempty"`
	// Scenarios counts those run, TooDeep those left out, and DepthCapped those
	// whose depth term was capped.
	Scenarios   int            `json:"scenarios"`
	TooDeep     int            `json:"too_deep"`
	DepthCapped int            `json:"depth_capped"`
	Exposures   seismic.Intake `json:"exposures"`
	Report      *books.Output  `json:"report,omitempty"`
}

// defaultCorrelation is illustrative, as the run then says.
const defaultCorrelation = 0.3

// Seismic runs the exposures in force against earthquake scenarios, and records the run.
func Seismic(ctx context.Context, b *books.Books, req SeismicRequest) (result SeismicResult, err error) {
	if err := req.check(); err != nil {
		return result, err
	}
	run := event.Run{Peril: domain.Earthquake, Model: event.SeismicModel, Approach: event.Engineering, Seed: cmp.Or(req.Seed, 1)}
	files := quake.Files{Options: req.Options}
	model, err := req.model(ctx, &files, &run)
	if err != nil {
		return result, err
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	found, losses, err := rerun.Seismic(ctx, view, req.Effective, model, req.Years, run.Seed)
	if err != nil {
		return result, err
	}
	again := rerun.SeismicRun{Kanto: cmp.Or(req.Kanto, seismic.Kanto)}
	if loss, ok := found.Loss(again.Kanto); ok {
		run.Kanto = &loss
	} else if req.Kanto != "" {
		return result, domain.Refuse("seismic.no_such_kanto", domain.Text("scenario", req.Kanto))
	}
	run.Sources = files.Sources
	run.Caveats = append(run.Caveats, found.Caveats()...)
	kept, err := again.Files(view, model)
	if err != nil {
		return result, err
	}
	result = SeismicResult{Illustrative: run.Illustrative, Kanto: run.Kanto,
		Scenarios: len(found.Scenarios), TooDeep: found.TooDeep, DepthCapped: found.DepthCapped, Exposures: found.Intake}
	if req.Report { // first, so that nothing is recorded if it fails or is interrupted
		run.Effective, run.Years = req.Effective, losses.Years()
		reported := earthquake.Run{Run: run, Model: model, Result: found, Losses: losses, KnownAt: view.KnownAt()}
		result.Report, err = report(ctx, view, "seismic.pdf", func(lang domain.Lang, company string) ([]byte, error) {
			return reported.PDF(ctx, lang, company)
		})
		if err != nil {
			return result, err
		}
	}
	result.RunResult, err = recordRun(ctx, b, req.RunOptions, run, losses, kept...)
	result.Warnings = slices.Concat(files.Warnings, run.Caveats, result.Warnings)
	return result, err
}

func (req *SeismicRequest) check() error {
	switch {
	case req.Fragilities != nil && req.LossFunctions != nil:
		return domain.Fail(domain.Usage, "seismic.one_vulnerability")
	case req.YearsObserved != 0 && req.Scenarios == nil && req.Catalogue == nil:
		return flagNeeds("--years-observed", "--catalogue")
	case req.ZoneScenarios != 0 && req.Zones == nil && (req.Scenarios != nil || req.Catalogue != nil):
		return flagNeeds("--zone-scenarios", "--zones")
	case req.Correlation != nil && req.Samples == 0:
		return flagNeeds("--correlation", "--samples")
	case req.ZoneScenarios < 0:
		return domain.Fail(domain.Usage, "seismic.negative_flag", domain.Text("flag", "--zone-scenarios"))
	case req.Years < 0:
		return domain.Fail(domain.Usage, "seismic.negative_flag", domain.Text("flag", "--years"))
	}
	return req.RunOptions.check()
}

func flagNeeds(flag, other string) error {
	return domain.Fail(domain.Usage, "seismic.flag_needs", domain.Text("flag", flag), domain.Text("other", other))
}

// model reads the request's files, and marks run with whatever in them is illustrative.
func (req *SeismicRequest) model(ctx context.Context, files *quake.Files, run *event.Run) (m *seismic.Model, err error) {
	illustrative := func(is bool, what domain.Code) {
		if is {
			run.Illustrative = true
			run.Caveats = append(run.Caveats, domain.Say(what))
		}
	}
	m = &seismic.Model{Relation: cmp.Or(req.Attenuation, seismic.Annaka), SkipUnplaced: req.SkipUnplaced}
	marked, err := req.earthquakes(ctx, files, m)
	if err != nil {
		return nil, err
	}
	illustrative(marked, "seismic.illustrative_sources")
	switch {
	case req.LossFunctions != nil:
		m.Functions, marked, err = files.LossFunctions(ctx, *req.LossFunctions)
	case req.Fragilities != nil:
		m.Trees, marked, err = files.Fragilities(ctx, *req.Fragilities)
	default:
		m.Trees, marked = seismic.IllustrativeTrees(), true
	}
	illustrative(marked, "seismic.illustrative_fragilities")
	if req.Coefficients != nil && err == nil {
		m.Spectrum, err = files.Coefficients(ctx, *req.Coefficients)
	}
	if req.Samples != 0 {
		m.Sampling = seismic.Sampling{Samples: req.Samples, Correlation: *cmp.Or(req.Correlation, new(defaultCorrelation)), Seed: run.Seed}
		illustrative(req.Correlation == nil, "seismic.illustrative_correlation")
	}
	return m, err
}

// earthquakes gives m its scenarios, and reports whether any is illustrative.
func (req *SeismicRequest) earthquakes(ctx context.Context, files *quake.Files, m *seismic.Model) (illustrative bool, err error) {
	catalogues := 0
	for _, file := range []*table.File{req.Scenarios, req.Catalogue} {
		if file == nil {
			continue
		}
		found, err := files.Earthquakes(ctx, *file, req.YearsObserved)
		if err == nil {
			err = m.AddScenarios(found.Scenarios)
		}
		if err != nil {
			return false, err
		}
		illustrative = illustrative || found.Illustrative
		catalogues += min(found.Years, 1)
	}
	var zones []seismic.Zone
	switch {
	case req.YearsObserved != 0 && catalogues == 0:
		return false, domain.Fail(domain.Usage, "seismic.years_with_rates")
	case req.Zones != nil:
		var marked bool
		zones, marked, err = files.Zones(ctx, *req.Zones)
		if err != nil {
			return false, err
		}
		illustrative = illustrative || marked
	case req.Scenarios == nil && req.Catalogue == nil:
		m.Scenarios = seismic.IllustrativeFaults()
		zones = seismic.IllustrativeZones()
		illustrative = true
	}
	expanded, err := seismic.Expand(zones, req.ZoneScenarios)
	if err != nil {
		return false, err
	}
	return illustrative, m.AddScenarios(expanded)
}

// SeismicInputs returns the built-in illustrative model as files to edit and
// load. scenarios.csv holds what faults.csv and zones.csv give together, and
// loss-functions.csv is fragilities.csv tabulated.
func SeismicInputs() []books.Output {
	faults := seismic.IllustrativeFaults()
	zones := seismic.IllustrativeZones()
	trees := seismic.IllustrativeTrees()
	all := slices.Clone(faults)
	for _, zone := range zones {
		all = append(all, zone.Scenarios()...)
	}
	return []books.Output{
		{Name: "scenarios.csv", Bytes: quake.WriteScenarios(all)},
		{Name: "faults.csv", Bytes: quake.WriteScenarios(faults)},
		{Name: "zones.csv", Bytes: quake.WriteZones(zones)},
		{Name: "fragilities.csv", Bytes: quake.WriteFragilities(trees)},
		{Name: "loss-functions.csv", Bytes: quake.WriteLossFunctions(trees)},
	}
}

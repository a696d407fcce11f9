package models

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/quake"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/earthquake"
)

// SeismicRequest asks for the earthquake risk curve of the exposures in force.
// Whatever file it leaves out, the built-in model stands in for.
type SeismicRequest struct {
	RunOptions
	table.Options
	SourceOptions
	// Kanto names the scenario that repeats 1923, if it is not kanto-1923.
	Kanto string `json:"kanto,omitempty"`

	// Damage chooses the built-in vulnerability, in place of either file.
	Damage        Damage           `json:"damage,omitempty"`
	Fragilities   *table.File      `json:"fragilities,omitempty"`
	LossFunctions *table.File      `json:"loss_functions,omitempty"`
	Attenuation   seismic.Relation `json:"attenuation,omitempty"`
	Coefficients  *table.File      `json:"coefficients,omitempty"`
	// DamageScale multiplies the loss ratios. PastClaims, in its place, finds the scale that gives those claims.
	DamageScale float64     `json:"damage_scale,omitempty"`
	PastClaims  *table.File `json:"past_claims,omitempty"`
	// Sites are where to give the hazard.
	Sites *table.File `json:"sites,omitempty"`

	// Damage states are drawn for the scenarios that matter, unless Expected is set or Samples gives every scenario
	// that many. Correlation joins them within an earthquake, in place of the shared scatter of motion.
	Expected     bool     `json:"expected,omitempty"`
	Samples      int      `json:"samples,omitempty"`
	Correlation  *float64 `json:"correlation,omitempty"`
	SkipUnplaced bool     `json:"skip_unplaced,omitempty"`
	// Years is how many to simulate for the annual figures, and Seed is 1 if 0.
	Years  int64  `json:"years,omitempty"`
	Seed   uint64 `json:"seed,omitzero,string"`
	Report bool   `json:"report,omitempty"`
}

// Damage names a built-in vulnerability.
type Damage string

// The built-in vulnerabilities.
const (
	// MuraoYamazaki is by structure and age, in peak velocity. It is the default.
	MuraoYamazaki Damage = "murao-yamazaki"
	// EventTrees are round figures for liquefaction, shaking and fire, in peak acceleration.
	EventTrees Damage = "event-trees"
)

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
	// Outcomes counts the times that a scenario's damage was drawn.
	Outcomes    int                  `json:"outcomes"`
	DamageScale float64              `json:"damage_scale,omitempty"`
	Backtests   earthquake.Backtests `json:"backtests,omitempty"`
	earthquake.Hazards
	Report *books.Output `json:"report,omitempty"`
}

// sharedMotion is assumed: about a third of the variance of motion lies between earthquakes, and neighbours share more.
const sharedMotion = 0.5

// Seismic runs the exposures in force against earthquake scenarios, and records the run.
func Seismic(ctx context.Context, b *books.Books, req SeismicRequest) (result SeismicResult, err error) {
	if err := req.check(); err != nil {
		return result, err
	}
	s := &seismicRun{req: &req, files: quake.Files{Options: req.Options}}
	s.Run.Run = event.Run{Peril: domain.Earthquake, Model: event.SeismicModel, Approach: event.Engineering, Seed: cmp.Or(req.Seed, 1)}
	s.Method = method.Latest
	s.KantoScenario = cmp.Or(req.Kanto, seismic.Kanto)
	if err := s.read(ctx); err != nil {
		return result, err
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	if err := s.run(ctx, view); err != nil {
		return result, err
	}
	kept, err := rerun.SeismicRun{Kanto: s.KantoScenario}.Files(view, s.Model)
	if err != nil {
		return result, err
	}
	result = SeismicResult{
		Illustrative: s.Illustrative, Kanto: s.Kanto, Exposures: s.Result.Intake, Outcomes: s.Result.Outcomes(),
		Scenarios: len(s.Result.Scenarios), TooDeep: s.Result.TooDeep, DepthCapped: s.Result.DepthCapped,
		DamageScale: s.Model.DamageScale, Backtests: s.Backtests, Hazards: s.Hazards,
	}
	if req.Report { // first, so that nothing is recorded if it fails or is interrupted
		s.Effective, s.Years = req.Effective, s.Losses.Years()
		result.Report, err = report(ctx, view, "seismic.pdf", func(lang domain.Lang, company string) ([]byte, error) {
			return s.PDF(ctx, lang, company)
		})
		if err != nil {
			return result, err
		}
	}
	result.RunResult, err = recordRun(ctx, b, req.RunOptions, s.Run.Run, s.Losses, kept...)
	result.Warnings = slices.Concat(s.files.Warnings, s.Caveats, result.Warnings)
	return result, err
}

func (req *SeismicRequest) check() error {
	together := func(flag, other string) error {
		return domain.Fail(domain.Usage, "seismic.flags_clash", domain.Text("flag", flag), domain.Text("other", other))
	}
	switch {
	case req.Fragilities != nil && req.LossFunctions != nil:
		return domain.Fail(domain.Usage, "seismic.one_vulnerability")
	case req.Damage != "" && req.Fragilities != nil:
		return together("--damage", "--fragilities")
	case req.Damage != "" && req.LossFunctions != nil:
		return together("--damage", "--loss-functions")
	case req.DamageScale != 0 && req.PastClaims != nil:
		return together("--damage-scale", "--past-claims")
	case req.Expected && req.Samples != 0:
		return together("--expected", "--samples")
	case req.Correlation != nil && req.Expected:
		return together("--expected", "--correlation")
	case req.Correlation != nil && req.LossFunctions != nil:
		return together("--loss-functions", "--correlation")
	case req.Years < 0:
		return domain.Fail(domain.Usage, "seismic.negative_flag", domain.Text("flag", "--years"))
	}
	return cmp.Or(req.checkSources(), books.CheckChoice(cmp.Or(req.Damage, MuraoYamazaki), MuraoYamazaki, EventTrees),
		req.RunOptions.check())
}

func flagNeeds(flag, other string) error {
	return domain.Fail(domain.Usage, "seismic.flag_needs", domain.Text("flag", flag), domain.Text("other", other))
}

// seismicRun is a run as it is being made.
type seismicRun struct {
	earthquake.Run
	req   *SeismicRequest
	files quake.Files
	past  []seismic.PastEarthquake
}

// assume marks the run as illustrative, and says why.
func (s *seismicRun) assume(why domain.Code) {
	s.Illustrative, s.Caveats = true, append(s.Caveats, domain.Say(why))
}

// read makes the model from the request's files.
func (s *seismicRun) read(ctx context.Context) error {
	req := s.req
	earthquakes, err := req.read(ctx, &s.files, req.Effective)
	if err != nil {
		return err
	}
	s.Illustrative, s.Caveats = earthquakes.illustrative, earthquakes.caveats
	s.Model = &seismic.Model{Scenarios: earthquakes.Scenarios, SkipUnplaced: req.SkipUnplaced, DamageScale: req.DamageScale}
	if err := s.readDamage(ctx); err != nil {
		return err
	}
	s.Model.Relation = cmp.Or(req.Attenuation, seismic.Annaka)
	if s.Model.Measure() == seismic.Velocity {
		s.Model.Relation = cmp.Or(req.Attenuation, seismic.SiMidorikawa)
	}
	s.chooseSampling()
	if req.Coefficients != nil {
		s.Model.Spectrum, err = s.files.Coefficients(ctx, *req.Coefficients)
	}
	if req.PastClaims != nil && err == nil {
		s.past, err = s.files.PastClaims(ctx, *req.PastClaims)
	}
	s.Sources = s.files.Sources
	if req.Sites == nil || err != nil {
		return err
	}
	sites, err := s.files.Sites(ctx, *req.Sites)
	if err == nil {
		s.Hazards, err = hazardAt(ctx, s.Model.HazardRelation(), s.Model.Scenarios, sites)
	}
	return err
}

func (s *seismicRun) readDamage(ctx context.Context) (err error) {
	marked := false
	switch req := s.req; {
	case req.LossFunctions != nil:
		s.Model.Functions, marked, err = s.files.LossFunctions(ctx, *req.LossFunctions)
	case req.Fragilities != nil:
		s.Model.Trees, marked, err = s.files.Fragilities(ctx, *req.Fragilities)
	case req.Damage == EventTrees || req.Damage == "" && req.Coefficients != nil: // coefficients are those of acceleration
		s.Model.Trees, marked = seismic.IllustrativeTrees(), true
	default:
		s.Model.Trees, err = quake.MuraoYamazaki(ctx)
		s.assume("seismic.built_in_damage")
	}
	if marked {
		s.assume("seismic.illustrative_fragilities")
	}
	return err
}

func (s *seismicRun) chooseSampling() {
	req := s.req
	if req.Samples == 0 && (req.Expected || req.LossFunctions != nil) {
		return
	}
	s.Model.Sampling = seismic.Sampling{Samples: req.Samples, ByWeight: req.Samples == 0, SharedMotion: sharedMotion, Seed: s.Seed}
	if req.Correlation != nil {
		s.Model.Sampling.Correlation, s.Model.Sampling.SharedMotion = *req.Correlation, 0
	}
}

func (s *seismicRun) run(ctx context.Context, view *projections.View) error {
	portfolio, err := rerun.SeismicPortfolio(ctx, view, s.req.Effective, s.Model)
	if err == nil && s.req.PastClaims != nil {
		s.Backtests, err = portfolio.ScaleTo(ctx, s.past)
	}
	if err == nil {
		s.Result, s.Losses, err = rerun.Seismic(ctx, portfolio, s.req.Years, s.Seed)
	}
	if err != nil {
		return err
	}
	if loss, ok := s.Result.Loss(s.KantoScenario); ok {
		s.Kanto = &loss
	} else if s.req.Kanto != "" {
		return domain.Refuse("seismic.no_such_kanto", domain.Text("scenario", s.req.Kanto))
	}
	s.Caveats = append(s.Caveats, scaleCaveats(s.Model.DamageScale, s.Backtests)...)
	if s.req.Expected {
		s.Caveats = append(s.Caveats, domain.Say("seismic.not_sampled"))
	}
	s.Caveats, s.KnownAt = append(s.Caveats, s.Result.Caveats()...), view.KnownAt()
	if s.req.isBuiltIn() { // its deep zones were tuned with their depth capped
		s.Caveats = slices.DeleteFunc(s.Caveats, func(m domain.Message) bool { return m.Code == "seismic.deep" })
	}
	return nil
}

// scaleCaveats says how damage was scaled, if it was, and what is doubtful about the scale.
func scaleCaveats(factor float64, tests earthquake.Backtests) (caveats []domain.Message) {
	const low, miss = 0.5, 3 // our own rules of thumb
	scale := domain.Text("scale", strconv.FormatFloat(factor, 'g', 3, 64))
	switch {
	case factor == 0:
		return nil
	case len(tests) > 0:
		caveats = append(caveats, domain.Say("seismic.scaled_to_claims", scale, domain.Count("count", len(tests))))
	default:
		caveats = append(caveats, domain.Say("seismic.scaled_by_hand", scale))
	}
	if factor < low {
		caveats = append(caveats, domain.Say("seismic.scale_low", domain.Text("percent", strconv.FormatFloat(100*factor, 'g', 2, 64))))
	}
	missed := slices.DeleteFunc(slices.Clone(tests), func(t seismic.Backtest) bool {
		return t.Scaled/miss <= t.Claims && t.Claims/miss <= t.Scaled
	})
	if len(missed) > 0 {
		caveats = append(caveats, domain.Say("seismic.scale_misses", domain.Count("count", len(missed)), domain.Count("all", len(tests))))
	}
	return caveats
}

// SeismicInputs returns the built-in model as files to edit and load. scenarios.csv holds what faults.csv
// and zones.csv give together, and loss-functions.csv is fragilities.csv tabulated.
func SeismicInputs(ctx context.Context) ([]books.Output, error) {
	zones, err := quake.Zones(ctx)
	if err != nil {
		return nil, err
	}
	ofZones, err := seismic.Expand(zones, 0)
	if err != nil {
		return nil, err
	}
	trees, err := quake.MuraoYamazaki(ctx)
	return []books.Output{
		{Name: "scenarios.csv", Bytes: quake.WriteScenarios(ofZones)},
		{Name: "faults.csv", Bytes: quake.BuiltInFaults},
		{Name: "zones.csv", Bytes: quake.BuiltInZones},
		{Name: "fragilities.csv", Bytes: quake.BuiltInFragilities},
		{Name: "loss-functions.csv", Bytes: quake.WriteLossFunctions(trees)},
		{Name: "event-trees.csv", Bytes: quake.WriteFragilities(seismic.IllustrativeTrees())},
	}, err
}

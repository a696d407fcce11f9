package web

import (
	"cmp"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/layout"
)

func seismicPage(r *request) error { return r.show("seismic", (*outcome)(nil)) }

func (r *request) sourceOptions() models.SourceOptions {
	return models.SourceOptions{
		Scenarios: r.file("scenarios"), Catalogue: r.file("catalogue"), Zones: r.file("zones"), JSHIS: r.file("jshis"),
		YearsObserved: int(r.count("years_observed")), ZoneScenarios: int(r.count("zone_scenarios")), LongTerm: r.flag("long_term"),
	}
}

func (r *request) attenuation() seismic.Relation {
	return chosen(r.form, "attenuation", seismic.Annaka, seismic.SiMidorikawa)
}

func runSeismic(r *request) error {
	if err := r.keepFiles("seismic"); err != nil {
		return err
	}
	options := r.runOptions()
	options.Name = cmp.Or(options.Name, r.Say(event.SeismicModel.Label())) // it may have no file to be named after
	req := models.SeismicRequest{
		RunOptions: options, Options: r.reading(), SourceOptions: r.sourceOptions(), Kanto: r.Text("kanto"),
		Damage:      chosen(r.form, "damage", models.MuraoYamazaki, models.EventTrees),
		Fragilities: r.file("fragilities"), LossFunctions: r.file("loss_functions"), Coefficients: r.file("coefficients"),
		DamageScale: parsed(r.form, "damage_scale", "seismic.not_a_factor", parsePositive), PastClaims: r.file("past_claims"),
		Attenuation: r.attenuation(), Samples: int(r.count("samples")), Expected: r.flag("expected"), Sites: r.file("sites"),
		SkipUnplaced: r.flag("skip_unplaced"), Years: r.count("years"), Seed: r.seed(), Report: r.flag("report"),
	}
	if r.flag("correlation") {
		req.Correlation = new(r.fraction("correlation"))
	}
	result, err := submit(r, models.Seismic, req)
	if err != nil {
		return err
	}
	o := &outcome{RunResult: result.RunResult, Read: r.Say("pages.seismic_read", domain.Count("count", result.Scenarios))}
	if result.Kanto != nil {
		o.Read += " " + r.Say("pages.seismic_kanto", domain.Value("loss", *result.Kanto))
	}
	if len(result.Backtests) > 0 {
		o.Tables = append(o.Tables, result.Backtests.Layout(r.Lang))
	}
	if len(result.Sites) > 0 {
		o.Tables = append(o.Tables, result.Layout(r.Lang, result.Effective))
	}
	return r.showOutcome("seismic", o, result.Report)
}

// hazardOutcome is the chances at the sites of a file.
type hazardOutcome struct {
	Table    *layout.Table
	Warnings []domain.Message
}

func hazardPage(r *request) error { return r.show("hazard", (*hazardOutcome)(nil)) }

func runHazard(r *request) error {
	if err := r.keepFiles("hazard"); err != nil {
		return err
	}
	r.need("sites")
	req := models.HazardRequest{Effective: r.date("effective"), Attenuation: r.attenuation(), SourceOptions: r.sourceOptions()}
	if err := r.check(); err != nil {
		return err
	}
	req.Sites = *r.file("sites")
	result, err := run(r, models.Hazard, req)
	if err != nil {
		return err
	}
	return r.show("hazard", &hazardOutcome{result.Layout(r.Lang, result.Effective), result.Warnings})
}

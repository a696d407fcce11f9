package models

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/quake"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/earthquake"
)

// HazardRequest asks for the chance of intensity 6-lower or more within 30 years, at each of a file's sites.
type HazardRequest struct {
	Sites table.File `json:"sites"`
	// Effective is the first day of the 30 years, and today if it is 0.
	Effective   domain.Date      `json:"effective,omitzero"`
	Attenuation seismic.Relation `json:"attenuation,omitempty"`
	SourceOptions
	table.Options
}

// HazardResult gives the chances, in the order of the file.
type HazardResult struct {
	Effective domain.Date `json:"effective"`
	earthquake.Hazards
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// hazardScenarios stand for the built-in zones. One site feels only the few that are near it, so it needs more than a portfolio does.
const hazardScenarios = 200_000

// Hazard reads nothing from the books, which may be nil if the request has a date.
func Hazard(ctx context.Context, b *books.Books, req HazardRequest) (result HazardResult, err error) {
	relation := cmp.Or(req.Attenuation, seismic.SiMidorikawa)
	if err := cmp.Or(req.checkSources(), books.CheckChoice(relation, seismic.Annaka, seismic.SiMidorikawa)); err != nil {
		return result, err
	}
	result.Effective = req.Effective
	if req.Effective == 0 {
		result.Effective = b.Today()
	}
	if req.isBuiltIn() {
		req.ZoneScenarios = cmp.Or(req.ZoneScenarios, hazardScenarios)
	}
	files := quake.Files{Options: req.Options}
	sites, err := files.Sites(ctx, req.Sites)
	if err != nil {
		return result, err
	}
	earthquakes, err := req.read(ctx, &files, result.Effective)
	if err != nil {
		return result, err
	}
	result.Hazards, err = hazardAt(ctx, relation, earthquakes.Scenarios, sites)
	result.Warnings = slices.Concat(files.Warnings, earthquakes.caveats)
	return result, err
}

func hazardAt(ctx context.Context, by seismic.Relation, scenarios []seismic.Scenario, sites []quake.Site) (earthquake.Hazards, error) {
	grounds := make([]seismic.Ground, len(sites))
	for i, site := range sites {
		grounds[i] = site.Ground
	}
	runner := portable.Runner{Progress: func(done, total int) { progress.Report(ctx, "seismic.running", int64(done), int64(total)) }}
	found, err := seismic.HazardAt(ctx, runner, by, scenarios, grounds)
	if err != nil {
		return earthquake.Hazards{}, err
	}
	rows := make([]earthquake.SiteHazard, len(sites))
	for i, site := range sites {
		rows[i] = earthquake.SiteHazard{
			Site: site.Name, AVS30: site.AVS30, Percent: math.Round(found[i].Chance*1e6) / 1e4, Published: site.Published,
			Scenario: found[i].Scenario, Intensity: math.Round(found[i].Intensity*10) / 10,
		}
	}
	return earthquake.NewHazards(rows), nil
}

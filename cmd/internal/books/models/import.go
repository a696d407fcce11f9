package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// ImportRunRequest gives an outside model's loss table.
type ImportRunRequest struct {
	RunOptions
	losses.Options
	File table.File `json:"file"`
	// Kanto is the model's loss from a repeat of the 1923 earthquake, in yen.
	Kanto *domain.Yen `json:"kanto,omitempty"`
	// SameYears declares that a run of wind or of flood simulates the same years as that of the other part.
	SameYears bool `json:"same_years,omitempty"`
}

// ImportRunResult gives the run's figures, and says how the file was understood.
type ImportRunResult struct {
	RunResult
	Read losses.Summary `json:"read"`
}

// ImportRun records an outside model's loss table as a run.
func ImportRun(ctx context.Context, b *books.Books, req ImportRunRequest) (result ImportRunResult, err error) {
	if err := req.check(); err != nil {
		return result, err
	}
	years, read, err := losses.Read(ctx, req.File, req.Options)
	if err != nil {
		return result, err
	}
	if err := req.checkKantoUnit(years); err != nil {
		return result, err
	}
	run := event.Run{Peril: req.Peril, Model: event.OutsideModel, Basis: read.Basis, Part: req.Part, SameYears: req.SameYears,
		Sources: []event.Source{read.Source}, Kanto: req.Kanto, Caveats: read.Caveats()}
	if req.SameYears && (years.RatedEvents() > 0 || years.Reach().Listed()) {
		return result, domain.Refuse("model.same_years_without_years")
	}
	// A table of nothing but one part must not take the place of the other, or pass for both.
	for _, part := range domain.Parts() {
		if !slices.ContainsFunc(years.Segments(), func(s curve.Segment) bool { return s.Part != part }) {
			run.Part = part
		}
	}
	if years.RatedEvents() > 0 {
		run.Seed = req.Seed
	}
	result.RunResult, err = recordRun(ctx, b, req.RunOptions, run, years)
	if err == nil {
		result.screen(ctx, b)
	}
	result.Warnings, read.Warnings = slices.Concat(read.Warnings, result.Warnings), nil
	result.Read = read
	return result, err
}

func (req *ImportRunRequest) check() error {
	if !slices.Contains(domain.Perils(), req.Peril) {
		return domain.Fail(domain.Usage, "cli.flag_needed", domain.Text("flags", "--peril"))
	}
	if err := books.CheckChoice(cmp.Or(req.Basis, event.Gross), event.Gross, event.BeforeCat, event.Net); err != nil {
		return err
	}
	if err := books.CheckChoice(cmp.Or(req.Curve, event.OccurrenceCurve), event.OccurrenceCurve, event.AggregateCurve); err != nil {
		return err
	}
	if req.Part != 0 && req.Peril != domain.WindFlood || req.SameYears && req.Part == 0 {
		return domain.Fail(domain.Usage, "model.part_needed")
	}
	if req.Kanto != nil && (req.Peril != domain.Earthquake || *req.Kanto < 0 || *req.Kanto > domain.MaxAmount) {
		return domain.Fail(domain.Usage, "model.bad_kanto")
	}
	return req.RunOptions.check()
}

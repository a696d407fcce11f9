package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/ceding"
)

// standing is the company on the base date of a cession study, before it buys anything.
type standing struct {
	results.Outlook
	asOf     domain.Date
	purchase results.Purchase
}

// standingOf takes the date asked for, or else the latest base date, or the run's own date if that is later.
func (req CedeRequest) standingOf(view *projections.View, run recordedRun, today domain.Date) (s standing, err error) {
	latest, err := books.LatestBaseDate(view, today)
	if err != nil {
		return s, err
	}
	s.asOf, s.purchase.Peril = cmp.Or(req.AsOf, max(latest, run.Event.Effective)), run.Event.Peril
	inUse, err := view.RunsInUse(run.Event.Peril, s.asOf)
	if err != nil {
		return s, err
	}
	if !slices.ContainsFunc(inUse.Events, func(c projections.Choice) bool { return c.Run.Seq == run.Seq }) {
		s.purchase.Run = run
	}
	s.Outlook, err = results.Suppose(view, s.asOf, s.purchase)
	return s, err
}

// fireReserve returns the catastrophe reserve that a disaster draws on, or 0 if the books cannot give it.
func (s standing) fireReserve() domain.Yen {
	reserve, _ := s.Figures["reserve.fire.closing"].Int64()
	return domain.Yen(max(reserve, 0))
}

// doubts are the findings that bear on the losses to which new layers would apply.
func doubts() []domain.Code {
	return []domain.Code{
		"calc.treaty_narrower_than_run", "calc.treaty_on_every_line", "calc.treaties_expired",
		"reinsurance.lapsed", "reinsurance.cover_used", "reinsurance.renewal_assumed",
		"calc.run_factor_implausible", "calc.run_cover_ended", "calc.run_predates",
	}
}

// studyPerEvent prices layers on top of the treaties in force, and derives the base date again with the best of them.
func (s standing) studyPerEvent(ctx context.Context, view *projections.View, terms cession.Terms, study *ceding.Study) error {
	if s.Gross.Reach().Listed() {
		return domain.Refuse("cession.listed", domain.Number("run", study.Run))
	}
	found, err := cession.StudyPerEvent(ctx, s.Gross, s.purchase.Peril, s.Cover, terms)
	if err != nil {
		return err
	}
	study.Result = *found
	study.AsOf, study.Years = s.asOf, s.Gross.Years()
	study.Treaties = s.Treaties
	for _, warning := range s.Warnings {
		if slices.Contains(doubts(), warning.Code) {
			study.Warnings = append(study.Warnings, warning)
		}
	}
	if found.Best == nil {
		return nil
	}
	s.purchase.Treaties, s.purchase.Premium = found.Terms.Treaties(*found.Best, s.purchase.Peril), found.Best.Premium
	after, err := results.Suppose(view, s.asOf, s.purchase)
	if err != nil {
		return err
	}
	loss := figure.Name("limit70.net")
	if s.purchase.Peril == domain.Earthquake {
		loss = "solvency.earthquake_model"
	}
	for _, name := range []figure.Name{loss, "solvency.ratio", "esr.ratio"} {
		if s.Figures[name] != "" && after.Figures[name] != "" {
			study.Effects = append(study.Effects, ceding.Effect{Figure: name, Before: s.Figures[name], After: after.Figures[name]})
		}
	}
	if s.Figures["solvency.ratio"]+s.Figures["esr.ratio"] == "" {
		study.Warnings = append(study.Warnings, domain.Say("cession.no_ratio", domain.Value("date", s.asOf)))
	}
	return nil
}

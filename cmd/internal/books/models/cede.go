package models

import (
	"cmp"
	"context"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/ceding"
)

// CedeRequest asks which layers of a run are best ceded.
type CedeRequest struct {
	// Run of 0 takes the run in use for Peril. Without a Peril that is the
	// earthquake run, or if there is none the last recorded.
	Run   domain.Seq    `json:"run,omitzero"`
	Peril domain.Peril  `json:"peril,omitzero"`
	Share cession.Share `json:"share,omitempty"`
	// AsOf dates the run in use (today, if 0) and the earthquake scheme (the run's own date, if 0). It is also the
	// base date of the treaties, the reserve and the ratios (the latest, if 0).
	AsOf domain.Date `json:"as_of,omitzero"`
	// Terms of nil are cession.Defaults.
	Terms *cession.Terms `json:"terms,omitempty"`
	// Report asks for a PDF.
	Report bool `json:"report,omitempty"`
}

// CedeResult is the study.
type CedeResult struct {
	ceding.Study
	Report *books.Output `json:"report,omitempty"`
}

// Cede prices the layers of a model run, and finds those that remove risk most cheaply. It records nothing.
func Cede(ctx context.Context, b *books.Books, req CedeRequest) (result CedeResult, err error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	run, err := req.find(view, b.Today())
	if err != nil {
		return result, err
	}
	result.Study = ceding.Study{Run: run.Seq, Name: run.Event.Name, Years: run.Event.Years, Share: cmp.Or(req.Share, cession.Whole)}
	if err := req.study(ctx, view, run, b.Today(), &result.Study); err != nil {
		return result, err
	}
	if result.Share != cession.Whole {
		result.Warnings = append(result.Warnings, domain.Say("cession.taken_as_market"))
	}
	if run.Event.Illustrative {
		result.Warnings = append(result.Warnings, domain.Say("model.illustrative"))
	}
	if req.Report {
		result.Report, err = report(ctx, view, "cession.pdf", func(lang domain.Lang, company string) ([]byte, error) {
			return ceding.New(lang, result.Study).PDF(company)
		})
	}
	return result, err
}

// study takes the reserve, unless one is given, from the books. Those know nothing of a share of the whole market's claims.
func (req CedeRequest) study(ctx context.Context, view *projections.View, run recordedRun, today domain.Date, study *ceding.Study) error {
	terms := *cmp.Or(req.Terms, new(cession.Defaults()))
	losses, scheme, err := shareOf(view, run, study.Share, cmp.Or(req.AsOf, run.Event.Effective))
	if err != nil {
		return err
	}
	study.Scheme = scheme
	if study.Share == cession.Whole && (terms.PerEvent || terms.Reserve == 0) {
		company, err := req.standingOf(view, run, today)
		if err != nil && (terms.PerEvent || domain.KindOf(err) != domain.Refused) {
			return err
		}
		if terms.Reserve == 0 && company.fireReserve() > 0 {
			terms.Reserve, study.AsOf = company.fireReserve(), company.asOf
			study.ReserveFromBooks = true
		}
		if terms.PerEvent {
			return company.studyPerEvent(ctx, view, terms, study)
		}
	}
	var found *cession.Result
	if terms.PerEvent {
		found, err = cession.StudyPerEvent(ctx, losses, run.Event.Peril, nil, terms)
	} else {
		found, err = cession.Study(ctx, losses, terms)
	}
	if err == nil {
		study.Result = *found
	}
	return err
}

func (req CedeRequest) find(view *projections.View, today domain.Date) (recordedRun, error) {
	if req.Run == 0 {
		on := cmp.Or(req.AsOf, today)
		current, err := view.RunsInUse(cmp.Or(req.Peril, domain.Earthquake), on)
		switch runs := current.Events; {
		case err != nil:
			return recordedRun{}, err
		case len(runs) == 1, len(runs) > 1 && req.Terms != nil && req.Terms.PerEvent: // which joins wind and flood
			return runs[0].Run, nil
		case len(runs) > 1:
			return recordedRun{}, domain.Refuse("cession.two_runs",
				domain.Number("run", runs[0].Run.Seq), domain.Number("other", runs[1].Run.Seq))
		case req.Peril != 0:
			return recordedRun{}, domain.Fail(domain.NotFound, "cession.no_run",
				domain.Word("peril", req.Peril.Label()), domain.Value("date", on))
		}
	}
	return findRun(view, req.Run)
}

// shareOf returns one party's share of a run's losses, and the first day of the scheme that gave it.
func shareOf(view *projections.View, run recordedRun, share cession.Share, on domain.Date) (*curve.Table, domain.Date, error) {
	if err := books.CheckChoice(share, cession.Whole, cession.Government, cession.Private); err != nil {
		return nil, 0, err
	}
	if run.Event.Curve != "" {
		return nil, 0, domain.Refuse("cession.listed", domain.Number("run", run.Seq))
	}
	losses, err := view.Losses(run)
	if err != nil || share == cession.Whole {
		return losses, 0, err
	}
	if run.Event.Peril != domain.Earthquake {
		return nil, 0, domain.Refuse("cession.not_earthquake", domain.Number("run", run.Seq))
	}
	book, err := results.Rules(view)
	if err != nil {
		return nil, 0, err
	}
	scheme := burden.SchemeOn(book, on)
	if scheme.From == 0 {
		return nil, 0, domain.Refuse("cession.no_scheme", domain.Value("date", on))
	}
	losses, err = share.Of(losses, scheme)
	return losses, scheme.From, err
}

package models

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake/quake"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/earthquake"
)

// RateRequest asks for earthquake rates. It needs a catalogue, sources or
// industrial risks. Illustrative values stand in for classes and washouts.
type RateRequest struct {
	table.Options
	Catalogue *table.File `json:"catalogue,omitempty"`
	// YearsObserved is the length of its record; 0 takes it from the dates.
	YearsObserved int         `json:"years_observed,omitempty"`
	Sources       *table.File `json:"sources,omitempty"`
	Industrial    *table.File `json:"industrial,omitempty"`
	Classes       *table.File `json:"classes,omitempty"`
	Washouts      *table.File `json:"washouts,omitempty"`
	// Districts default to the prefectures. FromBooks gives those the sums
	// insured of the books' household earthquake cover.
	Districts *table.File `json:"districts,omitempty"`
	FromBooks bool        `json:"from_books,omitempty"`
	// Policies run for Months (12 if 0) from Effective (this fiscal year's start if 0).
	Effective domain.Date `json:"effective,omitzero"`
	Months    int         `json:"months,omitempty"`
	// Loadings default to those of 1976.
	Loadings *rating.Loadings `json:"loadings,omitempty"`
	rating.Pooling
	// Report asks for a PDF, and Table for the rates as CSV.
	Report bool `json:"report,omitempty"`
	Table  bool `json:"table,omitempty"`
}

// RateResult gives the rates. Nothing is recorded.
type RateResult struct {
	earthquake.Rates
	Report *books.Output `json:"report,omitempty"`
	Table  *books.Output `json:"table,omitempty"`
}

// maxRatedMonths is ten years; household earthquake policies run for five at most.
const maxRatedMonths = 120

// Rate works out earthquake rates, under the schemes that the books hold.
func Rate(ctx context.Context, b *books.Books, req RateRequest) (RateResult, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return RateResult{}, err
	}
	book, err := results.Rules(view)
	if err != nil {
		return RateResult{}, err
	}
	return req.rate(ctx, view, book, b.Now())
}

// RateWithoutBooks is Rate under the built-in schemes.
func RateWithoutBooks(ctx context.Context, req RateRequest, now time.Time) (RateResult, error) {
	if req.FromBooks {
		return RateResult{}, flagNeeds("--from-books", "--books")
	}
	var builtIn []figure.Rule
	for _, rule := range rules.BuiltIn() {
		builtIn = append(builtIn, figure.Rule{Rule: rule})
	}
	return req.rate(ctx, nil, rules.NewBook(builtIn), now)
}

func (req *RateRequest) check() error {
	byDistrict := req.Catalogue != nil || req.Sources != nil
	switch {
	case !byDistrict && req.Industrial == nil:
		return domain.Fail(domain.Usage, "rating.nothing_to_rate")
	case !byDistrict && (req.Districts != nil || req.Classes != nil || req.Washouts != nil || req.FromBooks || req.Table):
		return domain.Fail(domain.Usage, "rating.needs_earthquakes")
	case req.Districts != nil && req.FromBooks:
		return domain.Fail(domain.Usage, "rating.one_portfolio")
	case req.YearsObserved != 0 && req.Catalogue == nil:
		return flagNeeds("--years-observed", "--catalogue")
	case req.Months < 0 || req.Months > maxRatedMonths:
		return domain.Fail(domain.Usage, "rating.bad_months", domain.Count("limit", maxRatedMonths))
	}
	if problems := append(req.Loadings.Check(), req.Pooling.Check()...); len(problems) > 0 {
		flag := domain.Text("flag", problems[0].Place.Column)
		return domain.Fail(domain.Usage, "rating.bad_loading", flag).With(problems[0].At(domain.Place{}))
	}
	return nil
}

func (req *RateRequest) rate(ctx context.Context, view *projections.View, book *rules.Book, now time.Time) (result RateResult, err error) {
	req.Loadings = cmp.Or(req.Loadings, new(rating.PaperLoadings()))
	if err := req.check(); err != nil {
		return result, err
	}
	files := quake.Files{Options: req.Options}
	study := rating.Study{
		Rules: book, Start: cmp.Or(req.Effective, domain.DateOf(now).FiscalYear().Start()), Months: cmp.Or(req.Months, 12),
		Pooling: req.Pooling,
	}
	study.Loadings, result.Loadings = *req.Loadings, *req.Loadings
	if req.Catalogue != nil || req.Sources != nil {
		if err := req.read(ctx, view, &files, &study, &result.Rates); err != nil {
			return result, err
		}
	}
	if req.Industrial != nil {
		risks, err := files.Industrial(ctx, *req.Industrial)
		if err != nil {
			return result, err
		}
		for _, risk := range risks {
			result.Industrial = append(result.Industrial, rating.RateIndustrial(risk.Name, risk.Shocks))
		}
	}
	result.Findings, err = study.Run(ctx, func(done, total int) { progress.Report(ctx, "rating.running", int64(done), int64(total)) })
	if err != nil {
		return result, err
	}
	result.Files = files.Sources
	result.Warnings = slices.Concat(files.Warnings, result.Warnings)
	if req.Table {
		result.Table = &books.Output{Name: "rates.csv", Bytes: result.CSV()}
	}
	if req.Report {
		result.Report = &books.Output{Name: "rates.pdf"}
		result.Report.Bytes, err = result.PDF(books.CallerOf(ctx).Lang)
	}
	return result, err
}

// read gives the study its earthquakes, sources, assumptions and holdings.
func (req *RateRequest) read(
	ctx context.Context, view *projections.View, files *quake.Files, study *rating.Study, rates *earthquake.Rates,
) (err error) {
	illustrative := func(is bool, what domain.Code) {
		if is {
			rates.Illustrative = true
			files.Warnings = append(files.Warnings, domain.Say(what))
		}
	}
	if req.Catalogue != nil {
		found, err := files.Earthquakes(ctx, *req.Catalogue, req.YearsObserved)
		if err != nil {
			return err
		}
		if req.YearsObserved != 0 && found.Years == 0 {
			return domain.Fail(domain.Usage, "seismic.years_with_rates")
		}
		study.Earthquakes, rates.Years = found.Scenarios, found.Years
		illustrative(found.Illustrative, "seismic.illustrative_sources")
	}
	if req.Sources != nil {
		study.Sources, err = files.Renewals(ctx, *req.Sources)
		if err != nil {
			return err
		}
	}
	classes, marked := rating.IllustrativeClasses(), true
	if req.Classes != nil {
		classes, marked, err = files.Classes(ctx, *req.Classes)
		if err != nil {
			return err
		}
	}
	illustrative(marked, "rating.illustrative_classes")
	study.Washouts, marked = rating.IllustrativeWashouts(), true
	if req.Washouts != nil {
		study.Washouts, marked, err = files.Washouts(ctx, *req.Washouts)
		if err != nil {
			return err
		}
	}
	illustrative(marked, "rating.illustrative_washouts")
	for _, class := range classes {
		rates.Classes = append(rates.Classes, earthquake.ClassUsed(class))
	}
	for _, washout := range study.Washouts {
		rates.Washouts = append(rates.Washouts, earthquake.WashoutUsed(washout))
	}
	switch {
	case req.Districts != nil:
		study.Holdings, err = files.Districts(ctx, *req.Districts, classes)
	case req.FromBooks:
		study.Holdings, err = householdCover(ctx, view, rating.MonthEnds(study.Start, study.Months), classes, &files.Warnings)
	default:
		for _, p := range domain.Prefectures() {
			for _, class := range classes {
				study.Holdings = append(study.Holdings, rating.Holding{District: rating.PrefectureDistrict(p), Class: class})
			}
		}
	}
	return err
}

// householdCover sums the books' household earthquake cover by prefecture and
// class at each month end.
func householdCover(
	ctx context.Context, view *projections.View, ends []domain.Date, classes []rating.Class, warnings *[]domain.Message,
) ([]rating.Holding, error) {
	homes := rating.NewHomes(classes, ends)
	for month, end := range ends {
		progress.Report(ctx, "seismic.reading", int64(month), int64(len(ends)))
		for exposure, err := range view.Facilities(end) {
			if err == nil {
				err = homes.Add(month, exposure)
			}
			if err != nil {
				return nil, err
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	holdings, notes, err := homes.Holdings()
	*warnings = append(*warnings, notes...)
	return holdings, err
}

// RateInputs returns the built-in illustrative inputs of Rate, as files to edit and load.
func RateInputs() []books.Output {
	var districts []rating.District
	for _, p := range domain.Prefectures() {
		districts = append(districts, rating.PrefectureDistrict(p))
	}
	return []books.Output{
		{Name: "districts.csv", Bytes: quake.WriteDistricts(districts)},
		{Name: "classes.csv", Bytes: quake.WriteClasses(rating.IllustrativeClasses())},
		{Name: "washouts.csv", Bytes: quake.WriteWashouts(rating.IllustrativeWashouts())},
	}
}

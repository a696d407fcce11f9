package web

import (
	"cmp"
	"strconv"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cession"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/reports/ceding"
	"github.com/isewan/isewan/reports/layout"
)

// The two pricing studies record nothing. Each field is named as its flag is, and a blank keeps the default.

// study is what a study found, above its form. It is empty until the form has been sent.
type study struct {
	Warnings  []string
	Tables    []*layout.Table
	Downloads []pair
	// Defaults are shown in the blank fields, and Runs are those that can be studied.
	Defaults any
	Runs     field
}

// override reads a field in place of a default, unless it is blank.
func override[T any](f *form, into *T, name string, complaint domain.Code, parse func(string) (T, error)) {
	if f.flag(name) {
		*into = parsed(f, name, complaint, parse)
	}
}

// showStudy keeps a study's files for downloading, and shows its page.
func (r *request) showStudy(page string, s study, warnings []domain.Message, outputs ...*books.Output) error {
	var files []table.File
	for _, output := range outputs {
		if output != nil {
			files = append(files, fileOf(output.Name, output.Bytes))
		}
	}
	pending, err := r.savePending(reportSlot, map[string][]table.File{"file": files}, nil)
	if err != nil {
		return err
	}
	for i, file := range files {
		s.Downloads = append(s.Downloads, pair{file.Name, link("/models/report", pendingField, pending.ID, "file", i)})
	}
	s.Warnings = r.messages(warnings)
	return r.show(page, s)
}

func ratesPage(r *request) error { return r.show("rates", study{Defaults: rating.PaperLoadings()}) }

func studyRates(r *request) error {
	r.fields = "rate_"
	if err := r.keepFiles("rates"); err != nil {
		return err
	}
	loadings := rating.PaperLoadings()
	req := models.RateRequest{
		Options: r.reading(), Loadings: &loadings, Report: true,
		Catalogue: r.file("catalogue"), Sources: r.file("sources"), Industrial: r.file("industrial"),
		Classes: r.file("classes"), Washouts: r.file("washouts"), Districts: r.file("districts"), FromBooks: r.flag("from_books"),
		YearsObserved: int(r.count("years_observed")), Effective: r.date("effective"), Months: int(r.count("months")),
	}
	req.Locations, req.Constructions = int(r.count("location_classes")), int(r.count("construction_classes"))
	req.Table = req.Catalogue != nil || req.Sources != nil
	override(r.form, &loadings.Unrecorded, "unrecorded", "pages.bad_count", strconv.Atoi)
	override(r.form, &loadings.Recorded, "recorded", "pages.bad_count", strconv.Atoi)
	for name, into := range map[string]*float64{
		"risk_share": &loadings.RiskShare, "commission": &loadings.Commission, "handling": &loadings.Handling,
		"retroceded": &loadings.Retroceded, "interest": &loadings.Interest,
	} {
		override(r.form, into, name, "pages.bad_fraction", table.ParseFraction)
	}
	result, err := submit(r, models.Rate, req)
	if err != nil {
		return err
	}
	found := study{Defaults: rating.PaperLoadings(), Tables: result.Layout(r.Lang)}
	return r.showStudy("rates", found, result.Warnings, result.Report, result.Table)
}

// cessionForm offers the runs that stand, the latest first.
func cessionForm(r *request) (study, error) {
	s := study{Defaults: cession.Defaults(), Runs: r.Select("run", "", "").As("cede_run")}
	listed, err := run(r, models.Runs, models.RunsRequest{})
	for i := range listed.Runs {
		one := listed.Runs[len(listed.Runs)-1-i]
		value := string(books.AtSeq(one.ID))
		label := r.Say("studies.run", domain.Text("run", value), domain.Word("peril", one.Peril.Label()),
			domain.Text("name", cmp.Or(one.Name, r.Date(one.Effective))))
		s.Runs.Choices = append(s.Runs.Choices, choice{value, label, value == s.Runs.Value})
	}
	return s, err
}

func cessionPage(r *request) error {
	s, err := cessionForm(r)
	if err != nil {
		return err
	}
	return r.show("cession", s)
}

func studyCession(r *request) error {
	r.fields = "cede_"
	terms := cession.Defaults()
	req := models.CedeRequest{
		Run: domain.Seq(r.count("run")), AsOf: r.date("as_of"), Terms: &terms, Report: true,
		Share: chosen(r.form, "share", cession.Whole, cession.Government, cession.Private),
	}
	terms.Largest, terms.PerEvent = r.flag("largest"), r.flag("per_event")
	if r.flag("reinstatements") {
		terms.Reinstatements = new(parsed(r.form, "reinstatements", "pages.bad_count", strconv.Atoi))
	}
	if r.flag("reinstatement_rate") {
		terms.ReinstatementRate = new(parsed(r.form, "reinstatement_rate", "studies.bad_rate", domain.ParseRatio))
	}
	terms.Period = cmp.Or(r.count("period"), terms.Period)
	override(r.form, &terms.Layers, "layers", "pages.bad_count", strconv.Atoi)
	override(r.form, &terms.Pick, "pick", "pages.bad_count", strconv.Atoi)
	for name, into := range map[string]*domain.Yen{
		"from": &terms.From, "to": &terms.To, "budget": &terms.Budget, "cap": &terms.Cap, "reserve": &terms.Reserve,
	} {
		override(r.form, into, name, "studies.bad_amount", table.ParseYen)
	}
	for name, into := range map[string]*domain.Ratio{
		"loading": &terms.Loading, "return_on_equity": &terms.ReturnOnEquity, "risk_free": &terms.RiskFree,
		"expenses": &terms.Expenses, "cycle": &terms.Cycle, "bond_spread": &terms.BondSpread,
	} {
		override(r.form, into, name, "studies.bad_rate", domain.ParseRatio)
	}
	result, err := submit(r, models.Cede, req)
	if err != nil {
		return err
	}
	found, err := cessionForm(r)
	if err != nil {
		return err
	}
	found.Tables = ceding.New(r.Lang, result.Study).Tables()
	return r.showStudy("cession", found, result.Warnings, result.Report)
}

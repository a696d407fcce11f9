package web

import (
	"io"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/history"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/reports/layout"
	modelreport "github.com/isewan/isewan/reports/models"
	"github.com/isewan/isewan/reports/windreport"
	"github.com/isewan/isewan/templates"
)

const reportSlot = "report"

// outcome is what a model gave, whether it was recorded or only tried.
type outcome struct {
	models.RunResult
	// Read says what the model took in.
	Read   string
	Tables []*layout.Table
	// Report is the address of its PDF, if one was asked for.
	Report string
}

func lossTablePage(v *visit) error { return v.show("loss-table", (*outcome)(nil)) }
func windFloodPage(v *visit) error { return v.show("windflood", (*outcome)(nil)) }
func seismicPage(v *visit) error   { return v.show("seismic", (*outcome)(nil)) }

func (f *form) runOptions() models.RunOptions {
	f.need("effective")
	return models.RunOptions{
		Effective: f.date("effective"), Name: f.Text("name"), AttestedBy: f.Text("attested_by"),
		Approach: chosen(f, "approach", event.Engineering, event.Statistical), DryRun: !f.flag("record"),
	}
}

// showOutcome shows a model's result above its form, which stays filled in for another try.
func (v *visit) showOutcome(page string, o *outcome, report *books.Output) error {
	o.Tables = append([]*layout.Table{modelreport.Curves(v.Lang, o.Figures)}, o.Tables...)
	if report != nil {
		h, err := v.hold(reportSlot, map[string][]table.File{"file": {fileOf(report.Name, report.Bytes)}}, nil)
		if err != nil { // the run may have been recorded, so the page must still say so
			v.note(err)
		} else {
			o.Report = link("/models/report", "held", h.ID)
		}
	}
	return v.show(page, o)
}

// Address returns that of the run, if it is in the books.
func (o *outcome) Address() string {
	if o.Run == 0 {
		return ""
	}
	return runAddress(o.Run)
}

func downloadModelReport(v *visit) error {
	h, err := v.findHeld(reportSlot)
	if err != nil {
		return domain.Fail(domain.NotFound, "pages.report_gone")
	}
	files, err := v.open(h)
	if err != nil {
		return err
	}
	return v.stream(files["file"][0].Name, func(w io.Writer) error {
		_, err := io.Copy(w, files["file"][0].Content)
		return err
	})
}

func downloadModelExample(v *visit) error {
	switch event.Model(v.r.PathValue("model")) {
	case event.WindFloodModel:
		return v.download(books.Output{Name: "wind-flood-history.csv", Bytes: []byte(templates.SampleHistory)})
	case event.SeismicModel:
		return v.downloadZip("illustrative-seismic-model.zip", models.SeismicInputs())
	}
	return errNoPage
}

func importLossTable(v *visit) error {
	if err := v.keepFiles("loss-table"); err != nil {
		return err
	}
	v.need("file", "peril")
	req := models.ImportRunRequest{RunOptions: v.runOptions(), Options: losses.Options{
		Options: v.reading(), Peril: chosen(v.form, "peril", domain.Perils()...), Basis: chosen(v.form, "basis", event.Gross, event.Net),
		Years: v.count("years"), Samples: v.count("samples"), SampleType: v.count("sample_type"), Separate: v.flag("separate"), Seed: v.seed(),
	}}
	if v.flag("kanto") {
		req.Kanto = new(parsed(v.form, "kanto", "pages.bad_count", table.ParseYen))
	}
	if err := v.check(); err != nil {
		return err
	}
	req.File = *v.file("file")
	result, err := run(v, models.ImportRun, req)
	if err != nil {
		return err
	}
	read := result.Read
	return v.showOutcome("loss-table", &outcome{RunResult: result.RunResult, Read: v.Say("model.import_read",
		domain.Text("file", read.Source.Name), domain.Word("format", read.Format()), domain.Count("rows", read.Rows),
		domain.Count("left_out", read.LeftOut), domain.Count("events", read.Events), domain.Value("unit", read.Unit))}, nil)
}

// byLine reads a number for each line of a loss history.
func byLine(f *form, name string, parse func(string) (float64, error)) map[windflood.Line]float64 {
	return settings(f, name, func(line, text string) (windflood.Line, float64, error) {
		value, err := parse(narrow(text))
		return history.Line(narrow(line)), value, err
	})
}

// parsePositive reads 1514.5 or 1,514. It takes no 億 or 万, since a threshold is in the history's unit.
func parsePositive(text string) (float64, error) {
	plain := strings.ReplaceAll(text, ",", "")
	value, err := table.ParseFraction(plain)
	if err == nil && (value <= 0 || strings.ContainsAny(text, "%/") || plain != text && domain.Grouped(plain) != text) {
		err = strconv.ErrSyntax
	}
	return value, err
}

func (f *form) windFloodOptions() windflood.Options {
	treatments := []windflood.Treatment{windflood.Certain, windflood.Loaded, windflood.Drawn}
	return windflood.Options{
		Thresholds: byLine(f, "threshold", func(text string) (float64, error) {
			if text == "none" {
				return windflood.NoTail, nil
			}
			return parsePositive(text)
		}),
		Shares:     byLine(f, "share", table.ParseFraction),
		Method:     chosen(f, "method", windflood.Regression, windflood.Likelihood),
		Frequency:  chosen(f, "frequency", windflood.Poisson, windflood.NegativeBinomial),
		Dependence: chosen(f, "dependence", windflood.Gumbel, windflood.Independent, windflood.Comonotone),
		Parameters: chosen(f, "parameters", treatments...), Vulnerability: chosen(f, "vulnerability", treatments...),
		VulnerabilityCV: f.fraction("vulnerability_cv"), Percentile: parsed(f, "percentile", "pages.bad_count", parsePositive),
		MaxLoss: domain.Yen(f.count("max_loss")), Years: f.count("years"), Seed: f.seed(),
	}
}

func runWindFlood(v *visit) error {
	if err := v.keepFiles("windflood"); err != nil {
		return err
	}
	v.need("file", "years_observed")
	req := models.WindFloodRequest{
		RunOptions: v.runOptions(), Options: v.windFloodOptions(), Reading: v.reading(), YearsObserved: int(v.count("years_observed")),
		Index: v.file("index"), Later: v.file("later"), Report: v.flag("report"),
	}
	if err := v.check(); err != nil {
		return err
	}
	req.File = *v.file("file")
	result, err := run(v, models.WindFlood, req)
	if err != nil {
		return err
	}
	lines, shared := windreport.Fit(v.Lang, result.Fit, result.Unit)
	return v.showOutcome("windflood", &outcome{
		RunResult: result.RunResult, Tables: []*layout.Table{lines, shared},
		Read: v.Say("windflood.read", domain.Count("events", result.Events), domain.Count("years", req.YearsObserved)),
	}, result.Report)
}

func runSeismic(v *visit) error {
	if err := v.keepFiles("seismic"); err != nil {
		return err
	}
	req := models.SeismicRequest{
		RunOptions: v.runOptions(), Options: v.reading(),
		Scenarios: v.file("scenarios"), Catalogue: v.file("catalogue"), Zones: v.file("zones"),
		Fragilities: v.file("fragilities"), LossFunctions: v.file("loss_functions"), Coefficients: v.file("coefficients"),
		YearsObserved: int(v.count("years_observed")), ZoneScenarios: int(v.count("zone_scenarios")), Kanto: v.Text("kanto"),
		Attenuation: chosen(v.form, "attenuation", seismic.Annaka, seismic.SiMidorikawa), Samples: int(v.count("samples")),
		SkipUnplaced: v.flag("skip_unplaced"), Years: v.count("years"), Seed: v.seed(), Report: v.flag("report"),
	}
	if v.flag("correlation") {
		req.Correlation = new(v.fraction("correlation"))
	}
	result, err := submit(v, models.Seismic, req)
	if err != nil {
		return err
	}
	o := &outcome{RunResult: result.RunResult, Read: v.Say("pages.seismic_read", domain.Count("count", result.Scenarios))}
	if result.Kanto != nil {
		o.Read += " " + v.Say("pages.seismic_kanto", domain.Value("loss", *result.Kanto))
	}
	return v.showOutcome("seismic", o, result.Report)
}

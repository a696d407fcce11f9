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

func lossTablePage(r *request) error { return r.show("loss-table", (*outcome)(nil)) }
func windFloodPage(r *request) error { return r.show("windflood", (*outcome)(nil)) }

func (f *form) runOptions() models.RunOptions {
	f.need("effective")
	return models.RunOptions{
		Effective: f.date("effective"), Name: f.Text("name"), AttestedBy: f.Text("attested_by"),
		Approach: chosen(f, "approach", event.Engineering, event.Statistical), DryRun: !f.flag("record"),
	}
}

// showOutcome shows a model's result above its form, which stays filled in for another try.
func (r *request) showOutcome(page string, o *outcome, report *books.Output) error {
	o.Tables = append([]*layout.Table{modelreport.Curves(r.Lang, o.Figures)}, o.Tables...)
	if report != nil {
		pending, err := r.savePending(reportSlot, map[string][]table.File{"file": {fileOf(report.Name, report.Bytes)}}, nil)
		if err != nil { // the run may have been recorded, so the page must still say so
			r.setProblem(err)
		} else {
			o.Report = link("/models/report", pendingField, pending.ID)
		}
	}
	return r.show(page, o)
}

// Address returns that of the run, if it is in the books.
func (o *outcome) Address() string {
	if o.Run == 0 {
		return ""
	}
	return runAddress(o.Run)
}

func downloadModelReport(r *request) error {
	pending, err := r.findPending(reportSlot)
	if err != nil {
		return domain.Fail(domain.NotFound, "pages.report_gone")
	}
	files, err := r.openPending(pending)
	if err != nil {
		return err
	}
	i := r.count("file")
	if i >= int64(len(files["file"])) {
		return errNoPage
	}
	return r.stream(files["file"][i].Name, func(w io.Writer) error {
		_, err := io.Copy(w, files["file"][i].Content)
		return err
	})
}

func downloadModelExample(r *request) error {
	switch event.Model(r.incoming.PathValue("model")) {
	case event.WindFloodModel:
		return r.download(books.Output{Name: "wind-flood-history.csv", Bytes: []byte(templates.SampleHistory)})
	case event.SeismicModel:
		files, err := models.SeismicInputs(r.incoming.Context())
		if err != nil {
			return err
		}
		return r.downloadZip("illustrative-seismic-model.zip", files)
	case "rates":
		return r.downloadZip("illustrative-rating-inputs.zip", models.RateInputs())
	}
	return errNoPage
}

func importLossTable(r *request) error {
	if err := r.keepFiles("loss-table"); err != nil {
		return err
	}
	r.need("file", "peril")
	req := models.ImportRunRequest{RunOptions: r.runOptions(), Options: losses.Options{
		Options: r.reading(), Basis: chosen(r.form, "basis", event.Gross, event.BeforeCat, event.Net),
		Curve: chosen(r.form, "curve", event.OccurrenceCurve, event.AggregateCurve), FX: r.exchangeRates(),
		Years: r.count("years"), Samples: r.count("samples"), SampleType: r.count("sample_type"),
		Separate: r.flag("separate"), Seed: r.seed(),
	}}
	req.Peril, req.Part = domain.WindFlood, losses.PartNamed(r.Text("peril"))
	if req.Part == 0 {
		req.Peril = chosen(r.form, "peril", domain.Perils()...)
	}
	req.SameYears = r.flag("same_years")
	if r.flag("kanto") {
		req.Kanto = new(parsed(r.form, "kanto", "pages.bad_count", table.ParseYen))
	}
	if err := r.check(); err != nil {
		return err
	}
	req.File = *r.file("file")
	result, err := run(r, models.ImportRun, req)
	if err != nil {
		return err
	}
	return r.showOutcome("loss-table", &outcome{RunResult: result.RunResult, Read: r.Message(result.Read.Said())}, nil)
}

// byLine reads a number for each line of a loss history.
func byLine(f *form, name string, parse func(string) (float64, error)) map[windflood.Line]float64 {
	return settings(f, name, func(line, text string) (windflood.Line, float64, error) {
		value, err := parse(halfWidth(text))
		return history.Line(halfWidth(line)), value, err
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

func runWindFlood(r *request) error {
	if err := r.keepFiles("windflood"); err != nil {
		return err
	}
	r.need("file", "years_observed")
	req := models.WindFloodRequest{
		RunOptions: r.runOptions(), Options: r.windFloodOptions(), Reading: r.reading(), YearsObserved: int(r.count("years_observed")),
		Index: r.file("index"), Later: r.file("later"), Report: r.flag("report"),
	}
	if err := r.check(); err != nil {
		return err
	}
	req.File = *r.file("file")
	result, err := run(r, models.WindFlood, req)
	if err != nil {
		return err
	}
	lines, shared := windreport.Fit(r.Lang, result.Fit, result.Unit)
	tables := []*layout.Table{lines, shared}
	if result.Study != nil {
		tables = append(tables, windreport.StudyTables(r.Lang, result.Study, result.Unit)...)
	}
	return r.showOutcome("windflood", &outcome{
		RunResult: result.RunResult, Tables: tables,
		Read: r.Say("windflood.read", domain.Count("events", result.Events), domain.Count("years", req.YearsObserved)),
	}, result.Report)
}

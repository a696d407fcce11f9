package web

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/reports/layout"
	modelreport "github.com/isewan/isewan/reports/models"
)

const curveHeight = 200

var measures = []curve.Measure{curve.OEP, curve.AEP}

func runAddress(run domain.Seq) string { return fmt.Sprint("/models/runs/", run) }

func modelsPage(r *request) error {
	at, err := r.at(r.today())
	if err != nil {
		return err
	}
	r.Moment.Path = "/models" // a comparison that was refused shows this page too
	result, err := run(r, models.Runs, models.RunsRequest{AsOf: at.AsOf, KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	slices.Reverse(result.Runs)
	adopted := slices.DeleteFunc(slices.Clone(result.Runs), func(m modelreport.Run) bool { return m.Adopted == "" })
	return r.show("models", struct{ Runs, Adopted []modelreport.Run }{result.Runs, adopted})
}

// curves draws the occurrence and the aggregate curves of some runs, through the standard return periods.
func (w pageWriter) curves(runs ...modelreport.Run) (pictures []*layout.Picture) {
	for _, m := range measures {
		plotted := slices.Clone(runs)
		for i, r := range runs {
			plotted[i].Curves[m] = nil
			for _, period := range curve.StandardPeriods() {
				if loss, err := r.Figures[m.Figure(period)].Int64(); err == nil {
					plotted[i].Curves[m] = append(plotted[i].Curves[m], curve.Point{Period: period, Loss: domain.Yen(loss)})
				}
			}
		}
		plot := modelreport.Chart(w.Lang, plotted, m)
		pictures = append(pictures, &layout.Picture{Title: w.Say(m.Label()), Chart: plot, Height: curveHeight})
	}
	return pictures
}

func runPage(r *request) error {
	result, err := run(r, models.ShowRun, models.ShowRunRequest{Run: r.seq})
	if err != nil {
		return err
	}
	facts := modelreport.Facts(r.Lang, result.Run)
	warnings := facts.Notes // too important for small print
	facts.Notes = nil
	return r.show("run", struct {
		modelreport.Run
		Warnings     []string
		Pictures     []*layout.Picture
		Facts, Table *layout.Table
	}{result.Run, warnings, r.curves(result.Run), facts, modelreport.Curves(r.Lang, result.Figures)})
}

func downloadRun(r *request) error {
	result, err := run(r, models.ShowRun, models.ShowRunRequest{Run: r.seq, Export: true})
	if err != nil {
		return err
	}
	return r.downloadZip(fmt.Sprintf("run-%d.zip", r.seq), result.Outputs)
}

func comparePage(r *request) error {
	req := models.CompareRunsRequest{Report: r.flag("report")}
	for _, text := range r.values["run"] {
		seq, err := strconv.ParseUint(text, 10, 63)
		if err != nil {
			return errNoPage
		}
		req.Runs = append(req.Runs, domain.Seq(seq))
	}
	slices.Sort(req.Runs)
	result, err := run(r, models.CompareRuns, req)
	if err != nil {
		return err
	}
	if result.Report != nil {
		return r.download(*result.Report)
	}
	tables := []*layout.Table{modelreport.List(r.Lang, result.Runs)}
	for _, m := range measures {
		tables = append(tables, modelreport.Compared(r.Lang, result.Runs, m))
	}
	return r.show("compare", struct {
		models.CompareRunsResult
		Pictures []*layout.Picture
		Tables   []*layout.Table
	}{result, r.curves(result.Runs...), tables})
}

func adoptRun(r *request) error {
	return adopt(r, models.AdoptRunRequest{Run: r.seq}, "model.adopt_done")
}

func adoptLatest(r *request) error {
	return adopt(r, models.AdoptRunRequest{Peril: chosen(r.form, "peril", domain.Perils()...)}, "model.adopt_done_latest")
}

func adopt(r *request, req models.AdoptRunRequest, said domain.Code) error {
	req.Effective, req.Reason = r.date("effective"), r.needReason("reason")
	result, err := submit(r, models.AdoptRun, req)
	if err != nil {
		return err
	}
	return r.done("/models", r.Say(said,
		domain.Text("effective", r.Date(result.Effective)), domain.Word("peril", result.Peril.Label()), domain.Number("run", result.Run)),
		r.messages(result.Warnings)...)
}

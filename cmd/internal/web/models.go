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

func modelsPage(v *visit) error {
	at, err := v.at(v.today())
	if err != nil {
		return err
	}
	v.Moment.Path = "/models" // a comparison that was refused shows this page too
	result, err := run(v, models.Runs, models.RunsRequest{AsOf: at.AsOf, KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	slices.Reverse(result.Runs)
	adopted := slices.DeleteFunc(slices.Clone(result.Runs), func(r modelreport.Run) bool { return r.Adopted == "" })
	return v.show("models", struct{ Runs, Adopted []modelreport.Run }{result.Runs, adopted})
}

// curves draws the occurrence and the aggregate curves of some runs, through the standard return periods.
func (w voice) curves(runs ...modelreport.Run) (pictures []*layout.Picture) {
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
		pictures = append(pictures, &layout.Picture{Title: w.Say(m.Label()), Chart: modelreport.Chart(w.Lang, plotted, m), Height: curveHeight})
	}
	return pictures
}

func runPage(v *visit) error {
	seq, err := v.seq()
	if err != nil {
		return err
	}
	result, err := run(v, models.ShowRun, models.ShowRunRequest{Run: seq})
	if err != nil {
		return err
	}
	facts := modelreport.Facts(v.Lang, result.Run)
	warnings := facts.Notes // too important for small print
	facts.Notes = nil
	return v.show("run", struct {
		modelreport.Run
		Warnings     []string
		Pictures     []*layout.Picture
		Facts, Table *layout.Table
	}{result.Run, warnings, v.curves(result.Run), facts, modelreport.Curves(v.Lang, result.Figures)})
}

func downloadRun(v *visit) error {
	seq, err := v.seq()
	if err != nil {
		return err
	}
	result, err := run(v, models.ShowRun, models.ShowRunRequest{Run: seq, Export: true})
	if err != nil {
		return err
	}
	return v.downloadZip(fmt.Sprintf("run-%d.zip", seq), result.Outputs)
}

func comparePage(v *visit) error {
	req := models.CompareRunsRequest{Report: v.flag("report")}
	for _, text := range v.values["run"] {
		seq, err := strconv.ParseUint(text, 10, 63)
		if err != nil {
			return errNoPage
		}
		req.Runs = append(req.Runs, domain.Seq(seq))
	}
	slices.Sort(req.Runs)
	result, err := run(v, models.CompareRuns, req)
	if err != nil {
		return err
	}
	if result.Report != nil {
		return v.download(*result.Report)
	}
	tables := []*layout.Table{modelreport.List(v.Lang, result.Runs)}
	for _, m := range measures {
		tables = append(tables, modelreport.Compared(v.Lang, result.Runs, m))
	}
	return v.show("compare", struct {
		models.CompareRunsResult
		Pictures []*layout.Picture
		Tables   []*layout.Table
	}{result, v.curves(result.Runs...), tables})
}

func adoptRun(v *visit) error {
	seq, err := v.seq()
	if err != nil {
		return err
	}
	return adopt(v, models.AdoptRunRequest{Run: seq}, "model.adopt_done")
}

func adoptLatest(v *visit) error {
	return adopt(v, models.AdoptRunRequest{Peril: chosen(v.form, "peril", domain.Perils()...)}, "model.adopt_done_latest")
}

func adopt(v *visit, req models.AdoptRunRequest, said domain.Code) error {
	v.need("reason")
	req.Effective, req.Reason = v.date("effective"), v.Text("reason")
	result, err := submit(v, models.AdoptRun, req)
	if err != nil {
		return err
	}
	return v.done("/models", v.Say(said,
		domain.Text("effective", v.Date(result.Effective)), domain.Word("peril", result.Peril.Label()), domain.Number("run", result.Run)))
}

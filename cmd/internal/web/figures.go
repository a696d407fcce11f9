package web

import (
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/reports/layout"
)

func figuresPage(r *request) error {
	at, err := r.at(r.baseDate())
	if err != nil {
		return err
	}
	req := filings.FiguresRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, Detail: true, Stress: r.flag("stress")}
	if req.Stress {
		req.StressEarthquake = r.Text("stress_earthquake")
	}
	result, err := run(r, filings.Figures, req)
	if err != nil {
		return err
	}
	from := origin{AsOf: result.AsOf, KnownAt: result.KnownAt, Quake: req.StressEarthquake}
	return r.show("figures", r.report(*result.Document, from, layout.Options{InYen: r.flag("yen"), Last: result.Since}))
}

package web

import (
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/reports/layout"
)

func figuresPage(v *visit) error {
	at, err := v.at(v.baseDate())
	if err != nil {
		return err
	}
	req := filings.FiguresRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, Detail: true, Stress: v.flag("stress")}
	if req.Stress {
		req.StressEarthquake = v.Text("stress_earthquake")
	}
	result, err := run(v, filings.Figures, req)
	if err != nil {
		return err
	}
	from := origin{AsOf: result.AsOf, KnownAt: result.KnownAt, Quake: req.StressEarthquake}
	return v.show("figures", v.report(*result.Document, from, layout.Options{InYen: v.flag("yen")}))
}

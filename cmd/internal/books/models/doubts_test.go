package models

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

func hasCode(messages []domain.Message, code domain.Code) bool {
	return slices.ContainsFunc(messages, func(m domain.Message) bool { return m.Code == code })
}

func TestSeismicRunKeepsItsDoubts(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "preparer")
	insureSeats(t, b, domain.Oku)
	file := func(text string) *table.File { return &table.File{Name: "f.csv", Content: strings.NewReader(text)} }
	const past = "earthquake,latitude,longitude,depth,magnitude,claims\nnear,35.6,139.7,10,7,20000000\n"
	for _, c := range []struct {
		rate, past string
		scale      float64
		want       domain.Code
	}{
		{rate: "1/100", scale: 0.5},
		{rate: "1/100", past: past + "again,35.6,139.7,10,7,30000000\n"},
		{rate: "1/1000", want: "seismic.rate_below_interval"},
		{rate: "1/100", scale: 0.1, want: "seismic.scale_low"},
		{rate: "1/100", past: past + "far,30,150,10,6,10000000\n", want: "seismic.scale_misses"},
	} {
		req := seismicRequest()
		req.Expected, req.DamageScale = true, c.scale
		req.Scenarios = file("scenario,latitude,longitude,depth,magnitude,rate,interval,aperiodicity,last_event\n" +
			"bay,35.6,139.7,10,7," + c.rate + ",100,0.24,1946\n")
		if c.past != "" {
			req.PastClaims = file(c.past)
		}
		_, err := Seismic(ctx, b, req)
		bookstest.Check(t, err)
		_, run := lastWindFloodRun(t, b)
		for _, code := range []domain.Code{"seismic.rate_below_interval", "seismic.scale_low", "seismic.scale_misses"} {
			if hasCode(run.Event.Caveats, code) != (code == c.want) {
				t.Errorf("%+v: %v", c, run.Event.Caveats)
			}
		}
	}
}

// Six events in one of 20 years give a dispersion statistic of 114, where χ² with 19 degrees of freedom passes 30.1 one time in 20.
func TestWindFloodRunKeepsAFailedTestOfFit(t *testing.T) {
	b, req := bookstest.New(t), windFloodRequest(1000)
	req.File.Content = strings.NewReader("event,date,fire\na,2004-06-01,100\nb,2004-07-01,120\nc,2004-08-01,150\n" +
		"d,2004-09-01,190\ne,2004-10-01,260\nf,2004-11-01,400\n")
	req.Report = true
	_, err := WindFlood(bookstest.As(t, "actuary"), b, req)
	bookstest.Check(t, err)
	if _, run := lastWindFloodRun(t, b); !hasCode(run.Event.Caveats, "windflood.rejected.dispersion") {
		t.Errorf("caveats %v", run.Event.Caveats)
	}
}

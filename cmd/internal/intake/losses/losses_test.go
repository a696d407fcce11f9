package losses_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

func read(text string, options losses.Options) (*curve.Table, losses.Summary, error) {
	options.Peril = domain.WindFlood
	return losses.Read(context.Background(), table.File{Name: "losses.csv", Content: strings.NewReader(text)}, options)
}

func describe(t *curve.Table) string {
	text := fmt.Sprint(t.Years(), " years")
	if t.RatedEvents() > 0 {
		sd, _ := t.Deviation()
		return fmt.Sprintf("mean %d sd %d", t.Mean(), sd)
	}
	for year, events := range t.All() {
		text += fmt.Sprintf(" %d:%d", year, events)
	}
	return text
}

const (
	splt = "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure\n"
	mplt = "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleType,ChanceOfLoss,MeanLoss,SDLoss,MaxLoss\n" +
		"2,0.1,7,1,1,1,0,0,1,1,0,100,0,900\n2,0.1,7,1,1,1,0,0,1,2,1,110,5,900\n2,0.1,7,1,1,1,0,0,2,1,0,30,0,900\n"
	melt = "EventId,SummaryId,SampleType,EventRate,ChanceOfLoss,MeanLoss,SDLoss,MaxLoss,FootprintExposure\n"
	elt  = "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n"
)

func TestFormats(t *testing.T) {
	ten := losses.Options{Years: 10}
	for name, c := range map[string]struct {
		text         string
		options      losses.Options
		format, want string
		warning      domain.Code
	}{
		"plain, to the yen, in file order": {
			"year,event,loss\n3,b,1234567890123\n1,z,5\n3,a,7\n", ten, "ylt", "10 years 1:[5] 3:[1234567890123 7]", "",
		},
		"Japanese, with a unit": {"年,イベント番号,損害額(百万円)\n２,1,1.5\n", ten, "ylt", "10 years 2:[1500000]", ""},
		"years from 0":          {"year,event,loss\n0,1,5\n9,2,6\n", ten, "ylt", "10 years 1:[5] 10:[6]", ""},
		"parts of an event": {
			"year,event,loss\n1,a,4\n1,b,1\n1,a,7\n", ten, "ylt", "10 years 1:[11 1]", "losses.parts_added",
		},
		"an event drawn twice": {
			"year,event,loss\n1,a,5\n1,b,1\n1,a,5\n", losses.Options{Years: 10, Separate: true}, "ylt", "10 years 1:[5 1 5]", "",
		},
		"gross beside net": {
			"YearID,EventID,GroundUpLoss,GrossLoss,NetLoss\n1,1,9,5,4\n", ten, "ylt", "10 years 1:[5]", "table.ignored",
		},
		"net beside gross": {
			"YearID,EventID,GrossLoss,NetLoss\n1,1,5,4\n", losses.Options{Years: 10, Basis: event.Net},
			"ylt", "10 years 1:[4]", "table.ignored",
		},
		"a catalogue type": {
			"CatalogueType,Iteration,EventID,InsuredLoss\nStochastic,1,1,5\nHistorical,2,2,7\n", ten, "ylt", "10 years 1:[5]", "",
		},
		"no event column":           {"year,loss\n1,5\n1,6\n", ten, "ylt", "10 years 1:[5 6]", "losses.no_event_column"},
		"net losses taken as gross": {"year,event,net_loss\n1,1,5\n", ten, "ylt", "10 years 1:[5]", "losses.looks_net"},
		"far fewer years than stated": {
			"year,event,loss\n1,1,5\n2,2,5\n3,3,5\n", losses.Options{Years: 1000},
			"ylt", "1000 years 1:[5] 2:[5] 3:[5]", "losses.stops_early",
		},
		"statistics are not samples": {
			splt + "2,0.1,1,1,1,1,0,0,1,-1,99,0\n2,0.1,1,1,1,1,0,0,1,-2,99,0\n2,0.1,1,1,1,1,0,0,1,3,40.5,0\n2,0.1,1,1,1,1,0,0,2,3,1.5,0\n",
			losses.Options{Years: 10, Samples: 3}, "splt", "30 years 6:[42]", ""},
		"events by date, and one that recurs": {
			splt + "1,0.1,1,1,9,1,0,0,1,1,9,0\n1,0.1,2,1,3,1,0,0,1,1,3,0\n1,0.1,1,1,9,1,0,0,1,1,8,0\n",
			losses.Options{Years: 10, Samples: 1}, "splt", "10 years 1:[3 9 8]", ""},
		"three billion years": {
			splt + "100000,0.000010,1,1,1,1,0,0,1,30000,1234567890123,0\n",
			losses.Options{Years: 100_000, Samples: 30_000}, "splt", "3000000000 years 3000000000:[1234567890123]", ""},
		"moments of type 1":       {mplt, ten, "mplt", "10 years 2:[130]", ""},
		"moments of type 2":       {mplt, losses.Options{Years: 10, SampleType: 2}, "mplt", "10 years 2:[110]", ""},
		"moments have no samples": {mplt, losses.Options{Years: 10, Samples: 10}, "mplt", "10 years 2:[130]", "losses.samples_unused"},
		"pltcalc by header": {
			"type,summary_id,period_no,event_id,mean,standard_deviation,exposure_value,occ_year,occ_month,occ_day\n" +
				"1,1,4,9,50,0,900,1,1,1\n2,1,4,9,55,3,900,1,1,1\n", ten, "pltcalc", "10 years 4:[50]", "",
		},
		"a period beside a year": {"Period,Year,EventId,Loss\n4,2020,1,5\n", ten, "plt", "10 years 4:[5]", ""},
		"the stochastic catalogue": {
			"CatalogTypeCode,ModelCode,YearID,EventID,GrossLoss\nSTC,1,5,1,70\nSTC,2,5,1,20\nRDS,1,0,1,999\n" +
				"HIS,1,1959,2,999\n", ten, "ylt", "10 years 5:[70 20]", "losses.mixed",
		},
		"summaries of rated events": {
			melt + "1,1,1,0.25,0,300,0,900,900\n1,1,2,0.25,1,999,9,999,999\n1,2,1,0.25,0,100,0,900,900\n",
			losses.Options{}, "melt", "mean 100 sd 200", "",
		},
		"the two deviations add": {elt + "1,0.04,4000,1000,2000,90000\n", losses.Options{}, "elt", "mean 160 sd 1000", ""},
		"a deviation with no bound": {
			elt + "1,0.04,4000,1000,2000,\n", losses.Options{}, "elt", "mean 160 sd 800", "losses.deviation_unused",
		},
		"an impossible deviation": {
			elt + "1,0.04,4000,9000,0,9000\n", losses.Options{}, "elt", "mean 160 sd 1200", "losses.deviation_capped",
		},
		"rates in Japanese": {"イベント,年間発生率,損害額\nA,4E-02,4000\n", losses.Options{}, "elt", "mean 160 sd 800", ""},
	} {
		got, summary, err := read(c.text, c.options)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		var warning domain.Code
		if len(summary.Warnings) > 0 {
			warning = summary.Warnings[0].Code
		}
		if describe(got) != c.want || summary.Layout != c.format || warning != c.warning {
			t.Errorf("%s: %s gave %s with %v", name, summary.Layout, describe(got), summary.Warnings)
		}
	}
}

func TestRefusals(t *testing.T) {
	ten, sampled := losses.Options{Years: 10}, losses.Options{Years: 10, Samples: 2}
	for _, c := range []struct {
		text    string
		options losses.Options
		want    domain.Code
	}{
		{"year,event,loss\n1,1,5\n", losses.Options{}, "losses.years_needed"},
		{"year,event,loss\n11,1,5\n", ten, "losses.year_outside"},
		{"year,event,loss\n0,1,5\n10,1,5\n", ten, "losses.year_too_many"},
		{"year,event,loss\n1,1,-5\n", ten, "losses.negative"},
		{"year,event,loss\n1,1,5\n", sampled, "losses.no_sample_column"},
		{"year,event,gross_loss,loss_amount\n1,1,5,4\n", ten, "table.column_twice"},
		{"year,event,peril,loss\n1,1,地震,5\n", ten, "losses.other_peril"},
		{"year,event,PERSPCODE,loss\n1,1,GU,9\n1,1,GR,5\n", ten, "losses.other_view"},
		{"Catalog,YearID,EventID,GrossLoss\n10K,1,1,5\n", ten, "losses.unknown_catalogue"},
		{splt + "1,0.1,1,1,1,1,0,0,1,1,5,0\n", ten, "losses.samples_needed"},
		{splt + "1,0.1,1,1,1,1,0,0,1,3,5,0\n", sampled, "losses.sample_outside"},
		{splt + "1,0.001000,1,1,1,1,0,0,1,1,5,0\n", sampled, "losses.other_weight"},
		{splt + "1,0.1,1,1,1,1,0,0,1,-1,5,0\n", sampled, "losses.all_left_out"},
		{"Period,EventId,SummaryId,Quantile,Loss\n1,1,1,0.5,5\n", ten, "losses.quantiles"},
		{"SummaryId,EPCalc,EPType,ReturnPeriod,Loss\n1,1,1,10,5\n", ten, "losses.curve_needed"},
		{melt + "1,1,1,nan,0,300,0,900,900\n", ten, "losses.no_rates"},
		{melt + "1,1,1,0.1,0,3,0,9,9\n1,2,1,0.2,0,3,0,9,9\n", ten, "losses.other_rate"},
		{elt + "1,0.1,5,0,0,9\n1,0.1,4,0,0,9\n", ten, "losses.event_twice"},
		{elt + "1,-0.1,5,0,0,9\n", ten, "losses.bad_rate"},
		{elt + "1,0.1,10,1,1,9\n", ten, "losses.above_exposed"},
	} {
		_, _, err := read(c.text, c.options)
		if fault, ok := errors.AsType[*domain.Fault](err); !ok || len(fault.Details) == 0 || fault.Details[0].Code != c.want {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func piWind(t *testing.T, name string) string {
	folder := os.Getenv("ISEWAN_REFERENCE_DATA")
	if folder == "" {
		t.Skip("set ISEWAN_REFERENCE_DATA to compare with Oasis's PiWind results")
	}
	text, err := os.ReadFile(filepath.Join(folder, "oasis-piwind", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// piWindRows returns the numbers of the rows whose second column is kind.
func piWindRows(t *testing.T, name string, kind float64) (rows [][]float64) {
	records, err := csv.NewReader(strings.NewReader(piWind(t, name))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for i, cell := range record {
			row[i], _ = strconv.ParseFloat(cell, 64)
		}
		rows = append(rows, row)
	}
	return slices.DeleteFunc(rows, func(row []float64) bool { return row[1] != kind })
}

func TestPiWindGivesOasisResults(t *testing.T) {
	for _, c := range []struct {
		file         string
		calculation  float64
		samples      int64
		expectedRows int
	}{{"gul_S1_splt.csv", 2, 10, 60}, {"il_S1_splt.csv", 2, 10, 60}, {"gul_S1_mplt.csv", 1, 0, 56}} {
		// In hundredths, since the files have two decimals. Oasis works in single precision.
		got, _, err := read(piWind(t, c.file), losses.Options{Options: table.Options{Unit: 100}, Years: 1000, Samples: c.samples})
		if err != nil {
			t.Fatal(err)
		}
		agree := func(ours domain.Yen, theirs float64) bool {
			return math.Abs(float64(ours)/100-theirs) <= 0.02+2e-6*theirs
		}
		prefix := c.file[:strings.LastIndex(c.file, "_")]
		rows := piWindRows(t, prefix+"_ept.csv", c.calculation)
		if len(rows) != c.expectedRows {
			t.Errorf("%s: compared %d rows", c.file, len(rows))
		}
		for _, row := range rows {
			kind := int(row[2]) - 1 // OEP, its TVaR, AEP, its TVaR
			p, _ := got.At(curve.Measure(kind/2), int64(row[3]))
			if ours := []domain.Yen{p.Loss, p.TVaR}[kind%2]; !agree(ours, row[4]) {
				t.Errorf("%s: %d hundredths for %v", c.file, ours, row)
			}
		}
		average := piWindRows(t, prefix+"_palt.csv", c.calculation)[0]
		if sd, _ := got.Deviation(); !agree(got.Mean(), average[2]) || !agree(sd, average[3]) {
			t.Errorf("%s: mean %d and deviation %d hundredths for %v", c.file, got.Mean(), sd, average)
		}
	}
}

// PiWind's event table has no rates. With one occurrence in 1,000 periods put in,
// its mean is that of the periods.
func TestPiWindEventMoments(t *testing.T) {
	text := piWind(t, "gul_S1_melt.csv")
	if _, _, err := read(text, losses.Options{}); !strings.Contains(fmt.Sprint(err), "losses.no_rates") {
		t.Errorf("got %v", err)
	}
	got, _, err := read(strings.ReplaceAll(text, "nan", "0.001"), losses.Options{Years: 10_000})
	if want := piWindRows(t, "gul_S1_palt.csv", 1)[0][2]; err != nil || math.Abs(float64(got.Mean())-want) > 1 {
		t.Errorf("%v: want a mean of %v", err, want)
	}
}

func TestOneMistakeIsOneFault(t *testing.T) {
	for text, want := range map[string]domain.Code{
		"year,event,loss\n,1,5\n10,2,5\n":           "table.blank",
		"year,event,loss\nx,1,5\n10,2,5\n":          "table.bad_number",
		"year,event,damage\n1,1,5\n":                "table.column_missing",
		"year,event,loss\n1,1,5\n2,2,#N/A\n合計,,9\n": "table.error_cell",
	} {
		_, _, err := read(text, losses.Options{Years: 10})
		if fault, ok := errors.AsType[*domain.Fault](err); !ok || len(fault.Details) != 1 || fault.Details[0].Code != want {
			t.Errorf("%q: got %v, want only %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{
		"year,event,loss\n1,a,5\n1,a,6\n", splt + "2,0.1,1,1,1,1,0,0,1,2,40.5,0\n", mplt, elt + "1,0.04,4000,1000,2000,90000\n",
	} {
		f.Add(text, uint8(2))
	}
	f.Fuzz(func(t *testing.T, text string, samples uint8) {
		got, _, err := read(text, losses.Options{Years: 10, Samples: int64(samples)})
		if err == nil {
			_, err = curve.Decode(got.Encode())
		}
		if err != nil && domain.KindOf(err) != domain.Refused {
			t.Error(err)
		}
	})
}

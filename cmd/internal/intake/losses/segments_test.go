package losses_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

var dollars = map[string]domain.Ratio{"USD": domain.Fraction(301, 2)}

// describePieces writes each event as its year, and then part/line/prefecture=loss for each piece.
func describePieces(t *curve.Table) (text string) {
	for year, events := range t.AllPieces() {
		for _, pieces := range events {
			text += fmt.Sprint(" ", year, ":")
			for _, piece := range pieces {
				in := t.Segments()[piece.Segment]
				text += fmt.Sprintf("[%s/%s/%s=%d]", in.Part, in.Line, in.Prefecture, piece.Loss)
			}
		}
	}
	return strings.TrimSpace(text)
}

func codesOf(messages []domain.Message) string {
	var codes []string
	for _, m := range messages {
		codes = append(codes, strings.TrimPrefix(string(m.Code), "losses."))
	}
	return strings.Join(codes, " ")
}

func TestDividedTables(t *testing.T) {
	for name, c := range map[string]struct {
		text          string
		options       losses.Options
		want, caveats string
	}{
		"by line, whatever the order of rows": {
			text: "year,event,line,loss\n2,b,motor,3\n1,a,fire,80\n2,b,火災,4\n1,a,motor,20\n",
			want: "1:[/motor/=20][/fire/=80] 2:[/motor/=3][/fire/=4]",
		},
		"fractions add up before they are cut": {
			text: "year,event,都道府県,loss\n1,a,東京都,0.6\n1,a,23,0.6\n", want: "1:[//tokyo=0][//aichi=1]",
		},
		"hail is wind, and surge flood": {
			text: "year,event,peril,loss\n1,a,wind,5\n1,a,hail,1\n1,a,高潮,2\n", want: "1:[wind//=6][flood//=2]",
			caveats: "taken_as_wind taken_as_flood",
		},
		"surge stays with a wind model": {
			text: "year,event,peril,loss\n1,a,wind,5\n1,a,storm surge,2\n", options: losses.Options{Part: domain.Wind},
			want: "1:[wind//=7]", caveats: "taken_as_wind",
		},
		"a part without a column": {text: "year,event,loss\n1,a,5\n", options: losses.Options{Part: domain.Flood}, want: "1:[flood//=5]"},
		"kinds of property": {
			text: "year,event,LOB,loss\n1,a,Residential,5\n1,a,Commercial,6\n", want: "1:[/fire/=11]", caveats: "taken_as_fire",
		},
		"unknown lines":      {text: "year,event,LOB,loss\n1,a,K1,5\n1,a,K2,6\n", want: "1:[//=11]", caveats: "unknown_lines"},
		"nothing but totals": {text: "year,event,LOB,loss\n1,a,All,5\n", want: "1:[//=5]"},
		"totals left blank": {
			text: "year,event,line,loss\n1,a,fire,5\n1,a,,5\n", want: "1:[/fire/=5][//=5]", caveats: "blank_beside_parts",
		},
		"an event that recurs, by line": {
			text: "year,event,line,loss\n1,a,fire,5\n1,a,motor,1\n1,a,fire,7\n1,a,motor,2\n", options: losses.Options{Separate: true},
			want: "1:[/fire/=5][/motor/=1] 1:[/fire/=7][/motor/=2]",
		},
		"lines without events": {
			text: "year,line,loss\n1,fire,5\n1,motor,1\n", want: "1:[/fire/=5] 1:[/motor/=1]", caveats: "divided_without_events",
		},
		"dollars and yen": {
			text: "year,event,loss,currency\n1,a,600,USD\n2,b,7,JPY\n", options: losses.Options{FX: dollars},
			want: "1:[//=90300] 2:[//=7]", caveats: "converted",
		},
		"dollars, unnamed": {
			text: "year,event,loss\n1,a,2\n", options: losses.Options{FX: dollars}, want: "1:[//=301]", caveats: "converted",
		},
		"years beside rates": {
			text: "yearid,eventid,rate,stddev,expvalue,loss\n3,1,0.00001,1000,900,100\n", want: "3:[//=100]", caveats: "rates_unused",
		},
		"dated events": {
			text: "PeriodId,EventId,EventDate,Loss\n1,1,2021-03-01,5\n1,2,2020-04-01,6\n2,3,2030-01-01,7\n",
			want: "1:[//=6] 1:[//=5] 2:[//=7]",
		},
	} {
		c.options.Years = 3
		got, summary, err := read(c.text, c.options)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if describePieces(got) != c.want || codesOf(summary.Caveats()) != c.caveats {
			t.Errorf("%s: got %s with %v", name, describePieces(got), summary.Caveats())
		}
	}
}

func TestRatesByLine(t *testing.T) {
	got, _, err := read("event,rate,line,loss\n1,0.02,fire,800\n1,0.02,motor,200\n2,0.1,motor,50\n", losses.Options{Years: 10_000})
	if err != nil {
		t.Fatal(err)
	}
	fire, err := got.Only(func(s curve.Segment) bool { return s.Line == domain.Fire })
	if err != nil || got.Mean() != 25 || fire.Mean() != 16 {
		t.Errorf("the means are %d and %d: %v", got.Mean(), fire.Mean(), err)
	}
}

func TestPerspectiveDecidesTheBasis(t *testing.T) {
	const (
		verisk = "YearID,EventID,GroundUpLoss,GrossLoss,NetOfPreCATLoss,PostCATNetLoss\n1,1,120,100,70,20\n"
		rms    = "year,event,PERSPCODE,loss\n1,1,"
	)
	for _, c := range []struct {
		text  string
		given event.Basis
		want  string
	}{
		{verisk, "", "gross 100"},
		{verisk, event.BeforeCat, "before_cat 70"},
		{verisk, event.Net, "net 20"},
		{"YearID,EventID,NetOfPreCATLoss\n1,1,70\n", "", "before_cat 70"},
		{"YearID,EventID,PostCATNetLoss\n1,1,20\n", "", "net 20"},
		{"YearID,EventID,GroundUpLoss\n1,1,120\n", "", "gross 120 ground_up"},
		{rms + "GU,120\n", "", "gross 120 ground_up"},
		{rms + "GR,100\n", "", "gross 100"},
		{rms + "RL,70\n", "", "before_cat 70"},
		{rms + "RP,20\n", "", "net 20"},
		{rms + "XX,20\n", event.Net, "net 20"},
	} {
		got, summary, err := read(c.text, losses.Options{Years: 1, Basis: c.given})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		text := strings.TrimSpace(fmt.Sprintf("%s %d %s", summary.Basis, got.Mean(), codesOf(summary.Caveats())))
		if text != c.want {
			t.Errorf("%q: got %s, want %s", c.text, text, c.want)
		}
	}
}

func TestReturnPeriods(t *testing.T) {
	for _, c := range []struct {
		text    string
		curve   event.Curve
		measure curve.Measure
		want    domain.Yen
	}{
		{"再現期間,損害額（億円）\n100年,900\n10年,100\n70年,700\n", event.OccurrenceCurve, curve.OEP, 700 * domain.Oku},
		{"return_period,OEP,AEP\n2.5,1,2\n70,7,8\n", event.AggregateCurve, curve.AEP, 8},
		{"SummaryId,EPCalc,EPType,ReturnPeriod,Loss\n1,1,1,70,5\n1,1,2,70,6\n1,1,3,70,7\n1,2,3,70,8\n1,4,3,70,9\n", "aep", curve.AEP, 7},
	} {
		got, _, err := read(c.text, losses.Options{Curve: c.curve})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if point, _ := got.At(c.measure, 70); point.Loss != c.want {
			t.Errorf("%q: got %d, want %d", c.text, point.Loss, c.want)
		}
	}
}

func TestRefusalsOfWhatWouldMislead(t *testing.T) {
	inOnes := table.Options{ColumnUnits: map[string]domain.Yen{"loss": 1}}
	ten, listed := losses.Options{Years: 10}, losses.Options{Curve: event.OccurrenceCurve}
	for _, c := range []struct {
		text    string
		options losses.Options
		want    domain.Code
	}{
		{"Year,EventID,LOB,Loss\n1,1,Fire,100\n1,1,Motor,20\n1,1,All,120\n", ten, "table.total_as_row"},
		{"年,イベント,集計区分,損害額\n1,1,全社,120\n1,1,火災,100\n", ten, "losses.total_beside_parts"},
		{"year,event,line,loss\n1,1,household_quake,5\n", ten, "losses.household"},
		{"year,event,peril,loss\n1,1,flood,5\n", losses.Options{Years: 10, Part: domain.Wind}, "losses.other_part"},
		{"year,event,peril,loss\n1,1,wind_flood,5\n", losses.Options{Years: 10, Part: domain.Wind}, "losses.other_part"},
		{"year,event,loss,currency\n1,1,5,USD\n", ten, "losses.needs_fx"},
		{"year,event,loss,currency\n1,1,5,EUR\n", losses.Options{Years: 10, FX: dollars}, "losses.needs_fx"},
		{"year,event,loss(百万円)\n1,1,5\n", losses.Options{Years: 10, FX: dollars}, "losses.which_currency"},
		{"year,event,Loss (USD)\n1,1,5\n", losses.Options{Years: 10, FX: dollars}, "losses.foreign_header"},
		{"year,event,Loss (EUR)\n1,1,5\n", losses.Options{Years: 10, FX: dollars, Options: inOnes}, "losses.foreign_header"},
		{"year,event,PERSPCODE,loss\n1,1,RP,5\n", losses.Options{Years: 10, Basis: event.Gross}, "losses.other_basis"},
		{"year,event,PERSPCODE,loss\n1,1,SS,5\n", ten, "losses.unknown_perspective"},
		{"PeriodId,EventId,EventDate,Loss\n1,1,2020-09-10,60\n1,2,2021-09-01,60\n1,3,2022-09-01,60\n", ten, "losses.long_period"},
		{"PeriodId,EventId,EventDate,Loss\n1,1,9/10/2020,60\n1,3,9/1/2022,60\n", ten, "losses.long_period"},
		{"再現期間,損害額\n10,100\n", ten, "losses.curve_needed"},
		{"return_period,loss\n0.01,100\n", listed, "losses.bad_period"},
		{"return_period,loss\n10,100\n10,100\n", listed, "losses.period_twice"},
		{"return_period,loss\n10,100\n20,99\n", listed, "losses.curve_falls"},
		{"return_period,line,loss\n10,fire,100\n20,motor,200\n", listed, "losses.curves_of_segments"},
	} {
		_, _, err := read(c.text, c.options)
		if fault, ok := errors.AsType[*domain.Fault](err); !ok || len(fault.Details) == 0 || fault.Details[0].Code != c.want {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

// The two files are Oasis's own, of one analysis. Its curve has 800,882 at 70 years.
func TestParquetEqualsItsCSVTwin(t *testing.T) {
	folder := os.Getenv("ISEWAN_REFERENCE_DATA")
	if folder == "" {
		t.Skip("set ISEWAN_REFERENCE_DATA to compare with Oasis's Parquet output")
	}
	var years [2][]domain.Yen
	for i, name := range []string{"il_S1_splt.csv", "il_S1_splt.parquet"} {
		content, err := os.ReadFile(filepath.Join(folder, "ord-parquet", name))
		if err != nil {
			t.Fatal(err)
		}
		got, _, err := read(string(content), losses.Options{Years: 1000, Samples: 10})
		if err != nil {
			t.Fatal(err)
		}
		if point, _ := got.At(curve.OEP, 70); point.Loss != 800_882 {
			t.Errorf("%s: the 70-year loss is %d", name, point.Loss)
		}
		for year, events := range got.All() {
			years[i] = append(append(years[i], domain.Yen(year)*10), events...)
		}
	}
	// The CSV file has two decimals, so a loss may be cut to the next yen.
	if !slices.EqualFunc(years[0], years[1], func(a, b domain.Yen) bool { return (a - b).Abs() <= 1 }) {
		t.Error("the years differ")
	}
}

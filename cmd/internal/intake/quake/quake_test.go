package quake

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/wording"
)

func file[T string | []byte](text T) table.File {
	return table.File{Name: "f.csv", Content: strings.NewReader(string(text))}
}

func TestCatalogue(t *testing.T) {
	const usgs = "time,latitude,longitude,depth,mag,magType,id,type,status\n" +
		"2000-12-31T16:00:00.000Z,35,139,-1.5,6.1,mw,a,earthquake,reviewed\n" + // 2001 in Japan
		"2004-01-01T00:00:00.000Z,41.3,129,0,6.3,mb,b,nuclear explosion,reviewed\n" +
		"2010-05-05T00:00:00.000Z,36,140,,7,mw,c,earthquake,reviewed\n"
	for given, want := range map[int]float64{0: 0.1, 50: 0.02} {
		var files Files
		got, err := files.Earthquakes(t.Context(), file(usgs), given)
		if err != nil || got.Illustrative || !reflect.DeepEqual(got.Scenarios, []seismic.Scenario{
			{ID: "a", Site: seismic.Site{Latitude: 35, Longitude: 139}, Magnitude: 6.1, Rate: want},
			{ID: "c", Site: seismic.Site{Latitude: 36, Longitude: 140}, Depth: 10, Magnitude: 7, Rate: want},
		}) || len(files.Warnings) < 2 {
			t.Errorf("over %d years: %+v, %v, %v", given, got, files.Warnings, err)
		}
	}
	got, err := new(Files).Earthquakes(t.Context(), file("年,緯度,経度,マグニチュード\n1498,34,138,8.6\n1964,38.4,139.2,7.5\n"), 0)
	if err != nil || got.Years != 467 {
		t.Errorf("a historical record: %+v, %v", got, err)
	}
}

func TestScenariosInJapanese(t *testing.T) {
	got, err := new(Files).Earthquakes(t.Context(), file("シナリオ,緯度,経度,深さ,規模,年発生率,地震タイプ,走向,傾斜,長さ,幅\n"+
		"関東,３５.２,139.5,17,7.9,1/200,プレート間,290,25,130,70\n点,36,140,60,7,2e-3,,,,,\n"), 0)
	if err != nil || !reflect.DeepEqual(got.Scenarios, []seismic.Scenario{
		{ID: "関東", Site: seismic.Site{Latitude: 35.2, Longitude: 139.5}, Depth: 17, Magnitude: 7.9, Rate: 0.005,
			Setting: seismic.Interface, Plane: seismic.Plane{Strike: 290, Dip: 25, Length: 130, Width: 70}},
		{ID: "点", Site: seismic.Site{Latitude: 36, Longitude: 140}, Depth: 60, Magnitude: 7, Rate: 0.002},
	}) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestLossFunctionsInAnyOrder(t *testing.T) {
	got, marked, err := new(Files).LossFunctions(t.Context(), file("category,motion,loss_ratio\n木造,500,20%\n*,100,0\nwood/*,100,0.1\n"))
	if err != nil || marked || !reflect.DeepEqual(got, []seismic.LossFunction{
		{Category: seismic.Category{"wood"}, Points: []seismic.Point{{Motion: 100, LossRatio: 0.1}, {Motion: 500, LossRatio: 0.2}}},
		{Points: []seismic.Point{{Motion: 100}}},
	}) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestRatingInputsComeBack(t *testing.T) {
	var files Files
	classes, markedClasses, err1 := files.Classes(t.Context(), file(WriteClasses(rating.IllustrativeClasses())))
	washouts, markedWashouts, err2 := files.Washouts(t.Context(), file(WriteWashouts(rating.IllustrativeWashouts())))
	nara := rating.PrefectureDistrict(29)
	holdings, err3 := files.Districts(t.Context(), file(WriteDistricts([]rating.District{nara})), classes)
	if err := errors.Join(err1, err2, err3); err != nil || !markedClasses || !markedWashouts || len(files.Warnings) > 0 ||
		!reflect.DeepEqual(classes, rating.IllustrativeClasses()) || !reflect.DeepEqual(washouts, rating.IllustrativeWashouts()) ||
		len(holdings) != 3 || holdings[2] != (rating.Holding{District: nara, Class: classes[2]}) {
		t.Errorf("%v %v %v, %v, %v", classes, washouts, holdings, files.Warnings, err)
	}
}

func TestBadFiles(t *testing.T) {
	ctx, files := t.Context(), new(Files)
	quakes := func(text string) error { _, err := files.Earthquakes(ctx, file(text), 0); return err }
	scenarios := func(rows string) error {
		return quakes("scenario,latitude,longitude,depth,magnitude,rate,strike,dip,length,width\n" + rows)
	}
	functions := func(rows string) error {
		_, _, err := files.LossFunctions(ctx, file("category,motion,loss_ratio\n"+rows))
		return err
	}
	trees := func(rows string) error {
		_, _, err := files.Fragilities(ctx, file("category,hazard,median,beta,loss_ratio,period_from\n"+rows))
		return err
	}
	zones := func(rows string) error {
		_, _, err := files.Zones(ctx, file("zone,outline,depth,a,b,min_magnitude,max_magnitude\n"+rows))
		return err
	}
	districts := func(rows string) error {
		_, err := files.Districts(ctx, file("district,latitude,longitude,class,sum_insured\n"+rows), rating.IllustrativeClasses())
		return err
	}
	_, tooFewYears := files.Earthquakes(ctx, file("year,latitude,longitude,mag\n1900,35,139,7\n2000,35,139,7\n"), 10)
	_, twoPeriods := files.Coefficients(ctx, file("period,cm,ch,cd,cc\n0.1,1,0,2,1\n0.10,1,0,2,1\n"))
	_, noAperiodicity := files.Renewals(ctx, file("source,latitude,longitude,magnitude,interval,elapsed\nA,35,139,8,200,100\n"))
	_, halfAFire := files.Industrial(ctx, file("intensity,frequency,collapse,fire_within\n6,0.01,0.1,0.2\n"))
	for _, c := range []struct {
		want string
		err  error
	}{
		{"2 latitude seismic.swapped", scenarios("A,139,35,10,7,0.1,,,,\n")},
		{"2 rate seismic.negative_rate", scenarios("A,35,139,10,7,-0.1,,,,\n")},
		{"2 depth seismic.out_of_range", scenarios("A,35,139,10000,7,0.1,,,,\n")},
		{"3 scenario seismic.repeated", scenarios("A,35,139,10,7,0.1,,,,\nA,36,139,10,7,0.1,,,,\n")},
		{"2  seismic.part_of_plane", scenarios("A,35,139,10,7,0.1,90,45,,\n")},
		{"2  seismic.no_time", quakes("scenario,latitude,longitude,depth,magnitude\nA,35,139,10,7\n")},
		{"0  seismic.no_depth_column", quakes("scenario,latitude,longitude,magnitude,rate\nA,35,139,7,0.1\n")},
		{"0  seismic.years_too_few", tooFewYears},
		{"2  seismic.falling_loss", functions("*,300,0.1\n*,200,0.2\n")},
		{"2 loss_ratio seismic.out_of_range", functions("*,300,35\n")},
		{"2 category seismic.bad_category", functions("a/b/c/d/e,300,0.1\n")},
		{"2 median seismic.out_of_range", trees("*,shaking,0.6,0.4,0.1,\n")},
		{"3  seismic.bands_differ", trees("*,shaking,600,0.4,0.1,\n*,fire,900,0.4,1,0.5\n")},
		{"2 outline seismic.swapped", zones("Z,139 35; 140 35; 140 36,10,4,1,5,7\n")},
		{"2 outline seismic.bad_outline", zones("Z,Kanto,10,4,1,5,7\n")},
		{"3 period seismic.repeated", twoPeriods},
		{"2 district rating.district_unplaced", districts("Atlantis,,,wood,1\n")},
		{"3 district rating.district_differs", districts("A,35,139,wood,1\nA,36,139,steel,1\n")},
		{"3 district seismic.repeated", districts("東京都,,,wood,1\nTokyo,,,木造,1\n")},
		{"2 class rating.unknown_class", districts("東京都,,,straw,1\n")},
		{"2 class rating.class_needed", districts("東京都,,,,1\n")},
		{"2 aperiodicity rating.aperiodicity_needed", noAperiodicity},
		{"2  rating.part_of_fire", halfAFire},
	} {
		fault, ok := errors.AsType[*domain.Fault](c.err)
		if !ok || len(fault.Details) != 1 {
			t.Errorf("want only %s, got %#v", c.want, c.err)
			continue
		}
		m := fault.Details[0]
		if got := fmt.Sprint(m.Place.Row, " ", m.Place.Column, " ", m.Code); got != c.want ||
			!wording.Has(m.Code) || strings.Contains(wording.In(domain.Japanese).Message(m), "{") {
			t.Errorf("got %s, want %s", m, c.want)
		}
	}
}

func FuzzReaders(f *testing.F) {
	f.Add(BuiltInFaults[:2000])
	f.Add(BuiltInZones[:500])
	f.Add(WriteFragilities(seismic.IllustrativeTrees()[40:41]))
	f.Add([]byte("category,motion,loss_ratio\n*,0,0\n*,100,1\n"))
	f.Add([]byte("time,latitude,longitude,depth,mag\n2011-03-11,38,142,29,9\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var files Files
		_, err1 := files.Earthquakes(t.Context(), file(data), 0)
		zones, _, err2 := files.Zones(t.Context(), file(data))
		trees, _, err3 := files.Fragilities(t.Context(), file(data))
		_, _, err4 := files.LossFunctions(t.Context(), file(data))
		for _, err := range []error{err1, err2, err3, err4} {
			if err != nil && domain.KindOf(err) == "" {
				t.Fatalf("unworded error: %v", err)
			}
		}
		if err2 == nil {
			scenarios, _ := seismic.Expand(zones, 50)
			for _, s := range scenarios {
				if problems := s.Check(); len(problems) > 0 {
					t.Fatalf("a good zone gave a bad scenario: %v", problems)
				}
			}
		}
		if err3 == nil {
			for _, p := range trees[0].LossFunction().Points {
				if !(p.LossRatio >= 0 && p.LossRatio <= 1) {
					t.Fatalf("a good tree gave %+v", p)
				}
			}
		}
	})
}

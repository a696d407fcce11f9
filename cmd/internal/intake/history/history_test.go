package history

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
)

func file(text string) table.File { return table.File{Name: "h.csv", Content: strings.NewReader(text)} }

// firstCode returns the code of a fault's first particular, or else its own.
func firstCode(err error) domain.Code {
	if fault, ok := errors.AsType[*domain.Fault](err); ok && len(fault.Details) > 0 {
		return fault.Details[0].Code
	}
	return domain.CodeOf(err)
}

func TestEachFormGivesTheSameHistory(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		unit domain.Yen
	}{
		"clean":       {"event,date,fire,other\nA,1991-09-26,5225,454.5\nB,2004-09-04,3564,259\n", domain.Oku},
		"Japanese":    {"（単位：億円）\n災害名,発生日,火災,その他\nA,平成3年9月26日,\"5,225\",454.5\nB,H16.9.4,３５６４,259\n合計,,8789,713.5\n", 0},
		"mixed units": {"event\tdate\tFire(億円)\tOther(百万円)\nA\t1991/9/26\t5225\t45450\nB\t20040904\t3564\t25900\n", 0},
		"other columns": {"No,event,year,date,area,fire,other,合計\n1,A,1991,1991-09-26,Kyushu,5225,454.5,5680\n" +
			"2,B,2004,2004-09-04,,3564,259,3823\n", domain.Oku},
	} {
		got, _, err := Read(t.Context(), file(c.text), table.Options{Unit: c.unit})
		for i := range got.Events {
			got.Events[i].Place = domain.Place{}
		}
		want := windflood.History{Lines: []windflood.Line{"fire", "other"}, Unit: domain.Oku, Events: []windflood.Event{
			{Name: "A", Date: domain.NewDate(1991, 9, 26), Losses: []float64{5225, 454.5}},
			{Name: "B", Date: domain.NewDate(2004, 9, 4), Losses: []float64{3564, 259}},
		}}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAColumnOfUnknownNameIsALineAndSaidToBe(t *testing.T) {
	h, read, err := Read(t.Context(), file("event,date,fire,Solar Farms\nA,1991-09-26,5,4\n"), table.Options{})
	if err != nil || !slices.Equal(h.Lines, []windflood.Line{"fire", "solar_farms"}) ||
		len(read.Warnings) != 1 || read.Warnings[0].Code != "windflood.own_name" {
		t.Errorf("lines %v, warnings %v, %v", h.Lines, read.Warnings, err)
	}
}

func TestBadHistoriesAreRefused(t *testing.T) {
	for want, text := range map[domain.Code]string{
		"windflood.line_count":     "event,date,notes\nA,1991-09-26,5\n",
		"windflood.repeated_line":  "event,date,fire,火災\nA,1991-09-26,5,5\n",
		"windflood.repeated_event": "event,date,fire\nA,1991-09-26,5\nA,1991/9/26,6\n",
		"windflood.wrong_total":    "event,date,fire,other,total\nA,1991-09-26,50,50,110\n",
		"windflood.mixed_column":   "event,date,fire,marine\nA,1991-09-26,50,\nB,1992-09-26,50,7\n",
		"windflood.long_name":      "event,date,fire\n" + strings.Repeat("x", maxNameBytes+1) + ",1991-09-26,5\n",
	} {
		if _, _, err := Read(t.Context(), file(text), table.Options{}); firstCode(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestLaterEventsNeedOnlyATotalAndAYear(t *testing.T) {
	events, _, err := ReadLater(t.Context(), file("event,start,total\nA,2018,3061\nB,2019-09,4656\nC,2019/10/12,5826\n"),
		table.Options{Unit: domain.Oku})
	want := []windflood.LaterEvent{
		{Name: domain.Text("event", "A"), Date: domain.NewDate(2018, 1, 1), Loss: 3061 * domain.Oku},
		{Name: domain.Text("event", "B"), Date: domain.NewDate(2019, 9, 1), Loss: 4656 * domain.Oku},
		{Name: domain.Text("event", "C"), Date: domain.NewDate(2019, 10, 12), Loss: 5826 * domain.Oku},
	}
	if err != nil || !slices.Equal(events, want) {
		t.Errorf("got %v, %v", events, err)
	}
	if _, _, err := ReadLater(t.Context(), file("event,date,fire\nA,2018,-3\n"), table.Options{}); firstCode(err) != "windflood.bad_later" {
		t.Errorf("a negative loss gave %v", err)
	}
}

func TestIndexIsByCalendarOrFiscalYear(t *testing.T) {
	for text, fiscal := range map[string]bool{"year,index\n2003,95.5\n2004,100\n": false, "年度,指数\n2003,95.5\n2004,100\n": true} {
		index, _, err := ReadIndex(t.Context(), file(text), table.Options{})
		if err != nil || index.Fiscal != fiscal || !maps.Equal(index.Levels, map[int]float64{2003: 95.5, 2004: 100}) {
			t.Errorf("%q: got %+v, %v", text, index, err)
		}
	}
	for want, rows := range map[domain.Code]string{
		"windflood.bad_year": "16,1", "windflood.repeated_year": "2004,1\n2004,2", "windflood.bad_index": "2004,0",
	} {
		if _, _, err := ReadIndex(t.Context(), file("year,index\n"+rows+"\n"), table.Options{}); firstCode(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

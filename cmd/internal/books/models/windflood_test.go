package models

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/projections"
)

// The General Insurance Association of Japan's largest wind and flood losses of 1985 to 2004, in oku yen.
const marketWindFlood = `event,date,fire,other
a,1991-09-26,5225,454
b,2004-09-04,3564,259
c,1999-09-21,2847,300
d,1998-09-22,1514,86
e,2004-10-20,1113,179
f,2004-08-30,1037,138
g,2000-09-10,447,583
h,1993-09-03,933,44
i,2000-05-24,372,328
j,1990-09-17,324,41
k,1991-09-14,339,8
l,1985-08-29,281,30
m,1993-08-10,232,65
n,1994-09-29,245,25
`

func windFloodRequest(years int64) WindFloodRequest {
	return WindFloodRequest{
		RunOptions:    RunOptions{Effective: domain.NewDate(2024, 4, 1)},
		Options:       windflood.Options{Years: years, Seed: 1},
		File:          table.File{Name: "market.csv", Content: strings.NewReader(marketWindFlood)},
		YearsObserved: 20,
		Reading:       table.Options{Unit: domain.Oku},
	}
}

func lastWindFloodRun(t *testing.T, b *books.Books) (*projections.View, recordedRun) {
	t.Helper()
	view, err := b.View(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	runs, err := projections.All[event.Run](view)
	if err != nil {
		t.Fatal(err)
	}
	return view, runs[len(runs)-1]
}

func TestWindFloodRunsAgainFromItsFilesAndAnAlteredOneDiffers(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "actuary")
	if _, err := WindFlood(ctx, b, windFloodRequest(20_000)); err != nil {
		t.Fatal(err)
	}
	view, honest := lastWindFloodRun(t, b)
	if _, err := rerun.Check(ctx, view, honest); err != nil {
		t.Fatal(err)
	}
	model, _ := view.File(honest.Seq, honest.Event.Files, rerun.WindFloodModelFile)
	losses, _ := view.Losses(honest)
	lighter, _ := losses.Scale(domain.Fraction(99, 100))
	for name, c := range map[string]struct {
		was, now   string
		losses     *curve.Table
		comonotone *domain.Yen
		want       domain.Code
	}{
		"losses":     {"", "", lighter, honest.Event.Comonotone70, "windflood.losses_differ"},
		"seed":       {`"seed":"1"`, `"seed":"2"`, losses, honest.Event.Comonotone70, "windflood.losses_differ"},
		"comonotone": {"", "", losses, new(domain.Oku), "windflood.losses_differ"},
		"history":    {"5225", "5224", losses, honest.Event.Comonotone70, "windflood.fit_differs"},
	} {
		run := event.Run{Peril: domain.WindFlood, Model: event.WindFloodModel, Comonotone70: c.comonotone}
		file := rerun.File{Name: rerun.WindFloodModelFile, Bytes: bytes.Replace(model, []byte(c.was), []byte(c.now), 1)}
		if _, err := recordRun(ctx, b, windFloodRequest(0).RunOptions, run, c.losses, file); err != nil {
			t.Fatal(err)
		}
		view, altered := lastWindFloodRun(t, b)
		if _, err := rerun.Check(ctx, view, altered); domain.KindOf(err) != domain.Difference || domain.CodeOf(err) != c.want {
			t.Errorf("altered %s: got %v, want %s", name, err, c.want)
		}
	}
}

func TestWindFloodAppendixIsTheSameWhetherOrNotTheStudyWasStored(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "actuary")
	req := windFloodRequest(2_000)
	req.Report = true
	result, err := WindFlood(ctx, b, req)
	if err != nil {
		t.Fatal(err)
	}
	var sent WindFloodResult
	if text, _ := json.Marshal(result); json.Unmarshal(text, &sent) != nil || !reflect.DeepEqual(sent, result) {
		t.Error("the result does not survive JSON")
	}
	view, run := lastWindFloodRun(t, b)
	for _, files := range []event.Files{run.Event.Files, run.Event.Files[:len(run.Event.Files)-1]} {
		run.Event.Files = files
		if report, err := rerun.WindFloodReport(ctx, view, run); err != nil || !reflect.DeepEqual(report.Study, result.Study) {
			t.Errorf("with %d files: study %+v, %v", len(files), report.Study, err)
		}
	}
}

func BenchmarkWindFloodTenMillionYears(b *testing.B) {
	for _, name := range []string{"dry", "recorded"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				req := windFloodRequest(10_000_000)
				req.DryRun = name == "dry"
				if _, err := WindFlood(bookstest.As(b, "actuary"), bookstest.New(b), req); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

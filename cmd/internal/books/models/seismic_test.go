package models

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

var quakeDay = domain.NewDate(2025, 4, 1)

// insureSeats records one policy at the seat of each prefecture.
func insureSeats(t *testing.T, b *books.Books, sumInsured domain.Yen) {
	t.Helper()
	events := []event.Event{&event.Import{Kind: event.Exposures, Added: 47, Volume: 47 * sumInsured}}
	for _, p := range domain.Prefectures() {
		events = append(events, &event.Exposure{
			Effective: quakeDay, Policy: p.String(), Line: domain.Fire, Prefecture: p, SumInsured: sumInsured,
		})
	}
	if _, err := b.Write(bookstest.As(t, "preparer"), func(*projections.View) ([]event.Event, error) { return events, nil }); err != nil {
		t.Fatal(err)
	}
}

func seismicRequest() SeismicRequest {
	return SeismicRequest{RunOptions: RunOptions{Effective: quakeDay}, Years: 1000}
}

func TestSeismicRunRepeatsFromTheLog(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "preparer")
	insureSeats(t, b, domain.Oku)
	req := seismicRequest()
	req.Samples = 2
	first, err := Seismic(ctx, b, req)
	if err != nil || !first.Illustrative || first.Kanto == nil || *first.Kanto == 0 {
		t.Fatalf("%+v, %v", first, err)
	}
	if again, err := Seismic(ctx, b, req); err != nil || !again.Repeated {
		t.Errorf("the same run was recorded twice: %v", err)
	}
	insureSeats(t, b, 2*domain.Oku) // a later correction, which the run did not see
	view, _ := b.View(ctx, "")
	runs, _ := projections.All[event.Run](view)
	if _, err := rerun.Check(ctx, view, runs[0]); err != nil {
		t.Fatal(err)
	}
	for what, change := range map[string]func(*event.Run){
		"length":     func(r *event.Run) { r.Years++ },
		"date":       func(r *event.Run) { r.Effective-- },
		"Kanto loss": func(r *event.Run) { r.Kanto = new(*r.Kanto + 1) },
	} {
		altered := runs[0]
		altered.Event = new(*altered.Event)
		change(altered.Event)
		if _, err := rerun.Check(ctx, view, altered); domain.KindOf(err) != domain.Difference {
			t.Errorf("with another %s: %v", what, err)
		}
	}
}

func TestExportedSeismicInputsGiveTheSameRun(t *testing.T) {
	b := bookstest.New(t)
	ctx := bookstest.As(t, "preparer")
	files, err := SeismicInputs(ctx)
	if err != nil {
		t.Fatal(err)
	}
	insureSeats(t, b, domain.Oku)
	file := func(name string) *table.File {
		i := slices.IndexFunc(files, func(o books.Output) bool { return o.Name == name })
		return &table.File{Name: name, Content: bytes.NewReader(files[i].Bytes)}
	}
	builtIn, err := Seismic(ctx, b, seismicRequest())
	if err != nil {
		t.Fatal(err)
	}
	whole, parts := seismicRequest(), seismicRequest()
	whole.Scenarios, whole.Fragilities = file("scenarios.csv"), file("fragilities.csv")
	parts.Scenarios = file("faults.csv")
	parts.Zones = file("zones.csv")
	parts.Fragilities = file("fragilities.csv")
	for _, req := range []SeismicRequest{whole, parts} {
		if got, err := Seismic(ctx, b, req); err != nil || !got.Repeated || !got.Illustrative || !maps.Equal(got.Figures, builtIn.Figures) {
			t.Errorf("from %s: %+v, %v", req.Scenarios.Name, got, err)
		}
	}
	tabulated := seismicRequest()
	tabulated.LossFunctions = file("loss-functions.csv")
	got, err := Seismic(ctx, b, tabulated)
	if err != nil || (*got.Kanto-*builtIn.Kanto).Abs() > *builtIn.Kanto/1000 {
		t.Errorf("from loss functions: %+v, %v", got, err)
	}
}

func TestInterruptedSeismicRunRecordsNothing(t *testing.T) {
	b := bookstest.New(t)
	insureSeats(t, b, domain.Oku)
	ctx, cancel := context.WithCancel(bookstest.As(t, "preparer"))
	defer cancel()
	_, err := Seismic(progress.With(ctx, func(task domain.Code, _, _ int64) {
		if task == "seismic.running" {
			cancel()
		}
	}), b, seismicRequest())
	view, _ := b.View(bookstest.As(t, "preparer"), "")
	if runs, _ := projections.All[event.Run](view); !errors.Is(err, context.Canceled) || len(runs) > 0 {
		t.Errorf("%d runs, %v", len(runs), err)
	}
}

// A feed's commit goes on after its rows, and the run must still see them.
func TestSeismicRunOnFedExposuresRepeats(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "preparer")
	cover := `{"effective":"2024-04-01","policy":"F-1","line":"fire","prefecture":"tokyo","sum_insured":100000000}`
	message := imports.FeedMessage{Delivery: event.Delivery{Seq: 1, Stored: quakeDay.Time()}, Kind: event.Exposures, Payload: []byte(cover)}
	_, err := imports.Receive(ctx, b, imports.FeedBatch{Stream: "in", Messages: []imports.FeedMessage{message}})
	bookstest.Check(t, err)
	_, err = Seismic(ctx, b, seismicRequest())
	bookstest.Check(t, err)
	view, err := b.View(ctx, "")
	bookstest.Check(t, err)
	run, err := findRun(view, 0)
	bookstest.Check(t, err)
	_, err = rerun.Check(ctx, view, run)
	bookstest.Check(t, err)
}

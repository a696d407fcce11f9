// Package demo builds the books of a fictional insurer.
package demo

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/sample"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
)

// Result describes the fictional books.
type Result struct {
	Company string `json:"company"`
	// Filings are the published ones, in the order of their approval.
	Filings []filings.FilingResult `json:"filings"`
	// Inputs are the files from which the books were built.
	Inputs []books.Output `json:"inputs"`
}

// Build creates the books of a fictional insurer, and publishes its filings,
// through the same use cases as any company's. It never touches existing books.
// Names are in the caller's language, and events are dated as the story has them.
// If it fails after creating the books, the result still names the company.
func Build(ctx context.Context, config books.Config) (result Result, err error) {
	rounds := sample.Rounds(books.CallerOf(ctx).Lang)
	office := &demoOffice{result: &result}
	office.clock.Store(rounds[0].Begins.AddDate(0, 0, -14).Unix())
	config.Now = func() time.Time { return time.Unix(office.clock.Load(), 0) }

	result.Company = books.Words(ctx).Say("demo.company")
	office.books, _, err = books.Init(office.as(ctx, demoPreparer, 0), config, books.InitRequest{Company: result.Company, Sample: true})
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, office.books.Close()) }()
	// One bar for the whole, in place of one for each step.
	quiet := progress.With(ctx, func(domain.Code, int64, int64) {})
	for i, round := range rounds {
		progress.Report(ctx, "demo.building", int64(i), int64(len(rounds)))
		if err := office.work(quiet, round); err != nil {
			return Result{Company: result.Company}, err
		}
	}
	return result, nil
}

// The demo's users are roles.
const (
	demoPreparer domain.Code = "demo.preparer"
	demoActuary  domain.Code = "demo.actuary"
	demoApprover domain.Code = "demo.approver"
)

// demoOffice plays the company's staff.
type demoOffice struct {
	books  *books.Books
	clock  atomic.Int64 // Unix seconds
	result *Result
}

// as lets some time pass, and returns the context of a role.
func (o *demoOffice) as(ctx context.Context, role domain.Code, after time.Duration) context.Context {
	o.clock.Add(int64(after / time.Second))
	return books.WithCaller(ctx, books.Caller{User: books.Words(ctx).Say(role), Lang: books.CallerOf(ctx).Lang})
}

// hand returns an input file, and keeps a copy for the user.
func (o *demoOffice) hand(file sample.File) table.File {
	if !slices.ContainsFunc(o.result.Inputs, func(kept books.Output) bool { return kept.Name == file.Name }) {
		o.result.Inputs = append(o.result.Inputs, books.Output{Name: file.Name, Bytes: file.Bytes})
	}
	return table.File{Name: file.Name, Size: int64(len(file.Bytes)), Content: bytes.NewReader(file.Bytes)}
}

func (o *demoOffice) work(ctx context.Context, round sample.Round) error {
	const day = 24 * time.Hour
	o.clock.Store(round.Begins.Unix())
	for _, file := range round.Files {
		req := imports.ImportRequest{Kind: file.Kind, Files: []table.File{o.hand(file)}}
		if _, err := imports.Import(o.as(ctx, demoPreparer, 13*time.Minute), o.books, req); err != nil {
			return err
		}
	}
	if round.Models != nil {
		if err := o.runModels(ctx, round.Models); err != nil {
			return err
		}
	}
	req := filings.FileRequest{AsOf: round.AsOf}
	if round.Corrects {
		req.Correction = books.Words(ctx).Say("demo.correction")
	}
	draft, err := filings.File(o.as(ctx, demoPreparer, day+47*time.Minute), o.books, req)
	if err != nil {
		return err
	}
	published, err := filings.Approve(o.as(ctx, demoApprover, 2*day+71*time.Minute), o.books,
		filings.ApproveRequest{Filing: draft.Filing, Acknowledge: books.Words(ctx).Say("demo.acknowledged")})
	o.result.Filings = append(o.result.Filings, published)
	return err
}

func (o *demoOffice) runModels(ctx context.Context, story *sample.Models) error {
	options := func(name domain.Code) models.RunOptions {
		return models.RunOptions{
			Effective: story.Effective, Name: books.Words(ctx).Say(name, domain.Number("year", story.Effective.FiscalYear())),
			AttestedBy: books.Words(ctx).Say(demoActuary),
		}
	}
	_, err := models.WindFlood(o.as(ctx, demoActuary, 94*time.Minute), o.books, models.WindFloodRequest{
		RunOptions: options("demo.wind_run"), File: o.hand(story.History),
		Index: new(o.hand(story.Index)), YearsObserved: story.YearsObserved,
		Options: windflood.Options{
			Method: story.Method, Thresholds: story.Thresholds, Shares: story.Shares, Frequency: story.Frequency,
			Seed: 1, Years: demoWindYears,
		},
	})
	if err != nil {
		return err
	}
	_, err = models.Seismic(o.as(ctx, demoActuary, 38*time.Minute), o.books, models.SeismicRequest{
		RunOptions: options("demo.quake_run"), Years: demoQuakeYears,
	})
	return err
}

// The demo simulates fewer years than a company would, to be quick.
const (
	demoWindYears  = 10_000
	demoQuakeYears = 10_000
)

package slips

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

const (
	publishedID = "2025-03-31-1"
	claimHeader = "effective,claim,line,kind,amount\n"
	lateClaim   = claimHeader + "2025-03-31,L-1,fire,payment,1000000000\n"
)

func publishedBooks(t *testing.T) *books.Books {
	b := bookstest.Fileable(t)
	_, err := filings.File(bookstest.As(t, "preparer"), b, filings.FileRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	_, err = filings.Approve(bookstest.As(t, "approver"), b, filings.ApproveRequest{Filing: publishedID, Acknowledge: "Seen"})
	bookstest.Check(t, err)
	return b
}

func lockedBooks(t *testing.T) *books.Books {
	b := publishedBooks(t)
	_, err := filings.Lock(bookstest.As(t, "approver"), b, filings.LockRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	return b
}

func tryImport(t *testing.T, b *books.Books, kind event.Kind, text string, dryRun bool) (imports.ImportResult, error) {
	file := table.File{Name: "late.csv", Content: strings.NewReader(text)}
	return imports.Import(bookstest.As(t, "clerk"), b, imports.ImportRequest{Kind: kind, Files: []table.File{file}, DryRun: dryRun})
}

func importOfKind(t *testing.T, b *books.Books, kind event.Kind) domain.Seq {
	listed, err := imports.List(t.Context(), b, imports.ListRequest{Kind: kind})
	bookstest.Check(t, err)
	return listed.Imports[0].ID
}

func TestAChangeNamesThePublishedFilingThatItMoves(t *testing.T) {
	b := publishedBooks(t)
	names := func(moved []books.Overtaken) bool { return len(moved) == 1 && moved[0].Filing == publishedID }
	for _, dryRun := range []bool{true, false} {
		result, err := tryImport(t, b, event.Claims, lateClaim, dryRun)
		if err != nil || !names(result.Overtakes) || !strings.Contains(strings.Join(result.Worded, " "), publishedID) {
			t.Errorf("dry run %v: %+v, %v", dryRun, result.Overtakes, err)
		}
	}
	late := importOfKind(t, b, event.Claims)
	for kind, text := range map[event.Kind]string{
		event.Claims:    claimHeader + "2025-04-01,N-1,fire,payment,1000000000\n",
		event.Disasters: "disaster,peril,occurred_at\nT1,wind_flood,2025-04-02T00:00:00+09:00\n",
	} {
		if result, err := tryImport(t, b, kind, text, false); err != nil || len(result.Overtakes) > 0 {
			t.Errorf("%s of the next quarter move %+v, %v", kind, result.Overtakes, err)
		}
	}
	ctx := bookstest.As(t, "clerk")
	tried, err := imports.Void(ctx, b, imports.VoidRequest{Import: importOfKind(t, b, event.Exposures), DryRun: true})
	if size, _ := b.LogSize(ctx); err != nil || !names(tried.Overtakes) || size != tried.Head {
		t.Errorf("trying a void: %+v, %v", tried, err)
	}
	if undone, err := imports.Void(ctx, b, imports.VoidRequest{Import: late, Reason: "Wrong"}); err != nil || len(undone.Overtakes) > 0 {
		t.Errorf("a void that brings back the filed figures moves %+v, %v", undone.Overtakes, err)
	}
}

func TestALockHoldsOnEveryPathThatWrites(t *testing.T) {
	b, ctx := lockedBooks(t), bookstest.As(t, "clerk")
	imported := func(kind event.Kind, text string) func() error {
		return func() error { _, err := tryImport(t, b, kind, text, false); return err }
	}
	size, _ := b.LogSize(ctx)
	for path, write := range map[string]func() error{
		"claims":     imported(event.Claims, lateClaim),
		"exposures":  imported(event.Exposures, "effective,policy,line,sum_insured\n2025-03-01,F-2,fire,5000000000\n"),
		"financials": imported(event.Financials, "effective,item,value\n2025-03-31,capital,210000000000\n"),
		"rules":      imported(event.Rules, "rule,from,value,status,citation\nreserve.threshold.fire,2024-04-01,55%,confirmed,Ours\n"),
		// The figures assume the treaties of the day after the base date.
		"a renewal": imported(event.Treaties, "treaty,inception,expiry,kind,share\nQ,2025-04-01,2026-03-31,quota_share,10%\n"),
		"a void": func() error {
			_, err := imports.Void(ctx, b, imports.VoidRequest{Import: importOfKind(t, b, event.Claims), Reason: "Wrong"})
			return err
		},
		"a run": func() error {
			_, err := models.ImportRun(ctx, b, models.ImportRunRequest{
				RunOptions: models.RunOptions{Effective: bookstest.YearEnd}, Options: losses.Options{Peril: domain.WindFlood, Years: 700},
				File: table.File{Name: "run.csv", Content: strings.NewReader("year,event,loss\n1,1,5000000000\n2,2,4000000000\n")},
			})
			return err
		},
		"any other writer": func() error {
			_, err := b.Write(ctx, func(*projections.View) ([]event.Event, error) {
				return []event.Event{bookstest.FirePayment(bookstest.YearEnd, 5)}, nil
			})
			return err
		},
	} {
		err := write()
		if _, details := books.Words(ctx).Error(err); domain.CodeOf(err) != "lock.refused" || !strings.Contains(details[0], publishedID) {
			t.Errorf("%s: %v", path, err)
		}
	}
	tried, err := tryImport(t, b, event.Claims, lateClaim, true)
	if now, _ := b.LogSize(ctx); err != nil || !books.AnyLocked(tried.Overtakes) || now != size {
		t.Errorf("the log went from %d to %d events, and a dry run gives %+v, %v", size, now, tried.Overtakes, err)
	}
	bookstest.Check(t, imported(event.Claims, claimHeader+"2025-04-01,N-1,fire,payment,1000000000\n")())

	for reason, want := range map[string]domain.Code{"": "books.text_blank", ".": "lock.no_reason"} {
		if _, err := filings.Unlock(ctx, b, filings.UnlockRequest{AsOf: bookstest.YearEnd, Reason: reason}); domain.CodeOf(err) != want {
			t.Errorf("unlocking for %q: %v", reason, err)
		}
	}
	_, err = filings.Unlock(ctx, b, filings.UnlockRequest{AsOf: bookstest.YearEnd, Reason: "A late claim"})
	bookstest.Check(t, err)
	bookstest.Check(t, imported(event.Claims, lateClaim)())
}

func TestALockHoldsEarlierFilingsAndADateWithoutOne(t *testing.T) {
	b, ctx := publishedBooks(t), bookstest.As(t, "approver")
	later := bookstest.YearEnd + 5
	_, err := filings.Lock(ctx, b, filings.LockRequest{AsOf: later})
	bookstest.Check(t, err)
	for kind, text := range map[event.Kind]string{
		event.Financials: "effective,item,value\n2025-03-31,capital,210000000000\n",
		event.Claims:     claimHeader + "2025-04-02,N-1,fire,payment,1000000000\n",
	} {
		if _, err := tryImport(t, b, kind, text, false); domain.CodeOf(err) != "lock.refused" {
			t.Errorf("%s: %v", kind, err)
		}
	}
	_, err = filings.Unlock(ctx, b, filings.UnlockRequest{AsOf: bookstest.YearEnd, Reason: "Late"})
	if domain.CodeOf(err) != "lock.not_locked" {
		t.Errorf("unlocking a date that a later lock holds: %v", err)
	}
}

func TestAFeedLosesOnlyItsLockedMessages(t *testing.T) {
	b := lockedBooks(t)
	batch := imports.FeedBatch{Stream: "in"}
	for i, date := range []string{"2025-04-01", "2025-03-30", "2025-04-02"} {
		batch.Messages = append(batch.Messages, imports.FeedMessage{
			Delivery: event.Delivery{Seq: uint64(i + 1), Stored: time.Unix(1, 0)}, Kind: event.Claims,
			Payload: []byte(`{"effective":"` + date + `","claim":"F","line":"fire","kind":"payment","amount":100}`),
		})
	}
	outcome, err := imports.Receive(bookstest.As(t, "feed-in"), b, batch)
	bookstest.Check(t, err)
	isLocked := func(m domain.Message) bool { return m.Code == "lock.feed_refused" }
	if len(outcome.New) != 3 || len(outcome.Refused) != 1 || !slices.ContainsFunc(outcome.Refused[2], isLocked) {
		t.Errorf("the outcome is %+v", outcome)
	}
}

func TestAProtectedFilingRefusesOnlyWhatWouldMoveIt(t *testing.T) {
	b := publishedBooks(t)
	protected := func(text string) (imports.ImportResult, error) {
		files := []table.File{{Name: "late.csv", Content: strings.NewReader(text)}}
		return imports.Import(bookstest.As(t, "clerk"), b, imports.ImportRequest{Kind: event.Claims, Files: files, ProtectFilings: true})
	}
	if _, err := protected(lateClaim); domain.CodeOf(err) != books.Unconfirmed {
		t.Errorf("a late claim: %v", err)
	}
	void := imports.VoidRequest{Import: importOfKind(t, b, event.Financials), Reason: "Wrong", ProtectFilings: true}
	if _, err := imports.Void(bookstest.As(t, "clerk"), b, void); domain.CodeOf(err) != books.Unconfirmed {
		t.Errorf("a void: %v", err)
	}
	if result, err := protected(strings.Replace(lateClaim, "2025-03-31,L-1", "2025-04-01,L-2", 1)); err != nil || result.Added != 1 {
		t.Errorf("a claim of the next quarter: %+v, %v", result, err)
	}
	if result, err := tryImport(t, b, event.Claims, lateClaim, false); err != nil || result.Added != 1 {
		t.Errorf("the refused claim was recorded, or cannot be now: %+v, %v", result, err)
	}
}

// The treaty covers only losses from 1 January, so a claim paid in March is not ceded once its loss proves to be December's.
func TestALockRefusesALaterRowThatRedatesAnOldLoss(t *testing.T) {
	b := bookstest.Fileable(t)
	bring := func(kind event.Kind, text string) error {
		_, err := tryImport(t, b, kind, text, false)
		return err
	}
	bookstest.Check(t, bring(event.Treaties, "treaty,inception,expiry,kind,share\nQ,2025-01-01,2025-12-31,quota_share,10%\n"))
	bookstest.Check(t, bring(event.Claims, claimHeader+"2025-03-01,OLD,fire,payment,1000000000\n"))
	_, err := filings.Lock(bookstest.As(t, "approver"), b, filings.LockRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)

	const header = "effective,claim,line,kind,amount,loss_date\n"
	if err := bring(event.Claims, header+"2025-04-05,OLD,fire,payment,1000,2024-12-20\n"); domain.CodeOf(err) != "lock.refused" {
		t.Errorf("the loss date moved a locked quarter: %v", err)
	}
	bookstest.Check(t, bring(event.Claims, header+"2025-04-05,OLD,fire,payment,1000,2025-02-20\n"))
}

package schedule

import (
	"bytes"
	"encoding/base64"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/cmd/internal/timestamp/tsatest"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/cmd/internal/verifier/bundletest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/store"
)

// stampedBooks are books whose clock is the real one, but for an offset.
type stampedBooks struct {
	*testing.T
	Books   *books.Books
	stamper *Stamper
	tsa     *tsatest.Authority
	offset  time.Duration
	filing  event.FilingID
}

func newStampedBooks(t *testing.T, offset time.Duration) *stampedBooks {
	s := &stampedBooks{T: t, tsa: tsatest.Start(t), offset: offset}
	var backup bytes.Buffer
	_, err := audit.Backup(t.Context(), bookstest.Fileable(t), audit.BackupRequest{Out: &backup})
	bookstest.Check(t, err)
	config := books.Config{Location: t.TempDir(), Now: func() time.Time { return time.Now().Add(s.offset) }}
	_, err = audit.Restore(t.Context(), config, bundletest.File(backup.Bytes()))
	bookstest.Check(t, err)
	s.Books, err = books.Open(t.Context(), config)
	bookstest.Check(t, err)
	t.Cleanup(func() { s.Books.Close() })
	authority, err := ParseAuthority(strings.Replace(s.tsa.URL, "//", "//user:secret@", 1) + "/key")
	bookstest.Check(t, err)
	s.stamper = &Stamper{Books: s.Books, Authority: authority, Log: slog.New(slog.DiscardHandler)}
	draft, err := filings.File(bookstest.As(t, "preparer"), s.Books, filings.FileRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	s.filing = draft.Filing
	_, err = filings.Approve(bookstest.As(t, "approver"), s.Books, filings.ApproveRequest{Filing: s.filing, Acknowledge: "read"})
	bookstest.Check(t, err)
	return s
}

// tick returns the stamps that the log then has.
func (s *stampedBooks) tick() (stamps []*event.Timestamp) {
	bookstest.Check(s, s.stamper.Tick(bookstest.As(s, "timestamps")))
	size, err := s.Books.LogSize(s.Context())
	bookstest.Check(s, err)
	recorded, err := timestamp.Recorded(s.Context(), s.Books.Log(), size)
	bookstest.Check(s, err)
	for _, r := range recorded {
		stamps = append(stamps, r.Event)
	}
	return stamps
}

func (s *stampedBooks) check(bundle []byte, authorities string) (verifier.Report, error) {
	return verifier.Verify(s.Context(), bundletest.File(bundle), verifier.Options{TSACA: authorities})
}

func TestAnApprovalIsStampedOnceTheAuthorityIsBack(t *testing.T) {
	t.Parallel()
	s := newStampedBooks(t, 0)
	s.tsa.Down.Store(true)
	if err := s.stamper.Tick(bookstest.As(t, "timestamps")); domain.CodeOf(err) != "timestamp.no_answer" {
		t.Fatalf("with the authority down: %v", err)
	}
	bare, _ := bundletest.Of(t, s.Books, s.filing)
	if _, err := s.check(bare, s.tsa.CA); domain.CodeOf(err) != "timestamp.unproved" {
		t.Errorf("a bundle without a stamp gives %v", err)
	}
	s.tsa.Down.Store(false)
	stamps := s.tick()
	if len(stamps) != 1 || stamps[0].Authority != s.tsa.URL {
		t.Fatalf("the stamps are %+v", stamps)
	}
	bundle, _ := bundletest.Of(t, s.Books, s.filing)
	report, err := s.check(bundle, s.tsa.CA)
	if err != nil || report.Timestamps.Acts[0].State != timestamp.Good {
		t.Fatalf("got %+v, %v", report.Timestamps, err)
	}
	_, err = s.tsa.OpenSSL(stamps[0].Token, "ts -verify -token_in -in input -CAfile root.pem -digest "+report.Root.String())
	bookstest.Check(t, err)
	if report, err := s.check(bundle, ""); err != nil || len(report.Timestamps.Proved()) > 0 || len(report.Timestamps.Doubts()) != 1 {
		t.Errorf("with no authority named: %+v, %v", report.Timestamps, err)
	}
	other := tsatest.Start(t).CA
	if _, err := s.check(bundle, other); domain.CodeOf(err) != "timestamp.unproved" {
		t.Errorf("under another authority, the bundle gives %v", err)
	}
	if _, err := audit.Verify(t.Context(), s.Books, audit.VerifyRequest{TSACA: other}); domain.CodeOf(err) != "timestamp.none_trusted" {
		t.Errorf("under another authority, the books give %v", err)
	}
	s.checkFalseTokens(bare, stamps[0])
}

func (s *stampedBooks) checkFalseTokens(bare []byte, sound *event.Timestamp) {
	elsewhere, err := s.stamper.Authority.Stamp(s.Context(), store.Head{Size: sound.Size})
	bookstest.Check(s, err)
	forged := bytes.Clone(sound.Token)
	forged[len(forged)-1] ^= 1
	encode := base64.StdEncoding.EncodeToString
	for name, token := range map[string]string{
		"on another root": elsewhere.Token, "with another signature": encode(forged), "cut short": encode(forged[:99]), "of no form": "?",
	} {
		req := audit.RecordTimestampRequest{Size: sound.Size, Authority: "other", Token: token}
		if _, err := audit.RecordTimestamp(bookstest.As(s, "admin"), s.Books, req); domain.CodeOf(err) != "timestamp.refused" {
			s.Errorf("recording a token %s gives %v", name, err)
		}
		bundle := bundletest.Change(s, bare, func(m bundletest.Members) {
			m.Resign(s, func(c *store.Checkpoint) { c.Remarks = append(c.Remarks, verifier.TimestampRemark+token) })
		})
		if _, err := s.check(bundle, s.tsa.CA); domain.CodeOf(err) != "timestamp.false" {
			s.Errorf("a bundle with a token %s gives %v", name, err)
		}
	}
}

func TestAStampFarFromTheCompanysTimeIsNotGood(t *testing.T) {
	t.Parallel()
	for offset, want := range map[time.Duration]timestamp.State{-time.Hour: timestamp.Late, time.Hour: timestamp.Ahead} {
		s := newStampedBooks(t, offset)
		s.tick()
		result, err := audit.Verify(t.Context(), s.Books, audit.VerifyRequest{TSACA: s.tsa.CA, LogOnly: true})
		if err != nil || result.Timestamps.Acts[0].State != want || len(result.Warnings) != 1 {
			t.Errorf("with the clock out by %s: %+v, %v", offset, result.Timestamps, err)
		}
	}
}

func TestCheckpointsAreStampedAndTheLogOnceOnEachDayThatItGrows(t *testing.T) {
	t.Parallel()
	s := newStampedBooks(t, 0)
	expect := func(when string, want int) {
		t.Helper()
		if got := len(s.tick()); got != want {
			t.Fatalf("%s there are %d stamps, want %d", when, got, want)
		}
	}
	expect("after the approval", 1)
	checkpoint, err := audit.Checkpoint(t.Context(), s.Books, audit.CheckpointRequest{})
	bookstest.Check(t, err)
	req := audit.VerifyRequest{Checkpoint: checkpoint.Checkpoint, TSACA: s.tsa.CA, LogOnly: true}
	if _, err := audit.Verify(t.Context(), s.Books, req); domain.CodeOf(err) != "timestamp.unproved" {
		t.Errorf("a checkpoint without a stamp gives %v", err)
	}
	expect("after a checkpoint", 2)
	if result, err := audit.Verify(t.Context(), s.Books, req); err != nil || len(result.Proved) != 3 || len(result.Warnings) > 0 {
		t.Errorf("the stamped checkpoint gives %+v, %v", result, err)
	}
	bookstest.RecordRows(t, s.Books, event.Claims, "more.csv", bookstest.FirePayment(bookstest.YearEnd+1, 5))
	expect("later that day", 2)
	s.offset += 24 * time.Hour
	expect("on the next day", 3)
	s.offset += 24 * time.Hour
	expect("after a day with nothing new", 3)
}

package verifier_test

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/cmd/internal/verifier/bundletest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/wording"
)

func TestEachKindOfAlteredBundleFailsByItsCause(t *testing.T) {
	t.Parallel()
	b, id := bundletest.Published(t)
	bundle, key := bundletest.Of(t, b, id)
	first, err := b.Log().HeadAt(t.Context(), 500)
	bookstest.Check(t, err)
	options := verifier.Options{Key: key, Size: first.Size, Root: first.Root.String()}
	report, err := verifier.Verify(t.Context(), bundletest.File(bundle), options)
	if err != nil || !report.OK || !report.Typeset || len(report.Warnings) > 0 {
		t.Fatalf("the sound bundle gives %+v, %v", report, err)
	}
	if !slices.Equal(report.Extends, []domain.Seq{first.Size}) {
		t.Errorf("it extends %v, want %d", report.Extends, first.Size)
	}
	for _, c := range bundletest.Alterations(t, bundle, key, id) {
		_, err := verifier.Verify(t.Context(), bundletest.File(c.Bundle), c.Options)
		if domain.KindOf(err) != domain.Difference {
			t.Errorf("%s: got %v, want a difference", c.Name, err)
			continue
		}
		if headline, details := wording.In(domain.English).Error(err); !strings.Contains(fmt.Sprint(headline, details), c.Cause) {
			t.Errorf("%s: got %s %s, want %q", c.Name, headline, details, c.Cause)
		}
	}
}

func TestABundleSaysThatItsFilingWasAmended(t *testing.T) {
	t.Parallel()
	b, id := bundletest.Published(t)
	before, key := bundletest.Of(t, b, id)
	bundletest.Publish(t, b)
	after, _ := bundletest.Of(t, b, id)

	report, err := verifier.Verify(t.Context(), bundletest.File(after), verifier.Options{Key: key})
	if err != nil || report.Status != "amended" || len(report.Warnings) != 1 || report.Warnings[0].Code != "audit.bundle_status" {
		t.Errorf("got %s, %v, %v", report.Status, report.Warnings, err)
	}
	report, err = verifier.Verify(t.Context(), bundletest.File(before), verifier.Options{Key: key})
	bookstest.Check(t, err)
	if !slices.ContainsFunc(report.Unproved(), func(m domain.Message) bool { return m.Code == "verifier.no_later_events" }) {
		t.Errorf("a bundle made before the amendment leaves unproved only %v", report.Unproved())
	}
	bundletest.Change(t, before, func(m bundletest.Members) {
		name := string(id) + "-ja.pdf"
		want := event.File{Name: name, Size: int64(len(m[name])), SHA256: fmt.Sprintf("%x", sha256.Sum256(m[name]))}
		if !slices.Contains(report.Files, want) {
			t.Errorf("%v lacks %v", report.Files, want)
		}
	})
}

func TestAFalseOpeningBalanceFailsInTheNextYearsBundle(t *testing.T) {
	t.Parallel()
	b := bookstest.MakeFileable(t, bookstest.NewAt(t, time.Date(2025, 7, 10, 9, 0, 0, 0, domain.Japan)))
	sound := bundletest.Publish(t, b)
	view, err := b.View(t.Context(), "")
	bookstest.Check(t, err)
	f, err := filings.Find(view, sound)
	bookstest.Check(t, err)
	document, _, err := f.Document(view)
	bookstest.Check(t, err)
	closing := slices.IndexFunc(document.Figures, func(f figure.Figure) bool { return f.Name == "reserve.fire.closing" })
	document.Figures[closing].Value = "1"
	encoded, err := projected.Encode(document)
	bookstest.Check(t, err)
	id := event.FilingID(bookstest.YearEnd.String() + "-2")
	forged := *f.Prepared.Event
	forged.Filing, forged.Amends = id, sound
	forged.Files = nil
	forged.KnownAt, forged.Root = view.KnownAt(), view.Head().Root.String()
	contents := forged.Files.Attach(event.FiguresFile, encoded)
	bookstest.Record(t, b, append([]event.Event{&forged}, contents...)...)
	bookstest.Record(t, b, &event.Approved{Filing: id})

	june := bookstest.YearEnd + 91
	bookstest.RecordRows(t, b, event.Financials, "june.csv", bookstest.QuarterFinancials(june, 1e10, 1e11)...)
	draft, err := filings.File(bookstest.As(t, "preparer"), b, filings.FileRequest{AsOf: june})
	bookstest.Check(t, err)
	bundle, key := bundletest.Of(t, b, draft.Filing)
	_, err = verifier.Verify(t.Context(), bundletest.File(bundle), verifier.Options{Key: key})
	if _, details := wording.In(domain.English).Error(err); domain.KindOf(err) != domain.Difference ||
		!strings.Contains(fmt.Sprint(details), string(id)) {
		t.Errorf("got %v, %v, want a difference in %s", err, details, id)
	}
}

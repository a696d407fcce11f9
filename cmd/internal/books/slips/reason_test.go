package slips

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func lateImport(reason string) imports.ImportRequest {
	file := table.File{Name: "late.csv", Content: strings.NewReader(lateClaim)}
	return imports.ImportRequest{Kind: event.Claims, Files: []table.File{file}, Reason: reason}
}

func TestAScriptHearsOfAPublishedFilingBeforeTheWrite(t *testing.T) {
	b := publishedBooks(t)
	var heard []domain.Seq
	ctx := progress.OnWarning(bookstest.As(t, "clerk"), func(warning domain.Message) {
		size, _ := b.LogSize(t.Context())
		if strings.Contains(books.Words(t.Context()).Message(warning), publishedID) {
			heard = append(heard, size)
		}
	})
	first, _ := b.LogSize(ctx)
	imported, err := imports.Import(ctx, b, lateImport(""))
	bookstest.Check(t, err)
	voided, err := imports.Void(ctx, b, imports.VoidRequest{Import: importOfKind(t, b, event.Exposures), Reason: "."})
	bookstest.Check(t, err)
	if want := []domain.Seq{first, imported.Head}; !slices.Equal(heard, want) {
		t.Errorf("heard with the log at %v, want %v", heard, want)
	}
	for _, warnings := range [][]domain.Message{imported.Warnings, voided.Warnings} {
		if !slices.ContainsFunc(warnings, func(m domain.Message) bool { return m.Code == "lock.unexplained" }) {
			t.Errorf("nothing says that the reason is lacking: %v", warnings)
		}
	}
}

func TestAnAmendmentWithoutAnyReasonMustBeAcknowledged(t *testing.T) {
	b := publishedBooks(t)
	clerk, approver := bookstest.As(t, "clerk"), bookstest.As(t, "approver")
	// Neither the reason of an import that was withdrawn nor a mark explains the amendment.
	withdrawn, err := imports.Import(clerk, b, lateImport("Booked late"))
	bookstest.Check(t, err)
	_, err = imports.Void(clerk, b, imports.VoidRequest{Import: withdrawn.Files[0].Import, Reason: "The wrong file"})
	bookstest.Check(t, err)
	_, err = imports.Void(clerk, b, imports.VoidRequest{Import: importOfKind(t, b, event.Exposures), Reason: "."})
	bookstest.Check(t, err)
	_, err = tryImport(t, b, event.Exposures, "effective,policy,line,sum_insured\n2024-04-01,F-9,fire,1000000000000\n", false)
	bookstest.Check(t, err)

	_, err = filings.File(clerk, b, filings.FileRequest{AsOf: bookstest.YearEnd, RequireReason: true})
	expect(t, filings.ReasonNeeded, domain.CodeOf(err))
	draft, err := filings.File(clerk, b, filings.FileRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	review, err := filings.Review(approver, b, filings.ReviewRequest{Filing: draft.Filing, Brief: true})
	bookstest.Check(t, err)
	last := len(review.Findings) - 1
	if !draft.Unexplained || len(review.Controls.Reasons) > 0 || review.Findings[last].Code != "control.unexplained" {
		t.Fatalf("unexplained %v, reasons %v, findings %v", draft.Unexplained, review.Controls.Reasons, review.Findings)
	}
	var others []int
	for i := range last {
		others = append(others, i+1)
	}
	_, err = filings.Approve(approver, b, filings.ApproveRequest{Filing: draft.Filing, Acknowledge: "Read", Seen: others})
	expect(t, "control.unseen", domain.CodeOf(err))
	_, err = filings.Approve(approver, b, filings.ApproveRequest{Filing: draft.Filing})
	if _, details := books.Words(approver).Error(err); len(details) != len(others) {
		t.Errorf("a script is asked to acknowledge %q, not the filing's own %d findings", details, len(others))
	}

	draft, err = filings.File(clerk, b, filings.FileRequest{AsOf: bookstest.YearEnd, Correction: "The wrong book", RequireReason: true})
	if err != nil || draft.Unexplained {
		t.Errorf("with a reason: unexplained %v, %v", draft.Unexplained, err)
	}
}

func TestAScriptMayAcknowledgeWithAMark(t *testing.T) {
	b := bookstest.Fileable(t)
	_, err := filings.File(bookstest.As(t, "preparer"), b, filings.FileRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	published, err := filings.Approve(bookstest.As(t, "approver"), b, filings.ApproveRequest{Filing: publishedID, Acknowledge: "."})
	if err != nil || published.Approved.Reason != "." || len(published.Notes) != 1 {
		t.Errorf("reason %q, notes %q, %v", published.Approved.Reason, published.Notes, err)
	}
}

package filings

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/filing"
)

func mustFile(t testing.TB, b *books.Books, asOf domain.Date) FilingResult {
	t.Helper()
	draft, err := File(bookstest.As(t, "preparer"), b, FileRequest{AsOf: asOf})
	if err != nil {
		t.Fatal(err)
	}
	return draft
}

func TestOnlyOneOfManyApproversPublishes(t *testing.T) {
	b := bookstest.Fileable(t)
	draft := mustFile(t, b, bookstest.YearEnd)
	if got := draft.Figures["solvency.ratio"]; got != "371.7" {
		t.Errorf("ratio %s, want 371.7", got)
	}
	errs := make([]error, 4)
	var racing sync.WaitGroup
	for i := range errs {
		racing.Go(func() {
			_, errs[i] = Approve(bookstest.As(t, fmt.Sprint("approver", i)), b, ApproveRequest{Filing: draft.Filing, Acknowledge: "read"})
		})
	}
	racing.Wait()
	refused := slices.DeleteFunc(errs, func(err error) bool { return err == nil })
	if len(refused) != 3 || slices.ContainsFunc(refused, func(err error) bool {
		return domain.CodeOf(err) != "filings.already_published"
	}) {
		t.Errorf("refusals %v, want three for being already published", refused)
	}
}

// The test clock moves at every reading, so this also shows that the time printed is the time recorded.
func TestTheLogAloneSamePDFsPDFs(t *testing.T) {
	b := bookstest.Fileable(t)
	draft := mustFile(t, b, bookstest.YearEnd)
	published, err := Approve(bookstest.As(t, "approver"), b, ApproveRequest{Filing: draft.Filing, Acknowledge: "read"})
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		at     books.KnownAt
		result FilingResult
	}{{books.AtSeq(published.Approved.Seq - 1), draft}, {"", published}} {
		view, err := b.View(t.Context(), step.at)
		if err != nil {
			t.Fatal(err)
		}
		_, set, err := typesetting.Reopen(view, draft.Filing)
		if err != nil {
			t.Fatal(err)
		}
		for i, lang := range typesetting.Languages {
			kept := step.result.Files[i]
			if again, err := set.PDF(lang); err != nil || !bytes.Equal(again, kept.Bytes) {
				t.Errorf("%s is not set again as it was kept: %v", kept.Name, err)
			}
			if attached, _ := filing.Figures(kept.Bytes); !bytes.Equal(attached, set.Figures) {
				t.Errorf("%s does not carry the kept figures document", kept.Name)
			}
		}
	}
}

func TestSamePerson(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"Preparer", "preparer"}: true, {"ｐｒｅｐａｒｅｒ", "preparer"}: true, {"経理　担当", "経理担当"}: true, {"ｹｲﾘ", "ケイリ"}: true,
		{"pre\u200bparer", "preparer"}: true, {"preparer2", "preparer"}: false, {"経理担当", "経理部長"}: false,
	} {
		if controls.SamePerson(pair[0], pair[1]) != want {
			t.Errorf("SamePerson(%q) is not %v", pair, want)
		}
	}
}

package verifier_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/cmd/internal/verifier/bundletest"
	"github.com/isewan/isewan/domain"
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

package imports_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// oddFile is a treaty or loss table with a term that is easily passed over. It must be applied in full, or refused by name.
// The books have a 70-year loss of 91 bn, from a run that tells no part, line or prefecture.
type oddFile struct {
	name string
	// run is nil for a file of treaties.
	run     *losses.Options
	dollars bool

	refusedFor, net string
	finding         domain.Code
}

func TestOddTermsAreAppliedOrRefused(t *testing.T) {
	t.Parallel()
	const narrow, untouched = "calc.treaty_narrower_than_run", "91000000000"
	of70Years := &losses.Options{Years: 70}
	for _, c := range []oddFile{
		{name: "dollar-layer", refusedFor: "USD"},
		{name: "dollar-layer", dollars: true, net: "31000000000"}, // 60 xs 30 bn, at 150 yen
		{name: "extra-retention", refusedFor: "自己負担額"},
		{name: "hail-only-treaty", refusedFor: "XHL"},
		{name: "per-risk-basis", refusedFor: "適用単位"},
		{name: "reduced-share", refusedFor: "縮小率"},
		{name: "region", refusedFor: "Kyushu"},
		{name: "contract-rate-and-reinstatement", net: untouched, finding: narrow}, // it covers risks attaching
		{name: "flood-only-treaty", net: untouched, finding: narrow},
		{name: "scoped-quota-share", net: untouched, finding: narrow},
		{name: "wind-and-flood-towers", net: untouched, finding: narrow},

		{name: "dollar-losses", run: of70Years, refusedFor: "USD"},
		{name: "dollar-losses", run: of70Years, dollars: true, net: "90000000000"},
		{name: "multi-year-periods", run: &losses.Options{Years: 100}, refusedFor: "several years"},
		{name: "four-perspectives", run: of70Years, net: "100000000000"},
		{name: "four-perspectives", run: &losses.Options{Years: 70, Basis: event.Net}, net: "20000000000"},
		{name: "perspective-net", run: &losses.Options{Years: 700}, net: "50000000000"},
		{name: "year-table-with-rates", run: of70Years, net: "100000000000"},
		{name: "flood-run", run: &losses.Options{Years: 700, Part: domain.Flood}, net: untouched}, // no flood is above 39 bn
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.check(t)
		})
	}
}

func (c oddFile) check(t *testing.T) {
	b := bookstest.Fileable(t)
	err := c.bring(t, b)
	if c.refusedFor != "" {
		fault, refused := errors.AsType[*domain.Fault](err)
		if !refused || !strings.Contains(strings.Join(books.Words(t.Context()).Messages(fault.Details), " "), c.refusedFor) {
			t.Errorf("got %v, want a refusal that names %s", err, c.refusedFor)
		}
		return
	}
	bookstest.Check(t, err)
	got, err := filings.Figures(t.Context(), b, filings.FiguresRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	found := slices.ContainsFunc(got.Findings, func(f books.Finding) bool { return f.Code == c.finding })
	if got.Figures["limit70.net"].String() != c.net || c.finding != "" && !found {
		t.Errorf("the net loss is %s, want %s and %q among %v", got.Figures["limit70.net"], c.net, c.finding, got.Warnings)
	}
}

func (c oddFile) bring(t *testing.T, b *books.Books) error {
	content, err := os.ReadFile(filepath.Join("testdata", "treaties", c.name+".csv"))
	bookstest.Check(t, err)
	ctx, file := bookstest.As(t, "actuary"), table.File{Name: c.name + ".csv", Content: bytes.NewReader(content)}
	var rates map[string]domain.Ratio
	if c.dollars {
		rates = map[string]domain.Ratio{"USD": domain.Whole(150)}
	}
	if c.run == nil {
		req := imports.ImportRequest{Kind: event.Treaties, Files: []table.File{file}, Options: intake.Options{FX: rates}}
		_, err = imports.Import(ctx, b, req)
		return err
	}
	req := models.ImportRunRequest{Options: *c.run, File: file}
	req.Peril, req.FX = domain.WindFlood, rates
	req.Effective = bookstest.YearEnd.FiscalYear().Start()
	_, err = models.ImportRun(ctx, b, req)
	return err
}

package imports

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

const layerColumns = "treaty,inception,expiry,kind,perils,attachment,limit,reinstatements "

// supposes takes files written as KIND=ROWS.
func (c *clerk) supposes(date string, files ...string) (WhatIfResult, error) {
	req := WhatIfRequest{AsOf: c.date(date)}
	for _, file := range files {
		kind, rows, _ := strings.Cut(file, "=")
		req.Kinds = append(req.Kinds, event.Kind(kind))
		req.Files = append(req.Files, table.File{Name: "rows.csv", Content: strings.NewReader(strings.Join(strings.Fields(rows), "\n"))})
	}
	return WhatIf(bookstest.As(c, "clerk"), c.books, req)
}

func TestWhatIfGivesWhatImportingWouldAndRecordsNothing(t *testing.T) {
	t.Parallel()
	c := &clerk{T: t, books: bookstest.Fileable(t)}
	// Each file rests on a later one: the estimate on a disaster, and the graded claim on a home.
	files := []string{
		"estimates=effective,disaster,line,amount 2025-03-31,TY,fire,600億円",
		`claims=effective,claim,line,kind,amount,disaster,policy,grade 2024-11-30,T,fire,payment,400億円,TY,F-1,
			2024-12-01,H,household_quake,payment,,EQ,H-1,total`,
		"treaties=" + layerColumns + "XL,2024-04-01,2026-03-30,cat_xl,wind_flood,100億円,700億円,0",
		"disasters=disaster,peril,occurred_at TY,wind_flood,2024-09-04 EQ,earthquake,2024-10-01",
		"exposures=effective,policy,line,sum_insured 2024-04-01,H-1,household_quake,10000000",
	}
	today := c.derives("2025-03-31")
	got, err := c.supposes("2025-03-31", files...)
	bookstest.Check(t, err)
	if after := c.derives("2025-03-31"); after.KnownAt != today.KnownAt || !maps.Equal(after.Values(), got.Today) {
		t.Errorf("the books have moved from event %d to %d, or today's figures differ", today.KnownAt, after.KnownAt)
	}
	// The typhoon takes 50 of the layer's 70, which leaves 20 to come off the 70-year loss of 91.
	if got.Figures["limit70.net"] != "71000000000" || got.Figures["claims.line.household_quake.net_paid"] != "10000000" {
		t.Errorf("the main figures are %v", got.Moves)
	}
	for _, file := range slices.Backward(files) {
		kind, rows, _ := strings.Cut(file, "=")
		if kind != "estimates" {
			c.imports(event.Kind(kind), rows)
		}
	}
	c.imports(event.Estimates, strings.TrimPrefix(files[0], "estimates="))
	if !maps.Equal(c.derives("2025-03-31").Values(), got.Figures) {
		t.Error("importing the files gives other figures")
	}
}

func TestWhatIfTriesALaterProgramme(t *testing.T) {
	t.Parallel()
	c := &clerk{T: t, books: bookstest.Fileable(t)}
	held := layerColumns + "XL,2024-04-01,2025-03-31,cat_xl,wind_flood,100億円,700億円,1 "
	c.imports(event.Treaties, held)
	for _, step := range []struct {
		date, file, net string
		told            domain.Code
	}{
		{"2024-12-31", "treaties=" + held + "XL,2025-04-01,2026-03-31,cat_xl,wind_flood,400億円,300億円,1", "61000000000", "whatif.cover_from"},
		{"2025-03-31", "treaties=" + layerColumns + "New,2025-04-01,2026-03-31,cat_xl,,400億円,300億円,1", "61000000000", "whatif.dropped"},
		{"2024-12-31", "treaties=" + held, "21000000000", "whatif.nothing_new"},
		{"2025-03-31", "treaties=treaty,inception,expiry,kind,share XL,2025-04-01,2026-03-31,cat_xl,0%", "91000000000", ""},
		{"2024-12-31", "exposures=effective,policy,line,sum_insured 2025-01-01,F-2,fire,1兆円", "21000000000", "whatif.too_late"},
	} {
		got, err := c.supposes(step.date, step.file)
		bookstest.Check(t, err)
		told := codesOf(got.Warnings)
		if got.Today["limit70.net"] != "21000000000" || got.Figures["limit70.net"].String() != step.net ||
			step.told != "" && !slices.Contains(told, step.told) {
			t.Errorf("%s: %s becomes %s, with %v", step.file, got.Today["limit70.net"], got.Figures["limit70.net"], told)
		}
	}
	for _, files := range [][]string{nil, {"treaty=" + held}, {"treaties=" + held + "Bad,2025-04-01,2024-03-31,cat_xl,,1,1,1"}} {
		if _, err := c.supposes("2025-03-31", files...); err == nil {
			t.Errorf("%v is not refused", files)
		}
	}
}

func TestAnOEDScopeFileIsRecordedWithItsTreaties(t *testing.T) {
	situation(t, "scope first", func(c *clerk) {
		scope := "ReinsNumber,PortNumber,AccNumber\n1,1,A"
		c.importsWith(ImportRequest{Kind: event.Treaties, Options: intake.Options{Effective: c.date("2024-04-01")}}, scope,
			`ReinsNumber,ReinsLayerNumber,ReinsName,ReinsPeril,ReinsInceptionDate,ReinsExpiryDate,`+
				`CededPercent,PlacedPercent,ReinsCurrency,`+
				`InuringPriority,ReinsType 1,1,QS,WW1,2024-04-01,2025-03-31,0.5,1,JPY,1,QS`)
		listed, err := List(c.Context(), c.books, ListRequest{Kind: event.Treaties})
		bookstest.Check(c, err)
		sources := listed.Imports[0].Sources()
		if len(sources) != 2 || sources[1].SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(scope))) {
			c.Errorf("the import rests on %v", sources)
		}
	})
}

package imports_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/results"
)

// oasisSuite is the rows of each file of one of Oasis's validation suites, headers first.
type oasisSuite map[string][][]string

func readOasisSuite(t *testing.T, name string) oasisSuite {
	folder := os.Getenv("ISEWAN_REFERENCE_DATA")
	if folder == "" {
		t.Skip("set ISEWAN_REFERENCE_DATA to compare with Oasis's reinsurance results")
	}
	suite := oasisSuite{}
	for file := range strings.FieldsSeq("location account ri_info ri_scope expected") {
		text, err := os.ReadFile(filepath.Join(folder, "oasis-reinsurance", name, file+".csv"))
		bookstest.Check(t, err)
		suite[file], err = csv.NewReader(strings.NewReader(string(text))).ReadAll()
		bookstest.Check(t, err)
	}
	return suite
}

// file returns one case's rows of a file, whose last column names the case.
func (s oasisSuite) file(name, ofCase string) table.File {
	var text strings.Builder
	for i, row := range s[name] {
		if i == 0 || row[len(row)-1] == ofCase {
			text.WriteString(strings.Join(row, ",") + "\n")
		}
	}
	return table.File{Name: name + ".csv", Content: strings.NewReader(text.String())}
}

// Each case's gross losses are entered as the claims of one storm. Oasis works in single precision.
func TestClaimsAreCededAsOasisCedesThem(t *testing.T) {
	t.Parallel()
	for name, count := range map[string]int{"reinsurance1": 58, "reinsurance3": 1, "reinsurance4": 2} {
		suite := readOasisSuite(t, name)
		var cases []string
		for _, row := range suite["expected"][1:] {
			cases = append(cases, row[0])
		}
		slices.Sort(cases)
		cases = slices.Compact(cases)
		if len(cases) != count {
			t.Errorf("%s has %d cases", name, len(cases))
		}
		for _, id := range cases {
			t.Run(id, func(t *testing.T) {
				t.Parallel()
				suite.check(t, id)
			})
		}
	}
}

func (s oasisSuite) check(t *testing.T, id string) {
	claims := "effective,claim,line,kind,amount,disaster,policy,location\n"
	var gross, net float64
	for i, row := range s["expected"] { // case, PortNumber, AccNumber, LocNumber, loss_factor, loss_gul, loss_il, loss_ri
		if row[0] == id {
			before, _ := strconv.ParseFloat(row[6], 64)
			after, _ := strconv.ParseFloat(row[7], 64)
			gross, net = gross+before, net+after
			claims += fmt.Sprintf("2024-09-30,C%d,fire,payment,%.0f,STORM,%s/%s,%s\n", i, before, row[1], row[2], row[3])
		}
	}
	b, ctx := bookstest.New(t), bookstest.As(t, "actuary")
	bring := func(kind event.Kind, options intake.Options, files ...table.File) {
		_, err := imports.Import(ctx, b, imports.ImportRequest{Kind: kind, Files: files, Options: options})
		bookstest.Check(t, err)
	}
	atPar := map[string]domain.Ratio{"CAD": domain.Whole(1), "GBP": domain.Whole(1)}
	oed := intake.Options{Effective: domain.NewDate(2024, 1, 1), Line: domain.Fire, FX: atPar}
	bring(event.Exposures, oed, s.file("location", id), s.file("account", id))
	bring(event.Treaties, oed, s.file("ri_info", id), s.file("ri_scope", id))
	storm := "disaster,peril,occurred_at\nSTORM,wind,2024-09-01\n"
	bring(event.Disasters, intake.Options{}, table.File{Name: "storm.csv", Content: strings.NewReader(storm)})
	bring(event.Claims, intake.Options{}, table.File{Name: "claims.csv", Content: strings.NewReader(claims)})

	view, err := b.View(ctx, "")
	bookstest.Check(t, err)
	derived, err := results.Derive(view, domain.NewDate(2024, 9, 30), results.Options{Brief: true})
	bookstest.Check(t, err)
	if got, _ := derived.Values()["claims.net_paid"].Float64(); math.Abs(got-net) > gross/1e6 {
		t.Errorf("of %.0f the company keeps %.0f, want %.0f", gross, got, net)
	}
}

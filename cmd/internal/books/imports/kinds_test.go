package imports

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/templates"
)

// This finds whatever a new kind of input, or a new column, still lacks.
func TestEveryKindIsComplete(t *testing.T) {
	for _, kind := range event.Kinds() {
		t.Run(string(kind), func(t *testing.T) {
			sheets, err := intake.Template(kind, domain.English)
			bookstest.Check(t, err)
			example := sheets[0]
			checkWording(t, kind, example.Rows[0])
			rows, err := rowsIn(t, kind, example)
			if err != nil || len(rows) == 0 {
				t.Fatalf("its example gives %d rows: %v", len(rows), err)
			}
			for _, row := range rows {
				checkDescription(t, row)
			}
			checkEveryColumnIsRead(t, kind, example, rows)
			checkListed(t, kind, rows[0].Type(), example.Rows[0])
			checkImportsOnce(t, kind, example)
		})
	}
}

func fileOf(sheet table.Sheet) table.File {
	return table.File{Name: "example.csv", Content: bytes.NewReader(sheet.CSV())}
}

func rowsIn(t *testing.T, kind event.Kind, sheet table.Sheet) (rows []event.Row, err error) {
	_, err = intake.Read(t.Context(), kind, fileOf(sheet), intake.Options{}, func(row event.Row) error {
		rows = append(rows, copyRow(row))
		return nil
	})
	return rows, err
}

func checkWording(t *testing.T, kind event.Kind, columns []string) {
	keys := []string{"name", "about"}
	for _, column := range columns {
		keys = append(keys, "column."+column)
	}
	for _, key := range keys {
		if !wording.Has(kind.Wording(key)) {
			t.Errorf("%s has no wording", kind.Wording(key))
		}
	}
}

func checkDescription(t *testing.T, row event.Row) {
	if _, err := event.New(row.Type()); err != nil {
		t.Fatalf("%s is not registered", row.Type())
	}
	described := event.Describe(row)
	if described.Starts == 0 {
		t.Errorf("%s does not say when it takes effect", row.Type())
	}
	text := wording.In(domain.English).Message(described.Statement)
	if !wording.Has(described.Statement.Code) || strings.Contains(text, "{") {
		t.Errorf("explain would say %q", text)
	}
}

// checkEveryColumnIsRead spoils one cell at a time. That must be refused, or give another event.
func checkEveryColumnIsRead(t *testing.T, kind event.Kind, example table.Sheet, unspoilt []event.Row) {
	for i, column := range example.Rows[0] {
		spoilt := table.Sheet{Rows: slices.Clone(example.Rows)}
		spoilt.Rows[1] = slices.Clone(spoilt.Rows[1])
		spoilt.Rows[1][i] = "spoilt"
		if rows, err := rowsIn(t, kind, spoilt); err == nil && reflect.DeepEqual(rows, unspoilt) {
			t.Errorf("the column %s is declared, and never read", column)
		}
	}
}

// checkListed checks the places that name each kind by hand.
func checkListed(t *testing.T, kind event.Kind, rows event.Type, columns []string) {
	noun, _, _ := strings.Cut(rows.Name(), ".")
	page, err := fs.ReadFile(templates.Pages, "pages/log.html")
	bookstest.Check(t, err)
	if !bytes.Contains(page, []byte(`"`+noun+`"`)) || !wording.Has(domain.Code("field.type_"+noun)) {
		t.Errorf("pages/log.html must offer the type %s, worded as field.type_%s", noun, noun)
	}
	paths, err := filepath.Glob("../../../../docs/*.md")
	bookstest.Check(t, err)
	var manual []byte
	for _, path := range paths {
		text, err := os.ReadFile(path)
		bookstest.Check(t, err)
		manual = append(manual, text...)
	}
	for _, name := range append([]string{string(kind), string(rows)}, columns...) {
		if !regexp.MustCompile(`\b` + regexp.QuoteMeta(name) + `\b`).Match(manual) {
			t.Errorf("the manual never mentions %s", name)
		}
	}
}

func checkImportsOnce(t *testing.T, kind event.Kind, example table.Sheet) {
	b, ctx := bookstest.New(t), bookstest.As(t, "clerk")
	first, err := Import(ctx, b, ImportRequest{Kind: kind, Files: []table.File{fileOf(example)}})
	bookstest.Check(t, err)
	again, err := Import(ctx, b, ImportRequest{Kind: kind, Files: []table.File{fileOf(example)}})
	bookstest.Check(t, err)
	if again.Added != 0 || again.Skipped != first.Added+first.Skipped {
		t.Errorf("after %d rows were added, importing again adds %d and skips %d", first.Added, again.Added, again.Skipped)
	}
}
